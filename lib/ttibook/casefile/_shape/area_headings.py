"""Weighing whether columns of numbers are areas, or are measures of one area."""

import re

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._open.headings import TIERS, is_unnamed
from ttibook.casefile._shape import kinds
from ttibook.casefile._shape.paired_headings import ASIDES, COUNTS, pairs
from ttibook.casefile._shape.rows import ONE_ROW_A_DATE
from ttibook.casefile._table import SAMPLED_LABELS, Column, Table, distinct
from ttibook.casefile._values.number_forms import amount
from ttibook.casefile._wording import cannot_tell, listing, option, quoted
from ttibook.casefile._words import fold, only

_NOT_PLACES = ASIDES | COUNTS | _words.GROUP | _words.ORIGIN
# Words that show a heading to be a measure, whatever else it says.
_TELLING = _words.MEASURES | _words.CASES - {"case", "cas", "fall"}
_TELLING |= {"contacts", "doses", "negative", "median"}
# Words that make a column of cases a summary of the areas beside it.
_SUMMARY = _words.TOTAL | _words.CUMULATIVE | ASIDES - {"weekly"} | {"all"}

_FEWEST_NUMBERED_DAYS = 20  # a shorter run of counts can rise by one a day
_MOST_MEASURES = 6  # a table seldom has more measures with headings that we cannot read
_SIGNS_TO_WARN, _SIGNS_TO_REFUSE = 2, 3
_LAST_COLUMNS = 3  # where a table's keeper adds deaths or tests
_SHARE_OF_DEATHS = 1 / 25  # of all columns' sum, at most
_SHARE_OF_TESTS = 0.8  # at least
_TESTS_OVER_CASES, _TESTS_OVER_DEATHS = 10, 100  # how far measures differ in size
_SMALLEST_SIZE = 10  # cases; a ratio to fewer means little
_FEWEST_TESTS = 100  # in all; among fewer, one area can have most by chance
_FEWEST_IN_ORDER = 3  # names; two are in alphabetical order half of the time


def may_be_area(heading: str) -> bool:
    """Say whether a heading has some word that could be a place's name."""
    if TIERS in heading or re.fullmatch(r"(\w+ )?[A-Z]", heading):  # "Region N"
        return True
    return not is_unnamed(heading) and not only(heading, _NOT_PLACES)


def candidates(table: Table, numeric: list[Column]) -> list[Column]:
    """Return the columns that could be areas, by their words and by their company."""
    peers = [column for column in numeric if may_be_area(column.name)]
    peer_names = [column.name for column in peers[:SAMPLED_LABELS]]
    likely = set(peers)
    # A few headings such as "Number on wards" are measures. If most are so, none is.
    counting = {column for column in peers if column.says(_words.AMOUNT - {"n"})}
    if len(counting) < len(peers) / 2:
        likely -= counting
    asked_for = _named_in_options(table)
    for column in numeric:
        is_a_code = column.name.isupper() and _words.blends_in(column.name, peer_names)
        is_an_origin = table.options.layout and column.says(_words.ORIGIN)
        if is_a_code or is_an_origin or fold(column.name) in asked_for:
            likely.add(column)
    return [c for c in numeric if c in likely and not _numbers_the_days(c)]


def _named_in_options(table: Table) -> set[str]:
    """Return, folded, the names that the user has treated as those of areas."""
    options = table.options
    names = [*options.keep_area, *(pair.split("=")[0] for pair in options.rename)]
    names += [re.sub("(?i)^area!?=", "", condition) for condition in options.where]
    return set(map(fold, names))


def _numbers_the_days(column: Column) -> bool:
    if not len(column.values) == len(column.codes) >= _FEWEST_NUMBERED_DAYS:
        return False
    return bool((np.diff(column.each(amount, float)) == 1).all())


def are_areas(table: Table, numeric: list[Column], places: list[Column]) -> bool:
    """Say whether the ``places``, among the numeric columns, are areas."""
    origins = any(only(column.name, _words.ORIGIN) for column in numeric)
    if origins and len(places) <= 2:  # as in "Local", "Imported" and "Unlinked"
        return False
    if _has_several_rows_a_date(table, places):
        return False
    if len(places) == 1:
        return _is_the_one_area(table, numeric, places[0])

    names = [column.name for column in places]
    paired = all(TIERS in name for name in names) or bool(pairs(names))
    unread = [column for column in places if paired or not _is_a_measure(column)]
    if not unread:
        return False
    measures = {c for c in numeric if c.says(_TELLING | _words.OUTCOME)} - {*unread}
    outnumbered = len(measures) >= len(unread)
    for column in numeric:
        holds_cases = column.says(_words.CASES) and not column.says(_SUMMARY)
        is_no_area = column not in places or (outnumbered and column in measures)
        if holds_cases and is_no_area:
            _record_unused(table, unread)
            return False
    if not paired:
        _doubt(table, unread, signs=bool(measures) + outnumbered)
    return True


def _is_a_measure(column: Column) -> bool:
    return column.says(_TELLING) and not _words.is_a_named_unit(column.name)


def _record_unused(table: Table, columns: list[Column]) -> None:
    table.log.decide(
        Question.LAYOUT,
        f"did not use the columns {listing(column.name for column in columns)}",
        {"layout": "long"},
        doubt="they may be areas",
        rivals=[Rival("a column an area", options={"layout": "areas-across"})],
    )


def _has_several_rows_a_date(table: Table, places: list[Column]) -> bool:
    """Say whether a date has rows that ages or measures do not explain."""
    labels = set(table.others()) - set(places)
    groups = [column.codes for column in labels if kinds.splits_rows(column)]
    return distinct(table[table.date].codes, *groups) <= ONE_ROW_A_DATE * len(table)


def _is_the_one_area(table: Table, numeric: list[Column], place: Column) -> bool:
    name = place.name
    if kinds.is_derived(name) or kinds.is_other_outcome(name) or len(name) <= 2:
        return False
    has_labels = len(table.others()) > len(numeric)
    return not has_labels and not any(kinds.rank(column.name) for column in numeric)


def _doubt(table: Table, columns: list[Column], signs: int) -> None:
    """Question the headings that differ in size, or are written, as measures are."""
    sizes = {column.name: column.each(amount, float).sum() for column in columns}
    names = list(sizes)
    spread = max(sizes.values()) / max(min(sizes.values()), _SMALLEST_SIZE)
    if spread >= _TESTS_OVER_CASES:
        signs += 1
    if spread >= _TESTS_OVER_DEATHS:
        signs += 1
    if all(name.islower() or "_" in name for name in names):
        signs += 1
    few = len(names) <= _MOST_MEASURES
    if few and len(names) > 1 and signs >= _SIGNS_TO_REFUSE:
        otherwise = f", or give {option('layout', 'areas-across')}"
        raise cannot_tell(names, "cases", "cases_column", otherwise)
    odd = names if few and signs >= _SIGNS_TO_WARN else _appended_measures(sizes)
    if odd:
        last = next(column for column in columns if column.name == odd[-1])
        without = {"where": [f"area!={last.name}"]}
        table.log.decide(
            Question.PLACES,
            f"took the columns {listing(odd)} for areas",
            {"layout": "areas-across", "keep_area": [last.name]},
            doubt="one may be another measure, such as deaths",
            rivals=[
                Rival(f"all but {quoted(last.name)}", options=without),
                columns[0].rival(cases_column=columns[0].name),
            ],
        )


def _appended_measures(sizes: dict[str, float]) -> list[str]:
    """Find last columns with the size of deaths or tests, and unlike those before."""
    names, whole = list(sizes), sum(sizes.values())
    start = max(len(names) - _LAST_COLUMNS, (len(names) + 1) // 2)
    body = names[:start]
    body_is_sorted = len(body) > _FEWEST_IN_ORDER and sorted(body, key=fold) == body
    body_has_capitals = not any(map(_ends_in_lower_case, body))
    smallest = min(sizes[name] for name in body)
    odd = []
    for position, name in enumerate(names[start:], start):
        size = sizes[name]
        like_deaths = 0 < size < _SHARE_OF_DEATHS * whole
        like_tests = size > _SHARE_OF_TESTS * whole > _FEWEST_TESTS
        stands_out = like_deaths and (body_is_sorted or size < smallest / 2)
        out_of_order = not _ends_in_order(names[: position + 1])
        written_apart = body_has_capitals and _ends_in_lower_case(name)
        odd_by_size = out_of_order and (like_tests or stands_out)
        odd_by_form = like_deaths and written_apart and name[-1].isalpha()
        if odd_by_size or odd_by_form:
            odd.append(name)
    return odd


def _ends_in_lower_case(name: str) -> bool:
    return name.split()[-1].split("_")[-1].islower()


def _ends_in_order(names: list[str]) -> bool:
    """Say whether the last three or four names are in alphabetical order."""
    last = names[-4:]
    in_order = last in (sorted(last), sorted(last, key=fold))
    return in_order and len(last) >= _FEWEST_IN_ORDER
