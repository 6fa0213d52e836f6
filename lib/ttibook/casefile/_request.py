"""A whole request: the file is opened once, and may be interpreted more than once."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ttibook.casefile import _repeat, _steps
from ttibook.casefile._decisions import Decision
from ttibook.casefile._log import Log
from ttibook.casefile._open.file import open_grids
from ttibook.casefile._options import Options
from ttibook.casefile._reading import Reading, amended, confirming
from ttibook.casefile._shape.sheets import long_table
from ttibook.casefile._table import Table
from ttibook.casefile._wording import option, quoted
from ttibook.errors import Refusal

Period = tuple[Any, Any]  # the first and last day, as dates or as YYYY-MM-DD
_MAY_BE_EMPTY = [f"{role}_column" for role in _steps.EXTRAS]  # which declines them


def read(
    file: Path,
    given: dict[str, Any],
    like: Mapping[str, Any] | None = None,
    days_used: Period | list[Period] | None = None,
) -> Reading:
    """Read a file, as :func:`ttibook.casefile.read` describes."""
    if like:
        given = _repeat.stored_options(like) | given
    options = Options(**_without_cleared(given, repeating=bool(like)))
    log = Log()
    try:
        grids = open_grids(file, options, log)

        def read_with(options: Options) -> Reading:
            opened, form = long_table(grids, options, log.copy())
            if not like:  # a large file's cells need not be kept for a second try
                grids.clear()
            source = f"{quoted(file.name)}, {form}"
            if days_used:
                periods = days_used if isinstance(days_used, list) else [days_used]
                return _for_days(opened, source, periods)
            return _steps.interpret(opened, source)

        reading = _repeat.read(read_with, options, like) if like else read_with(options)
        if options.strict:
            log.suspicions.clear()  # the file could be read, so they explain nothing
            _refuse_guesses(reading.guesses)
    except Refusal as refusal:
        causes = "".join(f"{one} As it stands, " for one in log.suspicions[:1])
        raise Refusal(f"{quoted(file.name)}: {causes}{refusal}") from None
    return reading


def _without_cleared(given: dict[str, Any], repeating: bool) -> dict[str, Any]:
    """Drop the empty options, which serve to clear those of an earlier reading."""
    kept = {}
    for name, value in given.items():
        is_empty = isinstance(value, str | list) and value in ("", [""])
        is_a_blank_area = name == "keep_area" and not repeating
        if not is_empty or is_a_blank_area or name in _MAY_BE_EMPTY:
            kept[name] = value
    return kept


def _refuse_guesses(guesses: tuple[Decision, ...]) -> None:
    if guesses:
        reasons = " ".join(f"The reader {guess.warning}" for guess in guesses)
        raise Refusal(
            f"{option('strict')} forbids a guess. {reasons} To confirm what was "
            f"guessed, add: {confirming(guesses)}"
        )


def _for_days(opened: Table, source: str, periods: list[Period]) -> Reading:
    """Read the whole record, passing over any fault outside the days that are used."""
    try:
        whole = _steps.interpret(opened, source)
    except Refusal as refusal:
        for period in periods:
            if part := _part(opened, source, period):
                restore = partial(_as_if_whole, asked=opened.options, fault=refusal)
                return amended(part, restore)
        raise
    if not _cautions(whole.with_plain_columns()):
        return whole
    if not (part := _part(opened, source, periods[0])):
        return whole
    fuller = whole._with_plain_columns
    if fuller:
        fuller = _with_cautions_of(fuller, part.with_plain_columns())
    return replace(_with_cautions_of(whole, part), _with_plain_columns=fuller)


def _part(opened: Table, source: str, period: Period) -> Reading | None:
    """Read only some days, of those that the user asked for, if they can be read."""
    options = opened.options
    first = max(str(period[0])[:10], options.first_date or "")
    last = min(str(period[1])[:10], options.last_date or "9999")
    with contextlib.suppress(Refusal):
        options = replace(options, first_date=first, last_date=last)
        return _steps.interpret(opened.but(options=options), source)
    return None


def _as_if_whole(part: Reading, asked: Options, fault: Refusal) -> Reading:
    """Restore the dates that the user asked for, so that a repeat is not cut short."""
    options = replace(
        part.options, first_date=asked.first_date, last_date=asked.last_date
    )
    days = f"{part.options.first_date} to {part.options.last_date}"
    note = f"read only {days}, which hold the days used. Beyond them: {fault}"
    return replace(part, options=options, repairs=(note, *part.repairs))


def _cautions(reading: Reading) -> list[str]:
    """Return the warnings that are about the data, and not about a guess."""
    guessed = {guess.warning for guess in reading.guesses}
    return [warning for warning in reading.warnings if warning not in guessed]


def _with_cautions_of(whole: Reading, part: Reading) -> Reading:
    """Keep the guesses, but take the cautions from a part that was read alike."""
    inside = whole.table["date"].between(part.first_date, part.last_date)
    same = (
        part.areas == whole.areas and part.total == whole.table["cases"][inside].sum()
    )
    if not same or len(_cautions(part)) > len(_cautions(whole)):
        return whole
    guesses = [guess.warning for guess in whole.guesses]
    return replace(whole, warnings=(*guesses, *_cautions(part)))
