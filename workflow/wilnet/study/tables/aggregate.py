"""Means and intervals over replicates."""

import gzip
import io
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from wilnet.graph import Array
from wilnet.support.files import DamagedFileError

FEWEST_REPLICATES = 10  # with fewer, intervals are too wide to print or draw
POINT = ["experiment", "method", "group", "sweep", "value"]
METRICS = ["accuracy", "balanced_accuracy", "macro_f1", "minority_recall",
           "commonest_accuracy", "calibration_error", "rho"]  # fmt: skip
_TEXT_COLUMNS = ("experiment", "method", "group", "sweep", "params", "calibration")


def read_scores(paths: Sequence[str]) -> pd.DataFrame:
    frames = []
    for path in paths:
        try:
            content = io.BytesIO(gzip.decompress(Path(path).read_bytes()))
            # A method may be called "NA" or "007".
            texts = dict.fromkeys(_TEXT_COLUMNS, str)
            frame = pd.read_csv(
                content, sep="\t", dtype=texts, keep_default_na=False, na_values=[""]
            )
            frames.append(frame.fillna({"group": ""}))
        except (EOFError, gzip.BadGzipFile, zlib.error, pd.errors.EmptyDataError) as error:
            raise DamagedFileError(path, error) from None
    return pd.concat(frames, ignore_index=True)


def read_timings(paths: Sequence[str]) -> pd.DataFrame:
    frames = []
    for path in paths:
        try:
            types = {"experiment": str, "method": str, "seconds": float}
            frames.append(
                pd.read_table(path, usecols=list(types), dtype=types, keep_default_na=False)
            )
        except ValueError as error:
            raise DamagedFileError(path, error) from None
    return pd.concat(frames, ignore_index=True)


def positive_error(scores: pd.DataFrame) -> pd.Series:
    """The error rate with half an error added, so that a perfect run has a logarithm."""
    return 1 - scores["accuracy"] + 0.5 / scores["hidden"]


def half_width(deviation: Any, count: Any, level: float = 0.95) -> Any:
    """Of Student's interval for a mean; NaN for a single replicate."""
    return stdtrit(count - 1, (1 + level) / 2) * deviation / np.sqrt(count)


def with_intervals(frame: pd.DataFrame, keys: list[str], column: str) -> pd.DataFrame:
    """The mean of `column` for each combination of `keys`, with its 95% interval."""
    grouped = frame.dropna(subset=[column]).groupby(keys, sort=False)[column]
    table = grouped.agg(mean="mean", deviation="std", replicates="count").reset_index()
    spread = half_width(table.pop("deviation"), table["replicates"])
    table.insert(len(keys) + 1, "low", table["mean"] - spread)
    table.insert(len(keys) + 2, "high", table["mean"] + spread)
    return table


def summarise(scores: pd.DataFrame) -> pd.DataFrame:
    """One row per grid point, method and metric."""
    long = scores.melt(POINT, METRICS, var_name="metric", value_name="score")
    return with_intervals(long, [*POINT, "metric"], "score")


def leaderboard(scores: pd.DataFrame) -> pd.DataFrame:
    """Each method's accuracy in each experiment, averaged over the grid."""
    keys = ["experiment", "method"]
    means = scores.groupby([*keys, "replicate"], sort=False)[["accuracy"]].mean().reset_index()
    return with_intervals(means, keys, "accuracy")


def pooled_calibration(scores: pd.DataFrame) -> Array:
    """Count, summed confidence and hits by bin; on a real network, near 10% known."""
    if scores["nodes"].isna().all():
        distance = (scores["unknown_rate"] - 0.9).abs()
        scores = scores[distance == distance.min()]
    bins = np.array([text.split() for text in scores["calibration"]], dtype=float)
    return np.asarray(bins.sum(axis=0).reshape(3, -1))
