"""Leaving out the areas that are totals of other areas, or are no place."""

from collections.abc import Sequence, Set
from functools import cache

import numpy as np

from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._places import sums, tiers
from ttibook.casefile._places.geography import geography
from ttibook.casefile._places.panel import Panel
from ttibook.casefile._places.sums import Sums
from ttibook.casefile._shape.count_signs import MOST_TOTAL
from ttibook.casefile._table import Array, Table, varies
from ttibook.casefile._wording import listing, option, plural, quoted, some
from ttibook.casefile._words import fold
from ttibook.errors import Refusal

_NATIONS = {"england", "scotland", "wales", "northern ireland"}
_UNIONS = {"uk", "united kingdom", "great britain", "gb", "england and wales"}
_FEWEST_FULL_DAYS = 10  # on which every area is known, to judge by those alone
_FEWEST_BUSY_DAYS = 5  # on which the other areas have cases
_FEWEST_IN_LEVELS = 7  # areas: a nation, two regions, and two districts in each
_FEWEST_IN_A_LEVEL = 3  # totals; one or two may be all that the file has
_MOST_QUESTIONED = 10  # areas, which is enough for a nation and its regions
_NEARLY_ALWAYS, _ON_MOST_DAYS = 0.95, 0.9  # of days; a total may be late on a few
_ONLY_COUNTS_SHOW = "only its counts show that, by following the sum of the others'"
_ONLY_TIERS_SHOW = (
    "only their codes and counts show that: together, the areas with each such form "
    "of code follow the sum of smaller areas"
)
_ONLY_A_NAME_SHOWS = "only its name and size show that: the others do not add up to it"


def drop_totals(panel: Panel, table: Table) -> Panel:
    """Leave out totals of other areas, and cases that belong to no place."""
    panel = _drop_upper_tiers(panel, table)
    counts = np.nan_to_num(panel.counts)
    by_counts = _by_counts(_fit_to_judge(panel), panel.areas, table.kept)
    by_name = _by_name(counts, panel.areas, table, set(by_counts))
    only_by_name = {row: by_name[row] for row in by_name.keys() - by_counts}
    totals = _leave_out(panel, table, by_counts, _ONLY_COUNTS_SHOW)
    totals += _leave_out(panel, table, only_by_name, _ONLY_A_NAME_SHOWS)
    is_a_total = np.isin(panel.areas, totals)
    panel = _drop_nowhere(panel.only(~is_a_total), table)
    _doubt_other_totals(panel, table, counts[is_a_total].sum(axis=1))
    _doubt_country(panel, table)
    return panel


def _fit_to_judge(panel: Panel) -> Array:
    """Return the counts of the days on which all are known, if there are enough."""
    full = ~np.isnan(panel.counts).any(axis=0)
    if full.all():
        return panel.counts
    if full.sum() >= _FEWEST_FULL_DAYS:
        return panel.counts[:, full]
    return np.nan_to_num(panel.counts)


def _drop_upper_tiers(panel: Panel, table: Table) -> Panel:
    upper = dict.fromkeys(tiers.upper_tiers(_fit_to_judge(panel), table), 0)
    totals = _leave_out(panel, table, upper, _ONLY_TIERS_SHOW)
    return panel.only(~np.isin(panel.areas, totals)) if totals else panel


def _leave_out(panel: Panel, table: Table, found: Sums, doubt: str) -> list[str]:
    """Record some totals, and name those that the user has not asked to keep."""
    totals = {panel.areas[row]: size for row, size in sorted(found.items())}
    totals = {area: size for area, size in totals.items() if area not in table.kept}
    if not totals:
        return []
    named = some(_describe(area, size) for area, size in totals.items())
    rivals = [
        Rival(f"{quoted(area)} as an area", options={"keep_area": [area]})
        for area in totals
    ]
    table.log.decide(
        Question.TOTALS,
        f"left out {named}",
        {"where": [f"{table.area}!={area}" for area in totals]},
        doubt=doubt,
        rivals=rivals,
    )
    return list(totals)


def question_areas(
    table: Table, names: list[str], doubt: str, overlapping: Sequence[str] = ()
) -> None:
    """Record that some areas were kept, although they may repeat others' cases.

    Each is offered to be left out, and so is any area ``overlapping`` them.
    """
    if all(_is_in_question(table, name) for name in names):
        return  # one reason for doubt is enough
    rivals = [
        Rival(f"all but {quoted(name)}", options={"where": [f"{table.area}!={name}"]})
        for name in [*reversed(names), *overlapping]
    ]
    _record_kept(table, names, doubt, rivals)


def question_together(table: Table, names: list[str], doubt: str) -> None:
    """Record that some areas were kept, and offer to leave them all out."""
    without = {"where": [f"{table.area}!={name}" for name in names]}
    _record_kept(table, names, doubt, [Rival("the other areas alone", options=without)])


def _record_kept(
    table: Table, names: list[str], doubt: str, rivals: list[Rival]
) -> None:
    table.log.decide(
        Question.TOTALS,
        f"kept {listing(names)} among the areas",
        {"keep_area": names},
        given=set(names) <= table.kept,
        doubt=doubt,
        rivals=rivals,
    )


def _is_in_question(table: Table, name: str) -> bool:
    """Say whether an earlier guess has offered to leave an area out."""
    without = f"{table.area}!={name}"
    rivals = [rival for decision in table.log.decisions for rival in decision.rivals]
    return any(without in rival.options.get("where", ()) for rival in rivals)


def _doubt_other_totals(panel: Panel, table: Table, totals_sizes: Array) -> None:
    """Question the largest areas of a file that has proved to mix levels.

    A total escapes the search if the file lacks one of its parts, or has too few days.
    """
    if len(totals_sizes) < _FEWEST_IN_A_LEVEL:
        return
    sizes = np.nansum(panel.counts, axis=1)
    largest = np.argsort(sizes, kind="stable")[-_MOST_QUESTIONED:]
    largest = largest[sizes[largest] > np.median(totals_sizes)]
    names = [panel.areas[row] for row in reversed(largest)]
    doubt = (
        "the file mixes levels of area, and these are larger than most of its totals. "
        "Smaller totals may remain too, so it is best to keep one level"
    )
    if names:
        question_together(table, names, doubt)


def _doubt_country(panel: Panel, table: Table) -> None:
    """Question a country that outweighs the other areas, which are not countries."""
    largest = sums.outweighing(panel.counts)
    if largest is None:
        return
    countries = list(filter(is_a_country, panel.areas))
    if countries == [panel.areas[largest]]:
        question_areas(table, countries, "it is a country, and may hold the others")


def is_a_country(name: str) -> bool:
    return fold(name) in _countries()


@cache
def _countries() -> set[str]:
    from babel import Locale

    return set(map(fold, Locale("en").territories.values()))


def _describe(area: str, size: int) -> str:
    parts = f"{size:,} areas" if size else "areas"
    return f"{quoted(area)} (a total of {parts})"


def _drop_nowhere(panel: Panel, table: Table) -> Panel:
    nowhere = np.array([area in table.nowhere for area in panel.areas], dtype=bool)
    if nowhere.all() or not nowhere.any():
        return panel
    if lost := np.nansum(panel.counts[nowhere]):
        table.log.warn(
            f"left out {plural(lost, 'case')} of no known area: "
            f"{listing(panel.only(nowhere).areas)}. To keep them, give "
            f"{option('keep_area', panel.only(nowhere).areas[0])}."
        )
    return panel.only(~nowhere)


def _by_counts(counts: Array, areas: list[str], kept: Set[str]) -> Sums:
    """Find subtotals, then a whole level of regions, and then a grand total."""
    if len(counts) < sums.FEWEST_AREAS:
        return {}
    telling = sums.is_telling(counts)
    subtotals = sums.of_neighbours(counts) | sums.of_any_others(counts)
    if len(counts) > counts.shape[1]:  # too few days to solve for the members
        subtotals = sums.of_scattered(counts) | subtotals
    found = {row: size for row, size in subtotals.items() if telling[row]}
    every = sums.largest(counts, len(counts))
    found = _regions(counts, every, found, telling) | found
    rest = every[~np.isin(every, list(found))]
    if len(rest) < sums.FEWEST_AREAS:
        return found

    top = int(rest[counts[rest].sum(axis=1).argmax()])
    own, others = counts[top], counts[rest].sum(axis=0) - counts[top]
    third_largest = np.sort(counts[rest].sum(axis=1))[-3]
    enough = (others > 0).sum() >= _FEWEST_BUSY_DAYS and third_largest > 0
    if not enough or not telling[top] or areas[top] in kept:
        return found
    if sums.agree(own, others) or _is_total_with_unplaced(own, others):
        found[top] = len(rest) - 1
    elif len(rest) >= _FEWEST_IN_LEVELS and _is_counted_again(own, others):
        raise Refusal(
            f"the other areas add up to a multiple of {quoted(areas[top])}, so the "
            "file mixes levels, such as districts, regions and a nation. Keep one "
            f"level with {option('where')} or, if not, give "
            f"{option('keep_area', areas[top])}."
        )
    return found


def _regions(counts: Array, every: Array, found: Sums, telling: Array) -> Sums:
    """Find a few rows that together equal the rest of ``every``, which is by size."""
    rest = every[~np.isin(every, list(found))]
    levels = [rest, rest[:-1]]  # the largest row may be a nation above the regions
    if found:  # and some of the regions may have been found already
        levels += [every, every[:-1]]
    for level in levels:
        upper = level[sums.upper_level(counts[level])]
        if 0 < len(upper) < len(level) / 2 and telling[upper].all():
            size = len(level) - 1 if len(upper) == 1 else 0
            return dict.fromkeys(upper.tolist(), size)
    return {}


def _is_total_with_unplaced(own: Array, others: Array) -> bool:
    """Say whether a row is always a little above the rest, as a nation's may be."""
    busy = others > 0
    if busy.sum() < sums.LONG_RECORD:
        return False
    nearly_always_covers = (own >= others)[busy].mean() >= _NEARLY_ALWAYS
    return bool(nearly_always_covers and own.sum() < MOST_TOTAL * others.sum())


def _is_counted_again(own: Array, others: Array) -> bool:
    """Say whether the other rows hold each of a row's cases two or three times."""
    multiple = (others == 2 * own) | (others == 3 * own)
    return bool(multiple[others > 0].mean() > _ON_MOST_DAYS)


def _by_name(counts: Array, areas: list[str], table: Table, found: set[int]) -> Sums:
    """Find a wider area by its name, where the file holds only some of its parts."""
    names = [fold(name) for name in areas]
    wide = _wider_names(table, set(names))
    local = [r for r, name in enumerate(names) if name not in wide and r not in found]
    nations = [row for row, name in enumerate(names) if name in _NATIONS]
    totals = {}
    for row, name in enumerate(names):
        if name in _UNIONS and nations:
            parts = nations
        elif name in wide:
            parts = local
        else:
            continue
        if len(parts) > 1 and counts[row].sum() >= counts[parts].sum() > 0:
            totals[row] = len(parts)
    return totals


def _wider_names(table: Table, names: set[str]) -> set[str]:
    """Return, folded, the names of the regions and nations that hold the areas.

    A name is no sign of a total in a list of countries, of which some are divided.
    """
    wide: set[str] = set()
    for column in geography(table):
        divided = set(column.take(varies(column.codes, table.areas.codes)).values)
        undivided = set(column.values) - divided
        if names.isdisjoint(map(fold, undivided)):
            wide.update(map(fold, divided))
    british = names & (_NATIONS | _UNIONS)
    if british and names.isdisjoint(_countries() - _UNIONS):
        wide |= british
    return wide
