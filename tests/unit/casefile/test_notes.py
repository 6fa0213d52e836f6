"""Titles and notes: those that may matter are quoted, and routine ones are not."""

import openpyxl
import pytest

from case_files import rows_of, save
from ttibook import casefile

QUESTION = "meaning of the notes"


def placed(table, text):
    return [[text], *rows_of(table)], [*rows_of(table), [], [text]]


def questions(reading):
    return [guess.question for guess in reading.guesses]


@pytest.mark.parametrize(
    "note",
    [
        "Figures are for the previous day",
        "10% sample",
        "Source: a 5% sample of practices",
        "Cases ('000)",
        "Values have been doubled",
        "Cases currently in isolation",
        "Counts below five are shown as zero",
        "Showing 800 of 1,200 rows",
        "Dates follow the Ethiopian calendar",
        "Cases by district, 2017",
        "Die Zahlen beziehen sich auf den Vortag",
        "Los datos corresponden al día anterior",
        "数値は前日分です。",
    ],
)
def test_a_note_that_may_matter(desk, table, note):
    for rows in placed(table, note):
        assert questions(desk.same(rows, warns=[note])) == [QUESTION]


@pytest.mark.parametrize(
    "note",
    [
        "Source: Ministry of Health",
        "Fuente: Red nacional de vigilancia epidemiológica",
        "Table 3. Laboratory-confirmed influenza cases by district, 2021",
        "Cases as of 3 May 2023",
        "Cases by sample date",
        "Data are provisional and subject to change.",
        "Department of Public Health, Communicable Disease Branch",
        "Nombre de cas confirmés par jour et par département",
        "Next update: 19 May 2021",
    ],
)
def test_a_routine_note(desk, table, note):
    for rows in placed(table, note):
        desk.same(rows)


@pytest.mark.parametrize(
    "note", ["Northfield includes Wexmoor", "Figures are hospital admissions"]
)
def test_a_footnote_of_familiar_words(desk, table, note):
    assert QUESTION in questions(desk.read([*rows_of(table), [note]]))


def test_a_confirmed_note_is_still_quoted(desk, table):
    rows = [["10% sample"], *rows_of(table)]
    (guess,) = desk.read(rows).guesses
    desk.refuses(rows, "10% sample", strict=True)
    reading = desk.same(rows, warns=["10% sample"], strict=True, **guess.options)
    assert not reading.guesses


def test_only_a_telling_note_counts_on_a_cover(desk, table):
    cover = [["We thank everyone who helped to gather the figures."]]
    desk.same({"Notes": cover, "Data": table}, "a.xlsx")
    cover.append(["Counts are weighted."])
    desk.same({"Notes": cover, "Data": table}, "a.xlsx", warns=["are weighted"])


def test_a_note_in_the_margin(desk, table):
    rows = rows_of(table)
    rows[2] += ["", "All numbers in hundreds"]
    desk.same(rows, "a.xlsx", warns=["in hundreds"])


def test_a_comment_on_a_cell(table, tmp_path):
    file = save(tmp_path / "a.xlsx", table)
    book = openpyxl.load_workbook(file)
    book.active["C1"].comment = openpyxl.comments.Comment("A 10% sample", "")
    book.save(file)
    assert questions(casefile.read(file)) == [QUESTION]


def test_a_column_of_multipliers(desk, table):
    desk.same(table.assign(UNIT_MULT=0))
    desk.same(table.assign(UNIT_MULT=3), warns=["UNIT_MULT: 3"])


def test_naming_a_column_does_not_silence_a_title(desk, table):
    rows = [["7-day average"], *rows_of(table)]
    desk.same(rows, warns=["7-day average"], cases_column="cases")
