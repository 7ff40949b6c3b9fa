"""`wilnet score`: a saved table of predictions against labels that were held back."""

import json
from argparse import Namespace
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wilnet.cli.printing import print_text, tell
from wilnet.data.dataset import Dataset
from wilnet.data.spellings import as_index, as_texts, rounded_ids
from wilnet.data.targets import Classes, Multilabel, Numbers, Target
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.progress.stages import stage
from wilnet.readers.own_tables import layouts
from wilnet.readers.own_tables.additions import edited_rows, saved_predictions
from wilnet.readers.own_tables.files import as_loaded, open_own
from wilnet.readers.own_tables.layouts import KNOWN, NODE, PREDICTED
from wilnet.readers.own_tables.predictions import SavedPredictions
from wilnet.readers.own_tables.table import OwnTable, recognise
from wilnet.readers.source import opened
from wilnet.readers.tables.typed import as_file_text
from wilnet.readers.targets.truth import check_order, read_truth
from wilnet.tasks.classes.metrics import score_classes
from wilnet.tasks.common import scoring
from wilnet.tasks.multilabel.metrics import score_multilabel
from wilnet.tasks.values.metrics import score_values
from wilnet.wording import amount, count_of, quote_some

_PERCENT, _FRACTION = "{:.1%}".format, "{:z.3f}".format
# Each metric's title, and how it is written.
_METRICS = {
    "accuracy": ("accuracy", _PERCENT),
    "balanced_accuracy": ("balanced accuracy", _PERCENT),
    "micro_f1": ("micro-F1", _PERCENT),
    "macro_f1": ("macro-F1", _PERCENT),
    "exact_match": ("exact match", _PERCENT),
    "precision": ("precision", _PERCENT),
    "recall": ("recall", _PERCENT),
    "roc_auc": ("ROC AUC", _FRACTION),
    "average_precision": ("average precision", _FRACTION),
    "log_loss": ("log loss", _FRACTION),
    "calibration_error": ("calibration error", _PERCENT),
    "mean_absolute_error": ("mean absolute error", amount),
    "root_mean_squared_error": ("root mean squared error", amount),
    "r2": ("R²", _FRACTION),
    "spearman": ("Spearman correlation", _FRACTION),
    "coverage": ("coverage", _PERCENT),
}


def run(arguments: Namespace) -> None:
    if (arguments.truth is None) == (arguments.truth_file is None):
        raise WilnetError(Notice("truth.not_named"))
    own, given = _read(arguments.predictions), vars(arguments)
    options = {name: given[name] for name in scoring.TRUTH_OPTIONS}
    stage("Scoring")
    truth, classes = arguments.truth or arguments.truth_file, saved_predictions(own)
    if classes is None:
        scores, remarks = _score_values(own, truth, options)
    else:
        scores, remarks = _score_classes(own, classes, truth, options)
    if (is_edited := edited_rows(own, classes) & own.is_marked(PREDICTED)).any():
        warn(
            Notice("truth.predictions_changed", title=own.layout.title, ids=_nodes(own)[is_edited])
        )
    if arguments.json:
        text = json.dumps({k: None if np.isnan(v) else v for k, v in scores.items()}, indent=2)
    else:
        text = "\n".join(lines(scores))
    print_text(f"{text}\n")
    tell(*remarks)


def lines(scores: Mapping[str, float]) -> list[str]:
    """Return a table with a row for each metric."""
    rows = [
        [f"On {count_of(int(scores['nodes']), 'predicted node')}", "score", "guessing", "stated"]
    ]
    for name, (title, written) in _METRICS.items():
        if name not in scores:
            continue
        keys = name, f"baseline_{name}", *(f"expected_{name}{end}" for end in ("", "_low", "_high"))
        own, guessed, stated, low, high = (
            "" if np.isnan(value := scores.get(key, np.nan)) else written(value) for key in keys
        )
        if low:
            stated += f" (95% interval {low} to {high})"
        elif f"expected_{name}" in scores:
            stated = stated or "withheld"
        elif name == "accuracy":
            stated = f"{written(scores['mean_confidence'])} (the mean confidence)"
        rows.append([title, own or "undefined", guessed, stated])
    first, second, third = (max(len(row[column]) for row in rows) for column in range(3))
    return [f"{a:{first}}  {b:>{second}}  {c:>{third}}  {d}".rstrip() for a, b, c, d in rows]


def legend(names: pd.Index, known_shares: Array) -> str:
    """Say what guessing is, and for two classes, which one is looked for."""
    common = int(known_shares.argmax())
    text = f"Guessing is always {quote_some(names[[common]])}, the commonest known class."
    if len(names) == 2:
        text += f" Precision, recall and their average are of {quote_some(names[[1 - common]])}."
    return text


def _read(path: str) -> OwnTable:
    with opened(path, None, Option("label_part")) as source:
        source.part_option = "a file of its own"
        found = open_own(source)
        own = None if found is None else recognise(as_loaded(found))
        if own is not None and own.layout is layouts.RANKING:
            raise WilnetError(Notice("truth.ranking"))
        if own is None or own.answer is None or own.ids in (own.answer, own.marker):
            raise WilnetError(Notice("truth.not_predictions", id_column=NODE))
        own.check_words()
        if len(repeated := (nodes := _nodes(own))[nodes.duplicated()]):
            remedy = rounded_ids(as_texts(repeated)) or Notice("truth.keep_one_row")
            raise WilnetError(Notice("truth.repeated_nodes", ids=repeated, remedy=remedy))
        if not (own.is_marked(KNOWN).any() and own.is_marked(PREDICTED).any()):
            raise WilnetError(Notice("truth.partial_table"))
    return own


def _nodes(own: OwnTable) -> pd.Index:
    """Return the ids as text. A row without one, such as a total, gets its number instead."""
    cells = enumerate(own.cells(own.ids).tolist(), 1)
    return as_index([as_file_text(cell) or f"row {number}" for number, cell in cells])


def _read_truth(
    own: OwnTable, answers: pd.Series, truth: str, options: dict[str, Any], kind: type[Target]
) -> Dataset:
    dataset = read_truth(truth, answers, own.is_marked(PREDICTED), options, kind)
    check_order(dataset, answers, own.is_marked(KNOWN))
    return dataset


def _score_values(
    own: OwnTable, truth: str, options: dict[str, Any]
) -> tuple[dict[str, float], list[str]]:
    values, is_counted = pd.Series(own.numbers(own.answer), _nodes(own)), own.is_marked(PREDICTED)
    intervals = pd.DataFrame({end: own.numbers(own.position(end)) for end in ("low", "high")})
    has_gaps = values.isna().to_numpy() | intervals.isna().any(axis=1).to_numpy()
    _refuse_damage(values.index[is_counted & has_gaps])
    dataset = _read_truth(own, values, truth, options, Numbers)
    mean = values[own.is_marked(KNOWN)].mean()
    scores = score_values(dataset, is_counted, values, intervals, mean)
    return scores, [*notes(dataset), f"Guessing is always {amount(mean)}, the known mean."]


def _score_classes(
    own: OwnTable, classes: SavedPredictions, truth: str, options: dict[str, Any]
) -> tuple[dict[str, float], list[str]]:
    is_counted, names, shares = own.is_marked(PREDICTED), classes.names, classes.known_shares
    labels = classes.labels(as_lists=False).set_axis(_nodes(own))
    _refuse_damage(labels.index[is_counted & ~classes.is_complete])
    dataset = _read_truth(
        own, labels, truth, options, Multilabel if classes.is_multilabel else Classes
    )
    if classes.is_multilabel:
        scores = score_multilabel(dataset, is_counted, labels, names, shares)
        return scores, [*notes(dataset), "Guessing is always the commonest known labels."]
    probabilities = pd.DataFrame(classes.probabilities, columns=names)
    sets = None if (found := classes.sets()) is None else pd.DataFrame(found)
    scores = score_classes(dataset, is_counted, labels, probabilities, shares, sets)
    return scores, [*notes(dataset), legend(names, shares)]


def _refuse_damage(nodes: pd.Index) -> None:
    if len(nodes):
        raise WilnetError(Notice("truth.incomplete_predictions", ids=nodes))


def notes(truth: Dataset) -> list[str]:
    """Return how the truth was read. Nodes that only it names have had their warning."""
    return [str(note) for note in truth.notes if note.code != "ids.added_nodes"]
