"""Giving each day its own count, by taking the differences of running totals."""

import numpy as np

from ttibook.casefile._days import day_of, distinct_days, iso
from ttibook.casefile._table import Array, Table
from ttibook.casefile._values.cumulative import is_cumulative
from ttibook.casefile._values.number_forms import is_empty
from ttibook.casefile._values.period import too_far_apart
from ttibook.casefile._values.series import Series
from ttibook.casefile._wording import option, plural, some
from ttibook.errors import Refusal

_WEEKLY_CASES = 5  # single cases can come a week apart by chance
_COLLAPSE = 20  # cases; a total that loses these, and over half, was not just revised
_REPORTS_TO_RECOVER = 7  # within which a total that comes back had only slipped
# A first total is more than one day's cases if it is so far above the next rises.
_OPENING_RATIO, _OPENING_MARGIN = 2, 10
_COLLAPSES_CITED = 100


def new_counts(table: Table) -> Table:
    """Return each day's or week's own count, for the period wanted."""
    options = table.options
    if not table.cases:
        if options.counts == "cumulative":
            counts = option("counts")
            raise Refusal(f"a line list has no running totals. Leave out {counts}.")
        return _unless_days_are_skipped(table)
    series = Series(table)
    table = table.but(cumulative=table.cumulative or is_cumulative(table, series))
    table = _find_weekly_areas(_unless_days_are_skipped(table), series)
    wanted = table.day >= day_of(options.first_date or "0001-01-01")
    known_days = table.day[series.rows]
    if table.cumulative:
        table = _differences(table, series, wanted)
    table = table.take(wanted)
    if options.blank == "zero":
        table = _blanks_as_zeros(table, known_days.min(), known_days.max())
    return table


def _unless_days_are_skipped(table: Table) -> Table:
    """Refuse reports that come every few days, unless they are running totals."""
    if table.step > 1 and not table.cumulative:
        raise too_far_apart(table.step, distinct_days(table.day))
    return table


def _blanks_as_zeros(table: Table, first: int, last: int) -> Table:
    """Fill the blanks, but not in the empty rows left ready for later days."""
    empty = table[table.cases].each(is_empty)
    empty &= (table.day >= first) & (table.day <= last)
    if empty.any():
        table.log.repair(f"read {plural(empty.sum(), 'blank count')} as zero, as asked")
    return table.but(count=np.where(empty, 0, table.count))


def _find_weekly_areas(table: Table, series: Series) -> Table:
    """Find the areas whose daily record turns weekly, and refuse it if most do."""
    if table.weekly:
        return table
    cases = series.step if table.cumulative else series.count
    elapsed = np.diff(table.day[series.rows], prepend=0) * ~series.first
    weekly = (elapsed == 7) & (cases >= _WEEKLY_CASES) & series.placed
    three_running = np.flatnonzero(weekly[:-2] & weekly[1:-1] & weekly[2:])
    if not len(three_running):
        return table
    areas = set(table.areas.take(series.rows[three_running]).values)
    if len(areas) >= len(table.areas.values) / 2 and not table.options.gaps:
        last_daily = series.rows[three_running[0] - 1]
        raise Refusal(
            "the dates turn 7 days apart, with weekly totals after those for "
            f"{table.cite(last_daily)}. Keep the daily part or the weekly one, with "
            f"{option('first_date')}, {option('last_date')} or {option('where')}. Or "
            f"share each week's cases among its days, with {option('gaps', 'spread')}."
        )
    return table.but(turned_weekly=areas)


def _differences(table: Table, series: Series, wanted: Array) -> Table:
    table.log.repair("the counts are cumulative: took their differences")
    if not table.options.negative and len(slips := _slips(table, series)):
        table = table.but(count=table.count.copy())
        table.count[slips] = np.nan
        series = Series(table)
    new = np.full(len(table), np.nan)
    new[series.rows] = np.where(series.first, series.count, series.step)
    if table.options.negative == "restart":
        fresh = _restarts(table, series)
        new[fresh] = table.count[fresh]
    openings = _totals_with_earlier_cases(series)
    new[openings] = np.nan
    if len(shown := openings[wanted[openings]]):
        table.log.repair(
            f"took {plural(len(shown), 'first total')} to hold earlier cases too, so "
            f"the count is unknown, as for {table.cite(shown[0])}"
        )
    return table.but(count=new)


def _restarts(table: Table, series: Series) -> Array:
    """Return the rows of the days on which the totals lose over half of their sum."""
    later = ~series.first
    rows = series.rows[later]
    day = table.day[rows] - table.day.min()
    lost = -np.bincount(day, series.step[later])
    left = np.bincount(day, series.count[later])
    fresh = rows[(lost > left)[day]]
    days = some(map(iso, np.unique(table.day[fresh]))) or "no day"
    table.log.repair(f"took the running totals to start afresh on {days}, as asked")
    return np.asarray(fresh)


def _totals_with_earlier_cases(series: Series) -> Array:
    """Return the rows of the first totals that are too large to be one day's cases."""
    starts = np.flatnonzero(series.first & (series.count > 0))
    next_seven = np.minimum(starts[:, None] + np.arange(1, 8), len(series.step) - 1)
    same_series = series.number[next_seven] == series.number[starts, None]
    largest_rise = (series.step[next_seven] * same_series).max(axis=1)
    too_large = series.count[starts] > _OPENING_RATIO * largest_rise + _OPENING_MARGIN
    if too_large.sum() > len(starts) / 2:  # the record starts late, so for every area
        return series.rows[starts]
    return series.rows[starts[too_large]]


def _slips(table: Table, series: Series) -> Array:
    """Report totals that collapse, and return the rows that were only a brief slip."""
    count, step, rows = series.count, series.step, series.rows
    collapses = np.flatnonzero((-step > count) & (-step > _COLLAPSE) & series.placed)
    if not len(collapses):
        return collapses
    fault = "the running total falls " + some(
        f"from {count[at - 1]:,.0f} to {count[at]:,.0f} for {table.cite(rows[at])}"
        for at in collapses[:_COLLAPSES_CITED]
    )
    if len(table.areas.take(rows[collapses]).values) > len(table.areas.values) / 2:
        raise Refusal(
            f"{fault}, as if counting began afresh. If it did, as a total for the year "
            f"to date does, give {option('negative', 'restart')}. If not, correct it, "
            f"or give {option('negative', 'missing')} or {option('negative', 'zero')}."
        )
    slips = [slip for at in collapses.tolist() for slip in _slip_around(series, at)]
    undone = " A total that soon came back was left unknown." if slips else ""
    table.log.warn(
        f"{fault}.{undone} Correct it or, to take the totals as they stand, give "
        f"{option('negative', 'zero')}."
    )
    return rows[slips]


def _slip_around(series: Series, collapse: int) -> range:
    """Return the leap that a collapse undoes, or the dip that a later leap undoes."""
    lost = -series.step[collapse]
    if series.step[collapse - 1] >= lost:
        return range(collapse - 1, collapse)
    end = min(collapse + _REPORTS_TO_RECOVER + 1, len(series.step))
    for later in range(collapse + 1, end):
        same_series = series.number[later] == series.number[collapse]
        if same_series and series.step[later] >= lost:
            return range(collapse, later)
    return range(0)
