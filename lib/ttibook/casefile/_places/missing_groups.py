"""Groups that are missing from a sum over ages or sexes, which is then too low."""

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._table import Array, Column, Table
from ttibook.casefile._wording import plural

_NEARLY_ALWAYS = 0.9  # of days; a group's row may be late on a few
_MOST_GROUPS = 30  # finer groups are too small to be missed
_MISSED = 8  # cases, at which chance gives a zero one time in 3,000
# A group's share of the cases varies, so it may truly have none on a few such days.
_FEWEST_DAYS, _LEAST_SHARE = 5, 0.01


def warn_of_missing_groups(table: Table) -> None:
    """Warn of the days that lack a group's row."""
    names = [name for name in table.groups if len(table[name].values) > 1]
    if not names:
        return
    cell = table.cell()
    rows = np.bincount(cell)
    short = _oddly_short(table, rows)
    if rows.min() < rows.max() and not table.cumulative:
        for name in names:
            short |= _lacking_a_large_group(table, table[name], cell)
    if short.any():
        table.log.warn(
            f"a group's row is absent on {plural(short.sum(), table.unit)}, as for "
            f"{table.cite(short[cell].argmax())}. The sum there may be too low."
        )


def _oddly_short(table: Table, rows: Array) -> Array:
    """Mark the odd day with fewer rows, in a file that writes out its zeros."""
    usual = np.bincount(rows).argmax()
    nearly_always_full = (rows == usual).mean() > _NEARLY_ALWAYS
    writes_zeros = (table.count == 0).any()
    return np.asarray((rows < usual) & nearly_always_full & writes_zeros)


def _lacking_a_large_group(table: Table, column: Column, cell: Array) -> Array:
    """Mark the days that lack an age or a sex whose usual share would be many cases."""
    count = np.nan_to_num(table.count)
    cases = np.bincount(cell, count)
    lacking = np.zeros(len(cases), dtype=bool)
    for code, label in enumerate(column.values[:_MOST_GROUPS]):
        own = column.codes == code
        present = np.zeros_like(lacking)
        present[cell[own]] = True
        if present.all() or not _words.is_group(label):
            continue
        size = count[own].sum()
        to_the_others = size / max(cases[present].sum() - size, 1)
        if present.mean() > 0.5:
            lacking |= ~present & (cases * to_the_others >= _MISSED)
    return lacking & (lacking.sum() >= max(_FEWEST_DAYS, _LEAST_SHARE * len(cases)))
