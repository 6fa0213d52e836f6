"""Areas' names, and the totals that must stay out of sums and donors."""

import numpy as np
import pandas as pd
import pytest

from case_files import line_list, running, split, wide

UPLAND = ["Ashcombe Vale", "Eschenbrück", "Wexmoor"]


def total(table, name, areas=None):
    rows = table[table["area"].isin(areas or table["area"])]
    return rows.groupby("date", as_index=False)["cases"].sum().assign(area=name)


@pytest.mark.parametrize("name", ["Total", "ALL", "All local authorities", "National"])
def test_a_total_by_name(desk, table, name):
    desk.same(pd.concat([table, total(table, name)]))


@pytest.mark.parametrize(
    "shape", [lambda t: t, running, lambda t: wide(t).reset_index()]
)
def test_a_total_by_content(desk, table, shape):
    both = pd.concat([table, total(table, "Veldermark")], ignore_index=True)
    desk.same(shape(both), warns=["'Veldermark' (a total of 8"])
    desk.same(shape(both), expected=both, keep_area="veldermark")


def test_a_total_that_holds_unplaced_cases(desk, table):
    nation = total(table, "Veldermark")
    nation["cases"] += np.random.default_rng(0).poisson(nation["cases"] * 0.03)
    desk.same(pd.concat([table, nation]), warns=["'Veldermark'"])


def test_a_total_beside_blank_or_suppressed_counts(desk, table):
    both = pd.concat([table, total(table, "Veldermark")], ignore_index=True)
    both["cases"] = (
        both["cases"].astype(object).mask(both["cases"].between(1, 9), "<10")
    )
    for rule in "missing", "middle":
        assert "Veldermark" not in desk.read(both, suppressed=rule).areas


def test_subtotals_in_any_order(desk, table):
    lowland = sorted(set(table["area"]) - set(UPLAND))
    totals = [
        total(table, "Up", UPLAND),
        total(table, "Low", lowland),
        total(table, "V"),
    ]
    desk.same(
        pd.concat([table, *totals]).sample(frac=1, random_state=0), warns=["'Up'"]
    )


def test_subtotals_among_more_areas_than_days(desk):
    random = np.random.default_rng(0)
    days = pd.date_range("2021-02-01", periods=40, name="date")
    names = pd.Index([f"P{n:03}" for n in range(120)], name="area")
    grid = pd.DataFrame(random.poisson(20, (40, 120)), days, names)
    expected = grid.stack().rename("cases").reset_index()
    regions = {f"R{n}": grid.iloc[:, n::4].sum(axis=1) for n in range(4)}
    desk.same(grid.assign(**regions).reset_index(), expected=expected, warns=["'R0'"])
    nation = grid.assign(**regions, Veldermark=grid.sum(axis=1))
    desk.same(nation.reset_index(), expected=expected, warns=["'Veldermark'"])


def test_a_nation_beside_some_of_its_areas(desk, table):
    nation = total(table, "England")
    nation["cases"] = nation["cases"] * 20 + nation.index % 7
    desk.same(pd.concat([table, nation]), warns=["'England'"])
    both = pd.concat([table, nation.assign(area="Veldermark")])
    desk.same(both.assign(country="Veldermark"), warns=["'Veldermark'"])


def test_a_large_area_is_not_a_total(desk, table):
    names = {
        "Dunmarrow, City of": "England",
        "Northfield": "Wales",
        "Brindlemouth": "Scotland",
    }
    table = table[table["area"].isin(names)].replace(names)
    desk.same(table, expected=table)
    rest = table[table["area"] != "England"]
    twin = total(rest, "Twin")
    twin["cases"] = np.random.default_rng(0).poisson(twin["cases"])
    desk.same(pd.concat([rest, twin]), expected=pd.concat([rest, twin]))


def test_levels_of_geography(desk, table):
    local = table.assign(areaType="ltla")
    wider = pd.concat([total(table, "V").assign(areaType="nation"), local])
    desk.same(wider)
    upper = total(table, "Upland", UPLAND).assign(areaType="utla")
    desk.refuses(pd.concat([wider, upper]), "--where areaType=ltla")
    desk.same(pd.concat([wider, upper]), where="areatype=LTLA")


def test_a_blank_area_for_the_total_or_for_unplaced_cases(desk, table):
    desk.same(pd.concat([table, total(table, "")]), warns=["a total of 8"])
    for name in "", "Unknown":
        unplaced = table[:1].assign(area=name, cases=3)
        desk.same(pd.concat([table, unplaced]), warns=["3 cases of no known area"])


def test_a_coarser_column_adds_up_its_areas(desk, table):
    table["region"] = np.where(table["area"].isin(UPLAND), "Upland", "Lowland")
    expected = table.groupby(["date", "region"], as_index=False)["cases"].sum()
    expected = expected.rename(columns={"region": "area"})
    desk.same(table, expected=expected, area_column="region")
    subtotals = expected.assign(region=expected["area"])
    desk.same(pd.concat([table, subtotals.assign(area="Total")]))
    for rows in subtotals.assign(area="Total"), subtotals, subtotals.assign(area=""):
        desk.same(pd.concat([table, rows]), expected=expected, area_column="region")


def test_namesakes_are_not_added_up(desk, table):
    state = np.where(table["area"].isin(UPLAND), "Up", "Low")
    written = table.replace({"Wexmoor": "Northfield"}).assign(state=state)
    written = written.sort_values(["date", "area", "state"])
    names = {"Wexmoor": "Northfield (Up)", "Northfield": "Northfield (Low)"}
    desk.same(written, expected=table.replace(names), warns=["'Northfield'"])


def test_countries_with_and_without_provinces(desk, table):
    divided = table["area"].isin(UPLAND)
    table["Province/State"] = table["area"].where(divided, "")
    table["Country/Region"] = table["area"].mask(divided, "Veldermark")
    labels = ["Province/State", "Country/Region"]
    desk.same(table.pivot(index=labels, columns="date", values="cases").reset_index())


@pytest.mark.parametrize(
    "spelling", ["ST ORRIN'S", "St. Orrins", "Saint Orrin’s", "St Orrin's*"]
)
def test_odd_spellings_are_joined(desk, table, spelling):
    table.loc[(table["area"] == "St Orrin's") & (table.index > 600), "area"] = spelling
    desk.same(table, warns=[repr(spelling)])


def test_odd_spellings_in_a_line_list(desk, table):
    people = line_list(table[:160])
    people.loc[::9, "area"] = people["area"].str.upper()
    desk.same(people, expected=table[:160], warns=["spellings"])


@pytest.mark.parametrize(
    "slip", ["Northfeild", "Nortfield", "Northfield BC", "Northfield1"]
)
def test_a_slip_is_pointed_out(desk, table, slip):
    table.loc[405, "area"] = slip
    assert (
        f"{slip!r} may be another spelling of 'Northfield'"
        in desk.read(table).warnings[0]
    )
    desk.same(table, rename={slip: "Northfield"})


def test_an_area_renamed_under_one_code(desk, table):
    table["area code"] = "X" + (table.index % 8).astype(str)
    table.loc[(table["area"] == "Wexmoor") & (table.index > 600), "area"] = "Moorside"
    assert "--rename Moorside=Wexmoor" in desk.read(table).warnings[0]


@pytest.mark.parametrize("shape", [lambda t: t, running, line_list])
def test_joining_areas_adds_them(desk, table, shape):
    table = table[:240]
    names = {"Northfield": "Pilot", "Brindlemouth": "Pilot", "Wexmoor": "Pilot"}
    joined = table.replace(names).groupby(["date", "area"], as_index=False).sum()
    rows = shape(table).assign(area_code=lambda t: "E" + t["area"].str[:2])
    desk.same(rows, expected=joined, rename=names)
    if "cases" in rows:
        pasted = pd.concat([rows, rows[80:96]])
        desk.same(pasted, expected=joined, rename=names, warns=["16 duplicate"])


def test_joining_two_spellings_of_the_same_rows_counts_them_once(desk, table):
    again = table[table["area"] == "Northfield"][:9].assign(area="N'field")
    desk.same(pd.concat([table, again]), rename="N'field=Northfield", warns=["9 dupl"])


def test_joined_areas_add_their_populations(desk, table):
    table["pop"] = 1000 + table.index % 8
    reading = desk.read(table, rename="Wexmoor=Northfield", population_column="pop")
    assert reading.table.groupby("area")["population"].max()["Northfield"] == 2012


AGES = ["0-19", "20-59", "60+"]


@pytest.mark.parametrize("label", ["All ages", "Total", "0+", "0", "", "99"])
def test_all_ages_is_not_added_to_the_ages(desk, table, label):
    desk.same(pd.concat([split(table, "age", AGES), table.assign(age=label)]))


def test_totals_of_age_and_sex_together(desk, table):
    ages = pd.concat(
        [split(table, "age", AGES), table.assign(age="all")], ignore_index=True
    )
    desk.same(pd.concat([split(ages, "sex", "FM"), ages.assign(sex="Persons")]))


@pytest.mark.parametrize("every", ["all", ""])
def test_ages_and_sexes_listed_apart(desk, table, every):
    ages, sexes = split(table, "age", AGES), split(table, "sex", "FM")
    desk.same(pd.concat([ages.assign(sex=every), sexes.assign(age=every)]))


def test_ages_and_sexes_in_one_column(desk, table):
    ages, sexes = split(table, "group", AGES), split(table, "group", ["Female", "Male"])
    desk.same(pd.concat([ages, sexes]))


def test_a_total_is_used_where_its_parts_are_suppressed(desk, table):
    parts = split(table, "age", AGES).astype(object)
    parts.loc[parts["cases"] < 5, "cases"] = "<5"
    desk.same(pd.concat([parts, table.assign(age="All")]))


def test_bands_that_hold_other_bands(desk, table):
    parts = split(table, "age", ["00_19", "20_59", "60+"])
    young = parts[parts["age"] != "60+"].groupby(["date", "area"], as_index=False)
    young = young["cases"].sum()
    desk.same(pd.concat([parts, young.assign(age="00_59")]))
    overlapping = pd.concat([parts, young.assign(age="18_64")])
    desk.refuses(overlapping, "overlap", "--where 'age!=18_64'")
    desk.same(overlapping, where="age!=18_64")


def test_a_column_for_each_group(desk, table):
    def across(labels):
        parts = split(table, "group", labels)
        return parts.pivot(index=["date", "area"], columns="group", values="cases")

    ages, sexes = across([*AGES, "Unknown"]), across(["Male cases", "Female cases"])
    for grid in ages, sexes, ages.join(sexes), ages.assign(Total=ages.sum(axis=1)):
        desk.same(grid.reset_index())


def test_an_unknown_split_is_asked_about(desk, table):
    parts = split(table, "setting", ["Hospital", "Care home", "Community"])
    desk.refuses(parts, "--sum-over setting", "--where setting=Hospital")
    desk.same(parts, sum_over="setting")
    desk.same(pd.concat([parts, table.assign(setting="Any")]), sum_over="setting")
    desk.same(pd.concat([parts, table.assign(setting="All")]))


def test_two_extracts_are_not_added_up(desk, table):
    old = table.assign(extracted="2021-05-12", cases=table["cases"] // 2)
    both = pd.concat([old, table.assign(extracted="2021-05-19")])
    desk.refuses(both, "'extracted'", "--where")
    desk.same(both, where="extracted=2021-05-19")


def test_a_lost_group_is_reported(desk, table):
    reading = desk.read(split(table, "sex", "FM").drop(index=405))
    assert "'Northfield' on 2021-03-23" in reading.warnings[0]
