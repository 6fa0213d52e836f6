"""The scale of one date's errors, by which scores from different dates are compared.

A handful of areas gives only a rough measure of it. So that measure is averaged with
what the date's counts would lead us to expect, as in a moderated t-test.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ttibook._shared._checks import Floats
from ttibook.evaluation._ratio.regression import Regression

#: However many cases there are, a week's log R is assumed to have this much variance.
_LASTING_VARIANCE = 0.01
#: The expected scale counts for as much as this many more areas.
_EXPECTATION_AREAS = 8
#: Keeps a sum of squares above zero when all the areas are predicted perfectly.
_LEAST_SQUARES = 1e-12


@dataclass(frozen=True)
class Spread:
    """How far the areas lay from their predictions on one date."""

    squares: float  # y'Qy
    freedom: int
    #: The mean square that the counts suggest, up to a factor that all dates share.
    expected: float

    @classmethod
    def of(cls, model: Regression, y: Floats, cases: Floats) -> "Spread":
        """Measure one fit. ``cases`` has a row a week compared, and a column an area.

        A treated area's column is NaN, so that its effect cannot move the scale.
        """
        variance = (1 / (cases + 1)).mean(axis=0) + _LASTING_VARIANCE
        expected = np.nanmean(model.weight * variance)
        return cls(float(y @ model.times(y)), len(y) - 1, float(expected))

    @classmethod
    def pooled(cls, cohorts: Iterable["Spread"]) -> "Spread":
        """Join the fits of a programme's different starts."""
        parts = list(cohorts)
        freedom = [part.freedom for part in parts]
        expected = np.average([part.expected for part in parts], weights=freedom)
        return cls(sum(part.squares for part in parts), sum(freedom), float(expected))

    def scale_without(self, scores: Floats, usual: float) -> Floats:
        """Return the root mean squared error, once each group's own is removed."""
        seen = np.maximum(self.squares - scores**2, _LEAST_SQUARES)
        expected = _EXPECTATION_AREAS * usual * self.expected
        return np.sqrt((seen + expected) / (self.freedom - 1 + _EXPECTATION_AREAS))


def lasting_share(cases: Floats) -> Floats:
    """Return the share of a week's variance in log R that more cases would not remove.

    Examples
    --------
    >>> lasting_share(np.array([9, 99, 999])).round(2).tolist()
    [0.09, 0.5, 0.91]
    """
    return _LASTING_VARIANCE / (1 / (cases + 1) + _LASTING_VARIANCE)


def usual_ratio(dates: Sequence[Spread]) -> float:
    """Return the geometric mean of each date's mean square over its expected one."""
    ratios = [date.squares / date.freedom / date.expected for date in dates]
    return float(np.exp(np.log(np.maximum(ratios, _LEAST_SQUARES)).mean()))
