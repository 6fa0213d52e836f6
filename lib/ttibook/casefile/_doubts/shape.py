"""Numbers that lack the noise which all counts of new cases have."""

import numpy as np

from ttibook.casefile._days import iso
from ttibook.casefile._decisions import Question
from ttibook.casefile._doubts.levels import break_in_level
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._shape import count_signs, kinds
from ttibook.casefile._table import Array, Table
from ttibook.casefile._wording import option

LARGE_COUNT = 10  # below this, the rounding of a smooth series is as rough as chance
# For each number of large counts, the share of chance's variance that luck cannot give.
# A rolling sum of seven days has a tenth of it, and one of two days a third.
TOO_SMOOTH = ((17, 0.125), (50, 0.25), (150, 0.45))

FEWEST_AT_A_CAP = 5  # counts; fewer can tie by chance
BELOW_A_CAP = 3  # values, which together are commoner than the top of any natural tail
CAP_RATIO = 2  # times as common as those, which chance does not give

FEWEST_DAYS = 5  # over fewer, true counts can be level or rise evenly
ECHO = 0.25  # a correlation; a rolling sum's is -0.5 after a week, and 0 after a day
FEWEST_STEPS = 40  # with fewer, luck can give such correlations
MOST_AREAS_JUDGED = 50  # are enough to show an echo
FEWEST_REPEATS = 10  # pairs of large counts, by which to judge whether they repeat
IN_STEP = 0.8  # of its steps; a day's or a week's number also goes back to 1


def doubt_shape(panel: Panel, table: Table) -> None:
    """Question counts that lack the noise which all counts of new cases have."""
    if was_spread(table):
        return
    if _is_constant(panel.counts):
        doubt = f"they are the same every {table.unit}"
    elif _stand_still(panel.counts):
        doubt = "they mostly repeat, as if one figure were copied to several rows"
    elif _follows_the_calendar(panel.counts):
        doubt = f"they go up by one each {table.unit}, as the calendar does"
    elif _is_too_smooth(panel.counts) or (not table.weekly and _echoes(panel.counts)):
        doubt = (
            "they vary less than chance allows, like a rolling sum or average, with "
            "which R will look more certain than it is"
        )
    elif cap := _ceiling(panel.counts):
        doubt = f"the largest, {cap:,.0f}, comes too often, as a cap or a code would"
    elif not table.weekly and (day := break_in_level(panel)):
        doubt = (
            f"their level changes abruptly on {iso(day)}, as if what is counted had "
            f"changed. If so, keep one part, with {option('first_date', iso(day))} or "
            f"{option('last_date', iso(day - 1))}"
        )
    else:
        return
    if table.options.counts:
        table.log.warn(f"used the counts as asked, though {doubt}.")
    others = [column for column in table.others() if kinds.is_numeric(column)]
    if table.layout != "long":
        others = []
    table.log.decide(
        Question.SHAPE,
        "took the numbers for counts of cases",
        {"counts": "cumulative" if table.cumulative else "daily"},
        given=table.options.counts,
        doubt=doubt,
        rivals=[
            column.rival(cases_column=column.name)
            for column in others
            if not count_signs.why_not_counts(table, column)
        ],
    )


def _ceiling(counts: Array) -> float | None:
    """Return the largest count, if it is far commoner than those just below it."""
    largest = np.nanmax(counts)
    at_the_top = (counts == largest).sum()
    if largest < LARGE_COUNT or at_the_top < FEWEST_AT_A_CAP:
        return None
    just_below = ((counts < largest) & (counts >= largest - BELOW_A_CAP)).sum()
    return float(largest) if at_the_top > CAP_RATIO * just_below else None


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


def _is_too_smooth(counts: Array) -> bool:
    """Say whether the counts bend less than counting noise alone would make them."""
    bends, level = np.diff(counts, n=2), counts[:, 1:-1]
    usable = (level >= LARGE_COUNT) & ~np.isnan(bends)
    # Counting noise alone gives the bends a variance of six times the count.
    noise = bends[usable] ** 2 / (6 * level[usable])
    return any(
        len(noise) >= fewest and noise.mean() < most for fewest, most in TOO_SMOOTH
    )
