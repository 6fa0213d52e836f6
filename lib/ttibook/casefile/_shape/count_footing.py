"""Judging whether the choice of counts was plain, or was a guess."""

from ttibook.casefile import _words
from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._shape import added_columns, count_signs, kinds
from ttibook.casefile._table import Column, Table
from ttibook.casefile._values.date_forms import is_date
from ttibook.casefile._values.number_forms import is_zero
from ttibook.casefile._wording import listing, quoted, some
from ttibook.casefile._words import only, words

# Headings that could stand over a rate, or over a count of anything.
_VAGUE = {"value", "values", "incidence", "freq", "frequency"} | _words.TOTAL
# Words for cases that are also used of everyone who is ill at one time.
_MAY_BE_PREVALENCE = {"infected"}
_MAY_BE_A_SHARE = {"positive", "pos"}  # of the tests
_HARMLESS = {"per", "test", "tests"}  # as in "Cases per day" and "Positive tests"
_KINDS_OF_CASE = _words.ORIGIN | {"confirmed"}
_MOST_VERDICTS = 12  # a column with more values gives no verdict
_VERDICTS = {"status", "result", "classification", "class", "diagnosis", "definition"}


def record_column(table: Table, column: Column) -> None:
    """Record the column of counts. It is plain only if heading and numbers agree."""
    given = table.options.cases_column
    rivals = [] if given else _rivals(table, column)
    table.log.columns["cases"] = quoted(column.name)
    table.log.decide(
        Question.CASES_COLUMN,
        f"took {quoted(column.name)} for the cases",
        {"cases_column": column.name},
        given=given,
        doubt="" if given else _doubt(table, column, rivals),
        rivals=_offers(table, column, rivals),
    )


def _offers(table: Table, column: Column, rivals: list[Column]) -> list[Rival]:
    """Offer the rivals, and the readings in which they are parts of one whole."""
    if not rivals:
        return []
    numbers = _unexplained_numbers(table)
    totals = [
        other
        for other in numbers
        if other not in (column, *rivals) and _words.is_total(other.name)
        if count_signs.is_total_of(other, [column, *rivals])
    ]
    offers = [other.rival(cases_column=other.name) for other in totals + rivals]
    if table.placeless and len(rivals) > 1 and count_signs.is_total_of(column, rivals):
        offers.insert(0, Rival("a column an area", (), {"layout": "areas-across"}))
    elif not totals and _are_kinds_of_case([column, *rivals]):
        together = {"cases_column": added_columns.joined([column, *rivals])}
        offers.append(Rival("their sum, if no case is in two of them", (), together))
    return offers


def _are_kinds_of_case(columns: list[Column]) -> bool:
    """Say whether each heading has a word of its own, such as "PCR" or "imported"."""
    origins = {words(column.name) & _KINDS_OF_CASE for column in columns}
    return all(origins) and len(origins) == len(columns)


def _doubt(table: Table, column: Column, rivals: list[Column]) -> str:
    if all(map(is_zero, column.values)):
        return "it holds only zeros" if rivals else ""
    if doubt := kinds.doubt_from_context(table, says_cases=column.says(_words.CASES)):
        return doubt
    if not _is_plainly_headed(table, column):
        return f"its heading does not say so plainly (it has {some(column.samples())})"
    if rivals:
        return "another column may hold them"
    return ""


def _is_plainly_headed(table: Table, column: Column) -> bool:
    rank = kinds.rank(column.name, table.weekly)
    if rank is None:
        return False
    harmless = len(words(column.name) & _HARMLESS)
    if rank.plainness + harmless < 0:
        return False
    if rank.says_cases:
        return rank.says_new or not column.says(_MAY_BE_PREVALENCE)
    if _context_says_cases(table):
        return True
    if column.says(_VAGUE):
        return count_signs.is_total_of_groups(column, table.others())
    # Beside the deaths or the tests, "n" may be the number of anything.
    return not any(kinds.is_other_outcome(other.name) for other in table.others())


def _context_says_cases(table: Table) -> bool:
    """Say whether the title, or a column that names each row's measure, says so."""
    texts = [table.title]
    for column in table.others():
        if kinds.is_measure(column):
            texts += column.values
    return any(words(text) & _words.CASES for text in texts)


def _unexplained_numbers(table: Table) -> list[Column]:
    """Return the columns of numbers whose headings do not rule them out as counts."""
    found = []
    for column in table.others():
        name = column.name
        is_a_label = kinds.is_calendar(name) or kinds.names_areas(name)
        is_a_label |= only(name, _words.DATE) or column.says(_words.FIXED)
        is_another_figure = kinds.is_derived(name, table.weekly)
        is_another_figure |= kinds.is_other_outcome(name)
        if is_a_label or is_another_figure or column.values == [""]:
            continue
        if not kinds.is_numeric(column) or column.mostly(is_date):
            continue
        if not count_signs.has_fractions(column):
            found.append(column)
    return found


def _rivals(table: Table, column: Column) -> list[Column]:
    """Return the other columns that could hold the cases."""
    others = [other for other in _unexplained_numbers(table) if other is not column]
    if count_signs.is_total_of_groups(column, others):
        others = [other for other in others if not _is_a_group(other.name)]
    has_cases = not all(map(is_zero, column.values))
    says_cases = column.says(_words.CASES - _MAY_BE_A_SHARE)
    if has_cases and says_cases and _is_plainly_headed(table, column):
        # Only a heading that also speaks of cases can rival one that is so plain.
        others = [o for o in others if o.says(_words.CASES | _words.ORIGIN)]
        others = [other for other in others if not _is_part_of(other, column)]
    if has_cases and column.says(_words.CASES):
        others = [other for other in others if not _is_its_total(table, other, column)]
    return [
        other
        for other in others
        if not count_signs.why_not_counts(table, other)
        and not kinds.is_identifier(other.name)
    ]


def _is_a_group(heading: str) -> bool:
    return _words.is_group(heading) or _words.is_unknown(heading)


def _is_part_of(other: Column, column: Column) -> bool:
    """Say whether a column such as "PCR cases" is a part of one headed just "cases"."""
    if column.says({"confirmed"}) or other.says({"probable", "suspected"}):
        return False  # those are counted beside each other
    narrower = other.says(_words.ORIGIN)
    return narrower and count_signs.size(other) < count_signs.size(column)


def _is_its_total(table: Table, other: Column, column: Column) -> bool:
    """Say whether another column of cases is this one's running total."""
    if other.says(_words.CUMULATIVE):
        return not column.says(_words.CUMULATIVE)
    if other.says(_words.DAILY) or not other.says(_words.CASES):
        return False
    return count_signs.could_accumulate(table, other, column)


def record_line_list(table: Table) -> None:
    """Record that each row is a case. It is plain if no column could be a count."""
    rivals = [
        column
        for column in _unexplained_numbers(table)
        if not _describes_a_person(table, column)
    ]
    labels = [column for column in table.others() if _may_rule_rows_out(column)]
    verdicts = [column for column in labels if column.says(_VERDICTS)]
    unread = [c for c in labels if c not in verdicts and not _is_settled(table, c)]
    doubt = ""
    if rivals:
        doubt = "a column may hold counts"
    elif unread:
        doubt = f"{listing(c.name for c in unread)} may show that some are not"
    offers = [rival.rival(cases_column=rival.name) for rival in rivals]
    for column in unread:
        says_case_first = sorted(
            column.values, key=lambda v: not words(v) & _words.CASES
        )
        offers += [_only_rows_of(column, value) for value in says_case_first[:2]]
    table.log.columns["cases"] = "the number of rows"
    table.log.decide(
        Question.CASES_COLUMN,
        "counted each row as one case",
        {"layout": "line-list"},
        given=table.options.layout,
        doubt=doubt,
        rivals=offers,
    )
    for column in verdicts:
        _record_verdicts(table, column)


def _may_rule_rows_out(column: Column) -> bool:
    """Say whether a column sorts people into a few kinds, not by age or place."""
    if len(column.values) > _MOST_VERDICTS or column.mostly(is_date):
        return False
    if len(set(map(str.casefold, column.values))) == 1:
        return False
    name = column.name
    if kinds.is_grouping(column) or kinds.names_areas(name) or kinds.is_calendar(name):
        return False
    return not column.says(_words.OUTCOME - {"test"} | _words.REMARK | {"outcome"})


def _is_settled(table: Table, column: Column) -> bool:
    return column.name in table.summed or table.is_filtered_by(column.name)


def _only_rows_of(column: Column, value: str) -> Rival:
    return Rival(f"{quoted(value)} alone", (), {"where": [f"{column.name}={value}"]})


def _describes_a_person(table: Table, column: Column) -> bool:
    """Say whether a column holds ages, or a different number for nearly every row."""
    if only(column.name, _words.GROUP) and not column.says(
        _words.AMOUNT | _words.CASES
    ):
        return True
    if column.values == ["1"]:  # counting it would change nothing
        return True
    rows = column.tally().values()
    recur_evenly = max(rows) - min(rows) <= 1  # unlike counts, which have a commonest
    is_a_number = recur_evenly and kinds.numbers_the_rows(column)
    is_a_number |= kinds.is_identifier(column.name)
    return is_a_number and len(column.values) > kinds.FEWEST_IDENTIFIERS * len(table)


def _record_verdicts(table: Table, column: Column) -> None:
    """Question a line list whose rows may include people who proved not to be cases."""
    name = column.name
    table.log.decide(
        Question.MEASURE,
        f"counted the rows whatever their {quoted(name)}",
        {"sum_over": [name]},
        given=_is_settled(table, column),
        doubt=f"some of {listing(column.values)} may not be cases",
        rivals=[_only_rows_of(column, value) for value in column.values if value],
    )
