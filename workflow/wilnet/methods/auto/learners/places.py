"""A node's place in the network at large: alone, or with all else that describes it."""

from wilnet.graph import Array, Graph
from wilnet.methods.auto.learners.base import Case, Expert, is_moderate
from wilnet.representations import features
from wilnet.representations.edges import centred, once, unit_rows
from wilnet.representations.spectral import leading_vectors, spectrum
from wilnet.representations.structural import kinds_of_edges, roles
from wilnet.solvers.ridge import Block, bands, bayesian_ridge


@once
def scales(graph: Graph) -> list[Array]:
    """From coarse to fine."""
    return [centred(unit_rows(spectrum(graph)[:, :count])) for count in (16, 48, 128)]


@once
def everything(graph: Graph) -> list[Block]:
    blocks = [*map(Block, (roles(graph), *kinds_of_edges(graph)))]
    if not graph.is_huge:
        blocks += map(Block, scales(graph))
    if graph.features is not None:
        blocks += features.own(graph)
        if features.can_spread(graph):
            blocks += [block for part in features.diffused(graph) for block in bands(part, 16)]
            blocks += map(Block, features.of_neighbours(graph))
    return blocks


@once
def _outline(graph: Graph) -> list[Block]:
    blocks = [*map(Block, (roles(graph), *kinds_of_edges(graph)))]
    if not graph.is_huge:
        vectors = leading_vectors(graph, 32)
        blocks += (Block(centred(unit_rows(vectors[:, :count]))) for count in (16, 32))
    return blocks


def _spectral(case: Case) -> Array:
    return bayesian_ridge(bands(scales(case.graph)[-1], 4, 8, 16, 32, 64), case.known)


SPECTRAL = Expert("spectral", "a node's place in the network", _spectral, is_moderate)
JOINT = Expert(
    "joint",
    "all that describes a node, taken together",
    lambda case: bayesian_ridge(everything(case.graph), case.known),
    lambda graph, known: not graph.is_huge or graph.features is not None,  # else it is ROLES
    reads_features=True,
)
# A quick form of JOINT, to see whether roles and places are worth a pool.
OUTLINE = Expert(
    "outline", JOINT.basis, lambda case: bayesian_ridge(_outline(case.graph), case.known)
)
