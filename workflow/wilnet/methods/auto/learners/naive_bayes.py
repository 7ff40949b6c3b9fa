"""Naive Bayes on the few tags that tell, which a regression on all of them would dilute."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import betaln, expit, logit

from wilnet.graph import Array, Graph
from wilnet.methods.auto.learners.base import Case, Expert
from wilnet.methods.auto.learners.linear import OWN_BASIS, has_tags
from wilnet.representations import features
from wilnet.representations.edges import once
from wilnet.solvers.products import product

_TELLING_SHARE = 0.05  # of the tags, before any label is seen
_PRIOR_LABELS = 2
_LARGEST_SPREAD = 1.5  # tags come together, so their sum overstates


@once
def _presence(graph: Graph) -> sparse.csr_array:
    tags: Any = features.prepared(graph).tags
    return (tags != 0).astype(np.float32)


def _telling_tags(case: Case) -> Array:
    presence, known = _presence(case.graph), case.known
    overall = ((presence.sum(axis=0) + 0.5) / (known.node_count + 1))[:, None].astype(np.float64)
    having = presence[known.nodes].T @ known.rows
    lacking, first, second = (
        known.counts - having,
        _PRIOR_LABELS * overall,
        _PRIOR_LABELS * (1 - overall),
    )
    own_rates = betaln(having + first, lacking + second) - betaln(first, second)
    one_rate = having * np.log(overall) + lacking * np.log1p(-overall)
    tells = expit((own_rates - one_rate).sum(axis=1, keepdims=True) + logit(_TELLING_SHARE))
    rates = overall + tells * ((having + first) / (known.counts + _PRIOR_LABELS) - overall)
    scores = product(presence, logit(rates).astype(np.float32)) + np.log1p(-rates).sum(axis=0)
    scores -= scores.mean(axis=1, keepdims=True)
    return np.asarray(scores / max(1, scores.std() / _LARGEST_SPREAD))


TELLING_TAGS = Expert("telling_tags", OWN_BASIS, _telling_tags, has_tags, reads_features=True)
