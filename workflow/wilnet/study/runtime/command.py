"""The shell words that start a job."""

import shlex
import shutil
import sys

from wilnet.study.locations import workflow_root


def launcher(*, is_deployed: bool) -> str:
    """With conda, a container or modules, the Python that they bring comes before Snakemake's."""
    python = shlex.quote(sys.executable)
    if is_deployed:
        usual = shlex.quote(shutil.which("python") or "")
        brings_none = f'[ "$(command -v python)" = {usual} ] && [ -x {python} ]'
        python = f'"$({brings_none} && echo {python} || command -v python || command -v python3)"'
    # Without `site`, a job that only passes itself to a worker starts in half the time.
    return f"{python} -S {shlex.quote(str(workflow_root() / 'workflow/scripts/job.py'))}"
