"""How close `auto` comes to the oracle. Real networks are the workflow's `benchmark` target."""

from collections import defaultdict
from itertools import repeat

import numpy as np
import pandas as pd

from tests.benchmarks.common import process_per_core, reveal, show
from wilnet.evaluation.classify import classify
from wilnet.evaluation.metrics import calibration_bins, calibration_error
from wilnet.known import Known
from wilnet.simulation.generator import draw
from wilnet.simulation.setting import Setting
from wilnet.study.config.schema import load_yaml
from wilnet.study.config.study import read_study
from wilnet.study.locations import workflow_root

RIVALS = {"wil": {}, "poisson": {}} | {
    name: {"sweeps": 30} for name in ("lgc", "hmn", "parw", "camlp", "mad")
}
BEYOND_THE_PAPER = ({"out_in_ratio": 4}, {"label_reliability": 0.8}, {"classes": 4})


def main(arguments):
    with process_per_core() as pool:
        _paper_grids(pool, arguments.replicates)
        _beyond_the_paper(pool, arguments.replicates)


def _score(graph, truth, known, method, params):
    """Accuracy in percent, and the calibration bins."""
    prediction = classify(graph, Known.from_vector(known, truth.max() + 1), method, params)
    correct = (prediction.classes == truth)[known < 0]
    return 100 * correct.mean(), calibration_bins(
        prediction.probabilities[known < 0].max(axis=1), correct
    )


def _simulated(setting, replicates, rivals):
    accuracies, bins = defaultdict(list), []
    for seed in range(replicates):
        sample = draw(setting, seed)
        known = reveal(sample.shown, 1 - setting.unknown_rate, seed)
        for method, params in (rivals | {"oracle": {"truth": sample.truth}, "auto": {}}).items():
            accuracy, last_bins = _score(sample.graph, sample.classes, known, method, params)
            accuracies[method].append(accuracy)
        bins.append(last_bins)
    return {method: np.mean(values) for method, values in accuracies.items()} | {
        "pooled ECE": calibration_error(sum(bins)),
        "ECE": np.mean([calibration_error(each) for each in bins]),
    }


def _paper_grids(pool, replicates):
    study = read_study(load_yaml(workflow_root() / "config.yaml"))
    rows = []
    for experiment in study.suites["simulations"].experiments:
        name = experiment.name
        settings = list(dict.fromkeys(Setting(**point.setting) for point in experiment.points))
        table = pd.DataFrame(pool.map(_simulated, settings, repeat(replicates), repeat({})))
        gaps = table["oracle"] - table["auto"]
        worst = gaps[[setting.mean_degree >= 4 for setting in settings]].idxmax()
        at = settings[worst]
        rows.append(
            {
                "": name,
                "auto": f"{table['auto'].mean():.1f}",
                "oracle": f"{table['oracle'].mean():.1f}",
                "mean gap": f"{gaps.mean():.2f}",
                "worst gap, degree 4 up": f"{gaps[worst]:.2f}",
                "at degree, ratio, imbalance": f"{at.mean_degree:g}, {at.out_in_ratio:g}, "
                f"{at.imbalance:g}",
                "ECE per graph": f"{table['ECE'].mean():.3f}",
                "worst point's ECE, per graph / pooled": f"{table['ECE'].max():.3f} / "
                f"{table['pooled ECE'].max():.3f}",
            }
        )
    show(rows)


def _beyond_the_paper(pool, replicates):
    changes = [
        change | {"unpopular_share": share} for change in BEYOND_THE_PAPER for share in (0, 0.9)
    ]
    results = pool.map(
        _simulated, [Setting(**c) for c in changes], repeat(replicates), repeat(RIVALS | {"bp": {}})
    )
    rows = []
    for change, result in zip(changes, results, strict=True):
        best = max(RIVALS, key=result.get)
        row = {"": ", ".join(f"{key} {value}" for key, value in change.items())}
        row |= {method: f"{result[method]:.1f}" for method in ("auto", "bp", "oracle")}
        rows.append(
            row | {"best diffusion": f"{result[best]:.1f} ({best})", "ECE": f"{result['ECE']:.3f}"}
        )
    show(rows)
