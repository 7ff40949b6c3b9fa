"""The manual's examples, run with the installed wheel."""

import os
import re
import sys

import pytest

from tests.docs.pages import FIRST_PAGES, PAGES, blocks, follow, pictures
from tests.real_data import ROOT
from tests.tiers import are_tests_chosen
from tests.workflow.installing import call, checkout


@pytest.fixture
def reader(wheel, tmp_path):
    """A clone whose launchers use the wheel's environment, and the variables to go with it."""
    clone = checkout(tmp_path / "a clone")
    (clone / ".venv").symlink_to(wheel.parent.parent)
    (clone / "scripts/run").write_text('#!/bin/sh\nexec wilnet run "$@"\n')
    path = [str(wheel.parent), os.path.dirname(sys.executable), os.environ["PATH"]]
    return clone, os.environ | {"PATH": os.pathsep.join(path)}


def pytest_generate_tests(metafunc):
    if metafunc.function is test_a_page:
        is_installing = metafunc.config.option.install and not are_tests_chosen(metafunc.config)
        followed_elsewhere = FIRST_PAGES if is_installing else []
        pages = [page for page in PAGES if blocks(page) and page not in followed_elsewhere]
        metafunc.parametrize("page", pages, ids=lambda page: page.name)


@pytest.mark.xdist_group("installation")
def test_a_page(page, reader, real_file):
    clone, environment = reader
    if pictures(page) and "WILNET_DATA_DIR" in page.read_text():  # or its study would download
        environment["WILNET_DATA_DIR"] = str(real_file("cora.mat").parent)
    follow(page, clone, environment)


def test_no_page_is_left_to_an_installation_that_is_not_run():
    listed = call(sys.executable, "-m", "pytest", "--all", "--collect-only", __file__, cwd=ROOT)
    assert all(f"test_a_page[{page.name}]" in listed.stdout for page in FIRST_PAGES)


@pytest.mark.parametrize(
    "text",
    [
        "```sh\necho one\n```\n\n```text\ntwo\n```\n",
        "```sh\nfalse\n```\n",
        "```pycon\n>>> 1\n2\n```\n",
        "```python\nraise KeyError\n```\n",
        "```yaml\nnothing: runs this\n```\n",
        "```pycon\n>>> import os\n```\n\n```pycon\n>>> os.sep\n'no'\n```\n",
        "```sh\ntouch other.png\n```\n\n![A picture](figures/page/picture.png)\n",
    ],
)
def test_a_wrong_page_is_noticed(write, tmp_path, text):
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    with pytest.raises(AssertionError):
        follow(write("page.md", text), tmp_path, os.environ | {"PATH": path})


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.quick
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = (page.parent / path).resolve() if path else page
        assert target.exists() and target.is_relative_to(ROOT), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
