"""Numbers that lack the noise which all counts of new cases have."""

import numpy as np

from ttibook.casefile._days import iso
from ttibook.casefile._decisions import Question
from ttibook.casefile._doubts import levels, other_figures, scales
from ttibook.casefile._places import extras
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._shape import count_signs, kinds
from ttibook.casefile._table import Array, Table
from ttibook.casefile._wording import listing

LARGE_COUNT = 10  # below this, the rounding of a smooth series is as rough as chance
# For each number of large counts, the share of chance's variance that luck cannot give.
# A rolling sum of seven days has a tenth of it, and one of two days a third.
TOO_SMOOTH = ((17, 0.125), (50, 0.25), (150, 0.45))
SPAN = 14  # days or weeks, over which a part of the record is judged
# Less is allowed for one area or span, since among many luck has many chances.
TOO_SMOOTH_A_PART = ((25, 0.1), (50, 0.2), (150, 0.35))

FEWEST_AT_A_CAP = 5  # counts; fewer can tie by chance
BELOW_A_CAP = 3  # values, which together are commoner than the top of any natural tail
CAP_RATIO = 2  # times as common as those, which chance does not give

FEWEST_DAYS = 5  # over fewer, true counts can be level or rise evenly
ECHO = 0.25  # a correlation; a rolling sum's is -0.5 after a week, and 0 after a day
FEWEST_STEPS = 40  # with fewer, luck can give such correlations
MOST_AREAS_JUDGED = 50  # are enough to show an echo
FEWEST_REPEATS = 10  # pairs of large counts, by which to judge whether they repeat
IN_STEP = 0.8  # of its steps; a day's or a week's number also goes back to 1


def are_like_counts(panel: Panel, table: Table) -> bool:
    """Say whether the numbers behave as counts of cases do, or else question them."""
    doubt = (
        other_figures.contradiction(table)
        or _against_populations(panel, table)
        or scales.adding_to_a_whole(panel.counts)
        or levels.break_in_level(panel, table)
        or _lack_of_noise(panel, table)
        or scales.skipping_values(panel)
        or _cap(panel.counts)
    )
    if doubt:
        question(table, doubt)
    return not doubt


def _against_populations(panel: Panel, table: Table) -> str:
    people = extras.populations(table, panel)
    if people is None:
        return ""
    return scales.against_populations(np.nansum(panel.counts, axis=1), people)


def _lack_of_noise(panel: Panel, table: Table) -> str:
    counts = panel.counts
    if _is_constant(counts):
        return f"they are the same every {table.unit}"
    if _stand_still(counts):
        return "they mostly repeat, as if one figure were copied to several rows"
    if _follows_the_calendar(counts):
        return f"they go up by one each {table.unit}, as the calendar does"
    large, noise = _noise(counts)
    by_area = large.sum(axis=1), noise.sum(axis=1)
    if _is_too_smooth(*by_area) or (not table.weekly and _echoes(counts)):
        which = "they"
    elif (smooth := _smooth_parts(*by_area)).any():
        which = f"those of {listing(panel.only(smooth).areas)}"
    elif (smooth := _smooth_parts(_by_span(large), _by_span(noise))).any():
        which = f"those from about {iso(panel.days[smooth.argmax() + 1])}"
    else:
        return ""
    return (
        f"{which} vary less than chance allows, like a rate, or a rolling sum or "
        "average, with which R will look more certain than it is"
    )


def question(table: Table, doubt: str) -> None:
    """Record that the numbers were taken for counts, in spite of a doubt."""
    others = [column for column in table.others() if kinds.is_numeric(column)]
    if table.layout != "long":
        others = []
    table.log.decide(
        Question.SHAPE,
        "took the numbers for counts of cases",
        {"counts": table.kind},
        given=table.options.counts,
        doubt=doubt,
        rivals=[
            column.rival(cases_column=column.name)
            for column in others
            if not count_signs.why_not_counts(table, column)
        ],
        warn_if_given=True,
    )


def _cap(counts: Array) -> str:
    """Give a doubt if the largest count is far commoner than those just below it."""
    largest = np.nanmax(counts)
    at_the_top = (counts == largest).sum()
    if largest < LARGE_COUNT or at_the_top < FEWEST_AT_A_CAP:
        return ""
    just_below = ((counts < largest) & (counts >= largest - BELOW_A_CAP)).sum()
    if at_the_top <= CAP_RATIO * just_below:
        return ""
    return f"the largest, {largest:,.0f}, comes too often, as a cap or a code would"


def was_spread(table: Table) -> bool:
    """Say whether we have smoothed the counts ourselves, and so said already."""
    return any(one.options.get("gaps") == "spread" for one in table.log.decisions)


def _stand_still(counts: Array) -> bool:
    """Say whether most large counts equal the one before, which chance cannot do."""
    repeats = (np.diff(counts) == 0)[counts[:, 1:] >= LARGE_COUNT]
    return bool(len(repeats) >= FEWEST_REPEATS and repeats.mean() > 0.5)


def _is_constant(counts: Array) -> bool:
    steps = np.diff(counts)
    steps = steps[~np.isnan(steps)]
    long_enough = counts.shape[1] >= FEWEST_DAYS and len(steps) > 0
    return bool(long_enough and np.nansum(counts) > 0 and not steps.any())


def _follows_the_calendar(counts: Array) -> bool:
    rises_by_one = np.diff(counts) == 1
    return counts.shape[1] >= FEWEST_DAYS and bool(rises_by_one.mean() > IN_STEP)


def _echoes(counts: Array) -> bool:
    """Say whether a day's noise is undone a week or two later, as in a rolling sum.

    This finds the sums of large counts, whose noise is more than that of counting. In
    true counts a day's noise is undone on the next day, and a weekday's recurs.
    """
    steps = np.diff(counts[:MOST_AREAS_JUDGED])
    steps = np.nan_to_num(steps / np.sqrt(1 + counts[:MOST_AREAS_JUDGED, 1:]))
    if np.count_nonzero(steps) < FEWEST_STEPS or _correlation(steps, 1) < -ECHO:
        return False
    bends = np.diff(steps)  # which are free of the epidemic's own rise and fall
    return min(_correlation(bends, 7), _correlation(bends, 14)) < -ECHO


def _correlation(values: Array, lag: int) -> float:
    products = values[:, lag:] * values[:, :-lag]
    return float(products.sum() / ((values**2).sum() or 1))


def _noise(counts: Array) -> tuple[Array, Array]:
    """Mark the large counts, and give the noise of each, in units of chance's."""
    level = counts[:, 1:-1]
    bends = counts[:, 2:] + counts[:, :-2]
    bends -= 2 * level
    large = (level >= LARGE_COUNT) & ~np.isnan(bends)
    # Counting noise alone gives the bends a variance of six times the count.
    bends *= bends
    bends /= 6 * np.fmax(level, LARGE_COUNT)
    return large, np.where(large, bends, 0)


def _by_span(values: Array) -> Array:
    """Add up all areas' values, over the span that starts on each day."""
    running = np.concatenate([[0], values.sum(axis=0).cumsum()])
    return np.asarray(running[SPAN:] - running[:-SPAN])


def _is_too_smooth(large: Array, noise: Array) -> bool:
    """Say whether the counts bend less than counting noise alone would make them."""
    count, total = large.sum(), noise.sum()
    return any(count >= fewest and total < most * count for fewest, most in TOO_SMOOTH)


def _smooth_parts(large: Array, noise: Array) -> Array:
    marks = [(large >= n) & (noise < most * large) for n, most in TOO_SMOOTH_A_PART]
    return np.asarray(np.any(marks, axis=0))
