"""Columns that the reading did not use, but that bear on what its counts mean.

The reader cannot know what such a column says. It can know that it has set aside one
that treats some rows differently from others.
"""

import re
from collections import Counter

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._open.headings import is_unnamed
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._shape import kinds
from ttibook.casefile._table import Column, Table, distinct
from ttibook.casefile._values import prose
from ttibook.casefile._values.date_forms import is_date
from ttibook.casefile._wording import listing, quoted
from ttibook.casefile._words import is_filled

_QUALIFIERS = _words.MEASURE | {"flag", "status", "level", "unit", "units", "weight"}
_QUALIFIERS |= {"definition", "method", "basis", "coverage", "mult", "factor"}
_NEARLY_ALL = 0.75  # of the areas; a label that splits them more evenly is a region
_MOST_KINDS = 4  # of row; a column with more values is a figure or a name
_LONGEST_CODE = 2  # letters
_MOST_REMARKS = 50
# Headings whose meaning is known, and does not change that of the counts.
_UNDERSTOOD = _words.FIXED | _words.CALENDAR | _words.INCOMPLETE
_UNDERSTOOD |= {"complete", "final", "season", "weekend", "holiday", "continent"}
_FIGURES = _words.CASES | _words.OUTCOME | _words.DERIVED | _words.ORIGIN
_FIGURES |= _words.CUMULATIVE | _words.DAILY | _words.TOTAL


def doubt_labels(panel: Panel, table: Table) -> None:
    """Question the rows that an unused column marks as being of different kinds."""
    if not table.cases:  # a line list's columns were judged with its layout
        return
    for column in table.others():
        if not _may_qualify_counts(table, column):
            continue
        counted = table.areas.among({*panel.areas}) & ~np.isnan(table.count)
        rows = table.take(counted)
        if _sorts_counts(rows, rows[column.name]):
            _question(table, rows[column.name])


def _may_qualify_counts(table: Table, column: Column) -> bool:
    """Say whether a column has a few values, and a meaning that nothing explains."""
    name = column.name
    most = _MOST_REMARKS if column.says(_words.REMARK) else _MOST_KINDS
    if not 1 < len(column.values) <= most:
        return False
    if name in (*table.groups, table.sheet) or table.is_filtered_by(name):
        return False
    if kinds.names_areas(name) or (kinds.names_level(name) and _is_of_places(column)):
        return False
    if _is_in_question(table, column) or _is_of_dates(column):
        return False
    if column.says(_UNDERSTOOD | _words.OUTCOME - {"test"}):
        return False
    if column.says(_words.REMARK - {"flag"}) or is_unnamed(name):
        is_quoted_already = any(map(prose.is_telling, column.values))
        if is_quoted_already or all(map(_is_a_tick, column.values)):
            return False
    if kinds.is_numeric(column):
        return not column.says(_FIGURES) and not _words.is_group(name)
    return not any(_words.words(text) & _words.INCOMPLETE for text in column.values)


def _is_of_dates(column: Column) -> bool:
    is_headed_so = column.says(_words.DATE) and not column.says(_words.LEVEL)
    return is_headed_so or column.mostly(is_date)


def _is_a_tick(remark: str) -> bool:
    """Say whether a remark is one word, such as "checked", and no code or sentence."""
    return not remark or (remark.isalpha() and len(remark) > _LONGEST_CODE)


def _is_of_places(column: Column) -> bool:
    return all(_words.words(value) & _words.AREA for value in column.values)


def _is_in_question(table: Table, column: Column) -> bool:
    """Say whether an earlier guess has offered another use of a column."""
    guesses = [
        one
        for one in table.log.decisions
        # A doubt about codes is voiced even once it is confirmed.
        if one.footing == "guessed" or one.question == Question.CODES.label
    ]
    for rival in (rival for guess in guesses for rival in guess.rivals):
        conditions = rival.options.get("where", [])
        headings = [re.split("!?=", condition)[0] for condition in conditions]
        if column.name in (*headings, *rival.options.values()):
            return True
    return False


def _sorts_counts(table: Table, labels: Column) -> bool:
    """Say whether labels sort the counts, and are not regions, names or figures."""
    if len(set(map(_words.fold, labels.values))) < 2:
        return False
    if labels.says(_QUALIFIERS) or any(map(_speaks_of_counting, labels.values)):
        return True
    if by_area := table.fixed_by_area(labels):
        commonest = max(Counter(by_area.values()).values())
        return commonest >= _NEARLY_ALL * len(by_area)
    days = distinct(table.day)
    changes_everywhere_at_once = distinct(table.day, labels.codes) == days < len(table)
    return changes_everywhere_at_once or not kinds.is_numeric(labels)


def _speaks_of_counting(label: str) -> bool:
    return not _words.words(label).isdisjoint(_FIGURES - _words.DAILY)


def _question(table: Table, labels: Column) -> None:
    rows = labels.tally()
    usual, *others = sorted(rows, key=rows.__getitem__, reverse=True)
    alone = {"where": [f"{labels.name}={usual}"], "absent": "missing"}
    marks = listing(filter(is_filled, [*others, usual]), most=_MOST_KINDS)
    table.log.decide(
        Question.LABELS,
        f"counted the rows alike, whatever their {quoted(labels.name)}",
        {"sum_over": [labels.name]},
        given=labels.name in table.summed,
        doubt=f"{marks} there may mark counts of another kind",
        rivals=[Rival(f"only the rows with {quoted(usual)}", options=alone)],
    )
