"""Whether testing changed, and what the cases would say had it stayed the same."""

from dataclasses import replace

import numpy as np

from ttibook._shared import _wording
from ttibook._shared._checks import Floats
from ttibook.evaluation._challenges import Check
from ttibook.evaluation._design import SHORTEST_FIT, Design, Plan
from ttibook.evaluation._ratio.outcome import HALF_A_CASE
from ttibook.evaluation._ratio.trial import RatioTrial
from ttibook.evaluation._record import WEEK, Bools, Ints, Record

#: A blank day takes its week's mean only if more than this share of the week is known.
_MOST_OF_A_WEEK = 0.5


def change(trial: RatioTrial) -> RatioTrial:
    """Put the number of tests through the same test as R. It has no delay."""
    design = trial.design
    of_tests = replace(design, record=design.record.with_cases(_tests(trial)))
    return trial.run(of_tests.changed(_without_delay), outcome=_growth)


def _growth(record: Record, plan: Plan, areas: Ints) -> Floats:
    """Return the log of the days compared over the last fortnight of the fit."""
    before = record.cases[plan.fit.stop - SHORTEST_FIT : plan.fit.stop, areas]
    after = record.cases[plan.compared.start : plan.compared.stop, areas]
    return np.log((after.mean(0) + HALF_A_CASE) / (before.mean(0) + HALF_A_CASE))


def _without_delay(plan: Plan) -> Plan:
    """Compare from the count that holds the start, to the last day compared."""
    start = plan.start // plan.step * plan.step
    return replace(plan, start=start, horizon=plan.wanted.stop - start, delay=(1.0,))


def scaled(trial: RatioTrial) -> Check:
    """Test again, with each week's cases in proportion to its share of positives."""
    design, tests = trial.design, _tests(trial)
    record, fit = design.record, design.plan.fit
    weekly = _weekly_means(design, tests)
    usual = tests[fit.start : fit.stop].mean(axis=0)
    cases = record.cases * usual / np.where(weekly > 0, weekly, np.nan)
    again = trial.run(replace(design, record=record.with_cases(cases)))
    if again.estimated:
        return Check("scaled_by_tests", "", again)
    where = _first_days_lacking(design, np.isnan(tests) | (weekly == 0))
    return Check("scaled_by_tests", "", again, f"tests are zero or missing{where}")


def _tests(trial: RatioTrial) -> Floats:
    """Return the tests. Where the method allows, a blank day gets its week's mean."""
    tests = trial.design.record.tests
    assert tests is not None
    blank = np.isnan(tests)
    if not (trial.WORKS_ROUND_GAPS and blank.any()):
        return tests
    known = _weekly_means(trial.design, (~blank).astype(float))
    means = _weekly_means(trial.design, np.nan_to_num(tests))
    mostly_known = np.where(known > _MOST_OF_A_WEEK, known, np.nan)
    return np.where(blank, means / mostly_known, tests)


def _weekly_means(design: Design, daily: Floats) -> Floats:
    """Give each day its week's mean. Weeks of daily counts begin on the start's day."""
    offset = -design.plan.start % WEEK if design.record.step == 1 else 0
    week = (np.arange(len(daily)) + offset) // WEEK
    firsts = np.flatnonzero(np.diff(week, prepend=-1))
    return (np.add.reduceat(daily, firsts) / np.bincount(week)[:, None])[week]


def _first_days_lacking(design: Design, lacking: Bools) -> str:
    record, named = design.record, []
    for area, plan in design.plans.items():
        first = max(0, plan.fit.start - record.run_in)
        days = first + np.flatnonzero(lacking[first : plan.compared.stop, area])
        if len(days):
            named.append(f"{record.areas[area]} on {record.date(int(days[0])).date()}")
    return f" for {_wording.listing(named)}" if named else ""
