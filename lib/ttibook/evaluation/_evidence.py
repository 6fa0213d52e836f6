"""What a result amounts to: its kind, and what might have made it otherwise."""

import datetime
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ttibook.evaluation._design import SHORTEST_FIT
from ttibook.evaluation._method import LEVEL, Trial
from ttibook.evaluation._record import WEEK
from ttibook.evaluation._settings import moments

#: The verdict for each direction that the test can find.
VERDICTS = {-1: "fell", 0: "cannot_tell", 1: "rose"}
#: The reasons that point to something wrong with the counts or with the comparison.
FAULTS = {"missing_counts", "poor_fit", "false_start", "backlog", "testing"}
#: A p-value up to this is a near miss: second of 20 areas, or twice the test's level.
SUGGESTIVE = 0.1
#: A cut in R is large if it is at least this, which would stop an epidemic at R = 1.25.
LARGE_CUT = 0.2
#: A stated mean delay could well be wrong by this many days.
_DELAY_ERROR = 3
#: A hot spot has more cases per head than this share of the donors, and also this
#: many times their median.
_HOT_QUANTILE, _HOT_MULTIPLE = 0.95, 2


def kind(trial: Trial, reasons: Mapping[str, str], checks: pd.DataFrame) -> str:
    if not reasons:
        return "clear"
    if reasons.keys() & FAULTS:
        return "fault"
    if "within_noise" not in reasons:
        return "too_little_information"
    if trial.p_value <= SUGGESTIVE:
        # A near miss gets no more credit than a verdict would have.
        already = false_start_direction(checks) * trial.effect > 0
        return "fault" if already else "suggestive"
    if largest_cut(trial, checks) < LARGE_CUT:
        return "large_effect_ruled_out"
    return "too_little_information"


def largest_cut(trial: Trial, checks: pd.DataFrame) -> float:
    """Return the largest cut in R that fits the counts, scaled by tests or not.

    More testing can hide a fall, so a cut is ruled out only if both rule it out.
    """
    scaled = checks.loc[checks["check"] == "scaled_by_tests", "lower"].dropna()
    return 1 - trial.ratio_of(min([trial.interval[0], *scaled]))


def false_start_direction(checks: pd.DataFrame) -> int:
    """Return -1 if the false start found a fall, 1 for a rise, and 0 for neither."""
    found = checks[(checks["check"] == "false_start") & (checks["p_value"] <= LEVEL)]
    return int(np.sign(found["effect"].sum()))


def verdict_by_delay(
    trial: Trial, reasons: Mapping[str, str], checks: pd.DataFrame
) -> dict[float, str]:
    if reasons.keys() - {"within_noise"}:
        return {}
    assumed, _ = moments(trial.design.plan.delay)
    tried = checks[checks["check"] == "other_delay"].dropna(subset="p_value")
    different = {}
    for row in tried.itertuples():
        mean = float(row.variant)
        plausible = assumed == 0 or round(abs(mean - assumed)) <= _DELAY_ERROR
        direction = int(np.sign(row.effect)) if row.p_value <= LEVEL else 0
        if plausible and direction != trial.direction:
            different[mean] = VERDICTS[direction]
    return different


def history_needed_from(
    trial: Trial, reasons: Mapping[str, str]
) -> datetime.date | None:
    record, fit = trial.design.record, trial.design.plan.fit
    first = trial.history_needed_from
    if first is None and "short_record" in reasons and len(fit) < SHORTEST_FIT:
        first = fit.stop - SHORTEST_FIT - record.run_in
    return record.date(first).date() if first is not None and first < 0 else None


def surge(trial: Trial, checks: pd.DataFrame) -> bool:
    return false_start_direction(checks) > 0 or _is_hot_spot(trial)


def _is_hot_spot(trial: Trial) -> bool:
    """Say whether the treated areas stood out, per head, in the fit's last week."""
    design, record = trial.design, trial.design.record
    if record.population is None or not trial.estimated:
        return False
    for plan in design.cohorts:
        treated = design.areas_with(plan)
        week = record.cases[plan.fit.stop - WEEK : plan.fit.stop].sum(axis=0)
        others = (week / record.population)[trial.donors]
        others = others[~np.isnan(others)]
        if not len(others):
            continue
        own = week[treated].sum() / record.population[treated].sum()
        median, high = np.quantile(others, [0.5, _HOT_QUANTILE])
        if own > max(high, _HOT_MULTIPLE * median):
            return True
    return False


def hot_spot_warnings(trial: Trial) -> Iterator[str]:
    if trial.effect < 0 and _is_hot_spot(trial):
        yield (
            f"The programme began in a surge: {trial.design.name} had over twice the "
            "typical area's cases per head. The prediction allows for hot spots "
            "slowing down, but a one-off outbreak can end faster by itself."
        )
