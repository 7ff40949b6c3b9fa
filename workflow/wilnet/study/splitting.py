"""Apply an experiment's split: bias it, add validation nodes, and check its parts."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wilnet.errors import WilnetError
from wilnet.graph import Array, Graph
from wilnet.study.splits import SPLITS, Draw, Split
from wilnet.study.store import Instance

HUB_EXPONENT = 2  # in proportion to the degree itself, a sample hardly differs from a uniform one


def choose_nodes(
    instance: Instance, split: Mapping[str, Any], generator: np.random.Generator, replicate: int
) -> Split:
    """Return the nodes that a split chooses, in ascending order.

    Validation nodes are drawn last and uniformly, so they do not change the training nodes.
    """
    (name,) = (key for key in split if key in SPLITS)
    bias = _BIASES.get(split.get("bias", "none"))
    priorities = bias(instance.graph, generator) if bias else None
    draw = Draw(generator, replicate, split.get("fewest_labels", 1), priorities)
    chosen = SPLITS[name](instance, split[name], draw)
    if not isinstance(chosen, Split):
        raise WilnetError(f"The split `{name}` must return `Split(training_nodes)`.")
    training = _node_numbers(chosen.training, name)
    test = None if chosen.test is None else _node_numbers(chosen.test, name)
    validation = _node_numbers([] if chosen.validation is None else chosen.validation, name)
    if "validation" in split:
        validation = _validation_nodes(instance, training, split["validation"], generator)

    named = np.concatenate([training, validation, *([] if test is None else [test])])
    if (instance.classes[named] < 0).any() or np.unique(named).size < named.size:
        raise WilnetError(
            f"The split `{name}` must choose nodes that have a class, and no node for two parts."
        )
    tested = instance.labelled.size - named.size if test is None else test.size
    if not training.size or not tested:
        raise WilnetError(
            f"The split `{name}: {split[name]}` leaves {training.size:,} known nodes and "
            f"{tested:,} to test. Choose one that leaves some of both."
        )
    return Split(training, test, validation if validation.size else None)


def _node_numbers(part: Any, name: str) -> Array:
    nodes = np.unique(part)
    if nodes.size and nodes.dtype.kind not in "iu":
        raise WilnetError(f"The split `{name}` must give node numbers, and not a mask or ids.")
    return nodes.astype(np.intp, copy=False)


def _validation_nodes(
    instance: Instance, training: Array, amount: float, generator: np.random.Generator
) -> Array:
    """Return a sample of the other labelled nodes. An amount below 1 is a share of all labelled."""
    others = np.setdiff1d(instance.labelled, training)
    size = round(amount * instance.labelled.size if amount < 1 else amount)
    if size and size >= others.size:
        raise WilnetError(
            f"`validation: {amount}` takes all {others.size:,} nodes that are not known, and "
            "leaves none to test. Lower it, or give a share such as 0.2."
        )
    return np.sort(generator.choice(others, size, replace=False))


def _towards_hubs(graph: Graph, generator: np.random.Generator) -> Array:
    """Order the nodes as draws without replacement would, with weights that grow with degree."""
    weights = np.maximum(graph.neighbour_counts, 1e-3) ** HUB_EXPONENT
    return np.log(weights) + generator.gumbel(size=graph.node_count)


def _towards_a_region(graph: Graph, generator: np.random.Generator) -> Array:
    """Order the nodes by their distance from a random one in the largest component."""
    from scipy.sparse.csgraph import shortest_path

    centre = generator.choice(graph.largest_component())
    hops = shortest_path(graph.adjacency, unweighted=True, indices=centre)
    return generator.random(graph.node_count) - np.minimum(hops, graph.node_count)


_BIASES = {"hubs": _towards_hubs, "region": _towards_a_region}
