"""Tables as their readers see them, in LaTeX and on the report's page."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wilnet.output.latex import to_latex
from wilnet.study.experiment import Entry
from wilnet.study.metrics import DEFAULT_METRIC, Metric, metrics_of

_MINUS = "\N{MINUS SIGN}"


@dataclass(frozen=True, eq=False)
class Printed:
    """Cells of text. `best` has the row and the column of each that is printed in bold."""

    cells: pd.DataFrame
    best: list[tuple[int, int]] = field(default_factory=list)
    text_columns: int = 1
    note: str = ""

    def to_latex(self) -> str:
        """Return a `tabular` for the booktabs package."""
        alignment = "l" * self.text_columns + "r" * (self.cells.shape[1] - self.text_columns)
        return to_latex(self.cells, alignment, self.best, self.note)

    def to_page(self) -> dict[str, Any]:
        """Return the columns, the rows and the best cells, in a form that JSON can hold."""
        rows = self.cells.to_numpy().tolist()
        return {
            "columns": list(self.cells.columns),
            "data": rows,
            "best": self.best,
            "note": self.note,
        }


def number(value: float, metric: Metric, digits: int = 1) -> str:
    """Write a score in the metric's unit. One that is not in percent gets two more decimals."""
    if metric.is_cost:  # which spans many powers of ten
        return np.format_float_positional(value, 3, fractional=False, trim="-").replace("-", _MINUS)
    decimals = digits if metric.is_share else digits + 2
    return f"{metric.scale * value:.{decimals}f}".replace("-", _MINUS)


def headings(experiments: Mapping[str, Entry]) -> dict[str, str]:
    """Return each experiment's title, with its metric if that is not the commonest one."""
    usual = commonest_metric(experiments)
    return {
        name: about["title"]
        if about["metric"] == usual
        else f"{about['title']} ({metrics_of(experiments)[about['metric']].title})"
        for name, about in experiments.items()
    }


def commonest_metric(experiments: Mapping[str, Entry]) -> str | None:
    """Return the name of the metric that most of these experiments have."""
    metrics = [about["metric"] for about in experiments.values()]
    return max(metrics, key=metrics.count, default=None)


def printed_comparison(
    table: pd.DataFrame,
    places: list[str],
    experiments: Mapping[str, Entry],
    methods: Entry,
    focus: str,
) -> Printed:
    """Print the rows of `paired.comparison` as the focus's leads. `places` names their cells."""
    rows, last = [], None
    for place, row in zip(places, table.to_dict("records"), strict=True):
        metric = metrics_of(experiments)[experiments[row["experiment"]]["metric"]]
        ends = sorted(metric.sign * row[end] for end in ("low", "high"))
        interval, p_value = "", ""
        if not pd.isna(row["p_value"]):
            interval = " to ".join(number(end, metric, 2) for end in ends)
            p_value = "<0.001" if row["p_value"] < 0.001 else f"{row['p_value']:.3f}"
        lead = number(metric.sign * row["difference"] + 0.0, metric, 2)
        against = methods[row["method"]]["title"]
        rows.append((place if place != last else "", against, lead, interval, p_value))
        last = place
    title = methods[focus]["title"] if focus in methods else focus
    lead = f"Lead of {title}"
    if (usual := commonest_metric(experiments)) not in (None, DEFAULT_METRIC):
        lead += f" in {metrics_of(experiments)[str(usual)].title}"
    columns = ["Experiment", "Against", lead, "95% interval", "Holm p"]
    return Printed(pd.DataFrame(rows, columns=columns), text_columns=2)
