"""The paper's claims, each with the checks that decide it (see `verdicts`)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, fields
from itertools import pairwise, permutations
from typing import Any

import numpy as np
import pandas as pd

from wilnet.methods.wil import DEFAULT_ALPHA
from wilnet.simulation import theory
from wilnet.simulation.setting import Setting
from wilnet.study.paper.verdicts import Check

BASELINES = ("lgc", "hmn", "parw", "camlp", "mad")
AMONG_THE_BEST = 1.0  # points of accuracy
SMALL_RHO = 0.3
ROBUST = 2.0  # points of accuracy
BOUNDARY_AGREEMENT = 90.0  # percent of the grid
POINTS = "points"


@dataclass(frozen=True, eq=False)
class Evidence:
    """All scores, with the study's structure."""

    scores: pd.DataFrame
    titles: dict[str, str]
    simulations: list[str]
    datasets: list[str]
    extras: dict[str, list[str]]
    methods: dict[str, dict[str, Any]]
    unselected: Sequence[Sequence[str | None]] = ()  # pairs of an extra, or None, and a method

    def of(self, names: list[str], method: str = "wil") -> Iterator[tuple[str, pd.DataFrame]]:
        """The title and the scores of each of these experiments that ran the method."""
        for name in names:
            rows = self.scores[self.scores["experiment"] == name]
            if (rows["method"] == method).any():
                yield self.titles[name] if name not in self.extras else "Simulations", rows

    def extra(self, name: str, method: str = "wil") -> Iterator[tuple[str, pd.DataFrame]]:
        return self.of(self.extras.get(name, []), method)

    def leads(
        self, rows: pd.DataFrame, rivals: Any = BASELINES, metric: str = "accuracy"
    ) -> dict[str, pd.Series]:
        """WIL less each rival, in points, averaged over the grid within each replicate."""
        means = 100 * rows.pivot_table(metric, "replicate", "method")
        return {self.methods[m]["title"]: means["wil"] - means[m] for m in rivals if m in means}

    def advantage(self, rows: pd.DataFrame, metric: str = "accuracy") -> pd.Series:
        return pd.DataFrame(self.leads(rows, metric=metric)).mean(axis=1)


def among_the_best(evidence: Evidence) -> Iterator[Check]:
    for title, rows in evidence.of(evidence.simulations + evidence.datasets):
        yield Check(title, evidence.leads(rows), POINTS, above=-AMONG_THE_BEST)


def advantage_grows(evidence: Evidence) -> Iterator[Check]:
    def growth(
        name: str, less: pd.DataFrame, more: pd.DataFrame, metric: str = "accuracy"
    ) -> Check:
        change = evidence.advantage(more, metric) - evidence.advantage(less, metric)
        return Check(name, {"": change}, POINTS, above=0)

    simulations = list(evidence.of(evidence.simulations))
    for title, rows in simulations:
        for even, uneven in _ends(rows, "imbalance"):
            yield growth(f"{title}: with imbalance, accuracy", even, uneven)
            yield growth(
                f"{title}: with imbalance, balanced accuracy", even, uneven, "balanced_accuracy"
            )
            own = 100 * _wil(uneven).groupby("replicate").mean(numeric_only=True)
            lead = {"guessing": own["accuracy"] - own["commonest_accuracy"]}
            yield Check(f"{title}: WIL at the greatest imbalance", lead, POINTS, counts=False)
            balanced = {"": own["balanced_accuracy"]}
            yield Check(f"{title}: WIL's balanced accuracy there", balanced, "%", counts=False)
    model = [field.name for field in fields(Setting) if field.name != "unknown_rate"]
    for (_, less), (title, more) in permutations(simulations, 2):
        same_graphs = np.array_equal(_wil(less)[model], _wil(more)[model])
        if same_graphs and more["unknown_rate"].min() > less["unknown_rate"].max():
            yield growth(f"{title}: over {less['unknown_rate'].max():.0%} unknown", less, more)
    for title, rows in evidence.of(evidence.datasets):
        for less, more in _ends(rows, "unknown_rate"):
            yield growth(f"{title}: with fewer labels", less, more)


def rho_falls(evidence: Evidence) -> Iterator[Check]:
    for title, rows in evidence.of(evidence.simulations):
        swept = _wil(rows[rows["sweep"] == "imbalance"])
        if swept["value"].nunique() > 1:
            slopes = _slopes(swept, swept["value"], swept["rho"])
            yield Check(f"{title}: slope of rho", {"": slopes}, "per unit of imbalance", below=0)
    for title, rows in evidence.of(evidence.datasets):
        means = _wil(rows).groupby("replicate")["rho"].mean()
        yield Check(f"{title}: mean rho", {"": means}, "", below=SMALL_RHO)


def robust_to_alpha(evidence: Evidence) -> Iterator[Check]:
    for title, rows in evidence.extra("alpha"):
        others = [
            m
            for m in rows["method"].unique()
            if m != "wil" and evidence.methods[m]["method"] == "wil"
        ]
        yield Check(title, evidence.leads(rows, others), POINTS, above=-ROBUST, below=ROBUST)


def error_falls(evidence: Evidence) -> Iterator[Check]:
    for _, rows in evidence.extra("degree"):
        for group, swept in _wil(rows[rows["sweep"] == "mean_degree"]).groupby("group"):
            margins = theory.margin(
                "algorithm_3", size_ratio(swept), swept["out_in_ratio"], DEFAULT_ALPHA
            )
            if swept["value"].nunique() > 1:
                slopes = _slopes(swept, np.log(swept["value"]), np.log(positive_error(swept)))
                name = f"Slope of log error on log degree, {group}".rstrip(", ")
                yield Check(name, {"": slopes}, "", below=-1, counts=bool((margins > 0).all()))


def boundaries_hold(evidence: Evidence) -> Iterator[Check]:
    recovered_shares = {}
    for propagator, title in theory.TITLES.items():
        for _, scores in evidence.extra("phase", propagator):
            rows = scores[scores["method"] == propagator]
            recovered = rows["minority_recall"] > 0.5
            recovered_shares[title] = 100 * recovered.groupby(rows["replicate"]).mean()
            actual = evidence.methods[propagator].get("params", {}).get("alpha", DEFAULT_ALPHA)
            s, beta = size_ratio(rows), rows["out_in_ratio"].to_numpy()
            for curve, alpha in (
                ("the paper's curve", 0.0),
                ("the curve at the actual alpha", actual),
            ):
                agrees = recovered == (theory.numerator(propagator, s, beta, alpha) > 0)
                sample = {curve: 100 * agrees.groupby(rows["replicate"]).mean()}
                yield Check(
                    title,
                    sample,
                    "% of the grid agrees",
                    above=BOUNDARY_AGREEMENT,
                    counts=alpha == 0,
                )
    for (weaker, fewer), (stronger, more) in pairwise(recovered_shares.items()):
        yield Check(f"{stronger} recovers more", {weaker: more - fewer}, "% of the grid", above=0)


def lead_survives_tuning(evidence: Evidence) -> Iterator[Check]:
    for title, rows in evidence.extra("tuned"):
        rivals = [m for m in rows["method"].unique() if evidence.methods[m]["method"] in BASELINES]
        yield Check(title, evidence.leads(rows, rivals), POINTS, above=0)


def carries_over(evidence: Evidence) -> Iterator[Check]:
    for name, column, usual in (
        ("wrong_labels", "label_reliability", 1),
        ("more_classes", "classes", 2),
    ):
        for _, scores in evidence.extra(name):
            for value, rows in scores[scores[column] != usual].groupby(column):
                title = f"{column.replace('_', ' ').capitalize()} {value:g}"
                yield Check(title, evidence.leads(rows), POINTS, above=-AMONG_THE_BEST)


@dataclass(frozen=True)
class Claim:
    statement: str
    test: str
    checks: Callable[[Evidence], Iterator[Check]]
    figures: tuple[str, ...] = ()  # that show its evidence; by default, the paper's own
    _: KW_ONLY
    question: str  # its wording where it is not judged
    extras: tuple[str | None, ...] = (None,)  # that it reads; None is the main study
    methods: tuple[str, ...] = ()  # that it reads there; by default, all

    def lacks(self, evidence: Evidence) -> bool:
        """Say whether `select` has left out any of the scores that it is judged on."""
        return any(
            extra in self.extras and (method in self.methods or not self.methods)
            for extra, method in evidence.unselected
        )


CLAIMS = (
    Claim(
        "WIL is among the best of the six methods, in each simulation setting and on each real "
        "network.",
        f"Averaged over the grid, WIL is less than {AMONG_THE_BEST:g} point behind each baseline.",
        among_the_best,
        question="Is WIL among the best of the six methods, in each simulation setting and on each "
        "real network?",
        methods=("wil", *BASELINES),
    ),
    Claim(
        "WIL's advantage grows with imbalance and with fewer labels.",
        "WIL's lead over the mean of the baselines is larger at the greatest imbalance than at "
        "the least (in accuracy and in balanced accuracy), and with the fewest labels than "
        "with the most.",
        advantage_grows,
        ("imbalance",),
        question="Does WIL's advantage grow with imbalance and with fewer labels?",
        methods=("wil", *BASELINES),
    ),
    Claim(
        "The chosen rho falls as imbalance grows, and is small on the real networks.",
        "The least-squares slope of rho on imbalance is negative, and mean rho is below "
        f"{SMALL_RHO:g} on each real network.",
        rho_falls,
        ("rho_view", "real_rho"),
        question="Does the chosen rho fall as imbalance grows, and is it small on real networks?",
        methods=("wil",),
    ),
    Claim(
        "WIL is robust to alpha.",
        f"Averaged over the grid, the default alpha is within {ROBUST:g} points of each other "
        "alpha tried.",
        robust_to_alpha,
        ("alpha",),
        question="Is WIL robust to alpha?",
        extras=("alpha",),
    ),
    Claim(
        "Error falls at least as fast as 1/degree inside the recoverable region.",
        "The least-squares slope of WIL's log error on log mean degree is below -1.",
        error_falls,
        ("degree",),
        question="Does error fall at least as fast as 1/degree inside the recoverable region?",
        extras=("degree",),
    ),
    Claim(
        "The three phase boundaries say where the smaller class is recovered.",
        f"Recovery (minority recall above one half) agrees with each of the paper's curves on over "
        f"{BOUNDARY_AGREEMENT:g}% of the grid, and the three propagators rank as the curves do.",
        boundaries_hold,
        ("phase", "phase_diagram"),
        question="Do the three phase boundaries say where the smaller class is recovered?",
        extras=("phase",),
    ),
    Claim(
        "WIL's lead survives when each baseline tunes its parameter and runs to convergence.",
        "Averaged over the grid, WIL is ahead of each tuned baseline.",
        lead_survives_tuning,
        ("tuned",),
        question="Does WIL's lead survive when each baseline is tuned and runs to convergence?",
        extras=("tuned",),
    ),
    Claim(
        "The results carry over to wrong labels and to more than two classes.",
        f"At each label reliability and number of classes, WIL is less than {AMONG_THE_BEST:g} "
        "point behind each baseline.",
        carries_over,
        ("wrong_labels", "more_classes"),
        question="Do the results carry over to wrong labels and to more than two classes?",
        extras=("wrong_labels", "more_classes"),
        methods=("wil", *BASELINES),
    ),
)


def positive_error(scores: pd.DataFrame) -> pd.Series:
    """Return the error rate with half an error added, so that a perfect run has a logarithm."""
    return 1 - scores["accuracy"] + 0.5 / scores["hidden"]


def size_ratio(rows: pd.DataFrame) -> Any:
    imbalance = rows["imbalance"].abs().to_numpy()
    return (0.5 - imbalance) / (0.5 + imbalance)


def _wil(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["method"] == "wil"]


def _ends(rows: pd.DataFrame, sweep: str) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """The rows at the lowest and the highest value of a sweep, if it has two."""
    swept = rows[rows["sweep"] == sweep]
    values = swept["value"]
    if values.nunique() > 1:
        yield swept[values == values.min()], swept[values == values.max()]


def _slopes(rows: pd.DataFrame, x: Any, y: Any) -> pd.Series:
    centred = x - x.mean()  # every replicate has the same grid
    by_replicate = rows["replicate"]
    slopes: pd.Series = (centred * y).groupby(by_replicate).sum() / (centred**2).groupby(
        by_replicate
    ).sum()
    return slopes
