import atexit
import gc
import re
import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# In a checkout the package need not be installed.
SOURCES = Path(str(workflow.current_basedir)).resolve().parent
if (SOURCES / "wilnet").is_dir():
    sys.path.insert(0, str(SOURCES))

from wilnet.errors import WilnetError
from wilnet.study.locations import workflow_root
from wilnet.study.config.schema import completed
from wilnet.study.planning.plan import Plan
from wilnet.study.planning.tasks import Tasks
from wilnet.study.runtime import command, invocation
from wilnet.study.runtime.advice import Adviser

ROOT = workflow_root()
IS_IMPORTED = Path(str(workflow.basedir)).resolve() != SOURCES.parent

# Planning makes millions of objects that last, and Python would search them for garbage again and
# again.
if not IS_IMPORTED:
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)

# A config.yaml beside an importing workflow is that workflow's own.
if not IS_IMPORTED:

    configfile: "config.yaml" if Path("config.yaml").exists() else str(ROOT / "config.yaml")


try:
    PLAN = Plan(completed(config) if IS_IMPORTED else config)
except WilnetError as error:
    print(f"wilnet: {error}", file=sys.stderr)
    raise SystemExit(2) from None

TASKS = Tasks(PLAN)
RESULTS = PLAN.results
ENVIRONMENT = str(ROOT / "envs/wilnet.yaml")
IS_DEPLOYED = bool(workflow.deployment_settings.deployment_method)
# Inside a cluster's submission, all rules are local. Otherwise the SLURM plug-in would start
# another Snakemake for each member of a group.
IS_SUBMITTED = workflow.remote_exec
LAUNCHER = command.launcher(is_deployed=IS_DEPLOYED)

# The targets and the command of an importing workflow are its own.
ADVISER = Adviser(PLAN, invocation.typed())
if workflow.is_main_process and not IS_IMPORTED:
    ADVISER.follow(logger)

# Rule NAME runs wilnet/study/jobs/NAME.py, with the task that TASKS.NAME gives it.
JOB = (
    "exec {params.launcher} {params.task:q} " "--input {input:q} --output {output:q} >{log:q} 2>&1"
)
REPLICATE_JOB = JOB.replace("--input", "--replicate={wildcards.replicate:q} --input")


def launcher(wildcards, output):
    """Snakemake does not record a parameter that takes `output`, so a moved study reruns nothing."""
    return LAUNCHER


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def doubling(first, in_benchmark=None):
    """A resource that doubles with each retry. The benchmark's networks are larger."""

    def amount(wildcards, attempt):
        is_larger = in_benchmark and wildcards.experiment in PLAN.benchmark
        return (in_benchmark if is_larger else first) * 2 ** (attempt - 1)

    return amount


def score_group(wildcards):
    """Profiles written by wilnet 0.1 size these two groups, and leave it to the rule to join one."""
    if "scores" not in workflow.group_settings.group_components:  # unknown while rules are read
        return None
    method = PLAN.method_entry(wildcards.experiment, wildcards.method)["method"]
    return "own_scores" if ":" in method else "scores"


def start_workers():
    # A worker would escape a job's benchmark, container, modules or conda environment.
    if not IS_DEPLOYED and not any(each.benchmark for each in workflow.rules):
        from wilnet.study.runtime import pool

        pool.start()


def record_provenance(outcome):
    from wilnet.study import provenance

    provenance.record(PLAN.config, PLAN.source_files(), outcome)


wildcard_constraints:
    experiment=one_of(PLAN.all_experiments),
    method=one_of(PLAN.config["methods"] | PLAN.benchmark_methods),
    replicate=r"0|[1-9]\d*",
    dataset=one_of(PLAN.datasets),
    file=one_of(PLAN.sources),
    figure=one_of(PLAN.figures),
    prediction=one_of(PLAN.config["predictions"]),


onstart:
    record_provenance("started")
    if workflow.local_exec:
        start_workers()


onsuccess:
    record_provenance("finished")
    logger.info(PLAN.closing_message())


onerror:
    record_provenance("failed")
    ADVISER.close(workflow.dag_settings.targets)
