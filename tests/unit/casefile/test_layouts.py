"""Finding the table, its shape and its columns."""

import numpy as np
import pandas as pd
import pytest

from case_files import clean, line_list, rows_of, running, split, wide

TITLES = [
    [["Cases by area, 1 February to 11 May 2021"], []],
    [["From", "2021-02-01"], ["To", "2021-05-11"], ["Source", "Simulated"], []],
    [["Date extracted", "12/05/2021"], ["Filter", "All ages", "All sexes"]],
    [[], [], ["2021-05-12"]],
    [[f"Note {n}: read with care"] for n in range(40)],
]
FOOTERS = [
    [[], ["Source: simulated, 12 May 2021"], ["1", "Provisional"]],
    [["Rows exported:", 800], ["Printed 12/05/2021 09:30"]],
    [[], ["Last updated", "2021-05-12"]],
    [[], ["2021-05-12"]],
]
SHAPES = {
    "long": lambda table: table,
    "areas-across": lambda table: wide(table).reset_index(),
    "dates-across": lambda table: wide(table).T.reset_index(),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("title", TITLES, ids=range(len(TITLES)))
def test_titles(desk, table, shape, title):
    assert desk.same(title + rows_of(SHAPES[shape](table))).layout == shape


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("footer", FOOTERS, ids=range(len(FOOTERS)))
def test_footers(desk, table, shape, footer):
    desk.same(rows_of(SHAPES[shape](table)) + footer)


@pytest.mark.parametrize("shape", SHAPES)
def test_running_totals_in_any_shape(desk, table, shape):
    assert desk.same(SHAPES[shape](running(table))).counts == "cumulative"


@pytest.mark.parametrize("shape", SHAPES)
def test_headings_repeated_on_each_page(desk, table, shape):
    rows = rows_of(SHAPES[shape](table))
    desk.same([*rows[:5], [], rows[0], *rows[5:]])


@pytest.mark.parametrize("shape", SHAPES)
def test_a_second_table_is_not_read_as_more_of_the_first(desk, table, shape):
    deaths = SHAPES[shape](table.assign(cases=table["cases"] // 50))
    rows = [*rows_of(SHAPES[shape](table)), [], ["Deaths"], *rows_of(deaths)]
    desk.refuses(rows, "row ")


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("label", ["Total", "GRAND TOTAL", "All areas", "Average"])
def test_totals_on_both_edges(desk, table, turned, label):
    grid = wide(table)
    grid[label] = grid.mean(axis=1) if label == "Average" else grid.sum(axis=1)
    grid = grid.astype(object)
    grid.loc[label] = grid.sum()
    desk.same((grid.T if turned else grid).reset_index())


def test_subtotals_between_the_days(desk, table):
    headings, *rows = rows_of(wide(table).reset_index())
    for at in range(98, 0, -7):
        rows.insert(
            at,
            [f"Week {at // 7} total", *np.sum([r[1:] for r in rows[at - 7 : at]], 0)],
        )
    desk.same([headings, ["Population", *[140000] * 8], *rows])


def test_other_columns_in_a_wide_table(desk, table):
    grid = wide(table).reset_index()
    grid.insert(1, "Day", grid["date"].dt.day_name())
    grid.insert(2, "Week", grid["date"].dt.isocalendar().week)
    grid["7-day average"] = grid["Wexmoor"].rolling(7).mean()
    grid["Cumulative total"] = grid["Wexmoor"].cumsum()
    grid["Notes"] = ["Lab closed"] + [""] * 99
    desk.same(grid, warns=["'Lab closed'"])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "names",
    [
        [
            "Test Valley",
            "Death Valley",
            "Fall River",
            "Day County",
            "All Saints",
            "Newtown",
            "Totnes",
            "Longtown",
        ],
        list("AFKMNPTX"),
        [f"Area {n}" for n in range(1, 9)],
        [f"Region {n}" for n in "NSEWABCD"],
        ["01", "02", "03", "2A", "2B", "10", "75", "971"],
        [f"E0600000{n}" for n in range(8)],
        ["March", "May", "Sale", "Mon", "Street", "Deal", "Ware", "Male"],
        ["=1+1", "+44", "@home", "-east", "<b>x</b>", "$a$", "a;b", 'say "b"'],
    ],
    ids=range(8),
)
def test_names_that_look_like_something_else(desk, table, shape, names):
    table["area"] = np.tile(names, 100)
    desk.same(SHAPES[shape](table), expected=table)


@pytest.mark.parametrize("form", ["{} {}", "{1}_{0}", "{} ({})"])
def test_headings_that_join_area_and_measure(desk, table, form):
    grid = wide(table)
    cases = grid.rename(columns=lambda area: form.format(area, "cases"))
    deaths = (grid // 50).rename(columns=lambda area: form.format(area, "deaths"))
    desk.same(cases.reset_index())
    desk.same(cases.join(deaths).reset_index())


@pytest.mark.parametrize("date_above", [False, True])
@pytest.mark.parametrize("lower", [("Cases", "Deaths"), ("Female", "Male")])
def test_two_rows_of_headings(desk, table, lower, date_above):
    grid = wide(table)
    parts = (grid, grid // 50) if "Cases" in lower else (grid // 3, grid - grid // 3)
    top = ["Date" if date_above else "", *(x for a in grid for x in (a, ""))]
    bottom = ["" if date_above else "Date", *lower * 8]
    cells = np.stack(parts, axis=2).reshape(100, 16)
    rows = [[day, *row] for day, row in zip(grid.index, cells, strict=True)]
    desk.same([top, bottom, *rows])


def test_codes_regions_or_units_beside_the_headings(desk, table):
    headings, *rows = rows_of(wide(table).reset_index())
    codes = [f"X900{n}" for n in range(8)]
    desk.same([["", *codes], headings, *rows])
    desk.same([headings, ["", *codes], *rows])
    desk.same([["", "Upland", "", "", "", "Lowland"], headings, *rows])
    desk.same([headings, ["", *["(number)"] * 8], *rows])
    desk.same([["", *headings[1:]], *rows])


def test_pivot_tables(desk, table):
    headings, *rows = rows_of(wide(table).reset_index())
    desk.same([["Sum of cases", "Column Labels"], ["Row Labels", *headings[1:]], *rows])
    headings, *rows = rows_of(wide(table).T.reset_index())
    above = [["Sum of cases", "Column Labels"], ["Row Labels", *headings[1:]]]
    desk.same([*above, *rows], warns=["--area-column 'Row Labels'"])
    desk.same([["", *headings[1:]], *rows], warns=["--area-column 'column 1'"])
    desk.same([["date", *headings[1:]], ["area"], *rows])


def test_weekdays_under_dates_across(desk, table):
    headings, *rows = rows_of(wide(table).T.reset_index())
    weekdays = ["", *(day.day_name()[:3] for day in headings[1:])]
    desk.same([headings, weekdays, *rows])
    desk.same([weekdays, headings, *rows])


@pytest.mark.parametrize("column", ["date", "area"])
def test_merged_cells(desk, table, column):
    table = table.sort_values(column, kind="stable").astype(object)
    desk.same(table.assign(**{column: table[column].mask(table[column].duplicated())}))


def test_an_area_as_a_heading_over_its_rows(desk, table):
    rows = [["date", "cases"]]
    for area, part in table.groupby("area"):
        rows += [[area], *rows_of(part[["date", "cases"]])[1:], []]
    desk.same(rows, warns=["--area-column section"])


def test_tables_side_by_side_are_not_half_read(desk, table):
    parts = [part.reset_index(drop=True) for _, part in table.groupby("area")]
    desk.refuses(pd.concat(parts, axis=1), "side by side")


def test_no_headings(desk, table):
    desk.same(
        rows_of(table)[1:], warns=["no headings", "--area-column", "--cases-column"]
    )


@pytest.mark.parametrize(
    "headings",
    [
        "SPECIMEN DATE,LOCAL AUTHORITY,NUMBER OF CASES",
        "REPORTDATE,AREANAME,NEWCASES",
        "Meldedatum,Landkreis,AnzahlFall",
        "jour,département,cas confirmés",
        "fecha,provincia,casos",
        "when,where,n",
        "Day,Trust,Positive tests",
        "date,name,No. of cases",
        "date,area,Cases per day",
        "date,area,Total cases",
    ],
)
def test_headings(desk, table, headings):
    names = headings.split(",")
    warns = ["--area-column"] if names[1] in ("where", "Trust", "name") else []
    desk.same(table.set_axis(names, axis=1).iloc[:, ::-1], warns=warns)


def test_other_numbers_are_not_the_count(desk, table):
    other = table["cases"] * 3 + 1
    for name in [
        "tests",
        "deaths",
        "population",
        "cases_per_100k",
        "cases_7day",
        "rolling cases",
        "cumulative cases",
        "total cases",
        "case_rate",
        "hospital cases",
        "active cases",
    ]:
        table.insert(0, name, other)
    # "total cases" is too small to be the running total, so it is a rival.
    warns = ["--cases-column 'total cases'", "far fewer than 'deaths'"]
    desk.same(table.reset_index(), warns=warns)


def test_a_choice_of_counts_or_dates_is_asked_for(desk, table):
    two = table.rename(columns={"cases": "cases by specimen date"})
    two["cases by report date"] = 1
    desk.refuses(two, "--cases-column 'cases by specimen date'")
    desk.same(two, cases_column="CASES BY SPECIMEN DATE")
    two = table.rename(columns={"date": "onset"})
    two["reported"] = two["onset"] + pd.Timedelta(days=3)
    desk.refuses(two, "--date-column onset")
    desk.same(two, date_column="onset")
    desk.refuses(two, "'nope'", "'onset', 'area'", date_column="nope")


@pytest.mark.parametrize("heading", ["deaths", "tests", "7-day average", "rate"])
def test_another_measure_is_not_taken_for_cases(desk, table, heading):
    desk.refuses(table.rename(columns={"cases": heading}), heading, "--cases-column")


def test_a_title_that_says_the_numbers_are_rates(desk, table):
    rows = [["Cases per 100,000"], *rows_of(wide(table).reset_index())]
    desk.same(rows, warns=["not counts of cases"])


def test_numbered_areas_with_short_headings(desk, table):
    table["area"] = np.tile([f"0{n}" for n in range(1, 9)], 100)
    french = table.set_axis(["jour", "dep", "P"], axis=1).assign(T=500 + table.index)
    desk.same(french, expected=table, warns=["'P'"])


def test_one_area(desk, table):
    one = table[table["area"] == "Northfield"]
    desk.same(one, expected=one)
    desk.same(wide(one).reset_index(), expected=one)
    desk.same(wide(one).T.reset_index(), expected=one)
    plain = one[["date", "cases"]].assign(deaths=1, tests=900)
    desk.same(plain, expected=one.assign(area="All"))
    desk.same(plain, expected=one, rename="All=Northfield")


def test_no_column_of_areas(desk, table):
    desk.refuses(table[["date", "cases"]], "no column of areas", "--area-column")


def test_a_row_for_each_measure(desk, table):
    cases = table.assign(metric="New cases")
    deaths = table.assign(metric="Deaths", cases=table["cases"] // 50)
    rates = table.assign(metric="Cases per 100,000", cases=table["cases"] / 1.7)
    both = pd.concat([deaths, cases, rates]).rename(columns={"cases": "value"})
    desk.same(both)
    desk.same(both.rename(columns={"metric": "type"}))
    desk.same(
        both.pivot(index=["area", "metric"], columns="date")
        .droplevel(0, axis=1)
        .reset_index()
    )
    desk.refuses(both[both["metric"] != "New cases"], "'Deaths'", "--where")


def test_sexes_in_a_wide_table(desk, table):
    parts = split(table, "sex", ["F", "M"])
    for index, columns in (["date", "sex"], "area"), (["area", "sex"], "date"):
        grid = parts.pivot(index=index, columns=columns, values="cases").reset_index()
        desk.same(grid)
        grid[index[0]] = grid[index[0]].mask(grid[index[0]].duplicated())
        desk.same(grid)


SMALL = clean().query("date < '2021-02-21'")


@pytest.fixture
def people():
    cases = line_list(SMALL).sample(frac=1, random_state=0, ignore_index=True)
    random = np.random.default_rng(0)
    return cases.assign(
        id=random.permutation(len(cases)) * 7 + 40_000,
        age=random.integers(0, 99, len(cases)),
        sex=random.choice(["F", "M", ""], len(cases)),
    )


@pytest.mark.parametrize(
    "extra",
    [
        {},
        {"cases": 1},
        {"ct_value": lambda t: t["age"] / 3},
        {"contacts": lambda t: t["age"] % 5},
        {"case": lambda t: t.index + 1},
        {"Case number": lambda t: t["id"] + 1},
        {"date of birth": lambda t: t["date"] - pd.to_timedelta(t["id"] // 3, "D")},
        {"result": "Positive"},
        {"confirmed": lambda t: np.where(t["age"] > 5, "yes", "YES")},
        {"postcode": lambda t: "NF" + (t["id"] % 900).astype(str) + " 1AA"},
    ],
    ids=lambda extra: "".join(extra),
)
def test_line_lists(desk, people, extra):
    assert desk.same(people.assign(**extra), expected=SMALL).layout == "line-list"


def test_a_line_list_with_no_identifier(desk, people):
    desk.same(people[["date", "area"]], expected=SMALL)
    daily = SMALL.groupby("date", as_index=False)["cases"].sum()
    desk.same(people[["date"]], expected=daily.assign(area="All")[list(SMALL)])


def test_cases_with_no_date_are_counted_and_reported(desk, people):
    undated = people[:5].assign(date=pd.NaT, id=range(5))
    warns = ["5 rows with no date"]
    desk.same(pd.concat([undated, people]), expected=SMALL, warns=warns)
    desk.same(pd.concat([people, undated]), expected=SMALL, warns=warns)


def test_a_case_listed_twice(desk, people):
    desk.same(pd.concat([people, people[:9]]), expected=SMALL, warns=["9 duplicate"])
    retested = pd.concat([people, people[:9].assign(age=100)])
    assert "--duplicates first" in desk.read(retested).warnings[0]
    desk.same(retested, expected=SMALL, duplicates="first", warns=["9 duplicate"])


def test_negative_tests_are_not_cases(desk, people):
    negative = people[:50].assign(result="NEGATIVE", id=range(50))
    tests = pd.concat([people.assign(result="Positive"), negative])
    desk.refuses(tests, "--where 'result!=NEGATIVE'")
    desk.same(tests, expected=SMALL, where={"Result": "positive"})
