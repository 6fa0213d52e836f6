"""Reading a column of dates, with one order of day and month for all of it."""

import re

import numpy as np

from ttibook.casefile._days import LONGEST_YEAR, iso
from ttibook.casefile._decisions import Question
from ttibook.casefile._table import Array, Table
from ttibook.casefile._values import calendars, date_forms, time_zones
from ttibook.casefile._values.date_forms import ANY_ORDER, ORDERS, Readings
from ttibook.casefile._wording import leaving_out, option, quoted
from ttibook.casefile._words import is_unknown
from ttibook.errors import Refusal

NO_DAY = np.iinfo(np.int32).min
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_SHORTEST_SWAP = 27  # days; swapping a day with a month moves a date at least this far


def days(table: Table) -> Array:
    """Return each row's day, or NO_DAY where it is empty or unknown."""
    found = _all_readings(table)
    order = ANY_ORDER
    if unsettled := {t: ways for t, ways in found.items() if ANY_ORDER not in ways}:
        order = _order(table, unsettled)
        text, ways = next(iter(unsettled.items()))
        example = f"{quoted(text)} is {iso(ways[order])}"
        table.log.repair(f"read dates {_ORDER_NAMES[order]}: {example}")
        table.log.decide(
            Question.DATE_ORDER,
            f"read dates {_ORDER_NAMES[order]}",
            {"date_order": order},
            given=table.options.date_order,
        )
        _check_swaps(table, found, order)
    chosen = {
        text: ways[ANY_ORDER if ANY_ORDER in ways else order]
        for text, ways in found.items()
    }
    if ends := time_zones.ends_of_western_days(table, list(found)):
        chosen |= {text: chosen[text] - 1 for text in ends}
    else:
        for text in time_zones.local_midnights(table, list(found)):
            chosen[text] += 1
    return table[table.date].each(lambda text: chosen.get(text, NO_DAY), np.int32)


def _cite(table: Table, text: str) -> str:
    return table.find(table.date, text)


def _all_readings(table: Table) -> dict[str, Readings]:
    """Return every way to read each date, and refuse a cell that is none."""
    texts = [text for text in table[table.date].values if not is_unknown(text)]
    readable = date_forms.dated(texts)
    if bad := [text for text in texts if text not in readable]:
        more = f", nor can {len(bad) - 1:,} more" if len(bad) > 1 else ""
        fault = f"{_cite(table, bad[0])} cannot be read as a date{more}"
        if table.layout == "programme":  # to which those options do not apply
            raise Refusal(f"{fault}. Write it as YYYY-MM-DD.")
        if any(map(_is_past_its_month, bad)):
            raise Refusal(
                f"{fault}, since our calendar has no such day. {calendars.ADVICE}. If "
                f"not, correct it, or leave it out with {option('where')}."
            )
        without = leaving_out(table.date, bad[0])
        raise Refusal(
            f"{fault}. Correct it, leave it out with {without}, or name another column "
            f"of dates with {option('date_column')}."
        )
    found = {text: date_forms.readings(text) for text in texts}
    serials = [text for text in texts if not found[text]]
    for text in serials:
        day = date_forms.serial(text, table.grid.epoch)
        found[text] = {} if day is None else {ANY_ORDER: day}
    if serials and not date_forms.is_week(serials[0]):
        day = found[serials[0]][ANY_ORDER]
        table.log.repair(f"read serial dates: {serials[0]} is {iso(day)}")
    return found


def _is_past_its_month(text: str) -> bool:
    """Say whether a date is such as 30 February, which other calendars may have."""
    return date_forms.is_date(re.sub(r"\b(29|3[0-2])\b", "28", text))


def _order(table: Table, dates: dict[str, Readings]) -> str:
    """Return the one order in which every date is valid."""
    misfits = {
        order: [text for text, ways in dates.items() if order not in ways]
        for order in ORDERS
    }
    if given := table.options.date_order:
        if misfits[given]:
            misfit = _cite(table, misfits[given][0])
            raise Refusal(f"{misfit} does not fit {option('date_order', given)}.")
        return given
    valid = [order for order in ORDERS if not misfits[order]]
    if not valid:
        one, other = sorted(ORDERS, key=lambda order: len(misfits[order]))[:2]
        raise Refusal(
            f"the dates mix two orders: {_cite(table, misfits[one][0])} cannot have "
            f"the {_ORDER_NAMES[one]}, and {_cite(table, misfits[other][0])} cannot "
            f"have the {_ORDER_NAMES[other]}. Correct the file: no "
            f"{option('date_order')} fits both."
        )
    first, *rest = _settle_short_years(dates, valid)
    for text, ways in dates.items():
        for other in rest:
            if ways[other] != ways[first]:
                raise Refusal(
                    f"the order of day and month is ambiguous: {_cite(table, text)} "
                    f"may be {iso(ways[first])} ({option('date_order', first)}) or "
                    f"{iso(ways[other])} ({option('date_order', other)}), and no date "
                    "settles it. Give one."
                )
    return first


def _settle_short_years(dates: dict[str, Readings], valid: list[str]) -> list[str]:
    """Say which end has a two-digit year: the wrong one spreads a month over years."""
    year_last = [order for order in valid if order != "ymd"]
    if "ymd" not in valid or not year_last:
        return valid

    def span(order: str) -> int:
        return int(np.ptp([ways[order] for ways in dates.values()]))

    shortest = min(map(span, year_last))
    if span("ymd") >= shortest:
        return year_last
    return ["ymd"] if shortest > span("ymd") + LONGEST_YEAR else valid


def _check_swaps(table: Table, found: dict[str, Readings], order: str) -> None:
    """Refuse a column in which a spreadsheet misread 01/02/2021 but left 13/02/2021."""
    converted = {t: ways[ANY_ORDER] for t, ways in found.items() if ANY_ORDER in ways}
    typed = [ways[order] for ways in found.values() if ANY_ORDER not in ways]
    swapped = []
    for day in converted.values():
        year, month, day_of_month = iso(day).split("-")
        swapped.append(date_forms.day_from(year, day_of_month, month))
    if None in swapped:
        return
    span_as_read = np.ptp([*typed, *converted.values()])
    span_if_swapped = np.ptp([*typed, *swapped])
    if span_if_swapped + _SHORTEST_SWAP < span_as_read:
        middle = np.median(typed)
        worst = max(converted, key=lambda text: abs(converted[text] - middle))
        raise Refusal(
            "day and month seem to be swapped in some dates, such as "
            f"{_cite(table, worst)}, as when a spreadsheet set to another country "
            "converts only the dates that it can. Import the original again with the "
            "dates as text."
        )
