"""A method in any language: a command that reads plain files, and writes one of scores."""

import contextlib
import re
import shlex
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from scipy import sparse

from wilnet.errors import WilnetError
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import PLACEHOLDER, Fit


def command(
    graph: Graph,
    known: Known,
    *,
    command: str,
    timeout: float | None = None,
    validation: Known | None = None,
    seed: int = 0,
    **params: Any,
) -> Fit:
    """Run a command without a shell, after filling in each `{name}` in its words."""
    tables: dict[str, Callable[[], dict[str, Any]]] = {
        "edges": lambda: _edges(graph),
        "known": lambda: _labels(graph, known),
        "validation": lambda: _labels(graph, validation),
        "features": lambda: _features(graph),
    }
    asked = set(re.findall(PLACEHOLDER, command))
    with tempfile.TemporaryDirectory(prefix="wilnet-") as folder:
        paths = {name: Path(folder, f"{name}.tsv") for name in (*tables, "scores")}
        for name in asked & tables.keys():
            _write(paths[name], tables[name]())
        # R and others take a seed for a signed number of 32 bits.
        counts = {"nodes": graph.node_count, "classes": known.class_count, "seed": seed % 2**31}
        values = counts | params | paths
        words = [
            re.sub(PLACEHOLDER, lambda found: str(values[found[1]]), word)
            for word in shlex.split(command)
        ]
        _run(words, timeout)
        scores = _read_scores(paths["scores"], (graph.node_count, known.class_count))
    return Fit(scores, params, uses_features="features" in asked)


def _edges(graph: Graph) -> dict[str, Any]:
    edges = sparse.coo_array(sparse.triu(graph.adjacency) if graph.arcs is None else graph.arcs)
    return {"source": edges.row, "target": edges.col, "weight": edges.data}


def _labels(graph: Graph, labels: Known | None) -> dict[str, Any]:
    classes = np.full(graph.node_count, "", dtype=object)
    if labels is not None:
        classes[labels.nodes] = labels.classes
    return {"node": np.arange(graph.node_count), "class": classes}


def _features(graph: Graph) -> dict[str, Any]:
    cells = sparse.coo_array((graph.node_count, 0) if graph.features is None else graph.features)
    return {"node": cells.row, "feature": cells.col, "value": cells.data}


def _write(path: Path, columns: dict[str, Any]) -> None:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    with path.open("w") as file:
        file.writelines("\t".join(map(str, row)) + "\n" for row in (columns, *rows))


def _run(words: list[str], timeout: float | None) -> None:
    try:
        process = psutil.Popen(words, stdin=subprocess.DEVNULL)
    except OSError as error:
        raise WilnetError(
            f"Cannot start {words[0]!r}: {error.strerror}. Install it, or correct the `command`."
        ) from None
    try:
        status = process.wait(timeout)
    except psutil.TimeoutExpired:
        for each in (*process.children(recursive=True), process):
            with contextlib.suppress(psutil.NoSuchProcess):
                each.kill()
        process.wait()
        raise WilnetError(f"Its command took over {timeout:g} seconds. Raise `timeout`.") from None
    if status:
        raise WilnetError(
            f"Its command failed with the status {int(status)}. See its output above."
        )


def _read_scores(path: Path, shape: tuple[int, int]) -> Array:
    layout = (
        f"It must write {shape[0]:,} lines to {{scores}}, one for each node in turn, each with "
        f"{shape[1]} numbers between tabs or spaces, and no header."
    )
    if not path.is_file() or not path.read_bytes().strip():
        raise WilnetError(f"Its command wrote no scores. {layout}")
    try:
        scores = np.loadtxt(path, ndmin=2)
    except ValueError as error:
        raise WilnetError(f"Its scores cannot be read: {error} {layout}") from None
    if scores.shape != shape:
        raise WilnetError(f"It wrote {len(scores):,} lines of {scores.shape[1]} numbers. {layout}")
    return scores
