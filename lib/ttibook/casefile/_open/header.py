"""Finding the table in a grid: its row of headings, and which way its dates run."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._log import Log
from ttibook.casefile._open import headings, months, years
from ttibook.casefile._options import Options
from ttibook.casefile._table import Array, Column, Grid, NoTable, Table, tidy, unused
from ttibook.casefile._values.date_forms import (
    is_date,
    is_date_or_serial,
    readings,
    serial,
)
from ttibook.casefile._values.number_forms import is_count
from ttibook.casefile._wording import listing, option, plural, quoted

_ROWS, _COLUMNS = 250, 60  # the corner in which the table must start
_WHEN = _words.DATE | _words.WEEK - {"se"}  # "SE" may also be the South East
# A year and a number, or three numbers.
_LIKE_A_DATE = re.compile(r"\d\D+\d{4}\b|\b\d{4}\D+\d|^\d+([-/])\d+\1\d+$")
_REGULAR_STEPS = 0.7  # a calendar may skip some days, such as its weekends
_SERIALS_IN_A_ROW = 0.6  # of a row of headings, which also has a few labels
_DATES_IN_A_COLUMN = 5  # more than the lines of a title would hold
_DATES_IN_A_TITLE = 4  # in lines such as "From: ..." and "Updated: ..."
_ROWS_BELOW = 11  # that are looked at, to see what stands under a row of dates
_FEWEST_DATES = 3  # that show a series; two may be a start and an end
_ROWS_OF_HEADINGS = 20  # at the top, in which dates with no year are looked for


def find_table(grid: Grid, options: Options, log: Log) -> Table:
    """Name the columns, and leave behind whatever stands above the headings."""
    grid = months.with_whole_dates(grid, options) or years.with_years(grid, options)
    corner = _corner(grid)
    header, across = _find_header(corner, options)
    if header is None:
        log.warn("the table has no headings, so its columns were told by their cells.")
        names, rows = [""] * grid.cells.shape[1], range(0)
    else:
        names, rows = headings.read(grid, header, across=across)
        headings.warn_of_short_rows(grid, rows[-1], log)
    title = [text for text in corner[: rows.start].flat if text]
    if title:
        above = f"{plural(rows.start, 'row')} above the headings"
        log.repair(f"left out {above} ({listing(title, most=3)})")
    title += _units(corner[rows.start : rows.stop], names)
    return below(grid, names, rows.stop, options, log).but(
        layout="dates-across" if across else "long",
        title=" ".join([*title, grid.sheet]).strip(),
        captions=tuple(" ".join(filter(None, row)) for row in corner[: rows.start]),
    )


def _units(rows: Array, names: list[str]) -> list[str]:
    """Return the words, such as "per 100,000", that stand alike below every heading."""
    lower = set(rows[1:].flat) - {"", *names}
    return list(lower) if len(lower) == 1 else []


def below(
    grid: Grid, names: list[str], start: int, options: Options, log: Log
) -> Table:
    """Return a grid's rows from ``start`` on, as columns with distinct names."""
    body = grid.cells[start:]
    if not len(body):
        raise NoTable("the file has headings but no rows of data.")
    columns: dict[str, Column] = {}
    indented: set[str] = set()
    for position, name in enumerate(names):
        if name or (body[:, position] != "").any():
            name = unused(name or f"column {position + 1}", columns)
            written = Column.as_written(name, body[:, position])
            columns[name] = written.map(tidy)
            if columns[name] is not written:
                indented.update(tidy(v) for v in written.values if v[:1].isspace())
    row_numbers = np.arange(start, len(grid.cells), dtype=np.int32) + 1
    without_cells = replace(grid, cells=grid.cells[:0].copy())
    return Table(columns, row_numbers, without_cells, options, log, indented=indented)


def _corner(grid: Grid) -> Array:
    """Return the first rows of the first columns that are used."""
    used = np.flatnonzero((grid.cells[:_ROWS] != "").any(axis=0))
    return _each(grid.cells[:_ROWS, used[:_COLUMNS]], tidy, object)


def _each(cells: Array, read: Callable[[str], object], dtype: type = bool) -> Array:
    """Return ``read(cell)`` for each of an array of cells."""
    results = {text: read(text) for text in set(cells.flat)}
    flat: Array = np.array([results[text] for text in cells.flat], dtype=dtype)
    return flat.reshape(cells.shape)


def _find_header(corner: Array, options: Options) -> tuple[int | None, bool]:
    """Return the row of headings, if there is one, and whether they are dates."""
    if options.layout in (None, "dates-across") and not options.date_column:
        header = _row_of_dates(corner)
        if header is not None:
            return header, True
    if options.layout == "dates-across":
        raise NoTable(f"no row has dates for headings. Change {option('layout')}.")
    return _row_over_a_date_column(corner), False


def _is_calendar(days: Iterable[int | None]) -> bool:
    """Say whether some cells are dates, by how closely they would follow each other."""
    steps = np.diff(sorted({day for day in days if day is not None}))
    return len(steps) >= 2 and bool(np.isin(steps, (1, 7)).mean() > _REGULAR_STEPS)


def _row_of_dates(corner: Array) -> int | None:
    """Return the first row that is a run of dates with counts below."""
    written = _each(corner, is_date)
    either = _each(corner, is_date_or_serial)
    # Where other rows have dates too, two in a row may be a start and an end.
    fewest = _FEWEST_DATES if written.any(axis=1).sum() > 1 else 2
    # Above a column of dates, numbers that look like serial dates are areas' codes.
    has_date_column = written.sum(axis=0).max(initial=0) >= _DATES_IN_A_COLUMN
    for number in np.flatnonzero(either[:-1].sum(axis=1) >= 2).tolist():
        if written[number].sum() >= fewest:
            dated = written[number]
        elif not has_date_column and _is_run_of_serials(corner[number]):
            dated = either[number]
        else:
            continue
        if _are_counts(corner[number + 1 :][:_ROWS_BELOW, dated]):
            return number
    return None


def _is_run_of_serials(row: Array) -> bool:
    serials = _each(row, is_date_or_serial).sum()
    mostly = serials >= _SERIALS_IN_A_ROW * (row != "").sum()
    return bool(mostly and _is_calendar(map(serial, row)))


def _are_counts(cells: Array) -> bool:
    """Say whether more of some rows hold counts than hold dates."""
    with_counts = _each(cells, is_count).any(axis=1).sum()
    with_dates = _each(cells, is_date).any(axis=1).sum()
    return bool(with_counts > with_dates)


def _row_over_a_date_column(corner: Array) -> int | None:
    """Return the row of headings over a column of dates, or None if it has none."""
    says_date = _each(corner, lambda text: bool(_words.words(text) & _WHEN))
    dated = _date_cells(corner, says_date)
    if dated.sum(axis=0).max(initial=0) <= 2:  # the dates may be in parts
        for number, row in enumerate(corner):
            if headings.date_parts(list(row)):
                return number
    if not dated.any():
        raise _no_dates(corner)
    if _only_a_title_is_dated(corner, dated) and (
        lack := years.what_weeks_lack(corner)
    ):
        raise NoTable(lack)
    return _likeliest_header(corner, dated, says_date)


def _only_a_title_is_dated(corner: Array, dated: Array) -> bool:
    return bool(dated.sum() <= _DATES_IN_A_TITLE < len(corner) / 3)


def _date_cells(corner: Array, says_date: Array) -> Array:
    """Mark the dates. Serial numbers count if they are headed or spaced as dates."""
    dated = _each(corner, is_date)
    for position, column in enumerate(corner.T):
        serials = _each(column, is_date_or_serial)
        if serials.sum() <= 2 * dated.sum(axis=0).max():
            continue  # a column of written dates is about as long
        headed = says_date[: serials.argmax(), position].any()
        if headed or _is_calendar(map(serial, column)):
            dated[:, position] = serials
    return dated


def _likeliest_header(corner: Array, dated: Array, says_date: Array) -> int | None:
    """Choose among the rows near the top that span the table and hold no date."""
    date_column = int(dated.sum(axis=0).argmax())
    data_rows = np.flatnonzero(dated[:, date_column])
    filled = corner != ""
    counted = _each(corner, is_count)

    in_use = filled[data_rows].mean(axis=0) >= 0.5
    covered = (filled & in_use).sum(axis=1)
    excused = ~filled[:, date_column]  # the dates themselves may have no heading
    spans_table = (covered > 0) & (covered + excused > in_use.sum() / 2)

    above_data = np.arange(len(corner)) < data_rows[0]
    no_data = ~dated.any(axis=1) & (above_data | ~counted.any(axis=1))
    end = data_rows[min(_DATES_IN_A_TITLE, (len(data_rows) - 1) // 2)]
    candidates = np.flatnonzero((spans_table & no_data)[:end]).tolist()
    if not candidates:
        return None

    texts = (filled & ~counted & ~dated).sum(axis=1)
    best = max(
        candidates,
        key=lambda row: (says_date[row, date_column], texts[row], covered[row], row),
    )
    # Headings may be repeated, and then the table starts at their first copy.
    return next(row for row in candidates if (corner[row] == corner[best]).all())


def _no_dates(corner: Array) -> NoTable:
    """Say what the dates lack, if a row or a column would be a calendar with it."""
    lacking_a_day = corner[_each(corner, lambda text: is_date(f"1 {text}"))]
    monthly = [text for text in lacking_a_day if re.fullmatch(r"\D+\d{4}", text)]
    if len(monthly) >= _FEWEST_DATES:
        return NoTable(
            f"{quoted(monthly[0])} is a month. R needs days or weeks. If the file has "
            "days within each month, put them in one column of whole dates."
        )
    if any(map(months.columns_of_days, corner[:_ROWS_OF_HEADINGS])):
        return NoTable(
            "the headings seem to be days of the month. Put each day's month above its "
            "number, or give each count a whole date, such as 2021-03-23."
        )
    if lack := years.what_weeks_lack(corner):
        return NoTable(lack)
    if text := _date_with_no_year(corner):
        return NoTable(f"the date {quoted(text)} has no year. Save it with one.")
    if text := _unreadable_date(corner):
        return NoTable(
            f"{quoted(text)} cannot be read as a date. Write days as 2021-03-23, or "
            "weeks as 2021-W12, in the Gregorian calendar."
        )
    if (corner != "").any(axis=1).sum() == 1:
        return NoTable("the file has one row, so at most headings and no rows of data.")
    return NoTable(
        f"found no dates in the first {_ROWS} rows. The table needs a column or a row "
        "of dates such as 2021-03-23, and commas, semicolons or tabs between cells."
    )


def _unreadable_date(corner: Array) -> str | None:
    """Return a cell of a column that is headed as dates are, or that has years."""
    for column in corner.T:
        numbered = [text for text in column if re.search(r"\d", text)]
        headed = any(_words.only(text, _WHEN) for text in set(column))
        with_years = [text for text in numbered if _LIKE_A_DATE.search(text)]
        suspects = numbered if headed else with_years
        if len(set(suspects)) >= _FEWEST_DATES:
            return str(suspects[len(suspects) // 2])  # the first may be a title
    return None


def _date_with_no_year(corner: Array) -> str | None:
    """Return a cell of a row or column that would be a calendar, given a year."""
    lines = [*corner.T, *corner[:_ROWS_OF_HEADINGS]]
    for line, order in product(lines, ("", "dmy", "mdy")):
        texts = [text for text in line if not is_count(text)]
        days = {text: readings(f"{text} 2020").get(order) for text in texts}
        if _is_calendar(days.values()):
            return next(text for text in days if days[text])
    return None
