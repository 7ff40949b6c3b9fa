"""A method that is another program."""

import shlex
import sys

import numpy as np
import pytest

from tests.helpers import random_problem
from tests.real_data import ROOT
from wilnet import WilnetError
from wilnet.evaluation.classify import classify
from wilnet.methods import COMMAND

GRAPH, KNOWN = random_problem(0)
PYTHON = f"{shlex.quote(sys.executable)} -S"
VOTE_IN_R = (ROOT / "resources/example/neighbour_vote.R").read_text()


def run(command, **params):
    return classify(GRAPH, KNOWN, COMMAND, {"command": command, **params})


def test_an_r_script_gives_what_the_same_method_does_in_python(rscript, write):
    script = shlex.quote(str(write("my vote.R", VOTE_IN_R)))
    found = run(f"Rscript {script} {{edges}} {{known}} {{scores}} {{classes}}")
    expected = classify(GRAPH, KNOWN, lambda graph, known: graph.adjacency @ known.indicator)
    np.testing.assert_allclose(found.probabilities, expected.probabilities, atol=1e-9)


def test_values_stay_text_and_only_the_known_labels_are_given(write, tmp_path):
    program = write(
        "copy.py",
        "import shutil, sys\n"
        "_, note, known, scores, nodes, classes, kept = sys.argv\n"
        "shutil.copy(known, kept)\n"
        "open(kept + '.note', 'w').write(note)\n"
        "open(scores, 'w').write(('1 ' * int(classes) + '\\n') * int(nodes))\n",
    )
    note, kept = "a b; $(touch hit) 'c' {scores} \\1", tmp_path / "kept"
    command = f"{PYTHON} {program} --x={{note}} {{known}} {{scores}} {{nodes}} {{classes}} {kept}"
    run(command, note=note)
    assert kept.with_suffix(".note").read_text() == f"--x={note}"
    rows = [line.split("\t") for line in kept.read_text().splitlines()[1:]]
    assert len(rows) == GRAPH.node_count
    assert [int(node) for node, label in rows if label] == KNOWN.nodes.tolist()


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("sys.exit(3)", "status 3"),
        ("pass", "wrote no scores"),
        ("open(sys.argv[1], 'w').write('1 2\\n3 4\\n')", "2 lines of 2 numbers"),
        ("open(sys.argv[1], 'w').write('a,b\\n')", "cannot be read"),
        ("import time; time.sleep(600)", "over 0.2 seconds"),
    ],
)
def test_a_fault_is_named(write, program, message):
    path = write("faulty.py", f"import sys\n{program}\n")
    with pytest.raises(WilnetError, match=message):
        run(f"{PYTHON} {path} {{scores}}", timeout=0.2 if "sleep" in program else None)


def test_a_missing_program_is_named():
    with pytest.raises(WilnetError, match="Cannot start 'no-such-program'"):
        run("no-such-program {scores}")
