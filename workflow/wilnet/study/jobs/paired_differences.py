"""Write the table of the focus's paired differences from every other method."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd

from wilnet.output.latex import to_latex
from wilnet.output.tables import write_table
from wilnet.study.tables import paired
from wilnet.study.tables.aggregate import read_scores
from wilnet.support.files import write_text


def run(
    inputs: list[str],
    outputs: list[str],
    *,
    focus: str,
    experiments: dict[str, str],
    methods: dict[str, str],
) -> None:
    """Write it as TSV, as LaTeX, and as JSON for the page. The mappings hold titles by name."""
    scores = read_scores(inputs) if inputs else pd.DataFrame(columns=["experiment"])
    table = paired.comparison(scores, focus)
    write_table(table, outputs[0])
    rows = [
        (experiments[row["experiment"]] * is_first, methods[row["method"]], *_printed(row))
        for row, is_first in zip(
            table.to_dict("records"), ~table["experiment"].duplicated(), strict=True
        )
    ]
    lead = f"Lead of {methods.get(focus, focus)}"
    printed = pd.DataFrame(rows, columns=["Experiment", "Against", lead, "95% interval", "Holm p"])
    write_text(outputs[1], to_latex(printed, "llrrr"))
    printed["Replicates"] = table["replicates"]
    write_text(outputs[2], json.dumps(printed.to_dict("split", index=False)) + "\n")


def _printed(row: Mapping[Any, Any]) -> tuple[str, str, str]:
    """Return the difference and its interval in points, and the p-value."""
    difference, low, high = (
        f"{100 * row[key]:.2f}".replace("-", "\N{MINUS SIGN}")
        for key in ("difference", "low", "high")
    )
    if pd.isna(row["p_value"]):
        return difference, "", ""
    p_value = "<0.001" if row["p_value"] < 0.001 else f"{row['p_value']:.3f}"
    return difference, f"{low} to {high}", p_value
