"""A record whose last day or week, or whose first week, is only partly reported."""

import numpy as np

from ttibook.casefile._days import iso, period
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._table import Array, Table
from ttibook.casefile._wording import option, plural

_RECENT = 42  # days or weeks, which show how well the next can be foreseen
_FEWEST_FORECASTS = 3
_LEVEL_DAYS = 3  # whose mean is steadier than one day's count
_PARTIAL = 0.8  # of the cases foreseen; a week that lacks two days has less
_STILL_LOW = 0.85  # of the cases foreseen, for the days before the one that is plain
_BEYOND_CHANCE = 3.5  # standard deviations, of counting and of the earlier forecasts
_MEDIAN_TO_DEVIATION = 1.48  # turns the median error into a standard deviation
_MOST_PARTIAL = 5  # days; reports are seldom later


def doubt_the_end(panel: Panel, table: Table) -> bool:
    """Warn if all areas' cases drop together at the end, and say whether they do."""
    last = _partial(panel.counts[:, -_RECENT:], table.weekly)
    if last and not table.options.last_date:
        first = panel.days[-last]
        span = plural(last, table.unit) if last > 1 else table.unit
        table.log.warn(
            f"cases drop abruptly in the last {span} "
            f"({period(first, panel.days[-1])}), which may be incomplete. If so, R "
            f"there is too low: give {option('last_date', iso(first - 1))}."
        )
    return last > 0


def doubt_the_start(panel: Panel, table: Table) -> None:
    """Warn if all areas' cases leap together after the first week."""
    if not table.weekly or table.options.first_date:
        return
    if _partial(panel.counts[:, :_RECENT][:, ::-1], weekly=True):
        first, second = map(iso, panel.days[:2])
        table.log.warn(
            f"the first week ({first}) has far fewer cases than the next, and may be "
            f"incomplete. If so, give {option('first_date', second)}."
        )


def _partial(counts: Array, weekly: bool) -> int:
    """Count the last days or weeks that fall far short of what was foreseen."""
    unreported = np.flatnonzero(np.isnan(counts).all(axis=0))
    counts = counts[:, unreported.max(initial=-1) + 1 :]  # the last unbroken run
    together = counts[~np.isnan(counts).any(axis=1)].sum(axis=0)
    if len(together) <= _FEWEST_FORECASTS or not together[-1]:  # zeros are judged apart
        return 0
    methods = [_by_trend] if weekly else [_by_level, _by_weekday]
    forecasts = [method(together) for method in methods]
    forecasts = [one for one in forecasts if len(one) > _FEWEST_FORECASTS]
    if not forecasts:
        return 0
    foreseen = min(forecasts, key=lambda one: _usual_error(together, one))
    seen = together[-len(foreseen) :]
    by_counting = np.sqrt(1 / seen[-1] + 1 / (1 + foreseen[-1])) / np.sqrt(2)
    deviation = max(by_counting, _usual_error(together, foreseen))
    shares = (1 + seen) / (1 + foreseen)
    if shares[-1] > _PARTIAL or -np.log(shares[-1]) < _BEYOND_CHANCE * deviation:
        return 0
    if weekly:
        return 1
    return int(np.cumprod(shares[::-1][:_MOST_PARTIAL] < _STILL_LOW).sum())


def _usual_error(counts: Array, foreseen: Array) -> float:
    """Return the spread of the log errors of all forecasts but the last."""
    errors = np.log1p(counts[-len(foreseen) :]) - np.log1p(foreseen)
    return _MEDIAN_TO_DEVIATION * float(np.median(np.abs(errors[:-1])))


def _by_trend(counts: Array) -> Array:
    """Foresee each count from the two before. A fall goes on, but a rise may stop."""
    growth = (1 + counts[1:-1]) / (1 + counts[:-2])
    return np.asarray(counts[1:-1] * growth.clip(max=1))


def _by_level(counts: Array) -> Array:
    """Foresee each count as the mean of the few before it."""
    running = np.cumsum([0, *counts[:-1]])
    return np.asarray(running[_LEVEL_DAYS:] - running[:-_LEVEL_DAYS]) / _LEVEL_DAYS


def _by_weekday(counts: Array) -> Array:
    """Foresee each count from that of a week before, and the change in level since."""
    level = _by_level(counts)
    growth = (1 + level[7:]) / (1 + level[:-7])
    return np.asarray(counts[_LEVEL_DAYS:-7] * growth)
