"""Whether the labelled nodes resemble the nodes to be predicted. People tend to label hubs."""

from dataclasses import dataclass

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.solvers.logistic import logistic

_SIGNIFICANT, _SURELY = 2.3, 4.0  # standard errors
_LEAST_SHIFT = 0.04  # of the mean percentile of degree
_SAMPLE = 20_000
HUBS, OUTPOSTS, CLUSTERED = "hubs", "outposts", "clustered"


@dataclass(frozen=True, eq=False)
class Sampling:
    bias: str | None
    is_per_class: bool
    traits: Array  # nodes x 2, standardised: log degree, and the share of labelled neighbours
    weights: Array  # by node, for labelled ones: how many predicted nodes each stands for
    targets: Array  # the predicted nodes, or a sample of them


def examine(graph: Graph, known: Known, probabilities: Array, is_predicted: Array) -> Sampling:
    targets = np.flatnonzero(is_predicted)
    targets = targets[:: targets.size // _SAMPLE + 1]
    degrees = graph.neighbour_counts
    beside_labels = np.bincount(graph.adjacency[known.nodes].indices, minlength=graph.node_count)
    traits = np.column_stack([np.log1p(degrees), beside_labels / np.maximum(degrees, 1)])
    weights = np.ones(graph.node_count)
    if not targets.size:
        return Sampling(None, False, traits, weights, targets)

    if is_per_class := _is_per_class(known):
        shares = _class_shares(probabilities[targets], known.shares)
        weights[known.nodes] = (shares / known.shares)[known.classes]
    # Isolated nodes are labelled, but without features never predicted.
    sample = known.nodes if (degrees[targets] == 0).any() else known.nodes[degrees[known.nodes] > 0]
    bias = _bias(traits, sample, weights[sample], targets) if sample.size > 1 else None
    traits = (traits - traits[targets].mean(axis=0)) / (
        traits[np.append(sample, targets)].std(axis=0) + 1e-9
    )
    if bias != CLUSTERED:
        traits[:, 1] = 0
    if bias:
        weights[known.nodes] *= _inverse_propensity(traits, known.nodes, targets)
    return Sampling(bias, is_per_class, traits, weights, targets)


def _is_per_class(known: Known) -> bool:
    """Equal counts, but for classes too small to fill theirs, and beyond chance."""
    is_full = known.counts == known.counts.max()
    log_chance = (is_full.sum() - 1) / 2 * -np.log(2 * np.pi * known.counts.max())
    return bool(is_full.mean() > 0.7 and log_chance < -2)


def _class_shares(probabilities: Array, known_shares: Array) -> Array:
    """A few EM steps from the labels' shares to the network's (Saerens et al. 2002)."""
    shares = known_shares
    for _ in range(5):
        posterior = probabilities * (shares / known_shares)
        shares = (posterior / posterior.sum(axis=1, keepdims=True)).mean(axis=0)
    return 0.9 * shares + 0.1 * known_shares


def _bias(traits: Array, sample: Array, weights: Array, targets: Array) -> str | None:
    size = 1 / (weights @ weights / weights.sum() ** 2 + 1 / targets.size)
    ordered = np.sort(traits[targets, 0])
    low, high = (np.searchsorted(ordered, traits[sample, 0], side) for side in ("left", "right"))
    shift = np.average((low + high) / 2 / ordered.size, weights=weights) - 0.5
    theirs, ours = traits[targets, 1], np.average(traits[sample, 1], weights=weights)
    # An edge between two labels counts twice.
    error = np.sqrt(2 * traits[np.append(sample, targets), 1].var() / size)
    if ours - theirs.mean() > max(_SURELY * error, theirs.mean()) and abs(shift) < 0.15:
        return CLUSTERED
    if abs(shift) > max(_SIGNIFICANT / np.sqrt(12 * size), _LEAST_SHIFT):
        return HUBS if shift > 0 else OUTPOSTS
    return None


def _inverse_propensity(traits: Array, labelled: Array, targets: Array) -> Array:
    inputs = np.column_stack([np.ones(len(traits)), traits])
    sample = labelled[:: labelled.size // _SAMPLE + 1]
    is_labelled = np.arange(sample.size + targets.size) < sample.size
    slopes, _ = logistic(
        inputs[np.append(sample, targets)], is_labelled, np.zeros(3), np.array([10, 2, 2])
    )
    odds = np.exp(-(inputs[labelled] @ slopes))
    return np.asarray(odds / odds.mean())
