"""Plain headings over numbers that mean something else, and remedies that must work."""

import numpy as np
import pandas as pd
import pytest

from case_files import line_list, rows_of, running, wide


def guess_about(reading, question):
    (guess,) = [one for one in reading.guesses if one.question == question]
    return guess


def reported_on(table, weekdays, area=None):
    """Move each day's cases to the next of some weekdays, and leave a zero behind."""
    grid = wide(table)[:98]
    due = pd.Series(grid.index.where(grid.index.day_of_week.isin(weekdays)), grid.index)
    moved = grid.groupby(due.bfill()).sum().reindex(grid.index, fill_value=0)
    moved = moved[: due.max()]
    if area:
        moved = grid[: due.max()].assign(**{area: moved[area]})
    return moved.stack().rename("cases").reset_index()


@pytest.mark.parametrize("zone", ["Asia/Tokyo", "Asia/Kolkata", "Pacific/Auckland"])
def test_midnight_far_to_the_east(desk, table, zone):
    times = table["date"].dt.tz_localize(zone).dt.tz_convert("UTC")
    rows = table.assign(date=times.map(pd.Timestamp.isoformat))
    (rival,) = guess_about(desk.read(rows), "time zone").rivals
    desk.same(rows, **rival.options)


def test_a_time_zone_that_moves_nothing_says_so(desk, table):
    desk.same(table, warns=["moved no date"], time_zone="local")


class TestReportsAfterAGap:
    @pytest.mark.parametrize("weekend", ["zeros", "blanks", "no rows"])
    def test_monday_holds_the_weekend(self, desk, table, weekend):
        rows = reported_on(table, range(5))
        total, closed = rows["cases"].sum(), rows["date"].dt.day_of_week > 4
        if weekend == "blanks":
            rows["cases"] = rows["cases"].mask(closed)
        elif weekend == "no rows":
            rows = rows[~closed]
        guess = guess_about(desk.read(rows), "cases reported after a gap")
        assert guess.options == {"gaps": "keep"}
        assert desk.read(rows, gaps="keep").total == total

        shared = desk.read(rows, gaps="spread")
        assert shared.total == total
        saturday_to_monday = wide(shared.table).loc["2021-04-03":"2021-04-05"]
        assert (saturday_to_monday.max() - saturday_to_monday.min() <= 1).all()
        unknown = wide(desk.read(rows, gaps="missing").table)
        assert unknown.loc["2021-04-03":"2021-04-05"].isna().all(axis=None)

    @pytest.mark.parametrize("between", [0, np.nan])
    def test_one_area_reports_once_a_week(self, desk, table, between):
        rows = reported_on(table, [6], "Northfield")
        rows.loc[(rows["area"] == "Northfield") & (rows["cases"] == 0), "cases"] = (
            between
        )
        guess = guess_about(desk.read(rows), "cases reported after a gap")
        assert "'Northfield'" in guess.warning

    def test_a_weekend_that_is_only_missing_is_no_backlog(self, desk, table):
        assert not desk.read(table[table["date"].dt.day_of_week < 5]).guesses

    @pytest.mark.parametrize("mean", [0.3, 2, 5])
    def test_zeros_by_chance_are_no_gaps(self, desk, mean):
        counts = np.random.default_rng(0).negative_binomial(
            1, 1 / (1 + mean), (200, 30)
        )
        days = pd.date_range("2021-01-01", periods=200, name="date")
        rows = pd.DataFrame(counts, days).add_prefix("County ").reset_index()
        assert not desk.read(rows).guesses


@pytest.mark.parametrize(
    "title", ["Cas pour 100 000 habitants", "Fälle je 100.000", "Casi ogni 10,000"]
)
def test_a_power_of_ten_in_the_title(desk, table, title):
    desk.same([[title], *rows_of(table)], warns=[f"{title}' suggests"])


def test_a_column_that_gives_the_scale(desk, table):
    desk.same(table.assign(scale="hundreds"), warns=["'hundreds' suggests"])


@pytest.mark.parametrize("note", ["99 = not reported", "Code 99: keine Meldung"])
def test_a_code_that_a_note_explains(desk, table, note):
    table.loc[[300, 420], "cases"] = 99
    rows = [*rows_of(table), [], [note]]
    (rival,) = guess_about(desk.read(rows), "numbers that are codes").rivals
    found = desk.read(rows, **rival.options).table["cases"]
    assert list(found.isna()) == list(table["cases"] == 99)


@pytest.mark.parametrize(
    "part",
    ["darunter München", "Davon: Köln", "- Lyon", "(Leeds)", "Northfield (prisons)"],
)
def test_a_row_that_is_part_of_the_one_above(desk, table, part):
    whole = table[table["area"] == "Northfield"]
    some = np.random.default_rng(0).binomial(whole["cases"], 0.1)
    rows = pd.concat([table, whole.assign(area=part, cases=some)])
    rows = rows.sort_index(kind="stable")
    guess = guess_about(desk.read(rows), "areas that are totals")
    assert " 'Northfield'. For" in guess.warning
    desk.same(rows, **guess.rivals[0].options)


def test_an_area_that_changes_its_name(desk, table):
    later = (table["area"] == "Northfield") & (table["date"] > "2021-03-20")
    rows = table.assign(area=table["area"].mask(later, "Quarley"))
    (rival,) = guess_about(desk.read(rows), "areas that changed their name").rivals
    expected = table.replace({"Northfield": "Quarley"})
    desk.same(rows, expected=expected, **rival.options)


@pytest.mark.parametrize("year", ["64", "2564"])
def test_a_year_of_another_calendar(desk, table, year):
    rows = table.assign(date=table["date"].dt.strftime(f"%d/%m/{year}"))
    desk.refuses(rows, "Gregorian", strict=True)


def test_a_column_for_each_year(desk):
    counts = np.random.default_rng(0).poisson(40, (3, 52))
    rows = pd.DataFrame(counts.T, columns=["2019", "2020", "2021"])
    rows.insert(0, "Week", range(1, 53))
    desk.refuses(rows, "seem to be years", year=2019, weekly=True, strict=True)
    found = desk.read(rows, year=2020, cases_column="2020", weekly=True)
    assert (found.areas, found.total) == (["All"], counts[1].sum())


def test_a_line_list_with_the_date_of_its_export(desk, table):
    rows = line_list(table[:80]).assign(stand=20210601)
    assert desk.read(rows, date_column="date").total == len(rows)


def test_tables_side_by_side_keep_their_own_dates(desk, table):
    left = table[table["area"] == "Northfield"][["date", "cases"]]
    right = table[table["area"] == "Wexmoor"][["date", "cases"]]
    pairs = zip(rows_of(left[:50]), rows_of(right[50:]), strict=True)
    rows = [one + other for one, other in pairs]
    desk.refuses(rows, "Put one below the other.", date_column="date")
    reading = desk.read(rows, date_column="date", cases_column="cases (2)")
    assert any("'date (2)'" in warning for warning in reading.warnings)


def test_totals_for_the_year_to_date(desk, table):
    table["date"] -= pd.Timedelta(days=80)
    years = table.groupby(table["date"].dt.year)
    rows = pd.concat(running(year) for _, year in years)
    desk.refuses(rows, "--negative restart", counts="cumulative")
    desk.same(rows, expected=table, counts="cumulative", negative="restart")


class TestWhyATotalWasLeftOut:
    def test_by_arithmetic(self, desk, table):
        nation = table.groupby("date", as_index=False)["cases"].sum()
        rows = pd.concat([table, nation.assign(area="Veld")])
        desk.same(rows, warns=["only its counts show"])

    def test_by_name(self, desk, table):
        nation = table.groupby("date", as_index=False)["cases"].sum()
        nation["cases"] = np.random.default_rng(0).poisson(5 * nation["cases"])
        rows = pd.concat([table, nation.assign(area="England")])
        desk.same(rows, warns=["only its name and size show"])


@pytest.mark.parametrize(("flag", "usual"), [("NR", ""), ("nein", "ja"), (0, 1)])
def test_zeros_that_a_flag_marks(desk, table, flag, usual):
    marked = table.index % 97 == 5
    rows = table.assign(cases=table["cases"].mask(marked, 0))
    rows["gemeldet"] = np.where(marked, flag, usual)
    (rival,) = guess_about(desk.read(rows), "numbers that are codes").rivals
    assert list(desk.read(rows, **rival.options).table["cases"].isna()) == list(marked)


def test_units_below_the_headings(desk, table):
    for rows, units in (table, [""]), (wide(table).reset_index(), ["per 100k"] * 7):
        headings, *body = rows_of(rows)
        rows = [headings, ["", *units, "per 100k"], *body]
        desk.same(rows, warns=["'per 100k' suggests"])


@pytest.mark.parametrize("title", ["Deaths by district", "Active cases by district"])
def test_a_title_that_belies_the_heading(desk, table, title):
    desk.same([[title], *rows_of(table)], warns=[f"{title}' suggests"])


@pytest.mark.parametrize("title", ["Test and Trace", "Cases and deaths"])
def test_a_title_that_does_not(desk, table, title):
    assert title in desk.same([[title], *rows_of(table)]).repairs[0]


def test_counts_with_a_cap(desk, table):
    table["cases"] = table["cases"].clip(upper=400)
    desk.same(table, expected=table, warns=["the largest, 400, comes too often"])


def test_running_totals_that_turn_into_new_cases(desk, table):
    rows = pd.concat([running(table)[:240], table[240:]])
    assert "abruptly on 2021-03-03" in desk.read(rows).guesses[0].warning
    expected = table[240:]
    desk.same(rows, expected=expected, first_date="2021-03-03")


def test_a_season_that_keeps_its_first_year(desk):
    weeks = [*range(40, 54), *range(1, 40)]
    cases = np.random.default_rng(0).poisson(30, len(weeks))
    rows = pd.DataFrame({"year": 2020, "week": weeks, "cases": cases})
    (warning,) = desk.read(rows, weekly=True, weeks="iso").warnings
    assert "go back from 2020-12-28 to 2019-12-30, at row 16" in warning


@pytest.mark.parametrize(
    "write",
    [str, lambda time: (time - pd.Timestamp("1899-12-30")) / pd.Timedelta("1D")],
)
def test_an_hour_before_midnight_with_no_zone(desk, table, write):
    rows = table.assign(date=(table["date"] - pd.Timedelta("1h")).map(write))
    (rival,) = guess_about(desk.read(rows), "time zone").rivals
    desk.same(rows, **rival.options)


def test_a_region_whose_districts_are_not_all_in_the_file(desk):
    counts = np.random.default_rng(0).poisson(20, (60, 20))
    days = pd.date_range("2021-01-01", periods=60, name="date")
    rows = pd.DataFrame(counts[:, :10], days).add_prefix("District ")
    for region, districts in enumerate(np.split(counts, [3, 6, 9], axis=1)):
        rows[f"Region {region}"] = districts.sum(axis=1)
    found, remaining = desk.read(rows.reset_index()).guesses
    assert len(found.rivals) == 3
    assert remaining.rivals[0].options == {"where": ["area!=Region 3"]}


def test_small_counts_are_not_taken_for_the_numbers_of_cases(desk):
    days = pd.date_range("2021-03-01", periods=50).repeat(2)
    counts = np.random.default_rng(0).integers(0, 80, len(days))
    rows = pd.DataFrame({"date": days, "area": "East", "freq": 1, "zz": counts})
    (rival,) = guess_about(desk.read(rows), "column of cases").rivals
    assert rival.options == {"cases_column": "zz"}
