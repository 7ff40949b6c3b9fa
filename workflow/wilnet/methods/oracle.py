"""The ceiling for simulations: belief propagation that is told the true parameters."""

from dataclasses import replace

import numpy as np

from wilnet.errors import WilnetError
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.simulation.truth import Truth
from wilnet.solvers.messages import Messages, Parameters

_MAX_SWEEPS = 200
_TOLERANCE = 1e-5


def oracle(graph: Graph, known: Known, *, truth: Truth | None = None) -> Fit:
    """The marginals of the generating model, the usual stand-in for the best possible.

    References
    ----------
    Zhang, Moore and Zdeborová (2014). Phase transitions in semisupervised clustering of
    sparse networks.
    """
    if truth is None:
        raise WilnetError("The oracle needs a simulation's true parameters. Use 'bp' or 'auto'.")
    shares = truth.class_shares
    everyone = replace(known, class_count=shares.size)
    groups = np.zeros(graph.node_count, dtype=np.int32)
    parameters = Parameters(
        np.log(shares)[None],
        truth.block_matrix,
        np.maximum(truth.block_matrix / truth.block_matrix.max(), 1e-6)[None],
        truth.label_reliability,
    )

    def converge(beliefs: Array) -> Messages:
        messages = Messages(graph, everyone, beliefs, groups, truth.popularity)
        for _ in range(_MAX_SWEEPS):
            if messages.sweep(parameters).change < _TOLERANCE:
                break
        return messages

    messages = converge(np.tile(shares, (graph.node_count, 1)))
    if (blocks := messages.better_naming()) is not None:
        messages = converge(messages.beliefs[:, blocks])
    return Fit(messages.beliefs[:, : known.class_count])
