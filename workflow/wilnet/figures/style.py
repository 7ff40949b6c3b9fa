"""The look of every figure."""

import math
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wilnet.study.aggregate import read_scores
from wilnet.support.files import PathLike, atomic_path

PAGE_WIDTH = 7.2  # inches: two journal columns
DOTS_PER_INCH = 300
GREY = "#777777"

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
CLASS_COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#332288",
    "#999933",
    "#882255",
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
        stands_out = name in ("wil", "auto")
        return {
            "color": entry.get("colour", colour),
            "marker": marker,
            "markersize": 6 if marker == "*" else 3.2,
            "markeredgewidth": 0,
            "linestyle": "--" if base == "oracle" else "-",
            "linewidth": 1.5 if stands_out else 1.0,
            "zorder": 5 if base == "oracle" else 3 + stands_out,
        }


@contextmanager
def journal_style() -> Iterator[None]:
    settings: Any = {
        **seaborn.axes_style("ticks"),
        **seaborn.plotting_context("paper", font_scale=0.9),
        "font.family": "DejaVu Sans",  # it ships with Matplotlib, so figures match everywhere
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.linewidth": 0.7,
        "axes.grid": True,
        "axes.titlelocation": "left",
        "grid.color": "#EBEBEB",
        "grid.linewidth": 0.5,
        "legend.frameon": False,
        "figure.titlesize": 10,
        "xtick.major.size": 3,
        "ytick.major.size": 3,
        "xtick.major.width": 0.7,
        "ytick.major.width": 0.7,
        "pdf.fonttype": 42,
        "text.parse_math": False,  # a class may be called $a_$
    }
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def panels(count: int, columns: int, height: float = 2.5) -> tuple[Figure, list[Axes]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    width = PAGE_WIDTH if columns > 1 else 0.65 * PAGE_WIDTH
    figure = Figure(figsize=(width, rows * height + 0.6), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def name_panel(axes: Axes, number: int, title: str = "", width: int = 44) -> None:
    letter = chr(ord("a") + number) if number < 26 else str(number + 1)
    axes.set_title(textwrap.fill(f"({letter}) {title}", width))


def add_legend(figure: Figure, handles: list[Any], titles: list[str]) -> None:
    """Below the panels, in even rows that fit."""
    fitting = max(1, int(figure.get_figwidth() / (0.55 + 0.065 * max(map(len, titles)))))
    columns = math.ceil(len(titles) / math.ceil(len(titles) / fitting))
    figure.legend(handles, titles, loc="outside lower center", ncols=columns, columnspacing=1.4)


def save(figure: Figure, path: PathLike) -> None:
    kind = Path(path).suffix.lower().removeprefix(".")
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind, {})
    with atomic_path(path) as partial:
        figure.savefig(partial, format=kind, dpi=DOTS_PER_INCH, metadata=undated)
