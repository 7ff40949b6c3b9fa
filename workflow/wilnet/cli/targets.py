"""`wilnet targets`."""

import argparse
import io
import os
import shlex
from contextlib import chdir, redirect_stderr
from pathlib import Path

from snakemake.cli import parse_args, parse_config
from snakemake.common.configfile import load_configfile
from snakemake.exceptions import WorkflowError
from snakemake.utils import update_config

from wilnet.cli.launch import snakemake_arguments
from wilnet.errors import WilnetError
from wilnet.study.config.loading import merged
from wilnet.study.config.schema import Config
from wilnet.study.config.study import read_study
from wilnet.study.locations import workflow_root
from wilnet.study.planning.plan import Plan
from wilnet.study.planning.targets import listing


def show(arguments: list[str]) -> int:
    """List what `wilnet run` could build with the same arguments."""
    settings = _settings(arguments)
    try:
        changes: Config = {}
        for file in settings.configfile or ():
            update_config(changes, load_configfile(file))
        update_config(changes, parse_config(settings.config))
        with chdir(settings.directory or os.curdir):
            own = Path("config.yaml")
            base = own if own.exists() else workflow_root() / own
            is_replaced = changes and settings.replace_workflow_config
            start = {} if is_replaced else load_configfile(base)
            page = listing(Plan(read_study(merged(start, changes), start)))
    except OSError as error:
        raise WilnetError(f"Cannot read {error.filename}: {error.strerror}.") from None
    except (WorkflowError, ValueError) as error:
        raise WilnetError(str(error)) from None
    place = int(arguments[:1] == ["demo"])
    words = [*arguments[:place], "TARGET", *arguments[place:]]
    print(f"{page}\n\nTo build one: wilnet run {shlex.join(words)}")
    return 0


def _settings(arguments: list[str]) -> argparse.Namespace:
    """Read the arguments with Snakemake's own parser, so that profiles count as in a run."""
    complaint = io.StringIO()
    try:
        with redirect_stderr(complaint):
            _, settings = parse_args(snakemake_arguments(arguments))
    except SystemExit as stop:
        if not stop.code:
            raise
        problem = complaint.getvalue().rpartition("error: ")[2].strip()
        raise WilnetError(f"{problem}. See `wilnet targets --help`.") from None
    if settings.targets:
        raise WilnetError(
            f"targets does not take {' '.join(settings.targets)}. See `wilnet targets --help`."
        )
    return settings
