from types import SimpleNamespace

import pytest

from wilnet.cli import launch


@pytest.fixture
def profiles(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"sized": "cores: 3", "unsized": "keep-going: true"}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "config.yaml").write_text(text)


@pytest.mark.parametrize(
    ("arguments", "variable", "adds_cores"),
    [
        ("", None, True),
        ("demo -n", None, True),
        ("-c2", None, False),
        ("-nj 2", None, False),
        ("--profile sized", None, False),
        ("--workflow-profile sized", None, False),
        ("", "sized", False),
        ("--workflow-profile unsized", None, True),
        ("", "unsized", True),
        ("--executor dryrun", None, False),
    ],
)
def test_all_cores_only_where_nothing_else_says(
    profiles, monkeypatch, arguments, variable, adds_cores
):
    if variable:
        monkeypatch.setenv("SNAKEMAKE_PROFILE", variable)
    monkeypatch.setattr(launch, "usable_cores", lambda: 5)
    assert ("--cores=5" in launch.snakemake_arguments(arguments.split())) == adds_cores


def test_windows_is_pointed_to_wsl(cli, monkeypatch):
    monkeypatch.setattr(launch, "sys", SimpleNamespace(platform="win32"))
    outcome = cli("run", "demo")
    assert (outcome.status, "WSL" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--config replicates=2 paper", "'paper' is no name=value"),
        ("--config replicates", "'replicates' is no name=value"),
        ("--configfile sized/config.yaml paper", "no config file paper"),
        ("demo --configfile=absent.yaml", "no config file absent.yaml"),
    ],
)
def test_a_target_that_an_option_swallowed_is_named(profiles, cli, monkeypatch, arguments, cause):
    monkeypatch.setattr(launch.os, "environ", {})
    monkeypatch.setattr(launch.os, "execv", lambda *_: pytest.fail("Snakemake was started"))
    outcome = cli("run", *arguments.split())
    assert (outcome.status, cause in outcome.err, "before" in outcome.err) == (2, True, True)


def test_a_home_that_cannot_be_written_is_named(cli, monkeypatch, write):
    monkeypatch.setenv("XDG_CACHE_HOME", str(write("a file", "") / "cache"))
    monkeypatch.setattr(launch.os, "execv", lambda *_: pytest.fail("Snakemake was started"))
    outcome = cli("run", "demo")
    assert (outcome.status, outcome.err.count("\n"), "XDG_CACHE_HOME" in outcome.err) == (
        2,
        1,
        True,
    )
