"""A network from files, in any form that wilnet reads."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wilnet.data.dataset import Dataset
from wilnet.data.targets import Classes
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Option
from wilnet.options import InputOptions
from wilnet.readers import read_dataset
from wilnet.readers.nodes.splits import read_planetoid_split, read_splits, splits_in
from wilnet.readers.tables import names
from wilnet.study.store import Instance
from wilnet.tasks.common.reading import reading_summary

Filter = dict[str, list[Any]]


def files(
    graph: Any,
    labels: Any = None,
    *,
    split: Any = None,
    split_format: str = "npz",
    keep: Filter | None = None,
    drop: Filter | None = None,
    fewest_members: int = 1,
    largest_component: bool = True,
    **options: Any,
) -> Instance:
    """Read a network, keep its cohort, and then keep its largest component.

    Nodes stay in their original order. Those without a class carry edges but are not scored.
    """
    network = read_dataset(graph, labels, InputOptions(**options), will_hold_out=True)
    print(reading_summary(network))
    chosen = np.ones(len(network.nodes), dtype=bool)
    for column, values in (keep or {}).items():
        chosen &= _has_value(network, column, values, "keep")
    for column, values in (drop or {}).items():
        chosen &= ~_has_value(network, column, values, "drop")
    nodes = np.flatnonzero(chosen)
    if largest_component and nodes.size:
        nodes = nodes[network.graph.subgraph(nodes).largest_component()]
    classes = network.target.narrowed(Classes).codes[nodes]
    present = np.flatnonzero(np.bincount(classes[classes >= 0]) >= fewest_members)
    if present.size < 2:
        raise WilnetError(
            f"After preparation, {nodes.size} nodes in {present.size} classes are left, and an "
            "experiment needs two classes. Check `label_column`, `keep` and `drop`."
        )
    classes = np.where(np.isin(classes, present), np.searchsorted(present, classes), -1)
    facts = {"class_names": [str(name) for name in network.class_names[present]]}
    ids = [str(node) for node in network.nodes[nodes]]
    instance = Instance(network.graph.subgraph(nodes), classes, facts, ids=ids)
    if split is None:
        return instance
    masks = _masks(split, split_format, network)[..., nodes]
    return replace(instance, splits=masks[:2], validation=masks[2] if masks[2].any() else None)


def _masks(split: Any, split_format: str, network: Dataset) -> Array:
    if isinstance(split, Mapping):
        return splits_in(split, network.nodes)
    if split_format == "planetoid":
        return read_planetoid_split(split, network.nodes, len(network.class_names))
    return read_splits(split, network.nodes)


def _has_value(network: Dataset, column: str, values: list[Any], key: str) -> Any:
    position = names.find_column(list(network.attributes), column, Option(key))
    return network.attributes.iloc[:, position].map(str).isin(list(map(str, values))).to_numpy()
