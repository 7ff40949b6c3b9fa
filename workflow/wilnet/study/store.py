"""Stored graphs: an .npz with a format version, a JSON list of graphs, and their arrays.

Graph `i` has `i/upper_counts` and `i/upper_targets` (its upper triangle, row by row),
`i/classes` (-1 is unknown), and where they apply `i/weights`, `i/shown` and `i/popularity`.
Version 2 adds `i/arcs` and `i/features`, each one array or the `_data`, `_indices`, `_indptr` and
`_shape` of a CSR matrix. Version 3 adds `i/kind_names` and such a matrix `i/kind_k` for each,
and `i/splits`. Version 4 adds `i/times`. A file is written as the earliest version, from 2 on,
that has all its parts, so that older releases read it too. They pass over `i/validation` and
`i/ids`, which need no version of their own.
"""

import json
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from wilnet.errors import WilnetError
from wilnet.graph import Array, Graph
from wilnet.system import limits
from wilnet.system.files import DamagedFileError, PathLike, atomic_path

FORMAT_VERSION, _PLAIN_VERSION = 4, 2
_ADDED_IN_VERSION = {"kind_names": 3, "splits": 3, "times": 4}
_OPTIONAL_PARTS = ("shown", "popularity", "splits", "validation")
_CSR_PARTS = ("data", "indices", "indptr")


@dataclass(frozen=True, eq=False)
class Instance:
    """A network with its true classes, which no method is given."""

    graph: Graph
    classes: Array  # for each node a number from 0, or -1 if it has no class
    facts: dict[str, Any]  # class_names, and for a simulation its setting and block matrix
    shown: Array | None = None  # the label that each known node shows, if some are wrong
    popularity: Array | None = None
    splits: Array | None = None  # training and test x splits x nodes
    validation: Array | None = None  # splits x nodes
    ids: list[str] | None = None  # the nodes' own names, as text

    @property
    def class_count(self) -> int:
        """The number of classes."""
        return len(self.facts["class_names"])

    @property
    def labelled(self) -> Array:
        """The numbers of the nodes that have a class."""
        return np.flatnonzero(self.classes >= 0)

    @property
    def shown_classes(self) -> Array:
        """The class that each node shows if it is known."""
        return self.classes if self.shown is None else self.shown

    def with_graph(self, **changes: Any) -> "Instance":
        """Return a copy in which these attributes of the graph are replaced."""
        return replace(self, graph=replace(self.graph, **changes, _memo={}))


def save(path: PathLike, instances: Iterable[Instance]) -> None:
    arrays: dict[str, Any] = {"format_version": _PLAIN_VERSION}
    facts = []
    for number, instance in enumerate(instances):
        graph = instance.graph
        rows = np.repeat(np.arange(graph.node_count), graph.neighbour_counts)
        upper = rows < graph.adjacency.indices
        index_type = np.min_scalar_type(graph.node_count)
        parts = {
            "upper_counts": np.bincount(rows[upper], minlength=graph.node_count).astype(index_type),
            "upper_targets": graph.adjacency.indices[upper].astype(index_type),
            "classes": instance.classes.astype(np.int16),
            "weights": graph.adjacency.data[upper] if graph.is_weighted else None,
            "shown": None if instance.shown is None else instance.shown.astype(np.int16),
            "popularity": instance.popularity,
            "splits": instance.splits,
            "validation": instance.validation,
            "ids": None if instance.ids is None else _as_json(instance.ids),
            "times": graph.times,
            **_matrix_parts("arcs", graph.arcs),
            **_matrix_parts("features", graph.features),
        }
        if graph.kinds:
            parts["kind_names"] = np.array([*graph.kinds])
            for kind, edges in enumerate(graph.kinds.values()):
                parts |= _matrix_parts(f"kind_{kind}", edges)
        needed = [since for key, since in _ADDED_IN_VERSION.items() if parts.get(key) is not None]
        arrays["format_version"] = max([arrays["format_version"], *needed])
        arrays |= {f"{number}/{key}": part for key, part in parts.items() if part is not None}
        facts.append(instance.facts)
    with atomic_path(path) as partial, partial.open("wb") as file:
        np.savez(file, facts=_as_json(facts), **arrays)


def _as_json(value: Any) -> Array:
    """An array of text would give every item the room of the longest."""
    return np.frombuffer(json.dumps(value).encode(), np.uint8)


def load(path: PathLike) -> Iterator[Instance]:
    """Yield the graphs one at a time. The zip's checksums reveal any damage."""
    try:
        with open(path, "rb") as file, np.lib.npyio.NpzFile(file) as archive:
            if (version := int(archive["format_version"])) > FORMAT_VERSION:
                raise WilnetError(
                    f"{path} has format version {version}, and this wilnet reads up to "
                    f"{FORMAT_VERSION}. Upgrade wilnet, or delete the file to rebuild it."
                )
            for number, facts in enumerate(json.loads(archive["facts"].tobytes())):
                prefix = f"{number}/"
                parts = {
                    k.removeprefix(prefix): archive[k]
                    for k in archive.files
                    if k.startswith(prefix)
                }
                graph = Graph(_adjacency(parts), times=parts.get("times"))
                graph.arcs, graph.features = _matrix("arcs", parts), _matrix("features", parts)
                names = enumerate(parts.get("kind_names", ()))
                graph.kinds = {str(name): _matrix(f"kind_{k}", parts) for k, name in names} or None
                graph.is_one_of_many = True
                classes = parts["classes"].astype(np.intp)
                optional = {name: parts.get(name) for name in _OPTIONAL_PARTS}
                ids = json.loads(parts["ids"].tobytes()) if "ids" in parts else None
                yield Instance(graph, classes, facts, **optional, ids=ids)
    except WilnetError:
        raise
    except (zipfile.BadZipFile, EOFError, KeyError, ValueError, NotImplementedError) as error:
        raise DamagedFileError(path, error) from None


def _adjacency(parts: dict[str, Array]) -> sparse.csr_array:
    counts, targets = parts["upper_counts"], parts["upper_targets"]
    limits.check_node_count(counts.size)
    index_type = np.int32 if 2 * targets.size < 2**31 else np.int64
    starts = np.append(0, np.cumsum(counts, dtype=np.int64)).astype(index_type)
    weights = parts.get("weights", np.ones(targets.size)).astype(np.float64, copy=False)
    upper = sparse.csr_array((weights, targets.astype(index_type), starts), (counts.size,) * 2)
    upper.check_format()
    upper.sort_indices()
    return upper + upper.T


def _matrix_parts(name: str, matrix: Any) -> dict[str, Any]:
    if not sparse.issparse(matrix):
        return {name: matrix}
    return {f"{name}_{part}": getattr(matrix, part) for part in (*_CSR_PARTS, "shape")}


def _matrix(name: str, parts: dict[str, Array]) -> Any:
    if f"{name}_shape" not in parts:
        return parts.get(name)
    arrays = tuple(parts[f"{name}_{part}"] for part in _CSR_PARTS)
    return sparse.csr_array(arrays, tuple(parts[f"{name}_shape"]))
