"""Turn a data set's files into a stored graph: cohort filter, then largest component."""

from typing import Any

import numpy as np

from wilnet.api.spelling import python_spelling
from wilnet.api.summary.reading import reading_summary
from wilnet.errors import WilnetError
from wilnet.options import InputOptions
from wilnet.readers import read_network
from wilnet.readers.network import Network
from wilnet.readers.nodes.splits import read_splits
from wilnet.readers.tables import names
from wilnet.study import store
from wilnet.study.locations import by_role
from wilnet.support.files import DamagedFileError, sha256

Filter = dict[str, list[Any]]


def run(
    inputs: list[str], outputs: list[str], *, checksums: dict[str, str | None], **steps: Any
) -> None:
    """`checksums` says of each input, in order, what it holds and its SHA-256 if it has one."""
    files = dict(zip(checksums, inputs, strict=True))
    for role, checksum in checksums.items():
        if checksum is not None and checksum != sha256(files[role]):
            raise DamagedFileError(files[role], "wrong checksum")
    steps.update(by_role(checksums, inputs))
    with python_spelling():  # the config's keys are Python's keywords
        store.save(outputs[0], [prepare(**steps)])


def prepare(
    graph: Any = None,
    labels: str | None = None,
    *,
    builtin: str | None = None,
    split: str | None = None,
    keep: Filter | None = None,
    drop: Filter | None = None,
    fewest_members: int = 1,
    largest_component: bool = True,
    **options: Any,
) -> store.Instance:
    """Nodes stay in their original order. Those without a class carry edges but are not scored."""
    if builtin is not None:
        import networkx

        graph = networkx.karate_club_graph()
    network = read_network(graph, labels, InputOptions(**options), will_hold_out=True)
    print(reading_summary(network))
    chosen = np.ones(len(network.nodes), dtype=bool)
    for column, values in (keep or {}).items():
        chosen &= _has_value(network, column, values, "keep")
    for column, values in (drop or {}).items():
        chosen &= ~_has_value(network, column, values, "drop")
    nodes = np.flatnonzero(chosen)
    if largest_component and nodes.size:
        nodes = nodes[network.graph.subgraph(nodes).largest_component()]
    classes = network.classes[nodes]
    present = np.flatnonzero(np.bincount(classes[classes >= 0]) >= fewest_members)
    if present.size < 2:
        raise WilnetError(
            f"After preparation, {nodes.size} nodes in {present.size} classes are left, and a "
            "benchmark needs two classes. Check `label_column`, `keep` and `drop`."
        )
    classes = np.where(np.isin(classes, present), np.searchsorted(present, classes), -1)
    facts = {"class_names": [str(name) for name in network.class_names[present]]}
    splits = None if split is None else read_splits(split, network)[..., nodes]
    return store.Instance(network.graph.subgraph(nodes), classes, facts, splits=splits)


def _has_value(network: Network, column: str, values: list[Any], key: str) -> Any:
    position = names.find_column(list(network.attributes), column, f"`{key}`")
    return network.attributes.iloc[:, position].map(str).isin(list(map(str, values))).to_numpy()
