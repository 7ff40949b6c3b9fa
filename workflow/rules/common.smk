# Reads the config into PLAN, and says once what the rules have in common.
import atexit
import gc
import re
import sys
from functools import cache, partial
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# In a checkout the package need not be installed.
SOURCES = Path(str(workflow.current_basedir)).resolve().parent
if (SOURCES / "wilnet").is_dir():
    sys.path.insert(0, str(SOURCES))

from wilnet.study.config.loading import completed, is_whole
from wilnet.study.config.schema import load_yaml
from wilnet.study.config.study import read_study
from wilnet.study.figures.catalogue import TIMED_REPLICATES, scores_of
from wilnet.study.kept_scores import kept_file
from wilnet.study.locations import workflow_root
from wilnet.study.planning import environments, inputs
from wilnet.study.planning.plan import Plan
from wilnet.study.planning.settings import Settings
from wilnet.study.planning.targets import default_files, target_files, verified_tables
from wilnet.study.runtime import command
from wilnet.study.runtime.handlers import Handlers, is_made, refusing, start_workers

ROOT = workflow_root()
# The study may be the whole workflow, or be included in another, or be a module of another.
IS_ALONE = Path(str(workflow.basedir)).resolve() == SOURCES.parent
IS_MODULE = not workflow.modifier.is_main_snakefile()
IS_SUBMITTED = workflow.remote_exec  # this Snakemake runs inside a cluster's submission
RULES_BEFORE = len(workflow.rules)

# Planning makes millions of objects that last, and Python would search them for garbage again and
# again.
if not IS_MODULE:
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)

CONFIG_FILE = Path("config.yaml") if Path("config.yaml").exists() else ROOT / "config.yaml"
if IS_ALONE:

    configfile: str(CONFIG_FILE)


with refusing():
    # Only the earlier form of the benchmark depends on which file it stands in.
    if IS_MODULE or "benchmark" not in config:
        BASE = config if is_whole(config) else {}
    else:
        BASE = load_yaml(CONFIG_FILE)
    PLAN = Plan(read_study(config if IS_ALONE else completed(config), BASE))
    inputs.check_safety(PLAN)
    HANDLERS = Handlers(PLAN, workflow)
    if workflow.is_main_process and not IS_MODULE:
        HANDLERS.before_planning()

# SETTINGS.NAME gives the jobs of the rule NAME their settings, and a hash of the code that they run.
# Snakemake records both, and reruns a job when either changes.
SETTINGS = Settings(PLAN)
EXPERIMENTS, NETWORKS, FIGURES = PLAN.experiments, PLAN.study.networks, PLAN.figures
PREDICTIONS = PLAN.study.predictions
ENVIRONMENT = str(ROOT / "envs/wilnet.yaml")
LAUNCHER = command.launcher(is_deployed=bool(workflow.deployment_settings.deployment_method))


pathvars:
    results_dir=PLAN.results,


def wilnet_job(wildcards, output):
    """The command that starts a job: `{params.job} NAME` runs wilnet/study/jobs/NAME.py.

    Snakemake does not record a parameter that takes `output`, so a moved study reruns nothing.
    """
    return LAUNCHER


def method_job(wildcards, output):
    """The same for a method. A user's gets a process of its own, and no warm worker."""
    return launcher_of(wildcards.experiment, wildcards.method)


@cache
def launcher_of(experiment, method):
    each = EXPERIMENTS[experiment]
    entry, metrics = each.methods[method], filter(None, each.further_metrics.values())
    # Only the command runs in its environment, which need not have Python.
    launcher = command.launcher(is_deployed=False) if "command" in entry else LAUNCHER
    return isolated(launcher, entry["method"], *(own["function"] for own in metrics))


def isolated(launcher, *functions):
    is_users = any(map(inputs.is_users, functions))
    return f"WILNET_WORKERS=off {launcher}" if is_users else launcher


def method_of(wildcards):
    """The config's entry for a job's method."""
    return EXPERIMENTS[wildcards.experiment].methods[wildcards.method]


def doubling(**first):
    """Resources that double with each retry. Each is a number, or a function of the wildcards."""

    def growing(amount):
        if callable(amount):
            return lambda wildcards, attempt: amount(wildcards) * 2 ** (attempt - 1)
        return lambda wildcards, attempt: amount * 2 ** (attempt - 1)

    return {name: growing(amount) for name, amount in first.items()}


def memory_for_graphs(wildcards):
    return EXPERIMENTS[wildcards.experiment].megabytes


def minutes_for_scores(wildcards):
    return 2 if EXPERIMENTS[wildcards.experiment].generator else 5


def with_methods_own(usual, names):
    """These resources, and those of these names that a method asks for in the config.

    Other methods keep the profile's default, which Snakemake drops once a rule names a resource.
    """
    defaults = workflow.resource_settings.default_resources or {}

    def amount(name, wildcards, **job):
        if name in (own := method_of(wildcards).get("resources", {})):
            return own[name]
        if name in usual:
            return usual[name](wildcards, job["attempt"])
        return defaults[name].evaluate(wildcards, **job).value if name in defaults else None

    return usual | {name: partial(amount, name) for name in names}


def environment_of(wildcards):
    return environments.own_environment(method_of(wildcards)) or ENVIRONMENT


def score_group(wildcards):
    """Profiles written by wilnet 0.1 size these two groups, and leave it to the rule to join one."""
    if "scores" not in workflow.group_settings.group_components:  # unknown while rules are read
        return None
    return "own_scores" if ":" in method_of(wildcards)["method"] else "scores"


def for_methods(pattern, methods):
    """Fill in a pattern for each method of each experiment, which are given as names by name."""
    return [
        pattern.format(experiment=experiment, method=method)
        for experiment, names in methods.items()
        for method in names
    ]


def for_replicates(pattern, methods, most=None):
    """Fill in a pattern as `for_methods` does, and for each replicate."""
    return [
        pattern.format(experiment=experiment, method=method, replicate=replicate)
        for experiment, names in methods.items()
        for method in names
        for replicate in EXPERIMENTS[experiment].replicates_of(method)[:most]
    ]


def replicates_to_run(wildcards):
    """The replicates of a method whose scores are not kept. It must then be able to run."""
    reused = SETTINGS.reused(wildcards.experiment, wildcards.method).get("replicates", ())
    replicates = EXPERIMENTS[wildcards.experiment].replicates_of(wildcards.method)
    if needed := [each for each in replicates if each not in reused]:
        with refusing():
            environments.check_libraries(wildcards.method, method_of(wildcards), len(reused))
    return needed


def network_file(role):
    """An input function for a network's file of this role: the user's own, or one to fetch."""

    def paths(wildcards):
        check_own_files()
        network = NETWORKS[wildcards.dataset]
        if role in network.published_files:
            return f"<results_dir>/data/raw/{network.published_files[role]}"
        return network.own_files[role]

    return paths


def prediction_of(wildcards):
    check_own_files()
    return PREDICTIONS[wildcards.prediction]


@cache
def check_own_files():
    """Snakemake passes over a missing input if the results are there, though from another file.

    Only once all rules are read is it known which files they make. A module's paths may be changed.
    """
    if not IS_MODULE:
        with refusing():
            inputs.check_presence(PLAN, partial(is_made, workflow))


def one_of(names):
    return "|".join(map(re.escape, dict.fromkeys(names))) or "(?!)"


wildcard_constraints:
    experiment=one_of(EXPERIMENTS),
    method=one_of(method for each in EXPERIMENTS.values() for method in each.methods),
    replicate=r"0|[1-9]\d*",
    dataset=one_of(NETWORKS),
    file=one_of(PLAN.downloads),
    table=one_of(PLAN.tables),
    figure=one_of(FIGURES),
    prediction=one_of(PREDICTIONS),
