"""The column of a label table that says which nodes were chosen, and which drawn at random."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wilnet.readers.network import Network
from wilnet.readers.nodes.matching import NodeIds
from wilnet.readers.spellings import as_texts
from wilnet.readers.tables import names

SAMPLING, ACTIVE, RANDOM = "sampling", "active", "random"


def sampling_position(frame: pd.DataFrame) -> int | None:
    """Return where that column is. One of the same name with other words is the user's own."""
    position = names.position_of(frame.columns, SAMPLING)
    words = () if position is None else as_texts(frame.iloc[:, position]).unique().to_pylist()
    return position if {ACTIVE, RANDOM} & {*words} and {*words} <= {ACTIVE, RANDOM, ""} else None


def mark_active(network: Network) -> None:
    """Set `network.is_active`, once the nodes are final, if any known node was chosen actively."""
    rows = NodeIds(replace(network, nodes=network.listed)).find(pd.Index(network.active_ids))
    is_active = np.zeros(len(network.nodes), dtype=bool)
    is_active[rows[rows >= 0]] = True
    is_active &= network.classes >= 0
    network.is_active = is_active if is_active.any() else None
