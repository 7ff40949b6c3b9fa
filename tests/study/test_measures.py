"""Metrics, costs and breakdowns."""

import importlib
import sys

import networkx as nx
import numpy as np
import pytest
from sklearn import metrics

from wilnet import WilnetError
from wilnet.graph import from_matrix
from wilnet.known import Known
from wilnet.study import costs
from wilnet.study.breakdowns import break_down
from wilnet.study.metrics import METRICS, Outcome, find_metric
from wilnet.study.store import Instance

STAR = from_matrix(nx.to_scipy_sparse_array(nx.star_graph(4)))[0]


def outcome_of(truth, probabilities):
    known = Known.from_vector(truth, probabilities.shape[1])
    return Outcome(truth, probabilities.argmax(axis=1), probabilities, known, known.counts)


@pytest.mark.parametrize("shares", [[0.8, 0.2], [0.2, 0.8], [0.5, 0.3, 0.2]])
def test_the_metrics_are_scikit_learns(shares):
    generator, count = np.random.default_rng(0), len(shares)
    truth = generator.choice(count, 200, p=shares)
    rows = np.eye(count)[truth]
    probabilities = np.array([generator.dirichlet(1 + row) for row in rows])
    ranked = [np.argmin(shares)] if count == 2 else list(range(count))
    expected = {
        "macro_f1": metrics.f1_score(truth, probabilities.argmax(axis=1), average="macro"),
        "log_loss": metrics.log_loss(truth, probabilities),
        "roc_auc": metrics.roc_auc_score(rows, probabilities),
        "average_precision": metrics.average_precision_score(
            rows[:, ranked], probabilities[:, ranked]
        ),
    }
    outcome = outcome_of(truth, probabilities)
    assert {name: METRICS[name].compute(outcome) for name in expected} == pytest.approx(expected)


def test_a_users_metric_gets_the_truth_and_the_probabilities():
    outcome = outcome_of(np.array([0, 1]), np.array([[0.5, 0.5], [0.2, 0.8]]))
    loss = find_metric("loss", {"function": "sklearn.metrics:log_loss", "higher_is_better": False})
    assert (loss.compute(outcome), loss.sign) == (pytest.approx(-np.log(0.4) / 2), -1)
    with pytest.raises(WilnetError, match="must return one number"):
        find_metric("sum", {"function": "operator:add"}).compute(outcome)


def test_a_run_that_imports_is_timed_again_without_what_it_left_behind(write, monkeypatch):
    monkeypatch.syspath_prepend(write("slow_to_import.py", "").parent)
    monkeypatch.delitem(sys.modules, "slow_to_import", raising=False)
    clock = [0.0]
    monkeypatch.setattr(costs, "_processor_time", lambda: clock[0])

    def predict(graph):
        clock[0] += 1 if "slow_to_import" in sys.modules else 6
        importlib.import_module("slow_to_import")
        graph.memo("embedding", lambda: clock.__setitem__(0, clock[0] + 2))

    graph = STAR.subgraph(np.arange(5))
    seconds = [costs.timed(predict, graph, from_scratch=fresh)[1] for fresh in (False, False, True)]
    assert seconds == [3, 1, 3]


def test_the_peak_is_of_the_prediction_alone():
    kept = np.ones(10_000_000)
    peak = costs.peak_megabytes(lambda graph: np.ones(5_000_000).sum(), STAR)
    assert kept.size and peak == pytest.approx(40, abs=5)


def test_a_breakdown_scores_each_group():
    classes = np.array([0, 0, 0, 1, 1])
    instance = Instance(STAR, classes, {"class_names": ["big", "small"]})
    outcome = outcome_of(classes, np.eye(2)[[0, 0, 0, 0, 1]])
    kinds = ["degree", "class", "homophily"]
    groups = break_down(kinds, instance, np.arange(5), outcome, METRICS["accuracy"])
    assert [group[2:] for group in groups] == [
        ("1", 4, 0.75),
        ("4–7", 1, 1),
        ("big", 3, 1),
        ("small", 2, 0.5),
        ("0–20%", 2, 0.5),
        ("40–60%", 1, 1),
        ("80–100%", 2, 1),
    ]
