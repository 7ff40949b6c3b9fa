"""Whom a node links to, which tells its class even where neighbours do not share it."""

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods.auto.learners.base import Expert, is_moderate
from wilnet.representations.edges import all_layers, once, row_sums, ties, with_loops
from wilnet.solvers.products import product, rescaled
from wilnet.solvers.ridge import kernel_ridge

_BASIS = "whom a node links to"


def sparse_ridge(rows: sparse.csr_array, known: Known) -> Array:
    labelled = rows[known.nodes]
    across = labelled.T

    def similarity(values: Array, everywhere: bool) -> Array:
        return product(rows if everywhere else labelled, across @ values)

    return kernel_ridge(similarity, known)


@once
def _link_rows(graph: Graph) -> sparse.csr_array:
    return _side_by_side([ties(graph), *all_layers(graph)])


@once
def circle_rows(graph: Graph) -> sparse.csr_array:
    """A node counts as its own neighbour, and a link to a hub counts for less."""
    sides = [with_loops(edges) for edges in (ties(graph), *all_layers(graph))]
    return _side_by_side(
        [rescaled(side, columns=(side.sum(axis=0) + 3) ** -0.25) for side in sides]
    )


def _side_by_side(sides: list[sparse.csr_array]) -> sparse.csr_array:
    """With rows of unit length. However many layers follow, all edges keep a third of it."""
    parts = [min(len(sides), 3)] + [max(len(sides), 1.5 * (len(sides) - 1))] * (len(sides) - 1)
    units = [
        rescaled(side, 1 / np.sqrt(part * row_sums(side.power(2)) + 1e-20))
        for side, part in zip(sides, parts, strict=True)
    ]
    return units[0] if len(units) == 1 else sparse.hstack(units, format="csr")


LINK = Expert("link", _BASIS, lambda case: sparse_ridge(_link_rows(case.graph), case.known))
CIRCLE = Expert(
    "circle", _BASIS, lambda case: sparse_ridge(circle_rows(case.graph), case.known), is_moderate
)
