"""A page holds on a machine of any speed."""

import ast
import os
import sys

import pytest

from tests.docs.pages import follow, matches
from tests.real_data import ROOT
from wilnet.progress import display as progress
from wilnet.progress import stages


def stage_names():
    """Every stage in the source, with a 7 for each value in its name."""
    for file in sorted((ROOT / "workflow/wilnet").rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "stage":
                parts = getattr(node.args[0], "values", node.args)
                yield "".join(p.value if isinstance(p, ast.Constant) else "7" for p in parts)


def test_no_line_of_progress_is_compared(monkeypatch, capsys):
    monkeypatch.setattr(progress.Lines, "delay", 0)
    names = list(stage_names())
    with progress.showing_progress(None, names, or_lines=True):
        (follower,) = stages.LISTENERS
        stages.step(stages.COMPILING)
        for name in names:
            stages.stage(name)
            follower.display.tick()
    lines = capsys.readouterr().err
    assert "Estimating the accuracy (" in lines and stages.COMPILING in lines
    assert matches("Read.\nWrote.\n", f"Read.\n{lines}3 of 20 steps (15%) done\nWrote.\n")


def test_a_page_holds_where_every_stage_is_slow(write, tmp_path):
    program = "print('Read.'); print('Estimating the accuracy...', file=sys.stderr); print('Done.')"
    page = f'```sh\npython -uc "import sys; {program}"\n```\n\n```text\nRead.\nDone.\n```\n'
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    follow(write("page.md", page), tmp_path, os.environ | {"PATH": path})


@pytest.mark.parametrize(
    "line", ["Ranking is by score.", "Nodes: 'a', 'b', ...", "20 of 20 steps (100%) done"]
)
def test_other_lines_are_compared(line):
    assert not matches("Read.\n", f"Read.\n{line}\n")
