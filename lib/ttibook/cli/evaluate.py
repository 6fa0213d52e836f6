"""Estimate how much a programme changed transmission, and the cases averted.

Reads a file of daily or weekly counts by area, predicts the treated areas' R
from the others', and ranks the difference among placebos. Writes report.html,
results.json and CSV tables. Nothing leaves this computer.

  ttibook evaluate cases.xlsx --area Northfield --start 2021-03-23 --delay 7
  ttibook evaluate cases.xlsx --programme starts.csv --areas populations.csv
  ttibook evaluate next-week.xlsx --repeat report/results.json --out report-2
  ttibook evaluate --example
"""

import argparse
import math
import re
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ttibook.cli import _imports, _messages, _question, _reading
from ttibook.cli._messages import progress, warn
from ttibook.errors import Refusal

if TYPE_CHECKING:
    from ttibook.casefile import Reading
    from ttibook.evaluation import Evaluation
    from ttibook.evaluation.report import Results

_USUAL_METHOD, _, _SIMPLE_METHOD = _question.METHODS
#: What was counted, by a pattern in the heading of its column.
_OUTCOMES = {"admi[st]|hospitali": "admissions", "death": "deaths"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="the case file")
    add("--example", action="store_true", help="use a simulated study, and no file")
    add(
        "--out", type=Path, default=Path("report"), metavar="DIR",
        help="the folder to write (default: report)",
    )  # fmt: skip
    add(
        "--repeat", type=Path, metavar="RESULTS",
        help="take the settings from an earlier results.json; other options win",
    )  # fmt: skip
    add("--simulated", action="store_true", help="mark the output as simulated")
    add = _question.add_options(parser).add_argument
    add(
        "--method", choices=_question.METHODS, metavar="NAME",
        help=f"the test: {', '.join(_question.METHODS)} (default: the first)",
    )  # fmt: skip
    add("--outcome", metavar="WORD", help="what was counted, such as admissions")
    _reading.add_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.example == (arguments.file is not None):
        raise Refusal("give either a case file or --example.")

    with _imports.quickly():
        from ttibook import evaluation
        from ttibook._shared._wording import printable
        from ttibook.cli import _example
        from ttibook.evaluation import report

    earlier = report.open_results(arguments.repeat) if arguments.repeat else None
    table, starts, usual = _example.example() if arguments.example else (None, {}, {})
    if earlier:
        starts, usual = earlier.programme, earlier.settings
    starts = _question.programme(arguments, starts)
    method = _method(arguments, earlier, len(starts))
    given = _question.assumptions(arguments, usual)
    given |= _question.periods(arguments, usual)
    with _question.naming_flags(arguments.programme):  # before a large file is read
        with_history = method == _USUAL_METHOD
        periods = evaluation.periods_used(starts, given, with_history=with_history)

    options = _reading.given_options(arguments)
    like = earlier.reading if earlier else None
    if earlier and like and earlier.simulated and _example.was_read_in(like):
        like = None  # how the example was read says nothing of the user's own file
    _warn_of_last_date(options, earlier)
    if table is None:
        _spare(arguments.file, arguments.out)
        reading = _reading.read(arguments.file, options, days_used=periods, like=like)
    else:
        progress(f"example: simulated, with R cut by {_example.REDUCTION:.0%}")
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, _example.FILE_NAME)
            table.to_csv(file, index=False)
            reading = _reading.read(file, options, like=like)
    if method != _SIMPLE_METHOD:
        reading = reading.with_plain_columns()  # so that the account includes them
    _reading.report(reading)

    tell = _messages.teller()
    outcome = _outcome(arguments, earlier, reading)
    with _question.naming_flags(arguments.programme):
        result = evaluation.assess(
            reading, starts, method=method, outcome=outcome, progress=tell, **given
        )
    for warning in result.warnings:
        if warning not in reading.warnings:
            warn(printable(warning))
    simulated = arguments.example or arguments.simulated
    if earlier and earlier.simulated and not simulated:
        warn("the earlier data were simulated. If these are too, give --simulated.")
    tell("writing the report", 0, 0)
    page, *_ = report.write(result, arguments.out, simulated=simulated)
    _say(result, earlier, simulated, page)
    return 0


def _method(
    arguments: argparse.Namespace, earlier: "Results | None", areas: int
) -> str:
    method = arguments.method or (earlier.method if earlier else _USUAL_METHOD)
    if method not in _question.METHODS:
        raise Refusal(
            f"the earlier run used the test {method!r}, which this release lacks. "
            "Upgrade ttibook, or give --method."
        )
    if method == _SIMPLE_METHOD and areas > 1:
        raise Refusal(
            f"{method} tests one area. For a group, give --method {_USUAL_METHOD}."
        )
    if earlier and earlier.method != method:
        warn(f"the earlier run used another test, {earlier.method!r}.")
    return method


def _outcome(
    arguments: argparse.Namespace, earlier: "Results | None", reading: "Reading"
) -> str:
    """Say what was counted: as given, as before, or as the column's heading has it."""
    if arguments.outcome is not None:
        return arguments.outcome
    if earlier and not arguments.cases_column:
        return earlier.outcome
    heading = reading.columns["cases"].casefold() if reading.layout == "long" else ""
    named = [word for stem, word in _OUTCOMES.items() if re.search(stem, heading)]
    return named[0] if len(named) == 1 else "cases"


def _warn_of_last_date(options: dict[str, Any], earlier: "Results | None") -> None:
    stored = earlier.reading_options if earlier else {}
    if "last_date" in stored and "last_date" not in options:
        warn(
            f"the earlier run had --last-date {stored['last_date']}, so this one stops "
            "there too. Give a later --last-date to use newer days."
        )


def _spare(file: Path, out: Path) -> None:
    """Refuse to replace the very file that is being read."""
    from ttibook.evaluation import report

    if file.resolve() in [(out / name).resolve() for name in report.TABLES]:
        raise Refusal(f"the report would replace {file}. Choose another --out.")


def _say(
    result: "Evaluation", earlier: "Results | None", simulated: bool, page: Path
) -> None:
    from ttibook.evaluation import report

    lines = ["SIMULATED DATA"] if simulated else []
    lines += [*report.summary(result), ""]
    lines.append(f"verdict: {result.verdict}")
    lines.append(f"evidence: {result.evidence}")
    lines.append(_question.about_the_method(result.method))
    if earlier and math.isnan(earlier.effect):
        lines.append(f"earlier run: {earlier.verdict}")
    elif earlier:
        lines.append(
            f"earlier run: {earlier.verdict}, change in R {earlier.effect:+.2f}"
        )
    _messages.say([*lines, f"report: {page}"])
