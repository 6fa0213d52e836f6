"""Signs, in a column's numbers alone, that it can or cannot hold the cases."""

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._table import Array, Column, Table, firsts, varies
from ttibook.casefile._values.number_forms import (
    DECIMAL_MARKS,
    amount,
    is_number,
    number,
)

_FEWEST_DATES = 5  # over fewer, true counts can be level or rise evenly
_IN_STEP = 0.8  # of its steps; a week's number also goes back to 1 each year
# A total may lose a few cases to rounding, and gain those whose group is unknown.
LEAST_TOTAL, MOST_TOTAL = 0.95, 1.15
_MANY_FRACTIONS = 0.2  # of its numbers; a rate is often zero, which is whole


def size(column: Column) -> float:
    """Add up a column, roughly."""
    return float(column.each(amount, float).sum())


def why_not_counts(table: Table, column: Column) -> str:
    """Give a reason that a column cannot count cases, or "" if there is none."""
    dates, areas = table[table.date], table.areas
    if len(dates.values) < _FEWEST_DATES:
        return ""
    if len(column.values) == 1:
        return "it is the same on every row"
    if not varies(areas.codes, column.codes).any():
        return "it never changes within an area"
    if not varies(dates.codes, column.codes).any() and _counts_the_dates(table, column):
        return "it follows the calendar"
    return ""


def _counts_the_dates(table: Table, column: Column) -> bool:
    rows = firsts(table.day)
    steps = np.diff(column.take(rows).each(amount, float))
    elapsed = np.diff(table.day[rows]) / (7 if table.weekly else 1)
    return bool(len(steps) and (steps == elapsed).mean() > _IN_STEP)


def is_total_of(column: Column, parts: list[Column]) -> bool:
    """Say whether a column is as large as some others together."""
    whole = sum(map(size, parts))
    return bool(parts) and LEAST_TOTAL * whole <= size(column) <= MOST_TOTAL * whole


def is_total_of_groups(column: Column, others: list[Column]) -> bool:
    """Say whether a column adds up the ages, or the sexes, that stand beside it."""
    ages = [other for other in others if _words.age_band(other.name)]
    sexes = [o for o in others if _words.is_group(o.name) and o not in ages]
    unknown = [other for other in others if _words.is_unknown(other.name)]
    splits = [ages, sexes, ages + unknown, sexes + unknown]
    return any(len(parts) > 1 and is_total_of(column, parts) for parts in splits)


def could_accumulate(table: Table, other: Column, column: Column) -> bool:
    """Say whether ``other`` rises high enough to be a column's running total."""
    highest = table.highest_by_area(other.each(amount, float))
    return bool(highest.sum() >= LEAST_TOTAL * size(column))


def has_fractions(column: Column) -> bool:
    """Say whether many of a column's numbers are whole under neither decimal mark."""

    def is_fraction(text: str) -> bool:
        values = [number(text, mark) for mark in DECIMAL_MARKS]
        return all(value % 1 for value in values if value is not None)

    return column.share(is_fraction, of=is_number) > _MANY_FRACTIONS


def adds_up_neighbours(column: Column, columns: list[Column]) -> bool:
    """Say whether a column is, on every row, the sum of some just before it."""
    own = column.each(amount, float)
    before: Array = np.zeros_like(own)
    for parts, other in enumerate(reversed(columns[: columns.index(column)]), 1):
        before += other.each(amount, float)
        if parts > 1 and np.array_equal(before, own):
            return bool(own.any())
    return False
