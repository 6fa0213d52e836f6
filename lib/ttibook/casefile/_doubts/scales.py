"""Signs that whole numbers were worked out from counts, as rounded rates are."""

import numpy as np

from ttibook.casefile._places.panel import Panel
from ttibook.casefile._table import Array
from ttibook.casefile._wording import listing

_MOST_JUDGED = 200  # areas, and
_MOST_DAYS = 400  # days, which are enough and keep a large file quick
_FEWEST_VALUES = 5  # that differ; a thin series may skip some by chance
_FEWEST_TIES = 14  # neighbouring values are as likely as equal ones, so some would show
_FEWEST_EVEN = 25  # different counts, which chance would not make all multiples
_FEWEST_AREAS = 3
_UNLIKE = 4  # times the smallest population, in the largest
_ALIKE = 0.5  # of the spread in cases per head; counts that vary less ignore population
_FEWEST_CASES = 20  # in an area; fewer say little of its size
_WHOLES = 100, 1000  # to which shares add up


def skipping_values(panel: Panel) -> str:
    """Give a doubt if counts go up in steps, as if multiplied or rounded to fives."""
    counts = np.sort(np.fmax(panel.counts[:_MOST_JUDGED, -_MOST_DAYS:], 0), axis=1)
    steps = np.diff(counts, axis=1)
    ties = ((steps == 0) & (counts[:, 1:] > 0)).sum(axis=1)
    varied = (steps > 0).sum(axis=1) >= _FEWEST_VALUES
    skips = varied & (ties >= _FEWEST_TIES) & ~(steps == 1).any(axis=1)
    factor = np.gcd.reduce(steps.astype(np.int64), axis=None)
    if factor > 1 and np.count_nonzero(steps) >= _FEWEST_EVEN:
        return f"they go in steps of {factor}, as if rounded, scaled or counted again"
    if not skips.any():
        return ""
    names = listing(panel.areas[row] for row in np.flatnonzero(skips))
    return f"those of {names} skip values, as the rates of a small population do"


def adding_to_a_whole(counts: Array) -> str:
    """Give a doubt if the areas add up to 100 every day."""
    together = np.nansum(counts, axis=0)
    rounding = max(1, np.sqrt(len(counts)))
    if len(together) < _FEWEST_VALUES or len(counts) < 2:
        return ""
    for whole in _WHOLES:
        if (abs(together - whole) <= rounding).all():
            return f"they always add up to about {whole:,}, as shares do"
    return ""


def against_populations(cases: Array, people: Array) -> str:
    """Give a doubt if the counts take no notice of the areas' populations."""
    usable = (cases >= _FEWEST_CASES) & (people > 0)
    cases, people = cases[usable], people[usable]
    if len(cases) < _FEWEST_AREAS or people.max() < _UNLIKE * people.min():
        return ""
    if np.log(cases).std() > _ALIKE * np.log(cases / people).std():
        return ""
    return (
        f"they are alike in areas of {people.min():,.0f} and of {people.max():,.0f} "
        "people, as rates would be. If they are rates, get a file of counts"
    )
