"""Opening the book's pages, in a browser or as markup."""

from pathlib import Path

from bs4 import BeautifulSoup

LAPTOP = {"width": 1400, "height": 900}
PHONE = {"width": 390, "height": 800}
STILL = "document.getAnimations().every(a => a.playState !== 'running')"
DRAWN = "!document.querySelector('.ttibook-slider:not([data-drawn])')"
SETTLE = """async () => {
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
}"""


def page_of(source):
    """Parse a page, given its file or its markup."""
    markup = source.read_bytes() if isinstance(source, Path) else source
    return BeautifulSoup(markup, "html.parser")


def visit(tab, site, name):
    tab.goto((site / f"{name}.html").as_uri())
    tab.evaluate("window.MathJax?.startup?.promise.then(() => null)")
    tab.wait_for_function(DRAWN)


def arrive(tab, ending):
    """Wait until the tab has loaded a page whose address ends like this."""
    tab.wait_for_function(
        "end => location.href.endsWith(end) && document.readyState === 'complete'",
        arg=ending,
    )


def shown(tab, selector):
    """Return the text of each element that matches and is not hidden or folded."""
    return tab.evaluate(
        """selector => [...document.querySelectorAll(selector)]
          .filter(element => element.checkVisibility())
          .map(element => element.innerText)""",
        selector,
    )
