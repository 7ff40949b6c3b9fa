import copy
import inspect
import re

import pytest

from scripts.check_requirements import declared, for_platform, pinned
from tests.real_data import ROOT
from tests.workflow.project import plan_of
from wilnet import WilnetError, methods
from wilnet.options import FORMATS, OPTION_NAMES
from wilnet.study.config.schema import load_schema, load_yaml
from wilnet.study.fingerprint import source_files
from wilnet.study.metrics import METRICS
from wilnet.study.perturbations import PERTURBATIONS
from wilnet.study.sources import SOURCES
from wilnet.study.splits import SPLIT_OPTIONS, SPLITS

CONFIG = load_yaml(ROOT / "config.yaml")
SCHEMA = load_schema()
PAPERS_METHODS = ["wil", "lgc", "hmn", "parw", "camlp", "mad"]


def changed(key, value):
    config = entry = copy.deepcopy(CONFIG)
    *parents, last = key.split(".")
    for parent in parents:
        entry = entry[parent]
    entry[last] = value
    return config


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("replicats", 3, "'replicats': unknown key. Did you mean 'replicates'"),
        ("replicates", 0, "'replicates'"),
        ("replicates", 2.0, "'replicates'"),
        ("setting.imbalance", 0.5, "'setting.imbalance'"),
        ("setting.mean_degree", float("nan"), "'setting.mean_degree'"),
        ("setting.nodes", 30, "'simulations.heterogeneous_95': at mean_degree = .* above 1"),
        ("unknown_rates", [0.5, 1], "'unknown_rates.1'"),
        ("methods.wil.params", {"rho": 2}, "'methods.wil.params.rho'"),
        ("methods.lgc.params", {"sweep": 30}, "'methods.lgc.params.sweep'.*'sweeps'"),
        ("methods.lgc.tune", {"alpha": [0.5, 1]}, "'methods.lgc.tune.alpha'"),
        ("methods.wiil", {}, "'methods.wiil'.*Did you mean 'wil'"),
        ("methods.mine", {"method": "nowhere:f"}, "'methods.mine.method'"),
        ("methods.mine", {"method": "f; true"}, "'methods.mine.method'"),
        ("methods.a/b", {"method": "wil"}, "'a/b' is not allowed.*fit for a path"),
        ("methods.a\n", {"method": "wil"}, "fit for a path"),
        ("datasets.two words", {"builtin": "karate"}, "fit for a path"),
        ("datasets.mine", {"graph": "missing.csv"}, "'datasets.mine.graph'"),
        ("datasets.mine", {"title": "Mine"}, "exactly one of"),
        ("datasets.caltech.file", "../x.mat", "'datasets.caltech.file'"),
        ("datasets.homogeneous_95", {"builtin": "karate"}, "two experiments"),
        ("extras.alpha.methods", ["wil2"], "'extras.alpha.methods'"),
        ("extras.real", {"unknown_rates": [0.5]}, "built-in target"),
        ("results_dir", "out/{x}", "'results_dir'"),
    ],
)
def test_a_wrong_config_names_the_key(key, value, message):
    with pytest.raises(WilnetError, match=message):
        plan_of(changed(key, value))


def test_each_part_has_a_file_and_an_entry_in_the_schema():
    parts, networks = SCHEMA["$defs"], SCHEMA["properties"]["datasets"]["additionalProperties"]
    assert set(parts["splits"]) == set(SPLITS.names)
    assert set(parts["split_options"]) == set(SPLIT_OPTIONS)
    assert set(parts["perturbations"]) == set(PERTURBATIONS.names)
    assert set(parts["metrics"]) == set(METRICS.names)
    builtin = networks["properties"]["builtin"]["enum"]
    assert {*parts["generators"], *builtin, "files", "function"} == set(SOURCES.names)


@pytest.mark.parametrize("name", ["benchmark", "standard"])
def test_a_preset_fits_the_schema(name):
    plan_of(changed("experiments", {name: {"title": "It is checked once it is changed"}}))


def test_the_benchmarks_that_are_experiments_can_be_planned():
    plan = plan_of(CONFIG | load_yaml(ROOT / "tests/benchmarks/experiments.yaml"))
    assert len(plan.experiments["beyond_the_paper_pdcbm"].points) == 6


def test_the_papers_figures_hold_its_six_methods():
    figures = plan_of(CONFIG).figures
    for name in (*CONFIG["simulations"], "real_accuracy"):
        for experiment, shown in figures[name].scores.items():
            assert shown == PAPERS_METHODS
            added = ["poisson", "auto"] + ["oracle"] * (experiment in CONFIG["simulations"])
            assert figures[f"{name}_extended"].scores[experiment] == shown + added


def test_the_schema_knows_the_codes_parameters_and_options():
    for name in methods.builtin_names():
        parameters = SCHEMA["$defs"]["parameters"][name]
        assert set(parameters) == set(list(inspect.signature(methods.load(name)).parameters)[2:])
    for section in ("datasets", "predictions"):
        keys = SCHEMA["properties"][section]["additionalProperties"]["properties"]
        assert set(OPTION_NAMES) - set(keys) == ({"only"} if section == "datasets" else set())
        assert keys["format"]["enum"] == list(FORMATS)


def test_a_fingerprint_follows_imports_and_no_further():
    def names(*modules):
        return {path.stem for path in source_files(*modules)}

    assert {"wil", "walk", "walk_kernel", "kernels", "linear"} <= names("wilnet.methods.wil")
    assert {"bp", "poisson", "messages", "stacking", "self_training"} <= names(
        "wilnet.methods.auto"
    )
    assert not {"wil", "linear", "messages", "style", "api"} & names("wilnet.study.jobs.evaluate")


@pytest.mark.parametrize("job", ["simulate", "evaluate", "summarise", "findings", "figure"])
def test_the_studys_jobs_depend_on_neither_auto_nor_the_display(job):
    names = {path.stem for path in source_files(f"wilnet.study.jobs.{job}", "wilnet.methods.wil")}
    assert not {"settings", "stacking", "display", "label_table"} & names


def test_the_conda_environment_agrees_with_the_requirements():
    linux = {"sys_platform": "linux", "platform_machine": "x86_64"}
    pins = dict(pin.split("==") for pin in for_platform(pinned(), linux))
    conda = dict(
        pin.split("==") for pin in load_yaml(ROOT / "envs/wilnet.yaml")["dependencies"][-1]["pip"]
    )
    assert conda.items() <= pins.items()
    needed = {re.match(r"[\w-]+", requirement)[0] for requirement in declared()}
    assert needed <= set(pins)
    outside_jobs = {"jsonschema", "platformdirs", "psutil", "pygments"}
    outside_jobs |= {name for name in needed if name.startswith("snakemake")}
    assert needed - outside_jobs <= set(conda)


@pytest.mark.parametrize("system", ["darwin", "win32"])
def test_cluster_plug_ins_are_needed_on_linux_only(system):
    for lines in (declared(), pinned()):
        assert "executor-plugin-" not in " ".join(for_platform(lines, {"sys_platform": system}))
