"""Warn of any page that would load something from the internet."""

from pathlib import Path

from bs4 import BeautifulSoup, SoupStrainer
from sphinx.application import Sphinx
from sphinx.util import logging

LOGGER = logging.getLogger(__name__)
LOADING = SoupStrainer(["iframe", "img", "link", "script"])


def check(app: Sphinx, error: Exception | None) -> None:
    for name in () if error else app.env.found_docs:
        page = Path(app.outdir, f"{name}.html").read_text(encoding="utf-8")
        for tag in BeautifulSoup(page, "html.parser", parse_only=LOADING).find_all():
            address = str(tag.get("src") or tag.get("href"))
            if address.startswith(("http:", "https:", "//")):
                LOGGER.warning("The page needs the internet for %s", address, location=name)


def setup(app: Sphinx) -> None:
    app.connect("build-finished", check)
