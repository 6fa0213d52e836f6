"""A report that follows a gap, and so holds the cases of several days."""

import numpy as np

from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._places.panel import Panel, marking, runs
from ttibook.casefile._table import Array, Table
from ttibook.casefile._wording import listing, option, plural

_MOST_LOST = 0.5  # of all cases; leaving more than this unknown leaves no record
WEEKLY_GAP = 6  # days between two weekly reports
_LARGE_REPORT = 10  # cases; a smaller count can follow a zero by chance
_FEWEST_REPORTS = 3  # on one weekday, which show a habit and not an outbreak
_NEAR = 3  # ordinary days on each side of a report, which show the level around it
_CAUGHT_UP = 0.5  # of a gap's cases; a report with more of them is no ordinary day's


def catching_up(counts: Array) -> Array:
    """Mark the gaps in new counts whose cases seem to be in the next report.

    An area that does not report at weekends has, week after week, no count or a zero
    on Sunday and then too large a count on Monday.
    """
    quiet = ~(counts > 0)
    if (quiet[:, :-1] & (counts[:, 1:] >= _LARGE_REPORT)).sum() < _FEWEST_REPORTS:
        return np.zeros_like(quiet)
    area, first, end = runs(quiet)
    short = (first > 0) & (end < counts.shape[1]) & (end - first <= WEEKLY_GAP)
    report = counts[area, end.clip(max=counts.shape[1] - 1)]
    level = _ordinary_level(counts, quiet, area, end)
    too_large = report > level * (1 + _CAUGHT_UP * (end - first))
    once_a_week = end - first == WEEKLY_GAP
    judged = short & (np.maximum(report, level) >= _LARGE_REPORT)
    telling = judged & (too_large | once_a_week)

    habit = 7 * area + end % 7  # which numbers each area's weekdays
    times = np.bincount(habit, telling)
    is_usual = (times >= _FEWEST_REPORTS) & (times > np.bincount(habit, judged) / 2)
    # A gap that is a habit comes in most weeks, and chance gives one in a few.
    is_usual &= times > _weeks_spanned(habit, end, telling) / 2
    return marking(quiet, short & is_usual[habit])


def _weeks_spanned(habit: Array, day: Array, telling: Array) -> Array:
    """Count, for each habit, the weeks from its first telling report to its last."""
    first = np.full(habit.max() + 1, day.max())
    last = np.zeros_like(first)
    np.minimum.at(first, habit[telling], day[telling])
    np.maximum.at(last, habit[telling], day[telling])
    return np.asarray((last - first) // 7 + 1)


def _ordinary_level(counts: Array, quiet: Array, area: Array, day: Array) -> Array:
    """Return the mean count near each area's day, on the days that follow no gap."""
    ordinary = ~quiet
    ordinary[:, 1:] &= ~quiet[:, :-1]
    cells, days = np.flatnonzero(ordinary), counts.shape[1]
    if not len(cells):
        return np.zeros(len(area))
    nearest = np.searchsorted(cells, area * days + day)
    near = cells.take(nearest[:, None] + np.arange(-_NEAR, _NEAR), mode="clip")
    own = near // days == area[:, None]
    return np.asarray((counts.flat[near] * own).sum(axis=1) / own.sum(axis=1).clip(1))


def settle(panel: Panel, gaps: Array, table: Table) -> Array:
    """Share each such report among its days, leave them all unknown, or keep it.

    The panel's counts are changed in place. Returns the days of the gaps that now have
    a count.
    """
    counts, settled = panel.counts, np.zeros_like(gaps)
    if not gaps.any():
        return settled
    area, first, end = runs(gaps)
    inner = (first > 0) & (end < counts.shape[1])
    area, first, end = area[inner], first[inner], end[inner]
    report = counts[area, end]
    late = report > 0
    cases = report[late].sum()
    rule = table.options.gaps or _usual_rule(table, cases, np.nansum(counts))
    if rule == "missing":
        counts[gaps] = np.nan
        counts[area[late], end[late]] = np.nan
    shared = report >= 0 if rule == "spread" else report == 0  # none needs no rule
    for run in np.flatnonzero(shared):
        days = end[run] - first[run] + 1
        counts[area[run], first[run] : end[run] + 1] = _evenly(report[run], days)
        settled[area[run], first[run] : end[run]] = True
    if cases:
        _record(table, rule, plural(cases, "case"), panel, gaps)
    return settled


def are_in_question(table: Table) -> bool:
    """Say whether the account already speaks of reports that follow gaps."""
    return any(one.question == Question.GAPS.label for one in table.log.decisions)


def _usual_rule(table: Table, late_cases: float, all_cases: float) -> str:
    if table.cumulative:
        return "spread" if late_cases > _MOST_LOST * all_cases else "missing"
    return "missing" if table.turned_weekly else "keep"


def _evenly(cases: float, days: int) -> Array:
    """Share cases among days, in whole numbers that keep their sum."""
    return np.diff(np.linspace(0, cases, days + 1).round())


def _record(table: Table, rule: str, cases: str, panel: Panel, gaps: Array) -> None:
    given, unit = table.options.gaps, table.unit
    spread = Rival(f"an even share on each {unit}", options={"gaps": "spread"})
    missing = Rival(f"unknown counts on those {unit}s", options={"gaps": "missing"})
    if rule == "spread":
        chosen = f"shared {cases} evenly among the {unit}s between reports"
        doubt = f"the running totals do not say on which {unit}s they fell"
        rivals = [missing]
        if given:
            table.log.warn(f"{chosen}, as asked. Those counts are assumed.")
    elif rule == "keep":
        chosen = f"took each report after a gap for one {unit}'s cases"
        doubt = (
            "those reports are so large that they may hold the cases of the gaps, "
            f"such as weekends: {panel.describe(gaps)}"
        )
        rivals = [spread, missing]
    elif table.turned_weekly:
        areas = set(panel.only(np.asarray(gaps.any(axis=1))).areas)
        how = "weekly" if areas <= table.turned_weekly else "after a gap"
        names = listing(sorted(areas))
        chosen = f"left unknown the days on which {names} reported {how} ({cases})"
        doubt = "those reports may each be for one day"
        rivals = [spread, Rival("the reports as they stand", options={"gaps": "keep"})]
    else:
        record = "running totals" if table.cumulative else "reports"
        table.log.warn(
            f"{cases} fell in or just after gaps in the {record}, and cannot be "
            "given a day. The next day is unknown too. To share them evenly among "
            f"those days, give {option('gaps', 'spread')}."
        )
        return
    table.log.decide(
        Question.GAPS, chosen, {"gaps": rule}, given=given, doubt=doubt, rivals=rivals
    )
