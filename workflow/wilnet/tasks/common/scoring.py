"""Score predictions against held-back labels, beside guessing and beside what was stated.

A metric NAME has the score of guessing as `baseline_NAME`, and what was stated as `expected_NAME`.
Guessing gives every node the commonest known class, or the mean of the known values.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.data.spellings import as_index, class_key
from wilnet.errors import WilnetError, count_of, quote_some, recorded_warnings, warn
from wilnet.evaluation import metrics
from wilnet.graph import Array, Cleaning, Graph
from wilnet.options import InputOptions
from wilnet.readers.network import Network
from wilnet.readers.nodes.matching import positions
from wilnet.readers.targets.classes import attach_labels
from wilnet.readers.targets.multilabel import attach_memberships
from wilnet.readers.targets.truth import check_column
from wilnet.readers.targets.values import attach_values
from wilnet.uncertainty.performance import Estimate

# The input options that concern a table of true answers.
TRUTH_OPTIONS = (
    "id_column",
    "label_column",
    "unknown",
    "label_header",
    "label_part",
    "label_separator",
    "delimiter",
    "decimal",
    "encoding",
)


def _without_edges(nodes: pd.Index) -> Network:
    """Return a network of these nodes alone, which the readers of labels can match ids with."""
    return Network(Graph(sparse.csr_array((len(nodes), len(nodes)))), Cleaning(), nodes)


def read_truth(
    truth: Any,
    answers: pd.Series,
    is_counted: Array,
    options: Mapping[str, Any],
    *,
    like: Network | None = None,
    as_numbers: bool = False,
    multilabel: bool = False,
) -> Network:
    """Read true answers, in any form that labels can have, into a network.

    That starts with the nodes of the predicted `answers`, of which a mask says which are scored.
    `like` is the network that was predicted, if it is at hand. It then decides the kind of answer,
    its attributes may hold the truth, and its column of labels is tried first in a table.
    """
    if truth is None:
        raise WilnetError("There is no truth to score against. Give the held-back labels.")
    if like is not None:
        as_numbers, multilabel = like.values is not None, like.memberships is not None
    attach = attach_values if as_numbers else attach_memberships if multilabel else None

    def read(given: Any, **more: Any) -> Network:
        network = _without_edges(answers.index)
        if like is not None and not like.sides:
            network.attributes, network.headings = like.attributes, like.headings
            network.other_ids, network.in_id_order = like.other_ids, like.in_id_order
        chosen = InputOptions(**{"multilabel": multilabel, **more, **options})
        if attach:
            attach(network, given, chosen)
        else:
            attach_labels(network, given, chosen, required=True)
        return network

    if like is not None and isinstance(truth, str) and truth in like.attributes:
        return read(None, label_column=truth)
    if options.get("label_column") is not None:
        return read(truth)
    headings = [] if like is None else like.class_sources
    attempts = [headings] if multilabel and headings else [[each] for each in headings]
    for columns in [*attempts, None]:
        try:
            with recorded_warnings(silent=True) as warnings:
                network = read(truth, label_column=columns)
            break
        except WilnetError:
            if columns is None:
                raise
    check_column(network, answers, is_counted)
    for message in warnings:
        warn(message)
    return network


def score_classes(
    truth: Network,
    is_counted: Array,
    labels: pd.Series,
    probabilities: pd.DataFrame,
    known_shares: Array,
    sets: pd.DataFrame | None,
) -> dict[str, float]:
    """A true class that had no known node counts as one that was never predicted."""
    rows, names = _scored(truth, is_counted), probabilities.columns
    columns = _columns(truth, names, rows)
    count, actual = max(len(names), columns.max() + 1), columns[truth.classes[rows]]
    padding = (0, 0), (0, count - len(names))
    scores = np.pad(probabilities.to_numpy(dtype=np.float64)[rows], padding)
    predicted, shares = names.get_indexer(pd.Index(labels.iloc[rows].tolist())), known_shares

    def scored(classes: Array, scores: Array) -> dict[str, float]:
        found = metrics.classification_scores(actual, classes, np.bincount(actual, minlength=count))
        del found["minority_recall"]
        if count == 2:
            rare = 1 - int(shares.argmax())
            found |= metrics.detection_scores(actual == rare, classes == rare)
            found |= metrics.ranking_scores(actual == rare, scores[:, rare])
        return found | {"log_loss": metrics.log_loss(actual, scores)}

    guesses = np.pad(np.tile(shares, (rows.size, 1)), padding)
    found = _beside(rows, scored(predicted, scores), scored(guesses.argmax(axis=1), guesses))
    everyone, is_correct = np.arange(rows.size), predicted == actual
    confidence = scores[everyone, predicted]
    found["mean_confidence"] = confidence.mean()
    found["calibration_error"] = metrics.calibration_error(
        metrics.calibration_bins(confidence, is_correct)
    )
    if sets is not None:
        found["coverage"] = np.pad(sets.to_numpy()[rows], padding)[everyone, actual].mean()
    return found


def score_memberships(
    truth: Network, is_counted: Array, labels: pd.Series, names: pd.Index, known_shares: Array
) -> dict[str, float]:
    """Guessing gives each node the commonest label, and any other that most known nodes have."""
    assert truth.memberships is not None
    rows = _scored(truth, is_counted)
    columns = _columns(truth, names, rows)
    actual, predicted, guessed = np.zeros((3, rows.size, max(len(names), columns.max() + 1)), bool)
    actual[:, columns] = truth.memberships[rows].toarray()
    numbers = {name: number for number, name in enumerate(names)}
    for row, own in zip(predicted, labels.iloc[rows], strict=True):
        row[[numbers[name] for name in own]] = True
    guessed[:, [known_shares.argmax(), *np.flatnonzero(known_shares > 0.5)]] = True
    return _beside(
        rows, *(metrics.multilabel_scores(actual, each) for each in (predicted, guessed))
    )


def score_values(
    truth: Network, is_counted: Array, values: pd.Series, intervals: pd.DataFrame, known_mean: float
) -> dict[str, float]:
    rows = _scored(truth, is_counted)
    actual, estimates = np.asarray(truth.values)[rows], values.to_numpy()[rows]
    both = (
        metrics.regression_scores(actual, x) for x in (estimates, np.full(rows.size, known_mean))
    )
    low, high = intervals.to_numpy()[rows].T
    return _beside(rows, *both) | {"coverage": float(np.mean((low <= actual) & (actual <= high)))}


def stated(name: str, expected: Estimate | float | None) -> dict[str, float]:
    """Return the entries for what was stated of a metric. They are NaN if it was withheld."""
    if isinstance(expected, float):
        return {f"expected_{name}": expected}
    keys = (f"expected_{name}{ending}" for ending in ("", "_low", "_high"))
    return dict(zip(keys, expected or [np.nan] * 3, strict=True))


def _beside(rows: Array, own: dict[str, float], guessed: dict[str, float]) -> dict[str, float]:
    found: dict[str, float] = {"nodes": rows.size}
    for name, value in own.items():
        found |= {name: value, f"baseline_{name}": guessed[name]}
    return found


def _scored(truth: Network, is_counted: Array) -> Array:
    """Return the rows of the counted nodes that have a true answer."""
    has_truth = truth.classes[: is_counted.size] >= 0
    if strangers := truth.nodes[is_counted.size :].tolist():
        warn(
            f"The truth names {count_of(len(strangers), 'node')} that the predictions lack, which "
            f"are not scored: {quote_some(strangers)}."
        )
    if not (rows := np.flatnonzero(is_counted & has_truth)).size:
        raise WilnetError(
            f"The truth has {count_of(int(has_truth.sum()), 'node')} of the network, but none that "
            "was predicted: they were known, unreachable or not chosen. Score against labels that "
            "the prediction did not see."
        )
    return rows


def _columns(truth: Network, names: pd.Index, rows: Array) -> Array:
    """Return the column of each true class. Those that were not predicted come after the others."""
    columns = positions(names, truth.class_names)
    ours, theirs = (as_index([*map(class_key, each)]) for each in (names, truth.class_names))
    columns = np.where(columns < 0, positions(ours, theirs), columns)
    if (columns < 0).all():
        raise WilnetError(
            f"The true classes ({quote_some(truth.class_names)}) are not those that were predicted "
            f"({quote_some(names)}). Spell them alike, or choose another --label-column."
        )
    is_present = (
        np.isin(np.arange(columns.size), truth.classes[rows])
        if truth.memberships is None
        else truth.memberships[rows].sum(axis=0) > 0
    )
    if (is_new := (columns < 0) & is_present).any():
        warn(
            f"The truth has {count_of(int(is_new.sum()), 'class', 'classes')} that no known node "
            f"has: {quote_some(truth.class_names[is_new])}. Nodes of such a class count as wrong. "
            "If a name means 'not known', declare it with --unknown."
        )
    return np.where(is_new, len(names) + np.cumsum(is_new) - 1, columns)
