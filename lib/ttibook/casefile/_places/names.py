"""Settling the areas' names, and which of them are places."""

import contextlib
import unicodedata

import numpy as np

from ttibook._shared._spreadsheet import unguard
from ttibook.casefile import _limits, _words
from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._places import spellings, stated_totals
from ttibook.casefile._places.geography import geography, is_finer
from ttibook.casefile._shape import kinds
from ttibook.casefile._shape.where import matching
from ttibook.casefile._table import Column, Table, distinct, firsts, key, tidy, varies
from ttibook.casefile._wording import keeping, listing, option, quoted
from ttibook.casefile._words import is_blank, words
from ttibook.errors import Refusal

_WIDE_LEVELS = {"nation", "national", "country", "overview", "region", "state", "total"}
_LONGEST_NAME = 150  # characters
_MOST_LEVELS = 50
_MOST_REGIONS = 0.75  # a label that is in this share of the regions is in none of them
_FEW_NAMESAKES = 3  # or half of the areas, if that is more
# The shares of rows that have a code or a latitude: for no place, and for the areas.
_HARDLY_ANY, _MANY = 0.1, 0.3
_FEWEST_REGIONS = 3  # two regions may each have a place of one name
_FEWEST_VALUES = 4  # distinct counts; with fewer, two areas can agree by chance


def settle_areas(table: Table) -> Table:
    """Give each place one name, and each name one place."""
    _limits.check("areas", len(table.areas.values))
    table = _one_level(table)
    table = table.but(table.areas.map(as_meant))
    if long := [name for name in table.areas.values if len(name) > _LONGEST_NAME]:
        raise Refusal(
            f"{table.find(table.area, long[0])} is too long for an area's name. "
            f"Look for a stray quotation mark, or give {option('area_column')}."
        )
    table = table.but(nowhere=_nowhere(table))
    table = _name_from_parents(table)
    for pair in table.options.rename:
        table = _rename(table, *pair.split("=", 1))
    table = _part_namesakes(spellings.join(table))
    spellings.warn_of_slips(table)
    kept = set(table.joins)
    for name in table.options.keep_area:
        kept.update(matching(table.areas, name, "keep_area"))
    table = table.but(kept=kept, nowhere=table.nowhere - kept, listed=_as_listed(table))
    return _drop_figures(table.but(written_sizes=stated_totals.sizes_as_written(table)))


def _as_listed(table: Table) -> list[str]:
    """Return the labels in the file's order, on the day that has most rows."""
    if not table.cases:
        return []
    first = table.day.min()
    fullest = first + np.bincount(table.day - first).argmax()
    codes = dict.fromkeys(table.areas.codes[table.day == fullest].tolist())
    return [table.areas.values[code] for code in codes]


def as_meant(name: str) -> str:
    """Undo what saving a file can do to a name."""
    with contextlib.suppress(UnicodeError):  # UTF-8 that was opened as Windows text
        name = name.encode("cp1252").decode()
    return unguard(unicodedata.normalize("NFC", name))


def _drop_figures(table: Table) -> Table:
    """Leave out the labels, such as "Total" or "Deaths", that name no area."""
    names = table.areas.values
    suspects = [name for name in names if _words.is_figure(name)]
    if len(suspects) == len(names):
        return table
    figures = []
    for name in suspects:
        if name in table.kept:
            continue
        if _words.is_a_named_unit(name):
            _record_kept(table, name, "it may be a figure and not a place")
        else:
            figures.append(name)
    if not figures:
        return table
    table.log.repair(
        f"left out {listing(figures)}: totals or other figures, not areas. "
        f"To keep one, give {option('keep_area', figures[0])}"
    )
    places = tuple(f"{name} " for name in names if name not in suspects)
    unsure = [name for name in figures if not _words.is_plainly_a_figure(name)]
    unsure = [name for name in unsure if not name.startswith(places)]  # "Leeds deaths"
    if unsure:
        rivals = [
            Rival(f"{quoted(name)} as an area", options={"keep_area": [name]})
            for name in unsure
        ]
        table.log.decide(
            Question.PLACES,
            f"left out {listing(unsure)}, as figures and not places",
            {"where": [f"{table.area}!={name}" for name in unsure]},
            doubt="a place may have such a name",
            rivals=rivals,
        )
    return table.take(~table.areas.among({*figures}))


def _record_kept(table: Table, name: str, doubt: str) -> None:
    without = {"where": [f"{table.area}!={name}"]}
    table.log.decide(
        Question.PLACES,
        f"kept {quoted(name)} as an area",
        {"keep_area": [name]},
        given=name in table.options.keep_area,
        doubt=doubt,
        rivals=[Rival("the other areas alone", options=without)],
    )


def _one_level(table: Table) -> Table:
    """Keep the finest kind of area, where a column gives each area's kind."""
    for name in [c.name for c in table.others() if kinds.names_level(c.name)]:
        levels = table[name].values[:_MOST_LEVELS]
        spatial = any(words(v) & (_words.AREA | _WIDE_LEVELS) for v in [name, *levels])
        if len(levels) == 1 or table.is_filtered_by(name) or not spatial:
            continue
        sizes = {v: distinct(table.areas.codes[table[name].among({v})]) for v in levels}
        finest = max(levels, key=sizes.__getitem__)
        wider = [level for level in levels if level != finest]
        if not all(words(v) & _WIDE_LEVELS and sizes[v] < sizes[finest] for v in wider):
            raise Refusal(
                f"the kinds of area {listing(levels)} may overlap. Keep one, as in "
                f"{keeping(name, finest)}, or repeat {option('where')}."
            )
        table.log.repair(f"left out the wider areas, of the kinds {listing(wider)}")
        table = table.take(table[name].among({finest}))
    return table


def _nowhere(table: Table) -> set[str]:
    """Return the labels that are no place, judging each against the other areas."""
    area = table.areas
    unknown = set(filter(_words.is_unknown, area.values))
    peers = [name for name in area.values if name not in unknown]
    for name in sorted(unknown):
        if _is_a_place_after_all(table, name, peers):
            unknown.remove(name)
            _record_kept(table, name, "it may mean unknown")
    for parent in geography(table):
        everywhere = _in_most_regions(area, parent)
        unknown.update(name for name in everywhere if _lacks_facts(table, name))
    return unknown


def _is_a_place_after_all(table: Table, name: str, peers: list[str]) -> bool:
    """Say whether a label such as "NA" is written, and reported, as the areas are."""
    if not _words.blends_in(name, peers):
        return False
    rows = table.areas.tally()
    sporadic = table.cases and rows[name] < min(rows[peer] for peer in peers) / 2
    return not sporadic and not _lacks_facts(table, name)


def _lacks_facts(table: Table, name: str) -> bool:
    """Say whether a label lacks the code or latitude that the other areas have."""
    own = table.areas.among({name})
    for column in table.others():
        if column.says(_words.FIXED | _words.AREA):
            filled = column.each(lambda text: not is_blank(text.strip("0.")))
            if filled[own].mean() < _HARDLY_ANY and filled[~own].mean() > _MANY:
                return True
    return False


def _in_most_regions(area: Column, regions: Column) -> list[str]:
    """Return the first few labels, such as "Pending", that recur in most regions."""
    if not _FEWEST_REGIONS <= len(regions.values) < len(area.values):
        return []
    homes = np.bincount(area.codes[firsts(key(area.codes, regions.codes))])
    recurring = np.flatnonzero(homes >= _MOST_REGIONS * len(regions.values))
    return [area.values[code] for code in recurring[:5]]


def _name_from_parents(table: Table) -> Table:
    """Name a country that has no provinces by the column of countries."""
    if not (empty := set(filter(is_blank, table.nowhere))):
        return table
    for parent in geography(table):
        divided = parent.codes[~table.areas.among(empty)]
        undivided = ~np.isin(parent.codes, divided) & ~parent.each(_words.is_unknown)
        if undivided.any() and not kinds.is_code(parent):
            table = table.but(table.areas.written(empty, "{1}", parent))
            table.log.repair(f"took {quoted(parent.name)} where the area is empty")
    return table


def _rename(table: Table, old: str, new: str) -> Table:
    """Rename an area. If it joins a separate one, they are added up after all else."""
    table.log.repair(f"renamed {quoted(old)} to {quoted(new)}")
    new = tidy(new)
    names = dict.fromkeys(matching(table.areas, old, "rename"), new)
    joins = table.joins
    if new not in joins:  # otherwise two areas are exchanging their names
        joins = {part: names.get(whole, whole) for part, whole in joins.items()}
    if _are_separate_areas(table.take(table.areas.among({*names, new}))):
        return table.but(joins=joins | names)
    return table.but(table.areas.map(lambda name: names.get(name, name)), joins=joins)


def _are_separate_areas(table: Table) -> bool:
    """Say whether some names have cases of their own, and are not one area's copies."""
    day, counts = key(table.day), table[table.cases or table.area].codes
    disagree = (varies(day, table.areas.codes) & varies(day, counts)).any()
    if spellings.report_side_by_side(table, {*table.areas.values}):
        too_few_values_to_show_a_copy = counts.max() + 1 < _FEWEST_VALUES
        return bool(disagree or too_few_values_to_show_a_copy)
    # They overlap on a few days only, where a rule for duplicates may choose one.
    return bool(disagree) and table.options.duplicates not in ("first", "last")


def _part_namesakes(table: Table) -> Table:
    """Tell apart two places of one name by their wider area or their code."""
    for other in geography(table):
        if other.name in table.summed or is_finer(other, table.areas):
            continue
        if _lies_within(other, table.areas):
            continue
        if namesakes := _namesakes(table, other):
            before = set(table.areas.values)
            table = table.but(table.areas.written(namesakes, "{0} ({1})", other))
            example = min(set(table.areas.values) - before)
            table.log.decide(
                Question.NAMESAKES,
                f"took it that several places are called {listing(sorted(namesakes))}, "
                f"and added their {quoted(other.name)} to the name",
                {"keep_area": [example]},
                given=example in table.options.keep_area,
                doubt="they may be parts of one place",
                rivals=[Rival("one place", options={"sum_over": [other.name]})],
            )
    return table


def _lies_within(other: Column, area: Column) -> bool:
    """Say whether another column names parts of the areas, such as their towns."""
    if kinds.is_code(other):
        return False
    named = ~other.each(_words.is_unknown)
    parts = other.codes[named]
    return distinct(parts, area.codes[named]) == distinct(parts)


def _namesakes(table: Table, other: Column) -> set[str]:
    """Return the names that have, on one day, several values in another column."""
    area, known = table.areas, ~other.each(is_blank)
    clash = varies(table.cell(), other.map(spellings.spelling).codes) & known
    clash &= ~area.among(table.nowhere) & ~area.each(_words.is_total)
    shared = set(area.take(clash).values)
    # If most names are shared, the column cuts across the areas and does not hold them.
    if len(shared) > max(_FEW_NAMESAKES, len(area.values) / 2):
        return set()
    homes = other.take(area.among(shared) & known).values
    return shared if len(homes) > 1 else set()
