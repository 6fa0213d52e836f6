"""Keeping the rows that the user asks for."""

import re
from collections import defaultdict

import numpy as np

from ttibook.casefile._table import Column, Table, tidy
from ttibook.casefile._values.date_forms import FOOTNOTE
from ttibook.casefile._wording import listing, option, quoted
from ttibook.casefile._words import fold
from ttibook.errors import Refusal


def select(table: Table) -> Table:
    """Keep the rows that meet the conditions of ``where``."""
    if not table.options.where:
        return table
    wanted: dict[str, list[str]] = defaultdict(list)
    unwanted: dict[str, list[str]] = defaultdict(list)
    for condition in table.options.where:
        heading, value = condition.split("=", 1)
        column = table.named(heading.removesuffix("!"), "where")
        if not heading.endswith("!"):
            wanted[column.name] += matching(column, value, "where")
        elif not _has_gone_as_a_note(table, column, value):
            unwanted[column.name] += matching(column, value, "where")
    keep = np.ones(len(table), dtype=bool)
    for name, values in wanted.items():
        keep &= table[name].among(set(values))
    for name, values in unwanted.items():
        keep &= ~table[name].among(set(values))
    asked = listing(table.options.where)
    if not keep.any():
        raise Refusal(f"no row meets all of {option('where')} {asked}.")
    table.log.repair(f"kept {keep.sum():,} of {len(table):,} rows, where {asked}")
    return table.take(keep)


def _has_gone_as_a_note(table: Table, column: Column, value: str) -> bool:
    """Say whether the rows that the user leaves out were all set aside already."""
    is_a_note = fold(value) in map(fold, table.notes)
    return is_a_note and _plain(value) not in map(_plain, column.values)


def matching(column: Column, value: str, by: str) -> list[str]:
    """Return the cells that the user means by an option's value."""
    meant = _plain(value)
    found = [text for text in column.values if _plain(text) == meant]
    if not found:  # the file's name may have a footnote's mark
        found = [text for text in column.values if FOOTNOTE.sub("", text) == value]
    if not found:
        holds = f"{quoted(column.name)} holds {listing(column.values, most=12)}"
        raise Refusal(f"{option(by)} names {quoted(value)}, but {holds}.")
    return found


def _plain(text: str) -> str:
    """Drop what is no matter: letter case, and the ".0" that a code may gain."""
    return re.sub(r"(?<=\d)\.0+$", "", tidy(text).casefold())
