"""The module's plan and decks agree with the chapters and the guide, with no build."""

import io
import json
import re

import numpy as np
import pytest
from matplotlib import image

from browsing import page_of
from ttibook._shared import _paths
from ttibook.book import sources
from ttibook.book.course import SOURCES, decks, plan
from ttibook.errors import BuildError, Refusal

ROOT = _paths.BOOK
WEEKS = plan.read(ROOT).weeks
CHAPTERS = {
    label[1]: chapter.text
    for chapter in sources.chapters(ROOT)
    if (label := re.search(r"^\((ch-[\w-]+)\)=", chapter.text, re.MULTILINE))
}
CONCEPT = re.compile(r"^:::\{concept\} (\w)\n(.+?)\n:::$", re.MULTILINE | re.DOTALL)
RED, BLUE = (1, 0, 0), (0, 0, 1)
each_week = pytest.mark.parametrize("week", WEEKS, ids=lambda week: week.name)


def deck(week):
    return (ROOT / SOURCES / f"slides/{week.name}.md").read_text("utf-8")


def without_blocks(text, kind):
    return re.sub(rf"(?ms)^:::\{{{kind}\}}.+?^:::$", "", text)


def minutes(chapter):
    said = re.search(r"\*\*Time:\*\* about ([^.]+)", CHAPTERS[chapter])
    if not said:  # an essay, read at 150 words a minute
        return len(CHAPTERS[chapter].split()) / 150
    hours = {"an hour": 60, "an hour and a half": 90}
    return hours.get(said[1]) or int(said[1].removesuffix(" minutes"))


@each_week
def test_a_weeks_reading_fits_four_hours(week):
    assert set(week.reading + week.further) <= CHAPTERS.keys()
    assert 120 <= sum(map(minutes, week.reading)) <= 240


def test_the_module_reads_all_that_the_coursework_needs():
    page = (ROOT / "chapters/reference/coursework.md").read_text("utf-8")
    paragraph = page.partition("Students need")[2].partition("\n\n")[0]
    needed = set(re.findall(r"`(ch-[\w-]+)`", paragraph))
    assert len(needed) >= 4
    assert needed <= {chapter for week in WEEKS for chapter in week.reading}


@each_week
@pytest.mark.parametrize("dropped", ["with-data", "without-data"])
def test_a_deck_takes_only_what_its_chapters_show(week, dropped):
    """A build checks this too, but only for the data files that happen to be there."""
    taken = re.findall(
        r"\{(chapter|book-figure)\} (\S+)|\{glue:text\}`(.+?)`",
        without_blocks(deck(week), dropped),
    )
    assert len(taken) > 20
    for directive, label, number in taken:
        if directive == "chapter":
            current = label
        elif directive == "book-figure":
            assert any(f"name: {label}\n" in text for text in CHAPTERS.values()), label
        else:
            chapter, _, name = number.rpartition("::")
            prose = without_blocks(CHAPTERS[chapter or current], dropped)
            assert f"{{glue:text}}`{name}`" in prose, f"{chapter or current}: {name}"


@each_week
def test_every_slide_has_notes(week):
    slides = re.split(r"(?m)^#+ ", deck(week))[1:]
    assert [s.partition("\n")[0] for s in slides if ":::{notes}" not in s] == []


@each_week
def test_each_of_five_questions_offers_a_misconception_from_the_guide(week):
    guide = (ROOT / "chapters/reference/teaching.md").read_text("utf-8")
    section = guide.partition(f"### Week {week.number}")[2].partition("\n#")[0]
    misconceptions = re.findall(r"(?m)^“(.+)”\n: ", section)
    questions = CONCEPT.findall(deck(week))
    assert len(questions) == len(misconceptions) == 5
    for (letter, text), misconception in zip(questions, misconceptions, strict=True):
        answers = re.findall(r"(?m)^\d\. (.+)", text)
        right = answers.pop("ABCD".index(letter))
        assert misconception not in right
        assert any(misconception in wrong for wrong in answers), misconception


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("title: T\nhours: {}", "has no entry 'weeks'"),
        ("weeks: [{title: T}]", "cannot be read.*question"),
        ("weeks: [", "cannot be read"),
        ("title: T\nweeks: []\nhours: {lecture: 1}", "has no entry 'reading'"),
        (
            "title: T\nhours: {lecture: 1, reading: 1, practical: 1}\n"
            "weeks: [{title: T, question: Q, reading: [], further: []}]",
            "has a week 1, but no chapters/_course/slides/week-1.md",
        ),
    ],
)
def test_a_faulty_plan_is_refused(tmp_path, text, cause):
    (tmp_path / SOURCES).mkdir(parents=True)
    (tmp_path / SOURCES / "plan.yml").write_text(text)
    with pytest.raises(Refusal, match=cause):
        plan.read(tmp_path)


@pytest.fixture
def make(tmp_path):
    """Makes a deck from a rendered book of one page, which quotes a given number."""
    site = tmp_path / "site"
    (site / "_static").mkdir(parents=True)
    for name in ("tex-svg-full.js", "vega.js", "sliders.js"):
        (site / "_static" / name).touch()
    anchors = json.dumps({"labels": {"ch-one": "one", "fig-one": "one"}})
    (site / "_static/anchors.js").write_text(f"followAnchor({anchors});")
    pixels = np.ones((200, 300, 3))
    pixels[10:102, 100:200] = RED  # two panels, with a gap just below the middle
    pixels[104:190, 10:290] = BLUE
    image.imsave(site / "hash.png", pixels)
    (tmp_path / SOURCES / "slides").mkdir(parents=True)

    def make(markdown, number="1", notice=""):
        (site / "one.html").write_text(
            f'<article><h1>1. One</h1>{notice}<span class="glued-share">{number}</span>'
            '<figure id="fig-one"><img src="hash.png" alt="A line">'
            '<span class="caption-number">Figure 1.1</span>'
            '<span class="caption-text">A caption</span></figure></article>'
        )
        (tmp_path / SOURCES / "slides/talk.md").write_text(f"# Talk\n\n{markdown}")
        return decks.files(tmp_path, site)

    return make


def test_a_deck_follows_the_books_run(make, tmp_path):
    slide = "It is {glue:text}`ch-one::share`.\n\n```{book-figure} fig-one\n```\n"
    assert "It is 41%." in page_of(make(slide, "41%")["talk.html"]).text
    files = make(slide, "&lt;b&gt;")
    assert "It is <b>." in page_of(files["talk.html"]).text
    assert files["figures/fig-one.png"] == (tmp_path / "site/hash.png").read_bytes()


def test_whatever_comes_from_simulated_stand_ins_is_marked(make):
    slide = "It is {glue:text}`ch-one::share`.\n\n```{book-figure} fig-one\n```\n"
    assert not page_of(make(slide)["talk.html"]).select(".stand-in")
    files = make(slide, notice='<div class="ttibook-simulated"></div>')
    assert [tag.name for tag in page_of(files["talk.html"]).select(".stand-in")] == [
        "span",
        "figure",
    ]


def test_a_lecturers_own_picture_goes_with_the_deck(make, tmp_path):
    picture = (tmp_path / "site/hash.png").read_bytes()
    (tmp_path / SOURCES / "slides/mine.png").write_bytes(picture)
    files = make("![Our town](mine.png)")
    assert files[page_of(files["talk.html"]).img["src"]] == picture


def test_a_picture_is_cut_between_its_panels_and_loses_its_margins(make):
    files = make("```{book-figure} fig-one\n:omit: 50% to 100%\n```\n")
    page = page_of(files["talk.html"])
    assert page.figcaption.text == "Part of Figure 1.1"
    pixels = image.imread(io.BytesIO(files[page.img["src"]]))[..., :3]
    assert (pixels == RED).all(axis=2).sum() == 92 * 100
    assert not (pixels == BLUE).all(axis=2).any()
    assert pixels.shape[1] < 150


@pytest.mark.parametrize(
    ("slide", "cause"),
    [
        ("{glue:text}`ch-one::other`", "ch-one quotes no number named 'other'"),
        ("{glue:text}`share`", "no {chapter} comes before"),
        ("```{book-figure} fig-two\n```", "the book has no label 'fig-two'"),
        ("```{book-figure} fig-one\n:omit: half\n```", "such as 50% to 100%"),
        (":::{concept} C\n1. Yes\n2. No\n:::", "the answer must be one of A, B"),
        (":::{concept} A\nWhy?\n:::", "needs one numbered list"),
    ],
)
def test_a_fault_in_a_deck_is_named_with_its_line(make, slide, cause):
    with pytest.raises(BuildError) as raised:
        make(slide)
    assert f"{SOURCES}/slides/talk.md:3" in str(raised.value)
    assert cause in str(raised.value)
