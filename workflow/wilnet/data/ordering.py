"""A network as methods see it: sorted by id, so that no result depends on the input's order."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wilnet.data.spellings import id_order
from wilnet.errors import WilnetError, count_of, spelt
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.readers.network import Network


def in_id_order(network: Network) -> tuple[Graph, Array | slice, Array | slice]:
    """The sorted graph, the network's node at each of its places, and each listed node's place.

    With two modes, the listed side stays first. Unlabelled nodes that nobody asks about lose their
    times, so that they do not decide whether the task is a forecast.
    """
    graph, order, places = network.graph.memo("in id order", lambda: _sorted(network))
    if graph.times is not None and (network.only is not None or network.sides):
        is_asked = is_listed(network) if network.only is None else network.only
        is_kept = (is_asked | (network.classes >= 0))[order]
        graph = replace(graph, times=np.where(is_kept, graph.times, np.nan))
    return graph, order, places


def _sorted(network: Network) -> tuple[Graph, Array | slice, Array | slice]:
    if network.sides:
        own, other = (id_order(side.ids) for side in network.sides)
        order = np.append(own, own.size + other)
        return network.graph.subgraph(order), order, np.argsort(own)
    # On a huge graph it takes seconds, and where isolated nodes stand changes nothing.
    if not network.in_id_order and not (network.ordered_count and network.graph.is_huge):
        order = id_order(network.nodes)
        if (np.diff(order) < 0).any():
            return network.graph.subgraph(order), order, np.argsort(order)
    return network.graph, slice(None), slice(None)


def classification(network: Network) -> tuple[Graph, Known, Array | slice]:
    """The sorted graph, its labels, and each node's place."""
    count = len(network.class_names)
    if count < 2:
        found = f"only one class, {str(network.class_names[0])!r}" if count else "no class"
        raise WilnetError(
            f"The labels have {found} ({count_of(len(network.known), 'labelled node')}). "
            "Prediction needs known nodes of at least two classes: add some, or check "
            "--label-column." + " To find more nodes like these, use `wilnet rank`." * count
        )
    graph, order, places = in_id_order(network)
    return graph, Known.from_vector(network.classes[order], count), places


def sorted_only(network: Network) -> Array | None:
    return None if network.only is None else network.only[in_id_order(network)[1]]


def sorted_active(network: Network) -> Array | None:
    return None if network.is_active is None else network.is_active[in_id_order(network)[1]]


def sorted_ids(network: Network) -> pd.Index:
    """Of the listed nodes, which are the first of the sorted graph."""
    order = in_id_order(network)[1]
    return (
        network.listed if isinstance(order, slice) else network.listed[order[: len(network.listed)]]
    )


def is_listed(network: Network) -> Array:
    return np.arange(len(network.nodes)) < len(network.listed)


def notes_of(network: Network) -> list[str]:
    """Return what was decided, merged or dropped while reading."""
    return [spelt(note) for note in network.notes + network.cleaning_notes()]
