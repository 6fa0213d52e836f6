"""Deciding whether a table is long, or has a column for each date, area or group."""

import re

from ttibook.casefile import _words
from ttibook.casefile._decisions import Question
from ttibook.casefile._shape import (
    added_columns,
    area_footing,
    area_headings,
    kinds,
    melt,
    rows,
)
from ttibook.casefile._shape.date_column import choose_dates
from ttibook.casefile._table import Column, Table
from ttibook.casefile._words import fold


def lengthen(table: Table) -> Table:
    """Return the table in long form, with its column of dates known."""
    options = table.options
    extras = table.alike(options.tests_column) + table.alike(options.population_column)
    extras += table.alike(options.year_column) + added_columns.parts(table)
    table = table.but(reserved={column.name for column in extras})
    if table.layout == "dates-across":
        table.log.decide(
            Question.LAYOUT,
            "took each dated column for a day's or a week's cases",
            {"layout": "dates-across"},
            given=options.layout,
            doubt=kinds.doubt_from_context(table),
        )
        return melt.dates(table)
    table = rows.fill_down(rows.drop_furniture(choose_dates(table)))
    names_a_column_of_counts = options.cases_column or options.tests_column
    if options.layout in ("long", "line-list"):
        return table
    if names_a_column_of_counts and not options.layout:
        return table

    numeric = [column for column in table.others() if kinds.is_numeric(column)]
    areas = area_headings.candidates(table, numeric)
    if options.layout == "areas-across":
        area_footing.record(table, numeric, areas)
        return melt.areas(table, areas)
    places = [column for column in areas if _is_a_place(column.name)]
    groups = [column for column in numeric if _is_a_group(column.name)]
    areas_in_rows = _has_a_column_of_areas(table, areas)
    # Among many areas' codes, "M" and "F" are not sexes.
    if len(groups) > 1 and (areas_in_rows or len(places) < 2 * len(groups)):
        return melt.groups(table, groups, [c for c in numeric if c not in groups])
    if not areas_in_rows and area_headings.are_areas(table, numeric, places):
        area_footing.record(table, numeric, areas)
        return melt.areas(table, areas)
    return table


def _is_a_group(heading: str) -> bool:
    """Say whether a heading is a sex or an age band, even one such as "Age 65"."""
    return _words.is_group(heading) or bool(re.fullmatch(r"age \d+", fold(heading)))


def _is_a_place(heading: str) -> bool:
    return not _words.is_total(heading) and not _words.is_unknown(heading)


def _has_a_column_of_areas(table: Table, areas: list[Column]) -> bool:
    """Say whether a column is headed as "County" is, and not as "Kent County" is."""
    if table.options.area_column or table.options.no_areas:
        return True
    for column in table.others():
        one_code = len(column.values) == 1 and _words.only(column.name, _words.AREA)
        if kinds.names_areas(column.name) and (one_code or column not in areas):
            return True
    return False
