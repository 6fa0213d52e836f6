"""Counts that equal others more exactly than chance allows, as if they were copied."""

import numpy as np

from ttibook.casefile._days import iso
from ttibook.casefile._places.panel import Panel, marking, runs
from ttibook.casefile._places.sums import fingerprints, log_odds_against_a_match
from ttibook.casefile._table import Array, Table
from ttibook.casefile._wording import leaving_out, option, some

_MARGIN = 5  # log odds, which leave a false match one chance in 150
_SHORTEST_RUN = 3  # counts; with fewer, only huge counts could be beyond chance
_FEWEST_AREAS = 3  # to show that one figure was written for all
_MOSTLY = 0.9  # of the days with cases
_LAGS = 1, 7, 14  # days back, from which a stale figure or a whole week is copied


def doubt_copies(panel: Panel, table: Table) -> None:
    """Warn of a day, or a run of one area's days, that repeats another."""
    counts = panel.counts
    if not table.cases:  # a line list has no counts to copy
        return
    if table.options.suppressed not in (None, "missing"):  # we wrote equal counts
        return
    if copied := _copied_days(counts):
        pairs = (f"{iso(panel.days[a])} as on {iso(panel.days[b])}" for a, b in copied)
        table.log.warn(
            f"every area has the same count on {some(pairs)}, as if a {table.unit} was "
            f"copied. {_remedy(table, panel.days[copied[0][0]])}"
        )
    elif len(level := _level_days(counts)):
        days = some(iso(panel.days[day]) for day in level)
        table.log.warn(
            f"all areas have one and the same count on {days}, as if it were a code or "
            f"the base of an index. {_remedy(table, panel.days[level[0]])}"
        )
    elif (stale := _copied_runs(counts)).any():
        table.log.warn(
            "some counts exactly repeat earlier ones, or another area's, as if they "
            f"were copied: {panel.describe(stale)}. If so, empty those cells."
        )


def _remedy(table: Table, day: int) -> str:
    rows = np.flatnonzero(table.day == day)
    if not len(rows) or table.cumulative or table.weekly:
        return "If so, empty those cells."
    without = leaving_out(table.date, table[table.date][rows[0]])
    unknown = option("absent", "missing")
    return f"If so, leave it unknown, as in {without} with {unknown}."


def _copied_days(counts: Array) -> list[tuple[int, int]]:
    """Return each day that equals an earlier one in every area, with that day."""
    days = counts.shape[1]
    latest: dict[int, int] = {}
    found = []
    for day, fingerprint in enumerate(fingerprints(_known(counts).T).tolist()):
        if (earlier := latest.get(fingerprint)) is not None:
            chances = days if day - earlier == 1 else days**2 / 2
            odds = log_odds_against_a_match(counts[:, day]).sum()
            if odds > np.log(chances) + _MARGIN:
                found.append((day, earlier))
        latest[fingerprint] = day
    return found


def _known(counts: Array) -> Array:
    return np.fmax(counts, 0)  # which makes an unknown count a zero


def _level_days(counts: Array) -> Array:
    """Return the days on which all areas have one count."""
    if len(counts) < _FEWEST_AREAS:
        return np.empty(0, dtype=int)
    days = np.flatnonzero((counts == counts[0]).all(axis=0))
    odds = (len(counts) - 1) * log_odds_against_a_match(counts[0, days])
    return days[odds > np.log(counts.shape[1]) + _MARGIN]


def _copied_runs(counts: Array) -> Array:
    """Mark the runs that repeat the area's earlier counts, or the area's before it."""
    marked = np.zeros(counts.shape, dtype=bool)
    least_odds = np.log(counts.size * (len(_LAGS) + 1)) + _MARGIN
    for lag in _LAGS:
        marked[:, lag:] |= _equal_runs(counts[:, lag:], counts[:, :-lag], least_odds)
    beside = _equal_runs(counts[1:], counts[:-1], least_odds)
    throughout = beside.sum(axis=1) > _MOSTLY * (counts[1:] > 0).sum(axis=1)
    marked[1:] |= beside & ~throughout[:, None]  # twins are questioned as overlaps
    return marked


def _equal_runs(counts: Array, others: Array, least_odds: float) -> Array:
    """Mark the runs over which two sets of counts are equal, if beyond chance."""
    equal = (counts == others) & (counts > 0)
    long_enough = equal[:, _SHORTEST_RUN - 1 :].copy()
    for back in range(1, _SHORTEST_RUN):
        long_enough &= equal[:, _SHORTEST_RUN - 1 - back : -back]
    rows = long_enough.any(axis=1)  # which are few, and so are quick to judge
    marked = np.zeros_like(equal)
    if rows.any():
        equal = equal[rows]
        _, first, end = runs(equal)
        each = log_odds_against_a_match(counts[rows][equal])
        running = np.concatenate([[0], each.cumsum()])
        ends = (end - first).cumsum()
        odds = running[ends] - running[ends - (end - first)]
        marked[rows] = marking(equal, odds > least_odds)
    return marked
