"""The package's layers: imports run downwards only, and a rule leads to its code by name."""

import ast
import re

import networkx
import pytest

from tests.real_data import ROOT
from wilnet.methods import builtin_names
from wilnet.study.planning.settings import Settings

PACKAGE = ROOT / "workflow/wilnet"
# Highest first. Layers on one line may not import each other.
LAYERS = [
    "__main__",
    "__init__",
    "cli",
    "study.runtime",
    "study.jobs",
    "study.planning",
    "study.paper",
    "study.figures",
    "study.tables",
    "study.config",
    "study.scores study.running study.costs study.breakdowns study.kept_scores",
    "study.trials",
    "study.experiment study.splitting",
    "study.grid",
    "study.seeds",
    "study.splits study.sources study.perturbations study.metrics",
    "study.provenance study.store",
    "study.fingerprint",
    "study.locations study.registry study.__init__",
    "output",
    "api",
    "tasks",
    "explain",
    "uncertainty",
    "evaluation peers",
    "methods",
    "readers simulation representations",
    "data",
    "solvers",
    "known options",
    "graph",
    "numerics",
    "progress.display",
    "system checks",
    "errors",
    "notices progress.stages progress.__init__",
    "wording",
]
HEIGHTS = {layer: -depth for depth, line in enumerate(LAYERS) for layer in line.split()}


def layer_of(parts):
    return ".".join(parts[: 2 if parts[0] in ("study", "progress") else 1])


def imported_names(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "import by full name"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def imported_layers(source):
    for name in imported_names(source):
        if name.startswith("wilnet.") and name != "wilnet.__version__":
            yield layer_of(name.split(".")[1:])


def upward(layer, source):
    return {
        other
        for other in imported_layers(source)
        if other != layer and HEIGHTS[other] >= HEIGHTS[layer]
    }


def test_no_import_runs_upwards():
    faults = {
        str(path.relative_to(PACKAGE)): found
        for path in PACKAGE.rglob("*.py")
        if (
            found := upward(
                layer_of(path.relative_to(PACKAGE).with_suffix("").parts), path.read_text()
            )
        )
    }
    assert faults == {}


@pytest.mark.parametrize(
    "line", ["from wilnet import methods", "def f():\n    import wilnet.methods.bp"]
)
def test_an_upward_import_is_noticed(line):
    assert upward("solvers", line) == {"methods"}


def test_no_modules_import_each_other_in_a_cycle():
    sources = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in PACKAGE.rglob("*.py")
    }
    del sources["wilnet"]  # it imports the public names on first use
    imports = {
        module: {
            name if name in sources else name.rpartition(".")[0]
            for name in imported_names(path.read_text())
        }
        for module, path in sources.items()
    }
    graph = networkx.DiGraph({module: [*found] for module, found in imports.items()})
    assert [each for each in networkx.strongly_connected_components(graph) if len(each) > 1] == []


@pytest.mark.parametrize("layer", ["uncertainty", "evaluation"])
def test_what_assesses_a_method_imports_no_method(layer):
    methods = tuple(f"wilnet.methods.{name}." for name in builtin_names())
    for path in (PACKAGE / layer).rglob("*.py"):
        names = [f"{name}." for name in imported_names(path.read_text())]
        assert not [name for name in names if name.startswith(methods)], path.name


def test_each_rule_runs_the_job_and_takes_the_settings_of_its_name():
    text = "".join(path.read_text() for path in (ROOT / "workflow/rules").glob("*.smk"))
    pattern = (
        r"(?ms)^ *rule (\w+):.*?wildcards: SETTINGS"
        r'\.(\w+)\(.*?"{params.job} (\w+)'
    )
    found = re.findall(pattern, text)
    assert all(rule == settings == job for rule, settings, job in found)
    names = {rule for rule, _, _ in found}
    assert names == {path.stem for path in (PACKAGE / "study/jobs").glob("[!_]*.py")}
    assert all(hasattr(Settings, name) or hasattr(Settings, f"_{name}") for name in names)


def test_only_the_papers_package_names_a_metric_in_a_table_or_a_figure():
    paths = [*(PACKAGE / "study/tables").glob("*.py"), *(PACKAGE / "study/figures").glob("*.py")]
    assert [path.name for path in paths if '"accuracy"' in path.read_text()] == []
