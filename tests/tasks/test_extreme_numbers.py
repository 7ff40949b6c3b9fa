"""The unit of a feature, a weight or a value changes no answer, or is named as the cause."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import wilnet
from tests.expected import raises_notice, warns_notice
from wilnet.graph import from_edges
from wilnet.representations import tables

NODES, LABELS = 300, 150
UNITS = 1e40, 1e-50, 1e200
RANDOM = np.random.default_rng(0)
AMOUNTS, NOISE = RANDOM.lognormal(size=NODES), RANDOM.normal(size=NODES)
TRUTH = pd.Series(AMOUNTS > 1)
EDGES = pd.DataFrame({"source": range(NODES), "target": RANDOM.integers(5, size=NODES)})
WORDS = RANDOM.random((NODES, 60)) < 0.02 + 0.2 * (np.arange(60) % 2 == TRUTH.to_numpy()[:, None])
FORMS = {
    "table": lambda unit: {"features": pd.DataFrame({"amount": unit * AMOUNTS, "x": NOISE})},
    "sparse": lambda unit: {"features": sparse.csr_array(unit * AMOUNTS[:, None])},
    "words": lambda unit: {"features": sparse.csr_array(unit * WORDS)},
    "edges": lambda unit: {
        "graph": EDGES.assign(target=EDGES["target"] + NODES, amount=unit * AMOUNTS),
        "edge_features": ["amount"],
    },
}


@pytest.mark.filterwarnings("ignore:The feature .* alone gives")
@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("form", FORMS)
def test_features_are_learned_in_any_unit(form, unit):
    result = wilnet.predict(labels=TRUTH[:LABELS], **{"graph": EDGES} | FORMS[form](unit))
    assert np.mean(result.labels[TRUTH.index] == TRUTH) > 0.97


@pytest.mark.parametrize(
    "column",
    [*(unit * AMOUNTS for unit in UNITS), np.append(AMOUNTS[1:], -1e40), 10 ** (50 * NOISE)],
)
def test_trees_can_split_a_column_anywhere(column):
    graph, _ = from_edges(NODES, *EDGES.to_numpy().T)
    graph.features = column[:, None]
    assert (np.diff(tables.table(graph).numbers[np.argsort(column), 0]) > 0).all()


@pytest.mark.parametrize("method", ["auto", "poisson"])
def test_the_unit_of_the_weights_changes_nothing(method):
    sample = wilnet.pdcbm(NODES, mean_degree=10)
    known = pd.Series(sample.classes[:30])
    usual, *others = (wilnet.predict(u * sample.adjacency, known, method) for u in (2, *UNITS))
    for other in others:
        np.testing.assert_allclose(other.probabilities, usual.probabilities, atol=0.01)


def test_methods_that_take_numbers_as_they_are_name_the_unit():
    with warns_notice("tasks.weight_unit", typical=1e-50):
        wilnet.predict(EDGES.assign(weight=1e-50), TRUTH[:LABELS], "camlp")
    with warns_notice("tasks.feature_unit", columns=["amount"]):
        features = {"features": pd.DataFrame({"amount": 1e-50 * NOISE})}
        wilnet.predict(EDGES, TRUTH[:LABELS], "sklearn.tree:DecisionTreeClassifier", **features)


@pytest.mark.parametrize(("unit", "word"), [(1e200, "large"), (1e-200, "small")])
def test_values_whose_errors_cannot_be_computed_are_refused(unit, word):
    with raises_notice("tasks.extreme_values", size=word):
        wilnet.estimate(EDGES, pd.Series(unit * AMOUNTS[:LABELS]))
