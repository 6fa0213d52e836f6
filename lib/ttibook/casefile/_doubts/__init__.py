"""Stage 5: checks on the finished table, which go by its numbers.

``shape``, ``scales`` and ``other_figures`` ask whether they are counts of cases at all,
and ``columns`` whether an unused column qualifies them. ``levels``, ``swaps``,
``copies``, ``ends`` and ``absences`` look for days that are wrong, and ``overlaps`` for
cases that are counted twice.
"""

import pandas as pd

from ttibook.casefile._doubts import (
    absences,
    columns,
    copies,
    ends,
    levels,
    overlaps,
    scales,
    shape,
    swaps,
)
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._table import Table


def check(panel: Panel, table: Table, incomplete: range) -> None:
    """Refuse, or warn of, a table that does not look like counts of new cases.

    ``incomplete`` holds the last days that the file itself marks as unfinished.
    """
    absences.doubt_zeros(panel, table)
    absences.refuse_padded_weeks(panel, table)
    levels.doubt_backlogs(panel, table)
    columns.doubt_labels(panel, table)
    if not shape.was_spread(table):
        are_counts = shape.are_like_counts(panel, table) or table.options.counts
        if are_counts:  # by their shape, or by the user's word
            _doubt_single_days(panel, table, incomplete)
    overlaps.doubt_overlaps(panel, table)
    absences.doubt_losses(panel, table)


def _doubt_single_days(panel: Panel, table: Table, incomplete: range) -> None:
    copies.doubt_copies(panel, table)
    swaps.doubt_swaps(panel, table)
    ends.doubt_the_start(panel, table)
    if not incomplete and not ends.doubt_the_end(panel, table):
        levels.doubt_dips(panel, table)


def check_populations(frame: pd.DataFrame, table: Table) -> None:
    """Check the counts against populations that came from a second file."""
    areas = frame.groupby("area").agg({"cases": "sum", "population": "max"})
    cases, people = areas.to_numpy(dtype=float).T
    if doubt := scales.against_populations(cases, people):
        shape.question(table, doubt)
