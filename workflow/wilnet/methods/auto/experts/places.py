"""A node's place in the network at large: alone, or with all else that describes it."""

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods.auto.case import Case, Expert
from wilnet.methods.auto.views import features
from wilnet.methods.auto.views.edges import centred, once, unit_rows
from wilnet.methods.auto.views.roles import roles
from wilnet.methods.auto.views.spectrum import spectrum
from wilnet.solvers.ridge import Block, bands, evidence_ridge


def has_spectrum(graph: Graph, known: Known | None = None) -> bool:
    """On larger graphs, it would take longer than all other experts together."""
    return graph.node_count <= 150_000 and graph.edge_count <= 3_000_000


@once
def _scales(graph: Graph) -> list[Array]:
    """From coarse to fine."""
    return [centred(unit_rows(spectrum(graph)[:, :count])) for count in (16, 48, 128)]


@once
def _everything(graph: Graph) -> list[Block]:
    blocks = [Block(roles(graph))]
    if has_spectrum(graph):
        blocks += map(Block, _scales(graph))
    if graph.features is not None:
        blocks += features.own(graph)
        if features.can_spread(graph):
            blocks += [block for part in features.diffused(graph) for block in bands(part, 16)]
            blocks += map(Block, features.of_neighbours(graph))
    return blocks


def _spectral(case: Case) -> Array:
    return evidence_ridge(bands(_scales(case.graph)[-1], 4, 8, 16, 32, 64), case.known)


SPECTRAL = Expert("spectral", "a node's place in the network", _spectral, has_spectrum)
JOINT = Expert(
    "joint",
    "all that describes a node, taken together",
    lambda case: evidence_ridge(_everything(case.graph), case.known),
    reads_features=True,
)
