"""The default method: the block model where it fits, and a pool of experts elsewhere."""

import numpy as np

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit, HeldOut
from wilnet.methods.auto.experts import EXPERTS, blocks
from wilnet.methods.auto.experts.places import JOINT
from wilnet.methods.auto.panel import consult, label_gain
from wilnet.methods.bp import describe, fit_block_model, marginals
from wilnet.solvers.blockmodel import BlockModel
from wilnet.solvers.loops import is_tree_like

_FEWEST_LABELS_TO_JUDGE, _MANY_LABELS = 10, 500
_MOSTLY, _CLEARLY = 0.6, 2.0  # a share of the labels' entropy; nats
_GAIN_IF_TRUSTED, _GAIN_IF_NOISY = 1.5, 5.0  # nats over guessing by class shares


def auto(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Learn from the known labels which evidence tells their classes, and how far to trust it.

    On a tree-like graph without features or direction, whose labels the block model explains,
    its marginals are close to the best possible and are returned as they are. Otherwise labels
    are held out in turn, and the experts are pooled by how well they predict them. The same fit
    calibrates the probabilities.

    Parameters
    ----------
    seed : decides which labels are held out together.

    Examples
    --------
    >>> import wilnet
    >>> sample = wilnet.pdcbm(1000, mean_degree=10)
    >>> wilnet.predict(sample.adjacency, dict(enumerate(sample.shown[:100]))).params["chosen"]
    'bp'
    """
    if _may_be_block_model(graph, known):
        model, _ = fit_block_model(graph, known)
        if _explains_labels(model) and not _is_outdone(graph, known, model, seed):
            held_out = HeldOut(known.nodes, model.messages.cavity)
            params = {"chosen": "bp"} | describe(model)
            return Fit(marginals(graph, known, model), params, held_out=lambda everyone: held_out)
        del model
    return consult(graph, known, [each for each in EXPERTS if each.applies(graph, known)], seed)


def _may_be_block_model(graph: Graph, known: Known) -> bool:
    """With many labels a pool loses nothing, but on a large graph it takes far longer."""
    return (
        graph.features is None
        and graph.arcs is None
        and len(known) >= _FEWEST_LABELS_TO_JUDGE
        and (len(known) < _MANY_LABELS or graph.is_large)
        and blocks.is_affordable(graph, known)
        and is_tree_like(graph)
    )


def _explains_labels(model: BlockModel) -> bool:
    """The labels bear the marginals out, or follow them despite clear noise."""
    return model.label_gain(trust=(0.98,)) > _GAIN_IF_TRUSTED or model.label_gain() > _GAIN_IF_NOISY


def _is_outdone(graph: Graph, known: Known, model: BlockModel, seed: int) -> bool:
    """Whether roles and places tell more about the labels than blocks do."""
    gain, entropy = model.label_gain(), -np.log(known.shares[known.classes]).sum()
    return bool(
        gain < _MOSTLY * entropy and label_gain(graph, known, JOINT, seed) > gain + _CLEARLY
    )
