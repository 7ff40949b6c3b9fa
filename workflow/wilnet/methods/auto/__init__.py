"""The default method: the block model where it fits, and a pool of experts elsewhere."""

from dataclasses import replace

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Fit, HeldOut
from wilnet.methods.auto.folds import fold_by_fold
from wilnet.methods.auto.learners import experts_for
from wilnet.methods.auto.model_selection import fitting_block_model
from wilnet.methods.auto.tasks.classes import Classes
from wilnet.methods.bp import as_fit, marginals
from wilnet.solvers.probabilities import normalise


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
    panel = Classes(graph, known, seed)

    def predict(fold: Array, others: list[Array]) -> HeldOut:
        training, present = known.without(fold).by_frequency()
        if (model := fitting_block_model(Classes(graph, training, seed))) is None:
            return panel.held_out(experts_for(graph, training), fold, others)
        nodes = known.nodes[fold][graph.reachable_from(training.nodes)[known.nodes[fold]]]
        found = np.zeros((nodes.size, known.class_count))
        found[:, present] = normalise(marginals(graph, training, model)[nodes], training.shares)
        return HeldOut(nodes, found)

    if (model := fitting_block_model(panel)) is None:
        fit = panel.fit(experts_for(graph, known))
    else:
        fit = as_fit(graph, known, model)
        fit = replace(fit, params={"chosen": "bp"} | fit.params)
    return replace(fit, held_out=fold_by_fold(graph, known, seed, predict))
