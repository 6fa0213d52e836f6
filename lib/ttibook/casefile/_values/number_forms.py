"""Reading one cell as a number, or as a count that has been hidden."""

import math
import re
from functools import lru_cache

from ttibook.casefile._values.date_forms import FOOTNOTE
from ttibook.casefile._words import in_ascii_digits, is_blank, is_formula_error

DECIMAL_MARKS = ("point", "comma")
_LONGEST = 40  # characters in a number
_MOST_DIGITS = 15  # that a float holds exactly
_NEGATIVE = re.compile(r"^\((.+)\)$|^–(.+)|(.+)-$")  # as accountants write it
_RANGE = re.compile(
    r"(?:n? ?<|less than|fewer than|under) ?(?P<below>\d{1,4})|"
    r"(?:<=|≤) ?(?P<at_most>\d{1,4})|"
    r"(?P<low>\d{1,4}) ?(?:-|–|to|à|bis) ?(?P<high>\d{1,4})"
)
_SYMBOL = re.compile(r"[*†‡#~^$§]+|-9{2,}(\.0+)?|\d+ or (fewer|less)")
_SHORT_CODE = re.compile(r"\W*[^\W\d]{1,3}\W*")  # such as [c]
SECRET = re.compile(r"suppress|redact|withh[eo]ld|masked|censor|confidential", re.I)


def _form(thousands: str, decimal: str) -> re.Pattern[str]:
    in_threes = rf"[1-9]\d{{0,2}}(?:[{thousands} '’_]\d{{3}})+"  # 1,234,567
    in_lakhs = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"  # 12,34,567
    return re.compile(
        rf"(?P<sign>[+-]?)(?P<whole>\d+|(?:{in_threes}|{in_lakhs})(?!e))"
        rf"(?:[{decimal}](?P<fraction>\d*))?(?P<power>e[+-]?\d\d?)?"
    )


_FORMS = {"point": _form(",", "."), "comma": _form(".", ",")}


@lru_cache(maxsize=50_000)
def number(text: str, decimal: str) -> float | None:
    """Read a number whose decimal mark is a "point" or a "comma"."""
    text = FOOTNOTE.sub("", text[:_LONGEST]).lower().lstrip("'").replace("−", "-")
    text = in_ascii_digits(text).replace("٬", " ")  # Arabic's mark of thousands
    text = _NEGATIVE.sub(r"-\1\2\3", text).removesuffix(" cases")
    if text in ("nil", "zero"):
        return 0.0
    if not (parts := _FORMS[decimal].fullmatch(text)):
        return None
    whole = re.sub(r"\D", "", parts["whole"])
    fraction, power = parts["fraction"] or "0", parts["power"] or ""
    return float(f"{parts['sign']}{whole}.{fraction}{power}")


def has_lost_digits(text: str) -> bool:
    """Say whether a number is such as 1.23E+05, which shows only three of its six."""
    parts = re.fullmatch(r"\d[.,](\d+)[eE]\+?(\d+)", text)
    return bool(parts and len(parts[1]) < int(parts[2]))


def is_number(text: str) -> bool:
    return text.isdecimal() or any(number(text, mark) is not None for mark in _FORMS)


def is_count(text: str) -> bool:
    """Say whether a cell looks as if it belongs in a column of counts."""
    return is_number(text) or text.startswith(("<", "≤")) or text in ("*", "[c]")


def is_zero(text: str) -> bool:
    """Say whether a cell is empty, or holds only zeros."""
    return not text.strip("0.")


def amount(text: str) -> float:
    """Read a count roughly, for comparing sums: anything else is nothing."""
    digits = text
    if not text.isdecimal():
        digits = re.sub("[,. ]", "", re.sub(r"\.0{1,2}$", "", text))
    return float(digits) if digits.isdecimal() and len(digits) <= _MOST_DIGITS else 0


def is_empty(text: str) -> bool:
    """Say whether a blank could stand for no cases, which a formula's error cannot."""
    return is_blank(text) and not is_suppressed(text) and not is_formula_error(text)


def is_suppressed(text: str) -> bool:
    """Say whether a cell hides its count: a range, a symbol, or a code in letters."""
    if text.isdecimal():
        return False
    if _range(text) or _SYMBOL.fullmatch(text):
        return True
    in_letters = _SHORT_CODE.fullmatch(text) or SECRET.search(text)
    return bool(in_letters) and not is_blank(text) and not is_number(text)


def _range(text: str) -> re.Match[str] | None:
    return _RANGE.fullmatch(FOOTNOTE.sub("", text.lower()))


def middle_of_range(text: str, lowest: int) -> float:
    """Return the middle of a range, rounded down; "<5" starts at ``lowest``."""
    if not (parts := _range(text)):
        return math.nan
    low = int(parts["low"] or lowest)
    if parts["below"]:
        high = int(parts["below"]) - 1
    else:
        high = int(parts["at_most"] or parts["high"])
    return max((low + high) // 2, 0)
