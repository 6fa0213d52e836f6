"""How much a group's members move together, judging by the weeks before the start.

An area's error has two parts. Chance in its counts is its own, and fades as the counts
grow. The lasting part may be shared with its neighbours. So a city's districts move
together most when they have many cases, and what they did at one level of counts must
be scaled to the level at which the programme is judged.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ttibook._shared._checks import Floats
from ttibook.evaluation._design import SHORTEST_FIT, Design
from ttibook.evaluation._ratio.history import MarkedGroups, earlier_fit, moved_back
from ttibook.evaluation._ratio.outcome import Outcome, weekly_counts
from ttibook.evaluation._ratio.scale import lasting_share
from ttibook.evaluation._record import WEEK, Ints
from ttibook.evaluation._settings import EARLIER_DATES

#: The correlation assumed between the lasting errors of two areas of one conurbation.
#: With it, clusters of neighbouring English councils raise about 5% false alarms.
_NEIGHBOURS_CORRELATION = 0.35
#: An area has only so many close neighbours, however large the group.
_MOST_NEIGHBOURS = 9
#: That assumption counts for as much as this many weeks of the group's own history.
#: It keeps some weight in a long record, as neighbours agree less over one week than
#: over several.
ASSUMPTION_WEEKS = 8


@dataclass(frozen=True)
class CoMovement:
    """The variance of a group's score, over that of a placebo group's."""

    assumed: float  # from how many of its members share a region
    measured: float  # from its history; NaN if it has none
    weeks: int  # of that history
    worth: float  # in weeks with as many cases as the programme's

    @property
    def factor(self) -> float:
        """Both, in proportion to the weeks that they are worth, and at least 1."""
        if not self.weeks:
            return self.assumed
        total = self.worth * self.measured + ASSUMPTION_WEEKS * self.assumed
        return max(1.0, total / (self.worth + ASSUMPTION_WEEKS))


@dataclass(frozen=True)
class _Week:
    """How the group erred in one week before the start.

    The two squares are each taken over their mean among the placebo groups, so that
    every week counts alike.
    """

    together: float  # the square of its score
    apart: float  # what that would be, on average, if its members erred independently
    lasting: float  # the share of its members' noise that they could have shared


def measure(design: Design, areas: Ints, drawn: Ints, outcome: Outcome) -> CoMovement:
    """Find the co-movement to allow for, at the counts expected with no programme."""
    lasting = _expected_lasting_share(design, donors=areas[len(design.plans) :])
    assumed = 1 + lasting * _NEIGHBOURS_CORRELATION * _close_neighbours(design, areas)

    weeks = list(_earlier_weeks(design, areas, drawn, outcome))
    could_be_shared = sum(week.apart * week.lasting for week in weeks)
    if not could_be_shared > 0:
        return CoMovement(assumed, math.nan, weeks=0, worth=0)
    shared = sum(week.together - week.apart for week in weeks)
    measured = 1 + lasting * shared / could_be_shared
    # A week with few cases says little about how the members move when they have many.
    worth = sum(min(1, week.lasting / lasting) for week in weeks)
    return CoMovement(assumed, measured, len(weeks), worth)


def _earlier_weeks(
    design: Design, areas: Ints, drawn: Ints, outcome: Outcome
) -> Iterator[_Week]:
    """Predict each week before the start, and see how far the members erred."""
    record, plan = design.record, design.plan
    one_week = replace(plan, start=plan.fit.stop, horizon=WEEK, delay=(1.0,))
    marked = MarkedGroups(drawn, areas)
    for back in range(1, EARLIER_DATES + 1):
        earlier = moved_back(one_week, back * WEEK, record)
        if len(earlier.fit) < SHORTEST_FIT:
            break
        if not (fit := earlier_fit(record, earlier, areas, outcome)):
            continue
        x = marked.among(fit)
        several = x.totals(np.ones(len(fit.columns))) > 1
        if not (several[0] and several[1:].any()):
            continue
        squares = x.totals(fit.residual)[several] ** 2
        together = squares / fit.model.precision(x)[several]
        squares = x.totals(fit.residual**2)[several]
        apart = squares / x.totals(fit.model.diagonal)[several]
        members = np.intersect1d(design.treated, fit.columns)
        cases, _ = weekly_counts(record, earlier, members)
        yield _Week(
            together=_over_placebos(together),
            apart=_over_placebos(apart),
            lasting=float(lasting_share(cases).mean()),
        )


def _over_placebos(values: Floats) -> float:
    return float(values[0] / values[1:].mean())


def _expected_lasting_share(design: Design, donors: Ints) -> float:
    """Average the members' lasting share over the weeks compared.

    Their own counts in those weeks would hold the programme's effect. So each member's
    last fortnight is carried forward at the growth of the donors.
    """
    record, shares = design.record, []
    for plan in design.cohorts:
        members = design.areas_with(plan)
        before = record.cases[plan.fit.stop - SHORTEST_FIT : plan.fit.stop].sum(axis=0)
        after, _ = weekly_counts(record, plan, donors)
        growth = after.sum(axis=1) / max(before[donors].sum(), 1)
        expected = np.outer(growth, before[members])
        shares.append(lasting_share(expected).mean(axis=0))
    return float(np.concatenate(shares).mean())


def _close_neighbours(design: Design, areas: Ints) -> float:
    """Take members of one region, or of regions unknown, to be close neighbours."""
    clustering = 1.0
    if design.regions_known:
        region = design.record.region
        assert region is not None
        by_chance = _share_of_pairs_alike(region[areas])
        observed = _share_of_pairs_alike(region[design.treated])
        if by_chance < 1:
            clustering = max(0.0, (observed - by_chance) / (1 - by_chance))
    return min(clustering * (len(design.plans) - 1), _MOST_NEIGHBOURS)


def _share_of_pairs_alike(region: Ints) -> float:
    sizes = np.bincount(region[region >= 0])
    return float((sizes * (sizes - 1)).sum() / (len(region) * (len(region) - 1)))
