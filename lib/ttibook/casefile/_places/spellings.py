"""Finding one area under several spellings."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from ttibook.casefile._days import distinct_days
from ttibook.casefile._places.geography import geography, is_finer
from ttibook.casefile._shape import kinds
from ttibook.casefile._table import Table, distinct, firsts, key
from ttibook.casefile._wording import listing, option, quoted, some
from ttibook.casefile._words import fold

_FOOTNOTE = re.compile(r"(?<=\S) ?([*†‡¹²³⁰⁴-⁹]+|\[(note ?)?\d\d?\])$", re.IGNORECASE)
_SHORTEST = 5  # letters; shorter names often differ by one
_RARE = 1 / 20  # of another name's rows, at which a near copy is likely to be a slip
_MOST_CHECKED = 50  # pairs of names, since each check reads every row
_MOST_WARNINGS = 10
_SIDE_BY_SIDE = 1.5  # names with a row on an average day: two, on most days
_SPARSE = 0.9  # of the usual number of rows, below which some may be under another name


@lru_cache(maxsize=50_000)
def spelling(name: str) -> str:
    """Reduce a name or a code to what stays the same, however it is typed or saved."""
    if code := re.fullmatch(r"0*(\d+)(\.0+)?", name):
        return code[1]
    plain = re.sub("['’`´]", "", _FOOTNOTE.sub("", name))
    plain = fold(plain.replace("&", " and "))
    plain = re.sub(r"\bsaint\b", "st", plain)
    plain = re.sub(r"(?<!\d) | (?!\d)", "", plain)  # a space matters between digits
    return plain or name


def _names_a_day(table: Table, names: set[str]) -> float:
    """Return the number of these areas that have a row, on an average day."""
    rows = table.areas.among(names)
    days = table.day[rows]
    return distinct(days, table.areas.codes[rows]) / distinct(days)


def report_side_by_side(table: Table, names: set[str]) -> bool:
    """Say whether two of some names have rows on most days."""
    return _names_a_day(table, names) > _SIDE_BY_SIDE


def join(table: Table) -> Table:
    """Give each area its commonest spelling, unless two are reported side by side."""
    renamed: dict[str, str] = {}
    apart: list[str] = []
    for main, *others in _spelt_alike(table):
        worth_checking = table.cases and len(apart) < _MOST_CHECKED
        if worth_checking and report_side_by_side(table, {main, *others}):
            apart.append(f"{quoted(main)} and {listing(others)}")
        else:
            renamed |= dict.fromkeys(others, main)
    if renamed:
        joined = some(f"{quoted(old)} as {quoted(new)}" for old, new in renamed.items())
        table.log.warn(f"joined different spellings of one area: read {joined}.")
    if apart:
        table.log.warn(
            f"{some(apart)} are spelt almost alike, but have rows on the same days, so "
            f"were kept apart. To join them, give {option('rename', 'OLD=NEW')}."
        )
    table = table.but(table.areas.map(lambda name: renamed.get(name, name)))
    return _without_footnotes(table)


def _spelt_alike(table: Table) -> list[list[str]]:
    """Group the names that reduce to one. A code with its leading zero comes first."""
    rows = table.areas.tally()
    groups = defaultdict(list)
    for name in sorted(rows, key=lambda name: (not name.startswith("0"), -rows[name])):
        if name not in table.joins:
            groups[spelling(name)].append(name)
    return [group for group in groups.values() if len(group) > 1]


def _without_footnotes(table: Table) -> Table:
    area = table.areas
    plain = area.map(lambda n: n if n in table.joins else _FOOTNOTE.sub("", n))
    would_join_areas = len(plain.values) < len(area.values)
    if plain is area or would_join_areas:
        return table
    marked = listing(filter(_FOOTNOTE.search, area.values))
    table.log.repair(f"took the marks off {marked}")
    return table.but(plain, footnotes=_footnotes(table))


def _footnotes(table: Table) -> dict[str, str]:
    """Return the note that each marked name points to, under the name without it."""
    found = {}
    for name in table.areas.values:
        if mark := _FOOTNOTE.search(name):
            notes = [note for note in table.notes if note.startswith(mark[1])]
            if notes:
                found[name[: mark.start()]] = notes[0]
    return found


def warn_of_slips(table: Table) -> None:
    """Warn of two names with one code, or a slip apart, if they share no days."""
    rows = table.areas.tally()
    area_days = distinct(table.day, table.areas.codes)
    every_day = area_days == len(rows) * len(distinct_days(table.day))
    if every_day and min(rows.values()) >= _RARE * max(rows.values()):
        return  # no name is rare, and all share their days
    suspects = set()
    for group in *_a_letter_apart(rows), *_within_another(rows), *_one_code(table):
        if len(group) > 1:
            rare, *_, usual = sorted(group, key=lambda name: (rows[name], name))
            suspects.add((rows[rare] / rows[usual], rare, usual))
    for ratio, rare, usual in sorted(suspects)[:_MOST_WARNINGS]:
        if ratio < _RARE or (table.cases and _names_a_day(table, {rare, usual}) == 1):
            table.log.warn(
                f"{quoted(rare)} may be another spelling of {quoted(usual)}. If so, "
                f"give {option('rename', f'{rare}={usual}')}."
            )


def _a_letter_apart(names: Iterable[str]) -> Iterable[set[str]]:
    """Group the names that are alike once each has lost at most one letter."""
    groups = defaultdict(set)
    for name in names:
        plain = spelling(name)
        if len(plain) < _SHORTEST:
            continue
        digits = re.sub(r"\D", "", plain)  # "Ward 12" is no slip for "Ward 13"
        for cut in range(len(plain) + 1):
            groups[plain[:cut] + plain[cut + 1 :], digits].add(name)
    return groups.values()


def _within_another(rows: dict[str, float]) -> Iterator[set[str]]:
    """Pair a name that has few rows, such as "Leeds City", with one inside it."""
    usual = np.median(list(rows.values()))
    sparse = [name for name in rows if rows[name] < _SPARSE * usual]
    names = [name for name in rows if len(name) >= _SHORTEST]
    for longer in sparse[: 2 * _MOST_CHECKED]:
        for name in names:
            if name in longer:
                yield {name, longer}


def _one_code(table: Table) -> Iterable[set[str]]:
    """Group the names that share a code."""
    area, groups = table.areas, defaultdict(set)
    for codes in geography(table):
        if kinds.is_code(codes) and not is_finer(area, codes):
            for row in firsts(key(codes.codes, area.codes)):
                if codes[row]:
                    groups[codes.name, codes[row]].add(area[row])
    return groups.values()
