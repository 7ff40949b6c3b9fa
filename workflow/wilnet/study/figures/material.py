"""What a figure of the study is drawn from, and how its methods and axes look."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
from matplotlib.markers import MarkerStyle

from wilnet.study.tables.aggregate import read_scores

# Okabe and Ito's palette and Paul Tol's muted one, both safe for colour-blind readers.
# Markers repeat the distinction for print in grey.
METHOD_LOOKS = {
    "wil": ("#D55E00", "o"),
    "lgc": ("#56B4E9", "s"),
    "hmn": ("#009E73", "^"),
    "parw": ("#E69F00", "v"),
    "camlp": ("#CC79A7", "D"),
    "mad": ("#0072B2", "P"),
    "poisson": ("#999933", "X"),
    "bp": ("#44AA99", "h"),
    "auto": ("#332288", "*"),
    "oracle": ("#000000", ""),
}
SPARE_LOOKS = (
    ("#882255", "<"),
    ("#117733", ">"),
    ("#AA4499", "p"),
    ("#661100", "d"),
    ("#555555", "8"),
)

AXIS_TITLES = {
    "nodes": "Nodes n",
    "classes": "Classes K",
    "mean_degree": "Mean degree λ",
    "out_in_ratio": "Out-in ratio β",
    "imbalance": "Imbalance Δ",
    "size_ratio": "Size ratio s",
    "unpopular_share": "Unpopular share γ",
    "label_reliability": "Label reliability ν",
    "unknown_rate": "Unknown rate",
    "accuracy": "Accuracy (%)",
    "balanced_accuracy": "Balanced accuracy (%)",
    "error": "Error (%)",
    "rho": "Mean chosen ρ",
}


@dataclass(frozen=True)
class Material:
    """What a figure is drawn from."""

    files: list[str]
    title: str
    titles: dict[str, str]  # of its experiments
    methods: dict[str, dict[str, Any]]
    focus: str | None = None  # without one, WIL and auto stand out
    timings: Sequence[str] = ()

    @cached_property
    def scores(self) -> pd.DataFrame:
        return read_scores(self.files)

    def look(self, name: str) -> dict[str, Any]:
        """A method's colour and marker. A variant shares its method's, unless both are shown."""
        entry = self.methods[name]
        number, base = entry["number"], entry["method"]
        if number is None and name != base and base in self.methods:
            number = [m for m in self.methods if m != base].index(name)
        if number is None and base in METHOD_LOOKS:
            colour, marker = METHOD_LOOKS[base]
        else:
            colour, marker = SPARE_LOOKS[
                (sum(name.encode()) if number is None else number) % len(SPARE_LOOKS)
            ]
        stands_out = name in ([self.focus] if self.focus else ["wil", "auto"])
        marker = entry.get("marker", marker)
        return {
            "color": entry.get("colour", colour),
            "marker": marker,
            "markersize": 6 if marker == "*" else 3.2,
            "markeredgewidth": 0 if MarkerStyle(marker).is_filled() else 0.8,
            "linestyle": entry.get("line_style", "--" if base == "oracle" else "-"),
            "linewidth": 1.5 if stands_out else 1.0,
            "zorder": 7 if name == self.focus else 5 if base == "oracle" else 3 + stands_out,
        }
