"""The default method: the block model where it fits, and a weighed blend elsewhere."""

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.methods.auto.opinions import opinions
from wilnet.methods.auto.pooling import HeldOut, fit_weights
from wilnet.methods.bp import describe, fit_block_model, marginals
from wilnet.solvers.blockmodel import BlockModel
from wilnet.solvers.loops import is_tree_like
from wilnet.solvers.probabilities import softmax

# Accounts of how classes relate to a network: the prior odds of each, and its prior weights.
RECIPES = {
    "block_model": (1, {"block_model": 1.0}),
    "communities": (
        4,
        {
            "block_model": 0.2,
            "blocks_relabelled": 0.2,
            "poisson": 0.45,
            "harmonic": 0.15,
            "near_walk": 0.05,
            "far_walk": 0.25,
            "two_steps": 0.2,
            "degree": 0.1,
            "class_shares": 0.1,
        },
    ),
    "long_range": (5, {"poisson": 1.0, "far_walk": 0.2, "class_shares": 0.2}),
    "short_range": (
        4,
        {
            "poisson": 0.45,
            "harmonic": 0.1,
            "near_walk": 0.2,
            "far_walk": 0.05,
            "two_steps": 0.15,
            "degree": 0.2,
            "class_shares": 0.3,
        },
    ),
    "class_shares": (2, {"class_shares": 1.1, "near_walk": 0.1}),
}
OPINIONS = list(RECIPES["communities"][1])
ENOUGH_HELD_OUT = 200
MOST_HELD_OUT = 5000
_FEWEST_LABELS_TO_JUDGE = 10
_GAIN_IF_TRUSTED, _GAIN_IF_NOISY = 1.5, 5.0  # nats over guessing by class shares
# Above these sizes the block model takes minutes or gigabytes, and only diffusions are pooled.
_MOST_MESSAGE_VALUES, _MOST_SWEEP_STEPS = 800_000_000, 20_000_000_000


def auto(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Choose between the block model and a blend with diffusions, from the known labels alone.

    On a tree-like graph whose labels the block model explains, its marginals are close to the
    best possible and are returned as they are. Otherwise labels are held out in turn, the
    weights of each recipe are fitted to them by log loss, and the recipes are averaged by
    their evidence. The same fit calibrates the probabilities.

    Parameters
    ----------
    seed : decides which labels are held out together.

    Examples
    --------
    >>> import wilnet
    >>> sample = wilnet.pdcbm(1000, mean_degree=10)
    >>> wilnet.predict(sample.adjacency, dict(enumerate(sample.shown[:100]))).params["chosen"]
    'bp'
    """
    values = graph.adjacency.nnz * known.class_count
    model = start = None
    if values <= _MOST_MESSAGE_VALUES and values * known.class_count <= _MOST_SWEEP_STEPS:
        model, start = fit_block_model(graph, known)
        if _fits(graph, known, model):
            return Fit(marginals(graph, known, model), {"chosen": "bp"} | describe(model))
    final_opinions = _stack(graph, known, model, slice(None))
    del model
    held_out = _hold_out(graph, known, start, seed)

    fitted, log_posteriors = {}, []
    for name, (prior, recipe) in RECIPES.items():
        if start is not None or "block_model" not in recipe:
            prior_weights = np.array([recipe.get(opinion, 0.0) for opinion in OPINIONS])
            fitted[name], evidence = fit_weights(held_out, prior_weights)
            log_posteriors.append(evidence + np.log(prior))
    posteriors = softmax(np.array([log_posteriors]))[0]
    probabilities = np.zeros((graph.node_count, known.class_count))
    for posterior, weights in zip(posteriors, fitted.values(), strict=True):
        probabilities += posterior * softmax(np.einsum("nkf,f->nk", final_opinions, weights))

    mean_weights = posteriors @ np.array(list(fitted.values()))
    params = {
        "chosen": "blend",
        "recipes": dict(zip(fitted, posteriors.round(3).tolist(), strict=True)),
        "weights": dict(zip(OPINIONS, mean_weights.round(3).tolist(), strict=True)),
    }
    return Fit(probabilities, params)


def _fits(graph: Graph, known: Known, model: BlockModel) -> bool:
    """Tree-like, with labels that bear the marginals out or follow them despite clear noise."""
    return (
        len(known) >= _FEWEST_LABELS_TO_JUDGE
        and is_tree_like(graph)
        and (
            model.label_gain(trust=(0.98,)) > _GAIN_IF_TRUSTED
            or model.label_gain() > _GAIN_IF_NOISY
        )
    )


def _stack(graph: Graph, known: Known, model: BlockModel | None, nodes: Array | slice) -> Array:
    count = graph.node_count if isinstance(nodes, slice) else nodes.size
    stacked = np.zeros((count, known.class_count, len(OPINIONS)), dtype=np.float32)
    for name, logits in opinions(graph, known, model):
        stacked[:, :, OPINIONS.index(name)] = logits[nodes]
    return stacked


def _hold_out(graph: Graph, known: Known, start: str | None, seed: int) -> HeldOut:
    """Each held-out node's opinions, formed from scratch without its label."""
    stacked = np.zeros((0, known.class_count, len(OPINIONS)), dtype=np.float32)
    allowed, classes = np.zeros((0, known.class_count), dtype=bool), known.classes[:0]
    folds = max(5, len(known) // MOST_HELD_OUT)
    for fold in known.folds(seed, folds, ENOUGH_HELD_OUT):
        training, present = known.without(fold).by_frequency()
        scored = fold[np.isin(known.classes[fold], present)]
        scored = scored[graph.reachable_from(training.nodes)[known.nodes[scored]]]
        if training.class_count < 2 or not scored.size:
            continue
        model = None if start is None else fit_block_model(graph, training, start)[0]
        block = np.zeros((scored.size, *stacked.shape[1:]), dtype=np.float32)
        block[:, present] = _stack(graph, training, model, known.nodes[scored])
        mask = np.tile(np.isin(np.arange(known.class_count), present), (scored.size, 1))
        stacked, allowed = np.concatenate([stacked, block]), np.concatenate([allowed, mask])
        classes = np.concatenate([classes, known.classes[scored]])
    return HeldOut(stacked, allowed, classes)
