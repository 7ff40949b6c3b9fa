"""Belief propagation in which boosted trees learn the messages.

A node's features may tell of its neighbours' classes, and what they tell of one depends on what is
known of the others. No sum over neighbours keeps that, so the trees look at one edge at a time.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from threadpoolctl import ThreadpoolController

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods.auto.learners.base import Case, Expert
from wilnet.representations import features
from wilnet.representations.edges import all_layers, once, ties
from wilnet.solvers.probabilities import softmax

_ROUNDS, _TREES, _DAMPING = 3, 25, 0.7
_PARTS, _TAUGHT_PARTS = 4, 2  # of the labels, a part at a time is hidden to be learned
_FEWEST_LABELS, _MOST_VALUES, _LEAST_EXPLAINED = 400, 500_000, 0.05


@dataclass(frozen=True, eq=False)
class _Arcs:
    """Each edge in both directions, ordered by the node that it leads to."""

    senders: Array
    receivers: Array
    back: Array  # the arc in the other direction
    into: sparse.csr_array  # nodes x arcs
    traits: Array  # of the sender and the edge


@once
def _arcs(graph: Graph) -> _Arcs:
    edges, counts = ties(graph), graph.neighbour_counts
    senders, receivers = edges.indices, np.repeat(np.arange(graph.node_count), counts)
    numbers = np.arange(edges.nnz)
    back = sparse.csr_array((numbers, senders, edges.indptr), edges.shape).tocsc().data
    into = sparse.csr_array((np.ones(edges.nnz, np.float32), numbers, edges.indptr))
    own = np.column_stack([*features.prepared(graph).parts, counts])[senders]
    weights = [each[receivers, senders] for each in (edges, *all_layers(graph))]
    return _Arcs(senders, receivers, back, into, np.column_stack([own, *weights]))


def _inputs(arcs: _Arcs, known: Known, messages: Array, prior: Array) -> Array:
    """What is believed of the sender and of its other neighbours, without the receiver's say."""
    heard = (arcs.into @ messages)[arcs.senders] - messages[arcs.back]
    beliefs, labels = softmax(prior + _DAMPING * heard), known.indicator[arcs.senders]
    beliefs = np.where(labels.any(axis=1, keepdims=True), labels, beliefs)
    said = np.column_stack([beliefs, 1 - np.sum(beliefs**2, axis=1)])
    return np.column_stack(
        [arcs.traits, beliefs, (arcs.into @ said)[arcs.senders] - said[arcs.back]]
    )


def _messages(case: Case) -> Array:
    arcs, known = _arcs(case.graph), case.known
    from sklearn.ensemble import HistGradientBoostingClassifier

    part_of, prior = (
        np.random.default_rng(case.seed).permutation(len(known)) % _PARTS,
        np.log(known.shares),
    )
    hidden = [np.flatnonzero(part_of == part) for part in range(_TAUGHT_PARTS)]
    taught = [np.flatnonzero(np.isin(arcs.receivers, known.nodes[each])) for each in hidden]
    classes = known.classes[np.searchsorted(known.nodes, arcs.receivers[np.concatenate(taught)])]
    shown = [*map(known.without, hidden), known]
    messages = [np.zeros((arcs.senders.size, known.class_count))] * len(shown)
    present, counts = np.unique(classes, return_counts=True)
    for _ in range(_ROUNDS if present.size > 1 else 0):
        inputs = [_inputs(arcs, k, own, prior) for k, own in zip(shown, messages, strict=True)]
        model = HistGradientBoostingClassifier(
            max_iter=_TREES,
            learning_rate=0.2,
            max_leaf_nodes=int(np.clip(classes.size // 600, 4, 31)),
            l2_regularization=5,
            early_stopping=False,
            random_state=0,
        )
        with ThreadpoolController().select(user_api="openmp").limit(limits=1):
            model.fit(
                np.vstack([each[rows] for each, rows in zip(inputs, taught, strict=False)]), classes
            )
            messages = [np.zeros_like(each) for each in messages]
            for own, each in zip(messages, inputs, strict=True):
                own[:, present] = np.log(model.predict_proba(each) * classes.size / counts + 1e-3)
    # Neighbours repeat each other.
    return np.asarray(
        arcs.into @ messages[-1] / np.sqrt(case.graph.neighbour_counts + 1)[:, None], np.float32
    )


def _applies(graph: Graph, known: Known) -> bool:
    """Trees need many labels and few features, and take time for each edge and class."""
    has_few = graph.features is not None and graph.features.shape[1] <= 2 * features.FEW
    values = graph.adjacency.nnz * known.class_count
    if not (has_few and len(known) >= _FEWEST_LABELS and 0 < values <= _MOST_VALUES):
        return False
    # They add something only where the neighbours' features say more than a node's own.
    own = features.prepared(graph).parts
    around = features.of_neighbours(graph)[: len(own)]
    return _explained(around, known) > max(_explained(own, known), _LEAST_EXPLAINED)


def _explained(parts: list[Array], known: Known) -> float:
    """The adjusted R² of a linear model."""
    inputs = np.column_stack([*(part[known.nodes] for part in parts), np.ones(len(known))])
    errors = inputs @ np.linalg.lstsq(inputs, known.rows)[0] - known.rows
    left = np.sum(errors**2) / (len(known) - inputs.shape[1])
    return float(1 - left / (known.rows.var(axis=0).sum() + 1e-12))


MESSAGES = Expert("messages", "what each neighbour tells", _messages, _applies, reads_features=True)
