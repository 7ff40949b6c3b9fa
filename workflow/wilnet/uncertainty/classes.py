"""How far to trust a prediction. All of it comes from one set of held-out predictions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wilnet.evaluation.classify import Prediction
from wilnet.evaluation.decision import BALANCED, class_weights
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import HeldOut
from wilnet.uncertainty import conformal
from wilnet.uncertainty import performance as expectation
from wilnet.uncertainty.covariate_shift import Sampling, class_mix, examine, judges
from wilnet.uncertainty.label_noise import label_doubt
from wilnet.uncertainty.performance import Estimate, Trial


@dataclass(eq=False)
class Trust:
    """Each part is worked out when it is first asked for."""

    graph: Graph
    known: Known
    prediction: Prediction
    objective: str
    hold_out: Callable[[bool], HeldOut]
    is_calibrated: bool
    only: Array | None = None  # a mask of the nodes to speak of

    @cached_property
    def _of_all(self) -> "Trust":
        return replace(self, only=None)

    @property
    def can_be_judged(self) -> bool:
        return bool(self.known.counts.max() > 1 and self.held_out.nodes.size > 1)

    @cached_property
    def sampling(self) -> Sampling:
        is_predicted = self.prediction.predicted(self.known)
        return examine(
            self.graph,
            self.known.nodes,
            is_predicted,
            only=self.only,
            among=self._judges,
            needs_path=self.graph.features is None or not self.prediction.reachable.all(),
            mix=class_mix(self.known, self.prediction.as_labelled, is_predicted),
        )

    @cached_property
    def _judges(self) -> Array | None:
        return judges(self.only, lambda: self.hold_out(False).nodes)

    @cached_property
    def held_out(self) -> HeldOut:
        found = self.hold_out(False)
        rows = slice(None) if self._judges is None else self._judges[found.nodes]
        return HeldOut(found.nodes[rows], found.probabilities[rows])

    def classes_of(self, nodes: Array) -> Array:
        return self.known.classes[np.searchsorted(self.known.nodes, nodes)]

    @cached_property
    def held_out_classes(self) -> Array:
        predicted = self.prediction.as_labelled[self.prediction.predicted(self.known)]
        weights = class_weights(predicted, self.objective)
        return np.asarray((self.held_out.probabilities * weights).argmax(axis=1))

    @cached_property
    def trial(self) -> Trial:
        found, chosen = self.held_out, self.held_out_classes
        confidence = found.probabilities[np.arange(chosen.size), chosen]
        return Trial(found.nodes, chosen == self.classes_of(found.nodes), confidence)

    @cached_property
    def confidence(self) -> Array:
        classes = self.prediction.classes
        return self.prediction.probabilities[np.arange(classes.size), classes]

    @cached_property
    def _correction(self) -> tuple[Estimate | None, Array]:
        return expectation.corrected(self.trial, self.sampling, self.confidence, self.is_calibrated)

    @cached_property
    def expected_accuracy(self) -> Estimate | None:
        if not self.can_be_judged or not self.sampling.targets.size:
            return None
        if self.sampling.is_biased:
            return self._correction[0]
        # Labels chosen per class are not calibrated for the network's own mix of classes.
        is_comparable = self.is_calibrated and not self.sampling.is_per_class
        is_like_judges = self.prediction.predicted(self.known)
        if self._judges is not None:
            is_like_judges &= self._judges
        usual = float(self.confidence[is_like_judges].mean())
        confidence = self.confidence if is_comparable else None
        return expectation.as_sampled(self.trial, self.sampling, confidence, usual)

    @cached_property
    def probabilities(self) -> Array:
        """Flattened where unrepresentative labels made them overconfident. No order changes."""
        if self.only is not None:
            return self._of_all.probabilities
        probabilities = self.prediction.probabilities
        if not (self.is_calibrated and self.sampling.is_biased and self.can_be_judged):
            return probabilities
        even = 1 / self.known.class_count
        kept = (self._correction[1] - even) / np.maximum(self.confidence - even, 1e-9)
        kept = np.where(self.confidence > even, kept.clip(0.05, 1), 1)
        kept[~self.prediction.predicted(self.known)] = 1
        return np.asarray(kept[:, None] * probabilities + (1 - kept[:, None]) * even)

    @property
    def guessing(self) -> float:
        """The accuracy of always naming the commonest class."""
        known = self.known
        weights = self.sampling.weights[known.nodes]
        if self._judges is not None:
            weights = weights * self._judges[known.nodes]
        return float(np.bincount(known.classes, weights).max() / weights.sum())

    @property
    def recalls(self) -> Array:
        """By class, on held-out labels; NaN for a class that has none."""
        classes, count = self.classes_of(self.trial.nodes), self.known.class_count
        sizes = np.bincount(classes, minlength=count)
        return np.bincount(classes, self.trial.is_correct, count) / np.where(sizes, sizes, np.nan)

    def doubt(self, everyone: bool) -> tuple[Array, Array]:
        """Known nodes, and the doubt in each. Without `everyone`, those held out anyway.

        The only label of a class cannot be tested: without it, nothing can predict that class.
        """
        found = self.hold_out(False)
        if everyone and found.nodes.size < len(self.known):
            found = self.hold_out(True)
        classes = self.classes_of(found.nodes)
        tested = self.known.counts[classes] > 1
        return found.nodes[tested], label_doubt(found.probabilities[tested], classes[tested])

    def sets(self, coverage: float) -> Array:
        """Nodes x classes. A set holds its node's predicted class; a known node's only that."""
        found, sampling = self.held_out, self.sampling
        least = conformal.thresholds(
            found.probabilities,
            self.classes_of(found.nodes),
            sampling.weights[found.nodes],
            coverage,
            self.objective == BALANCED,
            sampling.weights if sampling.is_biased else None,
        )
        sets = self.prediction.as_labelled >= least
        sets[self.known.nodes] = False
        sets[np.arange(len(sets)), self.prediction.classes] = True
        if self.only is not None:
            sets[~self.only] = self._of_all.sets(coverage)[~self.only]
        return np.asarray(sets)
