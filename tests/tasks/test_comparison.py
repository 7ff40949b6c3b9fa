"""Each method's difference from the one that `compare` ranks first."""

import networkx as nx
import numpy as np
import pytest

import wilnet
from wilnet.tasks.comparison.metrics import differences_from_first

CLUB = nx.karate_club_graph()


def ranked_intervals(generator, accuracies, strata):
    hits = generator.random((len(accuracies), strata.size)) < np.array(accuracies)[:, None]
    scores = np.mean([hits[:, strata == each].mean(axis=1) for each in set(strata)], axis=0)
    order = np.argsort(-scores, kind="stable")
    return order, *differences_from_first(hits[order], strata)


@pytest.mark.slow
@pytest.mark.parametrize("methods", [2, 5, 15])
@pytest.mark.parametrize("sizes", [[20], [400], [6, 100], [60, 300]], ids=str)
def test_equal_methods_are_seldom_told_apart(methods, sizes):
    generator, strata = np.random.default_rng(0), np.repeat(range(len(sizes)), sizes)
    highs = (ranked_intervals(generator, [0.7] * methods, strata)[3] for _ in range(1000))
    assert np.mean([high.min() < 0 for high in highs]) < 0.065  # 5%, and two standard errors


def test_methods_that_learn_noise_are_seldom_told_apart_in_cross_validation():
    generator, truth, folds = np.random.default_rng(0), np.arange(150) % 2, np.arange(150) // 30
    signs, errors = 2 * truth - 1, []
    for _ in range(1000):
        features = generator.normal(size=(5, 150, 3))  # each method has its own
        directions = np.stack([(signs * (folds != fold)) @ features for fold in range(5)], axis=1)
        hits = ((features * directions[:, folds]).sum(axis=2) > 0) == truth
        hits = hits[np.argsort(-hits.sum(axis=1))]
        errors.append([differences_from_first(hits, 0 * truth, n)[2].min() < 0 for n in (120, 1e9)])
    corrected, uncorrected = np.mean(errors, axis=0)
    assert corrected < 0.05 < uncorrected


def test_the_intervals_cover_the_true_differences_and_find_a_large_one():
    generator, accuracies = np.random.default_rng(0), np.array([0.8, 0.79, 0.78, 0.6])
    covered, found = [], []
    for _ in range(500):
        order, _, low, high = ranked_intervals(generator, accuracies, np.zeros(300))
        true = accuracies[order] - accuracies[order[0]]
        covered.append(np.all((low <= true) & (true <= high)))
        found.append(high[order == 3] < 0)
    assert 0.93 < np.mean(covered) < 0.99
    assert np.mean(found) > 0.95


def test_pairing_finds_a_small_but_steady_loss():
    hits = np.arange(1000) < np.array([[500], [485]])
    assert differences_from_first(hits, np.zeros(1000))[2][1] < 0


@pytest.mark.parametrize(
    ("objective", "metric"), [("accuracy", "accuracy"), ("balanced", "balanced_accuracy")]
)
def test_compare_gives_differences_in_the_metric_that_ranks(objective, metric):
    known = {node: club for node, club in CLUB.nodes(data="club") if node > 5}
    methods = [lambda graph, known: -(graph.adjacency @ known.indicator), "wil", "hmn"]
    table = wilnet.compare(CLUB, known, methods, objective=objective)
    assert table.columns[-3:].tolist() == ["difference", "difference_low", "difference_high"]
    assert np.allclose(table["difference"], table[metric] - table[metric][0])
    close = table["method"][1:][table["difference_high"] >= 0].tolist()
    assert close and "<lambda>" not in close
    sentence = f"{metric.replace('_', ' ')}. Not shown to be worse: {', '.join(close)}."
    assert sentence in str(table.tail(1).summary())


def test_compare_allows_for_the_shared_training_labels():
    truth = np.array([club == "Officer" for _, club in CLUB.nodes(data="club")])

    def perfect(graph, known):
        return np.eye(2)[(truth ^ truth[known.nodes[known.classes == 0][0]]).astype(int)]

    table = wilnet.compare(CLUB, "club", perfect, folds=2)
    expected = differences_from_first(np.array([np.ones(34), truth]), np.zeros(34), 17)
    assert np.allclose(table["difference_high"], expected[2])


def test_methods_of_one_name_are_numbered():
    methods = [lambda graph, known: known.indicator for _ in range(2)]
    assert {"<lambda>", "<lambda> (2)"} < set(wilnet.compare(CLUB, "club", methods)["method"])
