"""A node's answer does not turn on how many others are predicted with it."""

import pickle

import numpy as np
import pandas as pd
import pytest

import wilnet
from wilnet.graph import from_edges
from wilnet.representations.time_order import time_columns

LABELS, SIZES = 200, (1, 2, 50)
NEW, OLD = LABELS, LABELS + 50  # the first node after the labels, and the first among them
OPTIONS = {"feature_id_column": "id", "feature_types": {"day": "number"}}
pytestmark = pytest.mark.filterwarnings("ignore:The feature .* alone gives")


def accounts(new, old=0, debt=3.0, others=None):
    """Return the arguments and the known debts, with so many later and earlier unlabelled nodes."""
    random, count = np.random.default_rng(0), OLD + 100
    table = pd.DataFrame(random.normal(size=(count, 2)), columns=["debt", "age"])
    table["day"] = np.append(np.arange(OLD), random.uniform(0, LABELS - 1, 100))
    table.loc[NEW, "debt"] = debt
    if others is not None:
        table.loc[NEW + 1 : OLD - 1, "debt"] += others
    links = {
        "source": np.arange(count).repeat(3),
        "target": random.integers(LABELS, size=3 * count),
    }
    nodes = [*range(LABELS + new), *range(OLD, OLD + old)]
    edges = pd.DataFrame(links).loc[lambda rows: rows["source"].isin(nodes)]
    arguments = {"graph": edges, "features": table.loc[nodes].reset_index(names="id")}
    return arguments | OPTIONS, table["debt"][:LABELS].rename(None)


def classes(debts):
    return (debts > 1).map({True: "bad", False: "good"})


@pytest.mark.parametrize("others", [None, 4, -1e12])
@pytest.mark.parametrize("size", SIZES)
def test_a_high_debt_is_bad_in_any_batch(size, others):
    arguments, debts = accounts(size, others=others)
    result = wilnet.predict(labels=classes(debts), time_column="day", **arguments)
    assert result.probabilities.loc[NEW, "bad"] > 0.95
    assert "'day'" in result.notes[-1] and "'debt'" not in result.notes[-1]


@pytest.mark.parametrize("size", SIZES)
def test_so_it_is_for_numbers_and_for_several_labels(size):
    arguments, debts = accounts(size, debt=1.8, others=4)
    estimation = wilnet.estimate(values=debts, time_column="day", **arguments)
    assert estimation.values[NEW] == pytest.approx(1.8, abs=0.25)
    lists = {node: [name, f"odd {node % 2}"] for node, name in classes(debts).items()}
    result = wilnet.predict(labels=lists, multilabel=True, time_column="day", **arguments)
    assert "bad" in result.labels[NEW]


def test_estimates_do_not_shrink_where_a_feature_leaves_no_residual():
    arguments, debts = accounts(50)
    estimates = wilnet.estimate(values=debts, time_column="day", **arguments).values[NEW:]
    slope = np.polyfit(arguments["features"]["debt"][NEW:], estimates, 1)[0]
    assert slope == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("method", ["auto", "ridge"])
@pytest.mark.parametrize("size", SIZES)
def test_a_balanced_decision_does_not_take_the_classes_sizes_from_a_batch(size, method):
    for debt, others, expected in ((1.6, 4, "bad"), (-1, -4, "good")):
        arguments, debts = accounts(size, debt=debt, others=others)
        result = wilnet.predict(
            labels=classes(debts), method=method, objective="balanced", **arguments
        )
        assert result.labels[NEW] == expected


def test_an_unusual_batch_does_not_flatten_the_probabilities():
    arguments, debts = accounts(50, others=4)
    result = wilnet.predict(labels=classes(debts), **arguments)
    assert result.uncertainty.shift.is_biased
    assert np.array_equal(result.probabilities, result.uncertainty.prediction.probabilities)
    assert "their 'debt' is typically" in result.summary()


def test_nor_does_it_make_an_interval_span_all_values():
    arguments, debts = accounts(50, debt=0, others=4)
    low, high = wilnet.estimate(values=debts, **arguments).intervals.loc[NEW]
    assert -0.5 < low < 0 < high < 0.5


@pytest.mark.slow
def test_earlier_and_later_nodes_keep_their_answers_whichever_are_more():
    found = []
    for new, only in ((1, None), (50, None), (50, [OLD]), (1, [NEW])):
        arguments, debts = accounts(new, old=100, debt=0)
        values = debts + np.arange(LABELS) / 20
        result = wilnet.estimate(values=values, time_column="day", only=only, **arguments)
        found.append(result.values[[NEW, *range(OLD, OLD + 20)]])
        assert "'day'" in result.summary()
    assert np.ptp(found, axis=0).max() < 0.5  # the trend spans 10


def test_the_evidence_of_a_later_node_is_that_of_its_own_fit():
    arguments, debts = accounts(1, old=100)
    result = wilnet.predict(labels=classes(debts), time_column="day", **arguments)
    for each in (result, pickle.loads(pickle.dumps(result))):
        logits = sum(each.explainer.found.terms.values())[NEW]
        odds = result.probabilities.loc[NEW]
        assert logits[0] - logits[1] == pytest.approx(np.log(odds["bad"] / odds["good"]), abs=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_the_time_columns_ignore_the_unlabelled_nodes(seed):
    random, time = np.random.default_rng(seed), np.arange(400.0)
    noise, year = random.normal(size=400), 2020 + time // 170
    is_recent_wave = (time > 220) & (random.random(400) < 0.8)
    graph, _ = from_edges(400, np.array([0]), np.array([1]))
    graph.times = time
    graph.features = np.column_stack([noise, 5 * noise - time, year, noise + 9 * is_recent_wave])
    graph.features[300:] = random.normal(size=4) * 1e4
    assert time_columns(graph, np.arange(300)).tolist() == [1, 2]
