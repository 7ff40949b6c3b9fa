"""Whether the nodes to be predicted are later than the labelled ones, and what follows from that.

Random folds would then test a method on its own period, and flatter it. So the latest labels are
held out instead, and predicted from the earlier ones (forward validation). Everything here depends
on which nodes have a label, and never on what the label is.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph

# These are conventions. They are not in settings.py, because every job of the study depends on this
# file. A few labels far ahead do not extend the labels' period. They lie beyond Tukey's fence,
# which is so many interquartile ranges wide, and beyond this quantile of the times.
FENCE, MOST_LABELS = 1.5, 0.9
# A task is a forecast if this share of the unlabelled nodes follows that period, beyond chance.
MIN_LATER_SHARE, LATER_P_VALUE = 0.3, 0.005
# Forward validation holds out so many labels, but within these shares of all. It needs the third.
LATEST_LABELS, LATEST_SHARES, MIN_LATEST_LABELS = 100, (0.25, 0.4), 5
# A column runs with time if, of so many successive parts of the labels, each exceeds this quantile
# of the part before. That is judged on a sample of so many rows.
TIME_PARTS, USUAL_QUANTILE, TIME_SAMPLE_ROWS = 3, 0.98, 10_000


def end_of_labels(graph: Graph, labelled: Array) -> float:
    """Return the time at which the labels' period ends, or infinity if they have no times."""
    if graph.times is None or not (times := _timed(graph.times[labelled])).size:
        return np.inf
    first, third, most = np.quantile(times, [0.25, 0.75, MOST_LABELS], method="lower")
    return float(times[times <= max(third + FENCE * (third - first), most)].max())


def is_forecast(graph: Graph, labelled: Array) -> bool:
    """Return whether a good part of the unlabelled nodes is later than the labels."""
    if graph.times is None or np.isinf(end := end_of_labels(graph, labelled)):
        return False
    from scipy.special import bdtr  # every job imports this module, and few have times

    own, others = _timed(graph.times[labelled]), _timed(np.delete(graph.times, labelled))
    share = np.sum(others > end) / max(others.size, 1)
    # Could a random sample have so few labels among them?
    is_chance = bdtr(np.sum(own > end), own.size, share) > LATER_P_VALUE
    return bool(share >= MIN_LATER_SHARE and not is_chance)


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
    """Return the features that run with time, such as the time itself and a serial number.

    Only the labelled nodes decide. An unusual value at a new node is evidence about that node.
    """
    if graph.features is None or graph.times is None:
        return np.empty(0, np.intp)
    nodes = labelled[np.isfinite(graph.times[labelled])]
    nodes = nodes[np.argsort(graph.times[nodes])][:: nodes.size // TIME_SAMPLE_ROWS + 1]
    if not nodes.size:
        return np.empty(0, np.intp)
    rows, times = graph.features[nodes], graph.times[nodes]
    # A column that is mostly 0 is no time, and there may be very many of those.
    columns = np.flatnonzero((rows != 0).mean(axis=0) >= 0.5)
    rows = sparse.csr_array(rows[:, columns]).toarray()
    rises, falls = (_is_clock(each, times) | _has_trend(each, times) for each in (rows, -rows))
    return columns[rises | falls]


def _is_clock(rows: Array, times: Array) -> Array:
    """Return a mask of the columns that rise with the ascending `times`, and only with them."""
    steps, is_later = np.diff(rows, axis=0), np.diff(times) > 0
    is_monotone = (steps[is_later] >= 0).all(axis=0) & (steps[~is_later] == 0).all(axis=0)
    # If all labels are of one time, the time's own column is constant too.
    return np.asarray(is_monotone & (steps.any(axis=0) == is_later.any()))


def _has_trend(rows: Array, times: Array) -> Array:
    """Return a mask of the columns in which each part of the rows mostly exceeds the one before."""
    ranks = (np.searchsorted(times, times) + np.searchsorted(times, times, "right")) / 2
    numbers = (TIME_PARTS * ranks / times.size).astype(int)  # nodes of one time stay together
    parts = [rows[numbers == number] for number in range(TIME_PARTS)]
    parts = [part for part in parts if len(part) >= MIN_LATEST_LABELS]
    is_rising = np.full(rows.shape[1], len(parts) > 1)
    for before, after in pairwise(parts):
        is_rising &= (after > np.quantile(before, USUAL_QUANTILE, axis=0)).mean(axis=0) > 0.5
    return is_rising


def without_time(graph: Graph, labelled: Array) -> Graph:
    """In a forecast, set the `time_columns` to 0, so that nothing extrapolates on them."""
    if not (is_forecast(graph, labelled) and (columns := time_columns(graph, labelled)).size):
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
