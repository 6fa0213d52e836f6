"""Telling rows of data from totals, notes and repeated headings.

In a table with a column of dates, only the rows that have no date are in question.
Below, those are ``undated``, and the others are the ``body``.
"""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ttibook.casefile import _words
from ttibook.casefile._shape import second_tables
from ttibook.casefile._table import SAMPLED_LABELS, Array, Column, Table, unused
from ttibook.casefile._values import date_forms
from ttibook.casefile._values.number_forms import amount, is_count, is_suppressed
from ttibook.casefile._wording import listing, quoted
from ttibook.casefile._words import fold, is_blank
from ttibook.errors import Refusal

ONE_ROW_A_DATE = 0.55  # dates for each row; with fewer, most dates have two or more
_WEEKDAY = re.compile(r"\w{2,3}\.?")
_SUMMARY = _words.FIXED | _words.DERIVED | _words.CODE | _words.CUMULATIVE
_DITTOS = frozenset('"”〃')
_SMALLEST_SUM = 10  # a smaller number can equal a sum by chance
_COLUMNS_CHECKED = 20  # are enough to judge a row by
_MERGED = 0.8  # of a column's labels span several rows, if its cells were merged
_OUT_OF_SCALE = 3  # times the largest day's count, which only a summary would exceed
_FIRST_DAYS, _FEWEST_DATES = 5, 3  # the columns looked at, and the dates that head them


def drop_furniture(table: Table) -> Table:
    """Leave out empty rows, repeated headings, totals and notes."""
    dates = table[table.date]
    dated = dates.among(date_forms.dated(dates.values))
    if dated.all() or not dated.any():
        return table
    undated, body = table.take(~dated), table.take(dated)
    filled = _cells_passing(undated, bool, list(undated.columns))
    heading = _repeated_headings(undated, filled)
    alike = _cells_like_the_body(undated, body)
    total = _totals(undated, body, alike)
    data = _look_like_data(undated, body, filled, alike) & ~heading & ~total
    titles = _section_titles(undated, body, (filled == 1) & ~heading & ~total)
    if titles.any():
        table = table.but(_sections(table, undated.take(titles)))
    else:
        _doubt_headings(undated.take(~total & ~data), body, heading[~total & ~data])
    _report(undated, heading, "repeated headings")
    _report(undated, total, "totals")
    _report_notes(undated, (filled > 0) & ~(heading | total | data | titles))
    keep = dated.copy()
    keep[~dated] = data
    return table.take(keep).but(notes=_notes(undated.take(~data & ~heading)))


def _cells_passing(
    table: Table, test: Callable[[str], object], names: list[str]
) -> Array:
    """Count, in each row, the cells of some columns that pass a test."""
    return np.sum([table[name].each(test) for name in names], axis=0)


def _any_passing(
    table: Table, test: Callable[[str], object], names: list[str]
) -> Array:
    """Mark the rows in which a cell of any of some columns passes a test."""
    found = np.zeros(len(table), dtype=bool)
    for name in names:
        found |= table[name].each(test)
        if found.all():
            break
    return found


def _repeated_headings(undated: Table, filled: Array) -> Array:
    """Mark the copies of the headings, and refuse the headings of another table."""
    heading = undated[undated.date].each(lambda t: fold(t) == fold(undated.date))
    for column in undated.columns.values():
        differs = ~column.map(fold).among({"", fold(column.name)})
        second_tables.refuse_at(undated, heading & differs & (filled > 1))
    return heading


def _doubt_headings(aside: Table, body: Table, repeated: Array) -> None:
    """Look for a second table's start, among the rows that are set aside."""
    numeric = [c.name for c in body.others() if c.mostly(is_count)]
    if not len(aside) or not numeric:
        return
    labels = [name for name in body.columns if name not in numeric]
    filled = _cells_passing(aside, _is_prose, list(aside.columns))
    other_words = _any_passing(aside, _is_prose, numeric) & (filled > 1) & ~repeated
    second_tables.suspect_at(aside.take(repeated | other_words), body, labels)
    # A printed page repeats its title with its headings, but a new table has its own.
    first_column = next(iter(aside.columns.values()))
    is_new = first_column.each(lambda text: _is_prose(text) and text not in body.title)
    titled = np.isin(aside.row - 1, aside.row[is_new & (filled == 1)])
    second_tables.warn_of_new_headings(aside, body, other_words | (repeated & titled))


def _cells_like_the_body(undated: Table, body: Table) -> Array:
    """Count each row's counts below counts, and labels that the body also has."""
    alike = np.zeros(len(undated), dtype=int)
    for column in undated.others():
        usual = body[column.name]
        if usual.mostly(is_count):
            alike += column.each(is_count)
        else:
            alike += column.among({*usual.values} - {""})
    return alike


def _footer(undated: Table, body: Table) -> Array:
    """Mark the rows below the table that have words for a date."""
    return (undated.row > body.row[-1]) & undated[undated.date].each(_is_prose)


def _totals(undated: Table, body: Table, alike: Array) -> Array:
    """Mark the totals and other summaries, by their labels or by their numbers."""
    date = undated[undated.date]
    no_label = date.each(is_blank)
    total = date.each(lambda text: _words.is_total(text) or _words.only(text, _SUMMARY))
    for column in undated.columns.values():
        total |= no_label & column.each(_says_sum)
    adds_up, too_large = _against_the_days(undated, body)
    total |= adds_up & ~no_label
    # Below the table, a labelled row of numbers is a summary if it is out of scale
    # with the days, or keeps company with a total.
    footer = _footer(undated, body)
    labelled = footer & ~date.each(_words.is_unknown) & (alike > 0)
    beside_a_total = (footer & total).any()
    return total | (labelled & (too_large | beside_a_total))


def _against_the_days(undated: Table, body: Table) -> tuple[Array, Array]:
    """Mark the undated rows that add up those above, and those too large for a day."""
    end = np.searchsorted(body.row, undated.row)  # of the run of days above each
    start = np.concatenate([[0], end[:-1]])
    sums, outsized = np.zeros(len(undated)), np.zeros(len(undated))
    columns = 0
    for column in undated.others()[:_COLUMNS_CHECKED]:
        own = column.each(amount, float)
        if not own.any():
            continue
        days = body[column.name].each(amount, float)
        running = np.concatenate([[0], days.cumsum()])
        subtotal = (own == running[end] - running[start]) & (end - start > 1)
        grand_total = own == running[-1]
        sums += (subtotal | grand_total) & (own >= _SMALLEST_SUM)
        outsized += own > _OUT_OF_SCALE * days.max() + _SMALLEST_SUM
        columns += 1
    return sums > columns / 2, outsized >= max(columns / 2, 1)


def _look_like_data(undated: Table, body: Table, filled: Array, alike: Array) -> Array:
    """Mark the rows whose date is missing or mistyped, which must not be lost."""
    date = undated[undated.date]
    fewest = np.where(_footer(undated, body), len(undated.others()) / 2, 0)
    full_and_inside = (filled == len(undated.columns)) & (undated.row < body.row[-1])
    mistyped = ~date.each(_is_prose) & ~date.each(is_blank)
    return (alike > fewest) | (full_and_inside & mistyped)


def _section_titles(undated: Table, body: Table, alone: Array) -> Array:
    """Mark the lone labels that each head a run of the same dates, such as areas."""
    titles = alone & undated[undated.date].each(_is_prose)
    titles &= undated.row < body.row[-1]
    dates_recur = len(body[body.date].values) < ONE_ROW_A_DATE * len(body)
    if titles.sum() > 1 and dates_recur and undated.row[titles][0] < body.row[0]:
        return titles
    return np.zeros_like(titles)


def _sections(table: Table, titles: Table) -> Column:
    """Return a new column, which gives each row the title above it."""
    above = (np.searchsorted(titles.row, table.row) - 1).clip(0)
    labels = titles[titles.date].take(above)
    return replace(labels, name=unused("section", table.columns))


def _notes(table: Table) -> tuple[str, ...]:
    """Return the first cells of some rows that have words, such as "per 100,000"."""
    columns = list(table.columns.values())[:_COLUMNS_CHECKED]
    texts = [text for column in columns for text in column.values[:SAMPLED_LABELS]]
    with_words = [text for text in texts if any(map(str.isalpha, text))]
    return tuple(text for text in dict.fromkeys(with_words) if not is_blank(text))


def _says_sum(text: str) -> bool:
    """Say whether a label is a total's. "All ages" may be on an undated case's row."""
    everyone = fold(text).startswith(("all", "both", "person"))
    return _words.is_total(text) and not everyone


def _is_prose(text: str) -> bool:
    return not is_blank(text) and sum(map(str.isdigit, text)) < len(text) / 3


def _report(table: Table, rows: Array, what: str) -> None:
    if rows.any():
        table.log.repair(f"left out {what}: {table.rows(rows)}")


def _report_notes(table: Table, rows: Array) -> None:
    """Quote the notes, which may say more of the counts than we can understand."""
    if rows.any():
        texts = listing(_notes(table.take(rows)), most=3)
        quotation = f" ({texts})" if texts else ""
        table.log.repair(f"left out notes: {table.rows(rows)}{quotation}")


def drop_rows_without_counts(table: Table, dates: list[str]) -> Table:
    """Leave out the notes and repeated headings of a table with a column a day."""
    first, last = dates[0], dates[-1]
    heading = table[first].among({first}) & table[last].among({last})
    dated_cells = _cells_passing(table, date_forms.is_date, dates[:_FIRST_DAYS])
    has_dates = dated_cells >= _FEWEST_DATES
    second_tables.refuse_at(table, has_dates & ~heading)
    empty = ~_any_passing(table, _holds_count, dates) & ~has_dates
    if len(dates) >= _FIRST_DAYS:
        # The last rows may have a figure, as in "Rows exported: 800".
        short = empty | ~_any_passing(table, bool, dates[1:])
        empty |= np.logical_and.accumulate(short[::-1])[::-1]
    written = _any_passing(table, bool, list(table.columns)[:_COLUMNS_CHECKED])
    _report(table, heading, "repeated headings")
    _report(table, empty & written, "notes, or rows with no counts")
    if (empty | heading).all():
        raise Refusal("the file has headings but no rows of data.")
    body = table.take(~empty & ~heading)
    if heading.any():
        second_tables.suspect_at(table.take(heading), body, list(table.columns)[:1])
    return body.but(notes=_notes(table.take(empty)))


def _holds_count(text: str) -> bool:
    return is_count(text) or (is_suppressed(text) and not _WEEKDAY.fullmatch(text))


def fill_down(table: Table) -> Table:
    """Repeat a label that is written once for several rows, as in merged cells."""
    for column in table.columns.values():
        if _has_dittos(column) and _holds_labels(table, column):
            written = np.flatnonzero(~column.among(_DITTOS))
            column = column.take(
                np.repeat(written, np.diff(written, append=len(table)))
            )
            table = table.but(column)
            table.log.repair(f"read the ditto marks of {quoted(column.name)} as above")
        has_gaps = column[0] and "" in column.values
        if not has_gaps or not _holds_labels(table, column):
            continue
        written = np.flatnonzero(column.each(bool))
        spans = np.diff(written, append=len(table))
        always_changes = np.diff(column.codes[written]).all()
        if always_changes and (spans > 1).mean() >= _MERGED:
            table = table.but(column.take(np.repeat(written, spans)))
            table.log.repair(f"filled the blanks of {quoted(column.name)} from above")
    return table


def _has_dittos(column: Column) -> bool:
    return column[0] not in _DITTOS and not _DITTOS.isdisjoint(column.values)


def _holds_labels(table: Table, column: Column) -> bool:
    if column.name == table.date:
        return True
    if is_count(column[0]) or column.says(_words.REMARK):
        return False
    is_first = column.name == next(iter(table.columns))
    return is_first or column.says(_words.AREA | _words.GROUP)
