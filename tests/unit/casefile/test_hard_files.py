"""Agencies' habits that mislead: added lines, overlapping periods and stand-ins."""

import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from case_files import line_list, rows_of, wide


def rival_options(reading):
    return [rival.options for guess in reading.guesses for rival in guess.rivals]


def with_a_share(table, label):
    """Add a line that holds a random part of each day's cases."""
    daily = table.groupby("date")["cases"].sum()
    share = np.random.default_rng(0).binomial(daily, 0.1)
    added = pd.DataFrame({"date": daily.index, "area": label, "cases": share})
    return pd.concat([table, added], ignore_index=True)


def by_week(table):
    weeks = wide(table)[:98].resample("7D").sum()
    return weeks.stack().rename("cases").reset_index()


def later(dates, days):
    return dates + pd.Timedelta(days=days)


class TestALineThatIsNoPlace:
    @pytest.mark.parametrize("label", ["In isolation", "Travel-related"])
    def test_a_phrase_among_names(self, desk, table, label):
        grid = wide(with_a_share(table, label)).reset_index()
        rows = [["Cases by district"], *rows_of(grid)]
        assert rival_options(desk.read(rows)) == [{"where": [f"area!={label}"]}]
        desk.same(rows, where=f"area!={label}")
        assert not desk.read(rows, keep_area=label).warnings

    def test_the_one_that_is_no_county(self, desk, table):
        table["area"] += " County"
        rows = with_a_share(table, "Prisons")
        assert rival_options(desk.read(rows)) == [{"where": ["area!=Prisons"]}]

    def test_a_footnote_is_quoted(self, desk, table):
        rows = [*rows_of(with_a_share(table, "Prisons*")), ["* Counted twice."]]
        (guess,) = desk.read(rows).guesses
        assert "'* Counted twice.'" in guess.warning
        desk.same(rows, **guess.rivals[0].options)
        assert not desk.read(rows, **guess.options).warnings

    @pytest.mark.parametrize("name", ["York city", "Bristol, City of", "Skåne län"])
    def test_a_place_may_end_in_lower_case(self, desk, table, name):
        rows = table.replace("Wexmoor", name).sort_values(["date", "area"])
        assert not desk.read(rows).warnings

    def test_all_names_may_be_phrases(self, desk, table):
        assert not desk.read(table.assign(area=table["area"] + " health")).warnings


class TestPeriods:
    @pytest.mark.parametrize(("days", "doubted"), [(6, False), (7, False), (13, True)])
    def test_a_fortnight_every_week(self, desk, table, days, doubted):
        rows = by_week(table).rename(columns={"date": "Start date"})
        rows["End date"] = later(rows["Start date"], days)
        reading = desk.read(rows, weekly=True, date_column="Start date")
        assert any("days apart" in one for one in reading.warnings) == doubted

    def test_a_report_s_date_beside_its_week(self, desk, table):
        weeks = by_week(table)
        rows = weeks.rename(columns={"date": "Week start"})
        rows["Report date"] = later(rows["Week start"], 10)
        options = {"date_column": "Week start"}
        assert options in rival_options(desk.read(rows, weekly=True))
        desk.same(rows, expected=weeks, weekly=True, **options)

    def test_several_seasons_that_keep_their_year(self, desk):
        weeks = [*range(40, 53), *range(1, 40)]
        counts = iter(np.random.default_rng(0).poisson(30, 104))
        rows = [[year, week, next(counts)] for year in (2021, 2022) for week in weeks]
        reading = desk.read([["year", "week", "cases"], *rows], weekly=True)
        assert any("If a new year began" in one for one in reading.warnings)


def with_shared_strings(file):
    """Move a workbook's one rich text to the shared strings, where Excel keeps it."""
    with zipfile.ZipFile(file) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = parts["xl/worksheets/sheet1.xml"]
    cell = re.search(rb't="inlineStr"><is>(<r>.*?)</is>', sheet)
    parts["xl/worksheets/sheet1.xml"] = sheet.replace(cell[0], b't="s"><v>0</v>')
    parts["xl/sharedStrings.xml"] = b"<sst><si>%b</si></sst>" % cell[1]
    with zipfile.ZipFile(file, "w") as book:
        for name, content in parts.items():
            book.writestr(name, content)


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("mark", ["1", "14"])
def test_a_raised_footnote_is_no_digit(desk, table, tmp_path, mark, shared):
    book, file = openpyxl.Workbook(), tmp_path / "marked.xlsx"
    for row in rows_of(table):
        book.active.append(row)
    raised = TextBlock(InlineFont(vertAlign="superscript", sz=11), mark)
    book.active["C300"] = CellRichText(str(book.active["C300"].value), raised)
    book.save(file)
    if shared:
        with_shared_strings(file)
    desk.same(file.read_bytes(), "cases.xlsx")


def test_a_second_column_of_the_same_places(desk, table):
    rows = line_list(table[:240]).rename(columns={"area": "Lives in"})
    rows["District"] = rows["Lives in"].mask(rows.index % 3 == 0, "Northfield")
    assert {"area_column": "Lives in"} in rival_options(desk.read(rows))


def test_a_correction_on_its_own_row_is_subtracted(desk, table):
    corrections = table[300:303].assign(cases=-3, note="denotified")
    table.loc[300:302, "cases"] += 3
    desk.same(pd.concat([table.assign(note=""), corrections]), sum_over="note")


class TestFlaggedCounts:
    def test_one_number_that_stands_in(self, desk, table):
        small = table["cases"].between(1, 9)
        rows = table.assign(cases=table["cases"].mask(small, 5), censored=small)
        desk.refuses(rows, f"{small.sum()} suppressed counts")
        assert desk.read(rows, suppressed="missing").table["cases"].isna().equals(small)

    def test_counts_that_differ_are_kept(self, desk, table):
        desk.same(table.assign(deaths_suppressed=table["cases"].between(20, 60)))


def test_percentages_headed_indicator_name_no_measure(desk, table):
    desk.same(table.assign(indicator=[f"0.{row % 7}%" for row in table.index]))


class TestWholesAreOffered:
    def test_the_total_of_confirmed_and_probable(self, desk, table):
        rows = table.rename(columns={"cases": "Total"})
        rows["Probable"] = rows["Total"] // 3
        rows["Confirmed cases"] = rows["Total"] - rows["Probable"]
        assert rival_options(desk.read(rows))[0] == {"cases_column": "Total"}

    def test_the_areas_beside_their_total(self, desk, table):
        grid = wide(table).add_prefix("confirmed_")
        grid.insert(0, "confirmed", grid.sum(axis=1))
        rows = grid.reset_index()
        assert {"layout": "areas-across"} in rival_options(desk.read(rows))
        assert desk.read(rows, layout="areas-across").total == table["cases"].sum()


class TestRefusalsNameTheCause:
    def test_thousands_that_became_decimals(self, desk, table):
        counts = table["cases"] * 7
        rows = table.assign(cases=counts.where(counts < 1000, counts / 1000))
        desk.refuses(rows, "mark of thousands", name="cases.xlsx")

    def test_the_column_that_was_named_is_not_asked_for(self, desk, table):
        rows = table.assign(cases=table["cases"] / 4)
        desk.refuses(rows, "Get a file of counts", cases_column="cases")

    def test_two_figures_in_a_cell(self, desk, table):
        grid = wide(table).map("{} (0)".format)
        desk.refuses(grid.reset_index(), "hold two figures")


@pytest.mark.parametrize("statistic", ["median", "max"])
def test_a_line_that_ranks_the_areas_is_doubted(desk, statistic):
    counts = np.random.default_rng(0).poisson(40, (60, 5))
    days = pd.date_range("2021-02-01", periods=60, name="date")
    grid = pd.DataFrame(counts, days, ["Ash", "Birch", "Cedar", "Dale", "Elm"])

    def read():
        return desk.read(grid.reset_index().melt("date", None, "area", "cases"))

    assert not read().warnings
    grid["Marker"] = grid.agg(statistic, axis=1).astype(int)
    assert rival_options(read()) == [{"where": ["area!=Marker"]}]


def test_a_ditto_mark_repeats_the_date_above(desk, table):
    dates = table["date"].dt.strftime("%Y-%m-%d")
    desk.same(table.assign(date=dates.mask(dates.duplicated(), '"')))


def test_a_column_of_areas_must_be_added_if_none_is_spare(desk, table):
    desk.refuses(table.drop(columns="area"), "Add one to the file")


def test_cases_of_unknown_sex_are_added_to_the_sexes(desk, table):
    cases = table.pop("cases")
    table["cases_male"], table["cases_female"] = cases // 2, cases // 3
    table["cases_unknown"] = cases - cases // 2 - cases // 3
    desk.same(table)
