"""What ``ratio-regression-2`` adds: groups that move together, and a few areas."""

import dataclasses
import math

import numpy as np
import pandas as pd
import pytest

from simulated_studies import rows, steady
from ttibook.evaluation import assess, plan
from ttibook.evaluation._ratio import co_movement, earlier_starts, scale

FIRST = "ratio-regression-1"
CITY = ["A0", "A4", "A8", "A12", "A16"]  # half of the first region


def assessed(table, areas, start, regions=True, **options):
    long = rows(table).assign(population=1e5)
    if regions:
        long["region"] = long["area"].str[1:].astype(int) % 4
    programme = dict.fromkeys(areas, table.index[start])
    return assess(long, programme, **{"checks": False} | options)


def test_one_area_among_twenty_is_ranked_as_by_the_first_method():
    table = steady(areas=20, days=250, changes={"A0": (220, -0.01)})
    new, old = assessed(table, ["A0"], 220), assessed(table, ["A0"], 220, method=FIRST)
    assert (new.method, old.method) == ("ratio-regression-2", FIRST)
    assert (new.effect, new.interval, new.p_value) == (old.effect, old.interval, 0.05)
    assert (new.earlier_starts, new.co_movement) == (0, 1)


def test_a_group_that_has_moved_together_needs_a_larger_change():
    apart = assessed(steady(days=250), CITY, 220)
    table = steady(days=250, together=CITY)
    new, old = assessed(table, CITY, 220), assessed(table, CITY, 220, method=FIRST)
    assert new.weeks_of_history == apart.weeks_of_history == 26
    assert new.co_movement > 1.5 * apart.co_movement
    assert (new.effect, new.averted) == (old.effect, old.averted)
    assert new.interval[0] < old.interval[0] and new.interval[1] > old.interval[1]
    assert new.p_value >= old.p_value and new.detectable > 1.3 * old.detectable


def test_a_scattered_group_loses_little():
    scattered = assessed(steady(days=250), ["A0", "A1", "A2", "A3"], 220)
    assert scattered._trial.together.assumed == 1
    assert 1 <= scattered.co_movement < 1.8


def test_the_history_ends_before_the_start():
    table = steady(days=250)
    changed = table.copy()
    changed.loc[table.index[220] :, CITY] *= 3
    one, other = assessed(table, CITY, 220), assessed(changed, CITY, 220)
    assert one.co_movement == other.co_movement
    one, other = (assessed(t.iloc[:, :8], ["A0"], 220) for t in (table, changed))
    assert one.earlier_starts > 20
    factor = one.scores.iloc[1] / other.scores.iloc[1]
    np.testing.assert_allclose(one.scores[1:], factor * other.scores[1:])


def test_with_little_history_a_group_is_judged_cautiously_and_told_why():
    result = assessed(steady(days=60), CITY, 30)
    assert result.weeks_of_history == 0
    # With 7,000 cases a week, all but 1 part in 71 of the noise is lasting.
    assert result.co_movement == pytest.approx(1 + 0.35 * 4 * 70 / 71, abs=0.005)
    assert any(
        "cautious, because the record is too short" in w for w in result.warnings
    )


def test_the_assumption_counts_for_eight_weeks():
    assert co_movement.CoMovement(2, measured=4, weeks=20, worth=8).factor == 3
    assert co_movement.CoMovement(1, measured=0.5, weeks=26, worth=26).factor == 1


def test_neighbours_with_few_cases_are_assumed_to_share_less():
    result = assessed((steady(days=60) / 70).round(), CITY, 30)
    # With 100 cases a week, half of the noise is chance in each area's own counts.
    assert result.co_movement == pytest.approx(1 + 0.35 * 4 / 2, abs=0.02)


def test_a_history_with_few_cases_counts_for_little_and_says_so():
    table = steady(days=250)
    wave = np.exp(np.clip(np.arange(250) - 220, -60, 0) / 8)
    counts = np.random.RandomState(0).poisson(table.mul(wave, axis=0))
    result = assessed(pd.DataFrame(counts, table.index, table.columns), CITY, 220)
    assert result.weeks_of_history == 26
    assert result._trial.together.worth < co_movement.ASSUMPTION_WEEKS
    assert any("too few cases in earlier weeks" in w for w in result.warnings)


def test_co_movement_seen_at_low_counts_is_scaled_up_for_high_ones():
    table = steady(days=250, together=CITY) / 70
    later = table.copy()
    later.loc[table.index[220] :] *= 10
    low, high = (assessed(t, CITY, 220)._trial.together for t in (table, later))
    assert high.measured - 1 > 1.5 * (low.measured - 1) > 0


@pytest.mark.parametrize(("areas", "weeks"), [(6, 18), (10, 13), (16, 10)])
def test_a_few_areas_get_a_verdict_from_just_the_history_asked_for(areas, weeks):
    table = steady(areas=areas, days=260, changes={"A0": (227, -0.2)})
    short = assessed(table.iloc[170:], ["A0"], 50, delay=7)
    assert list(short.reasons) == ["too_few_areas"]
    assert f"given {weeks} weeks of history" in short.reasons["too_few_areas"]

    first = table.index.get_loc(pd.Timestamp(short.history_needed_from))
    enough = assessed(table.iloc[first:], ["A0"], 220 - first, delay=7)
    assert enough.verdict == "fell" and enough.ratio_interval[1] < 1
    less = assessed(table.iloc[first + 1 :], ["A0"], 219 - first, delay=7)
    assert list(less.reasons) == ["too_few_areas"]
    assert assessed(table, ["A0"], 220, delay=7, method=FIRST).verdict == "cannot_tell"


def test_overlapping_starts_do_not_overstate_the_evidence():
    table = steady(areas=10, days=290, changes={"A0": (260, -0.2)})
    result = assessed(table, ["A0"], 260)
    assert (result.earlier_starts, len(result.scores)) == (26, 261)
    days_covered = 25 * 7 + 28
    assert result.p_value == pytest.approx(1 / (1 + 10 * days_covered / 28))


def test_five_areas_are_too_few_whatever_the_history():
    table = steady(areas=5, days=290, changes={"A0": (260, -0.2)})
    result = assessed(table, ["A0"], 260)
    assert "It takes 6" in result.reasons["too_few_areas"]
    assert result.history_needed_from is None


@pytest.mark.parametrize(
    ("areas", "treated"), [(8, ["A0"]), (10, ["A0", "A1"]), (40, CITY)]
)
def test_the_interval_ends_where_the_test_begins_to_reject(areas, treated):
    changes = dict.fromkeys(treated, (220, 0.1))  # for a cut it is then widened
    result = assessed(steady(areas, 250, changes, together=treated), treated, 220)
    trial, (cohort,) = result._trial, result._trial.cohorts

    def p_value(ratio):
        moved = dataclasses.replace(cohort, y=cohort.y - math.log(ratio) * cohort.own)
        return dataclasses.replace(trial, cohorts=(moved,)).tested().p_value

    low, high = result.ratio_interval
    assert low > 1
    assert max(p_value(low * 0.9999), p_value(high * 1.0001)) <= 0.05
    assert min(p_value(low * 1.0001), p_value(high * 0.9999)) > 0.05


def test_a_whole_region_is_ranked_among_earlier_starts():
    region = [f"A{n}" for n in range(0, 40, 4)]
    table = steady(days=250, changes=dict.fromkeys(region, (220, -0.15)))
    assert "too_few_areas" in assessed(table, region, 220, method=FIRST).reasons
    result = assessed(table, region, 220)
    assert result.verdict == "fell" and result.earlier_starts


def test_weekly_totals_and_two_starts_can_use_earlier_starts():
    changes = {"A0": (217, -0.15), "A1": (231, -0.15)}
    weeks = steady(12, 266, changes).resample("7D").sum()
    result = assess(weeks, {"A0": weeks.index[31], "A1": weeks.index[33]})
    assert result.verdict == "fell" and result.earlier_starts > 20


def test_gaps_in_the_history_are_passed_over():
    table = steady(areas=8, days=290, changes={"A0": (260, -0.2)})
    table.iloc[100, 3] = np.nan
    table.iloc[:60] = 0
    assert assessed(table, ["A0"], 260).verdict == "fell"


def test_a_false_start_withholds_only_a_verdict_in_its_own_direction():
    table = steady(days=150, changes={"A0": (92, 0.04)})
    table.iloc[120:, 0] *= np.exp(-0.2 * np.arange(30))
    new = assessed(table, ["A0"], 120, checks=True)
    old = assessed(table, ["A0"], 120, checks=True, method=FIRST)
    assert (new.verdict, list(old.reasons)) == ("fell", ["false_start"])
    assert new.surge and any("shows a surge in R" in w for w in new.warnings)


def test_a_missing_early_count_shortens_the_fit():
    table = steady(days=130, changes={"A0": (100, -0.1)})
    table.iloc[56, 0] = np.nan
    result = assessed(table, ["A0"], 100)
    assert result.verdict == "fell" and "The fit begins late" in result.warnings[0]
    remedy = assessed(table, ["A0"], 100, method=FIRST).reasons["missing_counts"]
    assert f"begin the fit on {result.fitted[0].date()}" in remedy


def test_one_blank_among_the_tests_withholds_nothing():
    table = steady(days=130, changes={"A0": (100, -0.1)})
    tests = table * 0 + 5000
    tests.iloc[110, 0] = np.nan
    long = rows(table).assign(tests=rows(tests)["cases"])
    programme = {"A0": table.index[100]}
    assert assess(long, programme).verdict == "fell"
    said = assess(long, programme, method=FIRST).reasons["testing"]
    assert f"A0 on {table.index[110].date()}" in said and "Supply them" in said


def test_plan_uses_the_same_test():
    table = steady(areas=8, days=170)
    (row,) = plan(table, ["A0"], [28], sizes=[1]).to_dict("records")
    latest = assess(table, {"A0": table.index[142]}, checks=False).detectable
    assert row["starts"] == 4 and row["best"] <= latest <= row["worst"]
    assert plan(table, ["A0"], [28], sizes=[1], method=FIRST)["starts"][0] == 0


def test_the_expected_scale_counts_for_eight_areas():
    # Ten areas leave eight degrees of freedom, so the two scales count equally.
    date = scale.Spread(squares=8 * 3 + 2**2, freedom=9, expected=0.5)
    assert date.scale_without(np.array(2), usual=2) == pytest.approx(math.sqrt(2))
    dates = [scale.Spread(9, 9, 1), scale.Spread(72, 9, 2)]
    assert scale.usual_ratio(dates) == pytest.approx(2)


def test_a_date_with_few_cases_is_expected_to_be_noisy():
    table = steady(areas=8, days=250)
    trial = assessed(table, ["A0"], 220)._trial
    (cohort,) = trial.cohorts

    def expected(cases):
        return scale.Spread.of(cohort.model, cohort.y, np.full((4, 8), cases)).expected

    assert expected(9) / expected(99) == pytest.approx((0.1 + 0.01) / (0.01 + 0.01))


def test_the_treated_areas_own_cases_do_not_move_the_expected_scale():
    table = steady(areas=8, days=250)
    emptied = table.copy()
    emptied.iloc[227:, 0] //= 100

    def spread(counts):
        trial = assessed(counts, ["A0"], 220)._trial
        record = trial.design.record
        return earlier_starts.real_spread(record, trial.cohorts, trial.areas)

    assert spread(emptied).expected == pytest.approx(spread(table).expected)
    assert spread(emptied).squares > 10 * spread(table).squares
