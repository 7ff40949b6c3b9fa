"""A failure to write to standard output is one line, and never passes for success."""

import errno
import io
import os
import resource
import subprocess
import sys

import pytest

from tests.real_data import ROOT

KNOWN = ("edges.csv", "-l", "known.csv")


class SmallDisk(io.RawIOBase):
    """It takes what fits, and then fails, as a file does."""

    room = 5

    def writable(self):
        return True

    def write(self, content):
        if not self.room:
            raise OSError(errno.ENOSPC, "No space left on device")
        taken = min(self.room, len(content))
        self.room -= taken
        return taken


@pytest.fixture(autouse=True)
def in_the_example(monkeypatch):
    monkeypatch.chdir(ROOT / "resources/example")


@pytest.mark.parametrize(
    "command",
    [
        ("predict", *KNOWN, "-m=lgc"),
        ("compare", *KNOWN, "-m=lgc"),
        ("inspect", *KNOWN),
        ("suggest", "edges.csv", "--count=2"),
        ("rank", "edges.csv", "--members=members.txt"),
        ("estimate", "edges.csv", "--values=citations.csv"),
        ("score", "--truth=all_labels.csv"),
        ("targets",),
        ("predict", "--help"),
        ("--version",),
    ],
    ids=" ".join,
)
def test_a_full_disk(cli, monkeypatch, tmp_path, command):
    if command[0] == "score":
        cli("predict", *KNOWN, "-m=lgc", "-o", tmp_path / "predictions.csv")
        command += (tmp_path / "predictions.csv",)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", io.TextIOWrapper(SmallDisk()))
        outcome = cli(*command)
    assert outcome.status == 2
    assert "standard output: No space left" in outcome.err.splitlines()[-1]


def test_a_closed_output(cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        outcome = cli("inspect", *KNOWN)
    assert outcome.status == 2 and "closed" in outcome.err


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_python_adds_nothing_as_it_exits(tmp_path, unbuffered):
    settings = {"PYTHONUNBUFFERED": unbuffered, "PYTHONPATH": str(ROOT / "workflow")}
    with (tmp_path / "help.txt").open("wb") as file:
        run = subprocess.run(
            [sys.executable, "-B", "-m", "wilnet", "--help"],
            stdout=file,
            stderr=subprocess.PIPE,
            env=os.environ | settings,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5, 5)),
        )
    assert (run.returncode, len(run.stderr.splitlines())) == (2, 1)
