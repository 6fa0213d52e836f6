"""Faults that real files showed: two invented inputs for each kind."""

import json

import numpy as np
import pandas as pd
import pytest

from case_files import SAMPLES, rows_of, running, wide
from ttibook.cli import main

FOLDER = SAMPLES.parent / "reported-faults"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_input_has_its_outcome(capsys, case):
    """The options that once made a file read must still do so."""
    for options in {(), tuple(case.get("right_today_with", ()))}:
        status = main(["read", str(FOLDER / case["file"]), *options])
        out, err = capsys.readouterr()
        assert status == {"read": 0, "refuse": 2}[case["expect"]], err
        assert case.get("message_has", "") in err
        if status == 0:
            rows = [line.split(",") for line in out.splitlines()[1:]]
            dates, areas, cases = zip(*rows, strict=True)
            found = len({*areas}), sum(map(int, cases)), dates[0], dates[-1]
            assert found == tuple(case[k] for k in ("areas", "total", "first", "last"))


@pytest.fixture
def month(table):
    return table[table["date"] < "2021-03-01"].copy()


@pytest.fixture
def town(month):
    return month[month["area"] == "Northfield"].assign(area="All")


def floored(table):
    return table.assign(cases=table["cases"].clip(lower=0))


def test_revised_totals_of_one_place_with_quiet_days(desk, town):
    new = np.resize([9, 0, 0, 61, 14, 0, 33, -70, 0, 48, 0, 25, 7, 0], len(town))
    town["cases"] = new + (np.arange(len(town)) < 4) * 20
    warns = ["--counts daily", "revised down", "zeros"]
    desk.same(running(town), expected=floored(town), warns=warns)


def test_a_total_with_corrections_beside_other_measures(desk, month):
    """As India's states were published: codes for headings, and a row a measure."""
    month["area"] = np.resize(["AP", "DL", "GA", "ID", "KA", "LA", "NA", "WB"], 224)
    month.loc[[20, 77, 140], "cases"] = -40, -300, -15
    grid = wide(month)
    grid.insert(0, "TT", grid.sum(axis=1))
    parts = {"Confirmed": grid, "Recovered": grid // 2, "Deceased": grid // 50}
    rows = pd.concat(parts, names=["Status"]).reset_index()
    warns = ["kept 'NA'", "'TT' (a total of 8", "3 negative"]
    desk.same(rows, expected=floored(month), warns=warns)


@pytest.mark.parametrize(
    "headings",
    [
        "data,nuovi_positivi_molecolari,tamponi,ricoverati_con_sintomi,deceduti",
        "Datum,Neue Fälle (Labor),Testungen,Hospitalisierte,Verstorbene",
        "Data,Zakażenia,Testy,Hospitalizowani,Zgony",
        "日付,新規陽性者数,検査件数,入院者数,死亡者数",
    ],
)
def test_measures_of_one_place(desk, town, headings):
    cases = town["cases"]
    rows = town[["date", "cases"]].assign(a=9 * cases + 5, b=cases // 8, c=cases // 30)
    found = desk.read(rows.set_axis(headings.split(","), axis=1))
    pd.testing.assert_frame_equal(found.table, town.reset_index(drop=True))


def test_measures_in_an_unknown_language_are_a_close_call(desk, town):
    cases = town["cases"]
    rows = town[["date"]].assign(smit=cases, syni=12 * cases + 5, latnir=cases // 30)
    desk.refuses(rows, "--cases-column smit", "--layout areas-across")
    desk.same(rows, expected=town, cases_column="smit")
    assert desk.read(rows, layout="areas-across").areas == ["latnir", "smit", "syni"]


@pytest.mark.parametrize(
    "heading", ["Overleden", "Terapia intensiva", "Anzahl Beatmete", "ICU patients"]
)
def test_a_measure_among_areas(desk, month, heading):
    grid = wide(month)
    rows = grid.assign(**{heading: grid["Northfield"] // 9}).reset_index()
    half_known = heading == "Terapia intensiva"
    desk.same(rows, expected=month, warns=["--keep-area"] if half_known else [])
    assert heading in desk.read(rows, keep_area=heading).areas


@pytest.mark.parametrize(
    "kinds", [("Autóctonos", "Importados"), ("Local cases", "Imported cases")]
)
def test_kinds_of_case_are_not_areas(desk, town, kinds):
    rows = town[["date"]].assign(**{kinds[0]: town["cases"], kinds[1]: town.index % 3})
    desk.refuses(rows, kinds[1], "--cases-column")
    desk.same(rows, expected=town, cases_column=kinds[0])


def test_a_place_called_nan(desk, month):
    month = month.replace({"Wexmoor": "Nan"})
    desk.same(month, expected=month, warns=["kept 'Nan'"])
    for mark in "nan", "NaN", "NA":
        found = desk.read(month.replace({"Nan": mark}))
        assert (len(found.areas), "no known area" in found.warnings[0]) == (7, True)


def test_na_among_codes_is_unknown_if_it_has_no_name(desk, month):
    codes = np.resize(["AB", "BC", "CD", "DE", "EF", "FG", "GH", "NA"], 224)
    rows = month.assign(state=codes, area=month["area"].replace("Wexmoor", ""))
    assert "NA" not in desk.read(rows, area_column="state").areas


def test_a_code_saved_in_three_ways(desk, month):
    month["area"] = "0" + (1001 + month.index % 8).astype(str)
    lost = month["area"].str[1:] + np.where(month.index > 150, ".0", "")
    rows = month.assign(area=month["area"].where(month.index < 40, lost))
    desk.same(rows, expected=month, warns=["'1001.0' as '01001'"])


def test_a_column_of_cases_that_was_given_up(desk, month):
    rows = month.assign(Fälle=month["cases"].where(month.index < 16))
    rows = rows.rename(columns={"cases": "Meldungen"})
    desk.refuses(rows, "all but empty", "--cases-column Meldungen")
    desk.same(rows, expected=month, cases_column="Meldungen")


def test_totals_that_have_all_but_stopped(desk, month):
    month["cases"] = (month.index == 100).astype(int)
    totals = month.assign(cases=running(month)["cases"] + 40 + month.index % 8 * 90)
    desk.refuses(wide(totals).T.reset_index(), "--counts daily", "--counts cumulative")
    desk.same(totals, expected=month[8:], counts="cumulative")


def test_unplaced_cases_have_no_say_in_what_the_counts_are(desk, month):
    waiting = month[::8].assign(area="Sin asignar", cases=np.resize([90, 3, 41], 28))
    desk.same(pd.concat([running(month), waiting]), expected=month, warns=["no known"])


def test_one_total_that_dips_or_leaps_for_a_day(desk, month):
    at = month.index[month["area"] == "Northfield"][20]
    unknown = month.assign(cases=month["cases"].mask(month.index.isin([at, at + 8])))
    for slip in 0, 70_000:
        totals = running(month)
        totals.loc[at, "cases"] = slip
        warns = ["for 'Northfield'", "cannot be given a day", "left missing"]
        desk.same(totals, expected=unknown, warns=warns)


def test_every_total_starting_afresh_is_refused(desk, month):
    halves = month.groupby(["area", month["date"] > "2021-02-20"])["cases"].cumsum()
    desk.refuses(month.assign(cases=halves), "afresh", "--negative")


@pytest.mark.parametrize("heading", ["id", "AGS", "cod_ine"])
def test_the_only_column_that_can_be_the_areas(desk, month, heading):
    month["area"] = (101 + month.index % 8).astype(str)
    rows = month.rename(columns={"area": heading})
    desk.same(rows, expected=month, warns=[f"--area-column {heading}"])


def test_the_only_column_that_can_be_the_cases(desk, month):
    rows = month.rename(columns={"cases": "No."}).assign(pop=month.index % 8 + 99_999)
    desk.same(rows, expected=month, warns=["took 'No.'"])


def test_summaries_under_the_table(desk, month):
    grid = wide(month)
    rows = rows_of(grid.reset_index())
    peak, people = ["Höchstwert", *grid.max()], ["Henkilöitä", *(grid.sum() - 2)]
    desk.same([*rows, peak, ["Summe", *grid.sum()]], expected=month)
    desk.same([*rows, people], expected=month)
    desk.refuses([*rows, ["tomorrow", *grid.iloc[-1]]], "'tomorrow'")


def test_age_bands_for_headings_are_not_dates(desk):
    rows = [["Region", "1-4", "5-9", "10-14", "15-19"], ["East", 3, 4, 5, 6]]
    desk.refuses(rows, "no dates")
