"""Counts that leap or drop, for a day or for good."""

import numpy as np

from ttibook.casefile._places.panel import Panel
from ttibook.casefile._table import Array, Table
from ttibook.casefile._wording import plural

BACKLOG_RATIO, BACKLOG_MARGIN = 2.5, 15  # beyond a Monday's catching up, and chance
BACKLOG_REACH = 7  # days on each side
FEWEST_NEIGHBOURS = 5

BREAK_REACH = 7  # days on each side of a break, which take in every weekday


def break_in_level(panel: Panel) -> int | None:
    """Return a day on which the total leaps or drops for good, as no epidemic does."""
    together = panel.counts[~np.isnan(panel.counts).any(axis=1)].sum(axis=0)
    if len(together) < 2 * BREAK_REACH:
        return None
    weeks = np.lib.stride_tricks.sliding_window_view(together, BREAK_REACH)
    before, after = weeks[:-BREAK_REACH], weeks[BREAK_REACH:]
    abrupt = _dwarf(before, after) | _dwarf(after, before)
    return panel.days[abrupt.argmax() + BREAK_REACH] if abrupt.any() else None


def _dwarf(larger: Array, smaller: Array) -> Array:
    """Mark the weeks whose every day is far above every day of another, with cases."""
    far_above = is_far_above(larger.min(axis=1), smaller.max(axis=1))
    return np.asarray(far_above & smaller.all(axis=1))


def doubt_backlogs(panel: Panel, table: Table) -> None:
    if len(panel.days) < BACKLOG_REACH:
        return
    if (backlogs := _backlogs(panel.counts)).any():
        table.log.warn(
            f"{plural(backlogs.sum(), 'count')} far above all those near it may be a "
            f"backlog of older cases: {panel.describe(backlogs)}. R will seem to leap "
            "there, and then to fall. If so, empty the cell, or date those cases anew."
        )


def _backlogs(counts: Array) -> Array:
    """Mark the counts that are well above each of those near them."""
    day_before = np.nan_to_num(np.roll(counts, 1, axis=1))
    day_before[:, 0] = 0
    marked = is_far_above(counts, day_before)  # a quick first sifting
    area, day = np.nonzero(marked)
    near = day[:, None] + np.arange(-BACKLOG_REACH, BACKLOG_REACH + 1)
    near = near.clip(0, counts.shape[1] - 1)
    others = np.where(near == day[:, None], np.nan, counts[area[:, None], near])
    far_below = is_far_above(counts[area, day, None], others).sum(axis=1)
    known = (~np.isnan(others)).sum(axis=1)
    marked[area, day] = (far_below == known) & (known >= FEWEST_NEIGHBOURS)
    return marked


def is_far_above(counts: Array, others: Array) -> Array:
    return counts > BACKLOG_RATIO * others + BACKLOG_MARGIN
