"""Files that would give a plausible but wrong table if taken at face value."""

import numpy as np
import pandas as pd
import pytest

from case_files import line_list, rows_of, split, wide


def total_of(table, name):
    return table.groupby("date", as_index=False)["cases"].sum().assign(area=name)


def with_small(table, mark):
    small = table["cases"].between(1, 4)
    return table.assign(cases=table["cases"].astype(object).mask(small, mark))


@pytest.mark.parametrize(
    "months",
    [
        "lutego marca kwietnia maja",
        "feb. marts apr. maj",
        "Chwefror Mawrth Ebrill Mai",
        "Şubat Mart Nisan Mayıs",
        "февраля марта апреля мая",
        "II III IV V",
    ],
)
def test_months_in_other_languages(desk, table, months):
    names = months.split()
    dates = [f"{day.day} {names[day.month - 2]} {day.year}" for day in table["date"]]
    desk.same(table.assign(date=dates))


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%d %b %Y"])
def test_a_weekday_that_is_spelt_like_a_month(desk, table, form):
    names = ["lun", "mar", "mer", "gio", "ven", "sab", "dom"]
    dates = [f"{names[day.weekday()]} {day.strftime(form)}" for day in table["date"]]
    desk.same(table.assign(date=dates))


def test_the_year_first_beside_a_months_name(desk, table):
    desk.same(table.assign(date=table["date"].dt.strftime("%y-%b-%d")))


@pytest.mark.parametrize("write", [pd.Timestamp.isoformat, lambda t: t.value // 10**6])
def test_local_midnight_saved_as_utc(desk, table, write):
    times = table["date"].dt.tz_localize("Europe/London").dt.tz_convert("UTC")
    desk.same(table.assign(date=times.map(write)), warns=["local midnight"])


def test_csv_that_a_spreadsheet_kept_in_one_column(desk, table):
    desk.same([[line] for line in table.to_csv(index=False).splitlines()], "a.xlsx")


class TestTotals:
    def test_a_subtotal_with_a_few_cases_of_its_own(self, desk, table):
        parts = table[table["area"].str.match("Ash|North|Esch")]
        upland = total_of(parts, "Upland")
        upland["cases"] += np.random.default_rng(0).poisson(0.3, len(upland))
        desk.same(pd.concat([table, upland]), warns=["'Upland' (a total of 3"])

    def test_a_total_in_a_file_of_rounded_counts(self, desk, table):
        rows = pd.concat([table, total_of(table, "Veldermark")])
        rows["cases"] = (rows["cases"] + 2) // 5 * 5
        assert desk.read(rows).areas == sorted(set(table["area"]))

    @pytest.mark.parametrize(("areas", "days"), [(5, 14), (40, 60), (150, 30)])
    @pytest.mark.parametrize("size", [1, 10, 1000])
    def test_separate_places_on_one_curve_are_kept(self, desk, areas, days, size):
        random = np.random.default_rng(0)
        curve = size * (1.2 + np.sin(np.arange(days) / 5))
        counts = random.poisson(np.outer(curve, random.integers(1, 5, areas)))
        dates = pd.date_range("2021-01-01", periods=days, name="date")
        rows = pd.DataFrame(counts, dates).add_prefix("Place ").reset_index()
        assert len(desk.read(rows, counts="daily").areas) == areas

    def test_rows_of_sums_under_any_label(self, desk, table):
        grid = wide(table)
        rows = rows_of(grid.reset_index())
        february, whole = ["February", *grid[:28].sum()], ["Heildartala", *grid.sum()]
        desk.same([*rows[:29], february, *rows[29:], whole])
        other = ["February", *grid[:27].sum()]
        desk.refuses([*rows[:29], other, *rows[29:]], "'February' (row 30")

    def test_a_named_run_of_age_bands(self, desk, table):
        ages = split(table, "age", ["0-14", "15-59", "60+"])
        adults = ages[ages["age"] != "0-14"].groupby(["date", "area"], as_index=False)
        desk.same(pd.concat([ages, adults["cases"].sum().assign(age="Adults")]))

    def test_two_breakdowns_of_the_same_cases(self, desk, table):
        rows = pd.concat(
            split(table, "group", labels).assign(by=by)
            for by, labels in [("work", ["yes", "no"]), ("home", ["flat", "house"])]
        )
        desk.refuses(rows, "--where by=work", sum_over="group")
        desk.same(rows, sum_over="group", where="by=work")


class TestWideColumns:
    @pytest.mark.parametrize("suffix", [" rate", " deaths", " (cumulative)"])
    def test_other_figures_for_each_area(self, desk, table, suffix):
        grid = wide(table)
        desk.same(grid.join(grid.cumsum().add_suffix(suffix)).reset_index())

    def test_a_column_that_numbers_the_days(self, desk, table):
        desk.same(wide(table).assign(t=range(1, 101)).reset_index())

    def test_footnote_marks_on_names(self, desk, table):
        marks = {"Wexmoor": "Wexmoor [note 1]", "Northfield": "Northfield*"}
        desk.same(wide(table).rename(columns=marks).reset_index())

    def test_a_group_with_an_unfamiliar_label(self, desk, table):
        rows = table.rename(columns={"cases": "male"}).assign(female=0, diverse=1)
        desk.same(rows, warns=["'diverse' may hold cases too"])


@pytest.mark.parametrize("name", ["Long", "Mean Valley"])
def test_places_named_like_figures(desk, table, name):
    table = table.replace({"Wexmoor": name}).sort_values(["date", "area"])
    desk.same(table, expected=table)


class TestHiddenCounts:
    @pytest.mark.parametrize("mark", ["†", "DS", "[u]", "n<5", "<5*", -1, 99999])
    def test_marks(self, desk, table, mark):
        desk.refuses(with_small(table, mark), "80 suppressed", blank="zero")
        expected = with_small(table, 2).astype({"cases": int})
        desk.same(
            with_small(table, mark), expected=expected, warns=["assumed"], suppressed=2
        )

    def test_zeros_with_a_flag(self, desk, table):
        small = table["cases"].between(1, 4)
        rows = with_small(table, 0)
        desk.refuses(rows.assign(suppressed=small), "80 suppressed")
        desk.refuses(rows.assign(note=np.where(small, "Redacted", "")), "80 suppressed")

    def test_small_counts_left_out(self, desk, table):
        expected = table.assign(cases=table["cases"].where(table["cases"] >= 5))
        desk.same(expected.dropna(), expected=expected, warns=["--absent zero"])

    def test_small_counts_written_as_zero(self, desk, table):
        rows = with_small(table, 0).astype({"cases": int})
        desk.same(rows, expected=rows, warns=["no count of 1 or 2"])

    def test_zeros_for_days_with_no_report(self, desk, table):
        table.loc[table["date"] > "2021-05-08", "cases"] = 0
        desk.same(table, expected=table, warns=["2021-05-09 to 2021-05-11"])


class TestNotCases:
    @pytest.mark.parametrize(
        ("column", "case", "other"),
        [
            ("positive", "Yes", "No"),
            ("Ergebnis", "positiv", "negativ"),
            ("result", "RNA detected", "RNA not detected"),
            ("type", "case", "contact"),
            ("disease", "COVID-19", "Influenza"),
        ],
    )
    def test_rows_of_a_line_list(self, desk, table, column, case, other):
        people = line_list(table[:80])
        rows = pd.concat(people.assign(**{column: value}) for value in (case, other))
        desk.refuses(rows, f"{column}!={other}")
        desk.same(rows, expected=table[:80], where=f"{column}!={other}")

    def test_a_vague_heading_beside_a_plain_one(self, desk, table):
        rows = table.rename(columns={"cases": "PCR cases"}).assign(n=table.index % 7)
        desk.refuses(rows, "'n', 'PCR cases'", "--cases-column")

    def test_values_that_something_else_describes(self, desk, table):
        rows = table.rename(columns={"cases": "value"})
        desk.refuses(rows.assign(unit="per 100,000"), "'per 100,000'")
        desk.same([["Rates per 100,000"], *rows_of(rows)], warns=["100,000' suggests"])
        desk.same({"Deaths": rows}, "a.xlsx", warns=["'Deaths'"])


@pytest.mark.parametrize(
    ("note", "days", "phrase"),
    [
        ("The last 5 days are incomplete.", 5, "--last-date 2021-05-06"),
        ("Data for the most recent four days are provisional", 4, "last 4 days"),
        ("Recent days are provisional", 0, "may be incomplete"),
    ],
)
def test_a_note_about_incomplete_days(desk, table, note, days, phrase):
    for rows in [*rows_of(table), [], [note]], [[note], *rows_of(table)]:
        assert len(desk.same(rows, warns=[phrase]).incomplete_days) == days


def test_a_line_list_with_times_of_day(desk, table):
    people = line_list(table[:80])
    people["date"] += pd.to_timedelta(people.index * 19, unit="s")
    desk.same(people.astype(str), expected=table[:80])


def test_postal_codes_that_look_like_serial_dates(desk, table):
    table["area"] = (44101 + table.index % 8).astype(str)
    desk.same(table.rename(columns={"area": "ZIP code"}), expected=table)
    desk.same(wide(table).reset_index(), expected=table)


def test_cases_of_unknown_date(desk, table):
    desk.same([*rows_of(table), ["Unknown", "Wexmoor", 12]], warns=["no date: row 802"])
