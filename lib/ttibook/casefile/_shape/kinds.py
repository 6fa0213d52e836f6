"""What kind of thing a column holds, from its heading and its cells."""

import re
from typing import NamedTuple

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._table import MOST_GROUPS, Column, Table
from ttibook.casefile._values.date_forms import is_date
from ttibook.casefile._values.number_forms import is_count
from ttibook.casefile._wording import quoted
from ttibook.casefile._words import fold, is_filled, is_total, is_unknown, only, words

# Words that leave a heading of cases as plain as it was.
_NEUTRAL = _words.CASES | _words.AMOUNT | _words.DAILY | _words.CUMULATIVE
_NEUTRAL |= _words.TOTAL | _words.FILLER | _words.DATE | _words.EVENT | {"19", "no"}
_NEUTRAL -= {"local"}
# Words that could head the cases by themselves, or any other count.
_GENERIC = _words.AMOUNT | _words.DAILY | _words.CUMULATIVE | _words.TOTAL
# Words that make a heading such as "County population" a figure, and not a place.
_FIGURES = _words.FIXED | _words.CASES | _words.DERIVED | _words.OUTCOME | _words.DATE
_FIGURES |= {"count", "counts", "total", "value"}
_CODE = re.compile(r"[A-Za-z]{0,3}[-_]?\d+(\.0|[A-Z])?")
_PERCENTAGE = re.compile(r"[\d.,]+ ?%")
_PER_DAY = re.compile(r"per[ _]?day", re.IGNORECASE)
_PER_WEEK = re.compile(r"(per|by)?[ _]?(week(ly)?|7[ _-]?days?)", re.IGNORECASE)
_OVER_DAYS = re.compile(r"\b(\d+|seven|fourteen) ?(d|days?|tage|jours)\b")
_PER_100_000 = re.compile(r"\b100 ?(k|000)\b")
_DERIVED_PROSE = re.compile(
    r"\b(rates?|per 100|average|rolling|(7|14|seven) day|percent(age)?s?|"
    r"active cases|modell?ed)\b"
)
# A scale in words, or a power of ten, which a rate has in any language.
_SCALE = re.compile(r"\b(hundreds|thousands|millions?|10{0,2}( ?000)+|100 ?k)\b")
_COMPARISONS = {"change"}, {"previous"}, {"change", "previous"}
_RATES = _words.DERIVED - {"weekly"}
FEWEST_IDENTIFIERS = 0.45  # for each row, which allows for a list pasted twice
_MOST_MEASURES = 100  # a column with more values does not say what each row counts
_MOSTLY_CODES = 0.8  # of its cells; a column of codes may have a few such as "Unknown"
_SAMPLED_NUMBERS = 500  # enough to show that they are consecutive
_MOST_DIGITS = 18  # that NumPy's integers can hold


class Rank(NamedTuple):
    """How well a heading says "new cases". An earlier field outweighs later ones."""

    plainness: int  # 0, less 1 for each word that narrows it, such as "imported"
    not_cumulative: bool
    says_cases: bool
    says_new: bool
    not_total: bool


def rank(heading: str, weekly: bool = False) -> Rank | None:
    """Score a heading as that of the new cases, unless it is something else."""
    if is_other_outcome(heading) or is_identifier(heading):
        return None
    if is_derived(heading, weekly) or is_calendar(heading):
        return None
    found = words(_PER_WEEK.sub(" new ", heading) if weekly else heading)
    qualifiers = len(found - _NEUTRAL)
    says_cases = bool(found & _words.CASES)
    just_a_count = bool(found & _GENERIC) and not qualifiers
    if not (says_cases or just_a_count):
        return None
    return Rank(
        plainness=-qualifiers,
        not_cumulative=not found & _words.CUMULATIVE,
        says_cases=says_cases,
        says_new=bool(found & _words.DAILY),
        not_total=not found & _words.TOTAL,
    )


def is_derived(heading: str, weekly: bool = False) -> bool:
    """Say whether a heading is that of a rate, an average or a longer sum."""
    plain = (_PER_WEEK if weekly else _PER_DAY).sub(" ", heading)
    if words(plain) & _words.DERIVED:
        return True
    return bool(_OVER_DAYS.search(fold(plain)) or _PER_100_000.search(fold(plain)))


def is_calendar(heading: str) -> bool:
    """Say whether a heading is such as "Week" or "ISO week number"."""
    rest = words(heading) - _words.CODE - {"num", "nr", "of"} - _words.EVENT
    return bool(rest) and rest <= _words.CALENDAR


def is_other_outcome(heading: str) -> bool:
    """Say whether a heading counts deaths, tests or the like, and not positives."""
    found = words(heading)
    if found & {"positive", "positives"}:
        found -= _words.TESTS
    return bool(found & _words.OUTCOME)


def doubt_from_context(table: Table, *, says_cases: bool = False) -> str:
    """Give a doubt if a title, a note or a fixed label says that these are not cases.

    ``says_cases`` is whether the column's own heading does.
    """
    fixed = [c.values[0] for c in table.others() if len(c.values) == 1]
    labels = [text for text in fixed if not is_count(text) and not is_date(text)]
    suspects = []
    if not any(map(_may_hold_rates, table.others())):
        # No other column can be what the words are about.
        texts = [table.title, *table.notes]
        suspects += [text for text in texts if speaks_of_rates(text)]
        suspects += [text for text in texts + labels if speaks_of_a_scale(text)]
        suspects += [text for text in labels if only(text, _RATES)]
    if not says_cases:
        suspects += filter(_is_of_another_outcome, [table.title, *labels])
    elif _title_belies_the_heading(table):
        suspects.append(table.title)
    if not suspects:
        return ""
    return f"{quoted(suspects[0])} suggests that these are not counts of cases"


def speaks_of_rates(text: str) -> bool:
    """Say whether some prose is of rates or averages, which the context weighs."""
    return bool(_DERIVED_PROSE.search(fold(text)))


def speaks_of_a_scale(text: str) -> bool:
    return bool(_SCALE.search(fold(text)))


def _may_hold_rates(column: Column) -> bool:
    """Say whether a heading is of a figure that is derived, and no mere comparison."""
    is_a_comparison = words(column.name) & _words.DERIVED in _COMPARISONS
    return is_derived(column.name) and not is_a_comparison


def _is_of_another_outcome(text: str) -> bool:
    return is_other_outcome(text) and not words(text) & _words.CASES


def _title_belies_the_heading(table: Table) -> bool:
    """Say whether a title is such as "Deaths", though no column says that it has any.

    A column of deaths or admissions is often headed just "cases".
    """
    if any(is_other_outcome(c.name) or is_measure(c) for c in table.others()):
        return False
    names_a_service = words(table.title) & _words.OUTCOME <= {"test", "testing"}
    return _is_of_another_outcome(table.title) and not names_a_service


def is_identifier(heading: str) -> bool:
    """Say whether a heading is such as "Case no.", and not such as "No. of cases"."""
    plain = fold(heading)
    if re.match(r"(no|number) (of )?\w|row labels", plain) or names_areas(heading):
        return False
    numbered = re.fullmatch(r"(case|patient|person|nhs|lab) ?(number|num)", plain)
    return bool(numbered or words(heading) & _words.IDENTIFIER)


def names_areas(heading: str) -> bool:
    found = words(heading)
    return bool(found & _words.AREA) and not (found & _FIGURES or names_level(heading))


def names_level(heading: str) -> bool:
    """Say whether a heading, such as "Area type", gives the kind of each area."""
    spatial = _words.AREA - {"authority"} | {"geographic", "geographical"}
    rest = words(heading) - spatial
    return bool(rest) and rest <= _words.LEVEL


def is_code(column: Column) -> bool:
    return column.says(_words.CODE) or column.share(_CODE.fullmatch) > _MOSTLY_CODES


def is_numeric(column: Column) -> bool:
    """Say whether a column holds counts, or nothing at all."""
    return column.mostly(is_count) or not any(map(is_filled, column.values))


def numbers_the_rows(column: Column) -> bool:
    """Say whether a column's values are, for the most part, consecutive numbers."""
    digits = [text for text in column.values[:_SAMPLED_NUMBERS] if text.isdecimal()]
    numbers = sorted(int(text) for text in digits if len(text) <= _MOST_DIGITS)
    return len(numbers) > 2 and float(np.median(np.diff(numbers))) == 1


def group_labels(column: Column) -> list[str]:
    """Return the labels that may each be one group: neither a total nor unknown."""
    labels = column.values[:MOST_GROUPS]
    return [label for label in labels if not (is_unknown(label) or is_total(label))]


def is_grouping(column: Column) -> bool:
    """Say whether a column splits people into groups, such as ages or sexes."""
    if column.says(_words.GROUP) and not column.says(_words.CASES):
        return True
    labels = group_labels(column)
    return len(labels) > 1 and all(map(_words.is_group, labels))


def is_measure(column: Column) -> bool:
    """Say whether a column says what each row counts, such as cases or deaths."""
    if len(column.values) > _MOST_MEASURES or is_numeric(column):
        return False
    if column.mostly(_PERCENTAGE.fullmatch):  # a figure, even if headed "indicator"
        return False
    if column.says({"unit", "units"}) and any(map(is_derived, column.values)):
        return True
    return (
        column.says(_words.MEASURE)
        or _mixes_cases_with_outcomes(column.values)
        or _are_all_measures(column.values)
    )


def _mixes_cases_with_outcomes(labels: list[str]) -> bool:
    cases = {one for one in labels if "cases" in words(one) and not is_total(one)}
    outcomes = {one for one in labels if words(one) & _words.MEASURES & _words.OUTCOME}
    most_labels = len(cases | outcomes) >= len(labels) / 2
    return bool(cases and outcomes - cases and most_labels)


def _are_all_measures(labels: list[str]) -> bool:
    measures = _words.CASES | _words.OUTCOME | _words.DERIVED
    measures |= _words.DAILY | _words.CUMULATIVE
    # "Positive" and "confirmed" may be a test's result, or a case's status.
    counted = _words.CASES - {"positive", "confirmed"} | {"death", "deaths", "deceased"}
    if not all(only(label, measures) for label in labels):
        return False
    return any(words(label) & counted for label in labels)


def splits_rows(column: Column) -> bool:
    """Say whether a column gives one area several rows a day."""
    return is_grouping(column) or is_measure(column)
