"""The core-seconds that a real one-node SLURM allocates, against a local run's processor time.

It needs root on Debian; see tests/cluster/with_slurm.sh.
"""

import re
import sys
import tempfile
from datetime import datetime
from pathlib import Path

from tests.benchmarks.common import show
from tests.benchmarks.study import timed
from tests.real_data import ROOT
from tests.workflow.project import Project

# Quick jobs, where starting counts most, of a simulation and of a real network.
SLICE = [
    "results/figures/homogeneous_95.png",
    "results/collected/homogeneous_95/poisson.tsv.gz",
    *(f"results/collected/caltech/{method}.tsv.gz" for method in ("wil", "lgc", "hmn")),
]
PROGRAM = '"$0" -m snakemake "$@" --profile profiles/slurm && scontrol --oneliner show jobs >jobs'
# A cluster that forgets its jobs takes the profile's other route. Only the profile is told so.
ROUTES = {"SLURM plug-in": ("", ""), "sbatch --wait": ("< 240", "< 10**6")}


def allocated(listing):
    """By submission. SLURM counts whole seconds."""
    for start, end, cores in re.findall(r" StartTime=(\S+) EndTime=(\S+).* NumCPUs=(\d+)", listing):
        seconds = datetime.fromisoformat(end) - datetime.fromisoformat(start)
        yield int(cores) * seconds.total_seconds()


def main(arguments):
    with tempfile.TemporaryDirectory() as name:
        local = Project.create(Path(name, "local"))
        seconds, used = timed(local.command(*SLICE), local.path)
        jobs = re.search(r"total +(\d+)", (local.path / "output.log").read_text())[1]
        rows = [
            {"": f"local, {jobs} jobs", "core-seconds": f"{used:.0f}", "clock": f"{seconds:.0f}"}
        ]
        for route, change in ROUTES.items():
            cluster = Project.create(Path(name, route.replace(" ", "_")))
            profile = cluster.path / "profiles/slurm/config.yaml"
            profile.write_text(profile.read_text().replace(*change))
            command = [ROOT / "tests/cluster/with_slurm.sh", "bash", "-c", PROGRAM, sys.executable]
            seconds, _ = timed([*command, *SLICE], cluster.path)
            shares = list(allocated((cluster.path / "jobs").read_text()))
            folders = "graphs", "scores", "collected", "figures"
            rows.append(
                {
                    "": route,
                    "core-seconds": f"{sum(shares):.0f}",
                    "clock": f"{seconds:.0f}",
                    "ratio": f"{sum(shares) / used:.2f}",
                    "submissions": len(shares),
                    "same bytes": cluster.contents(*folders) == local.contents(*folders),
                }
            )
    show(rows)
