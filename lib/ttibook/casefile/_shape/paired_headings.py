"""Headings that name both an area and a measure, such as "Northfield cases"."""

import re

from ttibook.casefile import _words
from ttibook.casefile._open.headings import TIERS
from ttibook.casefile._words import is_group, is_total, only, words

# Words for the counts that are wanted, and for whatever else a wide table may hold.
COUNTS = _words.CASES | _words.AMOUNT | _words.DAILY | _words.CUMULATIVE
ASIDES = _words.DERIVED | _words.OUTCOME | _words.FIXED | _words.CALENDAR
ASIDES |= _words.DATE | _words.IDENTIFIER | _words.REMARK | _words.INCOMPLETE

_WORD = "|".join(sorted(COUNTS | _words.OUTCOME | {"rate"}))
_MEASURE = rf"(?P<measure>(?:{_WORD})(?:[ _.](?:{_WORD}))*)"
_GAP = "[ _.:(-]+"
_FORMS = (
    rf"(?i)(?P<area>.+?){_GAP}{_MEASURE}\)?",  # Northfield (new cases)
    rf"(?i){_MEASURE} ?\((?P<area>[^()]+)\)",  # New cases (Northfield)
    rf"(?i){_MEASURE}( in)?{_GAP}(?P<area>.+?)",  # New cases in Northfield
)


def pairs(headings: list[str]) -> list[tuple[str, str]]:
    """Part each heading into its area or date, and its measure. Give none if not."""
    if any(TIERS in heading for heading in headings):
        return _from_two_rows(headings)
    for form in _FORMS:
        matches = filter(None, (re.fullmatch(form, heading) for heading in headings))
        found = {match[0]: (match["area"], match["measure"]) for match in matches}
        cases = [what for _, what in found.values() if words(what) & _words.CASES]
        if cases and all(heading in found or is_total(heading) for heading in headings):
            return [found.get(heading, (heading, cases[0])) for heading in headings]
    return []


def _from_two_rows(headings: list[str]) -> list[tuple[str, str]]:
    tiers = []
    for heading in headings:
        upper, _, lower = heading.partition(TIERS)
        tiers.append((upper, lower))
    if all(only(upper, COUNTS | ASIDES) or is_group(upper) for upper, _ in tiers):
        return [(lower, upper) for upper, lower in tiers]
    return tiers
