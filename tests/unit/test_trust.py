"""Expected accuracy, sets of classes, and doubt in known labels."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

import wilnet
from wilnet.evaluation import conformal
from wilnet.output.trust_lines import trust_lines

NODES = 3000


@pytest.fixture(scope="module")
def sample():
    return wilnet.pdcbm(NODES, (0.5, 0.3, 0.2), mean_degree=8, unpopular_share=0.7, seed=2)


def predict(sample, nodes, method="auto", **options):
    labels = pd.Series(sample.classes[nodes], nodes)
    result = wilnet.predict(sample.adjacency, labels, method, **options)
    is_predicted = result.status == "predicted"
    return result, (result.labels == sample.classes)[is_predicted].mean()


def by_degree(sample, power, count=300, seed=0):
    weights = sample.adjacency.sum(axis=1) ** power
    return np.random.default_rng(seed).choice(NODES, count, False, weights / weights.sum())


def per_class(sample, seed):
    generator = np.random.default_rng(seed)
    members = (np.flatnonzero(sample.classes == k) for k in range(3))
    return np.concatenate([generator.choice(each, 20, False) for each in members])


@pytest.mark.parametrize("method", ["auto", "wil"])
@pytest.mark.parametrize("draw", ["uniform", "hubs", "per class"])
def test_intervals_hold_the_truth_and_only_hubs_raise_the_alarm(sample, method, draw):
    errors, covers = [], []
    for seed in range(6):
        nodes = by_degree(sample, 1.5 * (draw == "hubs"), 200, seed)
        result, accuracy = predict(
            sample, per_class(sample, seed) if draw == "per class" else nodes, method
        )
        estimate, low, high = result.expected_accuracy
        errors.append(estimate - accuracy)
        covers.append(low < accuracy < high < low + 0.4)
        summary = " ".join(trust_lines(result))
        assert ("do not resemble the rest" in summary) == (draw == "hubs")
        assert ("random sample within each class" in summary) == (draw == "per class")
    assert sum(covers) >= 4
    assert abs(np.mean(errors)) < 0.07  # uncorrected, hubs make it 0.12 and more


@pytest.mark.filterwarnings("ignore:'0' is read as a class")
def test_no_figure_is_given_when_only_the_top_hubs_are_labelled(sample):
    hubs = np.argsort(-sample.adjacency.sum(axis=1), kind="stable")[:500]
    result, _ = predict(sample, hubs[::5], coverage=0.9)
    assert result.expected_accuracy is None
    summary = " ".join(trust_lines(result))
    assert "neighbours or fewer, at random" in summary
    assert "not a random sample" in summary


@pytest.mark.parametrize("objective", ["accuracy", "balanced"])
def test_sets_cover_as_often_as_asked(sample, objective):
    result, _ = predict(sample, by_degree(sample, 0, 490), coverage=0.9, objective=objective)
    is_hidden = (result.status != "known").to_numpy()
    covers = pd.Series(result.sets.to_numpy()[np.arange(NODES), sample.classes])[is_hidden]
    groups = sample.classes[is_hidden] * (objective == "balanced")
    assert covers.groupby(groups).mean().between(0.85, 0.96).all()
    assert result.sets.sum(axis=1).mean() < 2
    assert result.to_frame()["set"].str.split(";").map(len).equals(result.sets.sum(axis=1))


def test_the_threshold_is_the_conformal_quantile():
    own = np.arange(1, 30) / 30
    probabilities, classes = np.column_stack([own, 1 - own]), np.zeros(29, dtype=int)
    assert conformal.thresholds(probabilities, classes, np.ones(29), 0.9, False)[0] == own[2]
    for count, is_enough in ((8, False), (9, True)):
        least = conformal.thresholds(
            probabilities[:count], classes[:count], np.ones(count), 0.9, False
        )
        assert (least[0] > 0) == is_enough == (count >= conformal.fewest_labels(0.9))


def test_too_few_labels_promise_nothing(sample):
    result, _ = predict(sample, by_degree(sample, 0, 7), coverage=0.9)
    assert result.sets[result.status == "predicted"].all(axis=None)
    assert "Too few labels to promise" in " ".join(trust_lines(result))
    with pytest.raises(wilnet.WilnetError, match="coverage"):
        predict(sample, np.arange(20), coverage=90)


@pytest.mark.parametrize("method", ["auto", "poisson"])
def test_doubt_finds_wrong_labels_and_leaves_them_as_given(method):
    sample = wilnet.pdcbm(1000, (0.4, 0.3, 0.3), mean_degree=12, out_in_ratio=0.1, seed=0)
    given = sample.classes[:200].copy()
    given[:20] = (given[:20] + 1) % 3
    result = wilnet.predict(sample.adjacency, dict(enumerate(given)), method)
    assert roc_auc_score(result.doubt.index < 20, result.doubt) > 0.95
    assert result.labels[:200].tolist() == given.tolist()
    column = result.to_frame(doubt=True)["doubt"]
    assert column.notna().tolist() == [True] * 200 + [False] * 800
    if method == "auto":
        assert "The rest of the data contradicts" in " ".join(trust_lines(result))
        assert pickle.loads(pickle.dumps(result)).doubt.equals(result.doubt)


def test_auto_needs_no_further_cross_validation(sample, monkeypatch):
    monkeypatch.delattr("wilnet.api.predicting.cross_validate")
    result, _ = predict(sample, by_degree(sample, 0), coverage=0.8)
    assert result.expected_accuracy.estimate > 0.6
    assert len(result.doubt) == 300
