"""The record of what was decided, and on what footing."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Literal

from ttibook.casefile._wording import line_of_options, some

Footing = Literal["given", "plain", "guessed"]
_RIVALS_SHOWN = 4


class Question(Enum):
    """All that the reader decides. Stored results hold the labels, so keep them."""

    ENCODING = "encoding", "areas"
    SHEET = "sheet", "counts"
    LAYOUT = "layout", "areas"
    DATE_COLUMN = "column of dates", "dates"
    DATE_ORDER = "order of day and month", "dates"
    CALENDAR = "calendar", "dates"
    TIME_ZONE = "time zone", "dates"
    WEEK_SYSTEM = "numbering of weeks", "dates"
    WEEK_DATE = "day that dates a week", "dates"
    AREA_COLUMN = "column of areas", "areas"
    PLACES = "labels that are places", "areas"
    NAMESAKES = "places that share a name", "areas"
    RENAMED = "areas that changed their name", "areas"
    TOTALS = "areas that are totals", "areas"
    CASES_COLUMN = "column of cases", "counts"
    MEASURE = "rows that count cases", "counts"
    LABELS = "rows that are marked apart", "counts"
    GROUPS = "groups to add up", "counts"
    DUPLICATES = "duplicate rows", "counts"
    DECIMAL = "decimal mark", "counts"
    CODES = "numbers that are codes", "counts"
    NOTES = "meaning of the notes", "counts"
    KIND = "new cases or running totals", "counts"
    ABSENT = "days with no row", "counts"
    GAPS = "cases reported after a gap", "counts"
    SHAPE = "shape of the counts", "counts"
    POPULATION = "column of populations", "population"
    REGION = "column of regions", "region"

    def __init__(self, label: str, about: str) -> None:
        self.label = label
        self.about = about


@dataclass(frozen=True)
class Rival:
    """Another way to read a file: its name, a few of its values, and its options."""

    name: str
    samples: tuple[str, ...] = ()
    options: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Decision:
    """One choice that was made in reading a file.

    Attributes
    ----------
    about
        What it affects: ``"counts"``, ``"dates"``, ``"areas"``, ``"population"``
        or ``"region"``.
    question
        What was at issue, such as ``"column of cases"``.
    chosen
        The answer, as a clause: ``"took the column 'n' for the cases"``.
    footing
        ``"given"`` if an option settled it, ``"plain"`` if the file left no doubt,
        and otherwise ``"guessed"``.
    options
        The options that confirm the choice.
    rivals
        The other answers. Each has a ``name``, a few ``samples`` of its values, and
        the ``options`` that choose it.
    warning
        For a guess, the warning that was given.
    """

    about: str
    question: str
    chosen: str
    footing: Footing
    options: dict[str, Any]
    rivals: tuple[Rival, ...] = ()
    warning: str = ""


def warning_for(
    chosen: str, doubt: str, options: dict[str, Any], rivals: tuple[Rival, ...]
) -> str:
    """Say what was guessed and why, what else it could be, and how to settle it."""
    sentences = [f"{chosen}, though {doubt}."]
    for rival in rivals[:_RIVALS_SHOWN]:
        samples = f" ({some(rival.samples)})" if rival.samples else ""
        remedy = line_of_options(rival.options)
        sentences.append(f"For {rival.name}{samples}, give {remedy}.")
    if unshown := rivals[_RIVALS_SHOWN:]:
        sentences.append(f"There are also {some(rival.name for rival in unshown)}.")
    sentences.append(f"If the guess is right, give {line_of_options(options)}.")
    return " ".join(sentences)


def merged(several: Iterable[dict[str, Any]]) -> dict[str, Any]:
    """Combine sets of options. Lists are joined, and otherwise the last value wins."""
    options: dict[str, Any] = {}
    for one in several:
        for name, value in one.items():
            if isinstance(value, list):
                value = list(dict.fromkeys([*options.get(name, []), *value]))
            options[name] = value
    return options
