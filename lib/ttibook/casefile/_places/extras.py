"""Each area's population, tests and region, from columns or from a second file."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ttibook.casefile import _words
from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._open.lists import open_areas
from ttibook.casefile._places.gaps import mend_negatives
from ttibook.casefile._places.geography import geography
from ttibook.casefile._places.panel import Panel, spread
from ttibook.casefile._places.spellings import spelling
from ttibook.casefile._table import (
    Array,
    Column,
    Table,
    distinct,
    key,
    preferring,
    tidy,
)
from ttibook.casefile._values.number_forms import DECIMAL_MARKS, amount, number
from ttibook.casefile._wording import cannot_tell, listing, option, quoted
from ttibook.errors import Refusal

_MEANINGS = {"population": _words.POPULATION, "region": {"region", "regione", "regio"}}
# Words for a region's code, or for a density or a share of the population.
_NOT_THE_FACT = _words.CODE | _words.DERIVED - {"mean"} | {"density", "km", "sq"}
_BESIDE_THE_FACT = _words.FILLER | _words.TOTAL | _words.YEAR
_BESIDE_THE_FACT |= {"mid", "estimate", "estimated", "resident", "size", "ages"}


def frame(table: Table, panel: Panel, tests: Table | None) -> pd.DataFrame:
    """Return the table of cases, with the further columns that were asked for."""
    found = panel.joined(table.joins).frame()
    facts = _from_file(table) if table.options.areas else {}
    for role in _MEANINGS:
        heading = getattr(table.options, f"{role}_column")
        if heading and role not in facts:
            column = table.named(heading, f"{role}_column")
            table.log.columns[role] = quoted(column.name)
            facts[role] = _by_area(table, column, role)
    for role, values in facts.items():
        values = _for_joined_areas(values.reindex(panel.areas), table.joins, role)
        if values.isna().any():
            table.log.warn(f"no one {role} for {listing(values.index[values.isna()])}.")
        found[role] = found["area"].map(values)
    if tests is not None:
        after = "population" if "population" in facts else "cases"
        position = list(found.columns).index(after) + 1
        found.insert(position, "tests", _tests(table, panel, tests))
    return found


def _for_joined_areas(values: pd.Series, joins: dict[str, str], role: str) -> pd.Series:
    """Add up the populations of areas that share a name, or find their one region."""
    parts = values.rename(joins).groupby(level=0)
    if role == "population":
        return parts.sum().where(parts.count() == parts.size())
    return parts.first().where(parts.nunique() == 1)


def _tests(table: Table, panel: Panel, tests: Table) -> pd.Series:
    """Lay out the tests, which were read as cases are, for the same areas and days."""
    own = mend_negatives(spread(tests), tests)
    known = pd.DataFrame(own.counts, own.areas, own.days).mask(own.absent)
    if tests.cumulative:  # a rise across a gap is not one day's
        known = known.mask(known.shift(axis=1, fill_value=0).isna())
    counts = known.reindex(index=panel.areas, columns=panel.days).to_numpy()
    log = table.log
    log.columns["tests"] = quoted(tests.cases)
    log.repairs += [f"tests: {m}" for m in tests.log.repairs if m not in log.repairs]
    log.warnings += [f"tests: {m}" for m in tests.log.warnings if m not in log.warnings]
    if (over := panel.counts > counts).any():
        log.warn(f"more cases than tests: {panel.describe(over)}.")
    if (lacking := np.isnan(counts) & ~np.isnan(panel.counts)).any():
        log.warn(
            f"no number of tests for {panel.describe(lacking)}. Fill in those cells "
            f"or, to do without the tests, give {option('tests_column', '')}."
        )
    return replace(panel, counts=counts).joined(table.joins).frame()["cases"]


def populations(table: Table, panel: Panel) -> Array | None:
    """Return each area's population, roughly, if a column gives it."""
    for column in table.others() + table.alike(table.options.population_column):
        if column.says(_words.POPULATION) and not column.says(_NOT_THE_FACT):
            people = table.highest_by_area(column.each(amount, float))
            known = dict(zip(table.areas.values, people, strict=True))
            return np.array([known[area] for area in panel.areas])
    return None


def _by_area(table: Table, column: Column, role: str) -> pd.Series:
    """Return each area's one population or region, or NaN if it has no one value."""
    rows = pd.DataFrame({"area": table.areas.codes})
    rows["value"] = _regions(column) if role == "region" else _populations(column)
    if role == "region" or not table.day.size:
        values = rows.groupby("area")["value"]
        found = values.first().where(values.nunique() == 1)
    elif distinct(table.day, table.areas.codes) == len(table):
        found = rows.groupby("area")["value"].max()
    else:
        # A population may be repeated on each of a day's rows, or shared among them.
        rows["day"] = table.day
        rows["part"] = key(table.day, *(other.codes for other in geography(table)))
        days = rows.drop_duplicates().groupby(["area", "day"])["value"].sum(min_count=1)
        found = days.groupby("area").max()
    return found.set_axis(table.areas.values)


def _regions(column: Column) -> pd.Series:
    """Read a column of regions, with one spelling for each: the commonest."""
    rows = column.tally()
    texts = sorted(filter(_words.is_filled, rows), key=rows.__getitem__)
    usual = {spelling(text): text for text in texts}
    names = {text: usual[spelling(text)] for text in texts}
    return pd.Series(column.each(names.get, object))


def _populations(column: Column) -> pd.Series:
    """Read a column of populations, in which a zero is unknown."""
    texts = list(filter(_words.is_filled, column.values))
    ways = [{text: number(text, mark) for text in texts} for mark in DECIMAL_MARKS]
    ways = preferring(ways, lambda sizes: None not in sizes.values())
    # People are whole, so the mark in 64.301 sets off thousands.
    sizes = max(ways, key=lambda sizes: sum(filter(None, sizes.values())))
    if bad := [text for text, size in sizes.items() if size is None or size < 0]:
        raise Refusal(f"{quoted(bad[0])} in {quoted(column.name)} is not a population.")
    return pd.Series(column.each(lambda text: sizes.get(text) or np.nan, float))


def _from_file(table: Table) -> dict[str, pd.Series]:
    """Look the areas up in a file that has a row for each."""
    file = Path(table.options.areas or "")
    facts = {}
    try:
        areas = _open_by_our_names(table, file)
        for role in _MEANINGS:
            if column := _column_for(role, areas, table):
                facts[role] = _by_area(areas, column, role)
                source = f"{quoted(column.name)} in {quoted(file.name)}"
                table.log.columns[role] = source
        if not facts:
            raise Refusal(
                f"its columns are {listing(areas.columns, most=30)}. Name one with "
                f"{option('population_column')} or {option('region_column')}."
            )
    except Refusal as refusal:
        named = f"{option('areas')} names {quoted(file.name)}"
        raise Refusal(f"{named}: {refusal}") from None
    return facts


def _open_by_our_names(table: Table, file: Path) -> Table:
    """Open the file of areas, and spell each as the case file does."""
    names = {}
    for pair in table.options.rename:
        old, new = pair.split("=", 1)
        names[spelling(old)] = tidy(new)
    names |= {spelling(name): name for name in table.areas.values}
    areas = open_areas(file, lambda text: spelling(text) in names)
    return areas.but(areas.areas.map(lambda text: names[spelling(text)]))


def _column_for(role: str, areas: Table, table: Table) -> Column | None:
    """Return the column of populations or regions in the file of areas, if any."""
    name = f"{role}_column"
    given = getattr(table.options, name)
    if given == "":
        return None
    if given:
        found = areas.alike(given)
    else:
        found = [c for c in areas.others() if c.says(_MEANINGS[role])]
        found = [column for column in found if not column.says(_NOT_THE_FACT)]
    if len(found) > 1:
        raise cannot_tell([column.name for column in found], role, name)
    if not found:
        return None
    column = found[0]
    rest = _words.words(column.name) - _MEANINGS[role] - _BESIDE_THE_FACT
    # "2020" is a year, but "65" in "Population 65+" is an age.
    narrowed = any(not re.fullmatch(r"(19|20)\d\d", word) for word in rest)
    table.log.decide(
        Question[role.upper()],
        f"took {quoted(column.name)} for each area's {role}",
        {name: column.name},
        given=given,
        doubt="its heading says more than that" if narrowed else "",
        rivals=[Rival(f"no {role}", options={name: ""})],
    )
    return column
