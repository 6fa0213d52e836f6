"""Reading a table's headings, which may take two rows."""

import re

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._log import Log
from ttibook.casefile._table import Array, Grid, tidy
from ttibook.casefile._values.date_forms import is_date, is_date_or_serial
from ttibook.casefile._values.number_forms import is_count
from ttibook.casefile._wording import quoted
from ttibook.errors import Refusal

TIERS = " | "  # joins a heading that spans several columns to each one below it
_YEAR_MONTH_DAY = (
    {"year", "annee", "jahr", "ano", "yyyy"},
    {"month", "mois", "monat", "mes", "mm"},
    {"day", "jour", "tag", "dia", "dd"},
)
# Words that may stand beside "year" or "week", as in "ISO week number".
_BESIDE_A_WEEK = _words.EVENT | {"number", "no", "nr", "num", "of", "current", "melde"}
_BESIDE_A_WEEK |= {
    "iso",
    "epi",
    "mmwr",
    "calendar",
    "epidemiological",
    "epidemiologica",
    "flu",
    "influenza",
}
_AREA_CODE = re.compile(r"[A-Z]{1,3}\d{3,}")


def is_unnamed(name: str) -> bool:
    """Say whether a heading was made up, by us, pandas or R, for a column with none."""
    return bool(re.fullmatch(r"column ?\d+|unnamed: \d+|\.\.\.\d+", name.lower()))


def date_parts(names: list[str]) -> list[str]:
    """Return the headings of a year, month and day, or a year or season and week."""
    found = [
        [name for name in names if _words.fold(name) in part]
        for part in _YEAR_MONTH_DAY
    ]
    for year in _words.YEAR, _words.SEASON:
        if not all(found):
            found = [
                [name for name in names if _says_just(name, part)]
                for part in (year, _words.WEEK)
            ]
    return [alike[0] for alike in found] if all(found) else []


def _says_just(name: str, part: frozenset[str]) -> bool:
    rest = _words.words(name) - _BESIDE_A_WEEK
    return bool(rest) and rest <= part


def read(grid: Grid, header: int, *, across: bool) -> tuple[list[str], range]:
    """Return the headings at a row, and the rows that they take."""
    names, rows = _join_rows(grid.cells, header, across)
    return _check_widths(grid, names, rows[-1]), rows


def _join_rows(cells: Array, header: int, across: bool) -> tuple[list[str], range]:
    def row(number: int) -> list[str]:
        return list(map(tidy, cells[number])) if 0 <= number < len(cells) else []

    own, above, below = row(header), row(header - 1), row(header + 1)
    alone = range(header, header + 1)
    with_below = range(header, header + 2)
    with_above = range(header - 1, header + 1)
    start = next(position for position, text in enumerate(own) if text)

    dates_span_columns = _is_tier(below) and "" in own[-3:]
    if across and not dates_span_columns:
        labelled = _with_labels_from_below(own, below, start)
        return (labelled, with_below) if labelled else (own, alone)
    if _is_tier(below) and (across or not below[start]):
        return _joined(own, below), with_below
    if _is_tier(above) and (_has_repeats(own) or start > 0):
        return _joined(above, own), with_above
    return own, alone


def _is_tier(row: list[str]) -> bool:
    """Say whether a row could be headings: it has several words, and no values."""
    filled = [text for text in row if text]
    return len(filled) > 1 and not any(is_count(t) or is_date(t) for t in filled)


def _has_repeats(row: list[str]) -> bool:
    filled = [text for text in row if text]
    return len(set(filled)) < len(filled)


def _with_labels_from_below(
    dates: list[str], below: list[str], start: int
) -> list[str] | None:
    """Complete a row of dates, if the other columns' headings are a row lower."""
    only_first = any(below[:1]) and not any(below[1:])
    if only_first and _words.only(dates[0], _words.DATE):  # as pandas saves a pivot
        return [below[0], *dates[1:]]
    if any(below[:start]) and not any(map(is_count, below)):
        return [date or label for date, label in zip(dates, below, strict=True)]
    return None


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Join two rows of headings. An upper one spans the blanks to its right."""
    filled = [text for text in lower if text]
    are_units = len(set(filled)) == 1
    are_codes = all(map(_AREA_CODE.fullmatch, filled)) and all(upper[-len(filled) :])
    if are_units or are_codes:
        return upper
    ambiguous = _has_repeats(lower)
    names, over = [], ""
    for top, bottom in zip(upper, lower, strict=True):
        if top or not bottom:
            over = top
        if over and bottom and (ambiguous or _words.words(over) & _words.CASES):
            names.append(f"{over}{TIERS}{bottom}")
        else:
            names.append(bottom or over)
    return names


def warn_of_short_rows(grid: Grid, header: int, log: Log) -> None:
    """Warn of a row that lacks a cell, since those to its right are then misplaced.

    Some programs leave off a row's last cells if they are empty. That is the likely
    cause if the last column is not one of numbers, or is often empty.
    """
    widths = np.array(grid.widths[header + 1 :], dtype=int)
    if not len(widths) or not (short := widths == grid.widths[header] - 1).any():
        return
    body = grid.cells[header + 1 :][: len(widths), : grid.widths[header]]
    short = short[: len(body)] & [any(map(is_date, row)) for row in body]
    full = body[widths[: len(body)] == grid.widths[header]]
    has_counts = [row for row in np.flatnonzero(short) if is_count(body[row, -2])]
    if 0 < len(has_counts) < len(full) and all(map(is_count, full[:, -1])):
        log.warn(
            f"row {header + has_counts[0] + 2} has fewer cells than there are "
            "headings, and the last was taken to be empty. If it lacks another, its "
            "counts are in the wrong columns: put the missing separator back."
        )


def _check_widths(grid: Grid, names: list[str], header: int) -> list[str]:
    """Refuse a row with more cells than the headings: a stray separator shifts it."""
    if header >= len(grid.widths):
        return names
    width, body = grid.widths[header], grid.cells[header + 1 :]
    longer = (body[:, width:] != "").any(axis=1)
    if longer.all() and len(names) == width + 1:  # R writes no heading for row names
        return ["", *names[:-1]]
    for row in np.flatnonzero(longer):
        if any(is_date_or_serial(tidy(text)) for text in body[row]):
            line = grid.separator.join(body[row]).rstrip(grid.separator)
            raise Refusal(
                f"row {header + row + 2} has more cells than there are headings: "
                f"{quoted(line)}. Put quotation marks round any cell that holds "
                f"{grid.separator!r}."
            )
    return names
