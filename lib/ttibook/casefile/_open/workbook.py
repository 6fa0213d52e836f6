"""From the bytes of a workbook to a grid of cells for each sheet."""

import datetime
import html
import io
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from zipfile import ZipFile

import numpy as np

from ttibook.casefile import _limits
from ttibook.casefile._log import Log
from ttibook.casefile._open import formulas
from ttibook.casefile._table import Array, Grid, tidy
from ttibook.casefile._wording import line_of_options, listing, option, quoted
from ttibook.casefile._words import fold
from ttibook.errors import Refusal

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # of xlsx and ods, and of xls
# The opening tag of an xlsx cell that holds something, given a pattern for its name.
_FILLED_CELL = rb'<(?:\w+:)?c (?:[^>]*? )?r="%b"[^>]*(?<!/)>(?!</)'
# Thousands of empty rows at the end of an ods sheet.
_EMPTY_ROWS = rb'rows-repeated="\d{4,}"(?=[^>]*>(<[^>]*/>)*</table:table-row)'
# How xlsx, ods and xls each say that serial dates count from 1904.
_FROM_1904 = rb'date1904="(1|true)"|null-date [^>]*"1904|\x22\0\x02\0\x01\0\x0e\0'
# A run of raised digits within an xlsx cell's text, after the tags that open it.
_RAISED = re.compile(rb'("superscript" ?/>(?:<[^>]*/>)*</rPr><t[^>]*>)(\d+)(?=</t>)')
_PART_WITH_COMMENTS = re.compile(r"xl/(comments|drawings/drawing).*\.xml")
_COMMENT = re.compile(r"<(text|a:p)>(.*?)</\1>", re.DOTALL)
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_DAYS_FROM_1900_TO_1904 = 1462
_XLSX_SETTINGS = "xl/workbook.xml"
_XLS_SETTINGS_BYTES = 20_000  # its settings stand near its start

# The parser holds every cell up to the furthest that is filled. That is cheap for:
_CHEAP_CELLS = 2_000_000  # a sheet of this size,
_CHEAP_EMPTINESS = 30  # or one with this many cells for each that is filled.
_FAR = 500  # empty rows or columns, beyond which a cell is no part of the table
_MOST_STRAYS = 20  # more than these may be a second table, and not slips
_ROUNDING = 1e-9  # the error that a formula's arithmetic can leave in a whole number


def grids(content: bytes, wanted: Sequence[str], log: Log) -> list[Grid]:
    """Return the wanted sheets, or else all that are not hidden."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        content, settings = _repack(content, log)
        comments = _comments(content)
        epoch = _DAYS_FROM_1900_TO_1904 if re.search(_FROM_1904, settings) else 0
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        worksheets = [
            s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet
        ]
        visible = [s.name for s in worksheets if s.visible == SheetVisibleEnum.Visible]
        names = [_named(sheet, book.sheet_names) for sheet in wanted] or visible
        sheets = map(book.get_sheet_by_name, dict.fromkeys(names))
        found = [replace(_grid(sheet, epoch), comments=comments) for sheet in sheets]
        for sheet in [] if wanted else worksheets:
            if sheet.name not in visible:
                hidden = _grid(book.get_sheet_by_name(sheet.name), epoch)
                _warn_if_it_goes_on(hidden, found, log)
        return found
    except (Refusal, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the parser is not an Exception
        raise Refusal(
            "the file is not a workbook that can be opened: it may be damaged, an "
            "archive, or protected by a password. Save it again as xlsx or CSV."
        ) from error


def _warn_if_it_goes_on(hidden: Grid, visible: list[Grid], log: Log) -> None:
    """Warn of a hidden sheet with a visible one's headings, but with other rows."""
    for grid in visible:
        if not hidden.first_row() or hidden.first_row() != grid.first_row():
            continue
        if set(hidden.cells[:, 0]) - set(grid.cells[:, 0]):
            both = line_of_options({"sheet": [grid.sheet, hidden.sheet]})
            log.warn(
                f"left out the hidden {hidden.form}, which has the headings of "
                f"{quoted(grid.sheet)}. To read both, give {both}."
            )


def _named(sheet: str, names: list[str]) -> str:
    """Return the sheet that the user means, by its name or else its number."""
    if sheet in names:
        return sheet
    for name in names:
        if fold(name) == fold(sheet):
            return name
    for number, name in enumerate(names, 1):
        if str(number) == sheet:
            return name
    raise Refusal(
        f"it has no sheet {quoted(sheet)}. Give {option('sheet')} one of "
        f"{listing(names, most=30)}."
    )


def _repack(content: bytes, log: Log) -> tuple[bytes, bytes]:
    """Return a workbook that suits the parser, and the part that holds its settings.

    The parser is strict about the archive, reads a formula's error as an empty cell,
    and holds every cell up to the furthest that is filled.
    """
    if not content.startswith(b"PK"):
        return content, content[:_XLS_SETTINGS_BYTES]
    packed, settings = io.BytesIO(), b""
    with ZipFile(io.BytesIO(content)) as old, ZipFile(packed, "w") as new:
        _limits.check("bytes", sum(part.file_size for part in old.infolist()))
        if _XLSX_SETTINGS in old.namelist():
            settings = old.read(_XLSX_SETTINGS)
        for name in dict.fromkeys(old.namelist()):
            xml = old.read(name)
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                xml = xml.replace(b' t="e"', b' t="str"')  # an error becomes its text
                xml = _with_superscripts(_without_strays(xml, log))
                xml = formulas.marked(xml, settings, log)
            elif name == "xl/sharedStrings.xml":
                xml = _with_superscripts(xml)
            elif name == "content.xml":
                xml = settings = re.sub(_EMPTY_ROWS, b'rows-repeated="1"', xml)
            new.writestr(name, xml)
    return packed.getvalue(), settings


def _comments(content: bytes) -> tuple[str, ...]:
    """Return the text of an xlsx workbook's comments and text boxes."""
    if not content.startswith(b"PK"):
        return ()
    with ZipFile(io.BytesIO(content)) as book:
        names = filter(_PART_WITH_COMMENTS.fullmatch, book.namelist())
        xml = b"".join(map(book.read, names)).decode(errors="replace")
    texts = (re.sub(r"<[^>]*>", "", found[2]) for found in _COMMENT.finditer(xml))
    return tuple(tidy(html.unescape(text)) for text in texts)


def _with_superscripts(xml: bytes) -> bytes:
    """Keep a footnote's raised number from becoming the last digit of a count."""

    def raised(run: re.Match[bytes]) -> bytes:
        return run[1] + run[2].decode().translate(_SUPERSCRIPTS).encode()

    return _RAISED.sub(raised, xml)


def _is_cheap(cells: int, filled: int) -> bool:
    return cells < max(_CHEAP_CELLS, _CHEAP_EMPTINESS * filled)


def _without_strays(xml: bytes, log: Log) -> bytes:
    """Empty the few cells that lie far from the rest of a sheet, or refuse it."""
    if _is_cheap(_size_at_most(xml), xml.count(b' r="')):
        return xml
    cells = re.findall(_FILLED_CELL % rb"([A-Z]+)(\d+)", xml) or [(b"A", b"1")]
    numbers = {letters: _column_number(letters) for letters in dict(cells)}
    places = np.array([(int(row), numbers[letters]) for letters, row in cells])
    if _is_cheap(places.max(axis=0).prod(), len(cells)):
        return xml
    edges = [_edge(rows_or_columns) for rows_or_columns in places.T]
    beyond = np.flatnonzero((places > edges).any(axis=1))
    strays = [b"".join(cells[position]) for position in beyond]
    named = listing(cell.decode() for cell in strays or [b"".join(cells[-1])])
    if not 0 < len(strays) <= _MOST_STRAYS:
        raise Refusal(
            f"a sheet is nearly empty, but has far-off cells such as {named}. Delete "
            "them, or save the table alone as CSV."
        )
    log.warn(f"left out the stray cells {named}, far from the rest of their sheet.")
    opening = _FILLED_CELL % (b"(?:%b)" % b"|".join(strays))
    return re.sub(opening + rb"(?s:.*?)</(\w+:)?c>", b"", xml)


def _size_at_most(xml: bytes) -> int:
    """Bound a sheet's cells quickly, by its last row and its longest column name."""
    last_row = re.search(rb' r="[A-Z]*(\d+)"', xml[xml.rfind(b' r="') :])
    if re.search(rb' r="[A-Z]{3}', xml):
        last_column = b"XFD"
    elif re.search(rb' r="[A-Z]{2}', xml):
        last_column = b"ZZ"
    else:
        last_column = b"Z"
    return int(last_row[1]) * _column_number(last_column) if last_row else 0


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _edge(numbers: Array) -> int:
    """Return the last row or column that is used before the first wide gap."""
    used = np.unique(numbers)
    gap_follows = np.append(np.diff(used) > _FAR, True)
    return int(used[gap_follows][0])


def _grid(sheet: Any, epoch: int) -> Grid:
    rows = sheet.to_python(skip_empty_area=False) if sheet.height else [[""]]
    texts: dict[Any, str] = {}  # each number or date is written out only once
    cells = np.empty((len(rows), len(rows[0])), dtype=object)
    for number, row in enumerate(rows):
        cells[number] = [
            str(cell)
            if isinstance(cell, str | bool)
            else texts.get(cell) or texts.setdefault(cell, _text(cell))
            for cell in row
        ]
    return Grid(cells, f"sheet {quoted(sheet.name)}", sheet=sheet.name, epoch=epoch)


def _text(cell: Any) -> str:
    """Write a number or a date so that it can be read in only one way."""
    if isinstance(cell, float):
        if np.isfinite(cell) and abs(cell - round(cell)) < _ROUNDING:
            return str(round(cell))
        # Four decimals or more, so that the point cannot be taken to mark thousands.
        return re.sub("0{1,6}$", "", f"{cell:.10f}")
    if isinstance(cell, datetime.datetime):  # formulas can fall just short of midnight
        return (cell + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return str(cell)
