"""How much WIL's rho matters along an experiment's imbalance sweep, seen in hindsight."""

from typing import Any

import numpy as np
import pandas as pd

from wilnet.known import Known
from wilnet.methods import wil
from wilnet.output.tables import write_table
from wilnet.study import store
from wilnet.study.jobs.evaluate import split
from wilnet.study.tables.aggregate import with_intervals
from wilnet.support.seeds import derive_generator


def run(
    inputs: list[str], outputs: list[str], *, seed: int, alpha: Any, points: list[list[Any]]
) -> None:
    """The graphs and splits are those that the methods are scored on."""
    alpha = alpha if isinstance(alpha, float) else wil.DEFAULT_ALPHA
    rows = []
    for replicate, path in enumerate(inputs):
        for (sweep, value, group), instance in zip(points, store.load(path), strict=True):
            if sweep == "imbalance":
                rate = instance.facts["setting"]["unknown_rate"]
                identity = instance.facts["identity"], rate, replicate
                known = split(instance, rate, derive_generator(seed, "split", *identity))
                rows.append({"group": group, "imbalance": value} | view(instance, known, alpha))
    keys = ["group", "imbalance"]
    long = pd.DataFrame(rows).melt(keys, var_name="quantity")
    write_table(with_intervals(long, [*keys, "quantity"], "value"), outputs[0])


def view(instance: store.Instance, known: Known, alpha: float) -> dict[str, float]:
    ranked, old_numbers = known.by_frequency()
    hits, scores = wil.along_rho(instance.graph, ranked, alpha)
    correct = [old_numbers[each.argmax(axis=1)] == instance.classes for each in scores]
    accuracies = np.delete(correct, known.nodes, axis=1).mean(axis=1)
    ties = np.array(wil.RHO_GRID)[hits == hits.max()]
    return {
        "best_rho": wil.RHO_GRID[accuracies.argmax()],
        "smallest_tie": ties[0],
        "largest_tie": ties[-1],
        "points_at_stake": 100 * np.ptp(accuracies),
    }
