"""The recorded error rates belong to the methods as they are now.

Each row holds a sum of the numbers from a run on stored counts. If one of these
tests fails, run the benchmark that it names, and bring the README up to date.
"""

import importlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import real_counts
from ttibook.evaluation import calibration
from ttibook.evaluation._ratio import groups

#: The sum of the placebo groups below, on the NumPy that recorded the figures.
RECORDED_DRAWS = 233_298


@pytest.fixture
def benchmark(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module


@pytest.mark.parametrize("of_groups", [False, True], ids=["one area", "groups"])
def test_the_figures_on_real_counts(benchmark, of_groups):
    if of_groups and groups.draw(np.arange(48) % 4, 10).sum() != RECORDED_DRAWS:
        pytest.skip("this NumPy draws other placebo groups")
    bench, table = benchmark("bench_assess"), pd.read_csv(calibration.REAL_FILE)
    then = table.set_index(["setting", "method"])["fingerprint"].to_dict()
    now = {
        (name, method): bench.fingerprint(method, scene)
        for name, scene in bench.SCENES.items()
        for method in bench.methods_of(name)
        if of_groups == (scene.treated > 1 or scene.choice == "conurbation")
    }
    recorded = {row: then.get(row) for row in now}
    assert now == pytest.approx(recorded, abs=1e-4), "run `make bench ONLY=assess`"
    assert set(calibration.real_counts()["runs"]) == {bench.FULL}


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["20% cut in a hot spot", "One area", "20% cut in one of 10 areas"]
)
def test_the_benchmarks_shortcuts_change_no_figure(benchmark, name):
    bench, panel = benchmark("bench_assess"), real_counts.simulated()
    rng = np.random.default_rng(0)
    runs = [real_counts.draw(bench.SCENES[name], panel, rng) for _ in range(8)]

    def figures():
        tables = [real_counts.table(run) for run in runs]
        return pd.DataFrame(
            bench.measures(bench.result_of(method, run, rows), run)
            for run, rows in zip(runs, tables, strict=True)
            for method in bench.METHODS[:2]
        )

    with bench.shortcuts():
        quick = figures()
    pd.testing.assert_frame_equal(quick, figures(), check_exact=True)


def test_the_readme_quotes_those_figures():
    rows = pd.read_csv(calibration.REAL_FILE).query("method == 'assess'")
    rows = rows.set_index("setting")
    alarms = rows.loc["One area", ["fell", "rose"]].sum()
    power = rows.loc["20% cut, 15–300 cases a day", "fell"]
    readme = " ".join(
        (Path(__file__).parents[3] / "README.md").read_text("utf-8").split()
    )
    assert f"{alarms:.1%} false alarms" in readme
    assert f"20% cut in R {power:.1%} of the time" in readme
    hot_spot = rows.loc["20% cut in a hot spot", "fell"]
    assert f"{hot_spot:.1%} of the time in a hot spot" in readme


def test_the_figures_on_simulated_studies(benchmark):
    bench, table = benchmark("bench_calibration"), pd.read_csv(calibration.FILE)
    now = {row.name: bench.fingerprint(row) for row in bench.ROWS}
    then = table.set_index("setting")["fingerprint"].to_dict()
    assert now == pytest.approx(then, abs=1e-4), "run `make bench ONLY=calibration`"
    assert set(calibration.load()["studies"]) == {bench.FULL}


def test_the_default_method_keeps_within_its_error_rates():
    new = calibration.real_counts().xs("assess", level="method")
    fell, alarms = new["fell"], new["fell"] + new["rose"]
    handfuls = [f"One of {areas} areas" for areas in (6, 10, 16)]
    assert alarms[["A conurbation, 39 weeks of history", *handfuls]].max() <= 0.07
    assert alarms["A conurbation, 15 weeks of history"] <= 0.1
    assert fell["The hottest of 100"] <= 0.04
    assert fell["40% cut in the hottest of 100"] >= 0.85
    assert fell["20% cut in one of 10 areas"] >= 0.55


def test_the_manual_says_where_the_default_method_falls_short():
    """If this fails, rewrite that section of the page of error rates."""
    fell = calibration.real_counts()["fell"].unstack("method")
    new, old = fell["assess"], fell["ratio-regression-1"]
    cut = "10% cut in a conurbation, 39 weeks of history"
    assert 0.5 < new[cut] < old[cut] < 0.65
    for taken_for_a_city in "areas of one region", "scattered areas, regions not given":
        row = f"10% cut in ten {taken_for_a_city}"
        assert new[row] < old[row] - 0.05
    assert new["Hot spot"] > old["Hot spot"]
