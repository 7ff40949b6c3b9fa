"""The uncertainty of predicted classes. All of it comes from one set of held-out predictions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wilnet.evaluation.classify import Prediction
from wilnet.evaluation.decision import BALANCED, class_weights
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import HeldOut
from wilnet.numerics.arrays import take
from wilnet.uncertainty import conformal, covariate_shift, performance, settings
from wilnet.uncertainty.label_noise import extended, mislabel_probabilities
from wilnet.uncertainty.performance import Estimate, Outcomes


def typical_rows(
    prediction: Prediction, known: Known, predict_held_out: Callable[[bool], HeldOut]
) -> Array:
    """Return probabilities that show how large the method takes each class to be."""
    is_predicted = prediction.predicted(known)
    if covariate_shift.is_batch(is_predicted, known.nodes):
        return predict_held_out(False).probabilities
    return np.asarray(prediction.probabilities[is_predicted])


@dataclass(eq=False, kw_only=True)
class ClassUncertainty:
    """Each part is computed when it is first used."""

    graph: Graph
    known: Known
    prediction: Prediction
    objective: str
    predict_held_out: Callable[[bool], HeldOut]  # True asks for every known node
    is_calibrated: bool
    only: Array | None = None  # a mask of the nodes to speak of
    is_active: Array | None = None  # a mask of the labels that active learning chose

    @property
    def rests_on_active(self) -> bool:
        """Whether too few other labels were held out to evaluate without the chosen ones."""
        return covariate_shift.includes_active(self._subset, self.is_active)

    @cached_property
    def _of_all(self) -> "ClassUncertainty":
        return replace(self, only=None)

    @property
    def can_be_evaluated(self) -> bool:
        return bool(self.known.counts.max() > 1 and self.held_out.nodes.size > 1)

    @property
    def is_shift_measured(self) -> bool:
        """Whether `shift` has been computed."""
        return "shift" in vars(self)

    @property
    def is_evaluated(self) -> bool:
        """Whether `expected_accuracy` has been computed."""
        return "expected_accuracy" in vars(self)

    @cached_property
    def shift(self) -> covariate_shift.CovariateShift:
        is_predicted = self.prediction.predicted(self.known)
        unadjusted = self.prediction.unadjusted
        return covariate_shift.measure_shift(
            self.graph,
            self.known.nodes,
            is_predicted,
            only=self.only,
            among=self._subset,
            needs_path=self.graph.features is None or not self.prediction.reachable.all(),
            prior_shift=covariate_shift.prior_shift_weights(self.known, unadjusted, is_predicted),
            rows=self.known.rows,
        )

    @cached_property
    def _subset(self) -> Array | None:
        return covariate_shift.evaluation_subset(
            self.only, lambda: self.predict_held_out(False).nodes, self.is_active
        )

    @cached_property
    def held_out(self) -> HeldOut:
        """The held-out predictions in the evaluation subset."""
        found = self.predict_held_out(False)
        return found if self._subset is None else take(found, self._subset[found.nodes])

    def classes_of(self, nodes: Array) -> Array:
        return self.known.classes[np.searchsorted(self.known.nodes, nodes)]

    @cached_property
    def held_out_classes(self) -> Array:
        unadjusted = replace(self.prediction, probabilities=self.prediction.unadjusted)
        typical = typical_rows(unadjusted, self.known, self.predict_held_out)
        weights = class_weights(typical, self.objective)
        return np.asarray((self.held_out.probabilities * weights).argmax(axis=1))

    @cached_property
    def outcomes(self) -> Outcomes:
        found, chosen = self.held_out, self.held_out_classes
        confidence = found.probabilities[np.arange(chosen.size), chosen]
        return Outcomes(found.nodes, chosen == self.classes_of(found.nodes), confidence)

    @cached_property
    def confidence(self) -> Array:
        classes = self.prediction.classes
        return self.prediction.probabilities[np.arange(classes.size), classes]

    @cached_property
    def _correction(self) -> performance.Corrected:
        return performance.accuracy_under_shift(
            self.outcomes, self.shift, self.confidence, self.is_calibrated
        )

    @cached_property
    def expected_accuracy(self) -> Estimate | None:
        """The accuracy on the predicted nodes with a 95% interval, or None if it is unknowable."""
        if not self.can_be_evaluated or not self.shift.predicted.size or self.shift.groups:
            return None
        if self.shift.is_biased:
            return self._correction.accuracy
        # With labels chosen per class, confidence is not calibrated for the network's own shares.
        is_comparable = self.is_calibrated and not self.shift.is_per_class
        is_usual = self.prediction.predicted(self.known)
        if self._subset is not None:
            is_usual &= self._subset
        usual = float(self.confidence[is_usual].mean())
        if self.shift.forecast:
            # A fall in confidence from the latest labels to the later nodes counts in full.
            later = self.confidence[self.shift.predicted].mean()
            usual = float(max(later, self.outcomes.confidence.mean()))
        confidence = self.confidence if is_comparable else None
        found = performance.accuracy_if_random(self.outcomes, self.shift, confidence, usual)
        if self.shift.forecast:
            return performance.accuracy_under_drift(found, self.outcomes, self.shift)
        return found

    @property
    def is_flattened(self) -> bool:
        """Whether `probabilities` are corrected for a shift."""
        if self.only is not None:
            return self._of_all.is_flattened
        may_be = self.is_calibrated and not self.shift.is_batch
        return may_be and self.shift.is_biased and self.can_be_evaluated

    @cached_property
    def probabilities(self) -> Array:
        """The probabilities, mixed with uniform ones where a shift made them overconfident.

        Nodes that enough labels resemble keep theirs, as a correction would only blur their order.
        """
        if self.only is not None:
            return self._of_all.probabilities
        probabilities = self.prediction.probabilities
        if not self.is_flattened:
            return probabilities
        uniform = 1 / self.known.class_count
        kept = (self._correction.confidence - uniform) / np.maximum(self.confidence - uniform, 1e-9)
        kept = np.where(self.confidence > uniform, kept.clip(settings.MIN_KEPT_CONFIDENCE, 1), 1)
        kept = 1 - (1 - kept) * self.shift.underrepresentation
        kept[~self.prediction.predicted(self.known)] = 1
        return np.asarray(kept[:, None] * probabilities + (1 - kept[:, None]) * uniform)

    @property
    def baseline_accuracy(self) -> float:
        """The accuracy of always predicting the commonest class."""
        known = self.known
        if self.shift.forecast and self.can_be_evaluated:
            return float(np.mean(self.classes_of(self.held_out.nodes) == known.counts.argmax()))
        weights = self.shift.weights[known.nodes]
        if self._subset is not None:
            weights = weights * self._subset[known.nodes]
        return float(np.bincount(known.classes, weights).max() / weights.sum())

    @property
    def recalls(self) -> Array:
        """Each class's recall on the held-out labels, or NaN for a class that has none."""
        classes, count = self.classes_of(self.outcomes.nodes), self.known.class_count
        sizes = np.bincount(classes, minlength=count)
        hits = np.bincount(classes, self.outcomes.is_correct, count)
        return hits / np.where(sizes, sizes, np.nan)

    @property
    def ranks_a_class(self) -> bool:
        """Whether some class's held-out members get higher probabilities of it than other nodes.

        It is a Mann-Whitney test for each class, with Bonferroni's correction.
        """
        from scipy.stats import mannwhitneyu

        classes, found = self.classes_of(self.held_out.nodes), self.held_out.probabilities
        groups = [(found[classes == k, k], found[classes != k, k]) for k in np.unique(classes)]
        tests = [mannwhitneyu(*g, alternative="greater").pvalue for g in groups if g[1].size]
        return bool(min(tests, default=1) * len(groups) < settings.RANKING_ALPHA)

    def doubt(self, everyone: bool) -> tuple[Array, Array]:
        """Return known nodes, and the probability that each label is wrong.

        Without `everyone`, they are only the nodes that were held out anyway. The only label of a
        class cannot be tested, because without it nothing can predict that class.
        """
        found = self.predict_held_out(False)
        if is_more := everyone and found.nodes.size < len(self.known):
            found = self.predict_held_out(True)
        classes = self.classes_of(found.nodes)
        tested = self.known.counts[classes] > 1
        doubts = (
            found.nodes[tested],
            mislabel_probabilities(found.probabilities[tested], classes[tested]),
        )
        return extended(self.doubt(everyone=False), doubts) if is_more else doubts

    def sets(self, coverage: float) -> Array:
        """Return conformal sets, as nodes x classes. Each holds at least the predicted class."""
        found, shift = self.held_out, self.shift
        held_out, final = found.probabilities, self.prediction.unadjusted
        if shift.needs_plain_sets:
            held_out, final = (np.tile(self.known.shares, (len(p), 1)) for p in (held_out, final))
        least = conformal.thresholds(
            held_out,
            self.classes_of(found.nodes),
            shift.weights[found.nodes],
            coverage,
            self.objective == BALANCED,
            shift.weights if shift.is_biased else None,
        )
        sets = final >= least
        sets[self.known.nodes] = False
        sets[np.arange(len(sets)), self.prediction.classes] = True
        if self.only is not None:
            sets[~self.only] = self._of_all.sets(coverage)[~self.only]
        return np.asarray(sets)
