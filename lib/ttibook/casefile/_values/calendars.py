"""Signs that dates are of another calendar, or have been given the wrong year."""

import datetime
import re

import numpy as np

from ttibook.casefile._days import LONGEST_YEAR, day_of, distinct_days, iso, weekday
from ttibook.casefile._decisions import Question
from ttibook.casefile._table import Array, Column, Table, firsts
from ttibook.casefile._wording import quoted
from ttibook.casefile._words import fold

ADVICE = "If they are of another calendar, write them as Gregorian dates, YYYY-MM-DD"
_LATE_IN_A_MONTH = 29  # the first day that another calendar's months may lack
_FEWEST_DAYS = 28  # a shorter record shows nothing of how its months end
_WEEKDAY = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)(?:s|rs?|[a-z]*day)?\b")
_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
_SHORT_YEAR = re.compile(r"\d\d ?年")
_SAMPLED_DATES = 50  # are enough to show that the weekdays are out of step


def doubt_calendar(table: Table) -> None:
    """Question dates that our calendar can read, but would not have written."""
    days = distinct_days(table.day)
    sign = _in_the_future(days) or _months_end_early(days)
    sign = sign or _years_of_an_era(table) or _wrong_weekdays(table)
    if not sign:
        return
    orders = [d for d in table.log.decisions if d.question == Question.DATE_ORDER.label]
    table.log.decide(
        Question.CALENDAR,
        "read the dates as Gregorian",
        orders[0].options if orders else {"date_order": "ymd"},
        given=table.options.date_order,
        doubt=f"{sign}. {ADVICE}",
        warn_if_given=True,
    )


def _in_the_future(days: Array) -> str:
    """Find a record that lies over a year from now, as a misread year may."""
    middle = days[len(days) // 2]  # one mistyped year is another fault
    if middle > day_of(datetime.date.today().isoformat()) + LONGEST_YEAR:
        return f"they then run to {iso(days[-1])}, in the future"
    return ""


def _years_of_an_era(table: Table) -> str:
    """Find a short year in an East Asian date, which may count from a reign's start."""
    text = table[table.date][0]
    return f"{quoted(text)} has a short year" if _SHORT_YEAR.match(text) else ""


def _months_end_early(days: Array) -> str:
    """Find a daily record that has no 31st, and lacks only the ends of months."""
    missing = np.setdiff1d(np.arange(days[0], days[-1]), days)
    if len(days) < _FEWEST_DAYS or not 0 < len(missing) < len(days):
        return ""
    lacking = _days_of_the_month(missing)
    no_31st = 31 in lacking and 31 not in _days_of_the_month(days)
    if no_31st and lacking.min() >= _LATE_IN_A_MONTH:
        return f"the only days missing are the ends of months, as {iso(missing[0])} is"
    return ""


def _days_of_the_month(days: Array) -> Array:
    dates = days.astype("datetime64[D]")
    return np.asarray((dates - dates.astype("datetime64[M]")).astype(int) + 1)


def _wrong_weekdays(table: Table) -> str:
    """Find weekdays, in the dates or beside them, on which the dates do not fall."""
    beside = [c for c in table.others() if 1 < len(c.values) <= len(_WEEKDAYS)]
    for column in table[table.date], *beside:
        if weekday_in(column[0]) is not None and (rows := _misfit(table, column)):
            return f"{iso(table.day[rows[0]])} is marked {quoted(column[rows[0]])}"
    return ""


def _misfit(table: Table, column: Column) -> list[int]:
    """Return rows whose weekday is not their date's, if that is so of most."""
    rows = firsts(table[table.date].codes)[:_SAMPLED_DATES].tolist()
    named = {row: weekday_in(column[row]) for row in rows}
    if None in named.values():
        return []
    wrong = [row for row in rows if named[row] != weekday(int(table.day[row]))]
    return wrong if len(wrong) > len(rows) / 2 else []


def weekday_in(text: str) -> int | None:
    """Return the first weekday that a text names in English, with Monday as 0."""
    name = _WEEKDAY.search(fold(text))
    return _WEEKDAYS.index(name[1]) if name else None
