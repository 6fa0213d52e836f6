"""Days, which the reader holds as whole numbers counted from 1 January 1970."""

from typing import Any, SupportsInt

import numpy as np
from numpy.typing import NDArray

MONDAY, SATURDAY, SUNDAY = 0, 5, 6
LONGEST_YEAR = 366
_WEEKDAY_OF_DAY_ZERO = 3  # 1 January 1970 was a Thursday


def day_of(date: str) -> int:
    return int(np.datetime64(date, "D").astype(int))


def weekday(day: int) -> int:
    return (day + _WEEKDAY_OF_DAY_ZERO) % 7


def iso(day: SupportsInt) -> str:
    """Write a day as YYYY-MM-DD."""
    return str(np.datetime64(int(day), "D"))


def period(first: SupportsInt, last: SupportsInt) -> str:
    return iso(first) if first == last else f"{iso(first)} to {iso(last)}"


def distinct_days(days: NDArray[Any]) -> NDArray[Any]:
    """Return the days that occur, in order. It is quicker than sorting them all."""
    return np.flatnonzero(np.bincount(days - days.min())) + days.min()
