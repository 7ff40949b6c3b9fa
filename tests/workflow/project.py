"""A copy of the checkout to run Snakemake in, and to edit."""

import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import yaml

from tests.real_data import ROOT
from wilnet.study.config.schema import load_yaml
from wilnet.study.config.study import read_study
from wilnet.study.planning import inputs
from wilnet.study.planning.plan import Plan
from wilnet.study.planning.targets import result_files

PARTS = (
    "Snakefile",
    "config.yaml",
    "docs/results",
    "envs",
    "profiles",
    "resources",
    "scripts",
    "workflow",
)
PATIENCE = 1800  # seconds; it only ends a command that hangs, however slow the machine is
TABLES = ("results/tables/summary_sim.tsv", "results/tables/summary_karate.tsv")


def tiny_config():
    return load_yaml(ROOT / "config.yaml") | {
        "replicates": 3,
        "methods": {"wil": {}, "lgc": {"params": {"sweeps": 30}}, "hmn": {}},
        "setting": {"nodes": 200, "unknown_rate": 0.8},
        "sweeps": {"imbalance": [0, 0.2]},
        "simulations": {"sim": {}},
        "unknown_rates": [0.5, 0.8],
        "datasets": {"karate": {"builtin": "karate", "label_column": "club"}},
        "extras": {},
        "predictions": {},
    }


def plan_of(config, base=None):
    """The plan that the Snakefile makes of a config, after the same checks."""
    plan = Plan(read_study(config, base))
    inputs.check_safety(plan)
    inputs.check_presence(plan, lambda path: path in result_files(plan))
    return plan


@dataclass
class Run:
    status: int
    output: str

    @property
    def jobs(self):
        """Counts by rule, from the table that Snakemake prints before it starts."""
        table = self.output.partition("Job stats:")[2].partition("total")[0]
        return {rule: int(count) for rule, count in re.findall(r"(?m)^(\w+) +(\d+)$", table)}


@dataclass
class Project:
    path: Path

    @classmethod
    def create(cls, path, config=None):
        path.mkdir()
        for part in PARTS:
            if (ROOT / part).is_dir():
                shutil.copytree(
                    ROOT / part, path / part, ignore=shutil.ignore_patterns("downloads")
                )
            else:
                shutil.copy2(ROOT / part, path / part)
        project = cls(path)
        if config:
            project.configure(config)
        return project

    def copy(self, path):
        return Project(shutil.copytree(self.path, path))

    def configure(self, config):
        (self.path / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))

    def append(self, file, text):
        with (self.path / file).open("a") as stream:
            stream.write(text)

    def command(self, *arguments, cores=2):
        return [sys.executable, "-m", "snakemake", *arguments, "--cores", str(cores)]

    def run(self, *arguments, cores=1, check=True, env=None):
        done = subprocess.run(
            self.command(*arguments, cores=cores),
            cwd=self.path,
            env=env,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=PATIENCE,
            check=False,
        )
        assert done.returncode == 0 or not check, done.stdout
        return Run(done.returncode, done.stdout)

    def plan(self, *targets):
        return self.run(*targets, "--dry-run", cores=2)

    def count(self, *targets):
        """The planned jobs by rule, without the time that listing each takes."""
        return self.plan(*targets, "--quiet", "rules").jobs

    def contents(self, *folders):
        """The bytes of every file in these folders of the results."""
        results = self.path / "results"
        files = (file for folder in folders for file in (results / folder).rglob("[!.]*.*"))
        return {file.relative_to(results).as_posix(): file.read_bytes() for file in files}
