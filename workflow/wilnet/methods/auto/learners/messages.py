"""Belief propagation in which gradient-boosted trees learn the messages.

A node's features may carry information about its neighbours' classes, and what they imply for one
neighbour depends on what is known of the others. No sum over neighbours keeps that information, so
the trees look at one edge at a time.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from threadpoolctl import ThreadpoolController

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners.base import TrainingSet, base_learner
from wilnet.representations import edges, features, per_graph
from wilnet.solvers.probabilities import softmax
from wilnet.support.folds import fold_numbers


@dataclass(frozen=True, eq=False, kw_only=True)
class _Arcs:
    """Each edge in both directions, ordered by the node that it leads to."""

    senders: Array
    receivers: Array
    reverse: Array  # the position of the arc in the other direction
    into: sparse.csr_array  # nodes x arcs
    inputs: Array  # the features of the sender and of the edge


@per_graph
def _arcs(graph: Graph) -> _Arcs:
    matrix, counts = edges.adjacency(graph), graph.neighbour_counts
    senders, receivers = matrix.indices, np.repeat(np.arange(graph.node_count), counts)
    numbers = np.arange(matrix.nnz)
    reverse = sparse.csr_array((numbers, senders, matrix.indptr), matrix.shape).tocsc().data
    into = sparse.csr_array((np.ones(matrix.nnz, np.float32), numbers, matrix.indptr))
    weights = [layer[receivers, senders] for layer in edges.adjacency_and_layers(graph)]
    inputs = np.column_stack([np.column_stack([*features.own(graph), counts])[senders], *weights])
    return _Arcs(senders=senders, receivers=receivers, reverse=reverse, into=into, inputs=inputs)


def _inputs(arcs: _Arcs, known: Known, messages: Array, prior: Array) -> Array:
    """Add the beliefs about each sender and its other neighbours, without the receiver's part."""
    incoming = (arcs.into @ messages)[arcs.senders] - messages[arcs.reverse]
    beliefs = softmax(prior + settings.MESSAGE_DAMPING * incoming)
    labels = known.indicator[arcs.senders]
    beliefs = np.where(labels.any(axis=1, keepdims=True), labels, beliefs)
    sent = np.column_stack([beliefs, 1 - np.sum(beliefs**2, axis=1)])
    around = (arcs.into @ sent)[arcs.senders] - sent[arcs.reverse]
    return np.column_stack([arcs.inputs, beliefs, around])


def _applies(graph: Graph, known: Known) -> bool:
    """The trees help only where the neighbours' features predict better than a node's own."""
    if not (
        0 < features.column_count(graph) <= settings.MESSAGE_FEATURES
        and 0 < graph.adjacency.nnz * known.class_count <= settings.MESSAGE_VALUES
        and len(known) >= settings.MESSAGE_LABELS
    ):
        return False
    own = features.own(graph)
    around = features.neighbour_means(graph)[: len(own)]
    return _adjusted_r2(around, known) > max(_adjusted_r2(own, known), settings.MESSAGE_MIN_R2)


def _adjusted_r2(parts: list[Array], known: Known) -> float:
    inputs = np.column_stack([*(part[known.nodes] for part in parts), np.ones(len(known))])
    errors = inputs @ np.linalg.lstsq(inputs, known.rows)[0] - known.rows
    unexplained = np.sum(errors**2) / (len(known) - inputs.shape[1])
    return float(1 - unexplained / (known.rows.var(axis=0).sum() + 1e-12))


@base_learner("messages", bases.MESSAGES, applies=_applies, uses_features=True)
def learned_messages(train: TrainingSet[Known]) -> Array:
    """Train on arcs into nodes whose labels are masked, and then pass messages with all labels."""
    arcs, known, prior = _arcs(train.graph), train.known, np.log(train.known.shares)
    from sklearn.ensemble import HistGradientBoostingClassifier

    fold_of = fold_numbers(len(known), settings.MESSAGE_FOLDS, train.seed)
    masked = [np.flatnonzero(fold_of == fold) for fold in range(settings.MESSAGE_TARGET_FOLDS)]
    rows = [np.flatnonzero(np.isin(arcs.receivers, known.nodes[fold])) for fold in masked]
    classes = known.classes[np.searchsorted(known.nodes, arcs.receivers[np.concatenate(rows)])]
    visible = [*map(known.without, masked), known]
    messages = [np.zeros((arcs.senders.size, known.class_count))] * len(visible)
    present, counts = np.unique(classes, return_counts=True)
    leaves = int(np.clip(classes.size // settings.MESSAGE_ROWS_PER_LEAF, *settings.MESSAGE_LEAVES))
    model = HistGradientBoostingClassifier(
        **settings.MESSAGE_BOOSTING, max_leaf_nodes=leaves, early_stopping=False, random_state=0
    )
    for _ in range(settings.MESSAGE_ROUNDS if present.size > 1 else 0):
        inputs = [_inputs(arcs, k, own, prior) for k, own in zip(visible, messages, strict=True)]
        with ThreadpoolController().select(user_api="openmp").limit(limits=1):
            model.fit(np.vstack([each[r] for each, r in zip(inputs, rows, strict=False)]), classes)
            messages = [np.zeros_like(each) for each in messages]
            for own, each in zip(messages, inputs, strict=True):
                own[:, present] = np.log(model.predict_proba(each) * classes.size / counts + 1e-3)
    # The messages into a node are correlated, so their sum is scaled down.
    scale = np.sqrt(train.graph.neighbour_counts + 1)[:, None]
    return np.asarray(arcs.into @ messages[-1] / scale, np.float32)
