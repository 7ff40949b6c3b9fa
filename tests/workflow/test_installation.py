"""Installed outside the checkout, from a wheel and from a git URL."""

import json
import os
import subprocess

import pytest

from tests.docs.pages import FIRST_PAGES, follow
from tests.real_data import ROOT
from tests.workflow.installing import call, checkout, install
from wilnet.study.config.schema import load_yaml

# Groups start first, and these tests are the longest.
pytestmark = pytest.mark.xdist_group("installation")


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
    assert "Data sets" in (clone / "snakemake.html").read_text()
    # The launcher has made .venv from the run-time requirements; now as a wheel, not a checkout.
    call(".venv/bin/pip", "install", "--quiet", "--no-deps", "--force-reinstall", ".", cwd=clone)
    environment = os.environ | {"PATH": f"{clone / '.venv/bin'}{os.pathsep}{os.environ['PATH']}"}
    for page in FIRST_PAGES:
        follow(page, clone, environment)


def test_a_git_url_installs_what_the_wheel_does_and_its_commit_is_recorded(wheel, tmp_path):
    def files(command):
        (packages,) = command.parent.parent.glob("lib/*/site-packages")
        found = (path for path in packages.glob("*wilnet/**/*.*") if path.is_file())
        return {
            p.relative_to(packages): p.read_bytes() for p in found if "__pycache__" not in p.parts
        }

    wilnet, commit = install("git", tmp_path)
    assert len(files(wheel)) > 100
    assert files(wilnet) == files(wheel)
    call(wilnet, "run", "demo", "results/demo/data/karate.npz", cwd=tmp_path)
    assert json.loads((tmp_path / "results/demo/provenance.json").read_text())["commit"] == commit


def test_run_init_and_predict(wheel, tmp_path):
    wilnet = wheel
    (work := tmp_path / "empty folder").mkdir()
    results = work / "results/demo"
    shipped = load_yaml(ROOT / "config.yaml")
    small = {section: dict.fromkeys(shipped[section]) for section in ("extras", "simulations")}
    (tmp_path / "small.json").write_text(json.dumps(small | {"replicates": 1}))
    run = call(wilnet, "run", "demo", "--configfile", tmp_path / "small.json", cwd=work)
    assert "Figures: results/demo/figures/" in run.stderr
    assert "rule figure" not in run.stderr
    assert "Karate club" in (results / "report.html").read_text()
    assert json.loads((results / "provenance.json").read_text())["commit"] is None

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
