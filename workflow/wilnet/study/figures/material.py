"""What a figure of the study is drawn from, and how its methods and axes look."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
from matplotlib.markers import MarkerStyle

from wilnet.study.experiment import Entry
from wilnet.study.metrics import Metric, metrics_of
from wilnet.study.tables.aggregate import read_scores, with_headline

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
    "mlp": ("#888888", "8"),
    "gcn": ("#CC6677", "H"),
    "sage": ("#AA7744", ">"),
    "gat": ("#6699CC", "p"),
    "appnp": ("#77AA33", "d"),
    "oracle": ("#000000", ""),
}
SPARE_LOOKS = (
    ("#882255", "<"),
    ("#117733", ">"),
    ("#AA4499", "p"),
    ("#661100", "d"),
    ("#555555", "8"),
)


@dataclass(frozen=True, kw_only=True)
class Material:
    """What a figure is drawn from: the paths of its inputs, and what the config says of them."""

    title: str
    experiments: dict[str, Entry]
    methods: dict[str, Entry]
    axis_titles: dict[str, str]  # of the keys that are swept
    focus: str | None = None  # without one, WIL and auto stand out
    score_files: Sequence[str] = ()
    timing_files: Sequence[str] = ()
    network_files: Sequence[str] = ()
    table_files: Sequence[str] = ()

    @cached_property
    def scores(self) -> pd.DataFrame:
        """The scores, with each experiment's own metric as `score`."""
        return with_headline(read_scores(self.score_files), self.experiments)

    @property
    def titles(self) -> dict[str, str]:
        """The titles of the experiments."""
        return {name: about["title"] for name, about in self.experiments.items()}

    def metric_of(self, experiment: str) -> Metric:
        """Return the metric by which an experiment is drawn."""
        return metrics_of(self.experiments)[self.experiments[experiment]["metric"]]

    def look(self, name: str) -> dict[str, Any]:
        """Return how a method is drawn. A variant looks like its method, unless both are shown."""
        entry = self.methods[name]
        number, base = entry.get("number"), entry["method"]
        if number is None and name != base and base in self.methods:
            number = [m for m in self.methods if m != base].index(name)
        if number is None and base in METHOD_LOOKS:
            colour, marker = METHOD_LOOKS[base]
        else:
            number = sum(name.encode()) % len(SPARE_LOOKS) if number is None else number
            turn, place = divmod(number, len(SPARE_LOOKS))  # a colour comes back with a new marker
            colour, marker = (
                SPARE_LOOKS[place][0],
                SPARE_LOOKS[(place + turn) % len(SPARE_LOOKS)][1],
            )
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
