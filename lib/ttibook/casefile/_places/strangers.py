"""Labels that are set apart from the other areas, and so may be no place.

A table's keeper often adds a line such as "Care homes", whose cases are also counted in
the areas. Its words could be anything, but it is seldom written, placed and described
as the places are. Each sign yields the labels that it finds, with its reason.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._limits import LIMITS
from ttibook.casefile._places import order, stated_totals, sums
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._places.totals import is_a_country, question_areas
from ttibook.casefile._shape import kinds
from ttibook.casefile._table import Table
from ttibook.casefile._wording import quoted
from ttibook.casefile._words import fold

Doubts = Iterator[tuple[str, str]]
_MOST_STRANGERS = 3  # with more, that is just how the file writes its names
_PLACES_FOR_A_STRANGER = 3  # at least, to show how the file writes a place
_LONGEST_INITIALS = 4  # letters; "NYC" is in capitals for no reason of rank
_SPARE_CODE = re.compile(r"\D*\d*999|99|[XZ]{2,}")  # what is given to all that is left
_REMAINDER = re.compile(r"(other|rest of|remaining|children|adults|reinfections)\b")
_FEWEST_OUTWEIGHED = 4  # areas; among fewer, one often has most of the cases
_FEWEST_CASES = 50  # with fewer, one outbreak can outweigh the rest
_ALSO_PLACES = {"m", "f", "male"}  # codes, and the capital of the Maldives
_CODE_LEEWAY = 2  # characters, such as the leading zeros that a spreadsheet drops


def doubt_strangers(panel: Panel, table: Table) -> None:
    """Question the few labels that differ from all the others in one way."""
    for sign in _by_note, _by_form, _by_facts, _by_position, _by_meaning:
        for name, doubt in sign(panel.areas, table):
            question_areas(table, [name], doubt)
    for name, doubt in _by_counts(panel, table):
        question_areas(table, [name], doubt)


def _few(areas: list[str], is_odd: Callable[[str], object]) -> list[str]:
    """Return the labels that are odd in some way, unless too many are."""
    odd = list(filter(is_odd, areas))
    return odd if _are_few(len(odd), len(areas)) else []


def _are_few(odd: int, areas: int) -> bool:
    return odd <= min(_MOST_STRANGERS, (areas - odd) / _PLACES_FOR_A_STRANGER)


def _by_note(areas: list[str], table: Table) -> Doubts:
    for name in _few(areas, table.footnotes.__contains__):
        yield name, f"a note sets it apart: {quoted(table.footnotes[name])}"


def _by_form(areas: list[str], table: Table) -> Doubts:
    # In many other languages, a place's name may well end in lower case.
    for name in filter(str.isascii, _few(areas, _is_a_phrase)):
        yield name, "it is written as a phrase, and the others as names"
    for name in _few(areas, _lacks_a_place_word):
        yield name, "it lacks the word for a place that the others have"
    for name in _few(areas, str.isdecimal):
        yield name, "it is a number, and the others are names"
    for name in _few(areas, str.isupper):
        if sum(map(str.isalpha, name)) > _LONGEST_INITIALS:
            yield name, "it is in capitals, as a total may be, and the others are not"


def _lacks_a_place_word(label: str) -> bool:
    return _words.AREA.isdisjoint(fold(label).split())


def _is_a_phrase(label: str) -> bool:
    """Say whether a label is such as "In isolation", and not such as "York city"."""
    *before, last = re.split("[ _-]", label)
    ends_in_lower_case = any(before) and last.isalpha() and last.islower()
    return ends_in_lower_case and _lacks_a_place_word(label)


def _by_meaning(areas: list[str], table: Table) -> Doubts:
    for name in _few(areas, _names_a_setting):
        yield name, "it seems to be a setting, whose cases may be in the areas too"
    for name in _few(areas, _names_a_kind_of_case):
        yield name, "it seems to be a kind of case or of person, and no place"


def _names_a_setting(label: str) -> bool:
    return not _words.SETTINGS.isdisjoint(fold(label).split())


@lru_cache(maxsize=LIMITS["areas"])
def _names_a_kind_of_case(label: str) -> bool:
    """Say whether a label is such as "Female", "65+", "Abroad" or "Other areas"."""
    is_a_remainder = bool(_REMAINDER.match(fold(label)))
    is_an_origin = _words.only(label, _words.ORIGIN)
    is_a_group = _words.is_group(label) and fold(label) not in _ALSO_PLACES
    return is_a_remainder or is_an_origin or is_a_group


def _by_facts(areas: list[str], table: Table) -> Doubts:
    """Compare the labels by their codes, populations, regions and the like."""
    for column in table.others():
        facts = table.fixed_by_area(column)
        if not facts or column.says(_words.REMARK):
            continue
        heading = quoted(column.name)
        for name in _lacking(areas, facts):
            yield name, f"it lacks the {heading} that the others have"
        if kinds.is_code(column) and not column.says(_words.FIXED):
            for name in _oddly_coded(areas, facts):
                code = quoted(facts[name])
                yield name, f"its {heading}, {code}, is unlike those of the others"
        elif not kinds.is_numeric(column):
            for name in _homes_of_others(areas, facts):
                yield name, f"{heading} gives it as the home of other areas"


def _lacking(areas: list[str], facts: dict[str, str]) -> list[str]:
    if len(set(facts.values())) <= 2:  # a yes and a no, or a flag and none
        return _few(areas, lambda name: _words.is_blank(facts[name]))
    return _few(areas, lambda name: _words.is_unknown(facts[name].strip("0.")))


def _oddly_coded(areas: list[str], codes: dict[str, str]) -> list[str]:
    usual = sorted(len(codes[name]) for name in areas)[len(areas) // 2]
    by_length = _few(areas, lambda name: abs(len(codes[name]) - usual) > _CODE_LEEWAY)
    in_use = set(codes.values())
    return by_length + _few(areas, lambda name: _is_spare(codes[name], in_use))


def _is_spare(code: str, in_use: set[str]) -> bool:
    """Say whether a code is such as 999, and does not merely follow 998."""
    return bool(_SPARE_CODE.fullmatch(code)) and f"{code[:-1]}8" not in in_use


def _homes_of_others(areas: list[str], homes: dict[str, str]) -> list[str]:
    """Find the regions among the areas. A city may lie in a region of its own name."""
    regions = {homes[name] for name in areas}
    return _few(areas, lambda name: name in regions and homes[name] != name)


def _by_position(areas: list[str], table: Table) -> Doubts:
    """Find the labels at either end of the file's list that are no part of it."""
    present = set(areas)
    listed = [name for name in table.listed if name in present]
    for name, figure in _below_a_total(present, table):
        yield name, f"it stands below {quoted(figure)}, apart from the other areas"
    if order.is_alphabetical(listed) or _are_vouched_for(areas, table):
        return
    for name in _few(areas, order.appended(listed).__contains__):
        yield name, "it stands outside the alphabetical order of the others"
    for name in _few(areas, is_a_country):
        if name in (listed[0], listed[-1]):
            yield name, "it is a country, at one end of a list of other places"


def _by_counts(panel: Panel, table: Table) -> Doubts:
    """Judge the first and last lines, where a keeper adds figures for all the areas."""
    rows = {name: row for row, name in enumerate(panel.areas)}
    listed = [name for name in table.listed if name in rows]
    if len(listed) <= _FEWEST_OUTWEIGHED or _are_vouched_for(panel.areas, table):
        return
    counts = np.fmax(panel.counts, 0)
    for name in filter(_lacks_a_place_word, [listed[0], listed[-1]]):
        own = counts[rows[name]].sum()
        if own > max(counts.sum() - own, _FEWEST_CASES):
            yield name, "it ends the list, and has more cases than all the others"
        elif not table.weekly and sums.is_drawn_from_all(counts, rows[name]):
            yield name, "it follows the sum of the others, as a share of it would"


def _are_vouched_for(areas: list[str], table: Table) -> bool:
    """Say whether the file's total, or their populations or codes, show separate areas.

    A label that does not add up, or lacks such a fact, is found by that sign.
    """
    columns = [c for c in table.others() if c.says(_words.FIXED) or kinds.is_code(c)]
    has_facts = any(len(column.values) >= len(areas) for column in columns)
    return has_facts or stated_totals.add_up(areas, table)


def _below_a_total(areas: set[str], table: Table) -> Iterator[tuple[str, str]]:
    listed = [name for name in table.listed if name not in table.nowhere]
    figures = [place for place, name in enumerate(listed) if name not in areas]
    if not figures or figures[0] == 0:  # totals that come first head their parts
        return
    figure, *below = listed[figures[-1] :]
    if _are_few(len(below), len(areas)) and not order.is_alphabetical(listed):
        yield from ((name, figure) for name in below)
