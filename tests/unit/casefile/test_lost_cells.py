"""Cells that a program left unfilled, cut short, or put under the wrong heading."""

import re
from zipfile import ZipFile

import openpyxl
import pytest

from case_files import rows_of, save, wide
from ttibook import casefile

REMEDY = "Open the workbook in a spreadsheet"


class TestFormulasWithNoValue:
    def test_some_counts(self, desk, table):
        rows = rows_of(table)
        rows[100][2] = "=1+1"
        reading = desk.read(rows, "a.xlsx", blank="zero")
        assert reading.table["cases"].isna().sum() == 1
        assert REMEDY in reading.warnings[0] and "row 101" in reading.warnings[0]
        assert "--blank" not in " ".join(desk.read(rows, "a.xlsx").warnings)

    def test_all_counts(self, desk, table):
        desk.refuses(table.assign(cases="=1+1"), "'C2'", REMEDY, name="a.xlsx")

    def test_the_dates(self, desk, table):
        rows = rows_of(wide(table).reset_index())
        for number, row in enumerate(rows[2:], 2):
            row[0] = f"=A{number}+1"
        desk.refuses(rows, REMEDY, name="a.xlsx")

    def test_a_spare_column(self, desk, table):
        desk.same(table.assign(rate="=1+1"), "a.xlsx")

    def test_zeros_that_await_a_spreadsheet(self, table, tmp_path):
        rows = rows_of(table)
        rows[100][2] = "=1+1"
        file = save(tmp_path / "a.xlsx", rows)
        with ZipFile(file) as old:
            parts = {name: old.read(name) for name in old.namelist()}
        with ZipFile(file, "w") as new:
            for name, xml in parts.items():
                new.writestr(name, re.sub(rb"</f><v ?(/|></v)>", b"</f><v>0</v>", xml))
        assert b"</f><v>0</v>" in ZipFile(file).read("xl/worksheets/sheet1.xml")
        assert REMEDY in casefile.read(file).warnings[0]


class TestASecondTable:
    @pytest.mark.parametrize("turned", [False, True])
    def test_with_the_same_headings(self, desk, table, turned):
        grid = wide(table).T if turned else wide(table)
        first = rows_of(grid.reset_index())
        rows = [*first, [], ["Deaths"], *rows_of((grid // 20).reset_index())]
        desk.refuses(rows, f"a second table seems to start at row {len(first) + 3}")

    def test_with_later_dates(self, desk, table):
        grid = wide(table).T
        halves = [rows_of(grid.iloc[:, n : n + 50].reset_index()) for n in (0, 50)]
        desk.refuses([*halves[0], [], *halves[1]], "second table starts at row 11")

    def test_with_other_headings(self, desk, table):
        rows = rows_of(table)
        rows.insert(401, ["Datum", "Gebiet", "Tote"])
        desk.same(rows, warns=["second table may start at row 402"])

    def test_with_a_title_of_its_own(self, desk, table):
        rows = rows_of(table)
        desk.same([*rows[:401], rows[0], *rows[401:]])
        titled = [*rows[:401], ["By age"], rows[0], *rows[401:]]
        desk.same(titled, warns=["second table may start at row 403"])

    def test_is_not_blamed_for_another_fault(self, desk, table):
        rows = [row for _, own in table.groupby("area") for row in rows_of(own)]
        rows[5][2] = "<5"
        desk.refuses(rows, "'cases.csv': the file has 1 suppressed count")

    def test_on_a_hidden_sheet(self, table, tmp_path):
        file = save(tmp_path / "a.xlsx", {"Now": table[400:], "Old": table[:400]})
        book = openpyxl.load_workbook(file)
        book["Old"].sheet_state = "hidden"
        book.save(file)
        assert "sheet=['Now', 'Old']" in casefile.read(file).warnings[0]
        both = casefile.read(file, sheet=["Now", "Old"])
        assert both.total == table["cases"].sum() and not both.warnings

    def test_on_a_small_sheet(self, desk, table):
        sheets = {"Data": table, "Corrections": table[:1]}
        desk.same(sheets, "a.xlsx", warns=["--sheet Corrections"])


def test_a_row_that_lacks_a_cell(desk, table):
    rows = rows_of(table.assign(deaths=table["cases"] // 9))
    del rows[20][2]
    assert "row 21 has fewer cells" in desk.read(rows).warnings[0]


def test_rows_that_lack_only_their_remarks(desk, table):
    rows = rows_of(table)
    rows[0].append("notes")
    for row in rows[1:9]:
        row.append("checked")
    desk.same(rows)


def test_a_last_day_whose_heading_is_no_date(desk, table):
    rows = rows_of(wide(table).T.reset_index())
    rows[0][-1] = "Latest"
    assert "left out 'Latest'" in desk.read(rows).warnings[0]
    rows[0][-1] = "11-May"
    desk.refuses(rows, "'11-May'", "cannot be read as a date")


def test_digits_lost_to_a_power_of_ten(desk, table):
    rows = rows_of(table)
    rows[400][2] = "1.23E+05"
    assert "lost its last digits" in desk.read(rows).warnings[0]


def test_decimals_that_are_all_zeros(desk, table):
    table = table[table["area"] != "Dunmarrow, City of"]
    cases = [f"{count}.000" if count > 20 else count for count in table["cases"]]
    rows = table.assign(cases=cases)
    (rival,) = desk.read(rows).guesses[0].rivals
    desk.same(rows, expected=table, **rival.options)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Děčín", "cp1250"), ("Muğla", "cp1254"), ("Šiauliai", "cp1257")],
)
def test_a_code_page_that_passes_for_the_commonest(desk, table, name, encoding):
    rows = table.replace("Côte-Sérane", name).replace("Eschenbrück", "Esch")
    (guess,) = desk.read(rows, saving={"encoding": encoding}).guesses
    offers = {rival.options["encoding"]: rival.samples for rival in guess.rivals}
    assert offers[encoding] == (repr(name),)
