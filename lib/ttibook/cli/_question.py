"""The options of ``ttibook evaluate`` and ``ttibook plan`` that say what to test."""

import argparse
import contextlib
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ttibook.cli import _reading
from ttibook.cli._messages import progress
from ttibook.errors import Refusal

#: The tests, with the default first. `--help` must not wait to import the library.
METHODS = ("ratio-regression-2", "ratio-regression-1", "gap-over-noise-1")

_OPTIONS: dict[str, tuple[str, Any, str]] = {
    "--area": ("AREA", str, "an area with the programme (may be repeated)"),
    "--start": ("DATE", str, "the programme's first day (YYYY-MM-DD)"),
    "--programme": ("FILE", Path, "in place of both: a file of each area's start"),
    "--horizon": ("DAYS", int, "how long after the start to compare (default: 28)"),
    "--delay": ("DAYS", float, "mean time from infection to the date recorded"),
    "--delay-sd": ("DAYS", float, "its sd, for a gamma delay (default: no spread)"),
    "--generation-time": ("DAYS", float, "the mean generation time (default: 5.5)"),
    "--generation-sd": ("DAYS", float, "its sd (default: 2.14); give both or neither"),
    "--exclude": ("AREA", str, "keep an area out of the comparison (may be repeated)"),
    "--fit-from": ("DATE", str, "the first day to fit (default: six weeks before)"),
    "--fit-to": ("DATE", str, "the last day to fit (default: the eve of the start)"),
}
_FLAGS = {
    "areas": "--area",
    "horizons": "--horizon",
    "sizes": "--size",
    "generation_time": "--generation-time",
    "fit_period[0]": "--fit-from",
    "fit_period[1]": "--fit-to",
}
# An argument's name opens its message. Later words may be the user's own.
_ARGUMENT = re.compile(
    r"^(areas?|programme|start|horizons?|sizes|delay|generation_time|exclude|outcome"
    r"|method)\b"
    r"|fit_period\[[01]\]"
)
#: The days between which a gamma distribution's mean and sd must lie.
_SHORTEST, _LONGEST = 0.01, 365
#: A fixed delay is shared between two days, which gives it at most this variance.
_FIXED_DELAY_VARIANCE = 0.25
#: Cutting a smooth delay into whole days adds this much to its variance.
_WHOLE_DAYS_VARIANCE = 1 / 6


def add_options(
    parser: argparse.ArgumentParser, flags: Sequence[str] = tuple(_OPTIONS)
) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group("the question")
    for flag in flags:
        metavar, kind, text = _OPTIONS[flag]
        action = "append" if flag in ("--area", "--start", "--exclude") else "store"
        group.add_argument(flag, metavar=metavar, type=kind, action=action, help=text)
    return group


@contextlib.contextmanager
def naming_flags(file: Path | None = None) -> Iterator[None]:
    """Make the library's refusals name flags, or the ``file`` of starts."""
    flags = _FLAGS | {"programme": "--programme" if file else "--area"}
    if file:
        flags["start"] = "in --programme, the start"
    try:
        yield
    except Refusal as refusal:
        text = _ARGUMENT.sub(lambda m: flags.get(m[0], f"--{m[0]}"), str(refusal))
        raise Refusal(text) from None


def about_the_method(used: str, offered: Sequence[str] = METHODS) -> str:
    others = " or ".join(name for name in offered if name != used)
    return f"method: {used} (for another, give --method {others})"


def programme(arguments: argparse.Namespace, usual: dict[str, Any]) -> dict[str, Any]:
    """Return each treated area's start: as given, or else as ``usual`` has it."""
    if arguments.programme:
        if arguments.area or arguments.start:
            raise Refusal("give either --programme, or --area and --start.")
        return _reading.read_programme(arguments)
    shared = set(usual.values())
    given, *others = dict.fromkeys(arguments.start or [None])
    if others:
        raise Refusal(
            "--start was given more than one date. For a start for each area, list "
            "them in a file, and give --programme."
        )
    start = given or (shared.pop() if len(shared) == 1 else None)
    starts = {area: start or usual.get(area) for area in arguments.area or usual}
    wanted = ["--area for the area with the programme"] * (not starts)
    if not (start or (starts and all(starts.values()))):
        wanted.append("--start for the programme's first day (YYYY-MM-DD)")
    if wanted:
        raise Refusal(f"give {', and '.join(wanted)}.")
    return starts


def assumptions(arguments: argparse.Namespace, usual: dict[str, Any]) -> dict[str, Any]:
    """Return the delay, generation time and exclusions: as given, or else as usual."""
    given = {
        "delay": _delay(arguments.delay, arguments.delay_sd, usual.get("delay")),
        "generation_time": _generation_time(
            arguments.generation_time, arguments.generation_sd
        ),
        "exclude": arguments.exclude and [name for name in arguments.exclude if name],
    }
    kept = {name: usual[name] for name in given if name in usual}
    return kept | {name: value for name, value in given.items() if value is not None}


def periods(arguments: argparse.Namespace, usual: dict[str, Any]) -> dict[str, Any]:
    """Return the horizon and the fitting period likewise."""
    first, last = usual.get("fit_period") or (None, None)
    fit_period = (
        first if arguments.fit_from is None else arguments.fit_from or None,
        last if arguments.fit_to is None else arguments.fit_to or None,
    )
    horizon = usual.get("horizon") if arguments.horizon is None else arguments.horizon
    return {"fit_period": fit_period} | (
        {} if horizon is None else {"horizon": horizon}
    )


def _delay(mean: float | None, sd: float | None, usual: Sequence[float] | None) -> Any:
    from ttibook import delays

    if usual is not None and (mean is None) != (sd is None):
        old_mean = sum(day * share for day, share in enumerate(usual))
        spread = sum((day - old_mean) ** 2 * share for day, share in enumerate(usual))
        if mean is None:
            mean = round(old_mean, 2)
            progress(f"delay: keeping the earlier mean of {mean:g} days")
        elif mean > 0 and spread > _FIXED_DELAY_VARIANCE:
            sd = round(math.sqrt(spread - _WHOLE_DAYS_VARIANCE), 2)
            progress(f"delay: keeping the earlier sd of {sd:g} days")
    if sd is not None and mean is None:
        raise Refusal("--delay-sd needs the mean too. Give --delay.")
    if mean is None or not sd:
        return mean
    _within("--delay", mean, _SHORTEST)
    _within("--delay-sd", sd, _SHORTEST)
    return delays.gamma(mean=mean, sd=sd)


def _generation_time(mean: float | None, sd: float | None) -> Any:
    from ttibook import rt

    if mean is None and sd is None:
        return None
    if mean is None or sd is None:
        raise Refusal("give both --generation-time and --generation-sd, or neither.")
    _within("--generation-time", mean, 1)
    _within("--generation-sd", sd, _SHORTEST)
    try:
        return rt.generation_weights(mean=mean, sd=sd)
    except ValueError:
        raise Refusal(
            f"--generation-sd {sd:g} is too wide for a mean of {mean:g} days."
        ) from None


def _within(option: str, days: float, least: float) -> None:
    if not least < days <= _LONGEST:
        raise Refusal(
            f"{option} must be above {least:g} days and at most {_LONGEST}, "
            f"got {days:g}."
        )
