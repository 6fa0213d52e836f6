"""The answer, and the tables behind it."""

import datetime
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ttibook.casefile import Reading
from ttibook.evaluation import _averted, _challenges, _describe, _evidence, _released
from ttibook.evaluation._challenges import Check
from ttibook.evaluation._method import LEVEL, UNKNOWN, Trial
from ttibook.evaluation._record import WEEK
from ttibook.evaluation._settings import Settings

Period = tuple[pd.Timestamp, pd.Timestamp]


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """The result of :func:`assess` or :func:`evaluate`. An unknown number is NaN.

    Attributes
    ----------
    verdict
        ``"fell"``, ``"rose"`` or ``"cannot_tell"``.
    reasons
        Why it cannot tell: a sentence for each of the codes ``no_control``,
        ``too_few_areas``, ``short_record``, ``missing_counts``, ``too_few_cases``,
        ``poor_fit``, ``false_start``, ``backlog``, ``testing`` and ``within_noise``
        that applies.
    effect
        The mean change in R over the horizon, against the control.
    interval, interval_level
        The effects that the test would not reject, and the chance that such an
        interval holds the truth: at least 0.95 wherever a verdict was possible.
    p_value, smallest_p
        The treated area's or group's rank over the number ranked, and the least
        that this could have been. Placebos from earlier starts overlap, so with
        those the least is one over the number that they are worth.
    synthetic_r
        The control's mean R over the horizon.
    exposure
        The share of the compared cases that were infected from the start on.
        The effect allows for it. It is 1 with no delay.
    warnings
        What to look into. It includes every reason but ``within_noise``, and the
        reader's warnings if it was given a :class:`~ttibook.casefile.Reading`.
    settings, reading
        What was asked, and that reading or None.
    outcome
        What was counted, such as ``"admissions"``.
    """

    verdict: str
    reasons: dict[str, str]
    effect: float
    interval: tuple[float, float]
    interval_level: float
    p_value: float
    smallest_p: float
    synthetic_r: float
    exposure: float
    warnings: list[str]
    settings: Settings
    reading: Reading | None
    outcome: str = field(default="cases", kw_only=True)
    _trial: Trial = field(kw_only=True)
    _testing: Trial | None = field(kw_only=True)
    _checks: list[Check] = field(kw_only=True)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(_released.upgraded(state))

    def __repr__(self) -> str:
        more = f" and {n} more" if (n := len(self.programme) - 1) else ""
        return (
            f"<Evaluation of {self.settings.area!r}{more} from {self.settings.start}: "
            f"{self.verdict}, effect {self.effect:+.3f}, p {self.p_value:.3g}>"
        )

    @property
    def method(self) -> str:
        """The test's name. One that gives other answers gets another name."""
        return self._trial.METHOD

    @property
    def evidence(self) -> str:
        """What kind of answer this is.

        It is ``"clear"`` if there is a verdict. Otherwise it is ``"suggestive"``,
        ``"large_effect_ruled_out"``, ``"too_little_information"`` or ``"fault"``.
        """
        return _evidence.kind(self._trial, self.reasons, self.checks)

    @property
    def run_again_on(self) -> datetime.date | None:
        """The date that the counts must reach, if they end before the horizon does."""
        plan = self._trial.design.cohorts[-1]
        if len(plan.compared) == plan.horizon:
            return None
        return self._trial.design.record.date(plan.wanted[-1]).date()

    @property
    def history_needed_from(self) -> datetime.date | None:
        """The date that the counts must go back to, if a longer record would help."""
        return _evidence.history_needed_from(self._trial, self.reasons)

    @property
    def verdict_by_delay(self) -> dict[float, str]:
        """The test's verdict with other plausible mean delays, where that differs.

        These are 3 days either side of the delay given, or 3 and 7 days if none was.
        It is empty if something other than noise stands in the way of a verdict.
        """
        return _evidence.verdict_by_delay(self._trial, self.reasons, self.checks)

    @property
    def surge(self) -> bool:
        """Whether the programme began in a surge, which might have ended by itself."""
        return _evidence.surge(self._trial, self.checks)

    @property
    def co_movement(self) -> float:
        """How many times a placebo group's variance the treated group was allowed.

        It is 1 for one area, and for any method but ``ratio-regression-2``.
        """
        return self._trial.widening**2

    @property
    def weeks_of_history(self) -> int:
        """The weeks before the start over which that co-movement was measured."""
        return self._trial.weeks_of_history

    @property
    def earlier_starts(self) -> int:
        """How many earlier starts gave the placebos. It is 0 if one date had enough."""
        return self._trial.earlier_starts

    @cached_property
    def by_week(self) -> pd.DataFrame:
        """The ``ratio`` of R to its counterfactual in each ``week`` compared.

        It also gives the week's ``dates``, unless starts differ, and its ``cases``.
        ``lower`` and ``upper`` come from that week's placebos, if the method has
        enough on one date. They describe the result, and are not further tests.
        """
        return _describe.effect_by_week(self._trial)

    @cached_property
    def programme(self) -> dict[str, datetime.date]:
        """Each treated area's start, the earliest first."""
        record, plans = self._trial.design.record, self._trial.design.plans
        return {record.areas[a]: record.date(p.start).date() for a, p in plans.items()}

    @property
    def weekly(self) -> bool:
        """Whether the counts were weekly totals."""
        return self._trial.design.record.step == WEEK

    @property
    def allowed_for(self) -> tuple[str, ...]:
        """Which of ``"population"``, ``"region"`` and ``"tests"`` were used."""
        record, names = self._trial.design.record, ("population", "region", "tests")
        return tuple(name for name in names if getattr(record, name) is not None)

    @property
    def ratio(self) -> float:
        """R over its counterfactual: 0.8 is a cut of 20%."""
        return self._trial.ratio_of(self.effect)

    @property
    def ratio_interval(self) -> tuple[float, float]:
        """The ratios that the test would not reject."""
        return _ratios(self._trial)

    @property
    def averted(self) -> float:
        """The recorded cases averted, from each start to its last day compared.

        It is negative if R rose. It counts the cases that those would have caused.
        """
        return self._averted("counterfactual")

    @property
    def averted_interval(self) -> tuple[float, float]:
        """The same at each end of the ratio's interval, the smaller first."""
        return self._averted("lower"), self._averted("upper")

    @property
    def detectable(self) -> float:
        """The cut in R that these data would find four times in five, as a share."""
        return self._trial.detectable if self.smallest_p <= LEVEL else math.nan

    @property
    def tests_ratio(self) -> float:
        """The number of tests over its counterfactual, if tests were given."""
        trial = self._testing
        return trial.ratio_of(trial.effect) if trial else math.nan

    @property
    def tests_ratio_interval(self) -> tuple[float, float]:
        """That ratio's interval. Testing changed if it leaves out 1."""
        return _ratios(self._testing) if self._testing else UNKNOWN

    @cached_property
    def counterfactual(self) -> pd.DataFrame:
        """Each treated area's ``cases``, and what they would have been.

        There is a row for each ``area`` and ``date`` from the fit to the last day
        compared, with ``day`` counted from its start. ``lower`` and ``upper`` are
        the limits of ``counterfactual``.
        """
        return _averted.counterfactual(self._trial)

    @property
    def fitted(self) -> Period | None:
        """The first and last dates of the fit, or of them all."""
        plans = self._trial.design.cohorts
        return self._period(range(plans[0].fit.start, plans[-1].fit.stop))

    @property
    def compared(self) -> Period | None:
        """The first and last dates compared: the horizon, moved by the mean delay."""
        plans = self._trial.design.cohorts
        return self._period(range(plans[0].compared.start, plans[-1].compared.stop))

    @property
    def weeks_left_out(self) -> int:
        """How many weeks :func:`evaluate` left out for having too few cases."""
        return self._trial.weeks_left_out

    @property
    def scores(self) -> pd.Series:
        """The treated area's or group's score, and then every placebo's."""
        return pd.Series(self._trial.scores, name="score")

    @property
    def critical_score(self) -> float:
        """The placebo's score that the treated one must pass, if areas are enough."""
        return self._trial.critical

    @cached_property
    def checks(self) -> pd.DataFrame:
        """The effect again, under each ``check``.

        That is ``false_start``, ``without_backlog``, ``without_donor``,
        ``other_delay`` or ``scaled_by_tests``. ``variant`` gives the date, the donor
        or the mean delay in days.
        """
        return _challenges.table(self._checks)

    @cached_property
    def weights(self) -> pd.Series:
        """Each donor's weight, heaviest first. It is empty if there was no fit.

        They sum to 1. Those of :func:`assess` may be negative, which lets it reach
        an area that lies beyond the rest.
        """
        trial, areas = self._trial, self._trial.design.record.areas
        if (weights := trial.weights()) is None:
            return pd.Series([], areas[:0], float, "weight")
        series = pd.Series(weights, areas[trial.donors], name="weight")
        return series.sort_values(ascending=False, kind="stable")

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row for each area ranked, the most extreme first.

        ``gap`` is ``(observed - expected) / pressure``. For :func:`assess`,
        ``score`` is ``log_ratio``, the log of R over its prediction, divided by
        ``noise``. For :func:`evaluate` it is ``gap`` over ``noise``, the root of
        ``dispersion * counting + drift**2``, and ``fit_error`` is the root mean
        squared gap in seven-day R before the start.
        """
        table = self._trial.table()
        rank = table["score"].abs().rank(method="max", ascending=False)
        table.insert(0, "rank", rank.astype(int))
        return table.sort_values("rank", kind="stable")

    @cached_property
    def series(self) -> pd.DataFrame:
        """Seven-day R, from the fit to the horizon's end, by the week's last date.

        The columns have two levels: ``actual``, ``synthetic`` or ``gap``, and then
        each fitted area. A week that is unknown, or was left out, is NaN.
        """
        if not (series := self._trial.series()):
            return pd.DataFrame()
        (areas, own, synthetic), design = series, self._trial.design
        record, days = design.record, design.days
        return pd.DataFrame(
            np.hstack([own, synthetic, own - synthetic]),
            record.dates[days.start + WEEK - 1 : days.stop],
            pd.MultiIndex.from_product(
                [["actual", "synthetic", "gap"], record.areas[areas]]
            ),
        ).iloc[:: record.step]

    @cached_property
    def daily(self) -> pd.DataFrame:
        """Every area's ``cases``, and ``r`` for the week that ends on each ``date``.

        This is :func:`ttibook.rt.estimate` with a prior of mean 1 and sd 1.
        ``lower`` and ``upper`` are its 95% limits, and ``reliable`` is false where
        the cases are too few. The test uses no prior. Weekly counts have a row for
        each week's last day.
        """
        return _describe.daily_r(self._trial.design.record)

    @cached_property
    def growth(self) -> pd.DataFrame:
        """Every area's growth ``rate`` a day before and after, and the ``r`` implied.

        The standard error ``se`` allows for overdispersion. Untreated areas are
        divided at the first start.
        """
        return _describe.growth_rates(self._trial.design)

    @property
    def _has_stopped_donors(self) -> bool:
        return bool(self._trial.stopped_donors)

    def _averted(self, column: str) -> float:
        table = self.counterfactual
        extra = (table[column] - table["cases"])[table["cases"].notna()]
        return float(extra.sum(skipna=False)) if len(table) else math.nan

    def _period(self, days: range) -> Period | None:
        date = self._trial.design.record.date
        return (date(days[0]), date(days[-1])) if days else None


def _ratios(trial: Trial) -> tuple[float, float]:
    return trial.ratio_of(trial.interval[0]), trial.ratio_of(trial.interval[1])
