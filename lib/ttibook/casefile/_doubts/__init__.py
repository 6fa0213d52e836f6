"""Stage 5: checks on the finished table, which use none of the file's words."""

from ttibook.casefile._doubts import absences, levels, overlaps, shape
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._table import Table


def check(panel: Panel, table: Table) -> None:
    """Refuse, or warn of, a table that does not look like counts of new cases."""
    absences.doubt_zeros(panel, table)
    absences.refuse_padded_weeks(panel, table)
    levels.doubt_backlogs(panel, table)
    shape.doubt_shape(panel, table)
    overlaps.doubt_overlaps(panel, table)
    absences.doubt_losses(panel, table)
