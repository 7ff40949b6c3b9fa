"""What the oracle is told about a simulation."""

from dataclasses import dataclass, replace

import numpy as np

from wilnet.graph import Array


@dataclass(frozen=True, eq=False)
class Truth:
    """The pDCBM's pi, B, theta and nu. It holds no node's class."""

    class_shares: Array
    block_matrix: Array
    popularity: Array
    label_reliability: float

    def restricted_to(self, classes: Array) -> "Truth":
        """Renumber so that `classes` come first, in that order."""
        order = np.concatenate([classes, np.setdiff1d(np.arange(self.class_shares.size), classes)])
        return replace(
            self,
            class_shares=self.class_shares[order],
            block_matrix=self.block_matrix[np.ix_(order, order)],
        )
