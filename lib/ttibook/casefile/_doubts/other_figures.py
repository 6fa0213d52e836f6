"""Other columns of figures that the counts ought to agree with, and do not."""

from collections.abc import Set

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._shape import count_signs, kinds
from ttibook.casefile._table import Array, Column, Table
from ttibook.casefile._values.number_forms import amount
from ttibook.casefile._wording import listing, quoted

_BESIDE_A_MEASURE = _words.DAILY | _words.AMOUNT | _words.FILLER
_COVERAGE = {"completeness", "coverage", "reporting", "providers"}
_FAR_MORE, _SMALL_COUNT = 2, 5  # deaths lag behind cases, and may exceed them a little
_FEWEST_DAYS = 3  # on which most rows are wrong; a late report spoils one
_MOST_LOST = 0.2  # of the cases, to revisions or to counting by another date
_FEWEST_CASES = 50  # a smaller shortfall says little


def contradiction(table: Table) -> str:
    """Give a doubt if another column shows that the counts are not all the cases."""
    if table.layout != "long" or table.cumulative or not table.count.any():
        return ""
    figures = [column for column in table.others() if kinds.is_numeric(column)]
    for column in figures:
        for sign in _swapped, _short_of_a_running_total, _partly_covered:
            if doubt := sign(table, column):
                return doubt
    return _short_of_groups(table, figures)


def _means(column: Column, meaning: Set[str]) -> bool:
    rest = _words.words(column.name) - _BESIDE_A_MEASURE
    return bool(rest) and rest <= meaning and not count_signs.has_fractions(column)


def _swapped(table: Table, column: Column) -> str:
    """Give a doubt if the cases are fewer than the deaths, or more than the tests."""
    if _means(column, {"deaths", "death"}):
        how = "fewer"
        wrong = _is_far_more(column.each(amount, float), table.count)
    elif _means(column, {"tests", "tested"}):
        how, tests = "more", column.each(amount, float)
        wrong = _is_far_more(table.count, tests) & (tests > 0)
    else:
        return ""
    if not _is_habitual(table, wrong):
        return ""
    return (
        f"they are far {how} than {quoted(column.name)}, as for "
        f"{table.cite(wrong.argmax())}, as if the columns were swapped"
    )


def _is_far_more(counts: Array, others: Array) -> Array:
    return counts > _FAR_MORE * others + _SMALL_COUNT


def _is_habitual(table: Table, wrong: Array) -> bool:
    if not wrong.any():
        return False
    day = table.day - table.day.min()
    return bool((np.bincount(day, wrong) > np.bincount(day) / 2).sum() >= _FEWEST_DAYS)


def _falls_short(table: Table, cases: float) -> bool:
    """Say whether the counts, if all are known, come to far less than some cases."""
    lost = cases - table.count.sum()
    return bool(lost > max(_MOST_LOST * cases, _FEWEST_CASES))


def _short_of_a_running_total(table: Table, column: Column) -> str:
    if not column.says(_words.CUMULATIVE) or not column.says({"cases"}):
        return ""
    if table.groups or not _means(column, _words.CUMULATIVE | {"cases"}):
        return ""
    totals, area = column.each(amount, float), table.areas.codes
    highest = table.highest_by_area(totals)
    lowest = highest.copy()
    np.minimum.at(lowest, area[totals > 0], totals[totals > 0])
    rise = (highest - lowest).sum()
    if not _falls_short(table, rise):
        return ""
    return f"they come to far less than the rise in {quoted(column.name)}"


def _short_of_groups(table: Table, figures: list[Column]) -> str:
    if table.groups or _words.is_group(table.cases):  # each count is then a part
        return ""
    groups = [column for column in figures if _words.is_group(column.name)]
    sexes = [column for column in groups if not _words.age_band(column.name)]
    if len(sexes) != 2 or not _falls_short(table, sum(map(count_signs.size, sexes))):
        return ""
    return f"they are fewer than {listing(c.name for c in sexes)} together"


def _partly_covered(table: Table, column: Column) -> str:
    """Give a doubt if the share of sites or people that is covered keeps changing."""
    if not column.says(_COVERAGE) or column.says(_words.CASES | _words.OUTCOME):
        return ""
    if column.says(_words.DATE | _words.CALENDAR | _words.AREA | {"vaccine"}):
        return ""
    if table.fixed_by_area(column):
        return ""
    return f"{quoted(column.name)} changes, and so may their share of the cases"
