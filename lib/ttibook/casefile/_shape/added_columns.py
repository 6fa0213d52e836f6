"""Cases that are split over columns, which the user joins as in "PCR+LFD"."""

import re

import numpy as np

from ttibook.casefile._table import Column, Table, tidy
from ttibook.casefile._values.counts import read_counts
from ttibook.casefile._values.number_forms import is_empty
from ttibook.casefile._wording import listing, option, plural
from ttibook.errors import Refusal

# A heading may itself end in a plus sign, as in "65++Unknown" or "Unknown+65+".
_BETWEEN_HEADINGS = re.compile(r"\+(?! *(?:\+|$))")


def joined(columns: list[Column]) -> str:
    """Return the value of ``cases_column`` that adds some columns up."""
    return "+".join(column.name for column in columns)


def parts(table: Table) -> list[Column]:
    """Return the columns that ``cases_column`` joins, unless one is so headed."""
    given = table.options.cases_column
    if not given or table.alike(given):
        return []
    found = [table.alike(heading) for heading in _BETWEEN_HEADINGS.split(given)]
    if any(len(alike) != 1 for alike in found):
        return []
    return [alike[0] for alike in found]


def with_their_sum(table: Table, columns: list[Column]) -> Table:
    """Add the sum as a column. One unknown part makes it unknown."""
    if len(set(columns)) < len(columns):
        raise Refusal(f"{option('cases_column')} names a column twice.")
    counts = np.array([read_counts(table.but(cases=c.name)).count for c in columns])
    if table.options.blank == "zero":
        empty = np.array([column.each(is_empty) for column in columns])
        empty &= ~empty.all(axis=0)  # a wholly blank row is judged later
        counts[empty] = 0
        if empty.any():
            table.log.repair(f"read {plural(empty.sum(), 'blank part')} as zero")
    cells = ["" if np.isnan(count) else f"{count:.0f}" for count in counts.sum(axis=0)]
    table.log.repair(f"added up the columns {listing(c.name for c in columns)}")
    return table.but(Column.of(tidy(table.options.cases_column or ""), cells))
