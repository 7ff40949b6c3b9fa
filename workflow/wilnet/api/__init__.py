"""`predict`, `estimate`, `rank` and `compare`, in the user's own ids and class names."""

from wilnet.api.explaining import Explanation
from wilnet.api.results.classes import Result
from wilnet.api.tasks.classes import predict, predict_network
from wilnet.api.tasks.comparison import BASELINE, compare, compare_network
from wilnet.api.tasks.ranking import rank, rank_network
from wilnet.api.tasks.values import Estimation, estimate, estimate_network

__all__ = [
    "BASELINE",
    "Estimation",
    "Explanation",
    "Result",
    "compare",
    "compare_network",
    "estimate",
    "estimate_network",
    "predict",
    "predict_network",
    "rank",
    "rank_network",
]
