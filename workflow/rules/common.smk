import gc
import os
import re
import shlex
import sys
from pathlib import Path

from snakemake.jobs import Job
from snakemake.logging import logger
from snakemake.utils import min_version

min_version("9.27")
# Planning makes millions of long-lived objects; collecting them often is wasted time.
gc.set_threshold(200_000)

ROOT = Path(workflow.basedir).resolve()
# In a checkout the package need not be installed.
if (ROOT / "workflow/wilnet").is_dir():
    sys.path.insert(0, str(ROOT / "workflow"))

from wilnet.errors import WilnetError
from wilnet.study import progress
from wilnet.study.planning.plan import Plan
from wilnet.study.planning.tasks import Tasks


configfile: "config.yaml" if Path("config.yaml").exists() else str(ROOT / "config.yaml")


try:
    PLAN = Plan(config)
except WilnetError as error:
    print(f"wilnet: {error}", file=sys.stderr)
    raise SystemExit(2) from None

TASKS = Tasks(PLAN)
RESULTS = PLAN.results
ENVIRONMENT = str(ROOT / "envs/wilnet.yaml")
USES_CONDA = any(
    method.name == "CONDA" for method in workflow.deployment_settings.deployment_method
)

# Machine-specific paths stay out of the rules' commands, so that moving a study reruns nothing.
JOB_SCRIPT = shlex.join(["python" if USES_CONDA else sys.executable, str(ROOT / "scripts/job.py")])
shell.prefix(
    'set -euo pipefail; wilnet_job() {{ exec %s "$@"; }}; '
    % JOB_SCRIPT.replace("{", "{{").replace("}", "}}")
)
JOB = "wilnet_job {params.task:q} --input {input:q} --output {output:q} >{log:q} 2>&1"
REPLICATE_JOB = JOB.replace("--input", "--replicate {wildcards.replicate:q} --input")
if PLAN.config.get("data_dir"):
    os.environ.setdefault("WILNET_DATA_DIR", PLAN.config["data_dir"])


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def doubling(first):
    """A resource that doubles with each retry. A dry run has none, and plans a number faster."""
    if workflow.output_settings.dryrun:
        return first
    return lambda wildcards, attempt: first * 2 ** (attempt - 1)


def score_group():
    """A cluster submission fails as a whole, so users' methods travel apart from the rest."""
    if workflow.output_settings.dryrun:
        return None  # it submits nothing, and forming groups would slow it
    own = {name for name, entry in PLAN.config["methods"].items() if ":" in entry["method"]}
    if not own:
        return "scores"
    return lambda wildcards: "own_scores" if wildcards.method in own else "scores"


def record_provenance(outcome):
    from wilnet.study import provenance

    provenance.record(PLAN.config, PLAN.source_files(), outcome)


wildcard_constraints:
    experiment=one_of(PLAN.experiments),
    method=one_of(PLAN.config["methods"]),
    replicate=r"0|[1-9]\d*",
    dataset=one_of(PLAN.config["datasets"]),
    file=one_of(PLAN.sources),
    figure=one_of(PLAN.figures),
    prediction=one_of(PLAN.config["predictions"]),


WANTS_DETAIL = workflow.output_settings.verbose or workflow.output_settings.printshellcmds
if workflow.output_settings.dryrun and not WANTS_DETAIL:
    progress.shorten_dry_run(Job)


onstart:
    if not WANTS_DETAIL:
        progress.show_progress(logger, workflow.local_exec)
    record_provenance("started")
    if workflow.local_exec and not USES_CONDA:
        from wilnet.study.runtime import workers

        workers.start(workflow.cores)


onsuccess:
    record_provenance("finished")
    print(PLAN.closing_message(), file=sys.stderr)


onerror:
    record_provenance("failed")
