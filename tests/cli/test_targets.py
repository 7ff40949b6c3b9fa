"""`wilnet targets`, the nearest target, and the commands that advice repeats."""

import logging
import os
import shlex
import socket
import sys
import time
from pathlib import Path

import pytest
import requests
import yaml
from snakemake.settings.types import OutputSettings
from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_wilnet import LogHandler
from tests.workflow.project import plan_of, tiny_config
from wilnet.study.jobs import fetch
from wilnet.study.planning.targets import nearest
from wilnet.study.runtime import invocation
from wilnet.study.runtime.advice import Adviser
from wilnet.system.files import write_text


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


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
        ("results/scores/sim/wl/0.tsv", "results/scores/sim/wil/0.tsv"),
        ("zzz", None),
    ],
)
def test_the_nearest_target(asked, meant):
    assert nearest(plan_of(tiny_config()), asked) == meant


def test_an_unknown_figure_leads_to_a_figure():
    assert nearest(plan_of(tiny_config()), "results/figures/brazil.png").startswith(
        "results/figures/"
    )


def test_the_typed_command_outlives_the_launch(monkeypatch):
    monkeypatch.setenv(invocation.VARIABLE, "")
    monkeypatch.setattr(sys, "argv", ["env/bin/wilnet"])
    invocation.remember(["demo", "--config", "a=b c"])
    assert invocation.typed() == "env/bin/wilnet run demo --config 'a=b c'"


def adviser_after(logs, overrides=None, **config):
    plan = plan_of(tiny_config() | {"datasets": {"net": {"file": "net.gml"}}} | config)
    adviser = Adviser(plan, "the command", overrides or {})
    for name, text in logs.items():
        write_text(f"results/logs/{name}.log", text)
        os.utime(f"results/logs/{name}.log", (time.time() + 1,) * 2)
    return adviser


NOT_FETCHED = {"fetch/net.gml": "Error: Could not get net.gml."}


def test_the_command_after_a_failed_download_keeps_the_users_own_config():
    select = {"select": {"experiments": ["sim", "net"]}}
    advice = adviser_after(NOT_FETCHED, select, **select).after_failure(["paper"])
    command, _, file = advice.splitlines()[-1].partition(" --configfile ")
    changes = yaml.safe_load(Path(shlex.split(file)[0]).read_text())
    assert (command, changes) == ("  the command", select | {"without": ["net"]})
    config = tiny_config() | {"datasets": {"net": {"file": "net.gml"}}} | changes
    assert [each.name for each in plan_of(config).default_experiments] == ["sim"]


@pytest.mark.parametrize(
    ("asked", "config"),
    [(["results/tables/summary_net.tsv"], {}), ([], {"select": {"experiments": ["net"]}})],
)
def test_no_command_is_offered_if_it_would_need_the_lost_data(asked, config):
    advice = adviser_after(NOT_FETCHED, **config).after_failure(asked)
    assert ("Could not get net.gml" in advice, "the command" in advice) == (True, False)


def test_another_failure_is_not_blamed_on_a_download():
    logs = {"figure/sim": "Error: no", "fetch/net.gml": "Used the copy at resources/net.gml."}
    assert adviser_after(logs).after_failure([]).endswith("To resume:\n  the command")


def test_a_run_ends_with_the_warnings_of_its_own_jobs():
    write_text("results/logs/old.log", "Warning: of an earlier run\n")
    os.utime("results/logs/old.log", (0, 0))
    logs = {f"evaluate/{number}": "Read.\nWarning: odd\nWarning: odd\n" for number in range(3)}
    expected = "Warning: odd (3 jobs; see results/logs/evaluate/0.log)"
    assert adviser_after(logs).after_success() == expected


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
