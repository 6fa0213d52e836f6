"""Numbers headed "cases" that are not all true counts. All of them are simulated."""

import numpy as np
import pandas as pd
import pytest

from case_files import long, outbreak, split, tidied

AREAS = ["Ash", "Birch", "Cedar", "Dale", "Elm", "Yew"]
SIZES = [1, 9, 3, 25, 1, 5]
PEOPLE = pd.Series(SIZES, AREAS) * 100_000 + np.arange(6)
WEEKLY = {"weekly": True, "week_date": "first"}


@pytest.fixture
def grid():
    return outbreak(AREAS)


def only_warning(desk, rows, **options):
    (warning,) = desk.read(rows, **options).warnings
    return warning


def some_of(counts, share):
    return np.random.default_rng(1).binomial(counts, share)


def whole(numbers):
    return numbers.round().astype(int)


class TestRates:
    @pytest.fixture
    def rates(self):
        return long(whole(outbreak(AREAS, sizes=SIZES) / PEOPLE * 100_000))

    def test_beside_the_populations(self, desk, rates):
        rates["population"] = rates["area"].map(PEOPLE)
        assert "alike in areas of 100,000 and of 2,5" in only_warning(desk, rates)

    def test_populations_in_a_second_file(self, desk, grid, tmp_path):
        file = tmp_path / "areas.csv"
        PEOPLE.rename("population").rename_axis("area").to_csv(file)
        assert "as rates would be" in only_warning(desk, long(grid), areas=file)

    def test_true_counts_follow_the_populations(self, desk):
        rows = long(outbreak(AREAS, sizes=SIZES))
        assert not desk.read(rows.assign(population=rows["area"].map(PEOPLE))).warnings

    def test_a_large_area_is_too_smooth(self, desk, rates):
        assert "vary less than chance allows, like a rate" in only_warning(desk, rates)

    def test_a_small_area_skips_values(self, desk):
        grid = outbreak(AREAS, sizes=[0.3, 1, 1, 1, 1, 1])
        rows = long(grid.assign(Ash=whole(grid["Ash"] / 0.3)))
        assert "'Ash' skip values" in only_warning(desk, rows)

    def test_a_note_beside_a_column_that_is_no_rate(self, desk, grid):
        rows = long(grid).assign(change=lambda rows: rows.index % 9)
        text = rows.to_csv(index=False) + "\nFigures are per 100 000 residents\n"
        assert "per 100 000" in " ".join(desk.read(text).warnings)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda g: 2 * g, "steps of 2"),
        (lambda g: 5 * whole(g / 5), "steps of 5"),
        (lambda g: whole(100 * g.div(g.sum(axis=1), axis=0)), "as shares do"),
        (lambda g: whole(100 * g / g.iloc[0]), "skip values"),
        (lambda g: g.assign(Dale=whole(g["Dale"].rolling(7, 1).mean())), "of 'Dale'"),
    ],
)
def test_numbers_worked_out_from_counts(desk, grid, change, cause):
    (guess, *_) = desk.read(long(change(grid))).guesses
    assert cause in guess.warning


class TestUnusedColumns:
    @pytest.mark.parametrize(
        ("heading", "value"), [("UNIT_MULT", 1), ("Scale", 10), ("Faktor", 1000)]
    )
    def test_a_multiplier(self, desk, grid, heading, value):
        warning = only_warning(desk, long(grid).assign(**{heading: value}))
        assert f"{heading}: {value}" in warning

    @pytest.mark.parametrize(
        ("heading", "value"), [("UNIT_MULT", 0), ("Scale", 1), ("version", 2)]
    )
    def test_a_number_that_changes_nothing(self, desk, grid, heading, value):
        desk.same(long(grid).assign(**{heading: value}), expected=tidied(grid))

    @pytest.mark.parametrize(
        ("heading", "marks", "usual", "odd"),
        [
            ("unit", "area < 'C'", 1, 3),
            ("dekning", "area == 'Dale'", "full", "utvalg"),
            ("definisjon", "date > '2021-03-31'", "A", "B"),
            ("date_type", "date > '2021-03-31'", "onset", "report"),
            ("OBS_STATUS", "index % 37 == 9", "A", "E"),
            ("days_covered", "index // 6 == 28", 1, 2),
            ("notes", "index == 200", "", "includes 25 from January"),
        ],
    )
    def test_rows_that_are_marked_apart(self, desk, grid, heading, marks, usual, odd):
        rows = long(grid)
        marked = rows.eval(marks)
        rows[heading] = np.where(marked, odd, usual)
        (guess,) = desk.read(rows).guesses
        assert f"whatever their {heading!r}" in guess.warning
        desk.same(rows, expected=tidied(grid), **guess.options)
        without = desk.read(rows, **guess.rivals[0].options)
        assert without.total == rows["cases"][~marked].sum()

    def test_weekdays_and_unheaded_regions_mark_nothing(self, desk, grid):
        rows = long(grid)
        rows["weekend"] = rows["date"].dt.day_of_week > 4
        rows["landsdel"] = np.where(rows["area"] < "D", "Nord", "Vest")
        desk.same(rows, expected=tidied(grid))


class TestOtherFigures:
    @pytest.mark.parametrize(
        ("figures", "cause"),
        [
            (
                lambda t: {"cumulative cases": t.groupby("area")["cases"].cumsum()},
                "less than the rise in 'cumulative cases'",
            ),
            (
                lambda t: {"male": t["cases"] // 2, "female": (t["cases"] + 1) // 2},
                "fewer than 'male', 'female' together",
            ),
        ],
    )
    def test_that_hold_more_cases(self, desk, grid, figures, cause):
        rows = long(grid)
        rows = rows.assign(**figures(rows))
        desk.same(rows, expected=tidied(grid))
        rows["cases"] = some_of(rows["cases"], 0.6)
        assert cause in only_warning(desk, rows)

    def test_a_changing_number_of_sites(self, desk, grid):
        rows = long(grid).assign(sites_reporting=lambda rows: 5 + rows.index % 11)
        assert "'sites_reporting' changes" in only_warning(desk, rows)

    def test_a_total_that_is_less_than_the_sexes(self, desk, grid):
        rows = long(grid)
        total = rows.assign(sex="Total", cases=some_of(rows["cases"], 0.5))
        rows = pd.concat([split(rows, "sex", "FM"), total])
        assert "not the sum of the other rows" in only_warning(desk, rows)

    def test_an_age_that_stops(self, desk, grid):
        rows = split(long(grid), "age", ["0-19", "20-64", "65+"])
        rows = rows.query("age != '65+' or date < '2021-03-25'")
        assert "a group's row is absent" in desk.read(rows).warnings[0]


class TestUnfinishedEnds:
    @pytest.mark.parametrize("shares", [[0.4], [0.7, 0.4, 0.15]])
    def test_the_last_days(self, desk, grid, shares):
        complete = grid[: -len(shares)].copy()
        for back, share in enumerate(reversed(shares), 1):
            grid.iloc[-back] = some_of(grid.iloc[-back], share)
        last = f"{complete.index[-1]:%Y-%m-%d}"
        assert f"--last-date {last}" in only_warning(desk, long(grid))
        desk.same(long(grid), expected=tidied(complete), last_date=last)

    @pytest.mark.parametrize(("week", "flag"), [(-1, "--last"), (0, "--first")])
    def test_a_week_of_three_days(self, desk, week, flag):
        grid = outbreak(AREAS, days=210).resample("7D").sum()
        assert not desk.read(long(grid), **WEEKLY).warnings
        grid.iloc[week] = some_of(grid.iloc[week], 3 / 7)
        assert flag in only_warning(desk, long(grid), **WEEKLY)

    def test_a_last_day_that_is_as_quiet_as_every_sunday(self, desk, grid):
        grid.iloc[6::7] = some_of(grid.iloc[6::7], 0.4)
        desk.same(long(grid), expected=tidied(grid))


class TestCopies:
    @pytest.mark.parametrize("source", ["2021-03-02", "2021-02-13"])
    def test_a_day(self, desk, grid, source):
        true_total = grid.drop(pd.Timestamp("2021-03-03")).to_numpy().sum()
        grid.loc["2021-03-03"] = grid.loc[source]
        warning = only_warning(desk, long(grid))
        assert f"2021-03-03 as on {source}" in warning
        assert "--where 'date!=2021-03-03' with --absent missing" in warning
        across = grid.T.rename(columns=lambda day: f"{day:%Y-%m-%d}").reset_index()
        for rows in long(grid), across:
            mended = desk.read(rows, where="date!=2021-03-03", absent="missing")
            assert mended.total == true_total

    def test_a_week_of_one_area(self, desk):
        grid = outbreak(["Ash"])
        grid.iloc[30:37] = grid.iloc[23:30].to_numpy()
        assert "'Ash' 2021-03-03 to 2021-03-09" in only_warning(desk, long(grid))

    def test_a_stale_figure(self, desk, grid):
        grid.iloc[30:38, 2] = grid.iloc[29, 2]
        assert "'Cedar' 2021-03-03 to 2021-03-10" in only_warning(desk, long(grid))

    def test_the_next_column(self, desk, grid):
        grid.iloc[55:, 2] = grid.iloc[55:, 1]
        warnings = desk.read(long(grid)).warnings
        assert "copied: 'Cedar' 2021-03-28 to 2021-04-11" in warnings[0]

    def test_one_figure_for_all_areas(self, desk, grid):
        grid.iloc[30] = 50
        assert "the same count on 2021-03-03" in only_warning(desk, long(grid))

    def test_small_counts_repeat_by_chance(self, desk):
        grid = outbreak(AREAS[:3], sizes=[0.01] * 3, days=300)
        desk.same(long(grid), expected=tidied(grid))


class TestOddDays:
    def test_entered_twice(self, desk, grid):
        grid.iloc[40] *= 2
        assert "one day on 2021-03-13" in only_warning(desk, long(grid))

    def test_sunday_holds_the_weeks_total(self, desk, grid):
        grid.iloc[6::7] = whole(grid.rolling(7).sum().iloc[6::7])
        assert "totals of each week" in desk.read(long(grid)).warnings[0]

    def test_a_lost_digit(self, desk):
        grid = outbreak(AREAS, sizes=[5] * 6)
        grid.iloc[30, 2] //= 10
        assert "mistyped: 'Cedar' 2021-03-03" in only_warning(desk, long(grid))

    def test_an_average_from_halfway(self, desk):
        grid = outbreak(AREAS, sizes=[5] * 6)
        grid.iloc[45:] = whole(grid.rolling(7, center=True, min_periods=1).mean()[45:])
        assert "those from about 2021-03-1" in only_warning(desk, long(grid))

    def test_no_report(self, desk, grid):
        grid.iloc[30] = 0
        assert "no area has a case on 2021-03-03" in only_warning(desk, long(grid))


class TestSwaps:
    def test_two_areas(self, desk):
        grid = outbreak(AREAS, sizes=[1, 2, 1, 0.6, 1, 1])
        before = grid[:35].copy()
        grid.iloc[35:, [1, 3]] = grid.iloc[35:, [3, 1]].to_numpy()
        warning = only_warning(desk, long(grid))
        assert "'Dale' and 'Birch' trade levels on 2021-03-08" in warning
        assert "--last-date 2021-03-07" in warning
        desk.same(long(grid), expected=tidied(before), last_date="2021-03-07")

    def test_epidemics_that_cross_gradually(self, desk):
        grid = outbreak(AREAS[:2], sizes=[20, 20])
        grid["Birch"] = np.roll(grid["Birch"], 20)
        desk.same(long(grid[20:]), expected=tidied(grid[20:]))

    def test_one_area_changes_its_unit(self, desk, grid):
        grid.iloc[35:, 2] = some_of(grid.iloc[35:, 2], 0.25)
        assert "'Cedar' alone changes level" in only_warning(desk, long(grid))

    @pytest.mark.parametrize("start", ["2021-02-01", "2021-03-20", "2021-04-08"])
    @pytest.mark.parametrize(("other", "times"), [("deaths", 0.02), ("tested", 9)])
    def test_cases_and_another_measure(self, desk, grid, start, other, times):
        rows = long(grid)
        rows[other] = np.random.default_rng(1).poisson(times * rows["cases"])
        assert not desk.read(rows).warnings
        later = rows["date"] >= start
        rows.loc[later, ["cases", other]] = rows.loc[later, [other, "cases"]].to_numpy()
        assert "were swapped" in " ".join(desk.read(rows).warnings)

    def test_weekly_counts_that_become_something_else(self, desk):
        grid = outbreak(AREAS, days=210).resample("7D").sum()
        grid.iloc[15:] = some_of(grid.iloc[15:], 0.1)
        warning = only_warning(desk, long(grid), **WEEKLY)
        assert "changes abruptly on 2021-05-17" in warning
