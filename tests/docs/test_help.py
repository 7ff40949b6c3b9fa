"""Every command's help page."""

import argparse
import re
import shlex

import pytest

from tests.real_data import ROOT
from wilnet.cli import main
from wilnet.cli.arguments import build_parser

(COMMANDS,) = (
    action.choices
    for action in build_parser()._actions
    if isinstance(action, argparse._SubParsersAction)
)


@pytest.fixture
def page(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")

    def read(*command):
        with pytest.raises(SystemExit) as stop:
            main([*command, "--help"])
        assert stop.value.code == 0
        return capsys.readouterr().out

    return read


def listed(text):
    return re.findall(r"(?m)^  (?:-\w[^,]*, )?(--[\w-]+)", text)


def test_the_top_page_names_every_command(page):
    text = page()
    assert all(f"\n    {name} " in text for name in COMMANDS)
    assert max(map(len, text.splitlines())) <= 80


@pytest.mark.parametrize("command", COMMANDS)
def test_a_page_fits_a_terminal_and_its_examples_run(page, cli, command, tmp_path, monkeypatch):
    text = page(command)
    assert text.startswith(f"usage: wilnet {command}")
    assert max(map(len, text.splitlines())) <= 80
    for file in (ROOT / "resources/example").glob("*.*"):
        (tmp_path / file.name).write_bytes(file.read_bytes())
    monkeypatch.chdir(tmp_path)
    for example in re.findall(r"(?m)^  wilnet (\w+ edges.csv .*)", text):
        assert cli(*shlex.split(example)).status == 0


@pytest.mark.parametrize(
    ("command", "first", "absent"),
    [
        ("predict", ["--labels", "--output", "--plot", "--report", "--features"], []),
        ("estimate", ["--values", "--value-column", "--output"], ["--multilabel", "--labels"]),
        ("rank", ["--members", "--output"], ["--unknown", "--multilabel", "--labels"]),
        ("inspect", ["--labels", "--values", "--json"], ["--output", "--seed"]),
        ("compare", ["--labels", "--method"], ["--multilabel"]),
    ],
)
def test_usual_options_come_first_and_unused_ones_not_at_all(page, command, first, absent):
    options = listed(page(command))
    assert options[1 : len(first) + 1] == first
    assert not set(absent) & set(options)


def test_a_usage_error_points_to_the_commands_own_page(cli):
    assert "See `wilnet rank --help`" in cli("rank", "edges.csv", "--doubt").err


@pytest.mark.filterwarnings("default")
def test_an_unlisted_option_is_still_taken_and_said_to_be_unused(cli):
    example = ROOT / "resources/example"
    outcome = cli("rank", example / "edges.csv", example / "members.txt", "--unknown", "NA")
    assert (outcome.status, "--unknown has no effect" in outcome.err) == (0, True)


def test_init_suggests_the_demo_first(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"(?:wilnet run|snakemake) .*", cli("init").err)
    assert commands == ["wilnet run demo", "snakemake --cores 8"]
