"""The kit that ``ttibook course`` writes, made once from the book that is built."""

import contextlib
import io
import re
import unicodedata
from urllib.parse import urlsplit

import pypdf
import pytest

from browsing import page_of
from ttibook import cli
from ttibook._shared import _paths
from ttibook.book import sources
from ttibook.book.course import plan
from ttibook.book.course.site import Site

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]

WEEKS = plan.read(_paths.BOOK).weeks
THE_LECTURERS = ("lecturer/notes.txt", "lecturer/slides/_static/deck.css.orig")
IN_THE_WAY = "lecturer/slides/_static/revealjs/LICENSE"
each_week = pytest.mark.parametrize("week", WEEKS, ids=lambda week: week.name)


@pytest.fixture(scope="module")
def writing(site, chromium, tmp_path_factory):
    """A kit written into a folder that holds someone's files, and what was said."""
    folder = tmp_path_factory.mktemp("kit") / "my course #1"
    for name in (*THE_LECTURERS, IN_THE_WAY):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("mine")
    with contextlib.redirect_stderr(io.StringIO()) as messages:
        assert cli.main(["course", str(folder)]) == 0, messages.getvalue()
    return folder, messages.getvalue()


@pytest.fixture
def kit(writing):
    return writing[0]


def letters(text):
    """Keep what survives printing: no spaces, ligatures or punctuation."""
    return re.sub(r"\W", "", unicodedata.normalize("NFKC", text))


def longest_phrase(element):
    """Return an element's longest run of words that has no markup within it."""
    runs = [text for p in element.select("p") for text in p.strings]
    return max((letters(run) for run in runs if "\\" not in run), key=len, default="")


def test_nothing_of_the_lecturers_is_replaced(writing):
    folder, messages = writing
    for name in (*THE_LECTURERS, IN_THE_WAY):
        assert (folder / name).read_text() == "mine"
    assert re.findall(r"warning: (.+) is yours", messages) == [str(folder / IN_THE_WAY)]


def test_the_students_get_only_the_timetable_handouts_and_worksheets(kit):
    weekly = {
        f"{week.name}/{name}"
        for week in WEEKS
        for name in ("handout.pdf", "worksheet.ipynb")
    }
    assert sources.files(kit / "students").keys() == weekly | {"timetable.html"}


@pytest.mark.parametrize(
    ("name", "within"),
    [
        ("students/timetable.html", "students"),
        ("lecturer/timetable.html", "."),
        ("lecturer/figures/index.html", "lecturer/figures"),
    ],
)
def test_every_link_leads_to_a_file(kit, name, within):
    links = page_of(kit / name).select("a[href]")
    assert len(links) >= 2 * len(WEEKS)
    for link in links:
        target = ((kit / name).parent / urlsplit(link["href"]).path).resolve()
        assert target.is_file()
        assert target.is_relative_to((kit / within).resolve())


@each_week
def test_a_handout_has_the_books_numbers_and_citations_but_no_solution(kit, site, week):
    handout = pypdf.PdfReader(kit / f"students/{week.name}/handout.pdf")
    text = letters("".join(page.extract_text() for page in handout.pages))
    book = Site(site)
    titles = [mark.title for mark in handout.outline if not isinstance(mark, list)]
    assert titles == ["Contents", *map(book.title, week.reading), "Bibliography"]

    chapters = [page_of(site / f"{book.page(label)}.html") for label in week.reading]
    solutions = [s.extract() for c in chapters for s in c.select("div.solution")]
    prose = letters("".join(chapter.get_text() for chapter in chapters))
    answers = {longest_phrase(solution)[:40] for solution in solutions}
    answers = {answer for answer in answers if answer not in prose}
    assert len(answers) > 8
    assert [answer for answer in answers if answer in text] == []
    for chapter in chapters:
        for numbered in chapter.select("article .caption-number"):
            assert letters(numbered.get_text()) in text

    cited = {
        urlsplit(link["href"]).fragment
        for chapter in chapters
        for link in chapter.select("article a[href*='bibliography.html#']")
    }
    places = "\n".join(handout.named_destinations)
    assert len(cited) > 3
    assert set(re.findall(r"bibliography--(id\d+)", places)) == cited


@each_week
def test_a_deck_prints_one_slide_to_a_sheet(kit, week):
    slides = page_of(kit / f"lecturer/slides/{week.name}.html").select("h1, h2, h3")
    sheets = pypdf.PdfReader(kit / f"lecturer/slides/{week.name}.pdf").pages
    assert len(sheets) == len(slides)
    for slide, sheet in zip(slides, sheets, strict=True):
        opening = slide.get_text().partition("\\")[0]  # an equation prints as a drawing
        assert letters(opening) in letters(sheet.extract_text())


@each_week
def test_the_printed_notes_are_whole_and_take_few_sheets(kit, week):
    notes = page_of(kit / f"lecturer/slides/{week.name}.html").select("aside.notes")
    sheets = pypdf.PdfReader(kit / f"lecturer/slides/{week.name}-notes.pdf").pages
    text = letters("".join(sheet.extract_text() for sheet in sheets))
    assert len(sheets) <= len(notes) / 3
    for note in notes:
        assert letters(note.get_text()) in text


def test_every_figure_is_a_file_that_is_wide_enough_to_project(kit):
    labels = {
        label
        for chapter in sources.chapters(_paths.BOOK)
        for label in re.findall(r"name: (fig-[\w-]+)", chapter.text)
    }
    pictures = {file.stem: file for file in kit.glob("lecturer/figures/*.png")}
    assert pictures.keys() == labels
    for label, file in pictures.items():
        assert int.from_bytes(file.read_bytes()[16:20]) >= 1400, label
