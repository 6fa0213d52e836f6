"""The simulated sample table, and ways to save a table, for the reader's tests."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd

SAMPLES = Path(__file__).parent / "reference" / "case-files"


def clean():
    """Return the sample table, read without the reader."""
    return pd.read_csv(SAMPLES / "clean.csv", parse_dates=["date"])


def wide(table):
    return table.pivot(index="date", columns="area", values="cases")


def rows_of(table):
    """Return a table as lists of cells, with its headings first."""
    return [list(table.columns), *map(list, table.itertuples(index=False))]


def save(file, content, *, separator=",", encoding="utf-8", newline="\n"):
    """Save bytes, text, a table or rows; or, to a workbook, a dictionary of sheets."""
    if isinstance(content, str):
        content = content.encode(encoding)
    if isinstance(content, bytes):
        file.write_bytes(content)
    elif file.suffix in (".xlsx", ".ods"):
        sheets = content if isinstance(content, dict) else {"Sheet1": content}
        with pd.ExcelWriter(file) as book:
            for name, sheet in sheets.items():
                rows = rows_of(sheet) if isinstance(sheet, pd.DataFrame) else sheet
                cells = pd.DataFrame([dict(enumerate(r)) for r in rows], dtype=object)
                cells.to_excel(book, sheet_name=name, header=False, index=False)
    else:
        rows = rows_of(content) if isinstance(content, pd.DataFrame) else content
        with file.open("w", encoding=encoding, newline="") as text:
            writer = csv.writer(text, delimiter=separator, lineterminator=newline)
            writer.writerows([_text(cell) for cell in row] for row in rows)
    return file


def _text(cell):
    if isinstance(cell, pd.Timestamp):
        return cell.date().isoformat()
    return "" if pd.isna(cell) else cell


def line_list(table):
    cases = table.loc[table.index.repeat(table["cases"]), ["date", "area"]]
    return cases.reset_index(drop=True)


def split(table, column, labels):
    """Share each count among some groups, unevenly."""
    parts, left = [], table["cases"]
    for number, label in enumerate(labels, 1):
        share = left if number == len(labels) else (left + table.index % 3) // 3
        share = share.clip(upper=left)
        parts.append(table.assign(**{column: label}, cases=share))
        left = left - share
    return pd.concat(parts, ignore_index=True)


def running(table):
    return table.assign(cases=table.groupby("area")["cases"].cumsum())


def cautions(reading):
    """Return the warnings, but for the usual guess that a table's columns are areas."""
    usual = "nothing in the file says that they are places"
    return [warning for warning in reading.warnings if usual not in warning]


def outbreak(areas, sizes=None, days=70):
    """Simulate one wave, with a column for each area."""
    rng = np.random.default_rng(0)
    sizes = rng.uniform(0.5, 2, len(areas)) if sizes is None else sizes
    wave = 12 + 60 * np.exp(-(np.linspace(-2.2, 1.8, days) ** 2))
    dates = pd.date_range("2021-02-01", periods=days, name="date")
    counts = rng.poisson(np.outer(wave, sizes))
    return pd.DataFrame(counts, dates, pd.Index(areas, name="area"))


def long(grid):
    return grid.stack().rename("cases").reset_index()


def tidied(grid):
    """Return a grid as the reader should give it, with the dates of a parsed file."""
    return long(grid).astype({"date": clean()["date"].dtype})
