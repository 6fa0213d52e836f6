"""Rarer ways to write days and weeks, and signs that the dates are not as they seem."""

import pandas as pd
import pytest

from case_files import rows_of, wide


def weeks_from(table, start, count=100):
    """Give the sample's days to consecutive weeks."""
    days = (table["date"] - table["date"].min()).dt.days
    weekly = table.assign(date=pd.Timestamp(start) + pd.to_timedelta(7 * days, "D"))
    return weekly[days < count]


def numbered(weekly, **columns):
    return weekly.drop(columns="date").assign(**columns)


@pytest.mark.parametrize("zero", "٠۰०০")
def test_digits_of_another_script(desk, table, zero):
    digits = {ord("0") + n: ord(zero) + n for n in range(10)}
    dates = table["date"].dt.strftime("%d/%m/%Y").str.translate(digits)
    cases = table["cases"].astype(str).str.translate(digits)
    desk.same(table.assign(date=dates, cases=cases))


class TestMonthsOverDays:
    def rows(self, table, form):
        grid = wide(table).T
        months = [day.strftime(form) if day.day == 1 else "" for day in grid.columns]
        grid.columns = grid.columns.day
        return [["", *months], *rows_of(grid.reset_index())]

    @pytest.mark.parametrize("form", ["%B %Y", "%Y-%m", "%Y-%m-%d", "%b-%y"])
    def test_with_their_year(self, desk, table, form):
        desk.same(self.rows(table, form))

    def test_with_the_year_above_or_given(self, desk, table):
        rows = self.rows(table, "%B")
        desk.refuses(rows, "no year", "--year")
        desk.same(rows, year=2021)
        desk.same([["", 2021], *rows])


@pytest.mark.parametrize("name", ["cases.csv", "cases.xlsx"])
@pytest.mark.parametrize("saved_as", [str, float])
def test_weeks_with_a_point(desk, table, name, saved_as):
    weekly = weeks_from(table, "2022-01-03")
    rows = numbered(weekly, week=weekly["date"].dt.strftime("%G.%V").map(saved_as))
    desk.same(rows, name, expected=weekly, weekly=True, weeks="iso")


class TestSeasons:
    def rows(self, weekly):
        year, week = (weekly["date"].dt.isocalendar()[p] for p in ("year", "week"))
        first = year - (week < 40)
        return numbered(weekly, season=[f"{y}/{y - 1999}" for y in first], week=week)

    @pytest.mark.parametrize("start", ["2020-09-28", "2021-03-01", "2021-11-01"])
    @pytest.mark.parametrize("count", [40, 100])
    @pytest.mark.parametrize("order", [1, -1])
    def test_are_read(self, desk, table, start, count, order):
        weekly = weeks_from(table, start, count)
        desk.same(self.rows(weekly)[::order], expected=weekly, weekly=True, weeks="iso")

    def test_under_a_strange_heading(self, desk, table):
        weekly = weeks_from(table, "2021-10-04")
        rows = self.rows(weekly).rename(columns={"season": "kausi"})
        desk.refuses(rows, "--year-column kausi", weekly=True)
        desk.same(rows, expected=weekly, weekly=True, weeks="iso", year_column="kausi")

    def test_weeks_counted_from_the_seasons_start(self, desk, table):
        weekly = weeks_from(table, "2021-01-04", 52)
        rows = self.rows(weekly).assign(season="2021/22")
        desk.refuses(rows, "from the season's start", weekly=True)


@pytest.mark.parametrize(
    ("start", "day", "meant"),
    [
        ("2020-06-01", 6, "2020 week 53"),
        ("2021-06-07", 6, "2021 week 52"),
        ("2019-01-07", 0, "2020 week 1"),
    ],
)
@pytest.mark.parametrize("order", [["date", "area"], ["area", "date"]])
def test_a_week_under_its_calendar_year(desk, table, start, day, meant, order):
    weekly = weeks_from(table, start, 70).sort_values(order)
    year = (weekly["date"] + pd.Timedelta(days=day)).dt.year
    rows = numbered(weekly, year=year, week=weekly["date"].dt.isocalendar()["week"])
    desk.same(rows, expected=weekly, warns=[meant], weekly=True, weeks="iso")


def test_a_whole_year_of_weeks_is_left_alone(desk, table):
    weekly = weeks_from(table, "2021-01-04", 52).sort_values(["area", "date"])
    rows = numbered(weekly, week=weekly["date"].dt.strftime("%G-W%V"))
    desk.same(rows, expected=weekly, weekly=True)


def test_a_first_week_before_a_gap_is_left_alone(desk, table):
    weekly = weeks_from(table, "2021-01-04", 52)
    weekly = weekly[~weekly["date"].between("2021-01-11", "2021-02-28")]
    rows = numbered(weekly, week=weekly["date"].dt.strftime("%G-W%V"))
    assert desk.read(rows, weekly=True).first_date == pd.Timestamp("2021-01-04")


def test_the_heading_outranks_the_title(desk, table):
    weekly = weeks_from(table, "2021-01-03", 40)
    weeks = (weekly["date"] + pd.Timedelta(days=1)).dt.strftime("%G%V")
    rows = [["As of ISO week 41"], *rows_of(numbered(weekly, **{"MMWR week": weeks}))]
    desk.same(rows, expected=weekly, weekly=True)


def test_a_weekday_that_the_weeks_do_not_keep(desk, table):
    weekly = weeks_from(table, "2021-01-07")
    rows = weekly.rename(columns={"date": "week starting Monday"})
    desk.same(rows, expected=weekly, warns=["not on the weekday"], weekly=True)
    rows = [*rows_of(weekly), ["Weeks run Sunday to Saturday"]]
    assert "Sunday to Saturday" in desk.read(rows, weekly=True).warnings[-1]


class TestAnotherCalendar:
    def in_months_of_30_days(self, table, first_month):
        days = (table["date"] - table["date"].min()).dt.days
        dates = [f"2013-{first_month + n // 30:02}-{n % 30 + 1:02}" for n in days]
        return table.assign(date=dates)

    def test_no_31st(self, desk, table):
        (guess,) = desk.read(self.in_months_of_30_days(table, 6)).guesses
        assert guess.question == "calendar" and "2013-07-31" in guess.warning

    def test_a_30th_of_february(self, desk, table):
        desk.refuses(self.in_months_of_30_days(table, 1), "another calendar")

    def test_weekdays(self, desk, table):
        rows = table.assign(weekday=table["date"].dt.day_name())
        desk.same(rows)
        rows["date"] -= pd.DateOffset(years=4)
        desk.same(rows, expected=rows[list(table)], warns=["is marked 'Monday'"])

    def test_the_year_of_an_era(self, desk, table):
        dates = [f"03年{day.month}月{day.day}日" for day in table["date"]]
        assert "short year" in desk.read(table.assign(date=dates)).guesses[0].warning


def test_the_last_second_of_a_western_day(desk, table):
    ends = (table["date"] + pd.Timedelta(days=1)).dt.strftime("%Y-%m-%dT03:59:59Z")
    desk.same(table.assign(date=ends), warns=["the end of the day before"])
    desk.same(table.assign(date=ends), time_zone="local")


@pytest.mark.parametrize("form", ["<={}", "{}+"])
def test_an_open_ended_date(desk, table, form):
    rows = rows_of(table)
    rows[1][0] = form.format("2021-02-01")
    desk.refuses(rows, rows[1][0], "cannot be read as a date")


def test_dates_in_an_unknown_form_are_quoted(desk, table):
    desk.refuses(table.assign(date=table["date"].dt.strftime("%Y-%j")), "'2021-0")
