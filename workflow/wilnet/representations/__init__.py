"""Representations of the nodes that do not depend on the labels.

They are the inputs of `auto`'s base learners and of the uncertainty estimates. Each is computed
once for a graph and then shared by all folds.
"""

from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import TypeVar

from wilnet.graph import Graph

Value = TypeVar("Value")


def per_graph(compute: Callable[[Graph], Value]) -> Callable[[Graph], Value]:
    """Cache a function's result on the graph. Other threads that need it wait for it."""
    lock = Lock()

    @wraps(compute)
    def cached(graph: Graph) -> Value:
        with lock:
            return graph.memo((compute.__module__, compute.__name__), lambda: compute(graph))

    return cached
