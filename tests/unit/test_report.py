"""The analyst's report, in a real browser."""

import os
import pickle

import networkx
import numpy as np
import pandas as pd
import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

import wilnet
from tests import browser as browsers
from tests.real_data import ROOT
from wilnet.output.report import drawing, to_html
from wilnet.support.files import sha256

EXAMPLE = ROOT / "resources/example"
pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture(scope="module")
def chromium():
    if not (browsers.CHROMIUM and browsers.DRIVER):
        stop = pytest.fail if os.environ.get("WILNET_REQUIRE_DATA") else pytest.skip
        stop("chromium and chromedriver are not on the path")
    with browsers.chromium() as running:
        yield running


@pytest.fixture
def page(tmp_path):
    return tmp_path / "report.html"


@pytest.fixture
def browser(chromium, page):
    yield chromium
    assert (chromium.errors(), chromium.requests()) == ([], [page.as_uri()])
    assert chromium.run("return document.documentElement.scrollWidth <= innerWidth")


def test_predict(cli, browser, page):
    files = (
        EXAMPLE / "edges.csv",
        "-l",
        EXAMPLE / "known.csv",
        "--features",
        EXAMPLE / "features.csv",
    )
    assert cli("predict", *files, "--report", page).status == 0
    browser.open(page)
    text = browser.find("body").text
    parts = ("Expected accuracy on the predicted", "holds node ids", "Confusion", "Reliability",
             "most novel", "wilnet predict ", wilnet.__version__, sha256(files[0]))  # fmt: skip
    assert sorted(parts, key=text.index) == list(parts)
    found = browser.search("paper-040")
    assert all(part in found for part in ("paper-040: physics", "Why: ", "2 neighbours"))
    assert browser.click("#node li button").startswith("paper-025: ")
    assert browser.tap("paper-013").startswith("paper-013: economics (known)")
    assert "Did you mean" in browser.search("PAPER-04")
    browser.find(".legend button").click()
    assert browser.run("return models.nodes.data.edge_alpha.filter(x => x == 1).length") == 68
    plot = browser.find("#plot")
    ActionChains(browser.driver).scroll_from_origin(ScrollOrigin(plot, 0, 0), 0, -300).perform()
    browser.wait(lambda: browser.run("return models.across.end - models.across.start < 2"))


def test_names_stay_text_on_a_phone(browser, page):
    evil = "</script><img src=//127.0.0.1:9/x onerror=alert(1)>{{1}}$$a$$<!--\u2028\"'" + "x" * 60
    graph = networkx.relabel_nodes(networkx.karate_club_graph(), lambda node: f"{evil}{node}")
    labels = {
        f"{evil}{node}": evil + graph.nodes[f"{evil}{node}"]["club"] for node in range(0, 34, 3)
    }
    features = pd.DataFrame({evil: np.arange(34.0) ** 1.1}, list(graph))
    wilnet.save(wilnet.predict(graph, labels, features=features), page)
    browser.open(page, 380, 800)
    assert "</script><img" in browser.tap(f"{evil}16")
    assert browser.run("return document.images.length") == 0
    assert "wilnet.predict(graph=<Graph>" in browser.find("body").text


def test_a_large_network_is_sampled_and_still_searched(browser, page, monkeypatch):
    monkeypatch.setattr(drawing, "_WHOLE", 100)
    monkeypatch.setattr(drawing, "_SAMPLED", 60)
    sample = wilnet.pdcbm(1000, mean_degree=8, seed=0)
    labels = dict(enumerate(sample.shown[:100])) | {0: "NA"}
    with pytest.warns(wilnet.WilnetWarning):
        result = wilnet.predict(sample.adjacency, labels, "wil")
    wilnet.save(result, page)
    browser.open(page)
    text = browser.find("body").text
    assert "This is a sample" in text
    notices = [each.text for each in browser.driver.find_elements("css selector", ".notice")]
    assert notices[0].startswith("'NA' is read as a class")
    assert any(each.startswith("Nearly never predicted: 'NA'") for each in notices)
    outside = max(set(range(1000)) - {*map(int, browser.run("return data.ids"))})
    assert browser.search(str(outside)).startswith(f"{outside}: {result.labels[outside]} (")
    assert "cannot be explained" in browser.click("#checks + div section:last-child button")
    assert "has no node" in browser.search("nobody")


def test_estimate(cli, browser, page):
    cli("estimate", EXAMPLE / "edges.csv", "--values", EXAMPLE / "citations.csv", "-o", page)
    browser.open(page)
    assert "always guessing the mean" in browser.find(".answer").text
    assert "Its 90% interval is" in browser.search("paper-140")


def test_rank_with_two_modes_and_two_lists(browser, page, tmp_path):
    edges = pd.DataFrame(
        [(u, f) for u in range(30) for f in range(u % 3, 24, 3)], columns=["user", "film"]
    )
    lists = {"first": [0, 3, 6], "second": [1, 4]}
    ranked = wilnet.rank(edges, lists, two_mode=True, id_column="film")
    ranked.to_parquet(tmp_path / "as ever.parquet")
    wilnet.save(ranked, page)
    browser.open(page)
    assert "The best candidates of 'second'" in browser.find("body").text
    assert browser.search(str(ranked.index[0])).startswith(f"{ranked.index[0]}: rank 1\n")
    assert browser.search("user 0").startswith("user 0: user")
    with pytest.raises(wilnet.WilnetError, match="with its network"):
        wilnet.save(pickle.loads(pickle.dumps(ranked)), page)


@pytest.mark.parametrize(
    ("labels", "options"),
    [
        ({0: "a", 33: "b"}, {}),
        ({node: node % 2 for node in range(34)}, {}),
        ({0: ["a"], 1: ["a", "b"], 33: ["b"]}, {"multilabel": True}),
        ({node: node // 17 for node in range(0, 34, 2)}, {"only": [0]}),
    ],
)
def test_odd_results_get_a_page_too(browser, page, labels, options):
    graph = networkx.karate_club_graph()
    graph.add_nodes_from([40] * (len(labels) < 34))
    wilnet.save(wilnet.predict(graph, labels, **options), page)
    browser.open(page)
    assert "4 neighbours" in browser.search("5")


def test_a_changed_input_gets_no_checksum(page, write):
    edges = write("edges.csv", (EXAMPLE / "edges.csv").read_bytes())
    result = wilnet.predict(edges, EXAMPLE / "known.csv", "wil")
    edges.write_text("other")
    wilnet.save(result, page)
    assert "It has changed since it was read" in page.read_text()


def test_a_title_heads_the_page_and_stays_text():
    result = wilnet.predict(networkx.karate_club_graph(), {0: "a", 33: "b"}, "wil")
    html = to_html(result, title="Fraud <b>in</b> May").decode()
    for tag in ("title", "h1"):
        assert f"<{tag}>Fraud &lt;b&gt;in&lt;/b&gt; May</{tag}>" in html
