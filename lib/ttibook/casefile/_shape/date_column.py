"""Choosing the column of dates, or making it from their parts."""

import re
from dataclasses import replace

from ttibook.casefile import _words
from ttibook.casefile._decisions import Question
from ttibook.casefile._open.headings import date_parts
from ttibook.casefile._table import (
    Column,
    Table,
    firsts,
    key,
    preferring,
    unnumbered,
    unused,
    varies,
)
from ttibook.casefile._values import date_forms, seasons
from ttibook.casefile._values.date_forms import is_date, is_date_or_serial, is_week
from ttibook.casefile._values.week_forms import week_alone
from ttibook.casefile._wording import cannot_tell, listing, option, quoted
from ttibook.errors import Refusal

_WHEN = _words.DATE | _words.WEEK
_FIGURES = _words.CASES | _words.OUTCOME | _words.FIXED  # as in "Cases per day"
_OTHER_EVENTS = _words.NOT_EVENT | {"death"}
_SOME_ROWS = 0.1  # more than a few slips would give
_NEARLY_ALL = 0.9  # of its cells, for numbers with no heading to pass as dates


def choose_dates(table: Table) -> Table:
    """Return the table with its column of dates known."""
    given = table.options.date_column
    parts = date_parts(list(table.columns))
    dated = [] if given else _columns_of_dates(table)
    dated = [c for c in dated if not c.mostly(seasons.first_year) or not parts]
    if given:
        found = [table.named(given, "date_column")]
        _warn_of_a_table_beside(table, found[0])
    else:
        found = _best_columns(_without_stamps(table, dated, parts))
    if parts and (made := _from_parts(table, parts, found)):
        table.log.columns["date"] = listing(parts)
        chosen = f"made the dates from {listing(parts)}"
        if len(parts) == 2:
            rivals = [column for column in dated if _is_a_rival(column, made)]
            _record(table, chosen, parts[-1], made, rivals)
        else:  # any whole date has been checked against these parts
            table.log.decide(Question.DATE_COLUMN, chosen, {})
        return table.but(made, date=made.name, reserved={*parts, *table.reserved})
    if not found:
        columns = listing(table.columns)
        raise Refusal(f"no dates in {columns}. Give {option('date_column')}.")
    if len(found) > 1:
        # A column with few dates is more likely to date the file's versions.
        names = [c.name for c in sorted(found, key=lambda c: -len(c.values))]
        raise cannot_tell(names, "dates", "date_column")
    column = found[0]
    table.log.columns["date"] = quoted(column.name)
    rivals = [other for other in dated if _is_a_rival(other, column)]
    chosen = f"took {quoted(column.name)} for the dates"
    _record(table, chosen, column.name, column, rivals)
    return table.but(_without_times(column), date=column.name)


def _warn_of_a_table_beside(table: Table, column: Column) -> None:
    """Warn of other dates under the same heading, to which some counts may belong."""
    for other in table.others():
        same_heading = unnumbered(other.name) == unnumbered(column.name)
        if same_heading and other.values != column.values:
            table.log.warn(
                f"dated every count by {quoted(column.name)}, but {quoted(other.name)} "
                "has other dates, as if tables stood side by side. If the counts of "
                "both are wanted, put one table below the other."
            )
            return


def _record(
    table: Table, chosen: str, name: str, column: Column, rivals: list[Column]
) -> None:
    doubt = ""
    if rivals:
        doubt = "another column has other dates"
    elif column.says(_OTHER_EVENTS):
        doubt = "its heading suggests that they date something other than the cases"
    elif not column.says(_WHEN) and not column.mostly(is_date):
        doubt = (
            "it holds bare numbers, and its heading does not say that they are dates"
        )
    table.log.decide(
        Question.DATE_COLUMN,
        chosen,
        {"date_column": name},
        given=table.options.date_column,
        doubt=doubt,
        rivals=[rival.rival(date_column=rival.name) for rival in rivals],
    )


def _is_a_rival(other: Column, column: Column) -> bool:
    """Say whether another column of dates could date the cases, and differently."""
    if other is column or other.says(_OTHER_EVENTS) or len({*other.values} - {""}) < 2:
        return False
    if _echoes(other, column) or _echoes(column, other):
        return False
    one_each = len(other.values) == len(column.values)
    if one_each and other.says(_words.WEEK) and not other.mostly(is_week):
        return True  # as "Week start" is, beside the date of each week's report
    is_a_period = other.says(_words.WEEK | {"month"}) or other.mostly(is_week)
    # One date in several weeks shows that the two columns date different things.
    in_several = varies(column.codes, other.codes).mean() > _SOME_ROWS
    return not is_a_period or bool(in_several)


def _without_stamps(
    table: Table, dated: list[Column], parts: list[str]
) -> list[Column]:
    """Drop the dates of a file's versions, which are far fewer than its weeks."""
    weeks = [len(column.values) for column in dated if column.mostly(is_week)]
    if len(parts) == 2:
        weeks.append(len(table[parts[1]].values))
    return [c for c in dated if len(c.values) >= max(weeks, default=0) / 2]


def _without_times(column: Column) -> Column:
    """Drop the times of day, if the cases were logged all through the day."""
    days = column.map(lambda text: date_forms.TIME.sub("", text))
    return days if len(days.values) < len(column.values) / 2 else column


def _columns_of_dates(table: Table) -> list[Column]:
    """Return the columns that hold dates. A serial number needs a heading to say so."""

    def holds_dates(column: Column) -> bool:
        headed = column.says(_WHEN) and not column.says(_FIGURES)
        return column.mostly(is_date_or_serial if headed else is_date)

    if found := list(filter(holds_dates, table.others())):
        return found
    return [c for c in table.others() if c.share(is_date_or_serial) > _NEARLY_ALL][:1]


def _best_columns(found: list[Column]) -> list[Column]:
    """Return those of some columns that have an equal claim to date the cases."""
    found = preferring(found, lambda c: len({*c.values} - {""}) > 1)
    found = preferring(found, lambda c: not c.says(_OTHER_EVENTS))
    found = preferring(found, lambda c: not c.mostly(is_week))
    found = preferring(found, lambda c: not c.says(_words.WEEK | {"month"}))
    found = preferring(found, lambda c: _words.words(c.name) <= _words.DATE)
    return found[:1] + [other for other in found[1:] if not _echoes(other, found[0])]


def _echoes(other: Column, column: Column) -> bool:
    """Say whether ``other`` has the same days as a column, or their weeks' ends."""
    for row in firsts(key(column.codes, other.codes)):
        week_ends = {day + 6 for day in _days(column[row])}
        if other[row] != column[row] and not week_ends & _days(other[row]):
            return False
    return True


def _days(text: str) -> set[int]:
    return set(date_forms.readings(text).values())


def _from_parts(table: Table, parts: list[str], whole: list[Column]) -> Column | None:
    """Join a year to a week, or to a month and a day, if no whole column is better."""
    year, *rest = (table[name] for name in parts)
    name = unused(" ".join(parts), table.columns)
    if len(parts) == 2:
        return _from_year_and_week(name, year, rest[0], whole)
    in_any_order = (date_forms.ANY_ORDER in date_forms.readings(c[0]) for c in whole)
    if table.options.date_column or any(in_any_order):
        return None
    made = replace(year.written({*year.values} - {""}, "{}-{}-{}", *rest), name=name)
    # The parts settle the order of a date such as 01/02/2021, if they are its parts.
    return made if not whole or _is_one_reading_of(made, whole[0]) else None


def _from_year_and_week(
    name: str, year: Column, week: Column, whole: list[Column]
) -> Column | None:
    has_dates = any(c.says(_words.DATE) or c.mostly(is_date) for c in whole)
    if has_dates or week.mostly(is_week):
        return None
    week = week.map(lambda text: re.sub(r"^\D*(\d+).*", r"week \1", text))
    if any(map(seasons.first_year, year.values)):
        labels, numbers = year.each(str, object), week.each(week_alone, object)
        years = seasons.years_of(labels.tolist(), numbers.tolist())
        year = Column.of(year.name, [str(one or "") for one in years])
    return replace(year.written({*year.values} - {""}, "{}-{}", week), name=name)


def _is_one_reading_of(made: Column, whole: Column) -> bool:
    rows = firsts(made.codes).tolist()
    return all(_days(made[r]) and _days(made[r]) <= _days(whole[r]) for r in rows)
