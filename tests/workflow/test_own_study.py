"""A study about a user's method, through Snakemake itself."""

import pandas as pd

from tests.workflow.project import tiny_config


def test_a_focus_and_a_selection_reuse_the_scores_and_a_style_reruns_only_figures(project):
    config = tiny_config() | {
        "focus": "lgc",
        "select": {"methods": ["lgc", "hmn"], "experiments": ["karate"]},
    }
    project.configure(config)
    assert not {"evaluate", "collect"} & set(project.run().jobs)
    table = pd.read_table(project.path / "results/tables/comparison.tsv")
    board = pd.read_table(project.path / "results/tables/leaderboard.tsv", index_col="method")
    assert table[["experiment", "method"]].to_numpy().tolist() == [["karate", "hmn"]]
    assert abs(table["difference"][0] - (board["mean"]["lgc"] - board["mean"]["hmn"])) < 1e-5
    page = (project.path / "results/report.html").read_text()
    assert "leaves out" in page and "Lead of lgc" in page and "Reference: Zhu" in page

    config["methods"]["lgc"]["colour"] = "red"
    project.configure(config | {"style": {"formats": ["svg"], "titles": False}})
    assert set(project.count()) == {"figure", "page", "all"}
    project.run("results/figures/karate_accuracy.svg")
    assert "#ff0000" in (project.path / "results/figures/karate_accuracy.svg").read_text()


def test_a_small_run_asks_the_claims_as_questions(built):
    assert "Is WIL among the best" in (built.path / "results/report.html").read_text()


def test_verify_refuses_another_config_before_any_work(fresh):
    run = fresh.run("verify", "--config", "seed=1", check=False)
    assert run.status != 0 and run.jobs == {"verify": 1}
    assert "this one changes seed" in run.output and "Traceback" not in run.output
