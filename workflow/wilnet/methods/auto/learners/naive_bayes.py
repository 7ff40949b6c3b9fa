"""Bernoulli naive Bayes on the tags, with Bayesian feature selection."""

import numpy as np
from scipy import sparse
from scipy.special import betaln, expit, logit

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners.base import TrainingSet, base_learner
from wilnet.representations import features, per_graph
from wilnet.solvers.products import product


@per_graph
def _presence(graph: Graph) -> sparse.csr_array:
    return (features.tfidf(graph) != 0).astype(np.float32)


@base_learner("telling_tags", bases.OWN_FEATURES, applies=features.has_tags, uses_features=True)
def naive_bayes(train: TrainingSet[Known]) -> Array:
    """Find the few informative tags, whose effect a regression on all tags would dilute.

    A tag either has one rate in all classes, or a rate for each class under a beta prior. Its
    rates are shrunk to the overall one by the posterior probability of the first hypothesis.
    """
    presence, known, strength = _presence(train.graph), train.known, settings.TAG_PSEUDO_COUNT
    overall = ((presence.sum(axis=0) + 0.5) / (known.node_count + 1))[:, None].astype(np.float64)
    present = presence[known.nodes].T @ known.rows
    absent, alpha, beta = known.counts - present, strength * overall, strength * (1 - overall)
    if_informative = betaln(present + alpha, absent + beta) - betaln(alpha, beta)
    if_not = present * np.log(overall) + absent * np.log1p(-overall)
    log_bayes_factor = (if_informative - if_not).sum(axis=1, keepdims=True)
    informative = expit(log_bayes_factor + logit(settings.INFORMATIVE_TAG_PRIOR))
    rates = overall + informative * ((present + alpha) / (known.counts + strength) - overall)
    logits = product(presence, logit(rates).astype(np.float32)) + np.log1p(-rates).sum(axis=0)
    logits -= logits.mean(axis=1, keepdims=True)
    return logits / max(1, logits.std() / settings.MAX_NAIVE_BAYES_STD)
