"""Weeks whose year is given as a season, such as 2021/22."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ttibook.casefile._values.week_forms import LAST_WEEK, year_alone
from ttibook.casefile._wording import quoted
from ttibook.errors import Refusal

_SEASON = re.compile(r"((?:19|20)?\d\d) ?[-–/_] ?((?:19|20)?\d\d)")
_BETWEEN_SEASONS = 4  # weeks; a longer break is where one season ends
_MIDYEAR = 26  # the week after which a winter's season may open


def first_year(text: str) -> int | None:
    """Return the year in which a season starts."""
    parts = _SEASON.fullmatch(text)
    if not parts or (int(parts[2]) - int(parts[1])) % 100 != 1:
        return None
    return year_alone(parts[1]) or year_alone(f"20{parts[1]}")


def year_or_first_year(text: str) -> int | None:
    """Return the year of a label such as "2021", or else of its season's start."""
    return year_alone(text) or first_year(text)


def years_of(labels: Sequence[str], weeks: Sequence[int | None]) -> list[int | None]:
    """Return the year of each week, beside a label that is a year or a season."""
    pairs = list(zip(labels, weeks, strict=True))
    seasons = defaultdict(list)
    for label, week in dict.fromkeys(pairs):
        if week and first_year(label):
            seasons[label].append(week)
    openings = {season: _opening_of(season, seasons) for season in seasons}

    def year(label: str, week: int | None) -> int | None:
        if week and (start := first_year(label)):
            return start if week >= openings[label] else start + 1
        return year_alone(label)

    years = {pair: year(*pair) for pair in set(pairs)}
    return [years[pair] for pair in pairs]


def _opening_of(season: str, seasons: dict[str, list[int]]) -> int:
    """Return the lowest of a season's week numbers that belong to its first year."""
    weeks = seasons[season]
    opening = opening_week(weeks)
    one_end = not _spans_a_new_year(weeks)
    if one_end and season < max(seasons) and max(weeks) < LAST_WEEK - 1:
        return LAST_WEEK + 1  # the record starts in the season's second year
    if opening == 1 or (one_end and len(seasons) == 1 and opening <= _MIDYEAR):
        raise Refusal(
            f"cannot tell in which year each week of {quoted(season)} falls, since "
            "they may be counted from the season's start. Add a column of dates, or "
            "put calendar years in place of the seasons."
        )
    return opening


def _spans_a_new_year(weeks: list[int]) -> bool:
    return min(weeks) == 1 and max(weeks) >= LAST_WEEK - 1


def opening_week(weeks: list[int]) -> int:
    """Return the first week of a record, which may run on past a New Year."""
    in_order = np.sort(weeks)
    if not _spans_a_new_year(weeks):
        return int(in_order[0])
    steps = np.diff(in_order)
    if steps.max() > _BETWEEN_SEASONS:
        return int(in_order[steps.argmax() + 1])
    newest_first = np.median(np.diff(weeks)) < 0
    return weeks[-1] if newest_first else weeks[0]
