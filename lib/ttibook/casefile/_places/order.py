"""The labels that were added to a list which is otherwise in alphabetical order."""

import re
from collections.abc import Callable
from typing import Any

from ttibook.casefile._places.spellings import spelling
from ttibook.casefile._words import fold

_FEWEST_IN_ORDER = 4  # names; three are in alphabetical order one time in six
_MOST_APPENDED = 3


def is_alphabetical(names: list[str]) -> bool:
    """Say whether names are in order, by any of the rules that sorting may follow."""
    rules: list[Callable[[str], Any]] = [str, fold, spelling, _with_numbers_in_order]
    return any(names == sorted(names, key=rule) for rule in rules)


def _with_numbers_in_order(name: str) -> list[tuple[int, str]]:
    """Return a key that puts "Ward 9" before "Ward 10"."""
    pieces = re.split(r"(\d+)", fold(name))
    return [(len(piece) if piece.isdecimal() else 0, piece) for piece in pieces]


def inserted(names: list[str]) -> list[int]:
    """Return the position of each name without which the rest would be in order."""
    if len(names) <= _FEWEST_IN_ORDER or is_alphabetical(names):
        return []
    folded = list(map(fold, names))
    falls = [at for at in range(1, len(names)) if folded[at] < folded[at - 1]]
    if len(falls) != 1:
        return []
    either_side = falls[0], falls[0] - 1
    return [at for at in either_side if is_alphabetical(names[:at] + names[at + 1 :])]


def appended(names: list[str]) -> list[str]:
    """Return the fewest last names without which the rest would be in order."""
    if is_alphabetical(names):
        return []
    if positions := inserted(names):
        return names[-1:] if len(names) - 1 in positions else []
    for count in range(1, min(_MOST_APPENDED, len(names) - _FEWEST_IN_ORDER) + 1):
        if is_alphabetical(names[:-count]):
            return names[-count:]
    return []
