"""Reading one cell as a numbered week."""

import re

from ttibook.casefile._days import day_of, weekday
from ttibook.casefile._words import WEEK, YEAR, fold, in_ascii_digits

Week = tuple[int, int]  # a year, and a week's number in it
LAST_WEEK = 53
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_WEEK = r"(?P<week>[0-5]?\d)"
_WORD = rf"(?:(?:iso|epi|mmwr) ?)?(?:{'|'.join(sorted(WEEK))}|w|s|v|ew|cw|年第) ?"
_YEAR_WORD = rf"(?:(?:{'|'.join(sorted(YEAR))}) )?"
_WITH_A_WORD = (
    rf"{_YEAR_WORD}{_YEAR} ?{_WORD}{_WEEK}[週周]?",  # 2021-W05, or Year 2021 Week 5
    rf"{_WORD}{_WEEK} (?:of |de )?{_YEAR_WORD}{_YEAR}",  # Week 5 of 2021
)
_WITH_NO_YEAR = rf"(?:{_WORD}|第)?{_WEEK}[週周]?"
_BARE = (
    rf"{_YEAR}(?:[-_/ ]|(?=\d\d)){_WEEK}(?:\.0)?",  # 202105 or 2021-5
    rf"{_WEEK}[-/]{_YEAR}",  # 5/2021
    rf"{_YEAR}\.{_WEEK}",  # 2021.05
    rf"{_YEAR}\.(?P<week>[0-5]\d)00",  # the same, as a workbook's number
    rf"(?P<week>[0-5]\d)\.{_YEAR}",  # 05.2021
)


def year_alone(text: str) -> int | None:
    """Return the year in a cell that holds nothing else."""
    parts = re.fullmatch(rf"{_YEAR}(\.0+)?", in_ascii_digits(text))
    return int(parts["year"]) if parts else None


def named_week(text: str) -> Week | None:
    """Return the year and week of a text that says it is one, such as "2021-W05"."""
    return _match(_WITH_A_WORD, fold(text))


def bare_week(text: str) -> Week | None:
    """Return the year and week of a text such as "202105", which may be a month."""
    return _match(_BARE, in_ascii_digits(text))


def week_alone(text: str) -> int | None:
    """Return the number of a week that has no year, such as "05" or "Week 5"."""
    parts = re.fullmatch(_WITH_NO_YEAR, fold(text.removesuffix(".0")))
    if not parts or not 1 <= int(parts["week"]) <= LAST_WEEK:
        return None
    return int(parts["week"])


def _match(forms: tuple[str, ...], text: str) -> Week | None:
    for form in forms:
        parts = re.fullmatch(form, text)
        if parts and 1 <= int(parts["week"]) <= LAST_WEEK:
            return int(parts["year"]), int(parts["week"])
    return None


def exists(year: int, week: int, system: str) -> bool:
    """Say whether a year has such a week, as only some have a week 53."""
    return first_day(year, week, system) < first_day(year + 1, 1, system)


def first_day(year: int, week: int, system: str = "iso") -> int:
    """Return a week's first day. In either system, week 1 holds 4 January."""
    fourth = day_of(f"{year}-01-04")
    since_monday = weekday(fourth)
    into_its_week = (since_monday + 1) % 7 if system == "mmwr" else since_monday
    return fourth - into_its_week + 7 * (week - 1)
