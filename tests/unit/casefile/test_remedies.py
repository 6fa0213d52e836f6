"""The remedies that messages offer, followed as a user would follow them."""

import numpy as np
import pandas as pd
import pytest

from case_files import cautions


@pytest.fixture
def split(table):
    """The cases in two columns, by how they were found."""
    first = np.random.default_rng(0).binomial(table["cases"], 0.7)
    parts = {"Cases (PCR)": first, "Cases (LFD only)": table["cases"] - first}
    return table.assign(**parts).drop(columns="cases")


BOTH = "Cases (PCR)+Cases (LFD only)"


class TestCasesSplitOverColumns:
    def test_their_sum_is_offered_and_is_the_whole(self, desk, split):
        (guess,) = desk.read(split).guesses
        assert guess.rivals[-1].options == {"cases_column": BOTH}
        desk.same(split, cases_column=BOTH, strict=True)

    def test_a_refusal_says_how_to_add_them(self, desk, split):
        rows = split.set_axis(["date", "area", "TOTAL A", "TOTAL B"], axis=1)
        desk.refuses(rows, "join several with +")
        desk.same(rows, cases_column="total a + total b")

    @pytest.mark.parametrize("given", ["65++Younger", "Younger+65+"])
    def test_a_heading_may_end_in_a_plus(self, desk, split, given):
        rows = split.set_axis(["date", "area", "65+", "Younger"], axis=1)
        desk.same(rows, cases_column=given)

    def test_a_column_so_headed_comes_first(self, desk, split, table):
        rows = split.assign(**{BOTH: table["cases"] + 1})
        assert desk.read(rows, cases_column=BOTH).total == (table["cases"] + 1).sum()

    def test_an_unknown_part_makes_the_sum_unknown(self, desk, split):
        rows = split.astype(object)
        rows.loc[400, "Cases (LFD only)"] = ""
        assert np.isnan(desk.read(rows, cases_column=BOTH).table.loc[400, "cases"])
        filled = desk.read(rows, cases_column=BOTH, blank="zero").table
        assert filled.loc[400, "cases"] == split.loc[400, "Cases (PCR)"]

    def test_a_suppressed_part_takes_the_rule_by_itself(self, desk, split):
        rows = split.astype(object)
        rows.loc[400, "Cases (LFD only)"] = "<5"
        desk.refuses(rows, "--suppressed", cases_column=BOTH)
        read = desk.read(rows, cases_column=BOTH, suppressed=2).table
        assert read.loc[400, "cases"] == split.loc[400, "Cases (PCR)"] + 2

    def test_bad_headings_are_refused(self, desk, split):
        desk.refuses(split, "the columns are", cases_column="Cases (PCR)+Other")
        desk.refuses(split, "twice", cases_column="Cases (PCR)+Cases (PCR)")

    def test_a_repeat_adds_them_again(self, desk, split):
        earlier = desk.read(split, cases_column=BOTH).to_dict()
        desk.same(split, like=earlier)


class TestTheTests:
    def test_beside_a_column_for_each_sex(self, desk, split, table):
        tests = 10 * table["cases"] + np.random.default_rng(0).poisson(500, len(table))
        rows = split.set_axis(["date", "area", "male", "female"], axis=1)
        reading = desk.read(rows.assign(tests=tests)).with_plain_columns()
        pd.testing.assert_frame_equal(reading.table, table.assign(tests=tests))
        assert not reading.warnings

    def test_a_wide_table_has_none_for_each_area_and_day(self, desk, table):
        grid = table.pivot(index="date", columns="area", values="cases")
        remedy = "Leave out --tests-column"
        across = grid.assign(tests=5000).reset_index()
        desk.refuses(across, remedy, tests_column="tests", layout="areas-across")
        down = grid.T.assign(tests=5000).reset_index()
        desk.refuses(down, remedy, tests_column="tests")


def test_a_row_is_left_out_though_a_note_has_the_same_words(desk, table):
    sums = table.groupby("area", as_index=False)["cases"].sum()[:2]
    note = pd.DataFrame({"date": ["Kaikki ajat"]})
    rows = pd.concat([table.astype(str), sums.astype(str).assign(date="Kaikki ajat")])
    rows = pd.concat([rows, note])
    desk.refuses(rows, "--where 'date!=Kaikki ajat'")
    assert desk.read(rows, where="date!=Kaikki ajat").total == table["cases"].sum()


def test_versions_of_a_count_lead_to_the_last(desk, table):
    first = table.assign(cases=table["cases"] // 2, as_of=table["date"])
    last = table.assign(as_of=table["date"] + pd.Timedelta(days=1))
    rows = pd.concat([first, last]).rename(columns={"date": "specimen"})
    desk.refuses(rows, "--date-column specimen", date_column="as_of")
    desk.refuses(rows, "--duplicates last", date_column="specimen")
    desk.same(rows, date_column="specimen", duplicates="last")


def test_a_missing_day_does_not_hide_a_change_of_level(desk, table):
    rows = table.astype({"cases": object})
    later = table["date"] > "2021-03-20"
    rows.loc[later, "cases"] = table.groupby("area")["cases"].cumsum()[later]
    rows.loc[table["date"] == "2021-03-20", "cases"] = ""
    warnings = desk.read(rows, counts="daily").warnings
    assert any("changes abruptly on 2021-03-21" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("day", "times", "phrase"),
    [("2021-05-11", 0.3, "drop abruptly"), ("2021-04-01", 2, "leap for one day")],
)
def test_nor_does_it_hide_an_odd_day(desk, table, day, times, phrase):
    cases = table["cases"].where(table["date"] != day, (times * table["cases"]).round())
    rows = table.assign(cases=cases.mask(table["date"] == "2021-04-15"))
    assert any(phrase in warning for warning in desk.read(rows).warnings)


def counts(rows, columns):
    return np.random.default_rng(0).poisson(40, (rows, columns))


def test_seasons_across_are_not_taken_for_areas_unawares(desk):
    grid = pd.DataFrame(counts(10, 2), columns=["2022/23", "2023/24"])
    grid.insert(0, "ISO week", range(40, 50))
    (guess,) = desk.read(grid, weekly=True, year=2021).guesses
    assert "seem to be years" in guess.warning
    one = desk.read(grid, weekly=True, **guess.rivals[0].options)
    assert (str(one.first_date.date()), one.total) == (
        "2022-10-03",
        grid["2022/23"].sum(),
    )


def test_weekdays_across_are_named(desk):
    weekdays = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    grid = pd.DataFrame(counts(12, 7), columns=weekdays)
    grid["Total"] = grid.sum(axis=1)
    grid.insert(
        0, "Week commencing", pd.date_range("2024-01-01", periods=12, freq="7D")
    )
    guess = desk.read(grid, weekly=True).guesses[0]
    assert "days of the week" in guess.warning
    weeks = desk.read(grid, weekly=True, **guess.rivals[0].options)
    assert weeks.table["cases"].tolist() == grid["Total"].tolist()


def test_dates_that_cannot_be_read_are_named(desk):
    calendar = pd.DataFrame(counts(3, 28), ["Enero", "Febrero", "Marzo"], range(1, 29))
    desk.refuses(calendar.reset_index(names="Mes"), "days of the month")
    days = [f"112/07/{day:02}" for day in range(1, 21)]
    desk.refuses(pd.DataFrame({"x": days, "n": counts(20, 1)[:, 0]}), "Gregorian")


def test_japanese_weeks_with_no_year(desk):
    rows = pd.DataFrame({"週": [f"第{week}週" for week in range(1, 11)]})
    rows["cases"] = counts(10, 1)[:, 0]
    desk.refuses(rows, "--year", weekly=True)
    assert (
        str(desk.read(rows, weekly=True, year=2024).first_date.date()) == "2024-01-01"
    )


def test_an_area_in_brackets_loses_them(desk, table):
    grid = table.pivot(index="date", columns="area", values="cases")
    grid = grid.rename(columns="New cases ({})".format).reset_index()
    desk.same(grid, layout="areas-across")


def test_confirming_an_odd_column_raises_no_new_guess(desk):
    grid = pd.DataFrame(counts(40, 3) // 8, columns=["Ward A", "Ward B", "Ward C"])
    grid["calc"] = grid.sum(axis=1).cumsum()
    grid.insert(0, "Date", pd.date_range("2024-01-01", periods=40))
    options = {}
    for guess in desk.read(grid).guesses:
        options |= guess.options
    assert options["keep_area"] == ["calc"]
    assert cautions(desk.read(grid, strict=True, **options))


def test_confirming_flagged_zeros_raises_no_new_guess(desk, table):
    rows = table.assign(flag="")
    rows.loc[[405, 485], ["cases", "flag"]] = 0, "x"
    (guess,) = desk.read(rows).guesses
    assert desk.read(rows, strict=True, **guess.options).warnings


def test_counts_that_are_vouched_for_get_the_checks_on_single_days(desk, table):
    last = table["date"] == table["date"].max()
    cases = table["cases"].where(~last, table["cases"] // 3)
    rounded = table.assign(cases=(cases / 5).round().astype(int) * 5)
    assert any("steps of 5" in guess.warning for guess in desk.read(rounded).guesses)
    assert any(
        "drop abruptly" in w for w in desk.read(rounded, counts="daily").warnings
    )


def test_a_total_that_stays_down_is_not_said_to_have_come_back(desk, table):
    totals = table.groupby("area")["cases"].cumsum()
    later = (table["area"] == "Northfield") & (table["date"] > "2021-04-01")
    totals[later] -= totals[later].iloc[0]
    warning, *_ = desk.read(table.assign(cases=totals), counts="cumulative").warnings
    assert "the running total falls" in warning and "came back" not in warning
