"""Classes that are roles, such as hub or outpost."""

from wilnet.graph import Array
from wilnet.methods.auto.learners.base import Case, Expert, is_moderate
from wilnet.representations.structural import kinds_of_edges, roles, similar_degrees, similar_roles
from wilnet.solvers.ridge import Block, bayesian_ridge

ROLE_BASIS = "a node's role, such as its degree"


def _degree(case: Case) -> Array:
    views = roles(case.graph)[:, :1], similar_degrees(case.graph)
    return bayesian_ridge([Block(view) for view in views], case.known)


def _roles(case: Case) -> Array:
    graph = case.graph
    views = [roles(graph)[:, :1], roles(graph), *kinds_of_edges(graph)]
    if not graph.is_huge:
        views += [similar_roles(graph), similar_degrees(graph)]
    return bayesian_ridge([Block(view) for view in views], case.known)


def _kinds(case: Case) -> Array:
    own, around = kinds_of_edges(case.graph)
    singles = [Block(own[:, [i]], 3 / own.shape[1]) for i in range(own.shape[1])]
    return bayesian_ridge([*singles, Block(around)], case.known)


KINDS = Expert("kinds", "which kinds of edge a node has", _kinds, lambda g, known: bool(g.kinds))
DEGREE = Expert("degree", ROLE_BASIS, _degree, is_moderate)
# Below that size, the joint regression and the degree leave it nothing to add.
ROLES = Expert("roles", ROLE_BASIS, _roles, lambda graph, known: graph.is_huge)
