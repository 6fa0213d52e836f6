"""Weekly counts: which seven days a week's number, or its one date, stands for."""

import re
from typing import NamedTuple

import numpy as np

from ttibook.casefile._days import SATURDAY, SUNDAY, iso, weekday
from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._table import Table
from ttibook.casefile._values import calendars, new_year, seasons
from ttibook.casefile._values.date_forms import is_week
from ttibook.casefile._values.week_forms import (
    Week,
    bare_week,
    exists,
    first_day,
    named_week,
)
from ttibook.casefile._wording import leaving_out, option, quoted
from ttibook.casefile._words import WEEK, fold, spaced, words
from ttibook.errors import Refusal

_Weeks = dict[str, Week]  # each text's year and week
_SYSTEMS = {"iso": "ISO weeks, from Monday", "mmwr": "MMWR weeks, from Sunday"}
_AMERICAN = {"mmwr", "cdc", "epi", "epidemiologica", "se"}
_OTHER_YEARS = {"season", "fiscal", "financial", "academic"}
_ISO_FORM = re.compile(r"\d{4}-?W\d\d")
_ONE_DECIMAL = re.compile(r"\d{4}\.[1-5]")
_MONTHS = 12
_DAYS_INTO_THE_WEEK = {"first": 0, "middle": 3, "last": 6}
_WORDS_FOR_THE_DAY = {
    "first": r"start|begin|commenc|debut|inici|inizio|anfang|\bw ?[cb]\b|week of",
    "middle": r"\bmid|mid\b|mitte|milieu",
    "last": r"\bend(?![ae]r)|(?:week|wk|w|ochen)end|\bfi[nm]e?\b|slut|\bw e\b|\bwe \d",
}
_LARGEST_SLIP = 2  # days; a date further out could belong to either of two weeks


class _Faults(NamedTuple):
    """How ill a system fits. The two give a week 53 to different years."""

    no_such_week: list[str]
    skipped: int


def from_numbers(table: Table) -> Table | None:
    """Date each row by its week's number, if the weeks have numbers."""
    column, given = table[table.date], table.options.weeks
    weeks: _Weeks = {}
    for text in column.values:
        if not (week := named_week(text) or bare_week(text)):
            return None
        weeks[text] = week
    column, weeks = new_year.mended(table, _with_lost_zeros(weeks))
    table, text = table.but(column), column.values[0]
    said, in_title = words(f"{column.name} {text}"), words(table.title)
    if said & _SYSTEMS.keys():  # the heading outranks the title
        in_title = in_title.difference(_SYSTEMS)
    said |= in_title
    beyond_months = max(week for _, week in weeks.values()) > _MONTHS
    if not (given or beyond_months or named_week(text) or said & WEEK):
        raise Refusal(
            f"{quoted(text)} may be a month, which is too long for estimating R, or a "
            f"week. If it is a week, give {option('weeks', 'iso')} or "
            f"{option('weeks', 'mmwr')}."
        )
    faults = {system: _faults(weeks, system) for system in _SYSTEMS}
    usual = "mmwr" if said & _AMERICAN and "iso" not in said else "iso"
    system = given or min(faults, key=lambda one: (faults[one], one != usual))
    if impossible := faults[system].no_such_week:
        raise Refusal(
            f"{table.find(table.date, impossible[0])} is no {system} week. Correct it, "
            f"or change {option('weeks')}."
        )
    stated = system in said or bool(_ISO_FORM.fullmatch(text))
    plain = stated or faults["iso"] != faults["mmwr"]
    headings = f"{column.name} {table.options.year_column or ''}"
    if words(headings) & _OTHER_YEARS and not _is_from_seasons(table):
        table.log.warn(
            f"the weeks of {quoted(column.name)} were counted from January. If its "
            "year starts in another month, the dates are wrong: add a column of dates."
        )
    other = "mmwr" if system == "iso" else "iso"
    start = iso(first_day(*weeks[text], system))
    chosen = f"read {_SYSTEMS[system]}: {quoted(text)} has its first day on {start}"
    if given or plain:
        table.log.repair(chosen)
    other_start = iso(first_day(*weeks[text], other))
    table.log.decide(
        Question.WEEK_SYSTEM,
        chosen,
        {"weeks": system},
        given=given,
        doubt="" if plain else "the file does not say how its weeks are numbered",
        rivals=[Rival(_SYSTEMS[other], (other_start,), {"weeks": other})],
    )
    days = column.each(lambda text: first_day(*weeks[text], system), np.int32)
    return table.but(day=days, weekly=True)


def _is_from_seasons(table: Table) -> bool:
    """Say whether the weeks' years were worked out from seasons, such as 2021/22."""
    return any(table[name].mostly(seasons.first_year) for name in table.reserved)


def _with_lost_zeros(weeks: _Weeks) -> _Weeks:
    """Read 2022.1 as week 10, if it was saved as a number and so lost its zero."""
    tens = {
        text: (year, 10 * week)
        for text, (year, week) in weeks.items()
        if _ONE_DECIMAL.fullmatch(text)
    }
    if not tens:
        return weeks

    def misfit(reading: _Weeks) -> tuple[int, int]:
        return -len(set(reading.values())), _faults(reading, "iso").skipped

    in_full = any(re.search(r"\.\d\d", text) for text in weeks)
    return min(weeks, weeks | tens, key=misfit) if in_full else weeks


def _faults(weeks: _Weeks, system: str) -> _Faults:
    no_such_week = [text for text, week in weeks.items() if not exists(*week, system)]
    starts = [first_day(*week, system) for week in sorted(set(weeks.values()))]
    return _Faults(no_such_week, skipped=int((np.diff(starts) > 7).sum()))


def from_dates(table: Table, *, ranges: bool) -> Table:
    """Move each row from its one date to the first day of its week."""
    text, day = table[table.date][0], int(table.day[0])
    in_title = re.findall(r"weeks? \w+ing", fold(table.title))
    label = fold(" ".join([spaced(table.date), text, *in_title]))
    known = "first" if ranges else table.options.week_date or _day_named(label)
    position = known or _usual_day(table, label)
    shift = _DAYS_INTO_THE_WEEK[position]
    chosen = (
        f"took each date as its week's {position} day, so {quoted(text)} is "
        f"{iso(day - shift)} to {iso(day - shift + 6)}"
    )
    table.log.repair(
        f"the counts are weekly: {chosen}" if known else "the counts are weekly"
    )
    rivals = [
        Rival(f"the {other} day", (f"from {iso(day - into)}",), {"week_date": other})
        for other, into in _DAYS_INTO_THE_WEEK.items()
        if other != position and not ranges
    ]
    table.log.decide(
        Question.WEEK_DATE,
        chosen,
        {"week_date": position},
        given=table.options.week_date and not ranges,
        doubt=_doubt_of_the_day(table, known=bool(known)),
        rivals=rivals,
    )
    return table.but(day=table.day - shift, weekly=True)


def _doubt_of_the_day(table: Table, *, known: bool) -> str:
    if not known:
        return "the file does not say which day it is"
    named = calendars.weekday_in(spaced(table.date))
    if named not in (None, weekday(int(table.day[0]))):
        return f"the dates are not on the weekday that {quoted(table.date)} names"
    return ""


def _day_named(label: str) -> str | None:
    """Return the day of the week that a label names, as "week ending" does."""
    said = [day for day, form in _WORDS_FOR_THE_DAY.items() if re.search(form, label)]
    return said[0] if len(said) == 1 else None


def _usual_day(table: Table, label: str) -> str:
    """Return the day of its week that a date usually is, where no word says."""
    american = words(label) & _AMERICAN
    last_days = [SATURDAY] if american else [SATURDAY, SUNDAY]
    ends_a_week = weekday(int(table.day[0])) in last_days
    return "last" if ends_a_week or table.cumulative else "first"


def align(table: Table) -> Table:
    """Put back in step a week that was dated a little early or late."""
    days = np.unique(table.day)
    usual = int(np.bincount(days % 7).argmax())
    slips = (days - usual + 3) % 7 - 3  # from 3 days early to 3 days late
    if not slips.any():
        return table
    if np.median(np.diff(days)) == 1:
        raise Refusal(
            "a week starts on every day, so the weeks overlap and these are rolling "
            "sums. Save only the weeks that start on one weekday."
        )
    row = np.argmax(table.day == days[np.abs(slips).argmax()])
    odd = f"the week {table.find(table.date, table[table.date][row])} is out of step"
    would_collide = not np.diff(days - slips).all()
    if would_collide or np.abs(slips).max() > _LARGEST_SLIP:
        remedy = leaving_out(table.date, table[table.date][row])
        for other in table.others():
            if other.says(WEEK) and other.mostly(is_week):
                by_number = option("date_column", other.name)
                remedy += f", or go by the weeks' numbers, with {by_number}"
        raise Refusal(f"{odd}. Correct it, or leave it out with {remedy}.")
    table.log.warn(f"{odd}, so was taken for the nearest.")
    return table.but(day=table.day - slips[np.searchsorted(days, table.day)])
