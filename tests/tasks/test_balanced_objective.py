"""The balanced objective, and the scores of a rare class."""

import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
from wilnet.evaluation.metrics import ranking_scores


@pytest.fixture(scope="module")
def unbalanced():
    sample = wilnet.pdcbm(1500, (0.85, 0.15), mean_degree=7, out_in_ratio=0.25, seed=1)
    return sample.adjacency, dict(enumerate(sample.classes[:250])), sample.classes


@pytest.mark.parametrize("method", ["auto", "bp", "lgc"])
def test_the_balanced_objective_changes_decisions_and_not_probabilities(unbalanced, method):
    adjacency, labels, classes = unbalanced
    plain, balanced = (
        wilnet.predict(adjacency, labels, method, objective=each)
        for each in ("accuracy", "balanced")
    )
    pd.testing.assert_frame_equal(plain.probabilities, balanced.probabilities)

    def balanced_accuracy(result):
        return (result.labels[250:] == classes[250:]).groupby(classes[250:]).mean().mean()

    assert balanced_accuracy(balanced) > balanced_accuracy(plain) + 0.03
    assert balanced.labels[:250].tolist() == list(labels.values())


def test_the_summary_names_a_class_that_is_nearly_never_predicted(cli, write):
    graph = networkx.gnm_random_graph(300, 1500, seed=0)
    edges = write("edges.txt", "".join(f"{u} {v}\n" for u, v in graph.edges))
    rows = "".join(f"{node},{'rare' if node < 8 else 'usual'}\n" for node in range(100))
    arguments = "predict", edges, "-l", write("labels.csv", "id,class\n" + rows)
    assert "Recall by class, on held-out labels: 'rare'" in (summary := cli(*arguments).err)
    assert "Nearly never predicted: 'rare'. --objective balanced" in summary
    assert "Nearly never" not in cli(*arguments, "--objective", "balanced").err


def test_compare_ranks_by_the_objective_and_scores_the_rarer_class(unbalanced):
    table = wilnet.compare(*unbalanced[:2], ["wil", "poisson"], objective="balanced")
    assert table["balanced_accuracy"].is_monotonic_decreasing
    areas = table.set_index("method")["roc_auc"]
    assert areas["commonest class"] == 0.5
    assert areas["wil"] > 0.6


def test_ranking_scores_count_a_tie_as_half():
    truth, scores = np.array([1, 1, 0, 1, 0, 0], bool), np.array([0.9, 0.5, 0.5, 0.2, 0.2, 0.1])
    # Of nine pairs the positives win 3, 2.5 and 1.5; at their scores precision is 1, 2/3 and 3/5.
    expected = {"roc_auc": 7 / 9, "average_precision": (1 + 2 / 3 + 3 / 5) / 3}
    assert ranking_scores(truth, scores) == pytest.approx(expected)
    assert np.isnan(ranking_scores(truth[:2], scores[:2])["roc_auc"])
