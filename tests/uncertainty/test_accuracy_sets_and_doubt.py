"""Expected accuracy, sets of classes, and doubt in known labels."""

import copy
import pickle
from itertools import product

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

import wilnet
from tests.expected import warns_notice
from wilnet.evaluation.validation import LazyHeldOut
from wilnet.uncertainty import conformal
from wilnet.uncertainty.settings import PRIOR_NOISE_RATE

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


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "wil"])
def test_intervals_hold_the_truth_and_only_hubs_raise_the_alarm(sample, method):
    """Of 45 honest 95% intervals, six or more miss in one trial of 40; at 80%, in nine of ten."""
    rows = []
    for draw, seed in product(["uniform", "hubs", "per class"], range(15)):
        nodes = by_degree(sample, 1.5 * (draw == "hubs"), 200, seed)
        result, accuracy = predict(
            sample, per_class(sample, seed) if draw == "per class" else nodes, method
        )
        estimate, low, high = result.expected_accuracy
        assert high - low < 0.48
        rows.append({"draw": draw, "error": estimate - accuracy, "holds": low < accuracy < high})
        summary = str(result.summary())
        rows[-1]["is_told"] = ("do not resemble the rest" in summary) == (draw == "hubs")
        assert ("random sample within each class" in summary) == (draw == "per class")
    table = pd.DataFrame(rows)
    assert table["holds"].sum() >= 40
    assert table["is_told"].sum() >= 43
    # Uncorrected, hubs make it 0.12 and more. With a fifth of 60 labels hidden, wil does worse.
    assert table.groupby("draw")["error"].mean().between(-0.08, 0.03).all()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:'0' is read as a class")
def test_random_labels_are_not_flattered():
    """A block model fitted to these labels is right on 28% of them, and on 17% of the rest."""
    rows = []
    for seed in range(8):
        noise = wilnet.pdcbm(500, [1 / 6] * 6, mean_degree=5, out_in_ratio=1, seed=seed)
        result, accuracy = predict(noise, np.arange(100), coverage=0.9)
        estimate, low, high = result.expected_accuracy
        covers = result.sets.to_numpy()[np.arange(500), noise.classes][100:].mean()
        rows.append([estimate - accuracy, low <= accuracy <= high, covers])
        assert result.params["chosen"] == "blend"
    excess, holds, covers = np.mean(rows, axis=0)
    assert (excess < 0.04, holds >= 7 / 8, covers > 0.87) == (True, True, True), rows


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:'0' is read as a class")
def test_no_figure_is_given_when_only_the_top_hubs_are_labelled(sample):
    hubs = np.argsort(-sample.adjacency.sum(axis=1), kind="stable")[:200]
    result, _ = predict(sample, hubs[::2], coverage=0.9)
    assert result.expected_accuracy is None
    summary = str(result.summary())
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


@pytest.mark.slow
def test_too_few_labels_promise_nothing(sample):
    result, _ = predict(sample, by_degree(sample, 0, 7), coverage=0.9)
    assert result.sets[result.status == "predicted"].all(axis=None)
    assert "Too few labels to promise" in str(result.summary())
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
        assert "The rest of the data contradicts" in str(result.summary())


@pytest.mark.slow
def test_classes_of_one_label_are_neither_doubted_nor_warned_of(recwarn):
    sample = wilnet.pdcbm(300, (0.5, 0.5), mean_degree=12, out_in_ratio=0.1, seed=0)
    given = sample.classes[:45].copy()
    given[:25] = np.arange(2, 27)
    features = pd.DataFrame(np.random.default_rng(0).normal(sample.classes, 1, (3, 300)).T)
    result = wilnet.predict(sample.adjacency, dict(enumerate(given)), features=features)
    assert set(result.doubt[np.arange(25)]) == {PRIOR_NOISE_RATE}
    assert len(result.uncertainty.doubt(everyone=False)[0]) == 20
    assert not [found.message for found in recwarn if "sklearn" in found.filename]


@pytest.mark.parametrize("method", ["auto", "wil"])
def test_labels_are_held_out_only_when_that_is_asked_for(sample, monkeypatch, method):
    calls, hold_out = [], LazyHeldOut.__call__
    monkeypatch.setattr(
        LazyHeldOut, "__call__", lambda *args: calls.append(args) or hold_out(*args)
    )
    result, _ = predict(sample, by_degree(sample, 0), method)
    pickle.dumps(result)
    assert not calls
    assert result.expected_accuracy.estimate > 0.6
    assert calls


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))]
)
@pytest.mark.parametrize(
    "method", ["auto", "wil", lambda graph, known: graph.adjacency @ known.indicator]
)
def test_a_copy_says_all_that_the_result_says(sample, tmp_path, method, duplicate):
    result, _ = predict(sample, by_degree(sample, 0, 100), method)
    other = duplicate(duplicate(result))
    assert other.expected_accuracy == result.expected_accuracy is not None
    wilnet.save(other, tmp_path / "out.csv", doubt=True)
    saved = pd.read_csv(tmp_path / "out.csv", index_col="node")["doubt"].dropna()
    assert saved.to_dict() == pytest.approx(result.doubt.to_dict(), rel=1e-4)


def test_a_column_that_cannot_be_given_is_not_dropped_in_silence(sample, tmp_path):
    result, _ = predict(sample, np.arange(30), "wil")
    bare = wilnet.Result(result.labels, result.probabilities, result.status, {}, [])
    with warns_notice("tasks.no_column", name="doubt"):
        wilnet.save(bare, tmp_path / "out.csv", doubt=True)
