"""Means and intervals over replicates."""

import gzip
import io
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from wilnet.graph import Array
from wilnet.study.experiment import Entry
from wilnet.study.metrics import STANDARD_METRICS, find_metric, metrics_of
from wilnet.system.files import DamagedFileError

FEWEST_REPLICATES = 10  # with fewer, intervals are too wide to print or draw
POINT = ["experiment", "group", "sweep", "value"]
_TEXT_COLUMNS = (
    "experiment",
    "method",
    "group",
    "sweep",
    "value",
    "params",
    "calibration",
    "kept_from",
)


def read_scores(paths: Sequence[str]) -> pd.DataFrame:
    """Return the rows of these collected files."""
    if not paths:
        return pd.DataFrame(columns=[*POINT, "method", "replicate"])
    frames = []
    for path in paths:
        try:
            content = io.BytesIO(gzip.decompress(Path(path).read_bytes()))
            # A method may be called "NA" or "007".
            texts = dict.fromkeys(_TEXT_COLUMNS, str)
            frame = pd.read_csv(
                content, sep="\t", dtype=texts, keep_default_na=False, na_values=[""]
            )
            frames.append(frame.fillna({"group": ""}).assign(value=_as_values(frame["value"])))
        except (EOFError, gzip.BadGzipFile, zlib.error, pd.errors.EmptyDataError) as error:
            raise DamagedFileError(path, error) from None
    return pd.concat(frames, ignore_index=True)


def _as_values(texts: pd.Series) -> pd.Series:
    """Return the values of sweeps as numbers, but for those that are words."""
    numbers = pd.to_numeric(texts, errors="coerce")
    return numbers if numbers.notna().all() else texts.astype(object).mask(numbers.notna(), numbers)


def with_headline(scores: pd.DataFrame, experiments: Mapping[str, Entry]) -> pd.DataFrame:
    """Add each experiment's `metric` and its `score`. The `merit` is signed: more is better."""
    names = scores["experiment"].map(lambda name: experiments[name]["metric"])
    score, merit = np.full(len(scores), np.nan), np.full(len(scores), np.nan)
    for name in names.unique():
        rows = (names == name).to_numpy()
        score[rows] = scores.loc[rows, name].astype(float)
        merit[rows] = metrics_of(experiments)[name].sign * score[rows]
    return scores.assign(metric=names, score=score, merit=merit)


def read_timings(paths: Sequence[str]) -> pd.DataFrame:
    """Return each prediction's seconds, and its memory and size if those were measured."""
    frames = []
    for path in paths:
        try:
            types = {"experiment": str, "method": str, "group": str, "seconds": float}
            frames.append(pd.read_table(path, dtype=types, keep_default_na=False))
        except ValueError as error:
            raise DamagedFileError(path, error) from None
    return pd.concat(frames, ignore_index=True)


def half_width(deviation: Any, count: Any, level: float = 0.95) -> Any:
    """Return half the width of Student's interval for a mean, or NaN for a single replicate."""
    return stdtrit(count - 1, (1 + level) / 2) * deviation / np.sqrt(count)


def with_intervals(frame: pd.DataFrame, keys: list[str], column: str) -> pd.DataFrame:
    """Return the mean of `column` for each combination of `keys`, with its 95% interval."""
    grouped = frame.dropna(subset=[column]).groupby(keys, sort=False)[column]
    table = grouped.agg(mean="mean", deviation="std", replicates="count").reset_index()
    spread = half_width(table.pop("deviation"), table["replicates"])
    table.insert(len(keys) + 1, "low", table["mean"] - spread)
    table.insert(len(keys) + 2, "high", table["mean"] + spread)
    return table


def within_bounds(table: pd.DataFrame, is_share: pd.Series) -> pd.DataFrame:
    """Cut the intervals of the rows that are shares off at 0 and 1."""
    is_share = is_share.astype(bool)
    ends = {end: table[end].mask(is_share, table[end].clip(0, 1)) for end in ("low", "high")}
    return table.assign(**ends)


def trait(table: pd.DataFrame, experiments: Mapping[str, Entry], name: str) -> pd.Series:
    """Return an attribute of each row's metric, such as its `sign` or whether it `is_share`."""
    metrics = metrics_of(experiments)
    return pd.Series([getattr(metrics[key], name) for key in table["metric"]], table.index)


def summarise(scores: pd.DataFrame, further_metrics: Mapping[str, Entry | None]) -> pd.DataFrame:
    """Return a row for each grid point, method and metric, and for the rho that WIL chose."""
    keys = ["experiment", "method", *POINT[1:]]
    columns = [*STANDARD_METRICS, "rho", *further_metrics]
    long = scores[[*keys, *columns]].melt(keys, var_name="metric", value_name="score")
    table = with_intervals(long.astype({"score": float}), [*keys, "metric"], "score")
    unbounded = [
        name for name, own in further_metrics.items() if not find_metric(name, own).is_share
    ]
    return within_bounds(table, ~table["metric"].isin(unbounded))


def pooled_calibration(scores: pd.DataFrame) -> Array:
    """Return the count, summed confidence and hits by bin; on a real network, near 10% known."""
    if scores["nodes"].isna().all() and scores["unknown_rate"].notna().any():
        distance = (scores["unknown_rate"] - 0.9).abs()
        scores = scores[distance == distance.min()]
    bins = np.array([text.split() for text in scores["calibration"]], dtype=float)
    return np.asarray(bins.sum(axis=0).reshape(3, -1))
