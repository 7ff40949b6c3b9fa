"""Draw one of the study's figures, in each of its formats."""

from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

from wilnet.output.style import save
from wilnet.study.figures import curves, datasets, ranking, reliability
from wilnet.study.figures.material import Material
from wilnet.study.figures.restyling import restyle, styled
from wilnet.study.paper import phases, rho_view, toy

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
    "critical_difference": ranking.critical_difference,
    "accuracy_against_time": ranking.accuracy_against_time,
}


def run(
    inputs: list[str],
    outputs: list[str],
    *,
    kind: str,
    style: dict[str, Any],
    timing_count: int,
    **details: Any,
) -> None:
    """The last `timing_count` inputs are timings."""
    first_timing = len(inputs) - timing_count
    material = Material(inputs[:first_timing], timings=inputs[first_timing:], **details)
    with styled(style):
        figure = _DRAWERS[kind](material)
        restyle(figure, style)
        for path in outputs:
            save(figure, path)
