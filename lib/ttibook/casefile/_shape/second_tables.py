"""Signs that another table has been put below the first."""

import numpy as np

from ttibook.casefile._table import Array, Table
from ttibook.errors import Refusal

_REMEDY = "Keep one in the file, or join them under one row of headings."


def refuse_at(table: Table, rows: Array) -> None:
    """Refuse the table if any rows are marked as another's headings."""
    if rows.any():
        start = table.row[rows.argmax()]
        raise Refusal(f"a second table starts at row {start}. {_REMEDY}")


def warn_of_new_headings(undated: Table, body: Table, rows: Array) -> None:
    """Warn of words amid the counts, which may head other figures than those above."""
    inside = rows & (undated.row > body.row[0]) & (undated.row < body.row[-1])
    if inside.any():
        body.log.warn(
            f"a second table may start at row {undated.row[inside][0]}, but the rows "
            f"below it were read as those above were. If it does, {_REMEDY.lower()}"
        )


def suspect_at(headings: Table, body: Table, labels: list[str]) -> None:
    """Note a row of headings below which the first row's labels come again.

    That is no fault by itself, since rows that were pasted twice can be read.
    """
    below = np.searchsorted(body.row, headings.row)
    for row, first_below in zip(headings.row.tolist(), below.tolist(), strict=True):
        if not 0 < first_below < len(body):
            continue
        if all(body[name][first_below] == body[name][0] for name in labels):
            body.log.suspect(f"a second table seems to start at row {row}. {_REMEDY}")
            return
