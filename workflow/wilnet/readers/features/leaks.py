"""Notice a feature that is the class in disguise."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from wilnet.data.dataset import Dataset
from wilnet.data.targets import Classes, Numbers
from wilnet.errors import warn
from wilnet.graph import Array
from wilnet.known import Known
from wilnet.notices import Notice
from wilnet.readers.graphs.cells import COMPONENTS

_MOST_LABELS = 2000
_ERRORS_ALLOWED = 0.02


def telltale_feature(features: Any, known: Known) -> int | None:
    """Return a column whose highest or lowest values are one class's members, beyond any chance."""
    if known.class_count < 2:
        return None
    step = len(known) // _MOST_LABELS + 1
    rows, classes = features[known.nodes[::step]], known.classes[::step]
    sizes, count = np.bincount(classes, minlength=known.class_count), classes.size
    log_ways = gammaln(count + 1) - gammaln(sizes + 1) - gammaln(count - sizes + 1)
    telling = np.flatnonzero(log_ways > np.log(100 * features.shape[1] * known.class_count))
    if not telling.size:
        return None
    filled = np.asarray((rows != 0).sum(axis=0)).ravel()
    columns = np.flatnonzero(filled >= 0.9 * min(sizes[telling].min(), count - sizes.max()))
    values = rows[:, columns].toarray() if sparse.issparse(rows) else rows[:, columns]
    ordered = np.sort(values, axis=0)
    for each in telling[np.argsort(-sizes[telling])][:10]:
        size, members = sizes[each], values[classes == each]
        # Strictly beyond the best of the rest, so that ties do not count.
        extreme = np.maximum(
            (members > ordered[-size - 1]).sum(axis=0), (members < ordered[size]).sum(axis=0)
        )
        is_found = size - extreme <= _ERRORS_ALLOWED * min(size, count - size)
        if is_found.any():
            return int(columns[is_found.argmax()])
    return None


def telltale_measure(features: Any, values: Array) -> int | None:
    """Return a column that rises, or falls, with nearly every step of the known values."""
    nodes = np.flatnonzero(~np.isnan(values))
    nodes = nodes[:: nodes.size // _MOST_LABELS + 1]
    distinct, first = np.unique(values[nodes], return_index=True)
    if distinct.size < 10:
        return None
    rows = features[nodes[first]]
    steps = rows[1:] - rows[:-1]
    most = np.maximum(*(np.ravel(each.sum(axis=0)) for each in (steps > 0, steps < 0)))
    return int(most.argmax()) if most.max() >= (1 - _ERRORS_ALLOWED) * steps.shape[0] else None


def warn_of_leak(dataset: Dataset) -> None:
    """Warn if one feature alone gives the known classes or values away."""
    matrix, target = dataset.graph.features, dataset.target
    if matrix is not None and isinstance(target, Numbers):
        leak, what = telltale_measure(matrix, target.values), "the values"
    elif matrix is not None and isinstance(target, Classes):
        leak, what = telltale_feature(matrix, target.known), "a class"
    else:
        return
    # A principal component may well set a type of cell apart, and owes nothing to the labels.
    if leak is not None and (name := dataset.feature_names[leak].column) != COMPONENTS:
        warn(Notice("features.leak", name=name, what=what, noun=target.noun))
