"""What the rules print can be read, and run by hand."""

import os
import re
import subprocess

from tests.workflow.project import TABLES, tiny_config


def test_the_printed_commands_build_the_same_files(built, fresh):
    targets = [TABLES[0], "results/figures/class_sizes.png"]
    printed = fresh.plan(*targets, "--printshellcmds").output
    commands = re.findall(r"(?m)^Shell command: (.*job\.py.*)$", printed)
    first = [each for each in commands if re.search(r"job\.py'? (simulate|prepare) ", each)]
    wanted = [each for each in commands if "scores/sim/lgc/1.tsv --timings" in each]
    drawn = [each for each in commands if "class_sizes" in each]
    assert "--method lgc --definition '{method: lgc, params: {sweeps: 30}}'" in wanted[0]
    script = "\n".join([*first, *wanted, *drawn, "echo the shell goes on"])
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    done = subprocess.check_output(["sh", "-ec", script], cwd=fresh.path, env=environment)
    assert done == b"the shell goes on\n"
    made = fresh.contents("scores", "figures")
    assert len(made) == 3 and made.items() <= built.contents("scores", "figures").items()


def test_a_run_that_stops_early_still_says_where_its_results_are(project):
    output = project.run("--forcerun", "data_table", "figure", "--until", "data_table").output
    assert "Tables: results/tables/" in output


def test_warnings_and_an_exit_in_a_method_reach_the_terminal(fresh):
    methods = {"tuned": {"method": "lgc", "tune": {"alpha": [0.5, 0.9]}}}
    methods["quitter"] = {"method": "mine:leave"}
    config = {"methods": methods, "unknown_rates": [0.97], "replicates": 1}
    fresh.configure(tiny_config() | config)
    fresh.append("mine.py", "import sys\ndef leave(graph, known):\n    sys.exit()\n")
    assert "Warning: `tune` cannot choose" in fresh.run("results/scores/karate/tuned/0.tsv").output
    run = fresh.run("results/scores/sim/quitter/0.tsv", check=False)
    assert run.status != 0 and "Your code called sys.exit()" in run.output
    assert "latency" not in run.output and "Traceback" not in run.output
