"""Reading one cell as a date, in every way that it could be meant."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import product

from ttibook.casefile._days import iso
from ttibook.casefile._values.week_forms import bare_week, first_day, named_week
from ttibook.casefile._words import fold, in_ascii_digits

# The day that a text means in each order, or under ANY_ORDER if order is no issue.
Readings = dict[str, int]
ANY_ORDER = ""
# Where the year, the month and the day stand, in each order.
ORDERS = {"dmy": (2, 1, 0), "mdy": (2, 0, 1), "ymd": (0, 1, 2)}

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_SERIAL_EPOCH = 25569  # 1 January 1970 to a spreadsheet
_FIRST_SHORT_YEAR = 69  # "69" is 1969 and "68" is 2068, as in POSIX
SECONDS_A_DAY = 86_400
_SHORTEST, _LONGEST = 6, 80  # characters in a date
_LANGUAGES = (
    "en fr de de_AT es it nl pt ca cy sv da nb fi pl cs sk hu ro el tr ru uk id"
)
_LINKS = "st nd rd th er of d de del x r г cases 年 月 日 년 월 일"  # between its parts
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii"

TIME = re.compile(
    r"(?i)(?:[ t,:_]+|(?<= )at )"  # what parts it from the date
    r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)?"  # the time of day
    r" ?(?:z|utc|gmt|bst|[a-z]{1,2}[sd]?t)? ?(?:[+-]\d\d:?(?:\d\d)?)?"  # its zone
    r"(?: \([a-z ]+ time\)| [a-z]+/\w+)?(?= |$)"  # the zone's full name
)
_REMARKS = r"p|r|e|note ?\d+|provisional|incomplete|partial"
FOOTNOTE = re.compile(rf"(?i) ?([*†‡]+|[\[(]({_REMARKS})[\])]|\[\w\]|[¹²³⁰⁴-⁹]+)$")
_WEEK_OF = re.compile(r"^(w[/.]?[ceb]\.?|week [a-z]+):? (?=.*\d.*\d)", re.IGNORECASE)
_UNTIL = re.compile(r"[-–—~/]| (?:to|au|bis|al?|t/m|till?|do) ", re.IGNORECASE)
_THOUSANDS = re.compile(r"\d{1,3}([, ]\d{3})+([.,]\d+)?")
_OPEN_ENDED = re.compile(r"^[<>≤≥]|\d ?\+$")  # "<= 2021-02-01" is many days
_PACKED = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)( 0+|t\d{4,6}z?)?")  # 20210201


@lru_cache(maxsize=50_000)
def readings(text: str) -> Readings:
    """Read a day, or the first day of a week. Anything else has no readings."""
    text = in_ascii_digits(text)
    if week := named_week(text):
        return {ANY_ORDER: first_day(*week)}
    return _one_day(_WEEK_OF.sub("", text)) or week_range(text)


@lru_cache(maxsize=50_000)
def serial(text: str, epoch: int = 0) -> int | None:
    """Read a spreadsheet's day number, Unix time, or a week such as 202105."""
    text = in_ascii_digits(text)
    if number := re.fullmatch(r"([3-5]\d),?(\d{3})([.,]\d+)?", text):  # 1982 to 2064
        return int(number[1] + number[2]) - _SERIAL_EPOCH + epoch
    if number := re.fullmatch(r"(1\d{9})(\d{3})?", text):  # seconds, or thousandths
        return int(number[1]) // SECONDS_A_DAY
    week = bare_week(text)
    return first_day(*week) if week else None


def is_date(text: str) -> bool:
    return bool(readings(text))


def is_date_or_serial(text: str) -> bool:
    return is_date(text) or serial(text) is not None


@lru_cache(maxsize=50_000)
def is_week(text: str) -> bool:
    return bool(bare_week(text)) or (is_date(text) and not _one_day(text))


def dated(texts: Iterable[str]) -> set[str]:
    """Return the texts that are days or, if there are more of those, weeks."""
    found = set(filter(is_date_or_serial, texts))
    weeks = set(filter(is_week, found))
    return found if len(weeks) > len(found) / 2 else found - weeks


@lru_cache(maxsize=50_000)
def week_range(text: str) -> Readings:
    """Read the first of seven days, as in "1-7 Feb 2021" or "28/05/20 - 03/06/20"."""
    text = re.sub(r".*\((.{10,})\)$", r"\1", text[:_LONGEST])  # as in "Week 5 (...)"
    for until in _UNTIL.finditer(text):
        start, end = text[: until.start()].strip(), text[until.end() :].strip()
        if found := _week_between(start, end):
            return found
    return {}


def _week_between(start: str, end: str) -> Readings:
    """Return the day six days before ``end``, if ``start`` could be that day."""
    month_of_start = re.sub(r"\d+", "", start)  # for "Feb 1-7, 2021"
    ends = _one_day(end) or _one_day(f"{month_of_start} {end}")
    numbers_in_start = {int(number) for number in re.findall(r"[0-9]+", start)}
    full_starts = _one_day(start).values()
    found = {}
    for order, last in ends.items():
        first = last - 6
        day_of_month = int(iso(first)[-2:])
        fits = first in full_starts or not full_starts
        if fits and day_of_month in numbers_in_start:
            found[order] = first
    return found


@lru_cache(maxsize=50_000)
def _one_day(text: str) -> Readings:
    if not _SHORTEST <= len(text) <= _LONGEST or _THOUSANDS.fullmatch(text):
        return {}
    if _OPEN_ENDED.search(text):
        return {}
    plain = fold(TIME.sub("", FOOTNOTE.sub("", text)))
    if packed := _PACKED.fullmatch(plain):
        plain = " ".join(packed.groups()[:3])
    numbers = re.findall(r"[0-9]+", plain)
    words = re.findall(r"[^0-9 ]+", plain)
    found: dict[str, int | None] = {}
    if len(numbers) == 2 and words and (month := _month_named(words)):
        found = _with_a_named_month(plain, month, *numbers)
    elif len(numbers) == 3 and _are_spare(words) and not _is_range_in_march(text):
        found = _with_three_numbers(numbers)
    return {order: day for order, day in found.items() if day is not None}


def _is_range_in_march(text: str) -> bool:
    """Tell "1-7 Mar 2021" from "mar 01/07/2021", in which "mar" is a Tuesday."""
    in_figures = re.search(r"\d+([-/.])\d+\1\d+", text)
    return "mar" in re.findall("[a-z]+", fold(text)) and not in_figures


def _with_a_named_month(
    plain: str, month: int, first: str, second: str
) -> dict[str, int | None]:
    year_first = day_from(first, month, second)
    year_last = day_from(second, month, first)
    if re.fullmatch(r"\d\d?\D+\d\d", plain):  # 21-Feb-01
        return {"dmy": year_last, "mdy": year_last, "ymd": year_first}
    return {ANY_ORDER: year_first if len(first) == 4 else year_last}


def _with_three_numbers(numbers: list[str]) -> dict[str, int | None]:
    if len(numbers[0]) == 4:
        return {ANY_ORDER: day_from(*numbers)}
    return {
        order: day_from(numbers[year], numbers[month], numbers[day])
        for order, (year, month, day) in ORDERS.items()
    }


def day_from(year: str, month: str | int, day: str) -> int | None:
    """Return the day with these parts, or None if there is no such date."""
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    full_year = int(year)
    if len(year) == 2:
        full_year += 1900 if full_year >= _FIRST_SHORT_YEAR else 2000
    try:
        return datetime.date(full_year, int(month), int(day)).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return None


def _month_named(words: list[str]) -> int | None:
    """Return the one month in a date's words, if the rest are weekdays or links."""
    for languages in "en", _LANGUAGES:  # English alone is far quicker to load
        months, spare = _calendar(languages)
        telling = {word for word in words if word not in spare}
        # "Mar" is a month, and also a Tuesday in French.
        found = {months[word] for word in telling or words if word in months}
        if len(found) == 1 and telling <= months.keys():
            return found.pop()
    return None


def _are_spare(words: list[str]) -> bool:
    """Say whether the words beside three numbers are only weekdays or links."""
    if not words:
        return True
    for languages in "en", _LANGUAGES:
        months, spare = _calendar(languages)
        if spare.issuperset(words) and sum(word in months for word in words) < 2:
            return True
    return False


@cache
def _calendar(languages: str) -> tuple[dict[str, int], set[str]]:
    """Return the months by name, and the other words that may stand in a date."""
    from babel import Locale

    names = defaultdict(set, {name: {n} for n, name in enumerate(_ROMAN.split(), 1)})
    shortened = defaultdict(set, mrz={3}, maerz={3})
    spare = {*fold(_LINKS).split(), "tues", "thur", "thurs"}
    for locale in map(Locale.parse, languages.split()):
        for use, width in product(("format", "stand-alone"), ("wide", "abbreviated")):
            for number, name in locale.months[use][width].items():
                word = fold(name).split()[-1]
                names[word].add(number)
                shortened[word[:3]].add(number)
                shortened[word[:4]].add(number)
            for name in locale.days[use][width].values():
                spare |= {*fold(name).split(), fold(name)[:2]}
    meanings = (shortened | names).items()
    months = {word: min(found) for word, found in meanings if len(found) == 1}
    return months, spare
