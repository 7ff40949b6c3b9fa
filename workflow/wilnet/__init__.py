"""Given a network and the classes of a few nodes, predict the rest."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wilnet.errors import ConvergenceWarning, ReliabilityWarning, WilnetError, WilnetWarning

if TYPE_CHECKING:
    from wilnet.api import (
        Comparison,
        Estimation,
        Explanation,
        Ranking,
        Result,
        Suggestion,
        Summary,
        compare,
        estimate,
        predict,
        rank,
        suggest,
    )
    from wilnet.api.estimators import NodeClassifier, NodeRegressor
    from wilnet.graph import Graph
    from wilnet.known import Known
    from wilnet.methods import Fit
    from wilnet.output.files import save
    from wilnet.simulation.generator import pdcbm
    from wilnet.study.locations import snakefile

__version__ = "0.5.0.dev0"
__all__ = [
    "Comparison",
    "ConvergenceWarning",
    "Estimation",
    "Explanation",
    "Fit",
    "Graph",
    "Known",
    "NodeClassifier",
    "NodeRegressor",
    "Ranking",
    "ReliabilityWarning",
    "Result",
    "Suggestion",
    "Summary",
    "WilnetError",
    "WilnetWarning",
    "compare",
    "estimate",
    "pdcbm",
    "predict",
    "rank",
    "save",
    "snakefile",
    "suggest",
]

# Imported on first use, so that planning a study and its short jobs do not wait for pandas.
_HOMES = {
    "Fit": "methods",
    "Graph": "graph",
    "Known": "known",
    "NodeClassifier": "api.estimators",
    "NodeRegressor": "api.estimators",
    "pdcbm": "simulation.generator",
    "save": "output.files",
    "snakefile": "study.locations",
}
_MODULES = ("graph", "known", "methods", "options")


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"wilnet.{name}")
    if name not in __all__:
        raise AttributeError(f"module 'wilnet' has no attribute {name!r}")
    return getattr(import_module(f"wilnet.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, *_MODULES, "errors"]
