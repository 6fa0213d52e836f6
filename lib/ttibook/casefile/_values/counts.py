"""Reading a column of counts. A blank is unknown, and a hidden count needs a rule."""

import numpy as np

from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._table import Array, Column, Table
from ttibook.casefile._values import number_forms
from ttibook.casefile._values.number_forms import DECIMAL_MARKS, SECRET, number
from ttibook.casefile._wording import option, plural, quoted
from ttibook.casefile._words import YES, is_blank
from ttibook.errors import Refusal

_Values = dict[str, float]  # the number that each text stands for
_MOST_DIGITS = 10  # more people than there are
_MOST_FLAGS = 20  # a column with more values is no column of flags
_LOW_CODES = {-1.0, -9.0}
_HIGH_CODES = {999.0, 9999.0, 99999.0, 999999.0}
_CODE_OVER_COUNTS = 3  # a high code is at least this many times any true count
_FEWEST_CODES = 3  # a number that comes once or twice may be a true count
_IMPLAUSIBLE = 100_000  # if every count read as thousands is above this, few are
_ROUNDING = 1e-6  # the error that a formula's arithmetic can leave in a whole number


def read_counts(table: Table) -> Table:
    """Give each row its count."""
    if not table.cases:
        return table.but(count=np.ones(len(table)))
    table = _hide_flagged(table)
    column = table[table.cases]
    hidden = set(filter(number_forms.is_suppressed, column.values))
    texts = [t for t in column.values if t not in hidden and not is_blank(t)]
    values = _whole_numbers(table, texts)
    hidden |= _codes_for_hidden(column, values)
    if hidden:
        values |= _apply_rule(table, hidden, writes_zeros=0 in values.values())
    return table.but(count=column.each(lambda text: values.get(text, np.nan), float))


def _cite(table: Table, *texts: str) -> str:
    """Quote the first count that is one of some texts, with its area, day and row."""
    row = table[table.cases].among({*texts}).argmax()
    return f"{quoted(table[table.cases][row])} for {table.cite(row)}"


def _hide_flagged(table: Table) -> Table:
    """Mark a zero, a blank or a stand-in as suppressed, where a flag says so."""
    for flags in table.others():
        if len(flags.values) > _MOST_FLAGS or not (rows := _says_hidden(flags)).any():
            continue
        cases = table[table.cases]
        # If the flagged counts differ, the flag may be about another column.
        one_stand_in = rows.sum() >= _FEWEST_CODES and len(cases.take(rows).values) == 1
        if not one_stand_in:
            rows &= cases.each(is_blank) | cases.each(number_forms.is_zero)
        texts = Column.of(cases.name, [*cases.values, "suppressed"])
        table = table.but(texts.take(np.where(rows, len(cases.values), cases.codes)))
    return table


def _says_hidden(flags: Column) -> Array:
    if SECRET.search(flags.name):
        return flags.each(lambda text: text.lower() in YES)
    return flags.each(SECRET.match)


def _codes_for_hidden(column: Column, values: _Values) -> set[str]:
    """Find a number that is a code: -1 in a file with no 1, or a lone, huge 9999."""
    sizes = sorted(set(values.values()))
    codes = set()
    if sizes and 1 not in sizes:
        codes |= _LOW_CODES & {sizes[0]}
    if len(sizes) > 1 and sizes[-1] > _CODE_OVER_COUNTS * sizes[-2]:
        codes |= _HIGH_CODES & {sizes[-1]}
    return {
        text
        for text, value in values.items()
        if value in codes and column.among({text}).sum() >= _FEWEST_CODES
    }


def _whole_numbers(table: Table, texts: list[str]) -> _Values:
    """Read the cells in the one way that makes them all whole numbers."""
    plain = {t: float(t) for t in texts if t.isdecimal() and len(t) <= _MOST_DIGITS}
    ways = _ways_to_read(table, [text for text in texts if text not in plain])
    values = ways[_decimal_mark(table, ways, list(plain.values()))]
    for text, value in values.items():
        if abs(value) >= 10**_MOST_DIGITS:
            raise Refusal(f"{_cite(table, text)} is too large for a count. Correct it.")
        if abs(value - round(value)) > _ROUNDING:
            remedy = _remedy_for_fractions(table, values, plain)
            raise Refusal(
                f"{_cite(table, text)} is not a whole number, and the uncertainty in "
                f"R depends on the counts. {remedy}"
            )
    if rounded := list(filter(number_forms.has_lost_digits, values)):
        table.log.warn(
            f"{_cite(table, *rounded)} has lost its last digits, as when a spreadsheet "
            "saves a narrow column. Save the counts again, in full."
        )
    return plain | {text: float(round(value)) for text, value in values.items()}


def _remedy_for_fractions(table: Table, marked: _Values, plain: _Values) -> str:
    """Say how to get whole counts. A spreadsheet may have read 1.234 as a fraction."""
    thousands = [1000 * value for value in marked.values()]
    all_whole = all(abs(value - round(value)) < _ROUNDING for value in thousands)
    largest = max(plain.values(), default=0)
    carry_on = 1000 <= min(thousands) <= 2 * largest < 2000  # from the unmarked counts
    if all_whole and carry_on:
        return (
            "A spreadsheet seems to have taken a mark of thousands for a decimal "
            "point. Use the original file, or import it again as text."
        )
    if table.options.cases_column:
        return f"Get a file of counts, or change {option('cases_column')}."
    return f"Name those with {option('cases_column')}."


def _ways_to_read(table: Table, texts: list[str]) -> dict[str, _Values]:
    """Return the texts' values, under each decimal mark that can read them all."""
    given = table.options.decimal
    ways, failures = {}, []
    for mark in [given] if given else DECIMAL_MARKS:
        if unread := [text for text in texts if number(text, mark) is None]:
            failures.append(unread)
        else:
            ways[mark] = {text: number(text, mark) or 0.0 for text in texts}
    if not ways:
        first, *others = min(failures, key=len)
        more = f", nor are {len(others):,} more" if len(others) > 1 else ""
        raise Refusal(
            f"{_cite(table, first)} is not a count{more}. Correct or "
            f"empty it, leave its row out with {option('where')}, or give "
            f"{option('cases_column')}."
        )
    return ways


def _decimal_mark(table: Table, ways: dict[str, _Values], plain: list[float]) -> str:
    """Choose between the marks, if 1.234 or 1,234 can be read with either."""
    if len(ways) == 1 or ways["point"] == ways["comma"]:
        return next(iter(ways))
    text = next(t for t, value in ways["point"].items() if value != ways["comma"][t])
    mark = _mark_shown(text, ways, plain, table.grid.separator)
    if mark is None:
        raise Refusal(
            f"{_cite(table, text)} is ambiguous: its mark may set off thousands or "
            f"decimals. Give {option('decimal', 'point')} or "
            f"{option('decimal', 'comma')}."
        )
    chosen = f"read {quoted(text)} as {ways[mark][text]:.12g}"
    table.log.repair(chosen)
    other = "comma" if mark == "point" else "point"
    rival = Rival(
        f"a decimal {other}", (f"{ways[other][text]:.12g}",), {"decimal": other}
    )
    table.log.decide(
        Question.DECIMAL,
        chosen,
        {"decimal": mark},
        doubt=_doubt_of_the_mark(ways[other], plain),
        rivals=[rival],
    )
    return mark


def _doubt_of_the_mark(other_way: _Values, plain: list[float]) -> str:
    if not plain:
        return "no count in the file is written without such a mark"
    if len(other_way) > 1 and all(value.is_integer() for value in other_way.values()):
        return "every count with such a mark ends in 000"
    return ""


def _mark_shown(
    text: str, ways: dict[str, _Values], plain: list[float], separator: str
) -> str | None:
    """Return the decimal mark, if the rest of the file shows what ``text`` means."""
    small, large = sorted(ways, key=lambda mark: abs(ways[mark][text]))
    as_decimals, as_thousands = ways[small], ways[large]
    if not plain and all(value.is_integer() for value in as_decimals.values()):
        # Every cell is such as 12.000.
        return small if min(as_thousands.values()) < _IMPLAUSIBLE else None
    if separator == ";" and large == "comma":  # as is usual beside semicolons
        return large if plain else None
    if separator != ";" and large == "point":
        return large
    # Decimals are padded with zeros in every cell or in none: 1,480 beside 7 is whole.
    if any(plain) and any(marked.endswith("0") for marked in as_thousands):
        return large
    # Counts that run up to a thousand and are marked from there on.
    lowest = min(abs(value) for value in as_thousands.values() if abs(value) >= 1000)
    return large if lowest / 2 <= max(plain, default=0) < 1000 else None


def _apply_rule(table: Table, hidden: set[str], *, writes_zeros: bool) -> _Values:
    """Give each suppressed count its value by the user's rule, or ask for one."""
    rows, rule = table[table.cases].among(hidden), table.options.suppressed
    cells = plural(rows.sum(), "suppressed count")
    lowest = 1 if writes_zeros else 0
    middles = {text: number_forms.middle_of_range(text, lowest) for text in hidden}
    all_ranges = not np.isnan(list(middles.values())).any()
    if rule is None or (rule == "middle" and not all_ranges):
        middle = f"{option('suppressed', 'middle')} (of each range), "
        raise Refusal(
            f"the file has {cells}, such as {_cite(table, *hidden)}. Give a rule: "
            f"{middle if all_ranges else ''}{option('suppressed', 'missing')}, or a "
            f"number, as in {option('suppressed', 2)}."
        )
    if rule == "middle":
        values = middles
    else:
        values = dict.fromkeys(hidden, np.nan if rule == "missing" else float(rule))
    example = values[table[table.cases][np.argmax(rows)]]
    became = "missing" if np.isnan(example) else f"{example:.0f}, an assumed value"
    table.log.warn(
        f"replaced {cells} by the rule {option('suppressed', rule)}: "
        f"{_cite(table, *hidden)} became {became}."
    )
    return values
