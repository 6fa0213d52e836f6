"""Text that was set aside, and so is evidence that the reader has not weighed."""

import re
from collections.abc import Iterator

from ttibook.casefile import _words
from ttibook.casefile._days import iso, weekday
from ttibook.casefile._decisions import Question
from ttibook.casefile._open.headings import is_unnamed
from ttibook.casefile._shape import kinds
from ttibook.casefile._table import SAMPLED_LABELS, Column, Table
from ttibook.casefile._values import codes, incomplete, prose
from ttibook.casefile._values.calendars import weekday_in
from ttibook.casefile._wording import listing
from ttibook.casefile._words import fold, words

_SEVEN_DAYS = re.compile(r"\b(sun|mon|tue|wed|thu|fri|sat)\w*( to |-|–| - )\w+day\b")
_LONG_PERIOD = re.compile(r"\b(two|three|four|[2-4])[- ](days?|weeks?)\b|fortnight")
# A year, but not one in "2021/22" or "2019-nCoV".
_A_YEAR = re.compile(r"\b(?:19|20)\d\d\b(?![-/]\d\d\b(?![-/])|-n)")
_STAMP = re.compile(r"(?i)\bas (of|at)\b|updat|extract|publish|census|boundar|defini")
_DAYS_TO_PUBLISH = 60  # so a record of December may be captioned with the next year
_LONGEST_CODE = 2  # letters; a code such as "IN" or "OR" is also a word
_EXPONENT = {"mult", "exponent"}  # of ten, so that 1 is a scale too
_MULTIPLIER = _EXPONENT | {"multiplier", "scalar", "scale"}  # in official statistics
_POWER_OF_TEN = re.compile("10{2,}")
_UNSCALED = {"", "0", "1", "unit", "units"}
_MOST_QUOTED = 3


def doubt_notes(table: Table) -> None:
    """Question the reading, if the file says something that may bear on it."""
    _warn_of_rates(table)
    unweighed = list(dict.fromkeys(_unweighed(table)))
    if not unweighed:
        return
    table.log.decide(
        Question.NOTES,
        "took the counts and dates at face value",
        {"counts": table.kind},
        given=table.options.counts,
        doubt=(
            f"the file also says {listing(unweighed, most=_MOST_QUOTED)}, which the "
            "reader cannot interpret. If that changes their meaning, correct the file"
        ),
        warn_if_given=True,
    )


def _warn_of_rates(table: Table) -> None:
    """Repeat a note of rates or averages, which naming a column would silence."""
    if not table.options.cases_column:
        return
    if doubt := kinds.doubt_from_context(table, says_cases=True):
        table.log.warn(f"used the column that was named, though {doubt}.")


def _unweighed(table: Table) -> Iterator[str]:
    for text in *table.captions, *table.notes:
        for sentence in prose.sentences(text):
            matters = _contradicts(table, sentence) or prose.is_beyond_us(sentence)
            if matters and not _is_weighed_elsewhere(table, sentence):
                yield sentence
    # These are often long and about other things, so only a clear sign counts.
    for text in *table.covers, *table.grid.comments, *_remarks(table), table.date:
        for sentence in prose.sentences(text):
            if prose.is_telling(sentence) and not kinds.speaks_of_rates(sentence):
                yield sentence
    yield from _multipliers(table)


def _multipliers(table: Table) -> Iterator[str]:
    """Give the cells of a column such as UNIT_MULT, if no other check has read them."""
    for column in table.others():
        if column.says(_MULTIPLIER) or _is_one_power_of_ten(column):
            unscaled = _UNSCALED - {"1"} if column.says(_EXPONENT) else _UNSCALED
            for text in column.values[:SAMPLED_LABELS]:
                was_read = kinds.speaks_of_a_scale(text) and not text.isdecimal()
                if fold(text) not in unscaled and not was_read:
                    yield f"{column.name}: {text}"


def _is_one_power_of_ten(column: Column) -> bool:
    """Say whether a column with an unknown heading is always 100, 1000 or the like."""
    if len(column.values) > 1 or not _POWER_OF_TEN.fullmatch(column[0]):
        return False
    return not column.says(_words.FIXED | _words.CODE | _words.AREA | _words.OUTCOME)


def _remarks(table: Table) -> Iterator[str]:
    """Give the text in a column of remarks, or in the margin beside the table."""
    for column in table.others() if table.cases else []:
        if column.says(_words.REMARK) or is_unnamed(column.name):
            yield from column.values[:SAMPLED_LABELS]


def _contradicts(table: Table, sentence: str) -> bool:
    return (
        prose.is_telling(sentence)
        or _names_other_weeks(table, sentence)
        or _names_another_outcome(table, sentence)
        or _names_other_years(table, sentence)
        or _relates_two_areas(table, sentence)
        or bool(_LONG_PERIOD.search(sentence.lower()))
    )


def _names_other_weeks(table: Table, sentence: str) -> bool:
    """Say whether weeks are said to start on another day than the table's do."""
    days = _SEVEN_DAYS.search(sentence.lower())
    if not table.weekly or not days:
        return False
    return weekday_in(days[0]) != weekday(int(table.day[0]))


def _names_other_years(table: Table, sentence: str) -> bool:
    """Say whether a caption is such as "Cases, 2021", over the dates of other years."""
    years = _A_YEAR.findall(sentence)
    if not years or not words(sentence) & _words.CASES or _STAMP.search(sentence):
        return False
    if table.options.first_date or table.options.last_date:
        return False
    first, last = iso(table.day.min()), iso(table.day.max() + _DAYS_TO_PUBLISH)
    return max(years) < first[:4] or min(years) > last[:4]


def _relates_two_areas(table: Table, sentence: str) -> bool:
    """Say whether a footnote is such as "Ash includes Birch"."""
    if sentence in table.title:
        return False
    text = f" {fold(sentence)} "
    names = [name for name in table.areas.values if len(name) > _LONGEST_CODE]
    return sum(f" {fold(name)} " in text for name in names) > 1


def _names_another_outcome(table: Table, sentence: str) -> bool:
    """Say whether a footnote is such as "Figures are deaths", with no such column."""
    outcomes = words(sentence) & _words.MEASURES & _words.OUTCOME - _words.TESTS
    if sentence in table.title or words(sentence) & _words.CASES:
        return False
    columns = table.columns.values()
    has_them = any(
        kinds.is_other_outcome(c.name) or kinds.is_measure(c) for c in columns
    )
    return bool(outcomes) and not has_them


def _is_weighed_elsewhere(table: Table, sentence: str) -> bool:
    """Say whether another check has read the sentence, and will warn if it matters."""
    if kinds.speaks_of_rates(sentence) and not prose.is_telling(sentence):
        return True
    return (
        _is_about_an_area(table, sentence)
        or incomplete.is_about_recent_days(sentence)
        or codes.defines_a_count(table, sentence)
    )


def _is_about_an_area(table: Table, sentence: str) -> bool:
    """Say whether a footnote is that of a marked area, or of one that is left out."""
    if any(sentence in note for note in table.footnotes.values()):
        return True
    leaves_some_out = any("!=" in condition for condition in table.options.where)
    return leaves_some_out and sentence.startswith(("*", "†", "‡"))
