"""Signs that a zero, or a day with no row, does not mean that there were no cases."""

import numpy as np

from ttibook.casefile._places.panel import marking, runs
from ttibook.casefile._table import Array

LONG_BREAK = 28  # days
_NEAR = 3  # days on each side of a run, which show the level around it
_BUSY = 15  # cases a day, at which chance gives a zero less than once in a million
_STEADY = 5  # cases a day, at which one zero can happen, but not a week of them
_MISSED = 35  # cases that a run of zeros would have held at that level
_LOWEST_THRESHOLD, _HIGHEST_THRESHOLD = 3, 11  # below which agencies hide counts
# With so many zeros, and counts just above the threshold, some would fall between.
_FEWEST_ZEROS, _FEWEST_JUST_ABOVE = 5, 15
_JUST_ABOVE = 3  # cases


def unlikely_zeros(counts: Array, zeros: Array) -> Array:
    """Mark the runs of ``zeros`` that have too many cases on both sides to be true."""
    if not zeros.any():
        return np.zeros_like(zeros)
    area, first, end = runs(zeros)
    before = _level(counts, area, first[:, None] - np.arange(1, _NEAR + 1))
    after = _level(counts, area, end[:, None] + np.arange(_NEAR))
    level = np.minimum(before, after)
    inside = (first > 0) & (end < counts.shape[1])
    too_long = inside & (level >= _STEADY) & (level * (end - first) >= _MISSED)
    return marking(zeros, (level >= _BUSY) | too_long)


def quiet_in_an_epidemic(counts: Array, zeros: Array) -> Array:
    """Mark the runs of ``zeros`` in which an area's usual share would be many cases."""
    counts = np.nan_to_num(counts)
    area, first, end = runs(zeros)
    running = np.concatenate([[0], counts.sum(axis=0).cumsum()])
    during = running[end] - running[first]  # in the other areas
    own = counts.sum(axis=1)[area]
    at_other_times = np.maximum(running[-1] - during - own, 1)
    expected = during * own / at_other_times
    return marking(zeros, (expected >= _MISSED) & (end - first >= _NEAR))


def _level(counts: Array, area: Array, days: Array) -> Array:
    """Return the mean over each row of ``days``, or infinity beyond the record."""
    last = counts.shape[1] - 1
    inside = (days >= 0) & (days <= last)
    cases = np.nan_to_num(counts[area[:, None], days.clip(0, last)])
    mean = (cases * inside).sum(axis=1) / inside.sum(axis=1).clip(1)
    return np.where(inside[:, 0], mean, np.inf)


def lacks_small_counts(counts: Array, zeros: Array) -> bool:
    """Say whether there are zeros and counts from 3 up, but never a 1 or a 2."""
    lowest = counts.min(initial=np.inf, where=counts > 0)
    is_a_usual_threshold = _LOWEST_THRESHOLD <= lowest <= _HIGHEST_THRESHOLD
    just_above = ((counts > 0) & (counts < lowest + _JUST_ABOVE)).sum()
    beyond_chance = zeros.sum() >= _FEWEST_ZEROS and just_above >= _FEWEST_JUST_ABOVE
    return bool(is_a_usual_threshold and beyond_chance)
