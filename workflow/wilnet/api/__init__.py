"""The Python interface, in the user's own ids and class names.

The four public functions are in `functions`. Each makes a `Request` and hands it to `run_task`,
as the command and the study do. That reads the inputs and runs one of `tasks`, which returns one
of `results`. Every result has a `summary`. `suggesting`, which fits no method, stands beside them.
"""

from wilnet.api.explaining import Explanation
from wilnet.api.functions import compare, estimate, predict, rank
from wilnet.api.request import Request
from wilnet.api.results.classes import Result
from wilnet.api.results.tables import Comparison, Ranking
from wilnet.api.results.values import Estimation
from wilnet.api.running import AnyResult, run_task
from wilnet.api.suggesting import Suggestion, suggest
from wilnet.api.summary.findings import Summary

__all__ = [
    "AnyResult",
    "Comparison",
    "Estimation",
    "Explanation",
    "Ranking",
    "Request",
    "Result",
    "Suggestion",
    "Summary",
    "compare",
    "estimate",
    "predict",
    "rank",
    "run_task",
    "suggest",
]
