"""Installed outside the checkout, from a wheel and from a git URL."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.real_data import ROOT
from tests.workflow.project import Project
from wilnet.study.planning.config import load_yaml

# Groups start first, and these tests are the longest.
pytestmark = pytest.mark.xdist_group("installation")


def call(*command, cwd):
    done = subprocess.run(
        command, cwd=cwd, capture_output=True, text=True, timeout=800, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def checkout(path):
    Project.create(path)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, path)
    return path


def install(kind, folder):
    """A new environment that borrows this one's libraries, but not its wilnet."""
    source = checkout(folder / "source")
    call(sys.executable, "-m", "venv", "--without-pip", "env", cwd=folder)
    python = folder / "env/bin/python"
    packages = Path(sysconfig.get_path("purelib", vars={"base": folder / "env"}))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib") + "\n")
    pip = (
        python,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--ignore-installed",
    )
    commit = None
    if kind == "wheel":
        call(sys.executable, "-m", "hatchling", "build", "--target", "wheel", cwd=source)
        call(*pip, *source.glob("dist/*.whl"), cwd=folder)
    else:
        identity = ("-c", "user.name=wilnet tests", "-c", "user.email=tests@example.invalid")
        for arguments in (
            ["init"],
            ["add", "."],
            [*identity, "commit", "--no-gpg-sign", "-m", "Copy"],
        ):
            call("git", *arguments, cwd=source)
        commit = call("git", "rev-parse", "HEAD", cwd=source).stdout.strip()
        call(*pip, f"git+{source.as_uri()}", cwd=folder)
    shutil.rmtree(source)
    assert (
        str(packages)
        in call(python, "-c", "import wilnet; print(wilnet.__file__)", cwd=folder).stdout
    )
    return folder / "env/bin/wilnet", commit


def documented_commands():
    """Every `wilnet` command in the README and the guide."""
    pages = (ROOT / "README.md").read_text() + (ROOT / "docs/guide.md").read_text()
    blocks = "".join(re.findall(r"(?s)```sh\n(.*?)```", pages)).replace("\\\n", "")
    return re.findall(r"(?m)^(?:wilnet|cd) .*", blocks)


def test_the_documented_commands_need_only_the_run_time_requirements(request, tmp_path):
    if not request.config.getoption("--install"):
        pytest.skip("it installs from the package index: ask for it with --install")
    clone = checkout(tmp_path / "a clone")
    demo = ("scripts/run", "demo", "--config", "replicates=1")
    assert "Figures: results/demo/figures/" in call(*demo, cwd=clone).stderr
    assert not (clone / ".venv/bin/pytest").exists()
    results = clone / "results/demo"
    for name in ("heterogeneous_90_extended", "phase_diagram", "real_accuracy", "phase", "tuned"):
        assert all(
            (results / f"figures/{name}.{kind}").stat().st_size > 5000 for kind in ("png", "pdf")
        )
    assert "Karate club" in (results / "report.html").read_text()
    call(*demo, "--report", "snakemake.html", cwd=clone)
    assert "Real networks" in (clone / "snakemake.html").read_text()
    commands = documented_commands()
    assert len(commands) >= 4
    call("sh", "-ec", "\n".join([". .venv/bin/activate", *commands]), cwd=clone)


@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_run_init_and_predict(tmp_path, kind):
    wilnet, commit = install(kind, tmp_path)
    (work := tmp_path / "empty folder").mkdir()
    results = work / "results/demo"
    shipped = load_yaml(ROOT / "config.yaml")
    small = {section: dict.fromkeys(shipped[section]) for section in ("extras", "simulations")}
    (tmp_path / "small.json").write_text(json.dumps(small | {"replicates": 1}))
    run = call(wilnet, "run", "demo", "--configfile", tmp_path / "small.json", cwd=work)
    assert "Figures: results/demo/figures/" in run.stderr
    assert "rule figure" not in run.stderr
    assert "Karate club" in (results / "report.html").read_text()
    assert json.loads((results / "provenance.json").read_text())["commit"] == commit

    call(wilnet, "init", cwd=work)
    assert sorted(os.listdir(work / "profiles")) == ["default", "slurm"]
    config = work / "config.yaml"
    config.write_text(edited := config.read_text().replace("replicates: 50", "replicates: 7"))
    plan = call(wilnet, "run", "-n", "results/collected/homogeneous_95/wil.tsv.gz", cwd=work).stdout
    assert plan.count("\nrule evaluate:") == 7
    subprocess.run([wilnet, "init"], cwd=work, capture_output=True, check=False)
    assert config.read_text() == edited

    example = "resources/example"
    predicted = call(
        wilnet, "predict", f"{example}/edges.csv", "--labels", f"{example}/known.csv", cwd=work
    )
    assert predicted.stdout.count(",predicted,") == 132
