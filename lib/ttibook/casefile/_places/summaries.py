"""Lines that are worked out from the areas day by day, such as their median."""

from collections.abc import Callable, Iterator

import numpy as np

from ttibook.casefile._table import Array

_STATISTICS: dict[str, Callable[..., Array]] = {
    "median": np.median,
    "mean": np.mean,
    "maximum": np.max,
    "minimum": np.min,
}
_FEWEST_AREAS = 4  # the line itself, and enough others to have a middle one
_DAYS_JUDGED = 60  # the busiest, which are enough and keep a large file quick
_LARGE_COUNT = 10  # smaller counts are often equal by chance
_FEWEST_DAYS = 15  # with large counts; chance cannot match on so many running


def by_rank(counts: Array) -> Iterator[tuple[int, str]]:
    """Yield each row that is a statistic of the others, with the statistic's name."""
    if len(counts) < _FEWEST_AREAS or counts.shape[1] < _FEWEST_DAYS:
        return
    busiest = np.argsort(counts.sum(axis=0), kind="stable")[-_DAYS_JUDGED:]
    counts = counts[:, busiest]
    for name, statistic in _STATISTICS.items():
        distances = np.abs(counts - statistic(counts, axis=0)).sum(axis=1)
        row = int(distances.argmin())
        of_the_others = statistic(np.delete(counts, row, axis=0), axis=0)
        equal_if_rounded = np.abs(counts[row] - of_the_others) < 1
        large = counts[row] >= _LARGE_COUNT
        if large.sum() >= _FEWEST_DAYS and equal_if_rounded.all():
            yield row, name
