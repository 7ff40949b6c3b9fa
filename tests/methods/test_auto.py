import subprocess
import sys
from dataclasses import replace

import networkx
import numpy as np
import pytest
from scipy import sparse

import wilnet
from tests.benchmarks.common import reveal
from tests.helpers import first_labels
from wilnet import methods
from wilnet.evaluation.classify import classify
from wilnet.evaluation.metrics import calibration_bins, calibration_error
from wilnet.graph import from_edges
from wilnet.simulation.generator import draw
from wilnet.simulation.setting import Setting
from wilnet.solvers.loops import is_tree_like
from wilnet.study import store
from wilnet.study.jobs import evaluate


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        {},
        {"unpopular_share": 0.9, "imbalance": 0.4},
        {"imbalance": 0.4},
        {"out_in_ratio": 4},
        {"label_reliability": 0.8},
        {"classes": 4},
    ],
)
def test_close_to_the_oracle_and_calibrated(change):
    gaps, bins = [], 0
    for seed in range(10):
        sample = draw(Setting(**change), seed)
        known = first_labels(sample, 100)
        ours = classify(sample.graph, known, "auto")
        best = classify(sample.graph, known, "oracle", {"truth": sample.truth})
        correct = (ours.classes == sample.classes)[100:]
        gaps.append(np.mean((best.classes == sample.classes)[100:]) - correct.mean())
        bins += calibration_bins(ours.probabilities[100:].max(axis=1), correct)
    assert np.mean(gaps) < 0.02
    assert calibration_error(bins) < 0.03


def test_label_reliability_is_learned():
    sample = wilnet.pdcbm(mean_degree=10, label_reliability=0.75)
    learned = classify(sample.graph, first_labels(sample, 600), "bp").params["label_reliability"]
    assert learned == pytest.approx(0.75, abs=0.05)


def test_weights_count_where_only_they_tell():
    sample = wilnet.pdcbm(mean_degree=10, out_in_ratio=1)
    edges = sparse.triu(sample.adjacency, format="coo")
    same = sample.classes[edges.row] == sample.classes[edges.col]
    weights = np.random.default_rng(0).lognormal(2.0 * same) * 1e-9
    graph, _ = from_edges(2000, edges.row, edges.col, weights)
    assert np.mean(classify(graph, first_labels(sample, 100), "bp").classes == sample.classes) > 0.9


@pytest.mark.parametrize("mean_degree", [8, 60])
def test_labels_unrelated_to_the_communities_get_no_confidence(mean_degree):
    sample = wilnet.pdcbm(1000, mean_degree=mean_degree, out_in_ratio=0.1)
    noise = np.random.default_rng(1).integers(2, size=150)
    result = wilnet.predict(sample.adjacency, dict(enumerate(noise)))
    assert result.params["chosen"] == "blend"
    assert result.confidence.iloc[150:].mean() < 0.62


def test_tree_likeness():
    assert is_tree_like(wilnet.pdcbm(unpopular_share=0.9, mean_degree=12).graph)
    for loopy in (
        networkx.grid_2d_graph(30, 30),
        networkx.powerlaw_cluster_graph(2000, 3, 0.3, seed=0),
    ):
        assert not is_tree_like(wilnet.Graph(networkx.to_scipy_sparse_array(loopy)))


def test_the_default_is_auto_and_repeats_for_a_seed():
    graph = networkx.karate_club_graph()
    labels = {node: graph.nodes[node]["club"] for node in range(0, 34, 3)}
    first, again = (wilnet.predict(graph, labels, seed=5) for _ in range(2))
    assert sum(first.params["recipes"].values()) == pytest.approx(1, abs=0.002)
    assert first.probabilities.equals(again.probabilities)


@pytest.mark.parametrize("mean_degree", [6, 40])
@pytest.mark.parametrize("method", methods.builtin_names())
def test_hidden_labels_cannot_change_a_prediction(method, mean_degree, tmp_path, monkeypatch):
    """Through the study's own job, which is where the truth and the method meet."""
    sample = wilnet.pdcbm(300, (0.2, 0.3, 0.5), mean_degree=mean_degree)
    instance = store.Instance(sample.graph, sample.classes, {"class_names": list("abc")})
    seen, score = [], evaluate.outcome_of
    monkeypatch.setattr(evaluate, "outcome_of", lambda *parts: seen.append(parts) or score(*parts))

    def run(instance):
        store.save(tmp_path / "graph.npz", [instance])
        files = {name: str(tmp_path / f"{name}.tsv") for name in ("scores", "timings")}
        evaluate.run(
            graph=str(tmp_path / "graph.npz"),
            data_name="d",
            experiment="e",
            replicate=0,
            seed=0,
            split={"unknown_rate": 0.9},
            perturbations={},
            grid={},
            method=method,
            definition={"method": method},
            measures={},
            predictions=[],
            **files,
        )
        trial, prediction = seen[-1]
        return trial.known, prediction.probabilities, (tmp_path / "scores.tsv").read_text()

    known, before, scores_before = run(instance)
    scrambled = np.random.default_rng(0).integers(3, size=300)
    scrambled[known.nodes] = known.classes
    _, after, scores_after = run(replace(instance, classes=scrambled))
    assert np.array_equal(before, after)
    assert scores_before != scores_after


def test_heavy_libraries_load_only_where_they_are_used():
    program = """
import sys, wilnet
from wilnet.study.config.loading import completed
from wilnet.study.config.study import read_study
from wilnet.study.planning import plan, settings
from wilnet.study.runtime import handlers
settings.Settings(plan.Plan(read_study(completed({})))).evaluate("caltech", "wil")
assert "numpy" not in sys.modules
from wilnet.study.jobs import evaluate
import wilnet.methods.wil
assert not {"pandas", "matplotlib", "numba"} & set(sys.modules)
wilnet.predict(wilnet.pdcbm().adjacency, {0: "a", 1: "b"}, "wil")
assert "numba" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


@pytest.mark.parametrize("seed", [24, 29, 46])  # a single run settles on swapped names here
def test_wrong_labels_do_not_swap_the_oracles_blocks(seed):
    sample = draw(Setting(unpopular_share=0.9, label_reliability=0.7), seed)
    known = wilnet.Known.from_vector(reveal(sample.shown, 0.05, seed), 2)
    predicted = classify(sample.graph, known, "oracle", {"truth": sample.truth}).classes
    assert np.mean(predicted == sample.classes) > 0.85


def chosen_per_class(seed):
    sample = wilnet.pdcbm(1500, (0.85, 0.15), mean_degree=5, out_in_ratio=0.25, seed=seed)
    nodes = np.concatenate([np.flatnonzero(sample.classes == k)[:25] for k in range(2)])
    features = sample.classes + np.random.default_rng(seed).normal(size=1500)
    labels = dict(zip(nodes.tolist(), sample.classes[nodes].tolist(), strict=True))
    return sample, wilnet.predict(sample.adjacency, labels, features=features, coverage=0.9)


def test_labels_chosen_per_class_do_not_set_the_classes_sizes():
    draws = [chosen_per_class(seed) for seed in range(3)]  # one draw's coverage varies by 3 points
    assert np.mean([r.sets.to_numpy()[np.arange(1500), s.classes] for s, r in draws]) > 0.9
    sample, result = draws[0]
    plain = result.uncertainty.prediction.unadjusted.argmax(axis=1)
    assert np.mean(result.labels == sample.classes) > np.mean(plain == sample.classes) + 0.02
    node = result.status.index[result.status == "predicted"][0]
    odds = np.exp(result.explain(node).evidence.sum())
    assert odds[0] / odds.sum() == pytest.approx(result.probabilities.loc[node, 0], abs=1e-4)
