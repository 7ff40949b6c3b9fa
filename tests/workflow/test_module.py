"""Imported by another workflow, in another folder."""

import pytest
import yaml

from tests.real_data import ROOT
from tests.workflow.project import TABLES, Project, tiny_config

SNAKEFILE = """
shell.prefix("GREETING=hello; ")

module wilnet:
    snakefile: {snakefile!r}
    {settings}

use rule * from wilnet as wilnet_*

rule greet:
    output: "greeting.txt"
    shell: "echo $GREETING $UNSET $(type -t wilnet_job) > {{output}}"
"""


@pytest.fixture
def importer(tmp_path):
    def create(settings):
        text = SNAKEFILE.format(snakefile=str(ROOT / "Snakefile"), settings=settings)
        (tmp_path / "Snakefile").write_text(text)
        (tmp_path / "config.yaml").write_text(yaml.safe_dump({"samples": ["theirs"]}))
        return Project(tmp_path)

    return create


def test_it_gives_the_same_results_and_leaves_the_shell_alone(importer, built):
    project = importer(f"config: {tiny_config()!r}")
    project.run(TABLES[1], "greeting.txt")
    assert (project.path / TABLES[1]).read_bytes() == (built.path / TABLES[1]).read_bytes()
    assert (project.path / "greeting.txt").read_text() == "hello\n"


@pytest.mark.parametrize(("settings", "count"), [("", 20), ("config: {'replicates': 2}", 2)])
def test_the_shipped_config_fills_in_what_is_not_given(importer, settings, count):
    assert importer(settings).plan("wilnet_degree").jobs["wilnet_evaluate"] == count


def test_a_focus_a_selection_and_a_style_work_in_a_module(importer):
    select = {"methods": ["wil", "lgc"], "experiments": ["caltech"]}
    config = {"focus": "lgc", "select": select, "style": {"formats": ["svg"]}}
    targets = ("wilnet_comparison", "wilnet_verify", "results/figures/caltech_accuracy.svg")
    jobs = importer(f"config: {config!r}").count(*targets)
    assert (jobs["wilnet_evaluate"], jobs["wilnet_figure"], jobs["wilnet_verify"]) == (100, 2, 1)


UPSTREAM = """
rule make_labels:
    output: "made/labels.csv"
    shell: "cp {labels} {{output}}"
"""
MADE = {"graph": "resources/example/edges.csv", "labels": "made/labels.csv"}


def test_another_rule_can_make_an_input(importer):
    config = tiny_config() | {"replicates": 1, "datasets": {"mine": MADE}}
    project = importer(f"config: {config!r}")
    project.append("Snakefile", UPSTREAM.format(labels=ROOT / "resources/example/all_labels.csv"))
    jobs = project.run("results/scores/mine/wil/0.tsv").jobs
    assert jobs == {"make_labels": 1, "wilnet_prepare": 1, "wilnet_evaluate": 1}


def test_the_snakefile_of_init_runs_the_study_with_a_rule_of_ones_own(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    cli("init")
    project = Project(tmp_path)
    project.configure(tiny_config() | {"replicates": 1, "datasets": {"mine": MADE}})
    project.append("Snakefile", UPSTREAM.format(labels="resources/example/all_labels.csv"))
    jobs = project.count("--profile", "profiles/slurm")
    assert (jobs["make_labels"], jobs["evaluate"], jobs["page"]) == (1, 6, 1)
    output = project.run("results/tables/summary_mine.tsv").output
    assert "Tables: results/tables/" in output and "rule evaluate" not in output
    assert (tmp_path / "results/provenance.json").exists()
