"""Judge the paper's claims, and lay the verdicts out for the tables and the page."""

import math
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from wilnet.output.latex import to_latex
from wilnet.simulation import theory
from wilnet.study.paper import verdicts
from wilnet.study.paper.claims import CLAIMS, Evidence

_OUTCOMES = (verdicts.SUPPORTED, verdicts.CONTRADICTED, verdicts.OPEN)
_CLAIM_COLUMNS = ["claim", "statement", "test", "estimate", "low", "high", "unit", "check",
                  *_OUTCOMES, "checks", "verdict"]  # fmt: skip
_CHECK_COLUMNS = ["claim", "check", "estimate", "low", "high", "unit", "claimed", "replicates",
                  "outcome"]  # fmt: skip


def judge_claims(evidence: Evidence) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a row for each claim, with its weakest check's estimate, and one for each check."""
    claims, checks = [], []
    for number, claim in enumerate(CLAIMS, 1):
        if claim.lacks(evidence):
            continue
        testable = [c for c in claim.checks(evidence) if any(s.count() for s in c.samples.values())]
        verdict, rows = verdicts.judge(testable)
        counted = [row for row in rows if row["outcome"] != verdicts.CONTEXT]
        weakest = min(
            counted,
            key=lambda row: (row["outcome"] == verdicts.SUPPORTED, row["slack"]),
            default={"check": "its experiment is not in this study", "unit": ""},
        )
        outcomes = [row["outcome"] for row in counted]
        claims.append(
            weakest
            | {"claim": number, "statement": claim.statement, "test": claim.test}
            | {outcome: outcomes.count(outcome) for outcome in _OUTCOMES}
            | {"checks": len(counted), "verdict": verdict}
        )
        checks += [{"claim": number} | row for row in rows]
    each = pd.DataFrame(checks) if checks else pd.DataFrame(columns=_CHECK_COLUMNS)
    return pd.DataFrame(claims, columns=_CLAIM_COLUMNS), each


def claims_latex(claims: pd.DataFrame) -> str:
    """Return the table of the claims for print."""
    printed = pd.DataFrame(
        {
            "Claim": claims["statement"],
            "Weakest check": [interval_text(row) for row in claims.to_dict("records")],
            "Verdict": claims["verdict"],
        }
    )
    return to_latex(printed, r"p{0.45\linewidth}p{0.25\linewidth}l")


def for_page(claims: pd.DataFrame, checks: pd.DataFrame, simulations: list[str]) -> dict[str, Any]:
    """Return what the report shows of the claims. One that is not judged is put as a question."""
    rows = []
    for row in claims.to_dict("records"):
        claim = CLAIMS[row["claim"] - 1]
        row["figures"] = claim.figures or ["real_accuracy", *simulations]
        if row["verdict"] == verdicts.TOO_FEW:
            row["statement"] = claim.question
        rows.append(row)
    return {
        "claims": rows,
        "checks": [
            row | {"interval": interval_text(row), "rules_out": _ruled_out(row)}
            for row in checks.to_dict("records")
        ],
        "closed_form_error": closed_form_error(),
    }


def _ruled_out(check: dict[Any, Any]) -> str:
    """Say what an undecided check's interval does show."""
    if check["outcome"] != verdicts.OPEN or math.isnan(check["low"]):
        return ""
    ends = f"below {check['low']:.2f} and above {check['high']:.2f} {check['unit']}"
    return f"It does rule out values {ends.strip()}."


def interval_text(row: dict[Any, Any]) -> str:
    if math.isnan(row["estimate"]):
        return "none"
    interval = "" if math.isnan(row["low"]) else f" ({row['low']:.2f} to {row['high']:.2f})"
    return f"{row['estimate']:.2f}{interval} {row['unit']}".strip()


def closed_form_error() -> float:
    """Return the largest gap between the closed-form margins and a numerical solve."""
    steps = np.linspace(0.05, 0.95, 10).tolist()
    return max(
        abs(float(theory.margin(*point)) - theory.solved_margin(*point))
        for point in product(theory.PROPAGATORS, steps, steps, steps)
    )
