"""How much WIL's rho matters along an experiment's imbalance sweep, seen in hindsight."""

import numpy as np
import pandas as pd

from wilnet.methods import wil
from wilnet.output.tables import write_table
from wilnet.study.experiment import Entry
from wilnet.study.grid import Setting, points
from wilnet.study.tables.aggregate import with_intervals, within_bounds
from wilnet.study.trials import Replicate, Trial


def run(
    *,
    graphs: list[str],
    seed: int,
    split: Setting,
    perturbations: Setting,
    grid: Entry,
    params: Entry,
    table: str,
) -> None:
    """Write the table. The graphs and splits are those that the methods are scored on."""
    alpha = params["alpha"] if isinstance(params.get("alpha"), float) else wil.DEFAULT_ALPHA
    rows = []
    for number, path in enumerate(graphs):
        replicate = Replicate(number, seed, None)
        for point, instance in replicate.instances(path, points(split | perturbations, grid)):
            if point.sweep == "imbalance":
                place = {"group": point.group, "imbalance": point.value}
                rows.append(place | view(replicate.trial(instance, point.setting), alpha))
    keys = ["group", "imbalance"]
    long = pd.DataFrame(rows).melt(keys, var_name="quantity")
    means = with_intervals(long, [*keys, "quantity"], "value")
    write_table(within_bounds(means, means["quantity"] != "points_at_stake"), table)


def view(trial: Trial, alpha: float) -> dict[str, float]:
    """Return the best rho, the range of those that tie on the labels, and the accuracy at stake."""
    instance = trial.instance
    ranked, old_numbers = trial.known.by_frequency()
    hits, scores = wil.along_rho(instance.graph, ranked, alpha)
    correct = [old_numbers[each.argmax(axis=1)] == instance.classes for each in scores]
    accuracies = np.array(correct)[:, trial.test].mean(axis=1)
    ties = np.array(wil.RHO_GRID)[hits == hits.max()]
    return {
        "best_rho": wil.RHO_GRID[accuracies.argmax()],
        "smallest_tie": ties[0],
        "largest_tie": ties[-1],
        "points_at_stake": 100 * np.ptp(accuracies),
    }
