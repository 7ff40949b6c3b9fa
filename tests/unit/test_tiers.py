"""What a plain `scripts/test` leaves out, on a made-up suite."""

import os
import re
import subprocess
import sys

import pytest

from tests.real_data import ROOT

SUITE = {
    "tests/unit/test_a.py": "def test_unit(): ...\n@pytest.mark.slow\ndef test_long(): ...",
    "tests/docs/test_b.py": "def test_page(): ...\n@pytest.mark.quick\ndef test_study(): ...",
}
EVERY = {"unit", "long", "page", "study"}


@pytest.mark.parametrize(
    ("arguments", "run"),
    [
        (["-p", "xdist.plugin", "--numprocesses=1"], {"unit", "study"}),
        (["--all"], EVERY),
        (["--slurm"], EVERY),
        (["tests/docs"], {"page", "study"}),
        (["-k", "long"], {"long"}),
    ],
)
def test_what_runs_and_what_is_said(tmp_path, write, arguments, run):
    write("pytest.ini", "[pytest]\ntestpaths = tests\n")
    write("tiers.py", (ROOT / "tests/tiers.py").read_text())
    for name, text in SUITE.items():
        (tmp_path / name).parent.mkdir(parents=True)
        write(name, f"import pytest\n{text}\n")
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTEST_")}
    output = subprocess.check_output(
        [sys.executable, "-m", "pytest", "-p", "tiers", "--quick", "-rp", *arguments],
        cwd=tmp_path,
        env=environment | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        text=True,
    )
    assert set(re.findall(r"PASSED \S+::test_(\w+)", output)) == run
    is_said = "slow tests: 1 in tests/docs, 1 in tests/unit." in output
    assert is_said == (run == {"unit", "study"})
