"""Judging whether columns were plainly areas, or were guessed to be.

The reader knows few places by name. To it, "Dengue" and "Outpatients" look as much like
places as "Northfield" does, so some word in the file must say that they are.
"""

import re
from typing import Any

from ttibook.casefile import _words
from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._shape import kinds
from ttibook.casefile._table import Column, Table
from ttibook.casefile._values import seasons
from ttibook.casefile._values.calendars import weekday_in
from ttibook.casefile._wording import listing, quoted
from ttibook.casefile._words import words

_OFFICIAL_CODE = re.compile(r"[A-Z]{1,3}\d{3,}|\d{4,}")
_WORKING_DAYS = 5  # a table of weekdays may leave out the weekend
_CERTAIN_ASIDES = _words.CALENDAR | _words.DATE | _words.IDENTIFIER


def record(table: Table, numeric: list[Column], areas: list[Column]) -> None:
    """Record that each of some columns is an area."""
    names = [column.name for column in areas]
    left_out = [c for c in numeric if c not in areas and _may_be_a_name(c.name)]
    doubt = kinds.doubt_from_context(table)
    rivals = []
    if names and all(years := list(map(seasons.year_or_first_year, names))):
        doubt = "they seem to be years. If so, put one year below another"
        one_year = {"cases_column": names[0], "year": years[0]}
        rivals.append(Rival(f"{names[0]} alone", areas[0].samples(), one_year))
    elif _are_weekdays(names):
        doubt = "they seem to be days of the week. If so, give each day a dated row"
        for total in filter(lambda column: _words.is_total(column.name), areas):
            weekly = {"cases_column": total.name}
            rivals.append(Rival("each week's total", total.samples(), weekly))
    elif not _are_said_to_be_places(table, names):
        doubt = doubt or "nothing in the file says that they are places"
        for column in areas[:1]:
            alone = f"{quoted(column.name)} alone, if they are other measures"
            rivals.append(Rival(alone, column.samples(), {"cases_column": column.name}))
    if left_out:
        doubt = doubt or f"{listing(c.name for c in left_out)} may be one too"
        rivals += [
            Rival(f"{quoted(c.name)} as well", c.samples(), {"keep_area": [c.name]})
            for c in left_out
        ]
    confirming: dict[str, Any] = {"layout": "areas-across"}
    # Given the layout, a column such as "Imported" would be taken for an area too.
    origins = [c for c in numeric if c not in areas and c.says(_words.ORIGIN)]
    if origins:
        confirming["where"] = [f"area!={column.name}" for column in origins]
    table.log.decide(
        Question.LAYOUT,
        f"took each of the columns {listing(names, most=3)} for an area",
        confirming,
        given=table.options.layout,
        doubt=doubt,
        rivals=rivals,
    )


def _are_weekdays(names: list[str]) -> bool:
    return len(set(map(weekday_in, names)) - {None}) >= _WORKING_DAYS


def _are_said_to_be_places(table: Table, names: list[str]) -> bool:
    """Say whether the title is such as "Cases by district", or most headings say so."""
    if re.search(r"\b(by|per|each)\b", table.title.lower()):
        splits = re.split(r"\b(?:by|per|each)\b", table.title.lower(), maxsplit=1)[1]
        if words(splits) & _words.AREA:
            return True
    places = [n for n in names if words(n) & _words.AREA or _OFFICIAL_CODE.fullmatch(n)]
    return len(places) > len(names) / 2


def _may_be_a_name(heading: str) -> bool:
    """Say whether a heading that we read as a measure is one word, like a name."""
    if words(heading) <= _CERTAIN_ASIDES or _words.is_total(heading):
        return False
    plain_english = _words.fold(heading) in _words.MEASURES | _words.CASES
    return heading.isalpha() and heading.istitle() and not plain_english
