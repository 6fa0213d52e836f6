"""Choosing the sheet that holds the cases, and giving its rows in long form."""

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._log import Log
from ttibook.casefile._open import formulas
from ttibook.casefile._open.file import split_single_column
from ttibook.casefile._open.header import find_table
from ttibook.casefile._options import Options
from ttibook.casefile._shape.layout import lengthen
from ttibook.casefile._shape.where import select
from ttibook.casefile._table import (
    Column,
    Grid,
    NoTable,
    Table,
    preferring,
    tidy,
    unused,
)
from ttibook.casefile._values.date_forms import is_date, is_date_or_serial
from ttibook.casefile._values.number_forms import is_count
from ttibook.casefile._values.week_forms import week_alone
from ttibook.casefile._wording import cannot_tell, listing, option, quoted
from ttibook.errors import Refusal

_SAMPLED_ROWS = 300  # of each sheet, to see whether it holds a table
_DATES_ON_A_COVER = 4  # at most, as in "From", "To" and "Published"
_SHORTEST_LINE_LIST = 20  # dates; a shorter list with no numbers is a sheet of notes
_NOT_CASES = _words.OUTCOME | _words.FIXED | _words.DERIVED


def long_table(grids: list[Grid], options: Options, log: Log) -> tuple[Table, str]:
    """Return the rows wanted, in long form, and the file's form in words."""
    covers = _covers(grids) if len(grids) > 1 else ()
    if options.sheet:
        chosen = f"read the sheets {listing(grid.sheet for grid in grids)}"
        log.decide(Question.SHEET, chosen, {"sheet": list(options.sheet)}, given=True)
    elif len(grids) != 1:
        grids = [_choose(grids, options, log)]
    if len(grids) == 1:
        table = _table(grids[0], options, log).but(covers=covers)
        return select(table), grids[0].form
    form = f"sheets {listing(grid.sheet for grid in grids)}"
    return select(_stack(grids, options, log)), form


def _covers(grids: list[Grid]) -> tuple[str, ...]:
    """Return the text of the sheets that are named as notes, or have no numbers."""
    covers = [
        grid.cells[:_SAMPLED_ROWS]
        for grid in grids
        if _words.words(grid.sheet) & _words.FRONT or not _numbers_in(grid)
    ]
    return tuple(tidy(text) for cells in covers for text in cells.flat if " " in text)


def _table(grid: Grid, options: Options, log: Log) -> Table:
    table = lengthen(find_table(split_single_column(grid, log), options, log))
    formulas.warn_of_missing_values(table)
    return table


def _choose(grids: list[Grid], options: Options, log: Log) -> Grid:
    dates = {grid.sheet: _dated_cells(grid, options) for grid in grids}
    names = [name for name in dates if dates[name]]
    if not names:
        raise _no_table(list(dates))
    names = preferring(names, lambda name: dates[name] > _DATES_ON_A_COVER)
    names = preferring(names, lambda name: not _words.words(name) & _words.FRONT)
    names = preferring(names, lambda name: not _words.only(name, _NOT_CASES))
    if len(names) > 1:
        several = f", or repeat {option('sheet')} to read several sheets as one"
        raise cannot_tell(names, "cases", "sheet", several)
    log.repair(f"left out the sheets {listing(sorted({*dates} - {*names}))}")
    chosen = next(grid for grid in grids if grid.sheet == names[0])
    rivals = [
        Rival(quoted(grid.sheet), options={"sheet": [grid.sheet]})
        for grid in grids
        if grid is not chosen and _may_hold_more(grid, chosen)
    ]
    doubt = "another sheet holds as many numbers, or has the same headings"
    log.decide(
        Question.SHEET,
        f"read the sheet {quoted(chosen.sheet)}",
        {"sheet": [chosen.sheet]},
        doubt=doubt if rivals else "",
        rivals=rivals,
    )
    return chosen


def _no_table(sheets: list[str]) -> Refusal:
    dated = [name for name in sheets if is_date(name) or week_alone(name)]
    if len(dated) > 1 and any(not name.isdecimal() for name in dated):
        return Refusal(
            f"each sheet seems to be one week or one day: {listing(dated)}. Put them "
            "one below another on a single sheet, with a column for the week or date."
        )
    return Refusal(f"no table in {listing(sheets)}. Give {option('sheet')} to see why.")


def _may_hold_more(other: Grid, chosen: Grid) -> bool:
    """Say whether a sheet that was passed over is as large, or is headed alike."""
    name = other.sheet
    if _words.words(name) & _words.FRONT or _words.only(name, _NOT_CASES):
        return False
    same_headings = other.first_row() == chosen.first_row()
    return same_headings or _numbers_in(other) >= _numbers_in(chosen)


def _numbers_in(grid: Grid) -> int:
    return sum(map(str.isdecimal, grid.cells[:_SAMPLED_ROWS].flat))


def _dated_cells(grid: Grid, options: Options) -> int:
    """Count the dates in a sheet that could be a table of cases."""
    try:
        table = find_table(Grid(grid.cells[:_SAMPLED_ROWS], grid.form), options, Log())
    except NoTable:
        return 0
    if table.layout == "dates-across":
        return len(table.columns)
    columns = table.columns.values()
    dates = max(int(column.each(is_date_or_serial).sum()) for column in columns)
    has_numbers = any(column.mostly(is_count, of=bool) for column in columns)
    if not has_numbers and dates < _SHORTEST_LINE_LIST:
        return 0
    return dates or len(table)  # the dates may be in parts


def _stack(grids: list[Grid], options: Options, log: Log) -> Table:
    """Join sheets that have the same headings, adding a column of their names."""
    tables = []
    for grid in grids:
        try:
            tables.append(_table(grid, options, log))
        except Refusal as refusal:
            raise Refusal(f"{grid.form}: {refusal}") from None
        if set(tables[-1].columns) != set(tables[0].columns):
            sheet = option("sheet")
            raise Refusal(f"{grid.form} has different headings. Give one {sheet}.")
    first = tables[0]
    columns = [Column.joined(name, [t[name] for t in tables]) for name in first.columns]
    names = np.repeat([grid.sheet for grid in grids], [len(t) for t in tables])
    sheets = Column.of(unused("sheet", first.columns), names)
    rows = np.concatenate([table.row for table in tables])
    return first.but(
        *columns,
        sheets,
        sheet=sheets.name,
        row=rows,
        captions=sum((table.captions for table in tables), ()),
        notes=sum((table.notes for table in tables), ()),
    )
