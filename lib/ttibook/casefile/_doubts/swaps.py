"""Series that trade places, or one that leaps for good, partway through the record."""

from functools import cache

import numpy as np

from ttibook.casefile._days import iso
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._table import Array, Table
from ttibook.casefile._wording import option, quoted

_REACH = 7  # days or weeks on each side of a change
_BEYOND_CHANCE = 36  # of gain in fit over the noise, which is six deviations
_COUNTING_NOISE = 0.25  # the variance of a count's square root
_LEAP = 1.7  # times the level on the other side
_LEAP_BEYOND_CHANCE = 20  # of gain in fit; less is needed, since it must also last
_LASTING = 28  # days or weeks, within which a local outbreak would rise or fade
_NEARLY_ALL = 0.99  # of the pairs of those, with one from each side

_STEPS = np.arange(2 * _REACH) - _REACH + 0.5  # from the change
_AFTER = _STEPS > 0


def doubt_swaps(panel: Panel, table: Table) -> None:
    """Warn of two areas that exchange their counts, or one whose level leaps."""
    if len(panel.areas) < 2 or len(panel.days) < 2 * _REACH:
        return
    roots = np.sqrt(panel.counts, dtype=np.float32)  # whose noise is alike at any level
    risers, fallers = _greatest_changes(roots)
    rising, falling = _windows(roots, risers), _windows(roots, fallers)
    swapped = _evidence_of_a_swap(rising, falling)
    if swapped.max() > _BEYOND_CHANCE:
        at = swapped.argmax()
        one, other = panel.areas[risers[at]], panel.areas[fallers[at]]
        change = f"{quoted(one)} and {quoted(other)} trade levels"
        _warn(table, change, panel.days[at + _REACH], "their columns were swapped")
        return
    together = np.nansum(panel.counts, axis=0)
    everyone = np.lib.stride_tricks.sliding_window_view(together, 2 * _REACH)
    for rows, own in (risers, rising), (fallers, falling):
        leapt = _evidence_of_a_leap(own, np.sqrt(np.abs(everyone - own**2)))
        row, day = rows[leapt.argmax()], int(leapt.argmax()) + _REACH
        is_abrupt = leapt.max() > _LEAP_BEYOND_CHANCE
        if is_abrupt and _lasts(panel.counts[row], together, day):
            change = f"{quoted(panel.areas[row])} alone changes level abruptly"
            cause = "its borders, or what it counts, had changed"
            _warn(table, change, panel.days[day], cause)
            return


def _lasts(own: Array, together: Array, day: int) -> bool:
    """Say whether an area's share of the cases stays apart from what it was."""
    shares = own / together.clip(min=1)
    before, after = shares[:day][-_LASTING:], shares[day:][:_LASTING]
    higher = (after[:, None] > before).mean()
    lower = (after[:, None] < before).mean()
    return bool(max(higher, lower) > _NEARLY_ALL)


def _warn(table: Table, change: str, day: int, cause: str) -> None:
    table.log.warn(
        f"{change} on {iso(day)}, as if {cause}. If so, correct the file, or keep the "
        f"part before with {option('last_date', iso(day - 1))}."
    )


def _greatest_changes(roots: Array) -> tuple[Array, Array]:
    """Return, for each day, the area that rises most across it, and falls most."""
    days = roots.shape[1]

    def shifted(by: int) -> Array:
        return roots[:, _REACH + by : days - _REACH + by + 1]

    change = shifted(0) + shifted(1) - shifted(-1) - shifted(-2)
    change[np.isnan(change)] = 0
    return change.argmax(axis=0), change.argmin(axis=0)


def _windows(roots: Array, rows: Array) -> Array:
    """Return, for each day, one area's series on both sides of it."""
    days = np.arange(len(rows))[:, None] + np.arange(2 * _REACH)
    return roots[rows[:, None], days].astype(float)


def _misfit(windows: Array, *, with_a_step: bool = False) -> Array:
    """Return each window's sum of squares about a parabola."""
    return np.asarray(((windows - windows @ _fitting(with_a_step)) ** 2).sum(axis=1))


@cache
def _fitting(with_a_step: bool) -> Array:
    """Return the matrix that takes a window to its least-squares fit."""
    terms = np.column_stack([_STEPS**0, _STEPS, _STEPS**2, _AFTER * with_a_step])
    return np.asarray(terms @ np.linalg.pinv(terms))


def _gain(worse: Array, better: Array, least_noise: Array | float) -> Array:
    """Compare two misfits with the noise. Where a count is unknown there is no gain."""
    spare = 2 * _REACH - 4  # degrees of freedom
    return np.nan_to_num((worse - better) / np.maximum(better / spare, least_noise))


def _evidence_of_a_swap(one: Array, other: Array) -> Array:
    """Measure how much smoother two series are, if they are swapped back."""
    first, second = np.where(_AFTER, other, one), np.where(_AFTER, one, other)
    both_gain = (_misfit(first) < _misfit(one)) & (_misfit(second) < _misfit(other))
    # Their difference is free of what they share, such as the pattern of weekdays.
    gain = _gain(_misfit(one - other), _misfit(first - second), 2 * _COUNTING_NOISE)
    days_apart = ((one > other) == _AFTER).sum(axis=1)
    return np.asarray(gain * (both_gain & (days_apart >= 2 * _REACH - 1)))


def _gain_from_a_step(windows: Array) -> Array:
    stepped = _misfit(windows, with_a_step=True)
    return _gain(_misfit(windows), stepped, _COUNTING_NOISE)


def _evidence_of_a_leap(own: Array, rest: Array) -> Array:
    """Measure a step in one series that the other areas together do not take."""
    sides = np.array([own[:, _AFTER].mean(axis=1), own[:, ~_AFTER].mean(axis=1)]) ** 2
    is_large = sides.max(axis=0) > _LEAP * sides.min(axis=0)
    has_no_zeros = (own > 0).all(axis=1)  # which are judged apart
    gain = _gain_from_a_step(own)
    shared = _gain_from_a_step(rest) > gain / 2
    return np.asarray(gain * (is_large & has_no_zeros & ~shared))
