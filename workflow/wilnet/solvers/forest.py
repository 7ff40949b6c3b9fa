"""Extra trees that can be grown in threads.

For each tree, scikit-learn's forests empty and refill the warning filters, which belong to the
whole process. Two at once can leave them empty. Its single trees do not, and give the same forest.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wilnet.graph import Array


@dataclass(frozen=True)
class Forest:
    """Whole-number targets are classes; others are numbers, in one column or several."""

    trees: list[Any]
    draws: Array  # trees x rows: how often each row taught each tree

    @classmethod
    def fit(
        cls, rows: Array, targets: Array, size: int, seed: int, *, bootstrap: bool, **settings: Any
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
        """The mean of the trees. Of classes, a probability for each that was among the targets."""
        rows = rows.astype(np.float32, copy=False)
        said = (
            getattr(tree, "predict_proba", tree.predict)(rows, check_input=False)
            for tree in self.trees
        )
        return np.asarray(sum(said) / len(self.trees))

    def out_of_bag(self, rows: Array) -> Array:
        """For the rows that it was grown on: the mean of the trees that each did not teach."""
        rows, is_out = rows.astype(np.float32, copy=False), self.draws == 0
        said = np.array([tree.predict(rows, check_input=False) for tree in self.trees])
        return np.asarray((said * is_out).sum(axis=0) / np.maximum(is_out.sum(axis=0), 1))
