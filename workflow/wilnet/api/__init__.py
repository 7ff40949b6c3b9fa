"""The Python functions and estimators: a thin layer over `wilnet.tasks`."""

from wilnet.api.functions import compare, estimate, predict, rank, suggest

__all__ = [
    "Comparison",
    "Estimation",
    "Explanation",
    "Ranking",
    "Result",
    "Suggestion",
    "Summary",
    "compare",
    "estimate",
    "predict",
    "rank",
    "suggest",
]
from wilnet.explain.explainer import Explanation
from wilnet.tasks.classes.result import Result
from wilnet.tasks.common.findings import Summary
from wilnet.tasks.comparison.result import Comparison
from wilnet.tasks.ranking.result import Ranking
from wilnet.tasks.suggestion.result import Suggestion
from wilnet.tasks.values.result import Estimation
