import numpy as np
import pandas as pd
import pytest

from tests.real_data import ROOT
from tests.workflow.project import plan_of, tiny_config
from wilnet.study.config.schema import load_yaml
from wilnet.study.planning.targets import default_files
from wilnet.system.files import sha256

CONFIG = load_yaml(ROOT / "config.yaml")


def test_it_is_outside_the_default_run_and_every_file_is_pinned(real_file):
    plan = plan_of(CONFIG)
    assert not any("benchmark" in file for file in default_files(plan))
    assert len(plan.benchmark.experiments) == 21
    for name, source in plan.downloads.items():
        assert sha256(real_file(name)) == source["sha256"]
        assert source["sources"]


def test_a_small_benchmark_and_a_prediction_with_features(fresh):
    example = {"graph": "resources/example/edges.csv", "labels": "resources/example/all_labels.csv"}
    ids = pd.read_csv(ROOT / example["labels"])["id"]
    sizes = pd.DataFrame({"id": ids, "size": np.random.default_rng(0).normal(size=len(ids))})
    sizes.to_csv(fresh.path / "sizes.csv", index=False)
    entries = load_yaml(ROOT / "tests/release/v0_4/full_config.yaml")["benchmark"]["methods"]
    methods = {
        name: entries[name] for name in ("auto", "auto_structure", "auto_noise", "wil", "ridge")
    }
    methods["absent"] = {"method": "wil", "requires": "no_such_library"}
    described = example | {"features": ["sizes.csv", "sizes.csv"], "directed": True}
    tasks = {"plain": example | {"part_of": "one"}, "described": described | {"part_of": "two"}}
    truth = pd.read_csv(ROOT / example["labels"])["field"].eq("biology").astype(int).to_numpy()
    edges = pd.read_csv(ROOT / example["graph"]).map(lambda name: int(name[-3:]) - 1).to_numpy()
    masks = np.arange(150) % 5 == np.arange(4)[:, None]
    # Were the validation labels shown or scored, the result would be far from perfect.
    shown = np.where(masks[0] | masks[1] | masks[2], truth, 1 - truth)
    parts = {"train_masks": masks[:2], "test_masks": masks[[2, 2]], "val_masks": masks[[3, 3]]}
    np.savez(fresh.path / "given.npz", edges=edges, labels=shown, **parts)
    quoted = {"value": 90, "source": "a paper"}
    tasks["given"] = {"graph": "given.npz", "split": "given.npz", "splits": 2}
    tasks["given"] |= {"metric": "roc_auc", "published": quoted}
    benchmark = {"replicates": 2, "unknown_rates": [0.8], "methods": methods, "tasks": tasks}
    known = {"labels": "resources/example/known.csv", "feature_types": {"authors": "category"}}
    known["features"] = ["sizes.csv", "resources/example/features.csv"]
    fresh.configure(
        tiny_config() | {"benchmark": benchmark, "predictions": {"mine": described | known}}
    )
    assert fresh.run("benchmark", "predictions").jobs["evaluate"] == 2 * (3 + 5 + 1)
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
    overall = (
        leads.set_index(["comparison", "part_of"]).sort_index().loc[[("best rival", "all")]].iloc[0]
    )
    each = leads.query("comparison == 'best rival' and task != 'mean'")["lead"]
    assert (overall["tasks"], overall["median"]) == (2, pytest.approx(each.mean(), abs=1e-3))
    assert overall["high"] - overall["lead"] == pytest.approx(12.706 * each.sem(), abs=0.01)
    (given,) = pd.read_table(fresh.path / "results/benchmark/published.tsv").itertuples()
    assert (given.splits, given.score > 97, given.seconds > 0) == (2, True, True)
    assert given.lead == pytest.approx(given.score - 90, abs=1e-3)
    assert (
        pd.read_table(fresh.path / "results/scores/benchmark_given/auto/1.tsv")["hidden"][0] == 30
    )
    table = pd.read_table(fresh.path / "results/tables/benchmark.tsv", index_col=["data", "method"])
    assert 100 * table["mean"]["plain", "wil"] == pytest.approx(accuracy["plain", "wil"], abs=1e-3)
    assert 0 < table["p_value"]["plain", "wil"] <= 1
    assert "given (ROC AUC)" in (fresh.path / "results/tables/benchmark.tex").read_text()
    assert (fresh.path / "results/benchmark/figure.png").stat().st_size > 5000

    fresh.configure(tiny_config() | {"benchmark": benchmark, "replicates": 1, "datasets": {}})
    fresh.append("workflow/wilnet/methods/ridge.py", "\nEDITED = True\n")
    assert "benchmark_results" not in fresh.run().jobs  # shown as built, and never started
    page = (fresh.path / "results/report.html").read_text()
    assert ("As it was last built" in page, "not rerun, from a paper" in page) == (True, True)


def test_the_config_offers_what_the_commands_do(fresh):
    def files(**names):
        return {key: f"resources/example/{name}" for key, name in names.items()}

    numbers = files(graph="typed_edges.csv", values="citations.csv", only="new.txt")
    sides = files(graph="authors.csv", labels="author_fields.csv") | {"two_mode": True}
    entries = {
        "numbers": numbers | {"edge_type_column": "kind", "reasons": True},
        "sides": sides | {"novelty": True},
        "ranks": files(graph="edges.csv", members="members.txt", only="new.txt"),
    }
    fresh.configure(tiny_config() | {"predictions": entries})
    fresh.run("predictions")
    folder = fresh.path / "results/predictions"
    tables = {name: pd.read_csv(folder / f"{name}.csv") for name in entries}
    assert list(tables["numbers"]) == ["node", "value", "status", "low", "high", "reasons"]
    assert (len(tables["sides"]), "novelty" in tables["sides"]) == (60, True)
    assert tables["ranks"]["node"].min() > "paper-120"
    page = (folder / "numbers.html").read_text()
    assert "chosen nodes" in page
    assert sha256(ROOT / numbers["values"]) in page
