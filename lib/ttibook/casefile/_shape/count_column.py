"""Choosing the column of counts, or finding that each row is one case."""

import re

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._open.headings import is_unnamed
from ttibook.casefile._shape import added_columns, count_footing, count_signs, kinds
from ttibook.casefile._shape.kinds import Rank, is_derived, is_other_outcome
from ttibook.casefile._table import Column, Table, distinct, preferring, varies
from ttibook.casefile._values.date_forms import is_date
from ttibook.casefile._wording import cannot_tell, listing, option, quoted
from ttibook.casefile._words import fold, is_filled, only
from ttibook.errors import Refusal

_NOT_COUNTS = _words.FIXED | _words.CALENDAR | _words.GROUP | _words.CODE
_NOT_COUNTS |= _words.IDENTIFIER | _words.REMARK | _words.INCOMPLETE
_TWO_FIGURES = re.compile(r"\d[\d,. ]*\([\d,. %+-]+\)")  # such as "10 (2)"
_NEARLY_ALL = 0.9
_FEWEST_ROWS = 20  # in fewer, counts can all differ, as identifiers do
_ALL_BUT_EMPTY = 1 / 5  # of its rows filled
_VERY_CROWDED = 0.5  # area-days for each row, which is two rows or more for each


def choose_counts(table: Table) -> Table:
    """Return the table with its column of counts known, or as a line list."""
    given = table.options.cases_column
    if table.cases:
        if given:
            table.log.warn(
                f"{option('cases_column')} has no use: the dates are headings."
            )
        return table
    if parts := added_columns.parts(table):
        table = added_columns.with_their_sum(table, parts)
    if given:
        column: Column | None = table.named(given, "cases_column")
    elif table.options.layout == "line-list":
        column = None
    else:
        column = _find_column(table)
    if column is None:
        count_footing.record_line_list(table)
        return table.but(layout="line-list")
    if column.name in (table.date, table.area):
        named = option("cases_column")
        raise Refusal(f"{named} names the dates or the areas, not counts.")
    if is_derived(column.name, table.weekly):
        table.log.warn(f"{quoted(column.name)} sounds like a rate or a longer sum.")
    count_footing.record_column(table, column)
    return table.but(cases=column.name)


def _find_column(table: Table) -> Column | None:
    """Return the column of counts, or None if each row is a case."""
    area_days_a_row = distinct(table[table.date].codes, table.areas.codes) / len(table)
    # Rows that share an area and a day may be single cases.
    crowded = area_days_a_row < _NEARLY_ALL and table.options.layout is None
    numeric = [c for c in table.others() if c.values != [""] and kinds.is_numeric(c)]
    if not crowded:
        numeric = preferring(numeric, lambda column: _may_be_cases(table, column))
    figures = [column for column in numeric if _may_be_a_figure(table, column)]

    if ranks := _headed_as_cases(table, numeric, crowded):
        best = _best(table, ranks, figures)
        return None if crowded and best.values == ["1"] else best
    identified = any(_identifies_cases(table, column) for column in table.others())
    if crowded and not figures:
        return None
    all_headed = not any(is_unnamed(column.name) for column in figures)
    if crowded and identified and all_headed and area_days_a_row < _VERY_CROWDED:
        return None
    if not figures:  # whatever its heading, one column may vary as only counts do
        figures = [column for column in numeric if _varies_freely(table, column)]
    if identified and not figures:
        return None
    return _without_heading(table, figures)


def _may_be_cases(table: Table, column: Column) -> bool:
    """Say whether a column is headed as cases, or at least varies as they can."""
    return column.says(_words.CASES) or not count_signs.why_not_counts(table, column)


def _all_differ(table: Table, column: Column) -> bool:
    return len(column.values) > _NEARLY_ALL * len(table) > _FEWEST_ROWS


def _is_row_number(table: Table, column: Column) -> bool:
    return _all_differ(table, column) and kinds.numbers_the_rows(column)


def _identifies_cases(table: Table, column: Column) -> bool:
    if fold(column.name) in ("index", "row"):  # any table may have those
        return False
    return _all_differ(table, column) and kinds.is_identifier(column.name)


def _may_be_a_figure(table: Table, column: Column) -> bool:
    """Say whether a column of numbers may measure something, rather than label it."""
    name = column.name
    if column.says(_NOT_COUNTS) and not is_derived(name):
        return False
    if only(name, _words.DATE) or kinds.names_areas(name) or kinds.is_identifier(name):
        return False
    holds_dates = column.share(is_date) > _NEARLY_ALL  # such as 20210501
    return not holds_dates and not _is_row_number(table, column)


def _headed_as_cases(
    table: Table, numeric: list[Column], crowded: bool
) -> dict[Column, Rank]:
    """Rank the columns whose headings could be those of the cases."""
    ranks = {c: r for c in table.others() if (r := kinds.rank(c.name, table.weekly))}
    usable = [column for column in numeric if column in ranks]
    if crowded:  # "Case" may number the cases of a line list
        usable = [column for column in usable if not _is_row_number(table, column)]
    elif not usable:  # so that a refusal can name the cell that is no count
        usable = [column for column in ranks if only(column.name, _words.CASES)]
    return {column: ranks[column] for column in usable}


def _cannot_tell(table: Table, columns: list[Column]) -> Refusal:
    """Refuse a choice among columns, with the likeliest for the example."""
    line_list = f"{option('layout', 'line-list')} (each row is a case)"
    if len(columns) == 1:
        return Refusal(
            f"an area has several rows a day, so cannot tell whether "
            f"{quoted(columns[0].name)} counts the cases. Give "
            f"{option('cases_column', columns[0].name)}, or {line_list}."
        )
    largest = max(columns, key=count_signs.size)  # which may be of all who were tested
    likeliest_first = sorted(
        columns,
        key=lambda column: (
            bool(count_signs.why_not_counts(table, column)),
            not count_signs.adds_up_neighbours(column, columns),
            column is largest and len(columns) > 2,
        ),
    )
    names = [column.name for column in likeliest_first]
    otherwise = f", or join several with + to add them up, or give {line_list}"
    if table.placeless:
        otherwise += " or areas-across"
    return cannot_tell(names, "cases", "cases_column", otherwise)


def _best(table: Table, ranks: dict[Column, Rank], figures: list[Column]) -> Column:
    """Return the column whose heading best says "cases", unless its cells belie it."""
    highest = max(ranks.values())
    best, *equals = [column for column in ranks if ranks[column] == highest]
    if (twin := f"{best.name} (2)") in table.columns:
        has_own_dates = f"{table.date} (2)" in table.columns
        choice = "" if has_own_dates else f", or give {option('cases_column', twin)}"
        raise Refusal(
            f"two columns are headed {quoted(best.name)}, as if tables stood side by "
            f"side. Put one below the other{choice}."
        )
    if not highest.says_cases:  # "n" is no surer than "PCR cases"
        equals += [c for c, r in ranks.items() if r.says_cases and r.not_cumulative]
    if equals:
        raise _cannot_tell(table, [best, *equals])
    _check_filled(table, best, figures)
    if others := [column.name for column in ranks if column is not best]:
        table.log.repair(f"took {quoted(best.name)} in preference to {listing(others)}")
    return best


def _check_filled(table: Table, column: Column, figures: list[Column]) -> None:
    """Refuse a column that was given up, while another carried on."""
    filled = column.each(is_filled)
    rows = np.isin(table.areas.codes, table.areas.codes[filled])  # of areas with any
    if table.options.blank or filled.sum() >= _ALL_BUT_EMPTY * rows.sum():
        return
    for rival in figures:
        if rival.each(is_filled)[rows].mean() > 0.5:
            raise Refusal(
                f"{quoted(column.name)} is all but empty, unlike {quoted(rival.name)}. "
                f"Give {option('cases_column', rival.name)} or, if empty means none, "
                f"{option('blank', 'zero')}."
            )


def _without_heading(table: Table, figures: list[Column]) -> Column:
    """Return the only column that could hold the cases, where no heading says so."""
    derived = [column for column in figures if is_derived(column.name, table.weekly)]
    left = [c for c in figures if c not in derived and not is_other_outcome(c.name)]
    left = preferring(left, lambda column: fold(column.name) != "t")  # tests, or time
    if len(left) == 1 and (table.options.layout or _has_a_row_a_count(table)):
        return left[0]
    if left:
        raise _cannot_tell(table, left)
    if derived:
        raise _only_derived(table, derived)
    for column in table.others():
        if column.mostly(_TWO_FIGURES.fullmatch):
            cell = next(filter(_TWO_FIGURES.fullmatch, column.values))
            raise Refusal(
                f"cells such as {table.find(column.name, cell)} hold two figures. Keep "
                "only the count of cases in each, or, if each row is a case, give "
                f"{option('layout', 'line-list')}."
            )
    raise Refusal(
        f"none of the columns {listing(table.columns)} holds counts of cases. Name "
        f"one with {option('cases_column')} or, if each row is a case, give "
        f"{option('layout', 'line-list')}."
    )


def _only_derived(table: Table, derived: list[Column]) -> Refusal:
    """Refuse rates and the like, and offer any column that varies as counts do."""
    spare = [c for c in table.others() if kinds.is_numeric(c) and c not in derived]
    spare = [
        c for c in spare if not is_other_outcome(c.name) and _varies_freely(table, c)
    ]
    remedy = f"Get a file of counts or, if it has some, give {option('cases_column')}"
    if spare:
        name = spare[0].name
        remedy = f"If {quoted(name)} holds them, give {option('cases_column', name)}"
    return Refusal(
        f"{listing(column.name for column in derived)} holds rates, averages, active "
        "cases or sums over days, but the uncertainty in R depends on the counts of "
        f"new cases. {remedy}."
    )


def _has_a_row_a_count(table: Table) -> bool:
    """Say whether nearly every row has an area, day and group to itself."""
    groups = [column.name for column in table.others() if kinds.splits_rows(column)]
    return bool(table.cell(*groups).max() + 1 > _NEARLY_ALL * len(table))


def _varies_freely(table: Table, column: Column) -> bool:
    """Say whether a column is fixed by neither the row, the area nor the calendar."""
    if _all_differ(table, column):
        return False
    if len(table.areas.values) == 1:
        return not column.says(_words.CALENDAR | _words.DATE | _words.FIXED)
    fixers = table.areas, table[table.date]
    return all(varies(fixer.codes, column.codes).mean() > 0.5 for fixer in fixers)
