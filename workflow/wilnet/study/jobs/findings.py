"""Rank the methods of the main study, and judge the paper's claims."""

import json

from wilnet.output.tables import write_table
from wilnet.study.experiment import Entry
from wilnet.study.metrics import DEFAULT_METRIC, find_metric, metrics_of
from wilnet.study.paper import judging
from wilnet.study.paper.claims import Evidence
from wilnet.study.paper.sentences import calibration_sentences, claim_sentences
from wilnet.study.tables import leaderboard as boards
from wilnet.study.tables.aggregate import FEWEST_REPLICATES, read_scores, with_headline
from wilnet.system.files import write_text


def run(
    *,
    scores: list[str],
    experiments: Entry,
    methods: Entry,
    focus: str,
    evidence: Entry,
    leaderboard: str,
    leaderboard_latex: str,
    calibration: str,
    claims: str,
    claims_latex: str,
    claim_checks: str,
    for_page: str,
) -> None:
    """Write the tables, and the same for the page. `evidence` says what the claims rest on."""
    rows = with_headline(read_scores(scores), experiments)
    main = rows[rows["experiment"].isin([n for n, each in experiments.items() if each["is_main"]])]
    board, errors = boards.leaderboard(main, experiments, methods), boards.calibration(main)
    printed = boards.printed(board, experiments, methods)
    write_table(boards.as_stored(board), leaderboard)
    write_text(leaderboard_latex, printed.to_latex())
    write_table(errors, calibration)

    titles = {name: about["title"] for name, about in experiments.items()}
    verdicts, checks = judging.judge_claims(Evidence(rows, titles, methods=methods, **evidence))
    write_table(verdicts, claims)
    write_table(checks.drop(columns=["slack", "above", "below"], errors="ignore"), claim_checks)
    write_text(claims_latex, judging.claims_latex(verdicts))

    usual = board["metric"].mode().get(0, DEFAULT_METRIC)
    metric = metrics_of(experiments).get(usual) or find_metric(usual)
    findings = {
        "sentences": [
            *claim_sentences(verdicts),
            *boards.ranking_sentences(board, experiments, methods, focus),
            *calibration_sentences(errors),
        ],
        "leaderboard": printed.to_page() | {"metric": metric.axis_title},
        "fewest_replicates": FEWEST_REPLICATES,
        **judging.for_page(verdicts, checks, evidence["simulations"]),
    }
    write_text(for_page, json.dumps(findings, indent=1) + "\n")
