"""The days and the areas of a run, which every method shares."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ttibook._shared._checks import Floats
from ttibook.evaluation._record import WEEK, Bools, Ints, Record, by_week
from ttibook.evaluation._settings import USUAL_FIT, Settings, moments

SHORTEST_FIT = 2 * WEEK
#: With this many areas, ranking first on one date gives a p-value of 0.05.
AREAS_NEEDED = 20
#: A group's placebos mostly overlap it, unless this many areas are untreated.
DONORS_NEEDED = 10


@dataclass(frozen=True)
class Plan:
    """One start's days, counted from the record's first, by the date recorded."""

    fit: range
    start: int
    horizon: int
    delay: tuple[float, ...]
    days: int  # in the record
    step: int = 1  # the days that one count covers

    @cached_property
    def wanted(self) -> range:
        """The horizon, moved later by the mean delay, to the nearest whole count."""
        first = math.floor((self.start + moments(self.delay)[0]) / self.step + 0.5)
        first = max(first, math.ceil(self.start / self.step)) * self.step
        return range(first, first + self.horizon)

    @cached_property
    def compared(self) -> range:
        """The part of those days that the record holds."""
        return range(self.wanted.start, min(self.wanted.stop, self.days))

    def reached(self, days: range) -> Floats:
        """Return the share of each day's cases that were infected from the start on."""
        waited = np.array(days) - self.start
        return np.cumsum([0, *self.delay])[np.clip(waited + 1, 0, len(self.delay))]

    @cached_property
    def exposure(self) -> Floats:
        """That share in each week compared."""
        daily = self.reached(self.compared)
        return by_week(daily) / by_week(np.ones(len(daily)))

    def missing(self, record: Record) -> Bools:
        """Say for each area whether a count that these days need is unknown."""
        missing = np.zeros(len(record.areas), dtype=bool)
        for period in (self.fit, self.compared):
            days = slice(period.start, period.stop)
            missing |= np.isnan(record.cases[days] + record.pressure[days]).any(axis=0)
        return missing

    def without_cases(self, record: Record) -> Bools:
        """Say for each area whether it had no case at all in the fit."""
        return record.cases[self.fit.start : self.fit.stop].sum(axis=0) == 0


def whole_counts(first: int, stop: int, step: int) -> range:
    """Return the days in a range, less any part of a weekly count at either end."""
    return range(math.ceil(first / step) * step, stop // step * step)


def make_plan(record: Record, settings: Settings, start: int) -> Plan:
    """Choose the days for a programme that began on the record's day ``start``."""
    (first, last), step = settings.fit_period, record.step
    stop = (record.day(last) + 1 if last else start) // step * step
    begin = max(record.day(first) if first else stop - USUAL_FIT, record.run_in)
    fit, delay = whole_counts(begin, stop, step), settings.delay or (1.0,)
    return Plan(fit, start, settings.horizon, delay, len(record.dates), step)


@dataclass(frozen=True, eq=False)
class Design:
    """Who was treated and when, and whom they may be compared with."""

    record: Record
    plans: dict[int, Plan]  # by the treated area's column, the earliest first
    allowed: Bools  # for each area, whether the analyst has left it in

    @cached_property
    def treated(self) -> Ints:
        return np.array(list(self.plans))

    @property
    def plan(self) -> Plan:
        """The plan of the first area to start."""
        return next(iter(self.plans.values()))

    @cached_property
    def cohorts(self) -> list[Plan]:
        """The different plans."""
        return list(dict.fromkeys(self.plans.values()))

    def areas_with(self, plan: Plan) -> list[int]:
        """Return the treated areas of one cohort."""
        return [area for area, own in self.plans.items() if own == plan]

    @property
    def days(self) -> range:
        """The days from the first fitted to the last compared."""
        return range(self.plan.fit.start, self.cohorts[-1].compared.stop)

    @property
    def name(self) -> str:
        if self.is_group:
            return "the treated areas"
        return self.record.areas[self.treated[0]]

    @property
    def is_group(self) -> bool:
        return len(self.plans) > 1

    @property
    def regions_known(self) -> bool:
        """Whether every treated area has a region."""
        region = self.record.region
        return region is not None and bool((region[self.treated] >= 0).all())

    def has_enough_areas(self, donors: int) -> bool:
        """Say whether so many donors are enough for a test on one date."""
        return donors + len(self.plans) >= AREAS_NEEDED and donors >= DONORS_NEEDED

    @property
    def can_fit(self) -> bool:
        return all(len(plan.fit) >= SHORTEST_FIT for plan in self.cohorts)

    @property
    def can_compare(self) -> bool:
        return all(len(plan.compared) >= WEEK for plan in self.cohorts)

    def changed(self, change: Callable[[Plan], Plan]) -> "Design":
        """Return the design with each plan changed."""
        new = {plan: change(plan) for plan in self.cohorts}
        return replace(self, plans={a: new[plan] for a, plan in self.plans.items()})

    def missing(self) -> Bools:
        """Say for each area whether a count that the run needs is unknown.

        A donor is needed for every start, and a treated area only for its own.
        """
        if not self.can_fit:
            return np.zeros(len(self.record.areas), dtype=bool)
        lacks = {plan: plan.missing(self.record) for plan in self.cohorts}
        missing = np.logical_or.reduce(list(lacks.values()))
        missing[self.treated] = [lacks[plan][a] for a, plan in self.plans.items()]
        return missing

    def without_cases(self) -> Bools:
        """Say for each area whether it had no case at all in some start's fit."""
        if not self.can_fit:
            return np.zeros(len(self.record.areas), dtype=bool)
        empty = [plan.without_cases(self.record) for plan in self.cohorts]
        return np.logical_or.reduce(empty)

    def donors(self, unfit: Bools) -> Ints:
        """Return the untreated areas that are neither excluded nor ``unfit``."""
        usable = self.allowed & ~unfit
        usable[self.treated] = False
        return np.flatnonzero(usable)

    def after_gaps(self) -> "Design":
        """Begin each fit after its areas' unknown counts, if enough of it is left."""

        def shortened(plan: Plan) -> Plan:
            own = self.areas_with(plan)
            days = slice(plan.fit.start, plan.fit.stop)
            known = self.record.cases[days, own] + self.record.pressure[days, own]
            gaps = np.flatnonzero(np.isnan(known).any(axis=1))
            if not len(gaps):
                return plan
            first = plan.fit.start + int(gaps[-1]) + 1
            fit = whole_counts(first, plan.fit.stop, plan.step)
            return replace(plan, fit=fit) if len(fit) >= SHORTEST_FIT else plan

        return self.changed(shortened) if self.can_fit else self
