"""Whether the nodes to be predicted are later than the labelled ones, and what follows from that.

Random folds would then test a method on its own period, and flatter it. So the latest labels are
held out instead, and predicted from the earlier ones (forward validation). Everything here depends
on which nodes have a label, and never on what the label is.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph

# These are conventions. They are not in settings.py, because every job of the study depends on this
# file. A node is later than the labels if it follows this quantile of their times.
# A task is a forecast if such a share of the unlabelled nodes is, beyond chance.
MOST_LABELS, MIN_LATER_SHARE, LATER_P_VALUE = 0.9, 0.3, 0.005
# Forward validation holds out so many labels, but within these shares of all. It needs the third.
LATEST_LABELS, LATEST_SHARES, MIN_LATEST_LABELS = 100, (0.25, 0.4), 5
# A column runs with time if later nodes leave these quantiles, on a sample of so many rows.
USUAL_RANGE, TIME_SAMPLE_ROWS = (0.02, 0.98), 5000


def later_nodes(graph: Graph, labelled: Array) -> Array:
    """Return the unlabelled nodes that come after most labels, or none if those are only a few."""
    none = np.empty(0, np.intp)
    if graph.times is None or not (own := _timed(graph.times[labelled])).size:
        return none
    from scipy.special import bdtr  # every job imports this module, and few have times

    others = np.setdiff1d(np.flatnonzero(np.isfinite(graph.times)), labelled, assume_unique=True)
    cut = np.quantile(own, MOST_LABELS, method="lower")
    later = others[graph.times[others] > cut]
    share = later.size / max(others.size, 1)
    # Could a random sample have so few labels among them?
    is_chance = bdtr(np.sum(own > cut), own.size, share) > LATER_P_VALUE
    return none if share < MIN_LATER_SHARE or is_chance else later


def is_forecast(graph: Graph, labelled: Array) -> bool:
    return bool(later_nodes(graph, labelled).size)


def latest_labels(graph: Graph, labelled: Array) -> Array:
    """Return the positions in `labelled` of the latest quarter, or of more if labels are few.

    Nodes of one time stay together, and those without a time count as the earliest. The result is
    empty if the times allow no such split.
    """
    assert graph.times is not None
    times = np.nan_to_num(graph.times[labelled], nan=-np.inf)
    starts, counts = np.unique(times, return_counts=True)
    shares = np.cumsum(counts[::-1])[::-1] / times.size  # of the labels from each time on
    wanted = np.clip(LATEST_LABELS / times.size, *LATEST_SHARES)
    best = np.argmin(np.abs(np.log(shares / wanted)) + np.where(shares < 1, 0, np.inf))
    is_usable = shares[best] < 1 and shares[best] * times.size >= MIN_LATEST_LABELS
    return np.flatnonzero((times >= starts[best]) & is_usable)


def forward_fold(graph: Graph, labelled: Array) -> Array:
    """Return the positions to hold out in forward validation, or none if it does not apply."""
    return latest_labels(graph, labelled) if is_forecast(graph, labelled) else np.empty(0, np.intp)


def time_columns(graph: Graph, labelled: Array) -> Array:
    """Return the features in which most later nodes lie beyond nearly all earlier labels.

    These are the time itself, and whatever runs with it, such as a serial number.
    """
    if graph.features is None or not (later := later_nodes(graph, labelled)).size:
        return np.empty(0, np.intp)
    assert graph.times is not None
    earlier = labelled[~(graph.times[labelled] >= graph.times[later].min())]
    samples = [nodes[:: nodes.size // TIME_SAMPLE_ROWS + 1] for nodes in (earlier, later)]
    before, after = (graph.features[nodes] for nodes in samples)
    # A column that is mostly 0 at both cannot qualify, and there may be very many of those.
    is_filled = np.maximum((before != 0).mean(axis=0), (after != 0).mean(axis=0)) >= 0.5
    columns = np.flatnonzero(is_filled)
    before, after = (sparse.csr_array(rows[:, columns]).toarray() for rows in (before, after))
    low, high = np.quantile(before, USUAL_RANGE, axis=0)
    return columns[np.maximum((after < low).mean(axis=0), (after > high).mean(axis=0)) > 0.5]


def without_time(graph: Graph, labelled: Array) -> Graph:
    """Return the graph with its `time_columns` set to 0, so that nothing extrapolates on them."""
    if not (columns := time_columns(graph, labelled)).size:
        return graph

    def blanked() -> Graph:
        assert graph.features is not None
        is_kept = ~np.isin(np.arange(graph.features.shape[1]), columns)
        features = graph.features * is_kept
        if sparse.issparse(features):
            (features := sparse.csr_array(features)).eliminate_zeros()
        return replace(graph, features=features, _memo={})

    return replace(graph.memo(("without time", *columns.tolist()), blanked), times=graph.times)


def _timed(times: Array) -> Array:
    return np.asarray(times[np.isfinite(times)])
