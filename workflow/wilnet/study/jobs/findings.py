"""The study's main tables (claims, leaderboard, calibration), and the same as JSON for the page."""

import json
import math
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wilnet.evaluation.metrics import calibration_error
from wilnet.output.latex import to_latex
from wilnet.output.tables import write_table
from wilnet.simulation import theory
from wilnet.study.paper import verdicts
from wilnet.study.paper.claims import CLAIMS, Evidence
from wilnet.study.paper.sentences import sentences
from wilnet.study.tables import aggregate, paired
from wilnet.support.files import write_text

_OUTCOMES = (verdicts.SUPPORTED, verdicts.CONTRADICTED, verdicts.OPEN)
_CLAIM_COLUMNS = ["claim", "statement", "test", "estimate", "low", "high", "unit", "check",
                  *_OUTCOMES, "checks", "verdict"]  # fmt: skip
_CHECK_COLUMNS = ["claim", "check", "estimate", "low", "high", "unit", "claimed", "replicates",
                  "outcome"]  # fmt: skip


def run(inputs: list[str], outputs: list[str], **structure: Any) -> None:
    paths = {Path(path).name: path for path in outputs}
    evidence = Evidence(aggregate.read_scores(inputs), **structure)
    main = evidence.scores[
        evidence.scores["experiment"].isin(evidence.simulations + evidence.datasets)
    ]
    claims, checks = judge_claims(evidence)
    board = aggregate.leaderboard(main)
    standings = paired.standings(main[~main["method"].isin(evidence.oracles)])
    cells = zip(board["experiment"], board["method"], strict=True)
    board["standing"] = [standings.get(cell, "") for cell in cells]
    printed_board, best = _printed_leaderboard(board, evidence)
    calibration = _calibration(main)

    tables = {
        "claims": claims,
        "claim_checks": checks.drop(columns=["slack", "above", "below"], errors="ignore"),
        "leaderboard": board,
        "calibration": calibration,
    }
    for name, table in tables.items():
        write_table(table, paths[f"{name}.tsv"])
    write_text(paths["leaderboard.tex"], to_latex(printed_board, bold=best))
    printed_claims = pd.DataFrame(
        {
            "Claim": claims["statement"],
            "Weakest check": [interval_text(row) for row in claims.to_dict("records")],
            "Verdict": claims["verdict"],
        }
    )
    write_text(
        paths["claims.tex"], to_latex(printed_claims, r"p{0.45\linewidth}p{0.25\linewidth}l")
    )
    findings = {
        "sentences": list(sentences(evidence, claims, calibration)),
        "leaderboard": printed_board.to_dict("split", index=False) | {"best": best},
        "claims": [
            row
            | {"figures": claim.figures or ["real_accuracy", *evidence.simulations]}
            | ({"statement": claim.question} if row["verdict"] == verdicts.TOO_FEW else {})
            for row in claims.to_dict("records")
            for claim in [CLAIMS[row["claim"] - 1]]
        ],
        "checks": [
            row | {"interval": interval_text(row), "rules_out": _ruled_out(row)}
            for row in checks.to_dict("records")
        ],
        "closed_form_error": closed_form_error(),
        "fewest_replicates": verdicts.FEWEST_REPLICATES,
    }
    write_text(paths["findings.json"], json.dumps(findings, indent=1) + "\n")


def judge_claims(evidence: Evidence) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One row per claim, with the estimate of its weakest check; and one row per check."""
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
    """The largest gap between the closed-form margins and a numerical solve."""
    steps = np.linspace(0.05, 0.95, 10).tolist()
    return max(
        abs(float(theory.margin(*point)) - theory.solved_margin(*point))
        for point in product(theory.PROPAGATORS, steps, steps, steps)
    )


def _calibration(scores: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (*key, calibration_error(aggregate.pooled_calibration(group)))
        for key, group in scores.groupby(["experiment", "method"], sort=False)
    ]
    return pd.DataFrame(rows, columns=["experiment", "method", "calibration_error"])


def _printed_leaderboard(
    board: pd.DataFrame, evidence: Evidence
) -> tuple[pd.DataFrame, list[tuple[int, int]]]:
    """Return methods by experiments, best first, and the position of each best cell."""
    experiments = list(board["experiment"].unique())
    cells = {
        (row["method"], row["experiment"]): f"{100 * row['mean']:.1f}"
        + f" ±{100 * (row['high'] - row['mean']):.1f}"
        * (row["replicates"] >= verdicts.FEWEST_REPLICATES)
        + "†" * (row["standing"] == paired.NOT_SHOWN_WORSE)
        for row in board.to_dict("records")
    }
    # Relative to each experiment's mean, as the oracle has no real networks.
    relative = board["mean"] - board.groupby("experiment")["mean"].transform("mean")
    ranked = (
        relative.groupby(board["method"]).mean().sort_values(ascending=False, kind="stable").index
    )
    methods = sorted(ranked, key=lambda method: method not in evidence.oracles)
    rows = [
        [evidence.methods[m]["title"], *(cells.get((m, e), "") for e in experiments)]
        for m in methods
    ]
    best = [
        (methods.index(row["method"]), experiments.index(row["experiment"]) + 1)
        for row in board[board["standing"] == paired.BEST].to_dict("records")
    ]
    titles = [evidence.titles[name] for name in experiments]
    return pd.DataFrame(rows, columns=["Method", *titles]), best
