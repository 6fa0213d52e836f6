"""Giving each row its day, and checking that the days make a regular record."""

import numpy as np

from ttibook.casefile import _limits, _words
from ttibook.casefile._days import day_of, distinct_days, iso, period
from ttibook.casefile._table import Array, Table
from ttibook.casefile._values import calendars, date_forms, dates, weeks
from ttibook.casefile._wording import listing, option, plural, quoted, some
from ttibook.errors import Refusal

_LOOK_BACK = 120  # days in which to find the running total before the first day wanted
_REGULAR_STEPS = 0.7  # a regular record may still have some gaps
_SHORTEST_MONTH = 28
_FEWEST_SHORT_STEPS = 10  # a few dates can be two or three days apart by chance
_SAME_WEEKDAY = 0.8  # the share of dates that shows a record with gaps to be weekly

_FULL = 0.8  # the share of area-days with a row, in a record that should have no gaps
_GAP_IN_A_FULL_RECORD = 30  # days
_GAP_IN_ANY_RECORD = 120
_GAP_OF_A_WRONG_YEAR = 300
_BACK_A_YEAR = range(350, 366)  # days, from a year's last day or week to its first
_SHORTEST_SEASON = 3  # weeks; surveillance that stops each summer may have so few
_FEW_DATES = 3  # or one in twenty, if that is more
_FEWEST_WEEKS = 5  # fewer dates can share a weekday by chance


def read_days(table: Table) -> Table:
    """Read the dates, and keep the rows that have one in the period wanted."""
    table = _dated_rows(table)
    calendars.doubt_calendar(table)
    options = table.options
    first = day_of(options.first_date or "0001-01-01")
    last = day_of(options.last_date or "9999-12-31")
    if table.cumulative:
        first -= _LOOK_BACK
    table = _with_step(table, first, last)
    _warn_of_an_unchanged_year(table)
    span = period(table.day.min(), table.day.max())
    table = table.take((table.day >= first) & (table.day <= last))
    if not len(table):
        raise Refusal(
            f"the file's dates are {span}, which leaves nothing. Change "
            f"{option('first_date')} or {option('last_date')}."
        )
    if options.first_date or options.last_date:
        table.log.repair(f"kept only the period asked for, of the file's {span}")
    return weeks.align(table) if table.weekly else table


def _dated_rows(table: Table) -> Table:
    day = dates.days(table)
    dated = day != dates.NO_DAY
    if not dated.any():
        column = quoted(table.date)
        raise Refusal(f"{column} has no dates. Change {option('date_column')}.")
    if not dated.all():
        count = plural(len(np.unique(table.row[~dated])), "row")
        table.log.warn(f"left out {count} with no date: {table.rows(~dated)}.")
    return table.but(day=day).take(dated)


def _warn_of_an_unchanged_year(table: Table) -> None:
    """Warn of a record that runs from December into the same year's January."""
    written = table[table.date]
    days = np.zeros(len(written.values), dtype=int)  # in the order that they first come
    days[written.codes] = table.day
    steps = np.diff(days)
    back = np.flatnonzero(steps < 0)
    if not len(back) or not np.isin(-steps[back], _BACK_A_YEAR).all():
        return
    last, first = days[back[0] :][:2]
    if iso(last)[5:7] == "12":
        table.log.warn(
            f"the dates go back from {iso(last)} to {iso(first)}, at "
            f"{table.place(np.argmax(table.day == first))}. If a new year began "
            "there, correct the year from there on."
        )


def _with_step(table: Table, first: int, last: int) -> Table:
    """Find how far apart the reports are, and date a week by its first day."""
    texts = table[table.date].values
    days = distinct_days(table.day)
    wanted = days[(days >= first) & (days <= last)]
    days = wanted if len(wanted) > 2 else days
    weekly = weeks.from_numbers(table)
    if not weekly:
        step = _step(table, days)
        if step > 7:
            raise too_far_apart(step, days)
        if step < 7:  # running totals may be read, but that is not known yet
            return table.but(step=step)
        weekly = weeks.from_dates(table, ranges=bool(date_forms.week_range(texts[0])))
    if not table.options.weekly:
        raise Refusal(
            f"the dates are 7 days apart ({listing(texts[:2])}, ...), so these are "
            "weekly totals. To get a row for each week, give weekly=True."
        )
    return weekly


def too_far_apart(step: int, days: Array) -> Refusal:
    return Refusal(
        f"the dates are {step} days apart ({some(map(iso, days[:2]))}, ...), but R "
        f"needs days or weeks. Get those, or change {option('date_column')}."
    )


def _step(table: Table, days: Array) -> int:
    """Return the days from one report to the next. An irregular record is daily."""
    column, steps = table[table.date], np.diff(days)
    written_as_weeks = date_forms.is_week(column[0])
    if len(steps) < 2:
        said = table.options.week_date or column.says(_words.WEEK)
        return 7 if written_as_weeks or (said and (steps == 7).all()) else 1
    step = _regular_step(steps) or 1
    if step == 1 and (written_as_weeks or _keep_to_one_weekday(days)):
        return 7
    return step


def _regular_step(steps: Array) -> int | None:
    """Return the days from one date to the next, if that is nearly always the same."""
    usual = int(np.median(steps))
    slack = 3 if usual >= _SHORTEST_MONTH else 0
    regular = (np.abs(steps - usual) <= slack).mean() > _REGULAR_STEPS
    by_chance = 1 < usual < 7 and len(steps) < _FEWEST_SHORT_STEPS
    return usual if regular and not by_chance else None


def _keep_to_one_weekday(days: Array) -> bool:
    on_commonest = np.bincount(days % 7).max()
    return bool(len(days) >= _FEWEST_WEEKS and on_commonest > _SAME_WEEKDAY * len(days))


def check_span(table: Table) -> None:
    """Refuse a few dates far from the rest, rather than pad the gap with zeros."""
    days = distinct_days(table.day)
    steps = np.diff(days)
    longest = _GAP_IN_A_FULL_RECORD if _is_full(table, days) else _GAP_IN_ANY_RECORD
    for gap in np.flatnonzero(steps > longest):
        before, after = days[: gap + 1], days[gap + 1 :]
        early = len(before) < len(after)
        strays = before if early else after
        name = "first_date" if early else "last_date"
        few = len(strays) <= max(_FEW_DATES, len(days) // 20)
        suspect = few or steps[gap] >= _GAP_OF_A_WRONG_YEAR
        another_season = table.weekly and len(strays) >= _SHORTEST_SEASON
        if not suspect or another_season or getattr(table.options, name):
            continue
        if early:
            stray, without, with_them = before[-1], after[0], before[0]
        else:
            stray, without, with_them = after[0], before[-1], after[-1]
        fault = "its year" if steps[gap] >= _GAP_OF_A_WRONG_YEAR else "it"
        raise Refusal(
            f"the date for {table.cite(np.argmax(table.day == stray))} is an outlier, "
            f"{steps[gap]:,} days from the rest. Correct {fault} or, to leave out its "
            f"cases, give {option(name, iso(without))}. If it is right, give "
            f"{option(name, iso(with_them))}."
        )
    _limits.check("days", int(days[-1] - days[0]) + 1)


def _is_full(table: Table, days: Array) -> bool:
    """Say whether nearly every area has a count on nearly every day."""
    if not table.cases or len(days) < 2:
        return False
    daily = np.median(np.diff(days)) == 1
    return bool(daily and len(table) > _FULL * len(days) * len(table.areas.values))
