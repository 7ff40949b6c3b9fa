"""The README's diagram of the rules, from Snakemake's own rule graph."""

import html
import re
import subprocess
import sys

from tests.real_data import ROOT
from tests.workflow.project import Project

DIAGRAM = ROOT / "docs/figures/rules.svg"
_STYLE = """
    graph [rankdir=LR, bgcolor=white, pad=0.1, nodesep=0.16, ranksep=0.3]
    node [shape=box, style="rounded,filled", color="#4477aa", fillcolor="#eaf1f8",
          fontname="Helvetica,Arial,sans-serif", fontsize=12, height=0.32]
    edge [color="#666666", arrowsize=0.7]
"""


def dependencies(folder):
    """The default run's pairs of rules, without `all`, which only lists the results."""
    Project.create(project := folder / "workflow copy")
    command = sys.executable, "-m", "snakemake", "--rulegraph", "--config", "replicates=1"
    dot = subprocess.check_output(command, cwd=project, text=True, stderr=subprocess.DEVNULL)
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    pairs = {(names[first], names[then]) for first, then in re.findall(r"(\d+) -> (\d+)", dot)}
    rules = set(names.values()) - {"all"}
    return rules, {pair for pair in pairs if "all" not in pair}


def drawn():
    """The same, as the committed diagram has them. Graphviz gives each shape a title."""
    titles = re.findall(r'class="(?:node|edge)">\s*<title>(.*?)<', DIAGRAM.read_text())
    parts = [tuple(html.unescape(title).split("->")) for title in titles]
    return {each[0] for each in parts if not each[1:]}, {each for each in parts if each[1:]}


def draw(folder):
    rules, pairs = dependencies(folder)
    lines = [*sorted(rules), *map(" -> ".join, sorted(pairs))]
    dot = f"digraph rules {{{_STYLE}{'; '.join(lines)}}}"
    DIAGRAM.write_text(subprocess.check_output(("dot", "-Tsvg"), input=dot, text=True))
