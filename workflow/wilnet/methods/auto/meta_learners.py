"""The meta-learners, which weight the base learners by their out-of-fold predictions.

Both are Bayesian regressions with non-negative weights. A base learner's own loss sets its prior
mean weight. With few labels the weights stay near that prior, and with many they move freely.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.optimize import brentq, nnls

from wilnet.graph import Array
from wilnet.known import Values
from wilnet.methods import HeldOut, HeldOutValues
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners.base import Accepted, Learners
from wilnet.methods.auto.stacking import OutOfFold
from wilnet.numerics.arrays import take
from wilnet.solvers.probabilities import softmax
from wilnet.solvers.scale import Scale

_NEWTON_STEPS = 20


@dataclass(frozen=True, eq=False, kw_only=True)
class LogisticMetaLearner:
    """softmax(weights . logits + class_prior_weight * log prior), mixed with a uniform share."""

    weights: Array
    importances: Array
    class_prior_weight: float = 0.0
    unseen_share: float = 0.0  # of the nodes, those that seem to be of a class without any label

    def probabilities(self, logits: Array) -> Array:
        """Apply the softmax, and spread the probability of an unseen class evenly."""
        probabilities = softmax(logits)
        probabilities *= 1 - self.unseen_share
        probabilities += self.unseen_share / probabilities.shape[1]
        return probabilities

    def predict(self, rows: OutOfFold) -> HeldOut:
        log_prior, mask = _split_baseline(rows)
        logits = rows.predictions @ self.weights + self.class_prior_weight * log_prior
        return HeldOut(rows.nodes, self.probabilities(logits + mask))


def fit_logistic(
    learners: Learners[Accepted], rows: OutOfFold, loss_scale: float = settings.LOSS_SCALE
) -> LogisticMetaLearner:
    """Calibrate each base learner by temperature scaling, and then fit their weights together."""
    # A label whose class is missing from its training set estimates the share of unseen classes,
    # as in Good-Turing estimation. No weights could predict it, so it is left out of the fit.
    is_seen = np.isfinite(rows.baseline[np.arange(rows.targets.size), rows.targets])
    unseen_share = float(np.sum(~is_seen) / (is_seen.size + settings.UNSEEN_PSEUDO_COUNT))
    rows = take(rows, is_seen)
    logits, count = rows.predictions, len(rows.nodes)
    log_prior = _split_baseline(rows)[0][..., None]

    precision = np.diag([settings.TEMPERATURE_STD**-2, settings.CLASS_PRIOR_STD**-2])
    alone = [
        _fit_softmax(np.dstack([logits[..., i], log_prior]), rows, [1, weight], precision)
        for i, weight in enumerate(each.class_prior_weight for each in learners)
    ]
    scales, class_prior_weights = np.array([weights for weights, _ in alone]).T
    losses = _discounted(loss_scale, count) * np.array([loss for _, loss in alone])
    prior_mean = softmax((np.log([each.prior_odds for each in learners]) - losses)[None])[0]

    calibrated = logits * scales + log_prior * (class_prior_weights - 1)
    variances = prior_mean + settings.WEIGHT_FLOOR + count / settings.MANY_LABELS
    precision = _precision(
        prior_mean, settings.WEIGHT_STD**2 * variances, settings.COMMON_SCALE_STD
    )
    precision = linalg.block_diag(precision, settings.CLASS_PRIOR_STD**-2)
    fitted, _ = _fit_softmax(np.dstack([calibrated, log_prior]), rows, [*prior_mean, 1], precision)
    weights, centred = fitted[:-1] * scales, logits - logits.mean(axis=1, keepdims=True)
    sizes = weights * np.sqrt(np.sum(centred**2, axis=(0, 1))) + 1e-12 * prior_mean
    return LogisticMetaLearner(
        weights=weights,
        importances=sizes / sizes.sum(),
        class_prior_weight=fitted[-1] + fitted[:-1] @ (class_prior_weights - 1),
        unseen_share=unseen_share,
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class LinearMetaLearner:
    """The training mean plus a weighted sum of the centred predictions, on a transformed scale."""

    weights: Array
    importances: Array
    scale: Scale
    ignores_network: Array  # by base learner: whether it sees only a node's own features
    offset: float = 0.0  # see `_offset`

    def offset_on(self, scale: Scale) -> float:
        """Return the offset in the standard scores of a scale that was fitted to more values."""
        if scale.is_logarithmic != self.scale.is_logarithmic:
            return 0.0
        return self.offset * self.scale.std / scale.std

    def predict(self, rows: OutOfFold) -> HeldOutValues:
        means, centred = _centred(self.scale, rows)
        total, spread = weighted_sum_and_spread(centred, self.weights)
        alone = centred @ self.ignores_network / max(self.ignores_network.sum(), 1)
        means = means + self.offset
        estimates, alone = self.scale.estimates(means + total), self.scale.estimates(means + alone)
        return HeldOutValues(rows.nodes, estimates, spread=spread, without_network=alone)


def fit_linear(
    learners: Learners[Values], rows: OutOfFold, *, has_intercept: bool = False
) -> LinearMetaLearner:
    """Fit non-negative least squares to the out-of-fold predictions, leaving outliers out.

    In a forecast the level may have moved. An intercept leaves that to the offset, where the
    weights would otherwise amplify whatever runs with time.
    """
    scale = Scale.of(rows.targets)
    (means, centred), scores = _centred(scale, rows), scale.transform(rows.targets)
    is_inlier = ~scale.is_outlier(scores, centred.mean(axis=1))
    predictions, targets = centred[is_inlier], (scores - means)[is_inlier]
    centred = predictions
    if has_intercept and targets.size:
        centred, targets = centred - centred.mean(axis=0), targets - targets.mean()
    count = max(targets.size, 1)
    errors = (np.sum((centred - targets[:, None]) ** 2, axis=0) + 0.01) / count
    # With Gaussian errors, the log loss is count / 2 * log(mean squared error) plus a constant.
    losses = _discounted(settings.VALUE_LOSS_SCALE, count) * count / 2 * np.log(errors)
    mean = softmax(-losses[None])[0]
    variances = settings.VALUE_WEIGHT_STD**2 * (mean + settings.VALUE_WEIGHT_FLOOR)
    penalty = _precision(mean, variances, settings.VALUE_COMMON_SCALE_STD) * errors.min()
    weights = _nonnegative(centred.T @ centred + penalty, centred.T @ targets + penalty @ mean)

    sizes = 1e-12 * mean
    for learner, weight, own in zip(learners, weights, centred.T, strict=True):
        if learner.builds_on:  # that base learner gets the credit for its term
            base = learners.index(learner.builds_on)
            sizes[base] += weight * np.linalg.norm(centred[:, base])
            own = own - centred[:, base]
        sizes[learners.index(learner)] += weight * np.linalg.norm(own)
    is_own = np.array([each.basis == bases.OWN_FEATURES for each in learners])
    return LinearMetaLearner(
        weights=weights,
        importances=sizes / sizes.sum(),
        scale=scale,
        ignores_network=is_own,
        offset=_offset(scale, means[is_inlier] + predictions @ weights, rows.targets[is_inlier]),
    )


def _offset(scale: Scale, scores: Array, values: Array) -> float:
    """Return the shift of the scores that makes the estimates add up to the values, or else 0.

    On an arcsinh scale, that turns medians into means, much as Duan's (1983) smearing does. It is
    used only where a paired test shows that it lowers the squared error.
    """

    def errors(offset: float) -> Array:
        return scale.estimates(scores + offset) - values

    limit = settings.MAX_OFFSET
    if values.size < settings.MIN_OFFSET_VALUES or errors(-limit).sum() * errors(limit).sum() >= 0:
        return 0.0
    offset = float(brentq(lambda offset: errors(offset).sum(), -limit, limit))
    saved = errors(0) ** 2 - errors(offset) ** 2
    return offset if saved.mean() > settings.OFFSET_Z * saved.std() / saved.size**0.5 else 0.0


def weighted_sum_and_spread(predictions: Array, weights: Array) -> tuple[Array, Array]:
    """Return each row's weighted sum, and its weighted standard deviation (ensemble spread)."""
    shares = weights / max(weights.sum(), 1e-9)
    variance = predictions**2 @ shares - (predictions @ shares) ** 2
    return predictions @ weights, np.sqrt(variance.clip(0))


def _centred(scale: Scale, rows: OutOfFold) -> tuple[Array, Array]:
    """Return the transformed training means, and the transformed predictions less those."""
    means = scale.transform(rows.baseline)
    return means, scale.transform(rows.predictions) - means[:, None]


def _split_baseline(rows: OutOfFold) -> tuple[Array, Array]:
    """Split the log prior into its finite part, and a mask that is -inf for missing classes."""
    is_present = np.isfinite(rows.baseline)
    return np.where(is_present, rows.baseline, 0), np.where(is_present, 0, -np.inf)


def _discounted(loss_scale: float, count: int) -> float:
    return loss_scale * min(1, settings.FULLY_COUNTED_LABELS / max(count, 1)) ** 0.5


def _precision(mean: Array, variances: Array, common_std: float) -> Array:
    """Under the prior, each weight varies by itself, and all vary together by a common factor."""
    return np.linalg.inv(np.diag(variances) + common_std**2 * np.outer(mean, mean))


def _fit_softmax(
    inputs: Array, rows: OutOfFold, prior_mean: list[float], precision: Array
) -> tuple[Array, float]:
    """Return the posterior mode of non-negative weights, by Newton's method, and its loss.

    `inputs` is rows x classes x weights, and the prior is Gaussian.
    """
    truth, mask = (np.arange(rows.targets.size), rows.targets), _split_baseline(rows)[1]
    weights = mean = np.array(prior_mean, dtype=np.float64)
    flat, observed = inputs.reshape(-1, mean.size), inputs[truth].sum(axis=0)

    def evaluate(weights: Array) -> tuple[float, Array]:
        fitted = softmax((flat @ weights).reshape(mask.shape) + mask)
        penalty = (weights - mean) @ precision @ (weights - mean) / 2
        return float(penalty - np.log(fitted[truth] + 1e-300).sum()), fitted

    loss, fitted = evaluate(weights)
    for _ in range(_NEWTON_STEPS):
        expected = (fitted[:, None] @ inputs)[:, 0]
        gradient = precision @ (weights - mean) + expected.sum(axis=0) - observed
        hessian = precision + flat.T @ (flat * fitted.reshape(-1, 1)) - expected.T @ expected
        step = weights - _nonnegative(hessian, hessian @ weights - gradient)
        if gradient @ step < 1e-3:
            break
        while (attempt := evaluate(weights - step))[0] > loss and np.abs(step).max() > 1e-9:
            step /= 2
        weights = weights - step
        loss, fitted = attempt
    return weights, loss


def _nonnegative(hessian: Array, linear: Array) -> Array:
    """Return the x >= 0 that minimises x H x / 2 - linear x."""
    solution = np.linalg.solve(hessian, linear)
    if solution.min() >= 0:
        return solution
    root = np.linalg.cholesky(hessian)
    return nnls(root.T, np.linalg.solve(root, linear), maxiter=1000)[0]
