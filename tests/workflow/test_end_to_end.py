import hashlib
import json
import os
import re

import pandas as pd
import pytest

from tests.real_data import NETWORKS
from tests.workflow.project import TABLES, Project, tiny_config
from wilnet.study.locations import workflow_root

pytestmark = pytest.mark.xdist_group("end to end")

ODD_TEXT = "=1+1 <b>x</b> $a_$ $(touch hit) `touch hit` '; touch hit; ' \" {x}"


def table(project, name):
    return pd.read_csv(project.path / "results" / name, sep="\t")


@pytest.mark.quick
def test_scores_and_summaries(built):
    scores = pd.concat(table(built, f"scores/sim/wil/{number}.tsv") for number in range(3))
    assert scores["hidden"].tolist() == [160] * 6
    assert scores["accuracy"].mean() > 0.75
    assert {"balanced_accuracy", "macro_f1", "minority_recall", "rho", "params"} < set(scores)
    summary = table(built, "tables/summary_sim.tsv").query(
        "method == 'wil' and metric == 'accuracy'"
    )
    assert summary["mean"].tolist() == pytest.approx(
        scores.groupby("value")["accuracy"].mean().tolist()
    )
    assert (summary["low"] < summary["mean"]).all()


@pytest.mark.quick
def test_all_methods_see_the_same_splits_and_replicates_differ(built):
    def guessing(method, replicate):
        return table(built, f"scores/sim/{method}/{replicate}.tsv")["commonest_accuracy"].tolist()

    assert guessing("wil", 0) == guessing("lgc", 0) != guessing("wil", 1)


def test_an_instance_does_not_depend_on_its_neighbours_in_the_grid(built, fresh):
    fresh.configure(tiny_config() | {"sweeps": {"mean_degree": [3], "imbalance": [0.2]}})
    fresh.run("results/scores/sim/wil/2.tsv")
    last_lines = [
        each.contents("scores")["scores/sim/wil/2.tsv"].splitlines()[-1] for each in (built, fresh)
    ]
    assert last_lines[0] == last_lines[1]


@pytest.mark.quick
def test_few_replicates_give_no_verdict(built):
    assert table(built, "tables/claims.tsv")["verdict"].tolist() == ["too few replicates"] * 8


@pytest.mark.quick
def test_the_terminal_shows_progress_and_the_log_everything(project):
    output = project.run(TABLES[0], "--forcerun", "collect").output
    assert "4 of 4 steps (100%) done\nFigures: results/figures/" in output
    assert not re.search("rule collect|Select jobs|Finished", output)
    assert max(project.path.glob(".snakemake/log/*")).read_text().count("rule collect:") == 3


def test_snakemakes_own_report(project):
    project.run("--report", "own.html")
    page = (project.path / "own.html").read_text()
    assert "Data sets" in page
    assert "The rho that leave-one-out chose" in page


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """The user's own data, methods and names, in a folder that a shell would misread."""
    config = tiny_config() | {"replicates": 2, "results_dir": "out; touch hit $(touch hit) 'x"}
    config["methods"] = {
        "wil": {},
        "walk": {"method": "wil", "params": {"rho": 1}},
        "NA": {"method": "mine:vote", "title": ODD_TEXT, "params": {"note": ODD_TEXT}},
    }
    files = {"graph": "my edges $(touch hit).csv", "labels": "labels.csv"}
    config["datasets"] = {"mine": files | {"title": ODD_TEXT, "credit": ODD_TEXT}}
    config["predictions"] = {"mine": files | {"method": "mine:vote", "params": {"note": ODD_TEXT}}}
    project = Project.create(tmp_path_factory.mktemp("own") / "study", config)
    example = workflow_root() / "resources/example"
    (project.path / files["graph"]).write_bytes((example / "edges.csv").read_bytes())
    labels = (
        (example / "known.csv").read_text().replace("biology", "$a_$").replace("physics", "=1+1")
    )
    (project.path / "labels.csv").write_text(labels)
    (project.path / "mine.py").write_text(
        "import os\n"
        "def vote(graph, known, note):\n"
        f"    assert note == {ODD_TEXT!r} and os.environ['OMP_NUM_THREADS'] == '1'\n"
        "    return graph.adjacency @ known.indicator\n"
    )
    project.run()
    (project.path / config["results_dir"]).rename(project.path / "results")
    return project


def test_no_config_value_reaches_a_shell(extended):
    assert not list(extended.path.rglob("hit"))
    params = table(extended, "scores/mine/NA/0.tsv")["params"][0]
    assert json.loads(params) == {"note": ODD_TEXT}


def test_own_data_and_methods_join_every_table(extended):
    for name in ("leaderboard", "summary_sim", "summary_mine"):
        rows = pd.read_csv(
            extended.path / f"results/tables/{name}.tsv", sep="\t", keep_default_na=False
        )
        assert set(rows["method"]) == {"wil", "walk", "NA"}
    assert table(extended, "scores/sim/walk/0.tsv")["rho"].tolist() == [1, 1]
    assert table(extended, "tables/datasets.tsv")["title"][0] == "'" + ODD_TEXT
    assert len(pd.read_csv(extended.path / "results/predictions/mine.csv")) == 150


def test_the_report_is_self_contained_and_escaped(extended):
    page = (extended.path / "results/report.html").read_text()
    assert "&lt;b&gt;x&lt;/b&gt;" in page
    assert "<b>x" not in page
    assert all(
        link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="([^"]*)', page)
    )
    assert page.count("<img") == len(list(extended.path.glob("results/figures/*.pdf")))


def test_provenance(extended):
    record = json.loads((extended.path / "results/provenance.json").read_text())
    labels = hashlib.sha256((extended.path / "labels.csv").read_bytes()).hexdigest()
    assert (record["outcome"], record["config"]["replicates"]) == ("finished", 2)
    assert record["inputs"]["labels.csv"] == labels
    assert record["versions"]["pandas"] == pd.__version__


def test_the_papers_networks_and_another_school(fresh, real_file):
    config = tiny_config()
    names = ("polblogs", "simmons", "caltech", "reed")
    for name in names:
        real_file(NETWORKS[name]["file"])  # so that nothing is downloaded
    config["datasets"] = {name: NETWORKS[name] for name in names}
    fresh.configure(config | {"data_dir": str(real_file("Reed98.mat").parent)})
    environment = {key: value for key, value in os.environ.items() if key != "WILNET_DATA_DIR"}
    fresh.run("results/tables/datasets.tsv", env=environment)
    sizes = table(fresh, "tables/datasets.tsv")[["nodes", "edges"]].to_numpy().tolist()
    assert sizes == [[1222, 16714], [1137, 24257], [590, 12822], [499, 6506]]


def test_a_small_run_says_so_once_and_shows_no_interval(extended):
    page = (extended.path / "results/report.html").read_text()
    assert page.count("too small to judge") == 1
    assert "<svg" not in page
    assert "±" not in page
    assert table(extended, "tables/claim_checks.tsv")["low"].isna().all()


def test_the_view_of_rho_is_of_the_splits_that_wil_is_scored_on(extended):
    view = table(extended, "tables/rho_sim.tsv").pivot(
        index="imbalance", columns="quantity", values="mean"
    )
    chosen = table(extended, "tables/summary_sim.tsv").query("method == 'wil' and metric == 'rho'")
    assert view["smallest_tie"].tolist() == pytest.approx(chosen["mean"].tolist())
    assert (view["largest_tie"] >= view["smallest_tie"]).all()
    assert (view["points_at_stake"] > 0).all()
