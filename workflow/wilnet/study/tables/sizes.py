"""The sizes of the real networks after preparation."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from wilnet.study import store

_COLUMNS = ["dataset", "title", "nodes", "edges", "classes", "mean_degree", "class_sizes"]


def describe(paths: Sequence[str], titles: Sequence[str]) -> pd.DataFrame:
    """Return a row for each stored network."""
    rows = []
    for path, title in zip(paths, titles, strict=True):
        (instance,) = store.load(path)
        nodes, edges = instance.graph.node_count, instance.graph.edge_count
        sizes = np.bincount(instance.classes[instance.classes >= 0])
        mean_degree = round(2 * edges / nodes, 2)
        rows.append(
            (
                Path(path).stem,
                title,
                nodes,
                edges,
                sizes.size,
                mean_degree,
                ", ".join(map(str, sizes)),
            )
        )
    return pd.DataFrame(rows, columns=_COLUMNS)


def for_print(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Network": table["title"],
            "Nodes": table["nodes"].map("{:,}".format),
            "Edges": table["edges"].map("{:,}".format),
            "Classes": table["classes"],
            "Mean degree": table["mean_degree"].map("{:.2f}".format),
        }
    )
