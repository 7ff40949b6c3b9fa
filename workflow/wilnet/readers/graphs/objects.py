"""Networks that are already in memory. Other libraries' types are known by their attributes."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.data.spellings import as_index
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import InputOptions, as_list
from wilnet.readers.arrays import as_array, as_matrix
from wilnet.readers.graphs.cells import as_positions, from_cells
from wilnet.readers.graphs.edge_arrays import from_edge_array, record_inputs
from wilnet.readers.graphs.edge_features import as_cells, choose_edge_columns
from wilnet.readers.graphs.edges import from_frame
from wilnet.readers.graphs.kinds import kinds_in
from wilnet.readers.graphs.matrices import from_adjacency, memberships
from wilnet.readers.graphs.records import Records, edge_attributes
from wilnet.readers.network import Network
from wilnet.readers.nodes.splits import as_node_mask
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_frame

_EDGE_PARTS = ("edge_attr", "edge_weight", "edge_time", "time")  # of PyTorch Geometric


def from_object(graph: Any, options: InputOptions) -> Network:
    if sparse.issparse(graph) or isinstance(graph, np.ndarray):
        return from_adjacency(graph, options)
    if (frame := as_frame(graph)) is not None:
        return from_frame(frame, options, [], as_text=False)
    if hasattr(graph, "obsp"):
        return from_cells(graph.obs, graph.obsp, graph.obsm, options)
    if hasattr(graph, "is_multigraph"):
        return _from_networkx(graph, options)
    if hasattr(graph, "get_edgelist"):
        return _from_igraph(graph, options)
    if hasattr(graph, "edge_types"):
        raise WilnetError(Notice("graph.heterogeneous"))
    if getattr(graph, "edge_index", None) is not None:
        return _from_geometric(graph, options)
    if hasattr(graph, "edge_index"):
        raise WilnetError(Notice("graph.no_edge_index"))
    raise WilnetError(Notice("graph.wrong_type", type=type(graph).__name__))


def _from_networkx(graph: Any, options: InputOptions) -> Network:
    records = Records(dict(graph.nodes(data=True)), is_directed=graph.is_directed())
    if graph.is_multigraph():
        edges = graph.edges(data=True, keys=True)
        records.edges = [(u, v, {"key": key, **data}, "The edge") for u, v, key, data in edges]
    else:
        records.edges = [(u, v, data, "The edge") for u, v, data in graph.edges(data=True)]
    return records.network(options, [])


def _from_igraph(graph: Any, options: InputOptions) -> Network:
    notes: list[Notice] = []
    table = pd.DataFrame({key: graph.es[key] for key in graph.es.attributes()}, dtype=object)
    weights, kinds, chosen, name = edge_attributes(table, "Edge {}".format, options, notes)
    ends = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2).T
    network = from_edge_array(ends, weights, graph.vcount(), options, kinds, chosen)
    columns = {key: graph.vs[key] for key in graph.vs.attributes()}
    for key in ("_nx_name", "name"):
        ids = as_index(columns.get(key, []))
        if len(ids) and ids.is_unique and not ids.hasnans:
            other_ids = {"vertex number": pd.RangeIndex(len(ids))}
            network = replace(network, nodes=ids, other_ids=other_ids, in_id_order=False)
    return replace(
        network.with_notes(earlier=notes).with_inputs(record_inputs(weights)),
        attributes=pd.DataFrame(columns, dtype=object),
        is_directed=graph.is_directed(),
        weight_name=name,
    )


def _from_geometric(data: Any, options: InputOptions) -> Network:
    part = partial(_part, data)
    for name in filter(None, (options.weight_column, options.edge_type_column)):
        if part(name) is None:
            raise WilnetError(Notice("graph.no_such_edge_attribute", name=name))
    weights = None if options.unweighted else part(options.weight_column or "edge_weight")
    kinds = part(options.edge_type_column) if options.edge_type_column else None
    count = getattr(data, "num_nodes", None) or 0
    ends, notes = as_array(data.edge_index), list[Notice]()
    named = [each for each in as_list(options.edge_features) if isinstance(each, str)]
    keys = [*_EDGE_PARTS, *filter(None, (options.weight_column, options.edge_type_column)), *named]
    parts = {key: each for key in keys if (each := part(key)) is not None}
    if count == ends.shape[-1] and "time" not in named:  # it could be the nodes'
        parts.pop("time", None)
    columns = [
        (k, as_cells(each)) for k, each in parts.items() if each.shape[:1] == ends.shape[-1:]
    ]
    weight = None if weights is None else options.weight_column or "edge_weight"
    position = names.position_of([key for key, _ in columns], weight)
    chosen = choose_edge_columns(columns, position, options, notes) if columns else None
    network = from_edge_array(ends, weights, count, options, kinds, chosen)
    if kinds is None and (types := part("edge_type")) is not None:
        kinds_in(pd.DataFrame({"edge_type": types.ravel()}), [], options, notes)
    return _with_node_parts(network.with_notes(*notes).with_inputs(record_inputs(weights)), data)


def _with_node_parts(network: Network, data: Any) -> Network:
    """Return the network with the positions, features and classes of PyTorch Geometric's Data."""
    if (places := _part(data, "pos")) is not None and places.shape[0] == len(network.nodes):
        network = replace(network, positions=as_positions("pos", places))
    if getattr(data, "x", None) is not None:
        features = as_matrix(data.x)
        network = replace(network, matrices={"x": features.reshape(features.shape[0], -1)})
    if (classes := _part(data, "y")) is None or len(classes) != len(network.nodes):
        return network
    has_columns = classes.size > len(classes)  # one for each class
    values = memberships(classes) if has_columns else classes.ravel().tolist()
    attributes = pd.DataFrame({"y": values}, dtype=object)
    if (mask := _part(data, "train_mask")) is not None:
        first_split = mask.reshape(len(mask), -1)[:, 0]
        attributes.loc[~as_node_mask(first_split, network.nodes), "y"] = None
        network = network.with_notes(Notice("labels.train_mask"))
    return replace(network, attributes=attributes, class_attribute="y")


def _part(data: Any, name: object) -> Array | None:
    found = getattr(data, str(name), None)
    return None if found is None else as_array(found)
