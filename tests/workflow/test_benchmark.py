import numpy as np
import pandas as pd
import pytest

from tests.real_data import ROOT
from tests.workflow.project import tiny_config
from wilnet.study.planning.config import load_yaml
from wilnet.study.planning.plan import Plan
from wilnet.support.files import sha256

CONFIG = load_yaml(ROOT / "config.yaml")


def test_it_is_outside_the_default_run_and_every_file_is_pinned(real_file):
    plan = Plan(CONFIG)
    assert not any("benchmark" in file for file in plan.all_files() + plan.collected_files())
    assert len(plan.benchmark) == 16
    for name, source in plan.sources.items():
        assert sha256(real_file(name)) == source["sha256"]
        assert source["sources"]


def test_a_small_benchmark_and_a_prediction_with_features(fresh):
    example = {"graph": "resources/example/edges.csv", "labels": "resources/example/all_labels.csv"}
    ids = pd.read_csv(ROOT / example["labels"])["id"]
    sizes = pd.DataFrame({"id": ids, "size": np.random.default_rng(0).normal(size=len(ids))})
    sizes.to_csv(fresh.path / "sizes.csv", index=False)
    entries = CONFIG["benchmark"]["methods"]
    methods = {
        name: entries[name] for name in ("auto", "auto_structure", "auto_noise", "wil", "ridge")
    }
    methods["absent"] = {"method": "wil", "requires": "no_such_library"}
    described = example | {"features": ["sizes.csv", "sizes.csv"], "directed": True}
    tasks = {"plain": example | {"part_of": "one"}, "described": described | {"part_of": "two"}}
    benchmark = {"replicates": 2, "unknown_rates": [0.8], "methods": methods, "tasks": tasks}
    known = {"labels": "resources/example/known.csv", "feature_types": {"authors": "category"}}
    known["features"] = ["sizes.csv", "resources/example/features.csv"]
    fresh.configure(
        tiny_config() | {"benchmark": benchmark, "predictions": {"mine": described | known}}
    )
    assert fresh.run("benchmark", "predictions").jobs["evaluate"] == 2 * (3 + 5)
    log = (fresh.path / "results/logs/predict/mine.log").read_text()
    assert "by type: 1 number, 2 category" in log

    board = pd.read_csv(fresh.path / "results/benchmark/leaderboard.tsv", sep="\t")
    accuracy = board.set_index(["task", "method"])["accuracy"]
    leads = pd.read_csv(fresh.path / "results/benchmark/leads.tsv", sep="\t")
    lead = leads.set_index(["comparison", "task", "part_of"])["lead"]
    expected = accuracy["described", "auto"] - accuracy["described"][["wil", "ridge"]].max()
    assert lead["best rival", "described", "two"] == pytest.approx(expected, abs=1e-3)
    blind = accuracy["described", "auto_structure"] - accuracy["described", "wil"]
    assert lead["best rival, features withheld", "mean", "two"] == pytest.approx(blind, abs=1e-3)
    assert (leads["low"] <= leads["lead"]).all()
    assert (fresh.path / "results/benchmark/figure.png").stat().st_size > 5000

    fresh.configure(tiny_config() | {"benchmark": benchmark, "replicates": 1, "datasets": {}})
    fresh.append("workflow/wilnet/methods/ridge.py", "\nEDITED = True\n")
    assert "benchmark_results" not in fresh.run().jobs  # shown as built, and never started
    assert "Benchmark on 2 real tasks" in (fresh.path / "results/report.html").read_text()
