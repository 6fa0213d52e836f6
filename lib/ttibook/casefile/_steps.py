"""The stages from an opened file to its reading, in order."""

import contextlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ttibook.casefile import _doubts
from ttibook.casefile._days import iso
from ttibook.casefile._decisions import Question
from ttibook.casefile._places import (
    extras,
    gaps,
    groups,
    measures,
    names,
    parts,
    repeats,
    stated_totals,
    strangers,
)
from ttibook.casefile._places.missing_groups import warn_of_missing_groups
from ttibook.casefile._places.panel import Panel, spread
from ttibook.casefile._places.totals import drop_totals
from ttibook.casefile._reading import Reading, confirming
from ttibook.casefile._shape.area_column import choose_areas
from ttibook.casefile._shape.count_column import choose_counts
from ttibook.casefile._table import Table, firsts, key
from ttibook.casefile._values.codes import doubt_codes
from ttibook.casefile._values.counts import read_counts
from ttibook.casefile._values.incomplete import incomplete_days
from ttibook.casefile._values.notes import doubt_notes
from ttibook.casefile._values.period import check_span, read_days
from ttibook.casefile._values.running_totals import new_counts
from ttibook.casefile._values.spans import doubt_long_spans
from ttibook.casefile._wording import option, quoted
from ttibook.errors import Refusal

EXTRAS = ("population", "tests", "region")


def interpret(opened: Table, source: str) -> Reading:
    """Take a table in long form through the later stages."""
    table = _cases(opened)
    doubt_codes(table)
    doubt_long_spans(table)
    doubt_notes(table)
    warn_of_missing_groups(table)
    places = drop_totals(spread(table), table)
    stated_totals.doubt_excess(places, table)
    parts.doubt_parts(places, table)
    parts.doubt_renamings(places, table)
    panel = gaps.mend_negatives(places, table)
    panel = gaps.fill_gaps(panel, table)
    late = incomplete_days(table, panel.days)
    _doubts.check(panel, table, late)
    strangers.doubt_strangers(places, table)  # last, since the counts give surer signs

    def reading(table: Table) -> Reading:
        return _reading(opened, table.but(log=table.log.copy()), panel, late, source)

    as_asked, fuller = reading(table), None
    for role, heading in _plain_columns(table, as_asked).items():
        named: dict[str, Any] = {f"{role}_column": heading}
        options = replace(table.options, **named)
        try:
            fuller = reading(table.but(options=options))
            table = table.but(options=options)
        except Refusal as refusal:
            table.log.warn(f"did not use the column {quoted(heading)}: {refusal}")
            fuller = reading(table)
    return replace(as_asked, _with_plain_columns=fuller)


def _cases(opened: Table) -> Table:
    """Return the new cases of each area, day and group."""
    table = new_counts(_rows(opened))
    if table.cumulative and (table.options.first_date or table.weekly):
        # A running total ends its week, and needs the total before it, if readable.
        with contextlib.suppress(Refusal):
            again = new_counts(_rows(opened.but(cumulative=True)))
            again.log.keep(Question.KIND, table.log)
            return again
    return table


def _rows(table: Table) -> Table:
    """Return one row for each area, day and group, with its count as written."""
    table = table.but(log=table.log.copy())
    table = read_days(table)
    table = choose_areas(table)
    table = choose_counts(table)
    table = measures.one_measure(table)
    check_span(table)
    table = names.settle_areas(table)
    table = groups.find_groups(table)
    table = read_counts(table)
    table = repeats.drop_repeats(table)
    return groups.drop_overlaps(table)


def _plain_columns(table: Table, reading: Reading) -> dict[str, str]:
    """Find the unused columns that are headed just population, tests or region."""
    found = {}
    for column in table.others() if table.layout == "long" else []:
        role = column.name.casefold()
        if role not in EXTRAS or role in reading.table:
            continue
        if getattr(table.options, f"{role}_column") is None:  # "" declines it
            found[role] = column.name
    return found


def _tests(opened: Table, cases: Table) -> Table | None:
    """Read the tests as if they were cases. In a close call, they are of one kind."""
    if not cases.options.tests_column:
        return None
    name = opened.named(cases.options.tests_column, "tests_column").name
    opened = _as_in_the_file(opened)
    rules = replace(cases.options, cases_column=name, negative="missing", blank=None)
    opened = opened.but(reserved=opened.reserved - {name} | {cases.cases})
    with contextlib.suppress(Refusal):
        return _cases(opened.but(options=replace(rules, counts=None)))
    return _cases(opened.but(options=replace(rules, counts=cases.kind)))


def _as_in_the_file(opened: Table) -> Table:
    """Take each of the file's rows once, if its columns of counts were stacked."""
    if not opened.cases:
        return opened
    if opened.layout != "long":
        raise Refusal(
            "the tests can be read only from a table with a row for each area and "
            f"date. Leave out {option('tests_column')}."
        )
    sheets = [opened[opened.sheet].codes] if opened.sheet else []
    return opened.take(firsts(key(opened.row, *sheets))).but(cases="")


def _reading(
    opened: Table, table: Table, panel: Panel, late: range, source: str
) -> Reading:
    frame = extras.frame(table, panel, _tests(opened, table))
    log, areas_file = table.log, table.options.areas
    if areas_file and "population" in frame:
        _doubts.check_populations(frame, table)
    each_row = "weekly" if table.weekly else "daily"
    return Reading(
        table=frame,
        options=replace(table.options, weekly=table.weekly),
        source=source,
        layout=table.layout,
        columns=dict.fromkeys(["date", "area", "cases"], "") | log.columns,
        counts="cumulative" if table.cumulative else each_row,
        repairs=tuple(dict.fromkeys(log.repairs)),
        warnings=tuple(log.warnings),
        incomplete_days=tuple(pd.Timestamp(iso(day)) for day in late),
        weekly=table.weekly,
        headings=tuple(opened.columns),
        decisions=tuple(log.decisions),
        confirmation=confirming(log.decisions),
        _areas_file=str(Path(areas_file).resolve()) if areas_file else None,
    )
