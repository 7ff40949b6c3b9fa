"""`predict`, `estimate`, `rank` and `compare`, in the user's own ids and class names."""

from wilnet.api.comparing import BASELINE, compare, compare_network
from wilnet.api.estimating import Estimation, estimate, estimate_network
from wilnet.api.explaining import Explanation
from wilnet.api.predicting import predict, predict_network
from wilnet.api.ranking import rank, rank_network
from wilnet.api.result import Result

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
