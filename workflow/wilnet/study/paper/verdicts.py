"""From paired differences to a verdict, by one rule for all claims.

A claim is a set of checks. A check holds one or more samples, each with one value per
replicate, and a range that the claim puts their means in. Intervals are Student's, widened by
Bonferroni's correction so that all of a claim's hold together with 95% confidence. A check is
supported if every interval lies inside the range, and contradicted if one lies wholly outside.
A claim holds if all its checks are supported, holds in part if some are supported and some
contradicted, and does not hold if some are contradicted and none supported. Else it is undecided.
"""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from wilnet.study.tables.aggregate import FEWEST_REPLICATES, half_width

HOLDS, IN_PART, FAILS, TOO_FEW = "holds", "holds in part", "does not hold", "too few replicates"
SUPPORTED, CONTRADICTED, OPEN, CONTEXT = "supported", "contradicted", "undecided", "context"


@dataclass(frozen=True, eq=False)
class Check:
    name: str
    samples: dict[str, pd.Series]  # by what is compared with
    unit: str
    above: float = -math.inf
    below: float = math.inf
    counts: bool = True  # false for a figure that is shown beside the claim but does not decide it


def judge(checks: list[Check]) -> tuple[str, list[dict[str, Any]]]:
    """The verdict, and for each check its outcome and the estimate that decides it."""
    comparisons = sum(len(check.samples) for check in checks if check.counts)
    rows = [_outcome(check, 1 - 0.05 / max(comparisons, 1)) for check in checks]
    counted = [row for row in rows if row["outcome"] != CONTEXT]
    outcomes = {row["outcome"] for row in counted}
    if not counted or min(row["replicates"] for row in counted) < FEWEST_REPLICATES:
        return TOO_FEW, rows
    if CONTRADICTED in outcomes:
        return IN_PART if SUPPORTED in outcomes else FAILS, rows
    return OPEN if OPEN in outcomes else HOLDS, rows


def _outcome(check: Check, level: float) -> dict[str, Any]:
    estimates = []
    for against, sample in check.samples.items():
        mean, count = float(sample.mean()), int(sample.count())
        is_enough = count >= FEWEST_REPLICATES
        spread = float(half_width(sample.std(), count, level)) if is_enough else math.nan
        slack = min(mean - check.above, check.below - mean)
        estimates.append((slack, spread, mean, count, against))
    if not check.counts:
        outcome = CONTEXT
    elif min(count for *_, count, _ in estimates) < FEWEST_REPLICATES:
        outcome = OPEN
    elif all(slack > spread for slack, spread, *_ in estimates):
        outcome = SUPPORTED
    else:
        outcome = CONTRADICTED if any(slack < -spread for slack, spread, *_ in estimates) else OPEN
    side = 1 if outcome == CONTRADICTED else -1
    slack, spread, mean, count, against = min(
        estimates, key=lambda each: each[0] + (0 if math.isnan(each[1]) else side * each[1])
    )
    bounds = [f"above {check.above:g}"] * (check.above > -math.inf)
    bounds += [f"below {check.below:g}"] * (check.below < math.inf)
    return {
        "check": check.name + (f", against {against}" if against else ""),
        "estimate": mean,
        "low": mean - spread,
        "high": mean + spread,
        "unit": check.unit,
        "claimed": " and ".join(bounds),
        "replicates": count,
        "outcome": outcome,
        "slack": slack,
        "above": check.above,
        "below": check.below,
    }
