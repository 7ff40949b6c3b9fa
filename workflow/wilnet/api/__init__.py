"""The Python interface, in the user's own ids and class names.

The four public functions are in `functions`. Each makes a `Request` and hands it to `run_task`,
as the command and the study do. That reads the inputs and runs one of `tasks`, which returns one
of `results`. Every result has a `summary`. `suggesting`, which fits no method, stands beside them.
"""

from wilnet.api.functions import compare, estimate, predict, rank
from wilnet.explain.explainer import Explanation
from wilnet.tasks.classes.result import Result
from wilnet.tasks.common.findings import Summary
from wilnet.tasks.common.table_result import Comparison, Ranking
from wilnet.tasks.request import Request
from wilnet.tasks.running import AnyResult, run_task
from wilnet.tasks.suggestion.fit import Suggestion, suggest
from wilnet.tasks.values.result import Estimation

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
