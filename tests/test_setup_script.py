"""`scripts/run` chooses its Python, among mock interpreters that install nothing."""

import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from scripts import check_requirements
from tests.real_data import ROOT

# It runs `-c` programs as the version that it claims to be, and records all else.
MOCK = """#!{python} -IS
import os, shutil, sys, sysconfig
version, flaw, arguments = {version!r}, {flaw!r}, sys.argv[1:]
if arguments[0] == "-c":
    sys.version_info = (*map(int, version.split(".")), 0)
    sysconfig.get_config_var = lambda name: flaw == "free-threaded"
    sys.modules.update(pip=sys, venv=sys, ensurepip=None if flaw == "no venv" else sys)
    exec(arguments[1])
    sys.exit()
with open("calls", "a") as calls:
    print(version, *arguments, file=calls)
if arguments[1] == "venv":
    shutil.rmtree(".venv", ignore_errors=True)
    os.makedirs(".venv/bin")
    shutil.copy(__file__, ".venv/bin/python")
sys.exit(arguments[1] == "pip" and flaw == "no wheel")
"""


@dataclass
class Machine:
    path: Path

    def add(self, name, version, flaw=None):
        file = self.path / (name if "/" in name else f"bin/{name}")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(MOCK.format(python=sys.executable, version=version, flaw=flaw))
        file.chmod(0o755)
        return str(file)

    def run(self, **variables):
        """The exit status, the messages, and the calls that the interpreters got."""
        (calls := self.path / "calls").write_text("")
        done = subprocess.run(
            [self.path / "scripts/run", "demo"],
            env={"PATH": str(self.path / "bin"), **variables},
            capture_output=True,
            text=True,
            check=False,
        )
        return done.returncode, done.stderr, calls.read_text().splitlines()


@pytest.fixture
def machine(tmp_path):
    path = tmp_path / "a clone"
    for folder in ("scripts", "envs"):
        shutil.copytree(ROOT / folder, path / folder)
    shutil.copy(ROOT / "pyproject.toml", path)
    (path / "bin").mkdir()
    for tool in ("basename", "cat", "cksum", "dirname"):
        (path / "bin" / tool).symlink_to(shutil.which(tool))
    return Machine(path)


@pytest.mark.parametrize(
    ("first", "flaw", "chosen"),
    [
        *((version, None, version) for version in ("3.11", "3.13")),
        *((version, None, "3.12") for version in ("3.10", "3.14", "3.15", "4.0")),
        *(("3.13", flaw, "3.12") for flaw in ("free-threaded", "no venv")),
    ],
)
def test_the_first_python_with_wheels_is_chosen(machine, first, flaw, chosen):
    machine.add("python3", first, flaw), machine.add("python3.12", "3.12")
    status, _, calls = machine.run()
    assert (status, calls[-1]) == (0, f"{chosen} -m wilnet run demo")
    assert "--only-binary=:all:" in calls[1]
    assert machine.run() == (0, "", calls[-1:])


@pytest.mark.parametrize(
    ("version", "flaw", "missing"),
    [
        ("3.9", None, "too old"),
        ("3.14", None, "immutables"),
        ("3.15", None, "NumPy, SciPy"),
        ("3.12", "no venv", "python3-venv"),
    ],
)
@pytest.mark.parametrize("is_named", [False, True])
def test_what_is_missing_is_said_before_anything_is_done(machine, version, flaw, missing, is_named):
    if is_named:
        machine.add("python3", "3.12")
    python = machine.add("my own/python" if is_named else "python3", version, flaw)
    status, said, calls = machine.run(PYTHON=python * is_named)
    assert (status, calls) == (2, [])
    assert missing in said and "3.11, 3.12 or 3.13" in said


def test_no_python_at_all(machine):
    assert machine.run()[1].startswith("Install Python")
    assert machine.run(PYTHON="pyhton")[1].startswith("pyhton cannot be run.")


def test_a_named_python_comes_first(machine):
    machine.add("python3", "3.12")
    status, _, calls = machine.run(PYTHON=machine.add("my own/python", "3.11"))
    assert (status, calls[-1]) == (0, "3.11 -m wilnet run demo")


def test_an_unsuitable_environment_is_neither_filled_nor_removed(machine):
    machine.add("python3", "3.12"), machine.add(".venv/bin/python", "3.15")
    status, said, calls = machine.run()
    assert (status, calls) == (2, [])
    assert "Python 3.15" in said and "Remove .venv" in said


def test_compiling_can_be_asked_for_and_its_environment_keeps_working(machine):
    machine.add("python3", "3.14")
    status, _, calls = machine.run(WILNET_COMPILE="1")
    assert (status, "--only-binary" in str(calls)) == (0, False)
    assert machine.run() == (0, "", ["3.14 -m wilnet run demo"])
    (machine.path / "pyproject.toml").write_text("# a later release")
    status, _, calls = machine.run()
    assert (status, "--only-binary" in calls[0]) == (0, True)


def test_a_system_without_a_wheel_stops_every_time(machine):
    machine.add("python3", "3.12", "no wheel")
    for _ in range(2):
        status, said, calls = machine.run()
        assert (status, "WILNET_COMPILE=1" in said, "wilnet run" in str(calls)) == (2, True, False)


def test_the_check_of_the_newest_versions_installs_no_pin(monkeypatch, tmp_path):
    commands = []

    def record(command, **_):
        commands.append(" ".join(map(str, command)))
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "run", record)
    with pytest.raises(SystemExit):
        check_requirements.newest(tmp_path)
    installed = " ".join(command for command in commands if "-m pip" in command)
    pins = check_requirements.pinned() + check_requirements.pinned("requirements-dev.txt")
    assert "pytest" in installed and not [pin for pin in pins if pin.split(";")[0] in installed]
