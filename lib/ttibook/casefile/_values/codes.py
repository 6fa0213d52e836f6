"""Numbers among the counts that a note or a flag may mark as something else."""

import re

import numpy as np

from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._shape import kinds
from ttibook.casefile._table import Column, Table, varies
from ttibook.casefile._wording import plural, quoted

# Any number that a note defines, as in "0 = no report".
_DEFINED = r"-?\d+(?=['\"]? ?(?:=|means|denotes|indicates|stands for))"
# The numbers that statisticians choose for codes, in a note in any language.
_LIKE_A_CODE = r"(?:-\d|-?9{2,}|-?8{2,})(?![\w%]|[.,]\d)"
_CODE = re.compile(rf"(?<![\w.,/-])(?:{_DEFINED}|{_LIKE_A_CODE})")
_MOST_FLAGS = 5  # a column with more values is a figure, such as a rate, and no flag
_FEWEST_MISSED = 20  # cases, at the areas' usual level; chance could lose fewer


def doubt_codes(table: Table) -> None:
    """Question the counts that may stand for "not reported"."""
    if not table.cases:
        return
    _doubt_noted_numbers(table)
    for column in table.others():
        if _may_be_flags(table, column):
            _doubt_flagged_zeros(table, column)


def _doubt_noted_numbers(table: Table) -> None:
    """Question the counts that a title or a note singles out, such as 99."""
    column = table[table.cases]
    for note in table.title, *table.notes:
        for code in sorted(set(_CODE.findall(note)) & set(column.values)):
            doubt = f"the file says {quoted(note)}"
            _question(table, code, column, code, doubt)


def defines_a_count(table: Table, note: str) -> bool:
    """Say whether a note singles out one of the counts, and so has been questioned."""
    cells = table[table.cases].values if table.cases else []
    return any(code in cells for code in _CODE.findall(note))


def _may_be_flags(table: Table, column: Column) -> bool:
    if not 1 < len(column.values) <= _MOST_FLAGS or kinds.splits_rows(column):
        return False
    if column.name in table.groups or kinds.is_calendar(column.name):
        return False
    return bool(varies(table.areas.codes, column.codes).any())


def _doubt_flagged_zeros(table: Table, flags: Column) -> None:
    """Question a label, in any language, that marks only unlikely zeros."""
    count, area = np.nan_to_num(table.count), table.areas.codes
    usual = (np.bincount(area, count) / np.bincount(area))[area]
    cases, expected = flags.tally(np.abs(count)), flags.tally(usual)
    for flag, rows in flags.tally().items():
        is_an_exception = flag and rows < len(table) / 2
        if is_an_exception and not cases[flag] and expected[flag] >= _FEWEST_MISSED:
            doubt = f"each is marked {quoted(flag)} in {quoted(flags.name)}"
            _question(table, "0", flags, flag, doubt)


def _question(
    table: Table, number: str, column: Column, value: str, doubt: str
) -> None:
    """Record that a number was counted, on the rows where a column has a value."""
    rows = column.among({value}) & ~np.isnan(table.count)
    if not rows.any():  # they are blank, or were taken for suppressed counts
        return
    chosen = f"counted {number} as a number of cases, in {plural(rows.sum(), 'cell')}"
    unknown = {"where": [f"{column.name}!={value}"], "absent": "missing"}
    table.log.decide(
        Question.CODES,
        chosen,
        {"counts": table.kind},
        given=table.options.counts,
        doubt=doubt,
        rivals=[Rival("unknown counts there", options=unknown)],
        warn_if_given=True,
    )
