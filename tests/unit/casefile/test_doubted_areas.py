"""Lines among the areas that are no separate place. All the counts are simulated."""

import numpy as np
import pandas as pd
import pytest

from case_files import long, outbreak, tidied

SORTED = ["Ash", "Birch", "Cedar", "Dale", "Elm", "Yew"]
UNSORTED = ["Kesh", "Ash", "Molu", "Dale", "Brin", "Elm"]


def some_of(counts, share):
    return np.random.default_rng(1).binomial(counts, share)


def with_line(grid, name, counts, after=None):
    fuller = grid.copy()
    fuller.insert(list(grid).index(after or grid.columns[-1]) + 1, name, counts)
    return fuller


def is_mended(desk, rows, grid, cause, **saving):
    """Require one warning, of this cause, whose two options both work."""
    reading = desk.read(rows, **saving)
    (guess,) = reading.guesses
    assert reading.warnings == (guess.warning,)
    assert cause in guess.warning
    assert not desk.read(rows, **saving, **guess.options).warnings
    desk.same(rows, expected=tidied(grid), **saving, **guess.rivals[0].options)


class TestAnAddedLine:
    def added(self, names, name="Fengsler", after=None):
        grid = outbreak(names)
        return grid, with_line(grid, name, some_of(grid.sum(axis=1), 0.05), after)

    def test_out_of_order_at_the_end(self, desk):
        grid, fuller = self.added(SORTED)
        is_mended(desk, long(fuller), grid, "alphabetical order")

    def test_below_the_total(self, desk):
        grid, fuller = self.added(UNSORTED)
        fuller = with_line(fuller, "Total", fuller.sum(axis=1) + 2, after="Elm")
        is_mended(desk, long(fuller), grid, "below 'Total'")

    def test_not_in_the_total(self, desk):
        grid, fuller = self.added(UNSORTED, after="Ash")
        rows = long(fuller.assign(Total=grid.sum(axis=1)))
        is_mended(desk, rows, grid, "add up to 'Total' without it")

    @pytest.mark.parametrize(
        ("heading", "others", "own"),
        [
            ("population", range(50_000, 50_006), ""),
            ("population", range(50_000, 50_006), "0"),
            ("region", "NNNSSS", "n/a"),
            ("code", range(101, 107), "999"),
            ("code", [f"E0700010{n}" for n in range(6)], "X1"),
        ],
    )
    def test_without_the_others_facts(self, desk, heading, others, own):
        grid, fuller = self.added(UNSORTED, after="Ash")
        facts = dict(zip(UNSORTED, map(str, others), strict=True)) | {"Fengsler": own}
        rows = long(fuller)
        rows[heading] = rows["area"].map(facts)
        is_mended(desk, rows, grid, repr(heading))

    @pytest.mark.parametrize(
        ("name", "cause"),
        [
            ("Prisons", "a setting"),
            ("NORTHLAND", "capitals"),
            ("Norway", "a country"),
            ("Female", "a kind of case"),
            ("65+", "a kind of case"),
            ("Rest of country", "a kind of case"),
            ("2020", "a number"),
        ],
    )
    def test_by_its_name(self, desk, name, cause):
        grid, fuller = self.added(UNSORTED, name)
        is_mended(desk, long(fuller), grid, cause)

    @pytest.mark.parametrize(
        ("share", "more", "cause"),
        [
            (0.5, 0, "as a share of it would"),
            (0, 900, "more cases than all"),
        ],
    )
    def test_by_its_counts(self, desk, share, more, cause):
        grid = outbreak(UNSORTED)
        counts = some_of(grid.sum(axis=1), share) + some_of([2 * more] * len(grid), 0.5)
        is_mended(desk, long(grid.assign(Kvinner=counts)), grid, cause)

    def test_the_mean_of_the_others(self, desk):
        grid = outbreak(UNSORTED)
        fuller = with_line(grid, "Snitt", grid.mean(axis=1).round().astype(int))
        assert "always the mean" in " ".join(desk.read(long(fuller)).warnings)

    def test_a_region_with_parts_that_the_file_lacks(self, desk):
        grid = outbreak(UNSORTED)
        more = np.random.default_rng(1).poisson(90, len(grid))
        rows = long(with_line(grid, "Northland", grid["Ash"] + more, after="Molu"))
        homes = dict.fromkeys(UNSORTED[:3], "Northland") | {"Northland": "Vale"}
        rows["parent"] = rows["area"].map(homes).fillna("Southland")
        is_mended(desk, rows, grid, "home of other areas")

    def test_a_place_out_of_order_that_the_total_vouches_for(self, desk):
        grid = outbreak([*SORTED, "Harbour"])
        desk.same(long(grid.assign(Total=grid.sum(axis=1))), expected=tidied(grid))

    def test_numbers_are_in_order(self, desk):
        grid = outbreak([f"Ward {number}" for number in range(1, 11)])
        desk.same(long(grid), expected=tidied(grid))


class TestAPartOfAnArea:
    @pytest.mark.parametrize("name", ["cases.csv", "cases.xlsx"])
    def test_indented(self, desk, name):
        grid = outbreak(UNSORTED)
        rows = long(with_line(grid, "  Bolby", some_of(grid["Ash"], 0.1), "Ash"))
        is_mended(desk, rows, grid, "indented, as if it were part of 'Ash'", name=name)

    @pytest.mark.parametrize("part", ["Molu City", "City of Molu", "North Molu"])
    def test_named_after_it(self, desk, part):
        grid = outbreak(UNSORTED)
        rows = long(with_line(grid, part, some_of(grid["Molu"], 0.1), "Dale"))
        is_mended(desk, rows, grid, "overlaps 'Molu'")

    def test_the_whole_may_be_the_one_to_leave_out(self, desk):
        grid = outbreak(UNSORTED)
        more = np.random.default_rng(1).poisson(60, len(grid))
        rows = long(with_line(grid, "Greater Molu", grid["Molu"] + more, "Dale"))
        (guess,) = desk.read(rows).guesses
        desk.same(rows, expected=tidied(grid), **guess.rivals[1].options)

    def test_out_of_order_below_it(self, desk):
        grid = outbreak(SORTED)
        rows = long(with_line(grid, "Torby", some_of(grid["Birch"], 0.1), "Birch"))
        is_mended(desk, rows, grid, "as if part of 'Birch'")

    def test_only_its_counts_show_it(self, desk):
        grid = outbreak(UNSORTED)
        rows = long(with_line(grid, "Bolby", some_of(grid["Ash"], 0.5), "Ash"))
        is_mended(desk, rows, grid, "rises and falls with 'Ash'")

    def test_many_parts_are_left_out_at_once(self, desk):
        grid = fuller = outbreak(UNSORTED)
        for number, area in enumerate(UNSORTED):
            fuller = with_line(fuller, f" Town{number}", some_of(grid[area], 0.1), area)
        is_mended(desk, long(fuller), grid, "each may be part of another")

    def test_a_namesake_that_sometimes_has_more_cases_is_no_part(self, desk):
        grid = outbreak(["Molu", "Kesh", "Molu City", "Ash"], sizes=[1, 1, 1, 1])
        desk.same(long(grid), expected=tidied(grid))

    def test_a_space_after_each_comma_is_no_indent(self, desk):
        grid = outbreak(UNSORTED)
        text = long(grid).to_csv(index=False).replace(",", ", ")
        desk.same(text, expected=tidied(grid))


def test_a_total_that_is_less_than_the_areas_together(desk):
    grid = outbreak(UNSORTED)
    rows = long(grid.assign(Total=grid.mean(axis=1).round().astype(int)))
    desk.same(rows, expected=tidied(grid), warns=["If the numbers are rates"])


@pytest.mark.parametrize("named", [False, True])
def test_tiers_that_only_the_codes_tell_apart(desk, named):
    """The nation, regions, counties and districts, with the unitary areas twice."""
    districts = [f"E07{number:06}" for number in range(24)]
    unitary = [f"E06{number:06}" for number in range(12)]
    grid = outbreak(districts + unitary, days=30)
    counties = {f"E10{n:06}": grid[districts[n::6]].sum(axis=1) for n in range(6)}
    regions = {f"E12{n:06}": grid.iloc[:, n::3].sum(axis=1) for n in range(3)}
    nation = {"E92000001": grid.sum(axis=1) + np.arange(30) % 20}
    rows = long(grid.assign(**counties, **regions, **nation))
    rows = pd.concat([rows, long(grid[unitary])])
    if named:
        rows = rows.assign(area_code=rows["area"], area="Place " + rows["area"])
        grid = grid.add_prefix("Place ")
    warns = ["duplicate rows", "only their codes and counts"]
    reading = desk.same(rows, expected=tidied(grid), warns=warns)
    confirmed = {k: v for guess in reading.guesses for k, v in guess.options.items()}
    desk.same(rows, expected=tidied(grid), **confirmed)


def test_codes_of_two_kinds_that_do_not_overlap(desk):
    grid = outbreak([f"E0{kind}{number:06}" for kind in (6, 7) for number in range(5)])
    desk.same(long(grid), expected=tidied(grid))
