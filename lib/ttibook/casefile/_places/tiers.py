"""Whole tiers of areas, such as regions, in a file that also has their districts.

Official codes show an area's tier by their form. Among hundreds of areas it is hard to
find which add up to which, but among a few tiers it is easy.
"""

import re
from collections import defaultdict
from itertools import combinations

import numpy as np

from ttibook.casefile._places import sums
from ttibook.casefile._places.geography import geography
from ttibook.casefile._shape import kinds
from ttibook.casefile._table import Array, Table

_BRITISH_CODE = re.compile(r"([A-Z]\d\d)\d{6}")  # which starts with the kind of area
_MOST_TIERS = 10  # every set of them is tried
_MOST_UNPLACED = 1.05  # times the cases of its parts, in a tier that holds them all


def upper_tiers(counts: Array, table: Table) -> list[int]:
    """Return the rows of each tier that adds up to some tiers of smaller areas."""
    tiers = sorted(_tiers(table), key=len)
    if not 1 < len(tiers) <= _MOST_TIERS:
        return []
    series = np.array([counts[rows].sum(axis=0) for rows in tiers])
    upper = []
    for tier in np.flatnonzero(sums.is_telling(series)).tolist():
        if _is_made_of(series[tier], series[tier + 1 :]):
            upper.append(tiers[tier])
    has_several = any(len(rows) > 1 for rows in upper)  # a lone total is found anyway
    return [row for rows in upper for row in rows] if has_several else []


def _tiers(table: Table) -> list[list[int]]:
    """Group the areas by the form of their codes, if they have any."""
    columns = filter(kinds.is_code, [table.areas, *geography(table)])
    codes = next(filter(None, map(table.fixed_by_area, columns)), {})
    tiers = defaultdict(list)
    for row, code in enumerate(codes.values()):
        british = _BRITISH_CODE.fullmatch(code)
        tiers[british[1] if british else len(code)].append(row)
    return list(tiers.values())


def _is_made_of(whole: Array, others: Array) -> bool:
    for size in range(1, len(others) + 1):
        for chosen in combinations(others, size):
            parts = np.sum(chosen, axis=0)
            if sums.agree(whole, parts) or _covers_closely(whole, parts):
                return True
    return False


def _covers_closely(whole: Array, parts: Array) -> bool:
    is_close = whole.sum() < _MOST_UNPLACED * parts.sum()
    return bool(is_close and len(whole) >= sums.LONG_RECORD and (whole >= parts).all())
