"""Cases that are missing: zeros that are not true, and rows that were lost."""

import numpy as np

from ttibook.casefile._days import iso
from ttibook.casefile._places import late_reports
from ttibook.casefile._places.panel import Panel, marking, runs
from ttibook.casefile._places.zeros import (
    LONG_BREAK,
    lacks_small_counts,
    quiet_in_an_epidemic,
    unlikely_zeros,
)
from ttibook.casefile._table import Array, Table
from ttibook.casefile._wording import option, plural, some
from ttibook.errors import Refusal

THREE_WEEKS = 21  # days, before which one busy weekday may be one outbreak
FEWEST_CASES = 50  # with fewer, any pattern may be chance
ON_ONE_WEEKDAY = 0.9  # of all cases


def doubt_losses(panel: Panel, table: Table) -> None:
    """Warn if most of the cases in the rows that were read are not in the table."""
    rows = table.areas.among({*panel.areas, *table.nowhere})
    read, kept = np.nansum(table.count[rows]), np.nansum(panel.counts)
    if read >= FEWEST_CASES and kept < read / 2:
        table.log.warn(
            f"the table holds only {kept:,.0f} of the file's {read:,.0f} cases. The "
            "warnings above say where the rest went, and how to keep them."
        )


def doubt_zeros(panel: Panel, table: Table) -> None:
    """Warn of zeros that the file writes out, but that look like something else."""
    zeros = (panel.counts == 0) & ~panel.absent
    if lacks_small_counts(panel.counts, zeros):
        table.log.warn(
            "the file has zeros but no count of 1 or 2, so small counts may be rounded "
            f"or suppressed. They were read as zeros: {panel.describe(zeros)}."
        )
    odd = unlikely_zeros(panel.counts, zeros & ~zeros.all(axis=1, keepdims=True))
    two_running = odd[:, 1:] & odd[:, :-1]  # one alone may be a Sunday or a holiday
    if two_running.any():
        table.log.warn(
            f"{plural(odd.sum(), 'zero')} amid many cases may be days with no report: "
            f"{panel.describe(odd)}. If so, empty those cells."
        )
    elif (stopped := _unreported_end(panel)) is not None:
        table.log.warn(
            f"no area has a case from {iso(stopped)} on, just after many. If those "
            f"reports are still to come, give {option('last_date', iso(stopped - 1))}."
        )
    elif len(empty := _empty_days(panel, table, zeros)):
        table.log.warn(
            f"no area has a case on {some(iso(panel.days[day]) for day in empty)}, "
            "amid many. If there was no report, empty those cells, and any that hold "
            "the cases which were late."
        )
    elif (quiet := _seasons_of_zeros(panel, table)).any():
        table.log.warn(
            "an area has no cases for weeks on end, while the others have many: "
            f"{panel.describe(quiet)}. If it sent no reports, empty those cells, or "
            f"leave it out with {option('where')}."
        )


def _unreported_end(panel: Panel) -> int | None:
    """Return the first of the last days, if all areas' cases stop abruptly there."""
    together = np.nansum(panel.counts, axis=0, keepdims=True)
    (odd,) = unlikely_zeros(together, together == 0)
    if not odd[-1] or odd.all():
        return None
    return panel.days[np.flatnonzero(~odd)[-1] + 1]


def _empty_days(panel: Panel, table: Table, zeros: Array) -> Array:
    """Return the odd days on which every area has a zero, amid many cases."""
    empty = np.atleast_2d(zeros.all(axis=0))
    if empty.all() or not empty.any() or late_reports.are_in_question(table):
        return np.empty(0, dtype=int)
    together = np.nansum(panel.counts, axis=0, keepdims=True)
    return np.flatnonzero(unlikely_zeros(together, empty))


def _seasons_of_zeros(panel: Panel, table: Table) -> Array:
    """Mark the long runs of zeros, inside the record, amid an epidemic elsewhere."""
    zeros = panel.counts == 0
    if table.cases:  # days that had no row have been judged already
        zeros &= ~panel.absent
    _, first, end = runs(zeros)
    long = (first > 0) & ((end - first) * panel.days.step >= LONG_BREAK)
    if not long.any():
        return np.zeros_like(zeros)
    return quiet_in_an_epidemic(panel.counts, marking(zeros, long))


def refuse_padded_weeks(panel: Panel, table: Table) -> None:
    """Refuse weekly totals that have been given a row for every day."""
    daily = np.nansum(panel.counts, axis=0)
    if table.weekly or len(daily) < THREE_WEEKS or daily.sum() < FEWEST_CASES:
        return
    by_weekday = np.bincount(np.arange(len(daily)) % 7, weights=daily)
    if by_weekday.max() > ON_ONE_WEEKDAY * daily.sum():
        busiest = iso(panel.days[daily.argmax()])
        raise Refusal(
            f"nearly all cases fall on the weekday of {busiest}, so these are weekly "
            "totals. Save only the rows for that weekday."
        )
