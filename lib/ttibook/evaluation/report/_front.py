"""The first page, for someone who must decide. It has no jargon and no options."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ttibook._shared._wording import day
from ttibook.evaluation import Evaluation, _evidence
from ttibook.evaluation._ratio.co_movement import ASSUMPTION_WEEKS
from ttibook.evaluation._record import WEEK
from ttibook.evaluation.report import _advice, _words

#: Beyond this many, the treated areas are named only on the analyst's pages.
_MOST_NAMED = 20
#: Beside the caution that every verdict gets. More would go unread.
_MOST_FURTHER_CAUTIONS = 2
_DECISIVE_GUESSES = ("counts", "dates", "areas")


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    note: str


def programme(result: Evaluation) -> str:
    """Name each treated area and its start, and the dates compared."""
    by_start: dict[str, list[str]] = {}
    for area, start in list(result.programme.items())[:_MOST_NAMED]:
        by_start.setdefault(day(start), []).append(area)
    parts = [f"in {_words.names(areas)} from {on}" for on, areas in by_start.items()]
    if (others := len(result.programme) - _MOST_NAMED) > 0:
        parts.append(f"and in {others} more, which the analyst's pages list")
    said = f"The programme ran {'; '.join(parts)}."
    if result.compared and not math.isnan(result.effect):
        dates = _words.period(result.compared)
        said += f" The {result.outcome} compared were recorded from {dates}."
    return said


def guesses(result: Evaluation) -> list[str]:
    """Return what was guessed about the file's counts, dates or areas."""
    guessed = result.reading.guesses if result.reading else ()
    return [guess.chosen for guess in guessed if guess.about in _DECISIVE_GUESSES]


def tiles(result: Evaluation) -> list[Tile]:
    """Return the headline numbers that the evidence can bear."""
    if math.isnan(result.ratio + result.p_value) or _advice.obstacles(result):
        return []
    if _words.has_best_guess(result):
        found = [_transmission(result), _averted(result), _detectable(result)]
    elif result.evidence == "large_effect_ruled_out":
        found = [_changes_that_fit(result)]
    else:
        found = [_changes_that_fit(result), _detectable(result)]
    return [tile for tile in found if tile]


def _transmission(result: Evaluation) -> Tile:
    return Tile(
        "Transmission" + _qualifier(result),
        _change(result.ratio),
        f"Range: {_ratio_range(result)}",
    )


def _changes_that_fit(result: Evaluation) -> Tile:
    note = "Any change in this range fits the counts"
    return Tile("Transmission", _ratio_range(result), note)


def _averted(result: Evaluation) -> Tile | None:
    if not math.isfinite(result.averted):
        return None
    assert result.compared
    rows, step = result.counterfactual, WEEK if result.weekly else 1
    # A week in which the programme began counts here, as it does in the number averted.
    recorded = rows.loc[rows["day"] > -step, "cases"].sum()
    fewest, most = result.averted_interval
    low, high = _words.about(abs(fewest)), _words.about(abs(most))
    if fewest > 0:
        span = f"{low} to {high} averted"
    elif most > 0:
        span = f"{low} extra to {high} averted"
    else:
        span = f"{high} to {low} extra"
    what = result.outcome
    return Tile(
        (f"{what} averted" if result.averted >= 0 else f"extra {what}")
        + _qualifier(result),
        f"About {_words.about(abs(result.averted))}",
        f"Range: {span} by {day(result.compared[1], '%B')}; {recorded:,.0f} were "
        "recorded",
    )


def _detectable(result: Evaluation) -> Tile | None:
    if math.isnan(result.detectable):
        return None
    note = "A smaller cut in transmission could well be missed"
    if "tests" in result.allowed_for:
        note += ", and a change in testing can hide a larger one"
    return Tile("What could be detected", f"A cut of {result.detectable:.0%}", note)


def _qualifier(result: Evaluation) -> str:
    return " (unconfirmed)" if result.reasons else ""


def _size(ratio: float) -> str:
    return f"{abs(ratio - 1):.0%}" if ratio < _words.NO_LIMIT else "far"


def _change(ratio: float) -> str:
    return f"{_size(ratio)} {'lower' if ratio < 1 else 'higher'}"


def _ratio_range(result: Evaluation) -> str:
    low, high = result.ratio_interval
    if high < 1:
        return f"{_size(high)} to {_change(low)}"
    if low >= 1:
        return f"{_size(low)} to {_change(high)}"
    return f"{_change(low)} to {_change(high)}"


def cautions(result: Evaluation) -> list[str]:
    """Return the caution that fits the verdict, and the most pressing of the rest."""
    pressing = list(_pressing(result))[:_MOST_FURTHER_CAUTIONS]
    return [_words.caution(result), *pressing]


def _pressing(result: Evaluation) -> Iterator[str]:
    if math.isnan(result.effect) or _advice.obstacles(result):
        return
    known, leans = result.allowed_for, _words.has_best_guess(result)
    fell = leans and result.effect < 0
    if result._has_stopped_donors:
        yield (
            f"In some of the comparison areas, the {result.outcome} drop to "
            "nothing. If reporting stopped there, these figures are wrong. The "
            "analyst's pages name those areas."
        )
    yield from _advice.about_the_delay(result)
    if leans and result.counterfactual.empty:
        yield f"The {result.outcome} drop to nothing. Did reporting stop?"
    if fell and result.surge:
        yield (
            "The programme began in a surge. Surges tend to ease by themselves, which "
            "was allowed for, but a one-off outbreak can end faster than most."
        )
    elif _evidence.false_start_direction(result.checks):
        yield (
            "Transmission already differed from that in similar areas before the "
            "programme began. Some of any change since may be a return to normal, or "
            "more of the same."
        )
    if leans and len(result.programme) > 1 and not _allowed_for_neighbours(result):
        yield (
            "Neighbouring areas move together, and the data do not say which areas are "
            "neighbours. If the treated ones are, this result may be less sure than it "
            "looks."
        )
    if fell and "population" not in known:
        yield (
            "Hot spots tend to cool by themselves, and this analysis could not allow "
            "for that in full. If the programme went to a hot spot, the fall is "
            "overstated."
        )
    if not fell and "tests" not in known and result.outcome == "cases":
        yield (
            "A programme that adds testing finds more cases, which looks like a rise "
            "and can hide a fall. The number of tests was not allowed for."
        )
    if result.settings.delay is None and not result.verdict_by_delay:
        yield (
            f"The {result.outcome} were taken to be recorded on the day of infection. "
            "If they were recorded later, the figures could be too large or too small."
        )


def _allowed_for_neighbours(result: Evaluation) -> bool:
    return "region" in result.allowed_for or result.weeks_of_history >= ASSUMPTION_WEEKS
