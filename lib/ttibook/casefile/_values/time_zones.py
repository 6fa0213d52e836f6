"""Dates that became another day, when local midnight was saved as UTC."""

import re

from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._table import Table
from ttibook.casefile._values.date_forms import SECONDS_A_DAY
from ttibook.casefile._wording import option, quoted

_EARLIEST_MIDNIGHT = 10  # o'clock in UTC, in the zone that is furthest east
# From London to Dubai. A time earlier than these is as likely to be that of a report.
_LIKELY_MIDNIGHTS = {20, 21, 22, 23}
_MOST_TIMES = 2  # winter's and summer's
_ZONES_AN_HOUR = 4  # every zone is a whole number of quarter hours from UTC
_UNIX_TIME = re.compile(r"(1\d{9})(000)?")
_LATE_WITH_NO_ZONE = re.compile(r"[ T](2[23]):00(:00(\.0+)?)?$")
_LATE_SERIAL = re.compile(r"\d{5}\.(9583|9166|9167)\d*")  # 23:00 and 22:00
_LAST_SECOND_IN_THE_WEST = re.compile(r"[ T]0\d:59:59(\.9+)? ?(Z|UTC|\+00:?(00)?)$")
_IN_UTC = re.compile(r"(\d\d):(\d\d):00(\.0+)? ?(Z|UTC|\+00:?(00)?)$")


def local_midnights(table: Table, texts: list[str]) -> list[str]:
    """Return the dates that are to be moved to the next day."""
    given = table.options.time_zone
    hours = _possible_midnights(texts)
    if not hours:
        if given == "local":
            table.log.warn(
                f"{option('time_zone', given)} moved no date: the times are not those "
                "of midnight in one zone east of UTC."
            )
        return []
    says_utc = not any(map(_late_hour_with_no_zone, hours))
    likely = says_utc and set(hours.values()) <= _LIKELY_MIDNIGHTS
    zone = given or ("local" if likely else "utc")
    times = f"times such as {quoted(next(iter(hours)))}"
    if zone == "local":
        chosen = f"took {times} for local midnight on the next day"
        doubt = "they are late evening in UTC"
        rival = Rival("the days as written", options={"time_zone": "utc"})
    else:
        chosen = "kept the days of UTC" if says_utc else "kept the days as written"
        doubt = f"{times} may be local midnight on the next day"
        rival = Rival("the next day", options={"time_zone": "local"})
    table.log.decide(
        Question.TIME_ZONE,
        chosen,
        {"time_zone": zone},
        given=given,
        doubt=doubt,
        rivals=[rival],
    )
    return list(hours) if zone == "local" else []


def ends_of_western_days(table: Table, texts: list[str]) -> list[str]:
    """Return the dates that are to be moved back, such as 03:59:59 in UTC."""
    if not texts or not all(map(_LAST_SECOND_IN_THE_WEST.search, texts)):
        return []
    given = table.options.time_zone
    zone = given or "local"
    ends = f"took times such as {quoted(texts[0])} for the end of the day before"
    table.log.decide(
        Question.TIME_ZONE,
        ends if zone == "local" else "kept the days of UTC",
        {"time_zone": zone},
        given=given,
        doubt="they are early morning in UTC",
        rivals=[Rival("the days as written", options={"time_zone": "utc"})],
    )
    return texts if zone == "local" else []


def _possible_midnights(texts: list[str]) -> dict[str, float]:
    """Return each date's hour in UTC, if all could be midnight in an eastern zone."""
    hours = {}
    for text in texts:
        hour = _late_hour_with_no_zone(text) or _hour_in_utc(text)
        if hour == 0:  # midnight in London's winter, which is on the right day
            continue
        if hour is None or hour < _EARLIEST_MIDNIGHT or hour * _ZONES_AN_HOUR % 1:
            return {}
        hours[text] = hour
    times = set(hours.values())
    return hours if len(times) <= _MOST_TIMES or times <= _LIKELY_MIDNIGHTS else {}


def _late_hour_with_no_zone(text: str) -> int | None:
    """Find 22:00 or 23:00, which a spreadsheet may have made of Europe's midnight."""
    if serial := _LATE_SERIAL.fullmatch(text):
        return round(24 * float(f"0.{serial[1]}"))
    time = _LATE_WITH_NO_ZONE.search(text)
    return int(time[1]) if time else None


def _hour_in_utc(text: str) -> float | None:
    if stamp := _UNIX_TIME.fullmatch(text):
        return int(stamp[1]) % SECONDS_A_DAY / 3600
    time = _IN_UTC.search(text)
    return int(time[1]) + int(time[2]) / 60 if time else None
