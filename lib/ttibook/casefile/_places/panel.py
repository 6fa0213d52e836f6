"""Laying the counts out by area and day."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ttibook.casefile import _limits
from ttibook.casefile._days import day_of, iso, period
from ttibook.casefile._table import Array, Table
from ttibook.casefile._wording import quoted, some
from ttibook.errors import Refusal

_CREDIBLE_DAYS = range(day_of("1700-01-01"), day_of("2200-01-01"))  # as pandas can hold
_RUNS_NAMED = 5


@dataclass(frozen=True)
class Panel:
    """``counts`` has a row an area and a column for each of ``days``, or weeks."""

    counts: Array
    absent: Array  # whether the file had no row there
    areas: list[str]
    days: range

    def only(self, keep: Array) -> "Panel":
        """Keep the marked areas."""
        areas = [area for area, wanted in zip(self.areas, keep, strict=True) if wanted]
        return Panel(self.counts[keep], self.absent[keep], areas, self.days)

    def joined(self, names: dict[str, str]) -> "Panel":
        """Add up the areas that are to share a name."""
        if not names:
            return self
        codes, areas = pd.factorize(pd.Index([names.get(a, a) for a in self.areas]))
        sums = np.zeros((len(areas), len(self.days)))
        np.add.at(sums, codes, self.counts)  # one unknown part makes a sum unknown
        return replace(self, counts=sums, areas=list(areas))

    def describe(self, marked: Array) -> str:
        """Name the longest runs of marked days."""
        area, first, end = runs(marked)
        phrases = []
        for run in np.argsort(first - end, kind="stable")[:_RUNS_NAMED]:
            days = period(self.days[first[run]], self.days[end[run] - 1])
            phrases.append(f"{quoted(self.areas[area[run]])} {days}")
        return some(phrases, count=len(area))

    def frame(self) -> pd.DataFrame:
        """Return a table of date, area and cases, sorted by date and then area."""
        order = sorted(range(len(self.areas)), key=self.areas.__getitem__)
        dates = np.array(self.days).astype("datetime64[D]").astype(str)
        cases = self.counts[order].T.ravel()
        columns = {
            "date": pd.to_datetime(dates).repeat(len(order)),
            "area": pd.Index(self.areas).take(np.tile(order, len(dates))),
            "cases": cases if np.isnan(cases).any() else cases.astype(np.int64),
        }
        return pd.DataFrame(columns, copy=False)


def runs(marked: Array) -> tuple[Array, Array, Array]:
    """Return the area, first day and end of each run of marked days."""
    width = marked.shape[1] + 1
    line = np.zeros(len(marked) * width + 1, dtype=bool)  # with a gap around each area
    line[1:].reshape(len(marked), width)[:, :-1] = marked
    edges = np.flatnonzero(line[1:] != line[:-1])
    area, first = np.divmod(edges[::2], width)
    end = edges[1::2] - area * width
    return area, first, end


def marking(marked: Array, chosen: Array) -> Array:
    """Keep the marks of only some runs, ``chosen`` in the order that `runs` gives."""
    kept = np.zeros_like(marked)
    if chosen.any():
        _, first, end = runs(marked)
        kept[marked] = np.repeat(chosen, end - first)
    return kept


def spread(table: Table) -> Panel:
    """Add up the rows for each area and day. One unknown part makes a sum unknown."""
    area, start = table.areas, int(table.day.min())
    days = range(start, int(table.day.max()) + 1, 7 if table.weekly else 1)
    shape = len(area.values), len(days)
    size = len(area.values) * len(days)
    _limits.check("area-days", size)
    if start not in _CREDIBLE_DAYS:
        raise Refusal(
            f"the date {iso(start)} is not credible. Correct the year, which must be "
            "of the Gregorian calendar."
        )
    cell = area.codes.astype(np.int64) * len(days) + (table.day - start) // days.step
    counts = np.bincount(cell, table.count, size).reshape(shape)
    absent = np.ones(shape, dtype=bool)
    absent.flat[cell] = False
    return Panel(counts, absent, area.values, days)
