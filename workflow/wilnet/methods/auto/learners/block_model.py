"""The block model's marginals."""

from dataclasses import replace

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods.auto.learners.base import Case, Expert
from wilnet.methods.bp import (
    ASSORTATIVE,
    AVOIDING,
    balanced_diffusion,
    evident_start,
    fit_block_model,
    kinds_of,
)
from wilnet.solvers.loops import is_tree_like
from wilnet.solvers.probabilities import smoothed_log

# Above these sizes the block model takes minutes or gigabytes.
_MOST_MESSAGE_VALUES, _MOST_SWEEP_STEPS = 800_000_000, 20_000_000_000
# One opinion among many need not have converged. Among short loops, the first sweeps do nearly all.
_MOST_SWEEPS, _FEW_SWEEPS, _FEWEST_SWEEPS = 30, 5, 4
_FOR_KINDS = 2
_NEAR, _FAR = 0.85, 0.96  # discounts of the walk


def is_affordable(graph: Graph, known: Known) -> bool:
    values = graph.adjacency.nnz * known.class_count
    return bool(values <= _MOST_MESSAGE_VALUES and values * known.class_count <= _MOST_SWEEP_STEPS)


def diffusion(case: Case) -> Array:
    """On a huge graph it stands in for Poisson learning, so it runs as far as labels lie apart."""
    graph, known = case.graph, case.known
    alpha = 1 - len(known) / graph.node_count if graph.is_huge else _NEAR
    return balanced_diffusion(graph, known, min(max(alpha, _NEAR), _FAR))


def _most_sweeps(graph: Graph, start: str) -> int | None:
    if is_tree_like(graph):
        return _MOST_SWEEPS
    if start != ASSORTATIVE:
        return None
    return (_FEWEST_SWEEPS if graph.is_huge else _FEW_SWEEPS) + _FOR_KINDS * bool(graph.kinds)


def _expert(name: str, basis: str, start: str) -> Expert:
    def opine(case: Case) -> Array:
        model, _ = fit_block_model(
            case.graph,
            case.known,
            start,
            _most_sweeps(case.graph, start),
            diffusion=lambda: case.recall(diffusion),
        )
        if case.graph.kinds and isinstance(case.nodes, slice):
            case.shared[opine, "findings"] = kinds_of(case.graph, model)
        return case.where_reached(smoothed_log(model.messages.beliefs, 0.05))

    def applies(graph: Graph, known: Known) -> bool:
        return is_affordable(graph, known) and evident_start(graph, known, strict=False) in (
            None,
            start,
        )

    return Expert(name, basis, opine, applies, share_weight=0.3, prior_odds=3)


COMMUNITIES = _expert("block_model", "communities", ASSORTATIVE)
OPPOSITES = _expert("avoiding_blocks", "classes that avoid each other", AVOIDING)


def by_kinds(expert: Expert) -> Expert:
    """Where edges have kinds, either start learns what each joins."""
    is_ours = expert in (COMMUNITIES, OPPOSITES)
    return replace(expert, basis="what each kind of edge joins") if is_ours else expert


def likelier(case: Case) -> list[Expert]:
    """The starts that the edges between labelled nodes leave open."""
    return [each for each in (COMMUNITIES, OPPOSITES) if each.applies(case.graph, case.known)]
