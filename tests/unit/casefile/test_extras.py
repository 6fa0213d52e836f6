"""Populations, tests and regions."""

import numpy as np
import pandas as pd
import pytest

from case_files import line_list, running, save, split, wide
from ttibook.cli import main

NAMED = {"population_column": "M", "tests_column": "T", "region_column": "part"}
HEADINGS = {"population": "M", "tests": "T", "region": "part"}


@pytest.fixture
def full(table):
    return table[:240].assign(
        population=lambda t: 100_000.0 + 1234 * (t.index % 8),
        tests=lambda t: 10 * t["cases"] + t.index % 7,
        region=lambda t: np.where(t["area"] < "E", "Upland", "Lowland"),
    )


def test_columns_are_added_only_when_named(desk, full):
    desk.same(full, expected=full[["date", "area", "cases"]])
    desk.same(full.rename(columns=HEADINGS), expected=full, **NAMED)
    desk.refuses(full, "--tests-column names 'T'", tests_column="T")


def test_running_totals_of_tests(desk, full):
    totals = full.assign(tests=full.groupby("area")["tests"].cumsum())
    for rows in totals, running(totals):
        desk.same(rows.rename(columns=HEADINGS), expected=full, **NAMED)


def test_tests_are_added_up_and_cut_as_the_cases_are(desk, full):
    full = full[["date", "area", "cases", "tests"]]
    twice = full.assign(cases=2 * full["cases"], tests=2 * full["tests"])
    both = {"tests_column": "tests", "duplicates": "sum"}
    desk.same(pd.concat([full, full]), expected=twice, warns=["steps of 2"], **both)
    totals = full.assign(tests=full.groupby("area")["tests"].cumsum())
    desk.same(totals, expected=full[32:], tests_column="tests", first_date="2021-02-05")


def test_groups_share_or_repeat_a_population(desk, full):
    expected = full[["date", "area", "cases", "population"]]
    parts = split(expected, "sex", "FM")
    half = parts["population"] / 2 + np.where(parts["sex"] == "F", 500, -500)
    for rows in parts, parts.assign(population=half):
        desk.same(rows, expected=expected, population_column="population")


def test_other_layouts(desk, full):
    expected = full[["date", "area", "cases", "population"]][:80]
    grid = expected.pivot(index=["area", "population"], columns="date", values="cases")
    people = line_list(expected).merge(expected[["area", "population"]][:8])
    for rows in grid.reset_index(), people:
        desk.same(rows, expected=expected, population_column="population")


@pytest.mark.parametrize("name", ["areas.csv", "areas.xlsx"])
def test_a_second_file(desk, full, name):
    expected = full.drop(columns="tests")
    rows = [["Mid-year estimates"], ["Code", "Name", "Region", "Population"]]
    rows += [["X0", "Elsewhere", "Upland", "not known yet"]]
    for row in full[:8].itertuples():
        rows += [
            [f"X{row.Index}", row.area.upper(), row.region, f"{row.population:,.0f}"]
        ]
    cases = wide(full).reset_index()
    desk.same(cases, expected=expected, areas=save(desk.folder / name, rows))
    short = desk.read(cases, areas=save(desk.folder / name, rows[:-1]))
    assert "population for 'Wexmoor'" in short.warnings[1]
    assert short.table["population"].isna().sum() == 30


def test_a_second_file_that_does_not_serve(desk, full):
    def refuses(rows, *phrases):
        desk.refuses(full, *phrases, areas=save(desk.folder / "areas.csv", rows))

    refuses([["area", "population"], ["Atlantis", 5]], "'areas.csv'", "same names")
    refuses([["area", "a", "b"], ["Wexmoor", 5, 6]], "--population-column")
    refuses([["area", "pop 2019", "pop 2020"], ["Wexmoor", 5, 6]], "'pop 2020'")
    refuses([["area", "population"], ["Wexmoor", -5]], "'-5'", "not a population")
    desk.refuses(full, "'none.csv'", "cannot open", areas=desk.folder / "none.csv")


def test_more_cases_than_tests(desk, full):
    full.loc[3, "tests"] = 1
    warning = desk.read(full, tests_column="tests").warnings[0]
    assert "more cases than tests: 'Dunmarrow, City of' 2021-02-01" in warning


def test_the_command_prints_them(capsys, tmp_path, full):
    file = save(tmp_path / "a.csv", full)
    flags = [f"--{name}-column={name}" for name in HEADINGS]
    assert main(["read", str(file), *flags]) == 0
    printed = save(tmp_path / "b.csv", capsys.readouterr().out)
    expected = full.astype({"population": int})
    pd.testing.assert_frame_equal(pd.read_csv(printed, parse_dates=["date"]), expected)
