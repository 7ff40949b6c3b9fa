"""Whether the block model alone should answer.

It predicts each label from the node's neighbours, but with parameters that were fitted to that
label too. That flatters it, on random labels by up to a nat for each pair of classes. So this
figure can rule the model out, but only a far larger one rules it in; in between, it is fitted
again with labels hidden.
"""

import numpy as np

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods.auto.learners import block_model as blocks
from wilnet.methods.auto.learners.places import OUTLINE
from wilnet.methods.auto.tasks.classes import Classes
from wilnet.methods.bp import ASSORTATIVE, fit_block_model
from wilnet.solvers.blockmodel import BlockModel
from wilnet.solvers.loops import is_tree_like

_FEWEST_LABELS_TO_JUDGE, _MANY_LABELS = 10, 500
_MOSTLY = 0.6  # of the labels' entropy
# In nats, over guessing by class shares.
_LEAST_GAIN, _CLEARLY = 3.0, 2.0
_FLATTERY, _FLATTERY_BY_PAIR = 2.0, 1.5


def fitting_block_model(panel: Classes) -> BlockModel | None:
    """The model, if it explains the labels and nothing simpler explains them better."""
    graph, known = panel.graph, panel.known
    if not _may_be_block_model(graph, known):
        return None
    convincing = _FLATTERY + _FLATTERY_BY_PAIR * known.class_count**2
    # Two classes either attract or avoid each other; more may do some of each.
    enough_gain = convincing if known.class_count == 2 else np.inf
    model, start = fit_block_model(graph, known, enough_gain=enough_gain)
    gain = model.label_gain()
    if _LEAST_GAIN < gain < convincing:
        expert = blocks.COMMUNITIES if start == ASSORTATIVE else blocks.OPPOSITES
        gain = panel.label_gain(expert, calibrate=False)
    if gain <= _LEAST_GAIN:
        return None
    entropy = -np.log(known.shares[known.classes]).sum()
    is_outdone = gain < _MOSTLY * entropy and panel.label_gain(OUTLINE) > gain + _CLEARLY
    return None if is_outdone else model


def _may_be_block_model(graph: Graph, known: Known) -> bool:
    """With many labels a pool loses nothing, but on a large graph it takes far longer."""
    return (
        graph.features is None
        and graph.arcs is None
        and known.class_count > 1
        and len(known) >= _FEWEST_LABELS_TO_JUDGE
        and (len(known) < _MANY_LABELS or graph.is_large)
        and blocks.is_affordable(graph, known)
        and is_tree_like(graph)
    )
