"""The default method, which is stacked generalisation (stacking) over graph-based base learners.

1. `learners.applicable` picks the base learners that suit the task, the graph and the labels.
   Examples are label propagation, a block model, ridge regressions and boosted trees.
2. The known labels are split into folds. Each base learner is trained without a fold and predicts
   that fold, which gives out-of-fold predictions (`stacking.Stacker`).
3. A meta-learner fits one non-negative weight for each base learner to those predictions. It is a
   logistic regression on their logits, which also calibrates the result, or for numbers a linear
   regression (`meta_learners`).
4. The base learners that got some weight are trained on all labels, and their weighted sum is the
   prediction for every node. (With very many labels, the fit without the only fold is reused.)
5. On request, steps 1 to 3 are repeated without each fold (nested cross-validation). The package
   `wilnet.uncertainty` derives the expected accuracy, sets and intervals from those predictions.

There are two shortcuts. If a block model alone explains the classes, its answer is returned without
stacking (`model_selection`). With very many labels, slow base learners are skipped if boosted trees
dominate the quick ones (`Stacker._select`).

`tasks` holds what differs between classes, several labels, numbers and ranking, and `settings`
holds the tuned constants. To add a base learner, see `learners`.
"""

from dataclasses import replace

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Fit, HeldOut
from wilnet.methods.auto.learners import applicable
from wilnet.methods.auto.model_selection import sufficient_block_model
from wilnet.methods.auto.stacking import Stacker, nested_cross_validation
from wilnet.methods.auto.tasks.classes import Classification, fit_classes
from wilnet.methods.bp import as_fit, marginals
from wilnet.solvers.probabilities import normalise


def auto(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Stack several base learners, weighted by how well they predict held-out labels.

    The meta-learner that sets the weights also calibrates the probabilities. On a tree-like graph
    without features or direction, whose labels a block model explains, that model's marginals are
    close to the best possible and are returned instead.

    Parameters
    ----------
    seed : decides which labels are held out together, and seeds the trees.

    References
    ----------
    Wolpert (1992). Stacked generalization.

    Examples
    --------
    >>> import wilnet
    >>> sample = wilnet.pdcbm(1000, mean_degree=10)
    >>> wilnet.predict(sample.adjacency, dict(enumerate(sample.shown[:100]))).params["chosen"]
    'bp'
    """
    stacker = Stacker(Classification(graph, known, seed))

    def predict_fold(fold: Array, others: list[Array]) -> HeldOut:
        """Choose between the block model and stacking again, without the labels of `fold`."""
        training, present = stacker.task.labels_without(fold).by_frequency()
        model = sufficient_block_model(Stacker(Classification(graph, training, seed)))
        if model is None:
            return stacker.predict_held_out(applicable(graph, training), fold, others)
        nodes = known.nodes[fold][graph.reachable_from(training.nodes)[known.nodes[fold]]]
        found = np.zeros((nodes.size, known.class_count))
        found[:, present] = normalise(marginals(graph, training, model)[nodes], training.shares)
        return HeldOut(nodes, found)

    if (model := sufficient_block_model(stacker)) is None:
        fit = fit_classes(stacker, applicable(graph, known))
    else:
        fit = as_fit(graph, known, model)
        fit = replace(fit, params={"chosen": "bp"} | fit.params)
    return replace(fit, held_out=nested_cross_validation(stacker.task, predict_fold))
