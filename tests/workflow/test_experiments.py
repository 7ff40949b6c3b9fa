"""Entries of `experiments`, through Snakemake itself."""

import json
import re
import shutil

import pandas as pd
import pytest

from tests.real_data import ROOT
from tests.workflow.project import Project, tiny_config

pytestmark = pytest.mark.xdist_group("experiments")

OWN_CODE = """
import networkx

def brier(truth, probabilities):
    return ((1 - probabilities[range(len(truth)), truth]) ** 2).mean()

def caves(*, size, seed):
    graph = networkx.relaxed_caveman_graph(3, size, 0.3, seed=seed)
    return graph, {node: f"cave {node // size}" for node in graph}
"""
SPLIT = {"per_class": 2, "validation": 0.2}
EXPERIMENTS = {
    "noise": {
        "data": ["karate", {"generator": "mine:caves", "size": 12}],
        "methods": ["wil", {"name": "walk", "method": "lgc", "tune": {"sweeps": [2, 30]}}],
        "split": SPLIT,
        "sweeps": {"label_noise": [0, 0.3], "walk.alpha": [0.5], "bias": ["none", "hubs"]},
        "metric": "brier",
        "breakdown": ["degree", "class"],
        "keep_predictions": True,
    },
    "clean": {
        "data": ["karate"],
        "methods": {
            "wil": {},
            "walk": {"method": "lgc", "params": {"alpha": 0.5}, "tune": {"sweeps": [2, 30]}},
        },
        "split": SPLIT,
    },
    "cost": {
        "data": [{"generator": "pdcbm"}],
        "methods": ["lgc"],
        "sweeps": {"nodes": [300, 3000]},
        "metric": "memory",
        "replicates": 1,
    },
}
CONFIG = tiny_config() | {
    "replicates": 2,
    "experiments": EXPERIMENTS,
    "metrics": {"brier": {"function": "mine:brier", "higher_is_better": False}},
    "select": {"experiments": list(EXPERIMENTS)},
    "style": {"formats": ["png"]},
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("experiments") / "study", CONFIG)
    project.append("mine.py", OWN_CODE)
    project.run(cores=2)
    return project


def table(project, name):
    return pd.read_table(project.path / "results" / name, dtype={"value": str})


def test_no_perturbation_is_the_clean_score_and_a_swept_parameter_that_of_an_entry(study):
    for method, point in (("wil", ("label_noise", "0")), ("walk", ("walk.alpha", "0.5"))):
        swept = table(study, f"scores/noise_karate/{method}/1.tsv").set_index(["sweep", "value"])
        clean = table(study, f"scores/clean_karate/{method}/1.tsv").iloc[0]
        columns = ["hidden", "accuracy", "calibration", "params"]
        assert swept.loc[point, columns].tolist() == clean[columns].tolist()


def test_the_table_follows_the_users_metric_and_names_who_used_validation_labels(study):
    rows = table(study, "tables/noise.tsv").query("data == 'caves' and sweep == 'walk.alpha'")
    assert rows["standing"][rows["mean"].idxmin()] == "best"
    assert dict(zip(rows["method"], rows["validation"], strict=True)) == {"wil": 0, "walk": 7}
    latex = (study.path / "results/tables/noise.tex").read_text()
    assert r"walk$^\ddagger$" in latex and "lower is better" in latex and "Mean rank" in latex


def test_a_breakdown_and_the_kept_predictions_add_up_to_the_score(study):
    scores = table(study, "scores/noise_caves/wil/0.tsv").iloc[0]
    nodes = table(study, "node_predictions/noise_caves/wil/0.tsv.gz")
    nodes = nodes.query("sweep == 'label_noise' and value == '0'")
    is_right = nodes["truth"] == nodes["predicted"]
    assert (len(nodes), is_right.mean()) == (
        scores["hidden"],
        pytest.approx(scores["accuracy"], 1e-5),
    )
    by_class = {g[2]: g[4] for g in json.loads(scores["breakdown"]) if g[0] == "class"}
    assert by_class == pytest.approx(is_right.groupby(nodes["truth"]).mean().to_dict(), 1e-5)
    assert "cave 2" in set(table(study, "tables/noise_breakdown.tsv")["subgroup"])


def test_memory_grows_with_size_and_the_report_has_every_figure(study):
    small, large = table(study, "tables/cost.tsv")["mean"]
    assert 0 < small < large
    page = (study.path / "results/report.html").read_text()
    assert page.count("<img") == len(list(study.path.glob("results/figures/*.png"))) == 5
    record = json.loads((study.path / "results/provenance.json").read_text())
    assert record["own_code"]["mine.py"]["text"] == OWN_CODE


def test_verify_compares_a_study_with_its_authors_tables(study, tmp_path):
    project = study.copy(tmp_path / "copy")
    kept = shutil.copytree(project.path / "results/tables", project.path / "kept")
    project.configure(CONFIG | {"kept_results": "kept"})
    assert "The study was reproduced." in project.run("verify").output
    rows = pd.read_table(kept / "clean.tsv", dtype=str)
    rows.loc[1, "mean"] = "0.01"
    rows.to_csv(kept / "clean.tsv", sep="\t", index=False)
    run = project.run("verify", check=False)
    assert run.status != 0 and re.search(r"(?s)NOT reproduced.*walk on clean_karate", run.output)


def test_they_are_planned_as_a_module(tmp_path):
    (tmp_path / "mine.py").write_text(OWN_CODE)
    (tmp_path / "Snakefile").write_text(
        f"module study:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    config: {CONFIG!r}\n\n"
        "use rule * from study as study_*\n"
    )
    jobs = Project(tmp_path).count("study_noise", "study_clean")
    assert (jobs["study_evaluate_and_keep"], jobs["study_evaluate"]) == (8, 4)


def test_on_slurm_only_the_method_that_asks_gets_a_gpu_or_a_partition(fresh):
    own = {"gpu": 1, "slurm_partition": "fast", "mem_mb": 9000}
    methods = {"wil": {}, "theirs": {"command": "sh theirs.sh {scores}", "resources": own}}
    fresh.configure(tiny_config() | {"methods": methods})
    profile = fresh.path / "profiles/slurm/config.yaml"
    profile.write_text(profile.read_text().replace("partition = None", "partition = 'usual'"))
    listing = fresh.plan("real", "--profile", "profiles/slurm").output
    asked = dict(re.findall(r"wildcards: .*method=(\w+), replicate=0\s+resources: (.*)", listing))
    assert all(f"{key}={value}" in asked["theirs"] for key, value in own.items())
    assert "gpu" not in asked["wil"] and "slurm_partition=usual" in asked["wil"]


def test_a_command_is_named_when_it_fails_and_reruns_when_its_source_is_edited(fresh):
    entry = {"command": "sh theirs.sh {nodes} {scores}", "sources": ["theirs.sh"]}
    fresh.configure(tiny_config() | {"methods": {"theirs": entry}})
    script, target = fresh.path / "theirs.sh", "results/scores/karate/theirs/0.tsv"
    script.write_text('yes "1 2" | head -n "$1" >"$2"\n')
    fresh.run(target)
    script.write_text('echo "1 2" >"$2"\n')
    run = fresh.run(target, check=False)
    assert re.search(r"(?s)Error in method theirs.*wrote 1 lines? of 2 numbers", run.output)


def test_a_new_method_joins_the_standard_suite_without_running_a_baseline(fresh, real_file):
    data = {"data_dir": str(real_file("texas.npz").parent)}
    mine = {"mine": {"method": "resources.example.neighbour_vote:neighbour_vote"}}
    fresh.configure(
        tiny_config()
        | data
        | {"experiments": {"standard": {"methods": mine, "replicates": 2}}, "focus": "mine"}
        | {"select": {"experiments": ["standard_texas"]}, "style": {"formats": ["png"]}}
    )
    assert fresh.run(cores=2).jobs["evaluate"] == 2
    rows = table(fresh, "tables/standard.tsv").set_index("method")
    assert len(rows) == 13 and rows["p_value"].drop("mine").notna().all()
    assert rows["kept_from"].isna().tolist() == [False] * 12 + [True]
    assert "Kept scores of wilnet" in (fresh.path / "results/report.html").read_text()
    select = "select={experiments: [standard_texas], methods: [mine, wil]}"
    assert fresh.count("--config", "reuse_scores=False", select)["evaluate"] == 2
