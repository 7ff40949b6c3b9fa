"""How often labels are found to come in whole groups, where they do and where they do not."""

import numpy as np
import pandas as pd

import wilnet
from tests import grouped
from tests.benchmarks import draws
from tests.benchmarks.common import process_per_core, show
from wilnet.data.ordering import in_id_order, sorted_known
from wilnet.known import Known
from wilnet.options import InputOptions
from wilnet.readers import read_dataset
from wilnet.uncertainty.covariate_shift import measure_shift

SEEDS = range(10, 15)  # the rules were chosen on others
# The size of a group, and the arguments of `grouped.labelled`.
DESIGNS = {
    "Whole groups of five": (5, {}),
    "Whole pairs": (2, {}),
    "Six tenths of some groups of ten": (10, {"share": 0.15, "within": 0.6}),
    "Four tenths of the labels in whole groups": (4, {"share": 0.2, "whole": 0.4}),
    "Members of groups, at random": (5, {"whole": 0.0}),
}


def is_grouped(graph, known, is_open):
    is_predicted = is_open & (graph.reachable_from(known.nodes) | (graph.features is not None))
    is_predicted[known.nodes] = False
    options = {"needs_path": graph.features is None, "rows": known.rows}
    return measure_shift(graph, known.nodes, is_predicted, **options).groups is not None


def at_random(graph, classes, seed):
    """Yield whether groups are found among 20 random labels, and among 5%, 30% and 80%."""
    nodes = np.random.default_rng(seed).permutation(np.flatnonzero(classes >= 0))
    for count in (20, *(round(share * nodes.size) for share in (0.05, 0.3, 0.8))):
        chosen = np.sort(nodes[:count])
        known = Known(classes.size, classes.max() + 1, chosen, classes[chosen])
        yield is_grouped(graph, known, classes >= 0)


def real(name):
    graph, classes = draws.load(name).graph, draws.load(name).classes
    rows = [
        ("Random, on real networks", found)
        for seed in SEEDS
        for found in at_random(graph, classes, seed)
    ]
    for kind in draws.kinds(name)[1:]:
        found = is_grouped(graph, draws.draw(name, kind, SEEDS[0]), classes >= 0)
        rows.append((f"Biased, on real networks: {kind}", found))
    return rows


def weak(seed):
    rows = []
    for degree, ratio in ((3, 1), (3, 0.3), (10, 1), (10, 0.6), (30, 0.8)):
        sample = wilnet.pdcbm(1000, mean_degree=degree, out_in_ratio=ratio, seed=seed)
        for found in at_random(sample.graph, sample.classes.astype(np.intp), seed):
            rows.append(("Random, with noise or a weak signal", found))
    return rows


def simulated(structure):
    rows = []
    for title, (size, design) in DESIGNS.items():
        for seed in SEEDS:
            arguments, groups, values = grouped.households(structure, seed, size=size)
            nodes = grouped.labelled(groups, seed=seed, **design)
            options = InputOptions(features=arguments.get("features"))
            network = read_dataset(arguments["graph"], pd.Series(values[nodes] > 0, nodes), options)
            graph, known = in_id_order(network).graph, sorted_known(network)
            rows.append(
                (title, is_grouped(graph, known, np.arange(graph.node_count) < groups.size))
            )
    return rows


def main(arguments):
    with process_per_core() as pool:
        found = [
            *pool.map(simulated, grouped.STRUCTURES),
            *pool.map(weak, SEEDS),
            *pool.map(real, (*draws.HELD_OUT, *draws.DEVELOPMENT)),
        ]
    table = pd.DataFrame([row for rows in found for row in rows], columns=["labels", "found"])
    show(
        [
            {"Labels": title, "Runs": len(runs), "Found to be grouped": runs["found"].sum()}
            for title, runs in table.groupby("labels", sort=False)
        ]
    )
