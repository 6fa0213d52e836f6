"""Formulas that were never worked out, as in a workbook that a program wrote."""

import re

from ttibook.casefile import _words
from ttibook.casefile._log import Log
from ttibook.casefile._table import Table
from ttibook.casefile._wording import listing

NO_VALUE = "#UNCALCULATED!"  # put in their cells; it is unknown, as any error is
_REMEDY = "Open the workbook in a spreadsheet, recalculate it, and save it."
_FORMULA = re.compile(
    rb"<c (?P<attributes>[^>]*)><f(?:[^>]*/>|[^>]*>[^<]*</f>)"
    rb"(?:<v ?/>|<v>(?P<value>[^<]*)</v>)?</c>"
)
_CELL_NAME = re.compile(rb'\br="([A-Z]+\d+)"')
_ASKS_TO_BE_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')


def marked(sheet: bytes, settings: bytes, log: Log) -> bytes:
    """Return an xlsx sheet with NO_VALUE in place of each formula that has no value."""
    if b"</f>" not in sheet:
        return sheet
    # Some programs store a zero for every formula, and leave the sums to a spreadsheet.
    only_zeros = bool(_ASKS_TO_BE_CALCULATED.search(settings)) and all(
        cell["value"] == b"0" for cell in _FORMULA.finditer(sheet)
    )
    names = []

    def mark(cell: re.Match[bytes]) -> bytes:
        has_value = cell["value"] or b't="str"' in cell["attributes"]  # it may be ""
        name = _CELL_NAME.search(cell["attributes"])
        if not name or (has_value and not only_zeros):
            return cell[0]
        names.append(name[1].decode())
        return b'<c %b t="str"><v>%b</v></c>' % (name[0], NO_VALUE.encode())

    sheet = _FORMULA.sub(mark, sheet)
    if names:
        cells = listing(names, most=3)
        log.suspect(f"the formulas in {cells} have no stored value. {_REMEDY}")
    return sheet


def warn_of_missing_values(table: Table) -> None:
    """Warn of such formulas in the table, unless they are only its totals or rates."""
    if not table.grid.sheet:
        return
    for column in table.columns.values():
        is_spare = column.says(_words.TOTAL | _words.DERIVED | _words.CUMULATIVE)
        if NO_VALUE not in column.values or (is_spare and column.name != table.cases):
            continue
        place = table.place(column.among({NO_VALUE}).argmax())
        table.log.warn(
            f"formulas with no stored value, as in {place}, were read as unknown. "
            f"{_REMEDY}"
        )
        return
