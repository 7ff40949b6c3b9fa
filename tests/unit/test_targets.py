"""`wilnet targets`, the nearest target, and the commands that advice repeats."""

import logging
import shlex
import socket
import sys

import pytest
import requests
import yaml
from snakemake.settings.types import OutputSettings
from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_wilnet import LogHandler
from tests.workflow.project import tiny_config
from wilnet.study.jobs import fetch
from wilnet.study.planning.plan import Plan
from wilnet.study.planning.targets import nearest
from wilnet.study.runtime import invocation
from wilnet.study.runtime.advice import Adviser


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_with(arguments):
    return invocation.Invocation(("wilnet", "run"), tuple(shlex.split(arguments)))


def test_the_config_is_merged_as_in_a_run(cli, write):
    mine = write("mine.yaml", "extras: {phase: null}\nresults_dir: lost")
    page = cli("targets", "demo", "--configfile", mine, "--config", "results_dir=out").out
    for part in ("  paper ", "out/tables/summary_karate.tsv", "out/tables/claims.tsv"):
        assert part in page
    for part in ("polblogs", "  phase ", "lost/"):
        assert part not in page


def test_the_folders_own_config_replaces_the_shipped_one(cli, write):
    write("config.yaml", yaml.safe_dump(tiny_config()))
    page = cli("targets").out
    assert ("results/figures/sim.png" in page, "homogeneous" in page) == (True, False)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--configfile absent.yaml", "absent.yaml"),
        ("--config replicates", "name=value"),
        ("--config replicatez=1", "replicates"),
        ("--colour", "--colour"),
        ("paper", "does not take paper"),
    ],
)
def test_a_wrong_argument_is_named(cli, arguments, cause):
    outcome = cli("targets", *arguments.split())
    assert (outcome.status, outcome.out, cause in outcome.err) == (2, "", True)


@pytest.mark.parametrize(
    ("asked", "meant"),
    [
        ("papr", "paper"),
        ("real_accuracy", "results/figures/real_accuracy.png"),
        ("results/figures/real_acuracy.pdf", "results/figures/real_accuracy.pdf"),
        ("results/claims.tex", "results/tables/claims.tex"),
        ("results/scores/sim/wl/0.tsv", None),
        ("zzz", None),
    ],
)
def test_the_nearest_target(asked, meant):
    assert nearest(Plan(tiny_config()), asked) == meant


def test_an_unknown_figure_leads_to_a_figure():
    assert nearest(Plan(tiny_config()), "results/figures/brazil.png").startswith("results/figures/")


@pytest.mark.parametrize(
    ("given", "changed"),
    [
        ("paper -n", "paper -n --config b="),
        ("--config a=1 -n", "--config a=1 b= -n"),
        ("--config=a=1", "--config a=1 b="),
        ("-C a=1 -- paper", "-C a=1 b= -- paper"),
        ("-- paper", "--config b= -- paper"),
    ],
)
def test_an_override_joins_the_users_own(given, changed):
    assert run_with(given).adding(invocation.CONFIG, "b=") == run_with(changed)


def test_targets_are_listed_for_the_same_config():
    command = run_with("demo papr -n --configfile 'a b.yaml' -c1").to_list_targets()
    assert str(command) == "wilnet targets demo --configfile 'a b.yaml'"


def test_the_typed_command_outlives_the_launch(monkeypatch):
    monkeypatch.setenv(invocation.VARIABLE, "")
    monkeypatch.setattr(sys, "argv", ["env/bin/wilnet"])
    invocation.remember(["demo", "--config", "a=b c"])
    assert str(invocation.typed()) == "env/bin/wilnet run demo --config 'a=b c'"


def advice_after(failed, arguments, **config):
    plan = Plan(tiny_config() | {"datasets": {"net": {"file": "net.gml"}}} | config)
    adviser = Adviser(plan, run_with(arguments))
    fields = {"event": LogEvent.JOB_ERROR, "log": [f"results/logs/{failed}.log"]}
    adviser.filter(logging.makeLogRecord(fields))
    return adviser.after_failure(arguments.split())


def test_targets_that_need_the_lost_data_are_dropped():
    lost = "results/data/net.npz results/tables/summary_net.tsv results/scores/net/wil/0.tsv"
    assert advice_after("fetch/net.gml", f"paper {lost}").endswith("run paper --config datasets=")
    assert "wilnet run" not in advice_after("fetch/net.gml", lost)


def test_a_selection_loses_only_the_missing_data():
    advice = advice_after("fetch/net.gml", "", select={"experiments": ["sim", "net"]})
    assert advice.endswith("--config 'select={experiments: [sim]}'")
    assert "wilnet run" not in advice_after("fetch/net.gml", "", select={"experiments": ["net"]})


def test_another_failure_is_not_blamed_on_a_download():
    assert advice_after("figure/sim", "") is None


@pytest.mark.parametrize("is_interrupted", [False, True])
def test_jobs_that_an_interrupt_ends_are_not_shown_as_faults(capsys, is_interrupted):
    handler = LogHandler(OutputSettings(), None)
    if is_interrupted:
        fields = {"msg": "Terminating processes on user request.", "levelno": logging.INFO}
        handler.emit(logging.makeLogRecord(fields))
    fields = {"event": LogEvent.JOB_ERROR, "rule_name": "fetch", "log": ["a.log"], "aux": {}}
    handler.emit(logging.makeLogRecord(fields))
    assert ("Error in" in capsys.readouterr().err) != is_interrupted


@pytest.mark.parametrize(
    ("kind", "cause"),
    [
        (requests.ConnectionError, "the host's name was not found"),
        (requests.exceptions.ProxyError, "the proxy cannot be reached, or refused"),
    ],
)
def test_a_failed_connection_has_a_short_whole_cause(kind, cause):
    error = kind("long " * 100)
    error.__context__ = socket.gaierror(-2, "Name or service not known")
    assert fetch._cause(error) == f"no connection ({cause})"
