"""Labels that were kept as separate areas, but may be a part or a new name of one."""

import bisect
import itertools
import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ttibook.casefile._days import iso
from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._places import order, stated_totals
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._places.totals import question_areas, question_together
from ttibook.casefile._table import Array, Table
from ttibook.casefile._wording import quoted
from ttibook.casefile._words import AREA, fold

Pairs = Iterator[tuple[int, int]]  # the rows of a part, and of an area that may hold it
_COMMON_WORDS = AREA | {"of", "the"}
_COMPASS = {"north", "south", "east", "west"}
_A_HABIT = 3  # names, which show how the file tells neighbours apart
_MOST_COMPARED = 2_000  # pairs, which keeps a large file quick
_FEWEST_WHOLES = 0.2  # of the labels
# A name after a dash, after a few words and a colon, or wholly in brackets.
_SET_IN = re.compile(r"[-–—•>]+ ?\w|of which\b|\w+( \w+)?: |\(.*\)$", re.IGNORECASE)
_FEWEST_REPORTS = 5  # in an unbroken run; a shorter one can end anywhere by chance
_MOST_QUESTIONED = 5


def doubt_parts(panel: Panel, table: Table) -> None:
    """Question a label that is written as a part of an area, and never exceeds it."""
    areas = panel.areas
    if stated_totals.add_up(areas, table):  # so no case is in two of them
        return
    signs = {
        "it is written as if it were part of an area, like": _after_a_mark(areas),
        "it is indented, as if it were part of": _indented(areas, table),
        "its name suggests that it overlaps": _sharing_a_name(areas),
        "it breaks the alphabetical order, as if part of": _inserted(areas, table),
    }
    for doubt, pairs in signs.items():
        wholes: dict[int, int] = {}
        for part, whole in itertools.islice(pairs, _MOST_COMPARED):
            if _fits_within(panel.counts[part], panel.counts[whole]):
                wholes.setdefault(part, whole)
        _question_parts(table, areas, wholes, doubt)


def _fits_within(part: Array, whole: Array) -> bool:
    return bool((part > 0).any() and not (part > whole).any())


def _question_parts(
    table: Table, areas: list[str], wholes: dict[int, int], doubt: str
) -> None:
    """Question each of a few parts. Many are questioned together."""
    doubts = {areas[p]: f"{doubt} {quoted(areas[w])}" for p, w in wholes.items()}
    if len(doubts) <= _MOST_QUESTIONED:
        for part, whole in wholes.items():
            question_areas(table, [areas[part]], doubts[areas[part]], [areas[whole]])
        return
    first = next(iter(doubts))
    each = f"each may be part of another. As for {quoted(first)}, {doubts[first]}"
    question_together(table, list(doubts), each)


def _after_a_mark(areas: list[str]) -> Pairs:
    """Pair each label such as "of which Leeds" with its wholes, likeliest first."""
    parts = [row for row, name in enumerate(areas) if _is_subordinate(name)]
    others = sorted(set(range(len(areas))) - set(parts))
    if len(others) < _FEWEST_WHOLES * len(areas):  # that is how the file writes names
        return
    for part in parts:
        place = bisect.bisect(others, part)
        for whole in others[:place][::-1] + others[place:]:
            yield part, whole


def _indented(areas: list[str], table: Table) -> Pairs:
    """Pair each indented label with the last one above it that is not."""
    if not table.indented:
        return
    rows = {name: row for row, name in enumerate(areas)}
    whole = None  # which it stays below a total that has been left out
    for name in table.listed:
        if name not in table.indented:
            whole = rows.get(name)
        elif name in rows and whole is not None:
            yield rows[name], whole


def _inserted(areas: list[str], table: Table) -> Pairs:
    """Pair a label that is out of place inside the list with the one above it."""
    rows = {name: row for row, name in enumerate(areas)}
    names = [name for name in table.listed if name in rows]
    positions = order.inserted(names)
    if {0, len(names) - 1}.isdisjoint(positions):
        for position in positions:
            yield rows[names[position]], rows[names[position - 1]]


def _sharing_a_name(areas: list[str]) -> Pairs:
    """Pair "York" with "York City" or "Greater York", and "York County" with those."""
    names = [_proper_name(area) for area in areas]
    rows = defaultdict(list)
    for row, name in enumerate(names):
        rows[name].append(row)
    by_compass = sum(not _COMPASS.isdisjoint(name) for name in names) >= _A_HABIT
    for row, name in enumerate(names):
        if by_compass and not _COMPASS.isdisjoint(name):
            continue  # North Somerset is beside Somerset, and not in it
        for start, end in itertools.combinations(range(len(name) + 1), 2):
            for other in rows.get(name[start:end], ()):
                if other != row:
                    yield from ((row, other), (other, row))


def _proper_name(label: str) -> tuple[str, ...]:
    """Return a label's words but for those such as "City of". A number is no name."""
    name = [word for word in fold(label).split() if word not in _COMMON_WORDS]
    return tuple(name) if any(len(w) > 2 and w.isalpha() for w in name) else ()


def _is_subordinate(label: str) -> bool:
    """Say whether a name follows a dash, or a word in lower case such as "dont"."""
    first, _, rest = label.partition(" ")
    word_then_name = first.islower() and any(map(str.isupper, rest))
    return word_then_name or bool(_SET_IN.match(label))


def doubt_renamings(panel: Panel, table: Table) -> None:
    """Question an area whose rows start just as those of another stop."""
    reported = ~panel.absent & ~np.isnan(panel.counts)
    first = reported.argmax(axis=1)
    end = len(panel.days) - reported[:, ::-1].argmax(axis=1)
    unbroken = (reported.sum(axis=1) == end - first) & (end - first >= _FEWEST_REPORTS)
    for new in np.flatnonzero(unbroken & (first > 0))[:_MOST_QUESTIONED]:
        stopped = np.flatnonzero(unbroken & (end == first[new]))
        names = [panel.areas[old] for old in stopped]
        names = [old for old in names if old not in table.joins]
        name, start = panel.areas[new], iso(panel.days[first[new]])
        if not names or name in table.joins:
            continue
        table.log.decide(
            Question.RENAMED,
            f"took {quoted(name)} for a new area",
            {"keep_area": [name]},
            given=name in table.kept,
            doubt=f"its counts start on {start}, just as another's stop",
            rivals=[
                Rival(
                    f"a new name of {quoted(old)}",
                    options={"rename": [f"{old}={name}"]},
                )
                for old in names
            ],
        )
