"""From the bytes of a text file to a grid of cells."""

import codecs
import contextlib
import csv
import io
import itertools
import re
from collections import Counter

import pandas as pd

from ttibook.casefile import _limits
from ttibook.casefile._log import Log
from ttibook.casefile._open.encodings import NOT_TEXT, as_utf8
from ttibook.casefile._table import Array, Grid
from ttibook.errors import Refusal

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
_MARKUP = re.compile(rb'\s*(<[!?a-zA-Z]|\[\s*[{\[]|\{\s*")')  # how XML and JSON start
_SAMPLED_BYTES = 1_000_000
_SAMPLED_ROWS = 300  # a little more than the rows in which the table must start
_WIDE = 100  # columns; pandas is slow to read more than these in pieces


def grid(content: bytes, encoding: str | None, log: Log) -> Grid:
    """Split a text file into cells, whatever its encoding and separator."""
    content, encoding = as_utf8(content, encoding, log)
    content = _plain_lines(content)
    lines = content.count(b"\n") + (not content.endswith(b"\n"))
    _limits.check("rows", lines - 1)
    sample = content[:_SAMPLED_BYTES].decode(errors="ignore")
    separator = max(_SEPARATORS, key=lambda mark: _regularity(_widths(sample, mark)))
    widths = _widths(sample, separator)
    cells = _cells(content, separator, max(widths, default=1), lines)
    form = f"{encoding} text separated by {_SEPARATORS[separator]}"
    return Grid(cells, form, separator=separator, widths=widths)


def _plain_lines(content: bytes) -> bytes:
    """Return the text with one kind of line ending, or refuse what is no table."""
    content = content.removeprefix(codecs.BOM_UTF8)
    content = content.rstrip(b"\x1a\x00")  # old programs mark or pad the end
    if b"\x00" in content:
        raise Refusal(NOT_TEXT)
    if not content or content.isspace():
        raise Refusal("the file is empty: it has no data.")
    if _MARKUP.match(content):
        raise Refusal("the file is JSON, XML or a web page. Save it as CSV or xlsx.")
    if b"\r" in content:
        for ending in b"\r\r\n", b"\r\n", b"\r":
            content = content.replace(ending, b"\n")
    return content


def _widths(sample: str, separator: str) -> list[int]:
    """Count the cells in each of the first rows."""
    widths: list[int] = []
    rows = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
    with contextlib.suppress(csv.Error):
        widths.extend(map(len, itertools.islice(rows, _SAMPLED_ROWS)))
    return widths


def _regularity(widths: list[int]) -> tuple[int, int]:
    """Score a separator by how many rows it splits, and into how many cells."""
    split = Counter(width for width in widths if width > 1)
    if not split:
        return 0, 0
    usual_width = split.most_common(1)[0][0]
    return split.total(), usual_width


def _cells(content: bytes, separator: str, width: int, lines: int) -> Array:
    """Parse the text, and again with more columns if a later row is wider."""
    while True:
        _limits.check("columns", width)
        _limits.check("cells", width * lines)
        try:
            return _parse(content, separator, width)
        except pd.errors.ParserError as error:
            # pandas has one error for every fault, so only its text tells them apart.
            wider = re.search(r"saw (\d+)", str(error))
            if not wider:
                raise _unclosed_quote(str(error)) from None
            width = max(int(wider[1]), width + width // 2)


def _unclosed_quote(error: str) -> Refusal:
    row = re.search(r"row \d+", error)
    place = f" in {row[0]}" if row else ""
    return Refusal(
        f"a quotation mark{place} is never closed, or the file was cut short. Correct "
        "it, or save the file again as CSV."
    )


def _parse(content: bytes, separator: str, width: int) -> Array:
    """Parse below a first row of full width, which makes pandas pad short rows."""
    first_row = separator.join("-" * width).encode() + b"\n"
    cells = pd.read_csv(
        io.BytesIO(first_row + content),
        sep=separator,
        names=range(width),
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        # Spaces are kept where they can be, since they may indent a part of an area.
        skipinitialspace=b'"' in content and b' "' in content,
        low_memory=width < _WIDE,
    )
    return cells.to_numpy()[1:]
