"""Why a node has its label, or its value."""

import pickle

import networkx
import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, softmax

import wilnet
from tests.expected import raises_notice, warns_notice
from tests.multiplex import multiplex
from tests.numeric_fields import KINDS
from tests.real_data import ROOT
from wilnet.explain.explainer import CAUTION

EXAMPLE = ROOT / "resources/example"
FILES = EXAMPLE / "edges.csv", EXAMPLE / "known.csv"


def block_model():
    sample = wilnet.pdcbm(800, (0.3, 0.7), mean_degree=8, seed=0)
    result = wilnet.predict(sample.adjacency, dict(enumerate(sample.shown[:80])))
    assert result.params["chosen"] == "bp"
    return result


def with_kinds():
    edges, truth = multiplex([0.7, 0.03], 0, nodes=300, circles=True)
    return wilnet.predict(edges, truth[::6], edge_type_column="kind")


def labelled_hubs():
    sample = wilnet.pdcbm(600, mean_degree=6, out_in_ratio=0.3, seed=0)
    hubs = np.argsort(-sample.graph.degrees, kind="stable")[:80]
    return wilnet.predict(sample.adjacency, dict(zip(hubs, sample.classes[hubs], strict=True)))


CASES = {
    "stacking": lambda: wilnet.predict(*FILES, features=EXAMPLE / "features.csv"),
    "block model": block_model,
    "one base learner": lambda: wilnet.predict(*FILES, "link", objective="balanced"),
    "kinds": with_kinds,
    "biased labels": labelled_hubs,
}


@pytest.mark.parametrize("case", CASES)
def test_the_evidence_adds_up_to_the_log_odds(case):
    result, cautions = CASES[case](), []
    for node in result.status.index[result.status == "predicted"][:25]:
        explanation = result.explain(node)
        evidence = explanation.evidence
        assert evidence.columns.equals(result.probabilities.columns)
        assert evidence.index[0] == "class shares"
        np.testing.assert_allclose(
            softmax(evidence.sum()), result.probabilities.loc[node], atol=1e-4
        )
        assert f"is predicted to be {str(result.labels[node])!r}" in str(explanation)
        assert (result.status[explanation.known_nodes] == "known").all()
        cautions.append(CAUTION in evidence.index)
    # That row is what the others leave over, so it must not hide an error in them.
    assert any(cautions) == (case == "biased labels")


def test_it_names_the_known_neighbour_and_the_telling_word():
    generator = np.random.default_rng(0)
    truth = pd.Series(np.arange(300) % 2)
    words = [
        f"{['sour', 'sweet'][c]} {' '.join(f'w{i}' for i in generator.integers(60, size=4))}"
        for c in truth
    ]
    table = pd.DataFrame({"id": truth.index, "taste": words, "size": generator.normal(size=300)})
    graph = networkx.random_regular_graph(3, 300, seed=0)
    with warns_notice("features.leak", what="a class"):
        result = wilnet.predict(graph, truth[:60], features=table)
    named = [result.explain(node).features[0] for node in range(100, 120)]
    assert named == ["taste: sour", "taste: sweet"] * 10
    chain = wilnet.predict(networkx.path_graph(40), {0: "a", 5: "a", 34: "b", 39: "b"})
    assert chain.explain(6).known_nodes[0] == 5
    assert "'5' ('a', a neighbour)" in str(chain.explain("6"))


@pytest.mark.parametrize("kind", ["alike", "skewed"])
def test_the_evidence_of_an_estimate_adds_up_to_it(kind):
    matrix, truth = KINDS[kind](1, 300)
    found = wilnet.estimate(matrix, pd.Series(truth[:80]))
    evidence = pd.concat(
        [found.explain(node).evidence["value"] for node in range(100, 130)], axis=1
    )
    np.testing.assert_allclose(evidence.sum(), found.values[100:130], rtol=1e-3, atol=1e-3)
    terms = found.explainer.found.terms.values()
    again = found.uncertainty.scale.estimates(sum(terms)[100:130, 0])
    np.testing.assert_allclose(again, found.values[100:130], rtol=1e-3, atol=1e-3)
    assert found.reasons.str.contains("neighbour").mean() > 0.8
    assert str(pickle.loads(pickle.dumps(found)).explain(100)) == str(found.explain(100))


def test_each_of_several_labels_has_its_log_odds():
    labels = {0: ["a"], 1: ["a", "c"], 2: ["a"], 33: ["b"], 32: ["b", "c"], 30: ["b"]}
    result = wilnet.predict(networkx.karate_club_graph(), labels, multilabel=True)
    np.testing.assert_allclose(
        expit(result.explain(7).evidence.sum()), result.probabilities.loc[7], atol=1e-5
    )


def test_what_cannot_be_explained_says_so():
    graph = networkx.karate_club_graph()
    graph.add_edge(40, 41)
    result = pickle.loads(pickle.dumps(wilnet.predict(graph, {0: "a", 33: "b"})))
    assert str(result.explain(0)) == "'0' is known: 'a', as given."
    assert "no path to a known node" in str(result.explain(40))
    assert (result.explain(40).evidence.empty, result.explain(1).evidence.empty) == (True, False)
    with raises_notice("tasks.no_such_node", node=99):
        result.explain(99)
    plain = wilnet.predict(graph, {0: "a", 33: "b"}, "wil")
    with raises_notice("tasks.unexplained"):
        plain.explain(1)
    with warns_notice("tasks.no_reasons"):
        assert "reasons" not in plain.to_frame(reasons=True)


def test_reasons_are_a_column(cli, tmp_path):
    assert (
        cli("predict", FILES[0], "-l", FILES[1], "--reasons", "-o", tmp_path / "a.csv").status == 0
    )
    table = pd.read_csv(tmp_path / "a.csv")
    assert table["reasons"].notna().equals(table["status"] == "predicted")
    assert table["reasons"].dropna().str.contains("neighbour|its only edge").mean() > 0.8


def test_a_result_shows_itself_briefly_and_at_once():
    result = wilnet.predict(*FILES)
    assert repr(result).splitlines()[0] == "Result for 150 nodes: 18 known, 132 predicted."
    assert (len(repr(result)) < 300, "expected_accuracy" in vars(result)) == (True, False)
