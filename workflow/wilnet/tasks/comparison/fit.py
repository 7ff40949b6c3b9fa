"""Cross-validate methods on the known labels, and rank them."""

import time
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from wilnet import methods as registry
from wilnet.data.dataset import Dataset
from wilnet.data.ordering import in_id_order, sorted_only
from wilnet.data.targets import Multilabel
from wilnet.errors import WilnetError
from wilnet.evaluation.decision import ACCURACY, BALANCED
from wilnet.evaluation.validation import ENOUGH_HELD_OUT, Validation, cross_validate
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.notices import Notice
from wilnet.progress.stages import advance, stage
from wilnet.representations.time_order import is_forecast, latest_labels
from wilnet.tasks.classes.fit import known_classes
from wilnet.tasks.comparison.metrics import differences_from_first, scores_of
from wilnet.tasks.comparison.result import Comparison, ComparisonRun
from wilnet.tasks.request import Request, name_of

BASELINE = "commonest class"
RANKED_BY = {ACCURACY: "accuracy", BALANCED: "balanced_accuracy"}


def compare_methods(dataset: Dataset, request: Request) -> Comparison:
    """Test each method on the same held-out labels, beside guessing the commonest class."""
    methods = list(dict.fromkeys(request.methods or registry.builtin_names()))
    folds, seed, objective = request.folds, request.seed, request.objective
    if isinstance(dataset.target, Multilabel):
        raise WilnetError(Notice("tasks.compare_multilabel"))
    graph, known = in_id_order(dataset).graph, known_classes(dataset)
    if known.counts.max() < 2:
        raise WilnetError(Notice("tasks.compare_too_few"))
    held_out, tested = _folds(known, sorted_only(dataset), folds, seed)
    if (latest := _latest(graph, known, sorted_only(dataset))).size:
        known, latest = _without_untested(graph, known, latest)
        held_out, tested = [latest], known.without(latest)
    names = dict(zip(_distinct(map(name_of, methods)), methods, strict=True))
    rows, hits = [], []
    stage("Testing")
    for number, (name, method) in enumerate(names.items(), 1):
        stage(f"Testing {name}, {number} of {len(methods)}")
        advance((number - 1) / len(methods))
        started = time.perf_counter()
        result = cross_validate(graph, known, method, {}, held_out, seed, objective)
        seconds = (time.perf_counter() - started) / len(held_out)
        rows.append(scores_of(name, result, known, seconds))
        hits.append(result.predicted == result.truth)
    # Of all labels: the commonest outside a stratified fold tends to be the rarer one inside it.
    guesses = np.full(result.truth.size, tested.counts.argmax())
    shares = np.tile(tested.shares, (guesses.size, 1))
    rows.append(
        scores_of(BASELINE, Validation(result.truth, guesses, result.nodes, shares), known, 0.0)
    )
    hits.append(guesses == result.truth)
    ranked = pd.DataFrame(rows).sort_values(RANKED_BY[objective], ascending=False, kind="stable")
    strata = result.truth if objective == BALANCED else np.zeros_like(result.truth)
    training_size = len(known) - guesses.size / len(held_out)
    difference, low, high = differences_from_first(
        np.array(hits)[ranked.index], strata, training_size
    )
    ranked = ranked.assign(difference=difference, difference_low=low, difference_high=high)
    blind = [name for name, method in names.items() if method not in registry.KIND_METHODS]
    what = "leave the negative edges out" if graph.is_signed else "merge the kinds"
    ignored = [f"These methods {what}: {', '.join(blind)}."] if graph.kinds and blind else []
    run = ComparisonRun(
        dataset=dataset,
        shows_progress=request.progress,
        tested=guesses.size,
        is_forward=bool(latest.size),
        ignored=ignored,
        ranked_by=RANKED_BY[objective],
        leaders=ranked["method"][high >= 0].tolist(),
    )
    return Comparison.of(ranked.reset_index(drop=True), run)


def _distinct(names: Iterable[str]) -> Iterator[str]:
    """Number the names that repeat, as those of two pipelines do."""
    seen: Counter[str] = Counter()
    for name in names:
        seen[name] += 1
        yield name if seen[name] == 1 else f"{name} ({seen[name]})"


def _folds(known: Known, only: Array | None, count: int, seed: int) -> tuple[list[Array], Known]:
    """Return the folds as positions among all labels, and the labels that may be tested."""
    is_tested = np.ones(len(known), dtype=bool) if only is None else only[known.nodes]
    tested = known.without(np.flatnonzero(~is_tested))
    if len(tested) < 2:
        raise WilnetError(Notice("tasks.compare_too_few_chosen", count=len(tested)))
    positions = np.flatnonzero(is_tested)
    return [positions[fold] for fold in tested.folds(seed, count, ENOUGH_HELD_OUT)], tested


def _latest(graph: Graph, known: Known, only: Array | None) -> Array:
    """Return the latest labels, unless the times show that the predicted nodes are not later."""
    if graph.times is None:
        return np.empty(0, np.intp)
    has_others = np.isfinite(np.delete(graph.times, known.nodes)).any()
    if has_others and not is_forecast(graph, known.nodes):
        return np.empty(0, np.intp)
    positions = np.flatnonzero(np.ones(len(known), bool) if only is None else only[known.nodes])
    if not (latest := positions[latest_labels(graph, known.nodes[positions])]).size:
        raise WilnetError(Notice("tasks.compare_times_alike"))
    return latest


def _without_untested(graph: Graph, known: Known, latest: Array) -> tuple[Known, Array]:
    """Forget the labels outside `only` that are as late as the tested ones. Renumber those."""
    assert graph.times is not None
    times, nodes = graph.times[known.nodes], known.nodes[latest]
    known = known.without(np.setdiff1d(np.flatnonzero(times >= times[latest].min()), latest))
    return known, np.searchsorted(known.nodes, nodes)
