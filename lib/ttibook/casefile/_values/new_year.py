"""A week that straddles a New Year, and has been given the wrong one of its years.

A spreadsheet's YEAR beside its ISOWEEKNUM calls 3 January 2021 "2021 week 53".
"""

import numpy as np

from ttibook.casefile._table import Array, Column, Table
from ttibook.casefile._values.week_forms import LAST_WEEK, Week, exists, first_day
from ttibook.casefile._wording import quoted

_NEAR = 14  # days; a week 53 may lie between a week 52 and the next week 1
_FAR = 91  # days; a record with few cases may have shorter gaps
_IN_ORDER = 0.7  # of the steps from row to row; the rest go back for the next area


def mended(table: Table, weeks: dict[str, Week]) -> tuple[Column, dict[str, Week]]:
    """Return the column of weeks with those years put right, and each text's week."""
    column = table[table.date]
    starts = np.flatnonzero(np.diff(column.codes, prepend=-1))  # of runs of one week
    runs = column.take(starts)
    days = runs.each(lambda text: first_day(*weeks[text]), int)
    texts = runs.each(str, object)
    weeks = dict(weeks)
    for text in column.values:
        if not (other := _in_its_other_year(weeks[text])):
            continue
        own = np.flatnonzero(runs.among({text}))
        if len(misplaced := own[_are_misplaced(days, own, weeks[text], other)]):
            meant = "{} week {}".format(*other)
            texts[misplaced], weeks[meant] = meant, other
            table.log.warn(
                f"took {quoted(text)} ({table.place(starts[misplaced[0]])}) for "
                f"{meant}, where it fits the other weeks. If that is wrong, write each "
                "week as a date."
            )
    column = Column.of(column.name, texts).take(_run_of_each_row(starts, len(table)))
    return column, {text: weeks[text] for text in column.values}


def _run_of_each_row(starts: Array, rows: int) -> Array:
    return np.repeat(np.arange(len(starts)), np.diff(starts, append=rows))


def _in_its_other_year(week: Week) -> Week | None:
    year, number = week
    if number == 1:
        return year + 1, number
    if number >= LAST_WEEK - 1 and _exists((year - 1, number)):
        return year - 1, number
    return None


def _exists(week: Week) -> bool:
    return exists(*week, "iso") or exists(*week, "mmwr")


def _are_misplaced(days: Array, own: Array, written: Week, other: Week) -> Array:
    """Mark those of a week's runs that belong in its other year."""
    rest = np.delete(days, own)[None, :]
    fits_the_record = _within(_NEAR, rest, other)[0] and not _exists(written)
    misplaced = np.full(len(own), fits_the_record or _fit(rest, written, other)[0])
    if len(days) > 1 and (np.abs(np.diff(days)) == 7).mean() > _IN_ORDER:
        # A long record has the label twice, and only the rows beside it tell which.
        padded = np.pad(days, 1, mode="reflect")
        misplaced |= _fit(np.stack([padded[own], padded[own + 2]], 1), written, other)
    return misplaced


def _fit(neighbours: Array, written: Week, other: Week) -> Array:
    """Mark the sets of days that lie next to the other week, and far from this one."""
    return _within(_NEAR, neighbours, other) & ~_within(_FAR, neighbours, written)


def _within(days: int, neighbours: Array, week: Week) -> Array:
    return np.asarray((np.abs(neighbours - first_day(*week)) <= days).any(axis=1))
