"""A guess is warned of by its cause, and the options that it names do what it says."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest

from case_files import SAMPLES, clean, line_list, rows_of, running, save, wide
from ttibook import casefile
from ttibook.cli import main
from ttibook.errors import Refusal

FOLDER = SAMPLES.parent / "guesses"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
EXPECTED = {case["file"]: case for case in EXPECTED}
EXPECTED["bare-weeks.csv"] |= {"areas": 3, "first": "2021-01-04"}
EXPECTED["irregular-totals.csv"] |= {"areas": 3, "total": 3816}
EXPECTED["misleading-example.csv"] |= {"total": 52043}
EXPECTED["week-number-as-cases.csv"] |= {"total": 4982}
EXPECTED["diseases-as-areas.csv"] |= {"areas": 1}
# The files that are not right at once: the exit status, the cause, and the remedy.
REMEDIES = {
    "bare-weeks.csv": (2, "no year", "--year 2021"),
    "diseases-as-areas.csv": (2, "different diseases", "--where disease=Cholera"),
    "misleading-example.csv": (2, "cannot tell", "--cases-column inc"),
    "one-weekly-area.csv": (0, "'Cedar' reported weekly", "--gaps spread"),
    "stamp-as-date.csv": (2, "out of step", "--date-column SE"),
    "twin-area.csv": (0, "identical", "--where 'area!=R02'"),
    "week-number-as-cases.csv": (2, "cannot tell", "--cases-column ALL_VIR"),
}
CAUSES = {
    "irregular-totals.csv": "evenly among the days between reports",
    "off-season-gap.csv": "49 weeks, left missing",
    "season-of-zeros.csv": "other areas had many cases during 'Pannory'",
}


def run(capsys, file, *options):
    status = main(["read", str(file), *options])
    return status, *capsys.readouterr()


def facts(printed):
    rows = [line.split(",") for line in printed.splitlines()[1:]]
    dates, areas, cases = zip(*rows, strict=True)
    total = sum(int(count or 0) for count in cases)
    return {
        "areas": len({*areas}),
        "total": total,
        "first": dates[0],
        "last": dates[-1],
    }


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - {"sheet-per-week.xlsx"}))
def test_each_input_is_right_or_names_its_remedy(capsys, name):
    case, file = EXPECTED[name], FOLDER / name
    options = case.get("options", [])
    if name in REMEDIES:
        status, _, said = run(capsys, file)
        wanted, cause, remedy = REMEDIES[name]
        assert (status, cause in said, remedy in said) == (wanted, True, True), said
        options = shlex.split(remedy)
    status, table, said = run(capsys, file, *options)
    assert status == 0
    assert CAUSES.get(name, "") in said
    found = facts(table)
    assert found == {fact: case.get(fact, found[fact]) for fact in found}

    _, _, confirming = said.partition("to confirm what was guessed, add: ")
    assert (run(capsys, file, *options, "--strict")[0] == 2) == bool(confirming)
    confirmed = run(capsys, file, *options, *shlex.split(confirming), "--strict")
    assert confirmed[:2] == (0, table), confirmed[2]


@pytest.mark.parametrize(
    "name", [name for name, case in EXPECTED.items() if "right_today_with" in case]
)
def test_the_options_that_made_a_file_read_still_do(capsys, name):
    case = EXPECTED[name]
    status, table, _ = run(capsys, FOLDER / name, *case["right_today_with"])
    assert status == 0
    assert facts(table)["total"] == case.get("total", facts(table)["total"])


def test_a_sheet_a_week_is_refused_by_its_cause(capsys):
    status, _, said = run(capsys, FOLDER / "sheet-per-week.xlsx")
    assert (status, "each sheet seems to be one week" in said) == (2, True)


def test_few_ordinary_samples_get_a_warning():
    """Two of the fifteen do. One has "P" for its cases, and one a column an area."""
    outcomes = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))
    names = ["clean.csv", *(n for n in outcomes if outcomes[n]["expect"] == "same")]
    files = [SAMPLES / name for name in names if (SAMPLES / name).exists()]
    warned = [file.name for file in files if casefile.read(file).warnings]
    assert warned == ["spf_semicolon.csv", "wide_totals_footnotes.csv"]
    assert len(warned) < len(files) / 5


def test_a_decision_is_given_plain_or_guessed(desk, table):
    def cases_column(rows, **options):
        decisions = desk.read(rows, **options).decisions
        return next(one for one in decisions if one.question == "column of cases")

    assert cases_column(table).footing == "plain"
    vague = table.rename(columns={"cases": "value"}).assign(other=table.index % 11)
    guess = cases_column(vague)
    assert (guess.footing, guess.about) == ("guessed", "counts")
    assert guess.options == {"cases_column": "value"}
    (rival,) = guess.rivals
    assert (rival.samples, rival.options) == (
        ("0", "1", "2"),
        {"cases_column": "other"},
    )
    assert cases_column(vague, **guess.options).footing == "given"


def test_the_chart_follows_the_totals(desk, capsys):
    days = pd.date_range("2021-03-01", periods=6)
    rows = pd.DataFrame({"date": days, "new cases": [0, 8, 3, "NA", 16, 1]})
    reading = desk.read(rows)
    assert reading.chart() == "_▄▂?█▁ (0 to 16 a day)"
    assert reading.chart(plain=True).isascii()
    assert "chart: _▄▂?█▁" in run(capsys, desk.folder / "cases.csv")[2]


@pytest.mark.parametrize("days", [7, 14])
def test_large_rolling_sums_are_doubted(desk, table, days):
    """Their noise is far above that of counting, so only its echo gives them away."""
    grid = 300 * wide(table)
    grid += np.random.default_rng(0).integers(300, size=grid.shape)
    sums = grid.rolling(days).sum().dropna().astype(int).stack().rename("cases")
    (guess,) = desk.read(sums.reset_index()).guesses
    assert "rolling sum" in guess.warning
    assert not desk.read(grid.stack().rename("cases").reset_index()).guesses


@pytest.mark.parametrize(
    ("cases", "cause"), [([7] * 9, "the same every day"), (range(9), "the calendar")]
)
def test_counts_with_no_noise_are_doubted(desk, cases, cause):
    days = pd.date_range("2021-03-01", periods=9)
    reading = desk.read(pd.DataFrame({"date": days, "new cases": cases}))
    assert any(cause in guess.warning for guess in reading.guesses)


def test_a_written_season_of_zeros_is_doubted(desk, table):
    season = table["date"] > "2021-03-20"
    table.loc[season & (table["area"] == "Wexmoor"), "cases"] = 0
    assert "'Wexmoor' 2021-03-21" in desk.read(table).warnings[0]


def test_a_country_among_some_of_its_areas_is_doubted(desk, table):
    nation = table.groupby("date", as_index=False)["cases"].sum()
    nation = nation.assign(area="Chile", cases=2 * nation["cases"] + nation.index % 9)
    (guess,) = desk.read(pd.concat([table, nation])).guesses
    assert guess.rivals[0].options == {"where": ["area!=Chile"]}


def test_losing_most_cases_is_warned_of():
    reading = casefile.read(FOLDER / "irregular-totals.csv", gaps="missing")
    assert "the table holds only" in reading.warnings[-1]


def test_running_totals_every_third_day_are_shared_out(desk, table):
    totals = running(table)[table.index // 8 % 3 == 0]
    reading = desk.read(totals)
    assert [guess.options for guess in reading.guesses] == [{"gaps": "spread"}]
    found = wide(reading.table).cumsum()
    assert (found[::3] == wide(totals)).all(axis=None)
    desk.refuses(table[table.index // 8 % 3 == 0], "3 days apart")


def weekly(**columns):
    return pd.DataFrame(columns | {"new cases": [5, 9, 4, 12, 7, 3]})


def test_a_year_and_a_week_under_any_headings(desk):
    rows = weekly(Ev=[2021] * 3 + [2022] * 3, Het=[50, 51, 52, 1, 2, 3])
    rows = pd.concat([rows, rows.add([0, 0, 2])]).assign(area=np.repeat(["A", "B"], 6))
    options = {"date_column": "Het", "weekly": True}
    for year in {"year_column": "Ev"}, {"year": 2021}:
        found = desk.read(rows, **options, **year)
        assert (str(found.first_date.date()), found.total) == ("2021-12-13", 92)
        assert str(found.last_date.date()) == "2022-01-17"
    rows = weekly(Ev=[2021] * 6, Het=range(1, 7))
    desk.refuses(rows, "--year-column Ev and --date-column Het")


def test_weeks_for_headings_take_a_year(desk):
    rows = [["District", *(f"Week {n}" for n in range(1, 5))], ["East", 4, 9, 2, 5]]
    desk.refuses(rows, "no year", "--year")
    found = desk.read(rows, year=2021, weekly=True)
    assert (str(found.last_date.date()), found.total) == ("2021-01-25", 20)


@pytest.mark.parametrize("form", ["{}-{} Mar 2021", "Mar {}-{}, 2021"])
def test_ranges_in_march(desk, form):
    ranges = [form.format(day, day + 6) for day in (1, 8, 15, 22)]
    found = desk.read(weekly()[:4].assign(week=ranges), weekly=True)
    assert list(found.table["date"].dt.strftime("%m%d")) == [
        "0301",
        "0308",
        "0315",
        "0322",
    ]


@pytest.mark.parametrize(
    ("heading", "first"),
    [("attendance date", "03-01"), ("weekEndDate", "02-23"), ("week_ending", "02-23")],
)
def test_only_the_word_end_ends_a_week(desk, heading, first):
    rows = weekly(**{heading: pd.date_range("2021-03-01", periods=6, freq="7D")})
    assert f"{desk.read(rows, weekly=True).first_date:%m-%d}" == first


@pytest.mark.parametrize("name", ["India", "North ICU"])
def test_a_name_that_holds_a_known_word_is_kept(desk, table, name):
    table = table.replace({"Wexmoor": name})
    for rows in table, wide(table).reset_index():
        assert desk.read(rows).total == table["cases"].sum()


def test_populations_beside_age_bands_are_not_areas(desk, table):
    grid = wide(table).T[:3].reset_index(drop=True)
    grid.insert(0, "Einwohner", [4000, 7000, 9000])
    grid.insert(0, "Altersgruppe", ["0-19", "20-59", "60+"])
    found = desk.read(grid)
    assert (found.areas, found.total) == (["All"], wide(table).iloc[:, :3].sum().sum())


def test_one_candidate_is_not_a_choice(desk, table):
    rows = pd.concat([table.assign(import_status=kind) for kind in ("x", "y")])
    rows = rows.rename(columns={"cases": "confirm"})
    desk.refuses(rows, "whether 'confirm' counts the cases", "--cases-column confirm")


def test_no_areas_is_never_overruled(desk, table):
    found = desk.read(table, no_areas=True, sum_over="area")
    assert (found.areas, found.total) == (["All"], table["cases"].sum())


def nonsense(random):
    return "".join(
        random.choice(list("bgjqvxz")) + random.choice(list("uy")) for _ in "123"
    )


def disguised(random):
    """Return a table, and its rows under nonsense headings and with decoy columns."""
    table = clean()[: 8 * 35]
    table = table[
        table["area"].isin(random.choice(table["area"][:8], 4, replace=False))
    ]
    table = table.reset_index(drop=True)
    rows = running(table) if random.random() < 0.3 else table.copy()
    day, area = table.index // 4, table.index % 4
    decoys = {
        "freq": 1,
        "number": day + 1,
        "value": 20 * table["cases"] + random.integers(100, 200, len(table)),
        "total": random.poisson(3, len(table)),
        "n": 1000 * (area + 3),
        "published": table["date"] + pd.Timedelta(days=2),
        "zone": np.where(area < 2, "Upland", "Lowland"),
    }
    for name in random.choice(list(decoys), random.integers(1, 4), replace=False):
        rows[name] = decoys[name]
    names = {name: nonsense(random) for name in rows if random.random() < 0.6}
    rows = rows[list(random.permutation(list(rows)))].rename(columns=names)
    right = {f"{role}_column": names.get(role, role) for role in table}
    right["counts"] = (
        "daily" if rows[right["cases_column"]].equals(table["cases"]) else "cumulative"
    )
    return table, rows, right


@pytest.mark.parametrize("batch", range(8))
def test_nonsense_headings_and_decoys_never_mislead_in_silence(tmp_path, batch):
    """Follow the options that the messages name, and they lead to the right table."""
    random = np.random.default_rng(batch)
    for _ in range(15):
        table, rows, right = disguised(random)
        file, options = save(tmp_path / "cases.csv", rows), {}
        while True:
            try:
                reading = casefile.read(file, **options)
                if reading.table.equals(table):
                    break
                said = " ".join(reading.warnings)
            except Refusal as refusal:
                said = str(refusal)
            named = [name for name in right.keys() - options if name in said]
            assert named, (list(rows), options, said)
            options |= {name: right[name] for name in named}


def with_nation(table, beyond):
    """Add an unlabelled total, which also holds some cases of areas that are absent."""
    nation = table.groupby("date", as_index=False)["cases"].sum()
    more = np.random.default_rng(0).poisson(beyond * nation["cases"])
    return pd.concat([table, nation.assign(area="Veld", cases=nation["cases"] + more)])


def with_part(table, column, whole, part):
    some = table.assign(**{column: part}, cases=table["cases"] // 3)
    return pd.concat([table.assign(**{column: whole}), some])


LOOKALIKES = {
    "hold their cases": lambda t: with_nation(t, 0.3),
    "same cases as other groups": lambda t: with_part(t, "age", "Tutte", "65+"),
    "'Inzidenz' suggests": lambda t: t.assign(Mass="Inzidenz"),
    "thousands.' suggests": lambda t: [*rows_of(t), [], ["Figures are in thousands."]],
    "do not look like places": lambda t: t[t.index % 8 < 2].assign(
        area=["Measles", "Dengue"] * 100
    ),
    "mostly repeat": lambda t: t.assign(
        cases=t.groupby(["area", t.index // 56])["cases"].transform("sum")
    ),
    "'Befund' may show": lambda t: line_list(t[:80]).assign(
        Befund=lambda rows: np.where(rows.index % 3, "ja", "nein")
    ),
    "still to come": lambda t: t.assign(cases=t["cases"].where(t.index < 792, 0)),
    "counted from January": lambda t: pd.DataFrame(
        {"Season week": ["2021-W01", "2021-W02", "2021-W03"], "cases": [4, 9, 2]}
    ),
}


@pytest.mark.parametrize("cause", LOOKALIKES)
def test_a_plain_heading_does_not_silence_other_signs(desk, table, cause):
    reading = desk.read(LOOKALIKES[cause](table), weekly=True)
    assert any(cause in warning for warning in reading.warnings), reading.warnings
