"""What is said of labels that are no random sample, and how a class without a label is found."""

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from tests.benchmarks import draws
from tests.benchmarks.common import process_per_core, show
from tests.benchmarks.trust import assess
from wilnet.uncertainty.novelty import novelty

SEEDS = range(3, 6)  # the rules were chosen on the three before
LEFT_OUT = "a class left out"


def measure(name, kind, seed, known):
    truth = draws.load(name).classes
    trust = assess(draws.load(name), known)
    scored = np.flatnonzero(trust.prediction.predicted(known) & (truth >= 0))
    accuracy = np.mean(trust.prediction.classes[scored] == truth[scored])
    estimate, low, high = trust.expected_accuracy or [np.nan] * 3
    row = {"network": name, "labels": kind, "seed": seed, "classes": known.class_count}
    row |= {"accuracy": accuracy, "excess": estimate - accuracy, "width": high - low}
    row["uncorrected excess"] = trust.outcomes.is_correct.mean() - accuracy
    row["holds"] = np.nan if np.isnan(low) else float(low <= accuracy <= high)
    row["alarm"], row["group"] = trust.shift.is_biased, trust.shift.has_uncovered_group
    row["sets cover"] = trust.sets(0.9)[scored, truth[scored]].mean()
    if kind == LEFT_OUT:
        is_new = truth == draws.left_out(name, seed)
        if (named := trust.shift.typical(known.rows)).size:
            # Once the named nodes are used up, one goes on at random.
            row["at random"] = 1 / is_new[scored].mean()
            hits = np.flatnonzero(is_new[named])
            row["as advised"] = hits[0] + 1 if hits.size else named.size + row["at random"]
    return row


def novelty_area(name):
    """The mean ROC AUC, with each class left out in turn."""
    instance, areas = draws.load(name), []
    for seed in range(draws.large_classes(name).size):
        known = draws.draw(name, LEFT_OUT, seed)
        scored = np.setdiff1d(np.flatnonzero(instance.classes >= 0), known.nodes)
        found = novelty(instance.graph, known.nodes, known.rows, scored)
        areas.append(roc_auc_score(instance.classes[scored] == draws.left_out(name, seed), found))
    return np.mean(areas)


def run(name):
    """A draw of a single class is skipped, as `predict` would refuse it."""
    return [
        measure(name, kind, seed, known)
        for kind in draws.kinds(name)
        for seed in SEEDS
        if np.count_nonzero((known := draws.draw(name, kind, seed)).counts) > 1
    ]


def summarise(runs):
    return {
        "runs": len(runs),
        "alarm": f"{runs['alarm'].mean():.0%}",
        "withheld": f"{runs['holds'].isna().mean():.0%}",
        "interval holds": f"{runs['holds'].mean():.0%}",
        "its width": f"{100 * runs['width'].mean():.0f}",
        "over 12 too high": (runs["excess"] > 0.12).sum(),
        "uncorrected": (runs["uncorrected excess"] > 0.12).sum(),
        "worst excess": f"{100 * runs['excess'].max():.0f}",
        "90% sets cover": f"{runs['sets cover'].mean():.0%}",
    }


def report(table):
    uniform = table[table["labels"] == "uniform"].groupby("network")["accuracy"].mean()
    for title, names in (("Development", draws.DEVELOPMENT), ("Others", draws.HELD_OUT)):
        runs = table[table["network"].isin(names)]
        groups = [*runs.groupby("labels"), ("all biased", runs[runs["labels"] != "uniform"])]
        show([{title: kind} | summarise(group) for kind, group in groups])
        missing = runs[runs["labels"] == LEFT_OUT]
        is_fit = (missing["classes"] >= 5) & (missing["network"].map(uniform) > 0.7)
        areas = pd.Series(
            {name: novelty_area(name) for name in missing["network"][is_fit].unique()}
        )
        print(f"Novelty's ROC AUC: {areas.mean():.3f}", areas.round(2).to_dict())
        advised = missing.dropna(subset="as advised")
        print(
            f"Nodes were named in {len(advised)} of {len(missing)} runs. Labels to find the class: "
            f"{advised['as advised'].mean():.1f}; at random, {advised['at random'].mean():.1f}.\n"
        )


def main(arguments):
    with process_per_core() as pool:
        found = pool.map(run, (*draws.HELD_OUT, *draws.DEVELOPMENT))
        report(pd.DataFrame([row for rows in found for row in rows]))
