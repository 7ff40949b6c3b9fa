"""Run a method. The Python API, the command line and the pipeline all come through here."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wilnet import methods
from wilnet.checks import check_count
from wilnet.errors import WilnetError
from wilnet.evaluation.decision import BALANCED, class_weights
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.representations.time_order import without_time
from wilnet.simulation.truth import Truth
from wilnet.solvers.probabilities import normalise, softmax
from wilnet.system import limits


@dataclass(frozen=True, eq=False, kw_only=True)
class Prediction:
    """Each node's class, its class probabilities, and whether a label can reach it."""

    classes: Array
    probabilities: Array
    reachable: Array
    params: dict[str, Any]
    held_out: Callable[[bool], methods.HeldOut] | None = None
    evidence: Callable[[], methods.Evidence] | None = None
    ratios: Array | None = None

    @property
    def unadjusted(self) -> Array:
        """The probabilities before the correction for prior shift, as held-out ones are."""
        found = self.probabilities
        return found if self.ratios is None else normalise(found / self.ratios, self.ratios)

    def predicted(self, known: Known) -> Array:
        """Return a mask of the nodes whose class was predicted."""
        mask = self.reachable.copy()
        mask[known.nodes] = False
        return mask

    def balanced(self, known: Known, typical: Array | None = None) -> "Prediction":
        """Return a copy in which all classes count alike in the decision.

        The classes' sizes come from `typical` rows of probabilities, by default the predicted ones.
        """
        mask, classes = self.predicted(known), self.classes.copy()
        rows = self.probabilities[mask]
        weights = class_weights(rows if typical is None else typical, BALANCED)
        classes[mask] = (rows * weights).argmax(axis=1)
        return replace(self, classes=classes)


def classify(
    graph: Graph,
    known: Known,
    method: methods.MethodLike,
    params: Mapping[str, Any] | None = None,
    seed: int = 0,
    validation: Known | None = None,
) -> Prediction:
    """Predict every node's class.

    Known labels come back as given. A node that no label reaches gets the known class
    shares, and so the commonest known class, which also wins every tie.
    """
    check_count("seed", seed, 0)
    limits.check_score_count(graph.node_count * known.class_count)
    function, graph = methods.load(method), without_time(graph, known.nodes)
    ranked, old_numbers = known.by_frequency()
    given = dict(params or {})
    if validation is not None and methods.takes_validation(function):
        given.setdefault("validation", _renumbered(validation, old_numbers))
    arguments = methods.arguments_for(function, given, seed)
    if not methods.uses_kinds(function):
        graph = graph.positive
    is_ours = methods.is_builtin(function) or methods.is_adapted(function)
    for name, value in (("features", graph.features), ("directed", graph.arcs is not None or None)):
        if value is not None and not is_ours and methods.declares(function, name, by_name=True):
            arguments.setdefault(name, deepcopy(value))
    if isinstance(arguments.get("truth"), Truth):  # the oracle's parameters follow the renumbering
        arguments["truth"] = arguments["truth"].restricted_to(old_numbers)
    if ranked.class_count == 1:
        fit = methods.Fit(np.ones((graph.node_count, 1)))
    else:
        # The matrix may be the caller's, and serves later splits: a user's method gets a copy.
        fit = function(*((graph, ranked) if is_ours else deepcopy((graph, ranked))), **arguments)
        if not isinstance(fit, methods.Fit):
            fit = methods.Fit(fit, dict(params or {}))

    probabilities = _probabilities(fit.scores, ranked, getattr(function, "__name__", "The method"))
    if graph.features is not None and (fit.uses_features or not is_ours):
        reachable = np.ones(graph.node_count, dtype=bool)
    else:
        reachable = graph.reachable_from(known.nodes)
    probabilities[~reachable] = ranked.shares
    probabilities[ranked.nodes] = 0
    probabilities[ranked.nodes, ranked.classes] = 1
    classes = old_numbers[probabilities.argmax(axis=1)]
    columns = np.full(known.class_count, -1)
    columns[old_numbers] = np.arange(old_numbers.size)

    def renumbered(rows: Array) -> Array:
        has_all = old_numbers.size == columns.size
        return (rows if has_all else np.pad(rows, ((0, 0), (0, 1)))).take(columns, axis=1)

    own_held_out, own_evidence = fit.held_out, fit.evidence

    def held_out(everyone: bool) -> methods.HeldOut:
        assert own_held_out
        found = own_held_out(everyone)
        return replace(found, probabilities=renumbered(found.probabilities))

    def evidence() -> methods.Evidence:
        assert own_evidence
        found = own_evidence()
        return replace(found, terms={name: renumbered(t) for name, t in found.terms.items()})

    return Prediction(
        classes=classes,
        probabilities=renumbered(probabilities),
        reachable=reachable,
        params=fit.params,
        held_out=held_out if own_held_out else None,
        evidence=evidence if own_evidence and methods.is_builtin(function) else None,
        ratios=None if fit.ratios is None else renumbered(fit.ratios[None])[0].clip(1e-9),
    )


def _renumbered(labels: Known, old_numbers: Array) -> Known:
    """Return labels with the classes' numbers as the method has them, without unknown classes."""
    new_numbers = np.full(labels.class_count, -1, dtype=np.intp)
    new_numbers[old_numbers] = np.arange(old_numbers.size)
    classes = new_numbers[labels.classes]
    is_kept = classes >= 0
    return Known(labels.node_count, old_numbers.size, labels.nodes[is_kept], classes[is_kept])


def _probabilities(scores: Any, known: Known, name: str) -> Array:
    scores = np.asarray(scores.toarray() if hasattr(scores, "toarray") else scores)
    expected = (known.node_count, known.class_count)
    if scores.shape != expected or scores.dtype.kind not in "biuf":
        raise WilnetError(
            f"{name} returned {scores.dtype} values of shape {scores.shape}. A method must "
            f"return one score per node and class: numbers of shape {expected}."
        )
    lowest, highest = float(scores.min()), float(scores.max())
    if not np.isfinite([lowest, highest]).all():
        raise WilnetError(
            f"{name} returned scores that are not finite. Check for a division by a zero "
            "degree, or rescale extreme weights."
        )
    if lowest < -1e-6 * abs(highest):  # signed scores, not rounding around zero
        return softmax(scores.astype(np.float64))
    return normalise(scores.clip(0) if lowest < 0 else scores, known.shares)
