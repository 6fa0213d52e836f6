"""Finding the last days of a record, if the file says that they are unfinished."""

import math
import re

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._days import iso, period
from ttibook.casefile._table import Array, Column, Table
from ttibook.casefile._values.date_forms import FOOTNOTE
from ttibook.casefile._values.number_forms import is_suppressed
from ttibook.casefile._wording import option, plural, quoted

_NUMERALS = "one two three four five six seven eight nine ten".split()  # noqa: SIM905
_RECENT_DAYS = re.compile(r"\b(?:last|latest|recent) (\w+ )?days?\b")
_MOST_LABELS = 50  # a column with more values is no column of flags or remarks
_ANSWERS = 3  # in a column of flags: yes, no and blank


def incomplete_days(table: Table, days: range) -> range:
    """Return the last of the days, if the file marks them as incomplete."""
    marked = set(np.unique(table.day[_marked_rows(table)]).tolist())
    count = 0
    if not table.options.last_date:
        count = math.ceil(_days_in_a_note(table) / days.step)
    while count < len(days) and days[-1 - count] in marked:
        count += 1
    if not 0 < count < len(days):  # a mark on every day singles out none
        return range(0)
    first = days[-count]
    table.log.warn(
        f"the file marks its last {plural(count, table.unit)} as incomplete "
        f"({period(first, days[-1])}). Late reports will raise those counts, so R "
        "there is too low. To leave them out, give "
        f"{option('last_date', iso(first - 1))}."
    )
    return days[-count:]


def _marked_rows(table: Table) -> Array:
    """Mark the rows that a footnote's sign, a flag or a remark calls incomplete."""
    dates = table[table.date]
    marked = dates.each(_has_footnote) | dates.each(_says_incomplete)
    if table.cases:
        marked |= table[table.cases].each(_has_footnote)
    for column in table.columns.values():
        has_role = column.name in (table.date, table.area, table.cases)
        if not has_role and len(column.values) <= _MOST_LABELS:
            marked |= _flagged(column) | column.each(_says_incomplete)
    return marked


def _flagged(column: Column) -> Array:
    """Mark a yes under "provisional", or a no under "complete"."""
    answers: frozenset[str] = frozenset()
    if column.says(_words.INCOMPLETE) and len(column.values) <= _ANSWERS:
        answers = _words.YES
    elif column.says({"complete", "final"}):
        answers = _words.NO
    return column.each(lambda text: text.lower() in answers)


def _days_in_a_note(table: Table) -> int:
    """Return how many recent days a title or a footnote calls incomplete."""
    for note in (*table.notes, table.title):
        recent = _RECENT_DAYS.search(note.lower())
        if not recent or not is_about_recent_days(note):
            continue
        number = (recent[1] or "").strip()
        if number.isdecimal():
            return int(number)
        if number in _NUMERALS:
            return _NUMERALS.index(number) + 1
        table.log.warn(
            f"recent days may be incomplete: the file says {quoted(note)}. To leave "
            f"them out, give {option('last_date')}."
        )
    return 0


def is_about_recent_days(note: str) -> bool:
    """Say whether a note calls the last days incomplete, and so has been warned of."""
    says_so = any(map(_says_incomplete, note.split()))
    return says_so and bool(_RECENT_DAYS.search(note.lower()))


def _has_footnote(text: str) -> bool:
    """Say whether a value is followed by a mark, other than "(r)" for revised."""
    mark = FOOTNOTE.search(text)
    if not mark or mark.start() == 0 or is_suppressed(text):
        return False
    return mark[1][1:2].lower() != "r"


def _says_incomplete(text: str) -> bool:
    return bool(_words.words(text) & (_words.INCOMPLETE - {"delay"}))
