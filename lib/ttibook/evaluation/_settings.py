"""What the analyst chooses, checked and put in one form."""

import datetime
import functools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ttibook import delays, rt
from ttibook._shared import _checks, _series
from ttibook.errors import Refusal
from ttibook.evaluation._record import WEEK

#: The days over which R is compared, and those fitted, unless the analyst chooses.
USUAL_HORIZON = 4 * WEEK
USUAL_FIT = 6 * WEEK
#: The most days before the start that tell an area's usual level.
USUAL_LEVEL_DAYS = 10 * WEEK
#: How many earlier dates, a week apart, serve as placebos in time. Older ones would
#: describe another stage of the epidemic.
EARLIER_DATES = 26
#: The days within which a delay or a generation time must be over.
LONGEST = 365
#: It counts as over once no more than this share of it is left.
_MOST_LEFT_OVER = 1e-3
#: A day's share of a delay that is small enough to drop from its end.
_TAIL = 1e-6

Date = str | datetime.date | np.datetime64
Shares = delays.Delay | ArrayLike


@dataclass(frozen=True)
class Settings:
    """The arguments of :func:`evaluate` or :func:`assess`, as they were understood.

    ``generation_time`` and ``delay`` are shares for the days 0, 1, 2, ... So
    ``evaluate(cases, **dataclasses.asdict(settings))`` repeats a run of it exactly.
    For a group, ``area`` and ``start`` are those of the first area to start.
    """

    area: str
    start: datetime.date
    horizon: int
    delay: tuple[float, ...] | None
    generation_time: tuple[float, ...]
    exclude: tuple[str, ...]
    fit_period: tuple[datetime.date | None, datetime.date | None]

    @classmethod
    def of(
        cls,
        area: str,
        start: Date,
        horizon: int = USUAL_HORIZON,
        delay: float | Shares | None = None,
        generation_time: Shares | None = None,
        exclude: Iterable[str] = (),
        fit_period: tuple[Date | None, Date | None] | None = None,
    ) -> "Settings":
        """Check the arguments of :func:`evaluate`, with no need of the cases."""
        try:
            _checks.whole("horizon", horizon, WEEK)
            if horizon > 10 * LONGEST:
                raise ValueError(
                    f"horizon must be at most {10 * LONGEST}, got {horizon}"
                )
            settings = cls(
                area=str(area),
                start=date("start", start),
                horizon=int(horizon),
                delay=None if delay is None else _delay(delay),
                generation_time=daily_generation_time(generation_time),
                exclude=names("exclude", exclude),
                fit_period=_period(fit_period),
            )
        except ValueError as error:
            raise Refusal(str(error)) from None
        for place, end in enumerate(settings.fit_period):
            if end and end >= settings.start:
                raise Refusal(
                    f"fit_period[{place}] {end} must be before the start, "
                    f"{settings.start}: nothing from the start on may enter the fit."
                )
        return settings

    @property
    def dates_used(self) -> tuple[datetime.date, datetime.date]:
        """Dates that enclose the counts of the fit, the comparison and the checks.

        Placebos in time go further back, where the record allows.
        """
        first, last = self.fit_period
        wait = self.horizon + math.ceil(moments(self.delay)[0]) + WEEK
        lead = max(USUAL_LEVEL_DAYS, USUAL_FIT + len(self.generation_time))
        lead += 0 if first else wait  # a false start comes that much earlier
        return (
            _moved(first or last or self.start, -lead),
            _moved(self.start, wait + WEEK),
        )


def periods_used(
    starts: Mapping[str, Date], given: Mapping[str, Any], *, with_history: bool
) -> list[tuple[datetime.date, datetime.date]]:
    """Check a question, and return the dates that it uses, and those it must have.

    The history reaches back far enough for the usual number of placebos in time.
    """
    dated = list(programme(starts).items())
    first, last = (Settings.of(*dated[end], **given) for end in (0, -1))
    begins, ends = first.dates_used[0], last.dates_used[1]
    if not with_history:
        return [(begins, ends)]
    return [(_moved(begins, -EARLIER_DATES * WEEK), ends), (begins, ends)]


def programme(starts: Mapping[str, Date]) -> dict[str, datetime.date]:
    """Check each area's start, and put the earliest first."""
    if not isinstance(starts, Mapping | pd.Series) or not len(starts):
        raise Refusal(
            "programme must give each treated area's start, such as "
            f"{{'Northfield': '2021-03-23'}}, got {starts!r:.80}"
        )
    dated = [(date(f"start for {a!r}", day), str(a)) for a, day in starts.items()]
    if len({area for _, area in dated}) < len(dated):
        raise Refusal("programme names an area twice. Give each area one start.")
    return {area: day for day, area in sorted(dated)}


def names(argument: str, given: Any) -> tuple[str, ...]:
    if not np.iterable(given):
        raise Refusal(f"{argument} must be a list of areas, got {given!r}")
    return tuple(map(str, [given] if isinstance(given, str) else given))


def _moved(day: datetime.date, days: int) -> datetime.date:
    last = datetime.date.max.toordinal()
    return datetime.date.fromordinal(min(max(1, day.toordinal() + days), last))


def _period(given: Any) -> tuple[datetime.date | None, datetime.date | None]:
    if given is not None and np.shape(given) != (2,):
        raise ValueError(f"fit_period must be (first, last), got {given!r}")
    first, last = (
        None if end is None else date(f"fit_period[{place}]", end)
        for place, end in enumerate((None, None) if given is None else given)
    )
    if first and last and first > last:
        raise ValueError(f"fit_period[0] {first} is after fit_period[1] {last}.")
    return first, last


def moments(shares: ArrayLike | None) -> tuple[float, float]:
    """Return the mean and sd of shares for the days 0, 1, 2, ...

    Examples
    --------
    >>> moments((0, 0.5, 0, 0.5))
    (2.0, 1.0)
    """
    weights = np.array((1.0,) if shares is None else shares)
    days = np.arange(len(weights))
    mean = float(weights @ days)
    return mean, math.sqrt(weights @ (days - mean) ** 2)


def date(argument: str, value: Any) -> datetime.date:
    if isinstance(value, datetime.date | np.datetime64) and not pd.isna(value):
        return pd.Timestamp(value).date()
    try:
        return datetime.date.fromisoformat(value)
    except (TypeError, ValueError):
        raise Refusal(
            f"{argument} must be a date written as YYYY-MM-DD, got {value!r}"
        ) from None


def _delay(delay: Any) -> tuple[float, ...]:
    if isinstance(delay, Real):
        days = float(_checks.non_negative("delay", delay))
        if days > LONGEST:
            raise ValueError(f"delay must be at most {LONGEST} days, got {days:g}")
        delay = np.maximum(0, 1 - np.abs(np.arange(math.ceil(days) + 1) - days))
    return _shares("delay", delay)


def daily_generation_time(given: Any) -> tuple[float, ...]:
    return _usual() if given is None else _shares("generation_time", given)


@functools.cache
def _usual() -> tuple[float, ...]:
    mean, sd = _series.GENERATION_TIME.values()
    return _shares("generation_time", rt.generation_weights(mean=mean, sd=sd))


def _shares(name: str, given: Any) -> tuple[float, ...]:
    """Drop a negligible tail. Shares that come back from a run stay as they are."""
    too_long = ValueError(f"{name} must be over within {LONGEST} days")
    if hasattr(given, "cdf"):
        _checks.delay(name, given)
        if given.sf(LONGEST) > _MOST_LEFT_OVER:
            raise too_long
        given = delays.discretise(given, LONGEST, method="cori")
        if name == "generation_time":
            given[:2] = 0, given[:2].sum()
    shares = _series.daily_weights(name, given, generation=name == "generation_time")
    kept = shares[: np.flatnonzero(shares >= _TAIL)[-1] + 1]
    if kept[LONGEST + 1 :].sum() > _MOST_LEFT_OVER:
        raise too_long
    if abs(kept.sum() - 1) > 1e-12:
        kept = kept / kept.sum()
    return tuple(kept.tolist())
