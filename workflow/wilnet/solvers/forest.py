"""Extra trees that can be grown in threads.

For each tree, scikit-learn's forests empty and refill the warning filters, which belong to the
whole process. Two at once can leave them empty. Its single trees do not, and give the same forest.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wilnet.graph import Array
from wilnet.system.threads import in_batches

BATCH = 5000  # so many rows stay in the cache while all trees read them


@dataclass(frozen=True)
class Forest:
    """Whole-number targets are classes; others are numbers, in one column or several."""

    trees: list[Any]
    draws: Array  # trees x rows: how often each row is in each tree's bootstrap sample

    @classmethod
    def fit(
        cls, rows: Array, targets: Array, *, size: int, seed: int, bootstrap: bool, **settings: Any
    ) -> "Forest":
        from sklearn.tree import ExtraTreeClassifier, ExtraTreeRegressor

        kind = ExtraTreeClassifier if targets.dtype.kind in "iu" else ExtraTreeRegressor
        rows, count = rows.astype(np.float32, copy=False), len(rows)
        trees, draws = [], np.ones((size, count))
        for number, own in enumerate(
            np.random.RandomState(seed % 2**32).randint(2**31 - 1, size=size)
        ):
            if bootstrap:
                drawn = np.random.RandomState(own).randint(0, count, count)
                draws[number] = np.bincount(drawn, minlength=count)
            tree = kind(random_state=own, **settings)
            trees.append(tree.fit(rows, targets, draws[number], check_input=False))
        return cls(trees, draws)

    def predict(self, rows: Array) -> Array:
        """Average the trees. For classes, return a probability for each one among the targets."""

        def mean(batch: slice) -> Array:
            some, total = rows[batch].astype(np.float32, copy=False), 0
            for tree in self.trees:
                total += getattr(tree, "predict_proba", tree.predict)(some, check_input=False)
            return np.asarray(total) / len(self.trees)

        return np.concatenate(in_batches(mean, len(rows), BATCH))

    def out_of_bag(self, rows: Array) -> Array:
        """For each training row, average the trees whose bootstrap sample does not have it."""
        rows, is_out = rows.astype(np.float32, copy=False), self.draws == 0
        predictions = np.array([tree.predict(rows, check_input=False) for tree in self.trees])
        return np.asarray((predictions * is_out).sum(axis=0) / np.maximum(is_out.sum(axis=0), 1))
