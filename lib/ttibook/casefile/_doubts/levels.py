"""Counts that leap or drop, for a day or for good."""

from collections.abc import Callable

import numpy as np

from ttibook.casefile._days import iso
from ttibook.casefile._places import late_reports
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._table import Array, Table
from ttibook.casefile._wording import option, plural, some

BACKLOG_RATIO, BACKLOG_MARGIN = 2.5, 15  # beyond a Monday's catching up, and chance
DIP_RATIO = 5  # beyond a holiday's lull; a lost digit divides a count by ten
BACKLOG_REACH = 7  # days on each side
FEWEST_NEIGHBOURS = 5

DAYS_BESIDE_A_BREAK = 7  # on each side, which take in every weekday
WEEKS_BESIDE_A_BREAK = 4

DOUBLED = 1.6  # times the most on any day nearby, for all areas' cases together
BEYOND_CHANCE = 3  # standard deviations
FEWEST_SUMS = 3  # on one weekday, which show a habit
LIKE_A_SUM = 0.95  # of the six days before; a week's total also has its own day


def break_in_level(panel: Panel, table: Table) -> str:
    """Give a doubt if the total leaps or drops for good, as no epidemic does."""
    reported = np.flatnonzero(~np.isnan(panel.counts).all(axis=0))
    together = _together(panel.counts[:, reported])
    reach = WEEKS_BESIDE_A_BREAK if table.weekly else DAYS_BESIDE_A_BREAK
    if len(together) < 2 * reach:
        return ""
    spans = np.lib.stride_tricks.sliding_window_view(together, reach)
    before, after = spans[:-reach], spans[reach:]
    abrupt = _dwarf(before, after, table.weekly) | _dwarf(after, before, table.weekly)
    if not abrupt.any():
        return ""
    day = panel.days[reported[abrupt.argmax() + reach]]
    return (
        f"their level changes abruptly on {iso(day)}, as if what is counted had "
        "changed, or two columns were swapped. If so, keep one part, with "
        f"{option('first_date', iso(day))} or {option('last_date', iso(day - 1))}"
    )


def _together(counts: Array) -> Array:
    """Add up the areas that are known on every day on which any is."""
    unknown = np.isnan(counts)
    always_known = ~unknown[:, ~unknown.all(axis=0)].any(axis=1)
    return np.asarray(np.nansum(counts[always_known], axis=0))


def _dwarf(larger: Array, smaller: Array, weekly: bool) -> Array:
    """Mark the spans whose every count is far above all of another, which has cases."""
    least, most = larger.min(axis=1), smaller.max(axis=1)
    far_above = _is_far_above(least, most) & smaller.any(axis=1)
    if weekly:  # an epidemic can grow so fast, but then it grows on each side too
        leap = (1 + least) / (1 + most)
        far_above &= leap > larger.max(axis=1) / (1 + least)
        far_above &= leap > most / (1 + smaller.min(axis=1))
    return np.asarray(far_above)


def doubt_backlogs(panel: Panel, table: Table) -> None:
    if len(panel.days) < BACKLOG_REACH:
        return
    if (backlogs := _standing_out(panel.counts, _is_far_above)).any():
        table.log.warn(
            f"{plural(backlogs.sum(), 'count')} far above all those near it may be a "
            f"backlog of older cases: {panel.describe(backlogs)}. R will seem to leap "
            "there, and then to fall. If so, empty the cell, or date those cases anew."
        )
    elif not table.weekly and not late_reports.are_in_question(table):
        _doubt_busy_days(panel, table)


def _doubt_busy_days(panel: Panel, table: Table) -> None:
    """Warn of days on which all areas together have the cases of two days or more."""
    together = _together(panel.counts)
    if len(busy := _doubled_days(together)):
        cause = "they were entered twice, or hold a backlog"
    elif len(busy := _weekly_sums(together)):
        cause = "they were the totals of each week"
    else:
        return
    table.log.warn(
        f"cases leap for one day on {some(iso(panel.days[day]) for day in busy)}, as "
        f"if {cause}. If so, correct or empty those cells."
    )


def _doubled_days(together: Array) -> Array:
    padded = np.pad(together, BACKLOG_REACH)
    near = np.lib.stride_tricks.sliding_window_view(padded, 2 * BACKLOG_REACH + 1)
    most = np.delete(near, BACKLOG_REACH, axis=1).max(axis=1)
    by_chance = BEYOND_CHANCE * np.sqrt(together) + BACKLOG_MARGIN
    return np.flatnonzero(together > np.maximum(DOUBLED * most, most + by_chance))


def _weekly_sums(together: Array) -> Array:
    """Return the days of one weekday, if each has the cases of the six before."""
    running = np.cumsum([0, *together])
    before, own = running[6:-1] - running[:-7], together[6:]
    is_a_sum = (own >= LIKE_A_SUM * before) & (before >= BACKLOG_MARGIN)
    for weekday in range(7):
        if is_a_sum[weekday::7].sum() >= max(FEWEST_SUMS, len(own[weekday::7]) / 2):
            return np.arange(6 + weekday, len(together), 7)
    return np.empty(0, dtype=int)


def doubt_dips(panel: Panel, table: Table) -> None:
    """Warn of a count that is far below all those near it. Zeros are judged apart."""
    if table.weekly or len(panel.days) < BACKLOG_REACH:
        return
    dips = _standing_out(panel.counts, _is_far_below)
    if dips.any():
        table.log.warn(
            f"{plural(dips.sum(), 'count')} far below all those near it may be "
            f"incomplete or mistyped: {panel.describe(dips)}. If so, empty the cell."
        )


def _standing_out(counts: Array, differs: Callable[[Array, Array], Array]) -> Array:
    """Mark the counts that differ from each of those near them."""
    marked = np.ones(counts.shape, dtype=bool)
    day_before = counts[:, :-1]  # by which a quick first sifting is made
    marked[:, 1:] = differs(counts[:, 1:], day_before) | np.isnan(day_before)
    area, day = np.nonzero(marked & (counts > 0))
    near = day[:, None] + np.arange(-BACKLOG_REACH, BACKLOG_REACH + 1)
    near = near.clip(0, counts.shape[1] - 1)
    others = np.where(near == day[:, None], np.nan, counts[area[:, None], near])
    unlike = differs(counts[area, day, None], others).sum(axis=1)
    known = (~np.isnan(others)).sum(axis=1)
    marked[:] = False
    marked[area, day] = (unlike == known) & (known >= FEWEST_NEIGHBOURS)
    return marked


def _is_far_below(counts: Array, others: Array) -> Array:
    return others > DIP_RATIO * counts + BACKLOG_MARGIN


def _is_far_above(counts: Array, others: Array) -> Array:
    return counts > BACKLOG_RATIO * others + BACKLOG_MARGIN
