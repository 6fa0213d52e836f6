"""Areas whose reports end, leaving zeros."""

import pytest

from simulated_studies import steady
from ttibook.evaluation import assess, report

GROUP = ["A0", "A1", "A2"]
START = "2021-04-14"


def assessed(stopping, first_zero="2021-04-21", scale=1, **options):
    table = (steady() * scale).round()
    table.loc[first_zero:, stopping] = 0
    return assess(table, dict.fromkeys(GROUP, START), checks=False, **options)


@pytest.mark.parametrize("first_zero", ["2021-04-05", START, "2021-05-05"])
def test_a_member_that_stops_reporting_is_a_fault_and_no_fall(first_zero):
    result = assessed(["A1"], first_zero)
    assert (result.verdict, result.evidence) == ("cannot_tell", "fault")
    assert f"A1 (from {first_zero})" in result.reasons["missing_counts"]


def test_the_estimate_stays_that_of_the_first_method():
    old = assessed(["A1"], method="ratio-regression-1")
    assert assessed(["A1"]).effect == old.effect
    assert "missing_counts" not in old.reasons


def test_a_whole_group_that_stops_is_left_to_the_caution():
    result = assessed(GROUP)
    assert "missing_counts" not in result.reasons
    assert any("Check that reporting did not stop" in w for w in result.warnings)


def test_a_quiet_member_may_reach_zero():
    assert "missing_counts" not in assessed(["A1"], scale=0.001).reasons


def test_a_donor_that_stops_is_named_and_reaches_the_first_page(tmp_path):
    result = assessed(["A7"])
    assert any("A7 (from 2021-04-21)" in warning for warning in result.warnings)
    page, *_ = report.write(result, tmp_path)
    assert "If reporting stopped there, these figures" in page.read_text("utf-8")
    assert not any("stop dead" in w for w in assessed(["A7"], exclude=["A7"]).warnings)
