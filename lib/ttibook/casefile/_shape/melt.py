"""Stacking a wide table's columns into one, beside a column of their headings."""

import re
from typing import Any

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._decisions import Question
from ttibook.casefile._open.headings import TIERS, is_unnamed
from ttibook.casefile._shape import kinds, rows
from ttibook.casefile._shape.area_headings import may_be_area
from ttibook.casefile._shape.count_signs import is_total_of, size
from ttibook.casefile._shape.paired_headings import ASIDES, pairs
from ttibook.casefile._table import Column, Table, unnumbered, unused
from ttibook.casefile._values import date_forms
from ttibook.casefile._wording import listing, option, quoted
from ttibook.casefile._words import is_total, words
from ttibook.errors import Refusal

_ALIKE = 3  # times; one day's cases seldom differ by more from the next's
_A_LEAP_YEAR = 2020  # in which any day and month are a date
_DENOMINATOR = 3  # times the groups' sum; a larger total is of all patients, ill or not


def areas(table: Table, columns: list[Column]) -> Table:
    """Stack a column for each area."""
    if not columns:
        raise Refusal(f"no column holds an area's counts. Change {option('layout')}.")
    names = {column.name for column in columns}
    first = next(iter(table.columns))  # which may number the rows
    for column in table.others():
        if (
            is_unnamed(column.name)
            and column.name != first
            and kinds.is_numeric(column)
        ):
            table.log.warn(f"left out {column.name}, which has numbers but no heading.")
    if aside := [column.name for column in table.others() if column.name not in names]:
        table.log.repair(f"did not take for areas the columns {listing(aside)}")

    def as_written(name: str) -> str:
        return unnumbered(name) if unnumbered(name) in names else name

    table, headings = _stack(table, columns, "area")
    table, headings = _split_off_measures(table, headings.map(as_written))
    table.log.columns |= {"area": "the headings", "cases": "the cells below them"}
    return table.but(headings, area=headings.name, layout="areas-across")


def dates(table: Table) -> Table:
    """Stack a column for each day or week."""
    texts = {name: unnumbered(name.partition(TIERS)[0]) for name in table.columns}
    readable = date_forms.dated(texts.values())
    names = [name for name, text in texts.items() if text in readable]
    _check_other_headings(table, names)
    table = rows.fill_down(rows.drop_rows_without_counts(table, names))
    table, headings = _stack(table, [table[name] for name in names], "date")
    table, headings = _split_off_measures(table, headings)
    table.log.columns |= {"date": "the headings", "cases": "the cells below them"}
    return table.but(headings.map(unnumbered), date=headings.name)


def _check_other_headings(table: Table, dated: list[str]) -> None:
    """Refuse, or warn of, a column of counts whose heading should be a date."""
    names = list(table.columns)
    among_dates = set(names[names.index(dated[0]) : names.index(dated[-1])])
    for name in sorted(set(names) - set(dated), key=names.index):
        is_summary = is_total(name) or words(name) & (ASIDES - _words.DATE)
        if is_summary or not kinds.is_numeric(table[name]):
            continue
        lacks_a_year = date_forms.is_date(f"{name} {_A_LEAP_YEAR}")
        if name in among_dates or lacks_a_year or len(re.findall(r"\d+", name)) > 1:
            raise Refusal(
                f"the heading {quoted(name)}, among the dates, cannot be read as a "
                "date. Correct it, or delete the column."
            )
        follows_the_dates = names.index(name) == names.index(dated[-1]) + 1
        if follows_the_dates and _is_like_a_day(table[name], table[dated[-1]]):
            table.log.warn(
                f"left out {quoted(name)}, which follows the dates and has counts like "
                "theirs. If it is the next day or week, head it with its date."
            )


def _is_like_a_day(column: Column, day: Column) -> bool:
    return size(day) / _ALIKE < size(column) < size(day) * _ALIKE


def groups(table: Table, columns: list[Column], rest: list[Column]) -> Table:
    """Stack a column for each age or sex, unless another column holds their total."""
    unknown = [column for column in rest if _is_of_no_group(column.name)]
    if any(kinds.rank(column.name) for column in rest if column not in unknown):
        return table
    ages = [column for column in columns if re.search(r"\d", column.name)]
    if len(ages) > 1:  # ages beside sexes count each case twice
        columns = ages
        unknown = [column for column in unknown if not column.says({"sex"})]
    parts = columns + unknown
    strange = [c for c in rest if c not in unknown and may_be_area(c.name)]
    totals = [column for column in rest if column in strange or is_total(column.name)]
    totals = [column for column in totals if _may_add_up(column, parts)]
    used = [min(totals, key=size)] if totals else parts
    names = listing(column.name for column in used)
    table.log.columns["cases"] = f"the columns {names}"
    long, headings = _stack(table, used, "age or sex")
    if totals:
        confirming: dict[str, Any] = {"cases_column": used[0].name}
        chosen, plain = f"took {names} for the cases", is_total_of(used[0], parts)
        doubt = "it is not the sum of the ages or sexes beside it"
    else:
        confirming = {"sum_over": [headings.name]}
        chosen, plain = f"added up the ages or sexes in {names}", not strange
        doubt = f"the columns {listing(c.name for c in strange)} may hold cases too"
    table.log.decide(
        Question.CASES_COLUMN,
        chosen,
        confirming,
        given=headings.name in table.options.sum_over,
        doubt="" if plain else doubt,
        rivals=[c.rival(cases_column=c.name) for c in strange if c not in used],
    )
    return long


def _is_of_no_group(heading: str) -> bool:
    """Say whether a heading is such as "Unknown" or "cases_unknown"."""
    rest = [word for word in _words.fold(heading).split() if word not in _words.CASES]
    return _words.is_unknown(" ".join(rest) or heading)


def _may_add_up(column: Column, parts: list[Column]) -> bool:
    """Say whether a column is headed as a total, and is no denominator."""
    if not is_total(column.name) and "total" not in column.name.lower():
        return False
    return size(column) <= _DENOMINATOR * sum(map(size, parts))


def _stack(table: Table, wide: list[Column], label: str) -> tuple[Table, Column]:
    """Return the long table, and its new column of headings, named by ``label``."""
    stacked = set(wide)
    kept = {name: c for name, c in table.columns.items() if c not in stacked}
    long = table.but(columns=kept).take(np.tile(np.arange(len(table)), len(wide)))
    codes = np.repeat(np.arange(len(wide), dtype=np.int32), len(table))
    headings = Column(unused(label, kept), codes, [column.name for column in wide])
    counts = Column.joined(unused("cases", kept), wide)
    return long.but(headings, counts, cases=counts.name), headings


def _split_off_measures(table: Table, headings: Column) -> tuple[Table, Column]:
    """Move the second part of each heading, if it has two, to a column of its own."""
    if not (parts := pairs(headings.values)):
        return table, headings
    first, second = zip(*parts, strict=True)
    measures = Column.of(unused("heading", table.columns), second).take(headings.codes)
    return table.but(measures), Column.of(headings.name, first).take(headings.codes)
