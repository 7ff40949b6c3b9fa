"""Draw one of the study's figures, as PNG and PDF."""

from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

from wilnet.output.style import journal_style, save
from wilnet.study.figures import curves, datasets, phases, reliability, rho_view, toy
from wilnet.study.figures.material import Material

_DRAWERS: dict[str, Callable[[Material], Figure]] = {
    "simulation": curves.simulation,
    "imbalance": curves.imbalance,
    "accuracy": curves.accuracy,
    "error": curves.error,
    "rho": curves.rho,
    "rho_view": rho_view.rho_view,
    "data_table": datasets.data_table,
    "class_sizes": datasets.class_sizes,
    "degree_distributions": datasets.degree_distributions,
    "reliability": reliability.reliability,
    "phase_diagram": phases.phase_diagram,
    "recovery": phases.recovery,
    "toy_example": toy.toy_example,
}


def run(inputs: list[str], outputs: list[str], *, kind: str, **details: Any) -> None:
    with journal_style():
        figure = _DRAWERS[kind](Material(inputs, **details))
        for path in outputs:
            save(figure, path)
