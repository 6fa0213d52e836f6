"""Areas whose counts stop dead, as they do when reporting ends and zeros fill in."""

import numpy as np

from ttibook._shared import _wording
from ttibook.evaluation._design import Design, Plan
from ttibook.evaluation._record import WEEK, Ints, Record

#: An epidemic that had this many cases in each of two weeks does not end overnight.
_BUSY_WEEK = 20


def in_donors(design: Design, donors: Ints) -> dict[int, int]:
    """Return the donors that stop, each with the first of its days with no case."""
    return _stops(design.record, design.cohorts[-1], donors)


def in_part_of_a_group(design: Design) -> dict[int, int]:
    """Return the treated areas that stop, unless all do: a programme could do that."""
    stops: dict[int, int] = {}
    for plan in design.cohorts:
        stops |= _stops(design.record, plan, np.array(design.areas_with(plan)))
    return stops if len(stops) < len(design.plans) else {}


def _stops(record: Record, plan: Plan, areas: Ints) -> dict[int, int]:
    """Find the areas that were busy, and then had no case for a week and to the end."""
    end, stops = plan.compared.stop, {}
    last_week = record.cases[end - WEEK : end, areas].sum(axis=0)
    for area in areas[last_week == 0].tolist():
        counts = np.trim_zeros(record.cases[:end, area], "b")
        two_weeks = counts[-WEEK:].sum(), counts[-2 * WEEK : -WEEK].sum()
        if min(two_weeks) >= _BUSY_WEEK:
            stops[area] = len(counts)
    return stops


def named(record: Record, stops: dict[int, int]) -> str:
    return _wording.listing(
        [
            f"{record.areas[area]} (from {record.date(day).date()})"
            for area, day in stops.items()
        ]
    )
