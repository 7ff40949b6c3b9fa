"""`wilnet score`: a saved table of predictions against labels that were held back."""

import json
import sys
from argparse import Namespace
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wilnet.api import scoring
from wilnet.api.results.base import SEPARATOR
from wilnet.api.wording import amount
from wilnet.cli.printing import print_text
from wilnet.errors import WilnetError, count_of, quote_some
from wilnet.graph import Array
from wilnet.options import InputOptions
from wilnet.output.tables import without_mark
from wilnet.readers.detect import TYPED_TABLES, WORKBOOKS, detect
from wilnet.readers.network import Network
from wilnet.readers.nodes.label_table import open_node_table
from wilnet.readers.nodes.matching import NodeIds
from wilnet.readers.source import opened
from wilnet.readers.spellings import as_index
from wilnet.readers.tables.typed import as_file_text, read_typed
from wilnet.support.stages import stage

_OF_CLASSES = ["node", "label", "status", "confidence"]
_OF_VALUES = ["node", "value", "status", "low", "high"]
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
        raise WilnetError("score needs one table of held-back labels. Name it with --truth.")
    table, given = _read(arguments.predictions), vars(arguments)
    options = {name: given[name] for name in scoring.TRUTH_OPTIONS}
    stage("Scoring")
    score = _score_values if [*table.columns[:5]] == _OF_VALUES else _score_classes
    scores, remarks = score(table, arguments.truth or arguments.truth_file, options)
    if arguments.json:
        text = json.dumps({k: None if np.isnan(v) else v for k, v in scores.items()}, indent=2)
    else:
        text = "\n".join(lines(scores))
    print_text(f"{text}\n")
    for note in remarks:
        print(note, file=sys.stderr)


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


def _read(path: str) -> pd.DataFrame:
    """Return the cells as text, without the apostrophes that keep them from being formulas."""
    with opened(path, None, "a file of its own") as source:
        if (kind := detect(source)) in TYPED_TABLES:
            table = read_typed(source, kind).astype(object).map(as_file_text)
        elif kind in ("table", *WORKBOOKS):
            ids = NodeIds(scoring.without_edges(as_index(["node"])))
            options = InputOptions(label_header=True, comments=False)
            table = open_node_table(source, ids, options, "predictions").frame()
        else:
            table = pd.DataFrame()
        if [*table.columns[:3]] == ["node", "score", "rank"]:
            raise WilnetError(
                "It is a ranking, which has no class or value to score. To test it on held-back "
                "members, look up their `rank`."
            )
        if [*table.columns[:4]] != _OF_CLASSES and [*table.columns[:5]] != _OF_VALUES:
            raise WilnetError(
                "It is no table that `wilnet predict` or `wilnet estimate` wrote, whose columns "
                "start with node, label or value, and status. Give that first, and then the truth."
            )
        table = table.fillna("").rename(columns=without_mark)
        for name in {"node", "label", "set"} & {*table}:
            table[name] = table[name].map(without_mark)
        if len(repeated := table["node"][table["node"].duplicated()]):
            raise WilnetError(f"It has {quote_some(repeated)} twice. Keep one row for each node.")
        if not {"known", "predicted"} <= {*table["status"].unique()}:
            raise WilnetError(
                "It needs predicted nodes to score, and known ones to guess from. Give the whole "
                "table."
            )
    return table.reset_index(drop=True)


def _numbers(table: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet may have saved them with a decimal comma. What is no number becomes NaN."""
    texts = table.astype(str).replace(",", ".", regex=True)
    return texts.apply(pd.to_numeric, errors="coerce").astype(np.float64)


def _score_values(
    table: pd.DataFrame, truth: str, options: dict[str, Any]
) -> tuple[dict[str, float], list[str]]:
    network = scoring.read_truth(truth, as_index(table["node"].tolist()), options, as_numbers=True)
    numbers, is_counted = _numbers(table[["value", "low", "high"]]), table["status"] == "predicted"
    _refuse_damage(table["node"][is_counted & numbers.isna().any(axis=1)])
    mean = numbers["value"][table["status"] == "known"].mean()
    scores = scoring.score_values(
        network, is_counted.to_numpy(), numbers["value"], numbers[["low", "high"]], mean
    )
    return scores, [*notes(network), f"Guessing is always {amount(mean)}, the known mean."]


def _score_classes(
    table: pd.DataFrame, truth: str, options: dict[str, Any]
) -> tuple[dict[str, float], list[str]]:
    is_counted, is_known = ((table["status"] == s).to_numpy() for s in ("predicted", "known"))
    # A class is a column that is 0 or 1 for every known node, which no further column is.
    numbers = _numbers(table.iloc[:, len(_OF_CLASSES) :])
    is_class = numbers[is_known].isin([0, 1]).all() & numbers[is_counted].notna().any()
    labels = table["label"].astype(object)
    given = {part for label in labels.unique() for part in (label, *label.split(SEPARATOR))}
    has_sets = "set" in table and ("set" not in given or "class_set" in table)
    probabilities = numbers.loc[:, is_class].drop(columns=["set"] * has_sets, errors="ignore")
    probabilities = probabilities.rename(columns=lambda heading: _class_name(heading, given))
    names, shares = probabilities.columns, probabilities[is_known].mean().to_numpy()
    is_multilabel = not np.allclose(probabilities[is_known | is_counted].sum(axis=1), 1, atol=0.02)
    if is_multilabel:
        labels = labels.map(lambda text: _items(text, names))
    is_valid = labels.map(lambda own: {*own} <= {*names}) if is_multilabel else labels.isin(names)
    _refuse_damage(table["node"][is_counted & (~is_valid | probabilities.isna().any(axis=1))])

    nodes = as_index(table["node"].tolist())
    network = scoring.read_truth(truth, nodes, options, multilabel=is_multilabel)
    if is_multilabel:
        scores = scoring.score_memberships(network, is_counted, labels, names, shares)
        return scores, [*notes(network), "Guessing is always the commonest known labels."]
    sets = None
    if has_sets:
        codes, texts = pd.factorize(table["set"])
        sets = pd.DataFrame([names.isin(_items(text, names)) for text in texts]).iloc[codes]
    scores = scoring.score_classes(network, is_counted, labels, probabilities, shares, sets)
    return scores, [*notes(network), legend(names, shares)]


def _class_name(heading: str, labels: set[str]) -> str:
    """A class that is called like another column has a prefix in its heading."""
    while heading not in labels and heading.startswith("class_"):
        heading = heading.removeprefix("class_")
    return heading


def _items(text: str, names: pd.Index) -> list[str]:
    """Split a list of classes, whose own names may hold the separator."""
    items: list[str] = []
    for part in text.split(SEPARATOR) if text else ():
        if items and items[-1] not in names:
            items[-1] += SEPARATOR + part
        else:
            items.append(part)
    return items


def _refuse_damage(nodes: pd.Series) -> None:
    if len(nodes):
        raise WilnetError(
            f"The predictions for {quote_some(nodes)} are incomplete. Give the table as it was "
            "written, with all its columns."
        )


def notes(truth: Network) -> list[str]:
    """Return how the truth was read. Nodes that only it names have had their warning."""
    return [note for note in truth.notes if not note.startswith("Kept")]
