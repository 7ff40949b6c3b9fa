"""Micro-F1 with several labels, when told each node's number of them, beside two simple rivals."""

import networkx
import numpy as np
from sklearn.linear_model import RidgeCV
from sklearn.preprocessing import normalize

from tests.benchmarks.common import show
from tests.benchmarks.ranking import load_multilabel, spectral_vectors
from wilnet.evaluation.metrics import calibration_bins, calibration_error
from wilnet.graph import Graph
from wilnet.known import Memberships
from wilnet.methods.auto.tasks.multilabel import predict_labels

SPLITS = {"ppi": 10, "blogcatalog": 3, "patches": 3}  # more where few nodes are hidden


def patches():
    """Each label is many small patches of a road-like network, which suits plain diffusion."""
    graph = networkx.random_geometric_graph(6000, 0.02, seed=0)
    places = np.array(list(networkx.get_node_attributes(graph, "pos").values()))
    centres = np.random.default_rng(0).random((12, 40, 2))
    distances = np.linalg.norm(places[:, None, None] - centres, axis=3).min(axis=2)
    return Graph(networkx.to_scipy_sparse_array(graph, dtype=float)), distances < 0.035


def micro_f1(scores, truth):
    places = np.argsort(np.argsort(-scores, axis=1), axis=1)
    return 100 * np.sum((places < truth.sum(axis=1, keepdims=True)) & truth) / truth.sum()


def diffusion(graph, known):
    sources = np.zeros((graph.node_count, known.class_count))
    sources[known.nodes] = known.rows
    scores = sources
    for _ in range(30):
        scores = sources + 0.7 * (graph.adjacency @ scores) / graph.safe_degrees[:, None]
    return scores


def spectral_ridge(views, known):
    fits = [(RidgeCV((0.1, 1, 10)).fit(view[known.nodes], known.rows), view) for view in views]
    model, view = max(fits, key=lambda fit: fit[0].best_score_)
    return model.predict(view)


def main(arguments):
    rows = []
    for name, splits in SPLITS.items():
        graph, truth = patches() if name == "patches" else load_multilabel(name)
        vectors = spectral_vectors(graph)
        views = [normalize(vectors[:, :count]) for count in (16, 48, 128)]
        for share in (0.1, 0.9):
            found = []
            for seed in range(splits):
                is_known = np.random.default_rng(seed).random(graph.node_count) < share
                known = Memberships(
                    graph.node_count, np.flatnonzero(is_known), truth[is_known] * 1.0
                )
                ours, hidden = predict_labels(graph, known).scores, truth[~is_known]
                rivals = spectral_ridge(views, known), diffusion(graph, known)
                error = calibration_error(calibration_bins(ours[~is_known].ravel(), hidden.ravel()))
                found.append(
                    [*(micro_f1(s[~is_known], hidden) for s in (ours, *rivals)), 100 * error]
                )
            cells = zip(
                ("auto", "spectral ridge", "diffusion", "ECE, %"),
                np.mean(found, axis=0),
                strict=True,
            )
            rows.append(
                {"": name, "known": f"{share:.0%}"} | {k: f"{value:.1f}" for k, value in cells}
            )
    show(rows)
