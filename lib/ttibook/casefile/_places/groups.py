"""Adding up the groups, such as ages, that split an area's day: each case once."""

import re
from itertools import combinations, pairwise

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._places.geography import geography, is_finer
from ttibook.casefile._shape import kinds
from ttibook.casefile._shape.count_signs import LEAST_TOTAL, MOST_TOTAL
from ttibook.casefile._table import (
    MOST_GROUPS,
    SAMPLED_LABELS,
    Array,
    Column,
    Table,
    key,
    varies,
)
from ttibook.casefile._values.date_forms import is_date
from ttibook.casefile._values.number_forms import amount
from ttibook.casefile._wording import (
    keeping,
    leaving_out,
    listing,
    option,
    quoted,
)
from ttibook.casefile._words import is_total, is_unknown, words
from ttibook.errors import Refusal

_ASIDE = _words.REMARK | _words.INCOMPLETE | _words.IDENTIFIER | _words.CALENDAR
_SEX = {"sex", "gender", "sexe"}
_FEWEST_SINGLE_YEARS = 20  # of age; fewer numbers may be codes, with one for all ages
_BOTH_SEXES = ("t", "b", "mf")
_OFTEN = 0.2  # of rows; a label that differs more seldom within a day is a slip
_TELLING_SUM = 100  # cases; smaller sums can be equal by chance
_NEARLY_ALWAYS = 0.9  # of days; a total may be late on a few
_FEWEST_GROUPS = 3  # a total and two parts
# The days on which a group must equal the rest. Many areas give luck many chances.
_FEWEST_EQUAL_DAYS, _FEWEST_EQUAL_DAYS_BY_AREA = 3, 10
# A total that is only a little above the rest needs more days, and fewer exceptions.
_FEWEST_COVERED_DAYS, _ALL_BUT_ALWAYS = 20, 0.98


def find_groups(table: Table) -> Table:
    """Find the columns that split an area's day into groups to be added up."""
    if not table.cases:
        return table
    cell = table.cell()
    if cell.max() + 1 == len(table):
        return table
    groups, doubtful = [], []
    for column in table.others():
        differs = varies(cell, column.codes)
        if not differs.any():
            continue
        if _is_to_be_added_up(table, column, differs):
            groups.append(column.name)
        elif _is_a_label(column) and differs.mean() > _OFTEN:
            doubtful.append(column)
    for column in doubtful:
        _check_unexplained(table, column, groups)
    for name in groups:
        table = _prefer_named_total(table, name)
    return table.but(groups=groups)


def _is_a_label(column: Column) -> bool:
    return not kinds.is_numeric(column) and not _words.only(column.name, _ASIDE)


def _is_to_be_added_up(table: Table, column: Column, differs: Array) -> bool:
    if column.name in table.summed or kinds.is_grouping(column):
        return True
    if column in geography(table):
        placed = ~table.areas.among(table.nowhere)
        splits_only_the_unplaced = not differs[placed].any()
        return is_finer(column, table.areas) or splits_only_the_unplaced
    return _has_own_total(table, column)


def _sizes(table: Table, column: Column) -> dict[str, float]:
    """Add up the counts, roughly, for each of a column's values."""
    return column.tally(table[table.cases].each(amount, float))


def _has_own_total(table: Table, column: Column) -> bool:
    """Say whether a value is the total of the rest, by its one word or by its size."""
    totals = [value for value in column.values[:SAMPLED_LABELS] if is_total(value)]
    if not totals:
        return False
    if any(len(words(value)) == 1 for value in totals):
        return True
    sizes = _sizes(table, column)
    total = max(sizes[value] for value in totals)
    rest = sum(size for value, size in sizes.items() if value not in totals)
    return LEAST_TOTAL * rest <= total <= MOST_TOTAL * rest


def _check_unexplained(table: Table, column: Column, groups: list[str]) -> None:
    """Refuse rows that differ by a label which may or may not be added up."""
    keep_one = f"Keep one, as in {keeping(column.name, column.values[0])}"
    labels = f"{listing(column.values)} in {quoted(column.name)}"
    if_places = f"If they are places, give {option('area_column', column.name)}"
    sizes = set(_sizes(table, column).values())
    if len(sizes) == 1 and min(sizes) >= _TELLING_SUM:  # "by age" and "by sex"
        raise Refusal(
            f"each of {labels} counts the same cases. {keep_one}. {if_places}."
        )
    if column.says(_words.DISEASE) and not table.options.duplicates:
        raise Refusal(
            f"the rows count different diseases: {labels}. {keep_one}. Or keep several "
            f"that do not overlap, and add {option('sum_over', column.name)}."
        )
    still_differs = varies(table.cell(*groups), column.codes).any()
    if still_differs and not table.options.duplicates:
        if column.mostly(is_date):
            raise _two_columns_of_dates(table, column)
        raise Refusal(
            f"an area has several rows a day, which differ by {labels}. {keep_one}, or "
            f"add them up with {option('sum_over', column.name)}. {if_places}."
        )


def _two_columns_of_dates(table: Table, other: Column) -> Refusal:
    """Refuse rows with a second date, which may be that of each version of a count."""
    message = (
        f"an area has several rows for one {quoted(table.date)}, which differ by the "
        f"dates in {quoted(other.name)}. If they are versions of one count, keep one, "
        f"as in {keeping(other.name, other.values[-1])}, or give "
        f"{option('duplicates', 'last')}. If they are different cases, give "
        f"{option('sum_over', other.name)}."
    )
    has_as_many = len(other.values) > len(table[table.date].values) / 2
    if has_as_many and not other.says(_words.NOT_EVENT):
        message += (
            f" But if {quoted(other.name)} dates the cases, first give "
            f"{option('date_column', other.name)}."
        )
    return Refusal(message)


def _prefer_named_total(table: Table, name: str) -> Table:
    """Where a day has a row for all ages, use it in place of the separate ages."""
    labels = table[name].values
    both = _BOTH_SEXES if words(name) & _SEX else ()
    totals = [label for label in labels if is_total(label) or label.lower() in both]
    totals += [v for v in labels if _words.age_band(v) == (0, _words.OLDEST)]
    if totals and len(totals) < len(labels):
        _record_named_total(table, table[name], totals[0])
    table = _prefer(table, name, table[name].among(totals))
    # Two words for the total, such as "All" and "Total", are not two groups.
    return table.but(table[name].map(lambda v: totals[0] if v in totals else v))


def _record_named_total(table: Table, column: Column, total: str) -> None:
    """Record the use of a total. It is a guess if the rest may not be its parts."""
    is_grouping = kinds.is_grouping(column)
    if kinds.names_areas(column.name) or (is_grouping and not _are_apart(column)):
        return
    sizes = _sizes(table, column)
    rest = sum(sizes.values()) - sizes[total]
    adds_up = LEAST_TOTAL * rest <= sizes[total] <= MOST_TOTAL * rest
    if is_grouping:  # whose total may also hold many cases of no known age or sex
        parts = sum(sizes[label] for label in kinds.group_labels(column))
        if sizes[total] >= LEAST_TOTAL * parts:
            return
    table.log.decide(
        Question.GROUPS,
        f"took the rows of {quoted(total)} in {quoted(column.name)} for the cases",
        {"where": [f"{column.name}={total}"]},
        doubt="" if adds_up else "they are not the sum of the other rows",
        rivals=[_alone(column, label) for label in column.values if label != total],
    )


def _are_apart(column: Column) -> bool:
    """Say whether the groups are two sexes, or bands of age that do not overlap."""
    labels = kinds.group_labels(column)
    bands = sorted(filter(None, map(_words.age_band, labels)))
    if not bands:
        return len(labels) == 2 and all(map(_words.is_group, labels))
    apart = all(younger[1] <= older[0] for younger, older in pairwise(bands))
    return apart and len(bands) == len(labels)


def _alone(column: Column, label: str) -> Rival:
    return Rival(
        f"{quoted(label)} alone", options={"where": [f"{column.name}={label}"]}
    )


def _record_sum(table: Table, column: Column) -> None:
    """Record a sum over groups. Only ages, sexes and places are sure not to overlap."""
    labels = kinds.group_labels(column)
    unread = [label for label in labels if not _words.is_group(label)]
    two_sexes = column.says(_SEX) and len(labels) == 2
    are_numbers = all(map(str.isdecimal, unread))
    single_years = are_numbers and len(labels) >= _FEWEST_SINGLE_YEARS
    are_apart = two_sexes or single_years or kinds.names_areas(column.name)
    doubt = ""
    if unread and not are_apart:
        doubt = f"{listing(unread)} may hold the same cases as other groups"
    table.log.decide(
        Question.GROUPS,
        f"added up the groups in {quoted(column.name)}",
        {"sum_over": [column.name]},
        given=column.name in table.summed,
        doubt=doubt,
        rivals=[_alone(column, label) for label in unread[:2]],
    )


def _prefer(table: Table, name: str, is_a_total: Array) -> Table:
    """Leave out the parts, on the days that have a row for their total."""
    if not is_a_total.any():
        return table
    cell = table.cell()
    has_a_total = np.bincount(cell, weights=is_a_total) > 0
    keep = is_a_total | ~has_a_total[cell]
    if not keep.all():
        labels = listing(table[name].take(is_a_total).values)
        table.log.repair(f"used the totals, {labels} in {quoted(name)}, not the parts")
    return table.take(keep)


def drop_overlaps(table: Table) -> Table:
    """Keep out of the sum any group that holds others, whatever its label."""
    for name in table.groups:
        table = _prefer(table, name, _unlabelled_totals(table, table[name]))
        table = _drop_wide_bands(table, table[name])
    summed = [name for name in table.groups if len(table[name].values) > 1]
    if summed and table.cell().max() + 1 < len(table):
        table.log.repair(f"added up the groups in {listing(summed)}")
        for name in summed:
            _record_sum(table, table[name])
    return table


def _unlabelled_totals(table: Table, column: Column) -> Array:
    """Mark a group, such as age "0", whose count is the sum of the other groups'."""
    # Among finer places each area has its own label for its total, and is judged alone.
    by_area = kinds.names_areas(column.name)
    scope = table.areas.codes if by_area else np.zeros(len(table), dtype=int)
    count = np.nan_to_num(table.count)
    largest = _largest_group(scope, column, count) & ~column.each(_words.is_group)
    if len(column.values) < _FEWEST_GROUPS or not largest.any():
        return np.zeros_like(largest)

    cell = table.cell()
    whole = np.bincount(cell, weights=count * largest)  # for each area and day
    parts = np.bincount(cell, weights=count * ~largest)
    scope_of_cell = np.zeros(len(whole), dtype=int)
    scope_of_cell[cell] = scope

    def in_each_scope(values: Array) -> Array:
        return np.bincount(scope_of_cell, values)

    busy = parts > 0
    days = in_each_scope(busy)
    equal = in_each_scope(busy & (whole == parts))
    covered = in_each_scope(busy & (whole >= parts))
    fewest_days = _FEWEST_EQUAL_DAYS_BY_AREA if by_area else _FEWEST_EQUAL_DAYS
    exact = (days >= fewest_days) & (equal > _NEARLY_ALWAYS * days)
    not_much_more = in_each_scope(whole) < MOST_TOTAL * in_each_scope(parts)
    never_less = (days >= _FEWEST_COVERED_DAYS) & (covered > _ALL_BUT_ALWAYS * days)
    with_unknowns = never_less & not_much_more
    return largest & (exact | with_unknowns)[scope]


def _largest_group(scope: Array, column: Column, count: Array) -> Array:
    """Mark the rows of the group that has most cases, within each scope."""
    group = key(scope, column.codes)
    size = np.bincount(group, weights=count)[group]
    largest = np.zeros(scope.max() + 1)
    np.maximum.at(largest, scope, size)
    return np.asarray(size == largest[scope])


def _drop_wide_bands(table: Table, column: Column) -> Table:
    """Leave out what the age bands cover: wider bands, "Adults", and the sexes."""
    labels = column.values[:MOST_GROUPS]
    bands = {label: band for label in labels if (band := _words.age_band(label))}
    ages = {
        label: set(range(low, high + 1))
        for label, (low, high) in sorted(bands.items(), key=lambda item: item[1])
    }
    wide = [label for label in ages if _is_made_of_others(label, ages)]
    narrow = {label: years for label, years in ages.items() if label not in wide}
    if len(narrow) > 1:
        wide += _named_spans(table, column, list(narrow))
        wide = [label for label in wide if not is_total(label)]
    _check_overlaps(table, column, narrow)
    if wide:
        table.log.repair(f"left out the groups {listing(wide)}: the ages cover them")
    return table.take(~column.among(wide))


def _is_made_of_others(label: str, ages: dict[str, set[int]]) -> bool:
    within = [years for years in ages.values() if years < ages[label]]
    return bool(within) and set().union(*within) == ages[label]


def _named_spans(table: Table, column: Column, bands: list[str]) -> list[str]:
    """Find the sexes, and words such as "Adults" that add up a run of the bands."""
    sizes = column.tally(np.nan_to_num(table.count))
    running = np.cumsum([0, *(sizes[band] for band in bands)])
    runs = {run for run in (running[:, None] - running).flat if run >= _TELLING_SUM}
    in_words = [v for v in sizes if not re.search(r"\d", v) and not is_unknown(v)]
    return [v for v in in_words if _words.is_group(v) or sizes[v] in runs]


def _check_overlaps(table: Table, column: Column, ages: dict[str, set[int]]) -> None:
    for one, other in combinations(ages, 2):
        if len(ages[one] & ages[other]) <= 1:  # "0-5" and "5-10" only touch
            continue
        cell = table.cell()
        if np.isin(cell[column.among({one})], cell[column.among({other})]).any():
            wider = max(other, one, key=lambda label: len(ages[label]))
            raise Refusal(
                f"the ages {quoted(one)} and {quoted(other)} overlap, so cannot be "
                f"added. Leave one out, as in {leaving_out(column.name, wider)}."
            )
