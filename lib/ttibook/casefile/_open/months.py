"""A row of months above a row of day numbers.

The day numbers are rewritten as whole dates before the table is looked for, so that the
later stages meet only those.
"""

import re
from dataclasses import replace

import numpy as np

from ttibook.casefile._days import iso
from ttibook.casefile._options import Options
from ttibook.casefile._table import Array, Grid, NoTable, spread_over_blanks
from ttibook.casefile._values.date_forms import ANY_ORDER, readings
from ttibook.casefile._values.week_forms import year_alone
from ttibook.casefile._wording import option

_TOP_ROWS = 20  # in which the headings must stand
_FEWEST_DAYS = 7  # fewer numbers may count up by chance
_LONGEST_MONTH = 31
_IN_STEP = 0.7  # of the steps from day to day; a calendar may skip its weekends
_ANY_YEAR = 2000


def with_whole_dates(grid: Grid, options: Options) -> Grid | None:
    """Return the grid with its days' numbers as dates, if it has months above them."""
    if grid.cells.shape[1] < _FEWEST_DAYS:
        return None
    for row in range(1, min(len(grid.cells), _TOP_ROWS)):
        if not (columns := columns_of_days(grid.cells[row])):
            continue
        labels = spread_over_blanks(grid.cells[row - 1])
        above = [labels[column] for column in columns]
        if not all(map(_month, set(above))):
            continue
        years = _years(grid.cells[: row - 1], columns, above, options)
        cells = grid.cells.copy()
        cells[row] = np.where(cells[row] == "", cells[row - 1], cells[row])
        for column, year, month in zip(columns, years, map(_month, above), strict=True):
            cells[row, column] = f"{year}-{month:02}-{int(cells[row, column]):02}"
        cells[row - 1] = ""
        return replace(grid, cells=cells)
    return None


def columns_of_days(row: Array) -> list[int]:
    """Return the places of a row's numbers, if they count up as a month's days do."""
    days = {}
    for column, text in enumerate(row):
        if text.isdecimal():
            if len(text) > 2 or not 1 <= int(text) <= _LONGEST_MONTH:
                return []
            days[column] = int(text)
    if len(days) < _FEWEST_DAYS:
        return []
    return list(days) if (np.diff([*days.values()]) == 1).mean() > _IN_STEP else []


def _first_day(text: str) -> int | None:
    """Read "March 2021", "2021-03", or the 1 March that a spreadsheet makes of them."""
    forms = f"1 {text}", f"{text}-01", text
    for found in map(readings, forms):
        day = found.get(ANY_ORDER, found.get("dmy"))
        if day is not None and iso(day).endswith("-01"):
            return day
    return None


def _month(text: str) -> int:
    """Return the number of the month that a label names, or 0."""
    day = _first_day(text)
    if day is None and not re.search(r"\d", text):
        day = _first_day(f"{text} {_ANY_YEAR}")
    return 0 if day is None else int(iso(day)[5:7])


def _years(
    top: Array, columns: list[int], months: list[str], options: Options
) -> list[int]:
    """Return each day's year: its month's own, or else counted on from the first."""
    days = [day for day in map(_first_day, months) if day is not None]
    if len(days) == len(months):
        return [int(iso(day)[:4]) for day in days]
    over = spread_over_blanks(top[-1])[columns[0]] if len(top) else ""
    first = options.year or year_alone(over)
    if not first:
        raise NoTable(
            "the months above the days' numbers have no year. Give the first month's, "
            f"as in {option('year', 2021)}."
        )
    new_years = np.diff(list(map(_month, months)), prepend=0) < 0
    return list(first + new_years.cumsum())
