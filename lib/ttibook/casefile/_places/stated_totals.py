"""Checking the areas against the total that the file itself gives for them."""

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._places.totals import question_areas
from ttibook.casefile._table import Table
from ttibook.casefile._values.number_forms import amount
from ttibook.casefile._wording import option, quoted

_ROUNDING = 0.002  # of a total, by which rounding or a slip may leave it short
_FEWEST_CASES = 5  # a smaller excess is a slip, and no area
_SAME_SIZE = 0.1  # of an area's cases, since the total may hold some of no known area
_OF_EVERYTHING = _words.TOTAL | _words.CASES | _words.FILLER | _words.AREA
_OF_EVERYTHING |= {"areas", "districts", "counties", "national", "statewide"}


def sizes_as_written(table: Table) -> dict[str, float]:
    """Add up each label's cells, on the days for which the file gives a grand total."""
    totals = table.areas.among(set(filter(_is_grand_total, table.areas.values)))
    if not table.cases or not totals.any():
        return {}
    cells = table[table.cases].each(amount, float)
    has_a_total = np.isin(table.day, table.day[totals & (cells > 0)])
    return table.areas.tally(cells * has_a_total)


def _is_grand_total(label: str) -> bool:
    """Say whether a label is such as "All areas", and not such as "North total"."""
    return _words.is_total(label) and _words.words(label) <= _OF_EVERYTHING


def _label(areas: list[str], table: Table) -> str | None:
    """Return the label of the grand total, unless it was kept as an area."""
    labels = list(filter(_is_grand_total, table.written_sizes))
    if not labels or not set(labels).isdisjoint(areas):
        return None
    return max(labels, key=table.written_sizes.__getitem__)


def add_up(areas: list[str], table: Table) -> bool:
    """Say whether the file has a grand total, and it is exactly the areas' sum."""
    label, written = _label(areas, table), table.written_sizes
    if label is None:
        return False
    return bool(written[label] == sum(written[name] for name in areas))


def doubt_excess(panel: Panel, table: Table) -> None:
    """Question areas that have more cases than their total, and so count some twice."""
    label = _label(panel.areas, table)
    if label is None:
        return
    sizes = {name: table.written_sizes[name] for name in panel.areas}
    total, together = table.written_sizes[label], sum(sizes.values())
    excess = together - total
    if excess < max(_FEWEST_CASES, _ROUNDING * total):
        return
    nearest = min(sizes, key=lambda name: abs(sizes[name] - excess))
    if abs(sizes[nearest] - excess) <= _SAME_SIZE * excess:
        doubt = f"the others add up to {quoted(label)} without it"
        question_areas(table, [nearest], doubt)
    else:
        table.log.warn(
            f"the areas add up to {together:,.0f}, but {quoted(label)} to only "
            f"{total:,.0f}. If some are parts of others, leave those out with "
            f"{option('where')}. If the numbers are rates, get a file of counts."
        )
