"""What a report opens with: the answer, the shares, the caution and the shortlist."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from wilnet.api import Summary
from wilnet.data.dataset import Dataset
from wilnet.graph import Array
from wilnet.output.report.content import Chart, Table, percent_axis, round_axis
from wilnet.tasks.common import answers
from wilnet.tasks.common.findings import Finding

_FIRST_CAUTIONS = "baseline", "shift"  # they decide whether the answer can be used at all
_SHOWN_RECALL = 0.8
_UNNAMED = {"label", "labels", "class", "classes", "value", "values", "y", "target"}


def target_of(dataset: Dataset) -> str:
    """Return the name of what is predicted, or "" if the input gives none that says anything."""
    return (
        "" if dataset.target.source.name.casefold() in _UNNAMED else dataset.target.source.name[:60]
    )


def sentences(findings: Iterable[Finding]) -> str:
    """Join the findings, but for the cautions, which stand in one place."""
    return " ".join(each.text for each in findings if not each.is_caution)


def said(summary: Summary, *topics: str, details: bool | None = None) -> str:
    """Return what the summary says of these topics: all, or with or without its `details`."""
    found = [each for topic in topics for each in summary.sections.get(topic, ())]
    return sentences(each for each in found if details in (None, each.is_detail))


def caution(summary: Summary, dataset: Dataset) -> tuple[str, list[str]]:
    """Return the caution to read first, and any others."""
    topics = sorted(summary.sections, key=lambda topic: topic not in _FIRST_CAUTIONS)
    found = {
        t: [e.text for e in summary.sections[t] if e.is_caution] for t in topics if t != "reach"
    }
    # The baseline's verdict and the shift's first sentence say what the rest spells out.
    first = [found[topic].pop(0) for topic in _FIRST_CAUTIONS if found.get(topic)]
    rest = [
        *map(str, dataset.origin.warnings),
        *(text for texts in found.values() for text in texts),
    ]
    rest = list(dict.fromkeys(rest))
    return (" ".join(first), rest) if first else ("".join(rest[:1]), rest[1:])


def shortlist(
    top: pd.DataFrame,
    curve: pd.DataFrame | None,
    nodes: Array,
    columns: dict[str, list[str]],
    facts: Sequence[list[str]] | None,
) -> list[Table | Chart]:
    """Lay out a table that `top` returned, whose `nodes` are those of the sorted graph."""
    name, count = top.attrs["class"], len(top)
    what = "highest estimates" if name is None else f"likeliest to be {str(name)[:60]!r}"
    cells = {"Node": [str(node) for node in top.index], **columns}
    if facts is not None:
        cells["Why"] = ["; ".join(each) for each in facts]
    table = Table(
        f"The {count:,} {what}",
        sentences(each for each in answers.shortlist(top) if each.is_detail),
        list(cells),
        [list(row) for row in zip(*cells.values(), strict=True)],
        nodes.tolist(),
        style="shortlist",
    )
    sought = f"the {count:,} truly highest" if name is None else f"the {str(name)[:60]!r} nodes"
    return [table] if curve is None or len(curve) < 2 else [table, _budget(curve, sought)]


def _budget(curve: pd.DataFrame, sought: str) -> Chart:
    inspected = curve.index.to_numpy()
    enough = inspected[np.argmax(curve["recall"].to_numpy() >= _SHOWN_RECALL)]
    across = round_axis("Nodes inspected, from the top", 0, enough, is_whole=True)
    end = min(across.ticks[-1], inspected[-1])
    counts = np.append(inspected[inspected < end], end)
    recall, precision = (np.interp(counts, inspected, curve[c]) for c in ("recall", "precision"))
    return Chart(
        "How many to inspect",
        f"Recall is how much of {sought} you would find, and precision how many of those "
        f"inspected are hits. {sentences(answers.budget(curve))}",
        across,
        percent_axis("Expected"),
        [
            ("guide", [0, end], [0, end / inspected[-1]]),
            ("rival", counts, precision),
            ("line", [0, *counts], [0, *recall]),
        ],
        {"line": "Recall", "rival": "Precision", "guide": "Recall in random order"},
    )
