"""The analyst's report, in a real browser."""

import os
import pickle
import re
from dataclasses import replace

import networkx
import numpy as np
import pandas as pd
import pytest
from bokeh.core.serialization import Deserializer
from selenium.webdriver import ActionChains
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

import wilnet
from tests import browser as browsers
from tests.expected import raises_notice
from tests.real_data import ROOT
from wilnet.output import report, ticks
from wilnet.output.report import drawing, to_html
from wilnet.solvers.scale import Scale
from wilnet.system.files import sha256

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
    parts = ("Predicted field", "estimated shares", "Expected accuracy on the predicted",
             "likeliest to be 'economics'", "How many to inspect", "Confusion", "Reliability",
             "most novel", "wilnet predict ", wilnet.__version__, sha256(files[0]),
             "holds node ids")  # fmt: skip
    assert sorted(parts, key=text.index) == list(parts)
    found = browser.search("paper-040")
    assert all(part in found for part in ("paper-040: physics", "Why\n", "Odds of", "2 neighbours"))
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
    (notice,) = browser.texts(".notice")
    assert "'NA' is read as a class" in notice
    assert "Nearly never predicted: 'NA'" in notice
    outside = max(set(range(1000)) - {*map(int, browser.run("return data.ids"))})
    assert browser.search(str(outside)).startswith(f"{outside}: {result.labels[outside]} (")
    assert "cannot be explained" in browser.click("#checks + div section:last-child button")
    assert "has no node" in browser.search("nobody")


def test_the_page_opens_with_the_answer_and_says_which_figure_is_whose(browser, page):
    sample = wilnet.pdcbm(600, (0.2, 0.8), mean_degree=8, out_in_ratio=0.25, seed=0)
    truth = pd.Series(sample.classes, name="verdict").map({0: "fraud", 1: "honest"})
    chances = np.diff(sample.adjacency.indptr) ** 2 * np.where(truth == "fraud", 3, 1)
    known = np.random.default_rng(0).choice(600, 90, replace=False, p=chances / chances.sum())
    with pytest.warns(wilnet.ReliabilityWarning):
        result = wilnet.predict(sample.adjacency, truth[known])
        wilnet.save(result, page, title="Who cheats?")
    browser.open(page)
    assert browser.texts("h1, .subject") == ["Who cheats?", "Predicted verdict"]
    share, top = result.class_shares.loc["fraud"], result.top("fraud")
    row = browser.texts(".shares tbody tr")[1]
    assert row.startswith("fraud {:.0%} {:.0%} to {:.0%} ".format(*share))
    assert browser.texts(".shortlist tbody th")[9:11] == [str(top.index[9]), ""]
    browser.find(".all summary").click()
    assert browser.texts(".shortlist tbody th") == [*map(str, top.index)]
    assert browser.find("body").text.count("do not resemble the rest") == 1
    assert len(browser.texts(".notice")) == 1

    predicted, known = browser.texts(".whom tbody tr")
    outcomes = result.uncertainty.outcomes
    guessing = truth[outcomes.nodes].value_counts(normalize=True).max()
    assert f"predicted nodes: what to expect {result.expected_accuracy.estimate:.1%}" in predicted
    assert known.endswith(f"hidden {outcomes.is_correct.mean():.1%} {guessing:.1%}")
    assert "do not hold for the predicted nodes" in browser.find("main").text
    # The curve is of the known nodes as they are, so the line beneath it must be too.
    assert abs(guessing - result.uncertainty.baseline_accuracy) > 0.03
    assert report._content(result).quality[-1].series[0][2] == [guessing] * 2


def test_a_shortlist_has_the_reasons_for_its_own_class():
    graph = networkx.path_graph(30)
    graph.add_edges_from((node, node + 2) for node in range(28))
    result = wilnet.predict(graph, {0: "a", 1: "a", 3: "a", 27: "b", 29: "b"})
    ((table, *_),) = report._content(replace(result, shortlist_lengths={"b": 20})).shortlists
    said = {int(row[0]): row[-1] for row in table.rows if result.labels[int(row[0])] == "a"}
    assert result.reasons[[*said]].str.contains("to be 'a'").any()
    assert not any("to be 'a'" in text for text in said.values())


def test_a_shortlist_that_nobody_asked_for_says_why_it_is_there():
    known = {0: "a", 1: "a", 3: "a", 27: "b", 29: "b"}
    result = wilnet.predict(networkx.path_graph(30), known)
    ((unasked, *_),) = report._content(result).shortlists
    ((asked, *_),) = report._content(replace(result, shortlist_lengths={"b": 20})).shortlists
    assert ("`top`" in unasked.note, "`top`" in asked.note) == (True, False)


def test_long_class_names_and_their_confusion_fit_a_phone(browser, page):
    names = [f"Megakaryocyteprogenitor{letter} lymphoid" for letter in "abcdefghij"]
    graph = networkx.connected_caveman_graph(10, 8)
    wilnet.save(wilnet.predict(graph, {n: names[n // 8] for n in range(0, 80, 2)}, "link"), page)
    browser.open(page, 360, 800)
    browser.search("1")
    assert browser.broken(" ".join(names).split()) == []
    fits = (
        "return [...document.querySelectorAll('.scroll')].map(e => e.scrollWidth <= e.clientWidth)"
    )
    assert all(browser.run(fits))
    assert len(browser.texts(".heat td")) == 100


def drawn_places(result):
    """By node id, where the page puts it."""
    data = drawing.draw(report._content(result))["data"]
    (columns,) = [
        dict(each["attributes"]["data_source"]["attributes"]["data"]["entries"])
        for each in data["plot"]["doc"]["roots"][0]["attributes"]["renderers"][2:3]
    ]
    x, y = (Deserializer().deserialize(columns[key]) for key in "xy")
    return pd.DataFrame({"x": x, "y": y}, [int(node) for node in data["ids"][: len(x)]])


@pytest.mark.slow
def test_ten_thousand_nodes_are_all_drawn_in_their_communities():
    sample = wilnet.pdcbm(10_000, mean_degree=8, out_in_ratio=0.05, seed=0)
    places = drawn_places(wilnet.predict(sample.adjacency, pd.Series(sample.classes[:100]), "hmn"))
    assert sorted(places.index) == list(range(10_000))
    middles = places.groupby(sample.classes[places.index]).median().to_numpy()
    nearest = np.linalg.norm(places.to_numpy()[:, None] - middles, axis=2).argmin(axis=1)
    assert np.mean(nearest == sample.classes[places.index]) > 0.9


@pytest.mark.parametrize("source", ["pos", "x and y", "gexf", "features", "labels"])
def test_the_users_coordinates_place_the_nodes(source, tmp_path):
    given = pd.DataFrame(np.random.default_rng(0).uniform(0, 9, (34, 2)), columns=["lon", "lat"])
    graph = networkx.Graph(reversed([*networkx.karate_club_graph().edges]))
    labels, options = {0: "a", 1: "a", 32: "b", 33: "b"}, {}
    for node, (x, y) in given.drop(16).iterrows():
        graph.nodes[node].update(
            {
                "pos": {"pos": (x, y)},
                "x and y": {"x": x, "y": y},
                "gexf": {"viz": {"position": {"x": x, "y": y, "z": 0}}},
            }.get(source, {})
        )
    if source == "gexf":
        networkx.write_gexf(graph, tmp_path / "graph.gexf")
        graph, options = tmp_path / "graph.gexf", {"id_type": int}
    elif source == "features":
        options = {"features": given.drop(16)}
    elif source == "labels":
        labels = given.drop(16).assign(label=pd.Series(labels)).reset_index(names="id")
        options = {"label_column": "label"}
    places = drawn_places(wilnet.predict(graph, labels, "ridge", **options)).sort_index()
    for drawn, own in (("x", "lon"), ("y", "lat")):
        assert places[drawn].drop(16).corr(given[own]) > 0.9999
    np.testing.assert_allclose(places.loc[16], places.loc[[5, 6]].mean(), atol=1e-5)


@pytest.mark.parametrize(
    "values",
    [
        np.linspace(0.013, 0.087, 50),
        np.linspace(-73.2, 1234.5, 50),
        np.linspace(1_000_003, 1_000_041, 50),
        np.geomspace(3.7, 8.1e7, 50),
        np.geomspace(24_688, 181_992, 50) ** 1.2,
        np.append(np.zeros(20), np.geomspace(1, 9_400, 30)),
        -np.geomspace(3.7, 8.1e4, 50),
    ],
)
def test_ticks_are_round_and_lie_apart(values):
    scale, low, high = Scale.of(values), values.min(), values.max()
    found = np.array(ticks.within(low, high, scale))
    assert 3 <= found.size <= 7
    assert low <= found.min() < found.max() <= high
    assert np.diff(scale.transform(found)).min() > 0.1 * np.ptp(scale.transform(values))
    digits = [f"{abs(tick - found[0] * (np.ptp(values) < low)):f}" for tick in found]
    assert all(len(text.replace(".", "").strip("0")) <= 2 for text in digits)


def test_estimate(cli, browser, page):
    cli("estimate", EXAMPLE / "edges.csv", "--values", EXAMPLE / "citations.csv", "-o", page)
    browser.open(page)
    assert "always guessing the mean" in browser.find(".answer").text
    assert "Its 90% interval is" in browser.search("paper-140")
    assert "highest estimates" in browser.find("header").text
    marks = [text for text in browser.texts(".chart text") if text[0].isdigit() and "%" not in text]
    assert len(marks) > 8
    assert all(len(re.sub(r"\D", "", tick).strip("0")) <= 2 for tick in marks)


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
    assert "member" in browser.texts("header td.why")[0]
    assert browser.search("user 0").startswith("user 0: user")
    with raises_notice("output.report_needs_result"):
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


@pytest.mark.slow
def test_a_title_heads_the_page_and_stays_text():
    result = wilnet.predict(networkx.karate_club_graph(), {0: "a", 33: "b"}, "wil")
    html = to_html(result, title="Fraud <b>in</b> May").decode()
    for tag in ("title", "h1"):
        assert f"<{tag}>Fraud &lt;b&gt;in&lt;/b&gt; May</{tag}>" in html


@pytest.mark.slow
@pytest.mark.parametrize(("task", "title"), [("predict", "classes"), ("estimate", "values")])
def test_a_columns_position_is_no_title(tmp_path, task, title):
    (tmp_path / "known.txt").write_text("".join(f"{n} {n % 3}\n" for n in range(0, 34, 2)))
    result = getattr(wilnet, task)(networkx.karate_club_graph(), tmp_path / "known.txt")
    assert re.search("<h1>(.*)</h1>", to_html(result).decode())[1].split()[1:] == [title]


@pytest.mark.slow
def test_the_default_shortlist_names_its_option_as_python_does(tmp_path):
    result = wilnet.predict(networkx.karate_club_graph(), {0: "a", 33: "b"}, "wil")
    wilnet.save(result, tmp_path / "r.html")
    assert "`top` chooses another" in (tmp_path / "r.html").read_text()
