"""Areas that may hold other areas' cases."""

import numpy as np

from ttibook.casefile._doubts.shape import was_spread
from ttibook.casefile._places import summaries, sums
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._places.totals import question_areas
from ttibook.casefile._shape.count_signs import MOST_TOTAL
from ttibook.casefile._table import Table
from ttibook.casefile._wording import quoted

MOST_OVERLAPS = 5  # that are warned of


def doubt_overlaps(panel: Panel, table: Table) -> None:
    """Question areas that seem to hold others' cases, if too loosely to be dropped."""
    counts = np.nan_to_num(panel.counts)
    twins = sums.twins(counts)
    for rows in twins[:MOST_OVERLAPS]:
        names = [panel.areas[row] for row in rows]
        question_areas(table, names, "their counts are identical, as if one place")
    judged = {row for rows in twins for row in rows}
    known_days = ~np.isnan(panel.counts).any(axis=0)
    known = counts if known_days.all() else counts[:, known_days]
    for row, statistic in summaries.by_rank(known):
        if row not in judged:
            doubt = f"it is always the {statistic} of the other areas"
            question_areas(table, [panel.areas[row]], doubt)
    wholes = [] if was_spread(table) else sums.containing(known)
    for row in [row for row in wholes if row not in judged][-MOST_OVERLAPS:]:
        doubt = "it follows other areas so closely that it may hold their cases"
        question_areas(table, [panel.areas[row]], doubt)
    if not table.weekly and not was_spread(table):  # weeks share an epidemic's turns
        for row in sums.within_the_one_above(known)[:MOST_OVERLAPS]:
            if {row, row - 1}.isdisjoint({*judged, *wholes}):
                whole = quoted(panel.areas[row - 1])
                doubt = f"it rises and falls with {whole}, as a part of it would"
                question_areas(table, [panel.areas[row]], doubt)
    largest = sums.outweighing(counts)
    if largest is None or largest in judged or largest in wholes:
        return
    own = counts[largest].sum()
    if own <= MOST_TOTAL * (counts.sum() - own):
        doubt = "it has about as many cases as all the others, as their total would"
        question_areas(table, [panel.areas[largest]], doubt)
