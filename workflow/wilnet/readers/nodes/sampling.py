"""Mark the known nodes that `suggest` chose, and that are therefore no random sample."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wilnet.readers.network import Network
from wilnet.readers.nodes.matching import NodeIds


def mark_active(network: Network) -> None:
    """Set `network.is_active`, once the nodes are final, if any known node was chosen actively."""
    rows = NodeIds(replace(network, nodes=network.listed)).find(pd.Index(network.active_ids))
    is_active = np.zeros(len(network.nodes), dtype=bool)
    is_active[rows[rows >= 0]] = True
    is_active &= network.classes >= 0
    network.is_active = is_active if is_active.any() else None
