"""How often each method is right on real counts.

It also writes data/evaluate/real_counts.csv, a setting at a time. In the environment:

- RUNS sets a trial on other seeds, which leaves that file alone.
- SETTINGS is a pattern. Only the settings that match it are run.
- RESUME=1 keeps each recorded row whose fingerprint still holds.
"""

import contextlib
import os
import re
import sys
from dataclasses import replace
from unittest import mock

import numpy as np
import pandas as pd

import real_counts
from real_counts import Scene
from ttibook import datasets
from ttibook.evaluation import _challenges, _record, calibration
from ttibook.evaluation._ratio import regression

FULL = 1000
RUNS = int(os.environ.get("RUNS", FULL))
#: Trials, and any tuning, must keep off the seed of the recorded figures.
SEED = 2021 if RUNS == FULL else 0
#: The recorded table calls the default method "assess", and the simpler "evaluate".
METHODS = ("assess", "ratio-regression-1", "evaluate")

TITLE = "The evaluation on real counts"
METHOD = """
Three columns give the share of runs with a verdict, by each method: the **default**
(`ratio-regression-2`), the **older** one (`ratio-regression-1`) and the **simpler** one
(`gap-over-noise-1`). With no effect, the share that got "fell" follows in brackets.
With a planted cut, only "fell" is counted. A dash marks a figure that was not measured.

The other columns are for the default. The **ratio** is the median estimate of R over
its counterfactual, so it should be 1 with no effect and 0.8 with a 20% cut. The
**coverage** is the share of 95% intervals that hold the true number averted.
`evaluation.calibration.real_counts()` gives both for every method.
"""
HEADINGS = dict(zip(METHODS, ["Default", "Older", "Simpler"], strict=True))

TEN = {"treated": 10, "areas": None}
WEEKLY = {"panel": "districts", "weekly": True}
TESTS = {"known": ("population", "region", "tests")}
NO_REGIONS, NO_POPULATIONS = {"known": ("population",)}, {"known": ("region",)}
LONG, SHORT = {"before": 39 * 7}, {"before": 15 * 7}
CITY = {"choice": "conurbation", "areas": None}
HOTTEST = {"choice": "hot spot", "areas": 100}
NEIGHBOURS = Scene(3, choice="one region", **TEN)
HOT_SPOT = Scene(7, choice="hot spot")
BUSY = Scene(8, daily=(15, 300), cut=0.2)
WEEKLY_CUT = Scene(11, daily=(15, 300), cut=0.2, **WEEKLY)

#: The designs that real programmes have: a city, a handful of areas, or a surge.
HARD_SCENES = {
    "A conurbation, 39 weeks of history": Scene(21, **CITY, **LONG),
    "A conurbation, 15 weeks of history": Scene(22, **CITY, **SHORT),
    "10% cut in a conurbation, 39 weeks of history": Scene(23, cut=0.1, **CITY, **LONG),
    "One of 6 areas": Scene(24, areas=6, **LONG),
    "One of 10 areas": Scene(25, areas=10, **LONG),
    "One of 16 areas": Scene(26, areas=16, **LONG),
    "20% cut in one of 10 areas": Scene(27, areas=10, cut=0.2, **LONG),
    "The hottest of 100": Scene(28, **HOTTEST),
    "40% cut in the hottest of 100": Scene(29, cut=0.4, **HOTTEST),
    "One of 10 areas, 15 weeks of history": Scene(30, areas=10, **SHORT),
    "Three of 10 areas": Scene(31, areas=10, treated=3, **LONG),
    "A conurbation, weekly, 15 weeks of history": Scene(32, **CITY, **SHORT, **WEEKLY),
    "10% cut in ten areas of one region": replace(NEIGHBOURS, seed=33, cut=0.1),
    "10% cut in ten scattered areas, regions not given": Scene(
        34, cut=0.1, **TEN, **NO_REGIONS
    ),
}
USUAL_SCENES = {
    "One area": Scene(16),
    "Ten scattered areas": Scene(2, **TEN),
    "Ten areas of one region": NEIGHBOURS,
    "Ten areas of one region, regions not given": replace(NEIGHBOURS, **NO_REGIONS),
    "Ten areas, two starts": Scene(4, staggered=True, **TEN),
    "One area, weekly": Scene(5, **WEEKLY),
    "One area, deaths": Scene(6, panel="deaths"),
    "Hot spot": HOT_SPOT,
    "Hot spot, populations not given": replace(HOT_SPOT, **NO_POPULATIONS),
    "Tests and cases found rise by half": Scene(12, found=1.5, **WEEKLY, **TESTS),
    "The same, a week after the start": Scene(
        15, found=1.5, found_from=7, **WEEKLY, **TESTS
    ),
    "20% cut, 15–300 cases a day": BUSY,
    "20% cut, regions not given": replace(BUSY, **NO_REGIONS),
    "20% cut, weekly": WEEKLY_CUT,
    "20% cut, weekly, with tests": replace(WEEKLY_CUT, **TESTS),
    "20% cut in a hot spot": Scene(14, choice="hot spot", cut=0.2),
    "30% cut, 1–5 cases a day": Scene(9, daily=(1, 5), cut=0.3),
    "10% cut in ten scattered areas": Scene(10, cut=0.1, **TEN),
    "The cut said to be detectable": Scene(13, daily=(5, 300), cut=None),
}
SCENES = HARD_SCENES | USUAL_SCENES


def methods_of(name):
    """`evaluate` takes one start and no planned cut, in the usual settings alone."""
    scene = SCENES[name]
    simple = name in USUAL_SCENES and not scene.staggered and scene.cut is not None
    return METHODS if simple else METHODS[:2]


def result_of(method, run, rows=None):
    if method == "evaluate":
        return real_counts.by_evaluate(run)
    chosen = {} if method == "assess" else {"method": method}
    return real_counts.by_assess(run, rows, **chosen)


def remembering(function, key_of, most):
    """Wrap a pure function, so that it is not run twice on the same numbers."""
    answers = {}

    def wrapped(*arguments, **named):
        key = key_of(*arguments, **named)
        if key not in answers:
            if len(answers) >= most:
                del answers[next(iter(answers))]
            answers[key] = function(*arguments, **named), arguments  # keeps ids alive
        return answers[key][0]

    return wrapped


def numbers_fitted(predictors, y, controls):
    arrays = predictors.values, predictors.region, predictors.weights, y, controls
    return hash(b"".join(array.tobytes() for array in arrays))


@contextlib.contextmanager
def shortcuts():
    """Save work that can change no figure here. A unit test holds them to that.

    The methods share a record and any regression that they have in common. The checks
    that can only warn are left out, and the rest run only if there is a verdict that
    they could withhold.
    """
    deciding = _challenges.deciding

    def if_needed(trial, *arguments):
        return deciding(trial, *arguments) if trial.direction else []

    fit = remembering(regression.fit, numbers_fitted, 2000)
    record = remembering(_record.make_record, lambda rows, *_: id(rows), 1)

    def make_record(*arguments):
        made, warnings = record(*arguments)
        return made, list(warnings)

    with (
        mock.patch.multiple(_challenges, advisory=lambda *_: [], deciding=if_needed),
        mock.patch.object(regression, "fit", fit),
        mock.patch.object(_record, "make_record", make_record),
    ):
        yield


def measures(result, run):
    covered = np.nan
    if run.scene.cut and not np.isnan(result.p_value):
        low, high = result.averted_interval
        covered = low <= run.averted <= high
    return {
        "fell": result.verdict == "fell",
        "rose": result.verdict == "rose",
        "estimated": not np.isnan(result.p_value),
        "effect": result.effect,
        "ratio": result.ratio,
        "coverage": covered,
    }


def summarise(scene, methods, count, seed):
    """Give every method the same runs, and yield each one's means and medians."""
    panel, answers = real_counts.real(scene.panel), {method: [] for method in methods}
    with shortcuts():
        for number in range(count):
            rng = np.random.default_rng([seed, scene.seed, number])
            run = real_counts.draw(scene, panel, rng)
            rows = real_counts.table(run)
            for method in methods:
                answers[method].append(measures(result_of(method, run, rows), run))
    for method in methods:
        table = pd.DataFrame(answers[method]).astype(float)
        found = table.mean().to_dict() | table[["effect", "ratio"]].median().to_dict()
        yield method, {name: round(value, 4) for name, value in found.items()}


def fingerprint(method, scene):
    """Add up the numbers of one run on stored counts, to tie a row to the code."""
    any_size = replace(scene, daily=(0, np.inf))
    run = real_counts.draw(any_size, real_counts.simulated(), real_counts.NoChance())
    with mock.patch.object(_challenges, "advisory", lambda *_: []):
        result = result_of(method, run)
    numbers = [result.effect, *result.ratio_interval, result.p_value, result.detectable]
    numbers += [result.averted / 1000, len(result.reasons), *result.checks["effect"]]
    return round(float(np.nansum(numbers)), 6)


def show(results):
    """Return the manual's rows, with the methods side by side."""

    def by_method(name, written):
        rows = results.loc[name]
        return {
            heading: written(rows.loc[method]) if method in rows.index else "–"
            for method, heading in HEADINGS.items()
        }

    def alarms(row):
        return f"{row['fell'] + row['rose']:.1%}\N{NO-BREAK SPACE}({row['fell']:.1%})"

    default = results.xs("assess", level="method")
    recorded = [name for name in SCENES if name in default.index]
    for name in (name for name in recorded if SCENES[name].cut == 0):
        yield {
            "No effect": name,
            **by_method(name, alarms),
            "Ratio": f"{default.loc[name, 'ratio']:.3f}",
        }
    for name in (name for name in recorded if SCENES[name].cut != 0):
        coverage = default.loc[name, "coverage"]
        yield {
            "Planted cut": name,
            **by_method(name, lambda row: f"{row['fell']:.1%}"),
            "Ratio": f"{default.loc[name, 'ratio']:.2f}",
            "Coverage": "–" if np.isnan(coverage) else f"{coverage:.1%}",
        }


def recorded_rows():
    if RUNS != FULL:
        return {}
    table = pd.read_csv(calibration.REAL_FILE, index_col=["setting", "method"])
    return table.to_dict("index")


def as_table(rows):
    order = [(name, method) for name in SCENES for method in methods_of(name)]
    table = pd.DataFrame.from_dict(
        {key: rows[key] for key in order if key in rows}, "index"
    )
    return table.rename_axis(["setting", "method"])


def run():
    try:
        real_counts.real("cases"), real_counts.real("districts")
    except datasets.MissingData as error:
        sys.exit(str(error))
    rows = recorded_rows()
    for name, scene in SCENES.items():
        if not re.search(os.environ.get("SETTINGS", ""), name):
            continue
        prints = {method: fingerprint(method, scene) for method in methods_of(name)}
        methods = [
            method
            for method, now in prints.items()
            if not os.environ.get("RESUME")
            or rows.get((name, method), {}).get("fingerprint") != now
        ]
        if not methods:
            continue
        for method, found in summarise(scene, methods, RUNS, SEED):
            rows[name, method] = {"runs": RUNS, **found, "fingerprint": prints[method]}
            print(name, method, found, file=sys.stderr, flush=True)
        if RUNS == FULL:
            as_table(rows).to_csv(calibration.REAL_FILE, lineterminator="\n")
    return list(show(as_table(rows)))
