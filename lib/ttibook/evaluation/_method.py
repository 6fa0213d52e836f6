"""What a method must provide, and what all of them work out in the same way."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from ttibook._shared._checks import Floats
from ttibook.evaluation._design import AREAS_NEEDED, DONORS_NEEDED, Design
from ttibook.evaluation._record import Bools, Ints

LEVEL = 0.05
POWER = 0.8
#: With fewer cases than this, in the fit or expected after it, there is no verdict.
LEAST_CASES = 10
#: Scores that differ by less than this share are tied: the rest is rounding.
_TIE = 1e-9
UNKNOWN = (math.nan, math.nan)

#: Called with a task, the steps done, and the steps in all.
Progress = Callable[[str, int, int], None]
#: The same, once the task is known.
Tell = Callable[[int, int], None]


@dataclass(frozen=True, eq=False, kw_only=True)
class Trial(ABC):
    """A run of one method, as far as the data let it go. Most fields are public."""

    METHOD: ClassVar[str]
    #: Whether a failed check withholds the verdict, or only warns.
    CHECKS_WITHHOLD: ClassVar[bool]
    #: Whether a false start fails even if it points the other way from the result.
    ANY_FALSE_START_WITHHOLDS: ClassVar[bool] = True
    #: Whether it does without an early count, or a day's tests, that is missing.
    WORKS_ROUND_GAPS: ClassVar[bool] = False
    #: How many of the heaviest donors the checks leave out in turn; None for all.
    DONORS_CHECKED: ClassVar[int | None]

    design: Design
    donors: Ints
    missing: Bools  # for each area, whether a count that the run needs is unknown
    sparse: Bools  # and whether it has too few cases to be fitted
    effect: float = math.nan
    interval: tuple[float, float] = UNKNOWN
    level: float = math.nan
    synthetic_r: float = math.nan
    exposure: float = math.nan
    critical: float = math.nan
    detectable: float = math.nan
    weeks_left_out: int = 0
    #: Whether the counts stopped dead, leaving no curve to scale up.
    stopped: bool = False
    #: The treated area's or group's score, and then each placebo's.
    scores: Floats = field(default_factory=lambda: np.zeros(0))
    #: How many of the placebo groups are the treated group itself.
    twins: int = 0

    @classmethod
    @abstractmethod
    def run(cls, design: Design, tell: Tell = lambda *_: None) -> Self:
        """Fit and test."""

    def without(self, donor: int) -> Self:
        """Estimate the effect again without a donor."""
        allowed = self.design.allowed.copy()
        allowed[donor] = False
        return self.run(replace(self.design, allowed=allowed))

    def with_delay(self, delay: tuple[float, ...]) -> Self:
        return self.run(self.design.changed(lambda plan: replace(plan, delay=delay)))

    @abstractmethod
    def weights(self) -> Floats | None:
        """Return each donor's weight in the control, if there was a fit."""

    @abstractmethod
    def table(self) -> pd.DataFrame:
        """Return a row for each area ranked, with at least its ``score``."""

    @abstractmethod
    def series(self) -> tuple[Ints, Floats, Floats] | None:
        """Return the fitted areas, and their own and synthetic seven-day R."""

    @abstractmethod
    def weekly_ratios(self) -> Floats:
        """Return a row for each week compared: the ratio of R, and its two limits."""

    @abstractmethod
    def reasons(self) -> Iterator[tuple[str, str]]:
        """Yield this method's own reasons for giving no verdict, with their codes."""

    @abstractmethod
    def warnings(self) -> Iterator[str]:
        """Yield this method's own warnings."""

    def too_few_areas(self) -> Iterator[str]:
        """Say so if the areas could not give a verdict, however large the change."""
        donors = len(self.donors)
        count = min(self.ranked, donors + len(self.design.plans))
        if self.design.is_group and not self.design.has_enough_areas(donors):
            yield (
                f"There are too few areas: {count}, with {donors} untreated. A group "
                f"needs {AREAS_NEEDED}, with {DONORS_NEEDED} untreated."
            )
        elif count < AREAS_NEEDED:
            yield (
                f"There are too few areas. With {count}, the p-value cannot be below "
                f"1/{count} = {1 / count:.3g}, however large the change. It takes "
                f"{AREAS_NEEDED} areas to reach {LEVEL}."
            )

    @property
    def widening(self) -> float:
        """What the placebos' errors were multiplied by, for a group's co-movement."""
        return 1.0

    @property
    def weeks_of_history(self) -> int:
        """The weeks over which that co-movement was measured."""
        return 0

    @property
    def earlier_starts(self) -> int:
        """How many earlier starts supplied the placebos, if one date had too few."""
        return 0

    @property
    def history_needed_from(self) -> int | None:
        """The day from which a record would give enough of those, if this does not."""
        return None

    @property
    def stopped_donors(self) -> dict[int, int]:
        """The donors whose counts stop dead, each with the day, if they were sought."""
        return {}

    @property
    def estimated(self) -> bool:
        return not math.isnan(self.effect)

    @property
    def ranked(self) -> int:
        """How many areas or groups were ranked, or how many areas would have been."""
        return len(self.scores) or len(self.donors) + len(self.design.plans)

    @cached_property
    def p_value(self) -> float:
        if not len(self.scores):
            return math.nan
        size = np.abs(self.scores)
        return max(float(np.mean(size >= size[0] * (1 - _TIE))), self.smallest_p)

    @property
    def smallest_p(self) -> float:
        return (1 + self.twins) / self.ranked

    @property
    def direction(self) -> int:
        """-1 if the test finds a fall, 1 for a rise, and 0 for neither."""
        return int(np.sign(self.effect)) if self.p_value <= LEVEL else 0

    def ratio_of(self, effect: float) -> float:
        """Turn a change in R into R over its counterfactual."""
        if math.isnan(effect) or not self.synthetic_r > 0:
            return math.nan
        return max(0, 1 + effect / self.synthetic_r)


def places_within(ranked: int, twins: int = 0) -> int:
    """Return the place, among the placebos, of the score that sets the interval."""
    return max(1 + twins, math.floor(LEVEL * ranked + 1e-9))
