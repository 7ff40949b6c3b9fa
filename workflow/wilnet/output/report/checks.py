"""What to check next, for classes and for numbers."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wilnet.api import Estimation, Result
from wilnet.data.dataset import Dataset
from wilnet.graph import Array
from wilnet.output.report import opening
from wilnet.output.report.content import TO_CHECK, Table
from wilnet.tasks.common.shift import describe_forecast
from wilnet.uncertainty.covariate_shift import CovariateShift

_WORTH_A_LOOK = 0.05


def whom_note(shift: CovariateShift, dataset: Dataset) -> str:
    """Say whether the figures of the known nodes hold for the predicted ones."""
    if shift.forecast:
        return (
            f"{opening.sentences(describe_forecast(dataset))} All figures below are of the tested "
            "nodes. Later ones may differ: for these, go by the first row above."
        )
    if (shift.is_biased or shift.is_per_class) and shift.predicted.size:
        return (
            "All figures below are of the known nodes alone. Those are no random sample, so the "
            "figures do not hold for the predicted nodes: for these, go by the first row above."
        )
    if shift.has_suspected_gap:
        return (
            "All figures below are of the known nodes. Those may miss a part of the network, so "
            "the figures may be too good for the predicted nodes: for these, go by the first row."
        )
    return (
        "All figures below are of the known nodes. Nothing shows that those differ from the "
        "predicted ones, so the figures are a rough guide to these too."
    )


def doubtful(ids: pd.Index, nodes: Array, doubts: Array, said: Callable[[int], list[str]]) -> Table:
    """List the most doubtful. `said` gives a node's answer, and what the rest of the data says."""
    top = np.argsort(-doubts, kind="stable")[: min(TO_CHECK, np.sum(doubts >= _WORTH_A_LOOK))]
    count = int(np.sum(doubts > 0.5))
    return Table(
        "The most doubtful of the known nodes",
        f"Of {nodes.size:,} that were tested, {count or 'none'} {'are' if count > 1 else 'is'} "
        "likelier wrong than right. All are kept as given.",
        ["Node", "Given", "The rest says", "Doubt"],
        [[str(ids[nodes[i]]), *said(int(nodes[i])), f"{doubts[i]:.0%}"] for i in top],
        nodes[top].tolist(),
        style="stacked",
    )


def novel(result: Result | Estimation, places: Array, answer: Callable[[int], str]) -> list[Table]:
    """List the most novel. `places` has the sorted graph's node for each row of the result."""
    rows = np.flatnonzero(result.status == "predicted")
    if not result.chosen.iloc[rows].any() or result.novelty is None:
        return []
    novelty = np.where(result.chosen.iloc[rows], result.novelty, -1)
    top = [i for i in np.argsort(-novelty, kind="stable")[:TO_CHECK] if novelty[i] >= 0]
    nodes = places[rows[top]].tolist()
    cells = [
        [str(result.status.index[rows[i]]), answer(node), f"{novelty[i]:.2f}"]
        for i, node in zip(top, nodes, strict=True)
    ]
    note = (
        "Novelty runs from 0 to 1. Above a half, few known nodes are near or alike, so the answer "
        "rests on little, and the node may be of a kind that nobody has looked at."
    )
    header = ["Node", "Answer", "Novelty"]
    return [Table("The most novel nodes", note, header, cells, nodes, style="stacked")]
