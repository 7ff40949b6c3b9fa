"""Representations grouped into blocks of columns, each of which gets its own ridge penalty."""

from wilnet.graph import Array, Graph
from wilnet.representations import features, per_graph, settings
from wilnet.representations.spectral import multiscale_embeddings, nested_embeddings
from wilnet.representations.structural import edge_kind_features, structural_features
from wilnet.solvers.ridge import Block, bands


def single_columns(columns: Array, max_weight: float = 1.0) -> list[Block]:
    """Return a block for each column (automatic relevance determination)."""
    weight = min(settings.SINGLE_COLUMN_BLOCKS / columns.shape[1], max_weight)
    return [Block(columns[:, [i]], weight) for i in range(columns.shape[1])]


@per_graph
def feature_blocks(graph: Graph) -> list[Block]:
    """Return a node's own features: column by column if they are few, and otherwise in bands."""
    blocks = []
    for part in features.own(graph):
        is_narrow = part.shape[1] <= settings.FEW_COLUMNS
        blocks += single_columns(part) if is_narrow else bands(part, *settings.OWN_BANDS)
    return blocks


@per_graph
def all_blocks(graph: Graph) -> list[Block]:
    """Return structural features, spectral embeddings, and own, diffused and neighbour features."""
    embeddings = [] if graph.is_huge else multiscale_embeddings(graph)
    # Signs have a regression of their own. Here they would cost more than they tell.
    kinds = [] if graph.is_signed else edge_kind_features(graph)
    blocks = [*map(Block, (structural_features(graph), *kinds, *embeddings))]
    blocks += feature_blocks(graph)
    if features.can_diffuse(graph):
        for part in features.diffused(graph):
            blocks += bands(part, *settings.DIFFUSED_BANDS)
        blocks += map(Block, features.neighbour_means(graph))
    return blocks


@per_graph
def quick_blocks(graph: Graph) -> list[Block]:
    """Return structural features and small spectral embeddings, which are quick to compute."""
    embeddings = [] if graph.is_huge else nested_embeddings(graph, settings.QUICK_DIMENSIONS)
    return [*map(Block, (structural_features(graph), *edge_kind_features(graph), *embeddings))]
