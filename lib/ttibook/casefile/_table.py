"""The shapes that a file passes through: a grid of cells, then named columns.

A column keeps each distinct text once, so a step reads a date or a number once
however many rows repeat it.
"""

import itertools
import re
from collections.abc import Callable, Container, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ttibook.casefile._days import iso
from ttibook.casefile._decisions import Rival
from ttibook.casefile._log import Log
from ttibook.casefile._options import Options
from ttibook.casefile._wording import listing, option, quoted, some
from ttibook.casefile._words import fold, is_filled, words
from ttibook.errors import Refusal

Array = NDArray[Any]
Item = TypeVar("Item")
# Control characters, soft hyphens, and marks of width or direction.
_UNSEEN = dict.fromkeys([*range(9), *range(14, 28), *range(127, 160), 0xAD, 0xFEFF])
_UNSEEN |= dict.fromkeys([0x200B, 0x200E, 0x200F, 0x202A, 0x202C, 0x2060])
_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")
SAMPLED_LABELS = 50  # enough to show what kind of thing a column names
MOST_GROUPS = 200  # labels; even single years of age are fewer
_DENSE = 64  # possible values for each number, beyond which a tick list is too large
_SAMPLED_ROWS = 400  # enough to judge what a column holds, however long it is


class NoTable(Refusal):
    """A grid holds nothing like a table of dates."""


@dataclass(frozen=True)
class Grid:
    """A sheet's cells as text."""

    cells: Array
    form: str  # the kind of file or the sheet, in words
    sheet: str = ""
    separator: str = ""
    widths: Sequence[int] = ()  # the cells in each of a text file's first rows
    epoch: int = 0  # the days to add to a serial date
    comments: Sequence[str] = ()  # the workbook's comments and text boxes

    def first_row(self) -> list[str]:
        """Return the first row with several cells, which is likely to be headings."""
        rows = (list(filter(None, row)) for row in self.cells[:_SAMPLED_ROWS])
        return next((row for row in rows if len(row) > 1), [])


def tidy(text: str) -> str:
    """Remove spare spaces, unseen characters and a spreadsheet's ="..." wrapper."""
    if text.isalnum():
        return text
    if not text.isprintable():
        text = _TERMINAL_COLOUR.sub("", text).translate(_UNSEEN)
    text = " ".join(text.split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


@dataclass(frozen=True, eq=False)
class Column:
    """Row ``i`` holds ``values[codes[i]]``. Every value is distinct and in use."""

    name: str
    codes: Array
    values: list[str]

    @classmethod
    def of(cls, name: str, cells: Array | Sequence[str]) -> "Column":
        """Make a column from its cells, and tidy them."""
        return cls.as_written(name, cells).map(tidy)

    @classmethod
    def as_written(cls, name: str, cells: Array | Sequence[str]) -> "Column":
        codes, values = pd.factorize(np.asarray(cells, dtype=object))
        return cls(name, codes.astype(np.int32), values.tolist())

    @classmethod
    def joined(cls, name: str, columns: Sequence["Column"]) -> "Column":
        """Put columns end to end."""
        values = list(dict.fromkeys(itertools.chain(*(c.values for c in columns))))
        index = {value: number for number, value in enumerate(values)}
        codes = [column.each(index.__getitem__, np.int32) for column in columns]
        return cls(name, np.concatenate(codes), values)

    def __getitem__(self, row: Any) -> str:
        return self.values[self.codes[row]]

    def says(self, meaning: Set[str]) -> bool:
        """Say whether the heading has any of some words."""
        return not words(self.name).isdisjoint(meaning)

    def map(self, change: Callable[[str], str]) -> "Column":
        """Return the column with each cell changed."""
        changed = list(map(change, self.values))
        if changed == self.values:
            return self
        codes, values = pd.factorize(np.array(changed, dtype=object))
        return Column(self.name, codes.astype(np.int32)[self.codes], values.tolist())

    def each(self, read: Callable[[str], Any], dtype: Any = bool) -> Array:
        """Return ``read(cell)`` for every row."""
        return np.array(list(map(read, self.values)), dtype=dtype)[self.codes]

    def written(self, texts: Set[str], form: str, *others: Self) -> "Column":
        """Rewrite some cells by a form, which takes each and its row's other cells."""
        codes = key(self.codes, *(other.codes for other in others))
        cells = []
        for row in firsts(codes):
            text = self[row]
            if text in texts:
                text = form.format(text, *(other[row] for other in others))
            cells.append(text)
        return Column.of(self.name, cells).take(codes)

    def samples(self) -> tuple[str, ...]:
        """Return the first few values, to show the user."""
        filled = itertools.islice(filter(bool, self.values), 3)
        return tuple(text if text.isdecimal() else quoted(text) for text in filled)

    def rival(self, **options: Any) -> Rival:
        """Offer this column in place of the one that was chosen."""
        return Rival(quoted(self.name), self.samples(), options)

    def tally(self, weights: Array | None = None) -> dict[str, float]:
        """Count each value's rows, or add up their weights."""
        return dict(zip(self.values, np.bincount(self.codes, weights), strict=True))

    def among(self, texts: Container[str]) -> Array:
        """Mark the rows that hold any of some texts."""
        return self.each(texts.__contains__)

    @cached_property
    def _sample(self) -> list[tuple[str, int]]:
        """The texts of some evenly spaced rows, and how often each comes."""
        rows = np.arange(_SAMPLED_ROWS) * (len(self.codes) - 1) // (_SAMPLED_ROWS - 1)
        codes, times = np.unique(self.codes[rows], return_counts=True)
        return [(self.values[c], n) for c, n in zip(codes, times.tolist(), strict=True)]

    def share(self, test: Callable[[str], Any], of: Any = is_filled) -> float:
        """Estimate the share that pass a test, of the cells that ``of`` accepts."""
        cells = {text: times for text, times in self._sample if of(text)}
        if not cells:  # the sample can miss every cell of a nearly empty column
            cells = {text: 1 for text in self.values[:_SAMPLED_ROWS] if of(text)}
        passing = sum(times for text, times in cells.items() if test(text))
        return passing / max(sum(cells.values()), 1)

    def mostly(self, test: Callable[[str], Any], of: Any = is_filled) -> bool:
        """Say whether at least half of the cells that ``of`` accepts pass a test."""
        return self.share(test, of) >= 1 / 2

    def take(self, rows: Array) -> "Column":
        """Keep some rows, given by number or by a mask."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.values)) > 0
        if used.all():
            return Column(self.name, codes, self.values)
        values = [self.values[code] for code in np.flatnonzero(used).tolist()]
        new_codes = used.cumsum(dtype=np.int32) - 1
        return Column(self.name, new_codes[codes], values)


@dataclass(frozen=True, eq=False)
class Table:
    """Named columns, each row's number in the file, and what is known so far."""

    columns: dict[str, Column]
    row: Array
    grid: Grid  # its source, without the cells
    options: Options
    log: Log
    layout: str = "long"
    title: str = ""  # the text above the headings, and the sheet's name
    captions: tuple[str, ...] = ()  # that text, row by row
    covers: tuple[str, ...] = ()  # the text of any sheets that hold no table
    notes: tuple[str, ...] = ()  # the text of the rows that were not data

    # The names of the columns in each role.
    date: str = ""
    area: str = ""
    cases: str = ""  # none in a line list
    sheet: str = ""  # where several sheets are read as one
    groups: Sequence[str] = ()  # those that split an area's day, such as age
    summed: Sequence[str] = ()  # the groups that the user has named
    reserved: Set[str] = frozenset()  # the columns in any other role

    # What the cells mean.
    day: Array = field(default_factory=lambda: np.empty(0, dtype=np.int32))
    count: Array = field(default_factory=lambda: np.empty(0))  # NaN where unknown
    measure: str = ""  # the words that describe the counts
    weekly: bool = False
    cumulative: bool = False
    step: int = 1  # the days between reports, in a record that is not weekly

    # What is known of the areas.
    placeless: bool = False  # whether the file has none, and so is read as one
    turned_weekly: Set[str] = frozenset()  # the areas that did, in a daily record
    nowhere: Set[str] = frozenset()  # the areas that are no place
    kept: Set[str] = frozenset()  # those that the user has vouched for
    footnotes: dict[str, str] = field(default_factory=dict)  # of those with a mark
    indented: Set[str] = frozenset()  # the cells, of any column, that were
    listed: Sequence[str] = ()  # every label, even a total's, in the file's order
    written_sizes: dict[str, float] = field(default_factory=dict)  # beside any total
    joins: dict[str, str] = field(default_factory=dict)  # those to be added to others

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, name: str) -> Column:
        return self.columns[name]

    @property
    def areas(self) -> Column:
        return self[self.area]

    @property
    def unit(self) -> str:
        return "week" if self.weekly else "day"

    @property
    def kind(self) -> str:
        """The value of the option ``counts`` that says how the counts were read."""
        return "cumulative" if self.cumulative else "daily"

    def but(self, *columns: Column, **changes: Any) -> "Table":
        """Return a copy with some columns or fields replaced."""
        changes.setdefault("columns", self.columns | {c.name: c for c in columns})
        return replace(self, **changes)

    def take(self, rows: Array) -> "Table":
        """Keep some rows, given by number or by a mask."""
        if rows.dtype == bool and rows.all():
            return self
        day = self.day[rows] if self.day.size else self.day
        count = self.count[rows] if self.count.size else self.count
        columns = [column.take(rows) for column in self.columns.values()]
        return self.but(*columns, row=self.row[rows], day=day, count=count)

    def others(self) -> list[Column]:
        """Return the columns that have no role."""
        roles = {self.date, self.area, self.cases, *self.reserved}
        return [column for name, column in self.columns.items() if name not in roles]

    def alike(self, heading: str | None) -> list[Column]:
        """Return the column with a heading, or else any that differ only in form."""
        if not heading:
            return []
        if tidy(heading) in self.columns:
            return [self[tidy(heading)]]
        return [c for name, c in self.columns.items() if fold(name) == fold(heading)]

    def named(self, heading: str, by: str) -> Column:
        """Return the column that the user named, ``by`` an option."""
        if len(alike := self.alike(heading)) != 1:
            known = f"the columns are {listing(self.columns, most=30)}"
            raise Refusal(f"{option(by)} names {quoted(heading)}, but {known}.")
        return alike[0]

    def is_filtered_by(self, name: str) -> bool:
        """Say whether the user has chosen rows by a column."""
        headings = [condition.split("=")[0] for condition in self.options.where]
        return fold(name) in map(fold, headings)

    def fixed_by_area(self, column: Column) -> dict[str, str]:
        """Return each area's one value in a column, or none if any has several."""
        areas = self.areas
        example = np.zeros(len(areas.values), dtype=column.codes.dtype)
        example[areas.codes] = column.codes
        if not np.array_equal(example[areas.codes], column.codes):
            return {}
        values = [column.values[code] for code in example.tolist()]
        return dict(zip(areas.values, values, strict=True))

    def highest_by_area(self, values: Array) -> Array:
        """Return the highest of each area's values, or 0 if none is above that."""
        highest = np.zeros(len(self.areas.values))
        np.maximum.at(highest, self.areas.codes, values)
        return highest

    def cell(self, *groups: str) -> Array:
        """Number the combinations of day, area and any groups, from 0."""
        return key(self.day, *(self[name].codes for name in (self.area, *groups)))

    def place(self, row: Any) -> str:
        """Say where in the file a row came from."""
        across = {"areas-across": self.area, "dates-across": self.date}.get(self.layout)
        under = f", under {quoted(self[across][row])}" if across else ""
        sheet = f" of {quoted(self[self.sheet][row])}" if self.sheet else ""
        return f"row {self.row[row]}{sheet}{under}"

    def rows(self, marked: Array) -> str:
        """Give the numbers in the file of the first few marked rows."""
        rows = np.unique(self.row[marked])
        numbers = some(map(str, rows[:6]), count=len(rows))
        return f"rows {numbers}" if len(rows) > 1 else f"row {numbers}"

    def cite(self, row: Any) -> str:
        """Say which area and day a row is for, and where it came from."""
        return f"{quoted(self.areas[row])} on {iso(self.day[row])} ({self.place(row)})"

    def find(self, name: str, text: str) -> str:
        """Quote a cell of a column, with its place."""
        row = self[name].among({text}).argmax()
        return f"{quoted(text)} ({self.place(row)})"


def spread_over_blanks(cells: Array) -> list[str]:
    """Tidy a line of cells, and repeat each over the blanks that follow it."""
    labels: list[str] = []
    for text in map(tidy, cells):
        labels.append(text or (labels[-1] if labels else ""))
    return labels


def unused(name: str, taken: Container[str]) -> str:
    """Return a name, numbered if it is taken."""
    numbered = (f"{name} ({number})" for number in itertools.count(2))
    return next(n for n in itertools.chain([name], numbered) if n not in taken)


def unnumbered(name: str) -> str:
    """Take off the number that was added to a repeated heading."""
    return re.sub(r" \(\d+\)$", "", name)


def key(*parts: Array) -> Array:
    """Number the distinct combinations of some integer arrays, as they first come."""
    combined = _combined(parts)
    if _count_if_dense(combined) == len(combined):  # as in most tables of counts
        return np.arange(len(combined))
    return pd.factorize(combined)[0]


def distinct(*parts: Array) -> int:
    """Count the distinct combinations of some integer arrays."""
    combined = _combined(parts)
    return _count_if_dense(combined) or len(pd.unique(combined))


def _combined(parts: Sequence[Array]) -> Array:
    """Give each combination a number of its own, which is not negative."""
    combined = np.zeros(len(parts[0]), dtype=np.int64)
    for part in parts:
        if combined.max(initial=0) > np.iinfo(np.int32).max:  # lest it overflow
            combined = pd.factorize(combined)[0]
        low = int(part.min(initial=0))
        combined *= int(part.max(initial=0)) - low + 1
        combined += part
        combined -= low
    return combined


def _count_if_dense(numbers: Array) -> int | None:
    """Count distinct numbers by ticking them off, which is quicker than hashing."""
    span = int(numbers.max(initial=0)) + 1
    if span > _DENSE * len(numbers):
        return None
    seen = np.zeros(span, dtype=bool)
    seen[numbers] = True
    return int(np.count_nonzero(seen))


def firsts(codes: Array) -> Array:
    """Return the first row that has each code."""
    return np.unique(codes, return_index=True)[1]


def varies(within: Array, codes: Array) -> Array:
    """Mark the rows of each group, numbered from 0, whose codes are not all alike."""
    example = np.zeros(within.max(initial=0) + 1, dtype=codes.dtype)
    example[within] = codes  # any one code of each group
    unlike = np.bincount(within, weights=example[within] != codes)
    return (unlike > 0)[within]


def preferring(items: list[Item], test: Callable[[Item], Any]) -> list[Item]:
    """Keep the items that pass a test, or all of them if none does."""
    return [item for item in items if test(item)] or items
