"""Belief propagation on a block model learned from the graph and the known labels."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from wilnet.checks import check_count
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import SHARES, Evidence, Fit
from wilnet.solvers import walk
from wilnet.solvers.blockmodel import WARM_UP_SWEEPS, BlockModel, affinity_from_counts
from wilnet.solvers.loops import is_tree_like
from wilnet.solvers.probabilities import normalise
from wilnet.solvers.reach import level_absent_classes
from wilnet.system import limits

ASSORTATIVE, AVOIDING = "assortative", "avoiding"
# Among many short loops, beliefs echo: longer EM only drifts away from the labels.
LOOPY_SWEEPS = 12
TREE_LIKE_SWEEPS, LARGE_TREE_LIKE_SWEEPS = 200, 40
_AVOIDING_HANDICAP = 2.0  # nats: most networks are assortative
# These are heuristics. The edges between labelled nodes decide the start if there are so many, and
# those within classes differ from chance by so many standard deviations: strictly, and loosely.
_DECISIVE, _SUGGESTIVE = (200, 6), (8, 3.5)
LIKE, UNLIKE, UNCLEAR = "like classes", "unlike classes", "unclear"
_DEGREE, _NEIGHBOURS = "a node's degree", "the likely classes of a node's neighbours"
_DESCRIBED_EDGES, _LEAST_CONTRAST = 20_000, 0.1


def bp(graph: Graph, known: Known, *, max_sweeps: int | None = None) -> Fit:
    """Marginals of a degree-corrected block model, with its parameters learned by EM.

    Learned are the class shares, the affinity of each pair of classes, the distribution of
    popularity, what an edge's weight, kind and sign say about its ends, and how often a label is
    right.

    Parameters
    ----------
    max_sweeps : the most EM steps. By default 200 on a tree-like graph (40 if it is large),
        and 12 on one with many short loops.

    Examples
    --------
    >>> import wilnet
    >>> sample = wilnet.pdcbm(1000, mean_degree=10, out_in_ratio=5)
    >>> known = dict(enumerate(sample.shown[:100]))
    >>> wilnet.predict(sample.adjacency, known, "bp").params["classes"]
    'avoiding'

    References
    ----------
    Zhang, Moore and Zdeborová (2014). Phase transitions in semisupervised clustering of
    sparse networks.
    """
    if max_sweeps is not None:
        check_count("max_sweeps", max_sweeps)
    model, _ = fit_block_model(graph, known, max_sweeps=max_sweeps)
    return as_fit(graph, known, model)


def as_fit(graph: Graph, known: Known, model: BlockModel) -> Fit:
    params = describe(model) | kinds_of(graph, model)
    groups, by_degree = model.without_neighbours()
    beliefs, shares = model.messages.beliefs, np.log(model.class_shares)

    def evidence() -> Evidence:
        """Split each belief into its three factors. This keeps no message in memory."""
        degree = (by_degree - shares)[groups]
        terms = {SHARES: np.broadcast_to(shares, beliefs.shape), _DEGREE: degree}
        return Evidence(terms | {_NEIGHBOURS: np.log(beliefs) - shares - degree})

    return Fit(marginals(graph, known, model), params, evidence=evidence)


def marginals(graph: Graph, known: Known, model: BlockModel) -> Array:
    """Return the beliefs. An assortative class cannot win in a component without its label."""
    beliefs = model.messages.beliefs
    is_assortative = describe(model)["classes"] == ASSORTATIVE and not graph.kinds
    return level_absent_classes(graph, known, beliefs.copy()) if is_assortative else beliefs


def describe(model: BlockModel) -> dict[str, Any]:
    classes = (
        ASSORTATIVE if model.class_shares @ model.parameters.affinity.diagonal() > 1 else AVOIDING
    )
    reliability = round(model.parameters.label_reliability, 4)
    return {"classes": classes, "sweeps": model.sweeps, "label_reliability": reliability}


def kinds_of(graph: Graph, model: BlockModel) -> dict[str, dict[str, str]]:
    """Say whether each kind of edge joins like or unlike classes, if the graph has kinds."""
    if not graph.kinds:
        return {}
    adjacency, found = graph.adjacency, {}
    numbered = sparse.csr_array(
        (np.arange(adjacency.nnz), adjacency.indices, adjacency.indptr), adjacency.shape
    )
    shares = model.messages.beliefs.mean(axis=0, dtype=np.float64) + 1e-9
    for name, edges in graph.kinds.items():
        edges = sparse.coo_array(sparse.triu(edges) if graph.arcs is None else edges)
        rows, columns = (ends[:: edges.nnz // _DESCRIBED_EDGES + 1] for ends in edges.coords)
        overlaps = model.messages.overlaps(numbered[rows, columns], shares)
        total, size = overlaps.sum(), overlaps @ overlaps
        is_clear = abs(total) > max(3 * np.sqrt(size), _LEAST_CONTRAST * size / (shares.size - 1))
        found[name] = UNCLEAR if not is_clear else LIKE if total > 0 else UNLIKE
    return {"kinds": found}


def fit_block_model(
    graph: Graph,
    known: Known,
    start: str | None = None,
    max_sweeps: int | None = None,
    *,
    diffusion: Callable[[], Array] | None = None,
    enough_gain: float = np.inf,
    warm_up: int = WARM_UP_SWEEPS,
) -> tuple[BlockModel, str]:
    """Run EM from the given start, or from both and keep the one that explains the labels.

    `diffusion` gives `balanced_diffusion`, for a caller that needs it too. If the assortative
    start reaches `enough_gain`, the other is not tried.
    """
    size = graph.adjacency.nnz * known.class_count
    limits.enforce(
        "WILNET_MAX_SCORES", size, f"bp would hold {size:,} message values; 'wil' needs far fewer."
    )
    limits.check_memory(4 * size, "The block model's messages (edges times classes)")
    if max_sweeps is None:
        tree_like_sweeps = LARGE_TREE_LIKE_SWEEPS if graph.is_large else TREE_LIKE_SWEEPS
        max_sweeps = tree_like_sweeps if is_tree_like(graph) else LOOPY_SWEEPS
    start = start or evident_start(graph, known)
    first = start or ASSORTATIVE
    models = {first: _begin(graph, known, first, diffusion)}
    if start is None:
        start = ASSORTATIVE
        models[start].run(min(max_sweeps, LOOPY_SWEEPS))
        if models[start].label_gain() < enough_gain:
            models[AVOIDING] = _begin(graph, known, AVOIDING, diffusion)
            start = _better_start(models, max_sweeps)
    models[start].run(max_sweeps, warm_up)
    return models[start], start


def _better_start(models: dict[str, BlockModel], max_sweeps: int) -> str:
    def lead() -> float:
        return models[AVOIDING].label_gain() - models[ASSORTATIVE].label_gain()

    models[AVOIDING].run(min(max_sweeps, LOOPY_SWEEPS))
    if lead() <= 0:
        return ASSORTATIVE
    for model in models.values():
        model.run(max_sweeps)
    return AVOIDING if lead() > _AVOIDING_HANDICAP else ASSORTATIVE


def _begin(
    graph: Graph, known: Known, start: str, diffusion: Callable[[], Array] | None
) -> BlockModel:
    classes = known.class_count
    uniform = np.full(classes, 1 / classes)
    # Strong enough for beliefs to spread: twice the Kesten-Stigum threshold.
    contrast = np.clip(np.sqrt(graph.node_count / max(graph.edge_count, 1)), 0.3, 0.8)
    if start == ASSORTATIVE:
        spread = diffusion() if diffusion else balanced_diffusion(graph, known)
        beliefs = normalise(spread**2, uniform)
        affinity = 1 - contrast + contrast * classes * np.eye(classes)
    elif graph.kinds:  # some kinds may avoid, and others attract
        beliefs = np.broadcast_to(uniform, (graph.node_count, classes))
        model = BlockModel(graph, known, beliefs, np.ones((classes, classes)))
        model.search()
        return model
    else:
        beliefs = np.broadcast_to(uniform, (graph.node_count, classes))
        guess = 1 + contrast - 2 * contrast * np.eye(classes)
        affinity = affinity_from_counts(_labelled_edges(graph, known) + 5 * guess)
    return BlockModel(graph, known, beliefs, affinity)


def balanced_diffusion(graph: Graph, known: Known, alpha: float = 0.85) -> Array:
    """Return class probabilities by a random walk in which each class spreads the same mass."""
    sources = walk.zeros_for(graph, known.class_count)
    sources[known.nodes, known.classes] = 1
    spread = walk.solve(graph, alpha, sources, rough=True)
    masses = np.einsum("i,ik->k", graph.safe_degrees, spread)
    return normalise(spread / masses, np.full(known.class_count, 1 / known.class_count))


def _labelled_edges(graph: Graph, known: Known) -> Array:
    """Count the edges between labelled nodes by pair of classes, each from both ends."""
    among = graph.adjacency[known.nodes][:, known.nodes].tocoo()
    pairs = known.classes[among.row] * known.class_count + known.classes[among.col]
    return np.bincount(pairs, minlength=known.class_count**2).reshape(known.class_count, -1)


def evident_start(graph: Graph, known: Known, *, strict: bool = True) -> str | None:
    """Return the start that the edges between labelled nodes leave no doubt about, if any.

    Without `strict`, little doubt is enough.
    """
    pairs, (edges, z) = _labelled_edges(graph, known), _DECISIVE if strict else _SUGGESTIVE
    if pairs.sum() < 2 * edges:
        return None
    within, by_chance = np.trace(pairs), (pairs.sum(axis=1) ** 2.0).sum() / pairs.sum()
    if abs(within - by_chance) < z * np.sqrt(by_chance):
        return None
    return ASSORTATIVE if within > by_chance else AVOIDING
