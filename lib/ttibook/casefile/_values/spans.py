"""Rows whose first and last dates show that they cover more than a day or a week."""

import re

from ttibook.casefile._decisions import Question
from ttibook.casefile._table import Column, Table
from ttibook.casefile._values.date_forms import is_date, readings
from ttibook.casefile._wording import quoted
from ttibook.casefile._words import fold, spaced

_START = re.compile(r"start|begin|\bfrom\b")
_END = re.compile(r"\bend|end\b|\bto\b|until")
_SAMPLED_ROWS = 20  # are enough to show that every row has one length


def doubt_long_spans(table: Table) -> None:
    """Question counts for periods that overlap, such as a fortnight every week."""
    if not table.cases or table.cumulative:
        return
    dated = [table[table.date], *table.others()]
    start, end = _headed(dated, _START), _headed(dated, _END)
    if start is None or end is None:
        return
    apart = _days_apart(start, end)
    if apart <= (7 if table.weekly else 1):  # a period may end as the next one starts
        return
    chosen = f"took each count for one {table.unit}'s cases"
    doubt = (
        f"{quoted(start.name)} and {quoted(end.name)} are {apart} days apart. If the "
        "periods overlap, each case is counted more than once"
    )
    table.log.decide(
        Question.SHAPE,
        chosen,
        {"counts": "daily"},
        given=table.options.counts,
        doubt=doubt,
        warn_if_given=True,
    )


def _headed(columns: list[Column], form: re.Pattern[str]) -> Column | None:
    """Return the first column of dates whose heading has a form."""
    for column in columns:
        if form.search(fold(spaced(column.name))) and column.mostly(is_date):
            return column
    return None


def _days_apart(start: Column, end: Column) -> int:
    """Return the days from start to end, if that is the same on every row, or 0."""
    rows = len(start.codes)
    possible = []
    for row in range(0, rows, max(rows // _SAMPLED_ROWS, 1)):
        firsts, lasts = readings(start[row]).values(), readings(end[row]).values()
        if firsts and lasts:
            possible.append({last - first for first in firsts for last in lasts})
    always = set.intersection(*possible) if possible else set()
    return min(always, key=abs, default=0)
