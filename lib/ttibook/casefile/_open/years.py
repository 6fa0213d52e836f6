"""Weeks that are written as bare numbers, with their year elsewhere or nowhere.

Such cells are rewritten as "2021 week 5" before the table is looked for, so that the
later stages meet only whole dates.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._options import Options
from ttibook.casefile._table import Array, Grid, NoTable, spread_over_blanks, tidy
from ttibook.casefile._values import seasons
from ttibook.casefile._values.week_forms import LAST_WEEK, week_alone
from ttibook.casefile._wording import option, quoted
from ttibook.casefile._words import fold

_TOP_ROWS = 250  # in which the headings must stand
_FEWEST_WEEKS = 3
_NEARLY_ALL = 0.8  # of a column of weeks, which may also have notes, totals and gaps


def with_years(grid: Grid, options: Options) -> Grid:
    """Give each week the year that an option names, or names the column of."""
    if not options.year and not options.year_column:
        return grid
    cells = grid.cells.copy()
    weeks = _week_cells(cells, options)
    numbers = [week_alone(tidy(text)) for text in weeks]
    if options.year:
        years = _years_from(options.year, numbers)
    else:
        labels = _labels_in_column(cells, options.year_column or "", len(weeks))
        years = seasons.years_of(labels, numbers)
    for position, (year, number) in enumerate(zip(years, numbers, strict=True)):
        if year and number:
            weeks[position] = f"{year} week {number}"
    return replace(grid, cells=cells)


def _week_cells(cells: Array, options: Options) -> Array:
    """Return a view of the column, below its heading, or of the row that has weeks."""
    for (row, column), text in np.ndenumerate(cells[:_TOP_ROWS]):
        if options.date_column:
            is_heading = fold(text) == fold(options.date_column)
        else:
            is_heading = _says_week(text)
        if is_heading and _are_weeks(cells[row + 1 :, column]):
            return cells[row + 1 :, column]
    if options.year:
        for line in *cells[:_TOP_ROWS], *cells.T:
            if sum(map(_is_week_with_word, set(line))) >= _FEWEST_WEEKS:
                return line
    given = option("year" if options.year else "year_column")
    raise NoTable(
        f"{given} is for weeks that are numbered 1 to {LAST_WEEK}, and none were "
        f"found. Name their column with {option('date_column')}, or leave it out."
    )


def _says_week(text: str) -> bool:
    return bool(_words.words(text) & _words.WEEK) and not week_alone(tidy(text))


def _is_week_with_word(text: str) -> bool:
    return text[:1].isalpha() and week_alone(tidy(text)) is not None


def _are_weeks(texts: Array) -> bool:
    filled = {tidy(text) for text in set(texts[:_TOP_ROWS])} - {""}
    weeks = sum(week_alone(text) is not None for text in filled)
    return weeks > _NEARLY_ALL * len(filled)


def _years_from(year: int, weeks: list[int | None]) -> list[int | None]:
    """Return each week's year, in a record that starts in ``year``."""
    in_file_order = list(dict.fromkeys(filter(None, weeks)))
    opening = seasons.opening_week(in_file_order)
    return [week and (year if week >= opening else year + 1) for week in weeks]


def _labels_in_column(cells: Array, heading: str, rows: int) -> list[str]:
    """Return the years or seasons in a column's last ``rows``. A blank repeats one."""
    headings = list(map(fold, cells[-rows - 1]))
    if fold(heading) not in headings:
        named = f"{option('year_column')} names {quoted(heading)}"
        raise NoTable(f"{named}, but no column has that heading.")
    return spread_over_blanks(cells[-rows:, headings.index(fold(heading))])


def what_weeks_lack(corner: Array) -> str | None:
    """Say how to date a table's weeks, if it seems to have some with no year."""
    years = _heading_over(corner, _are_years)
    weeks = _heading_over(corner, _count_up_as_weeks)
    if years and weeks:
        return (
            f"found no dates, but {quoted(years)} may hold years and {quoted(weeks)} "
            f"weeks. If so, give {option('year_column', years)} and "
            f"{option('date_column', weeks)}."
        )
    in_words = sum(map(_is_week_with_word, set(corner.flat))) >= _FEWEST_WEEKS
    if not weeks and not in_words:
        return None
    remedy = f"Give the first week's year, as in {option('year', 2021)}"
    if weeks and not in_words and not _says_week(weeks):
        return (
            f"found no dates. If {quoted(weeks)} holds weeks, they have no year. "
            f"{remedy}, with {option('date_column', weeks)}."
        )
    return f"the weeks have no year. {remedy}."


def _heading_over(corner: Array, test: Callable[[list[str]], bool]) -> str | None:
    """Return the heading of the first column whose run of numbers passes a test."""
    for column in corner.T:
        rows = [row for row, text in enumerate(column) if _is_numbered(text)]
        if rows and rows[0] > 0 and test(list(column[rows])):
            return str(column[rows[0] - 1]) or None
    return None


def _is_numbered(text: str) -> bool:
    return text.isdecimal() or bool(seasons.first_year(text))


def _are_years(texts: list[str]) -> bool:
    all_years = all(map(seasons.year_or_first_year, texts))
    return all_years and len(set(texts)) < len(texts) / 2


def _count_up_as_weeks(texts: list[str]) -> bool:
    weeks = [week_alone(text) or 0 for text in dict.fromkeys(texts)]
    if len(weeks) <= _FEWEST_WEEKS or not all(weeks):
        return False
    return bool((np.abs(np.diff(weeks)) == 1).mean() > _NEARLY_ALL)
