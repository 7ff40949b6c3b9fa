"""What happens as a run starts and ends. This is all that looks at Snakemake's `workflow`."""

import atexit
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import Any

from wilnet.errors import WilnetError
from wilnet.study.planning.inputs import own_code, source_files
from wilnet.study.planning.plan import Plan
from wilnet.study.provenance import Record
from wilnet.study.runtime import invocation
from wilnet.study.runtime.advice import Adviser


class Handlers:
    """The handlers of a workflow that is the study, or that includes it."""

    def __init__(self, plan: Plan, workflow: Any) -> None:
        self._plan, self._workflow = plan, workflow
        overrides = workflow.config_settings.overwrite_config or {}
        self._adviser = Adviser(plan, invocation.typed(), overrides)
        self._record = Record(plan.config)
        self._has_started = False

    def before_planning(self) -> None:
        """Check the results that are there, and prepare for a run that ends before any job."""
        self._record.check()
        atexit.register(self._explain_unknown_targets)
        usual = sys.excepthook

        def answer(
            kind: type[BaseException], error: BaseException, trace: TracebackType | None
        ) -> None:
            if isinstance(error, KeyboardInterrupt):
                print(f"\n{self._adviser.after_failure(())}", file=sys.stderr)
            else:
                usual(kind, error, trace)

        sys.excepthook = answer

    def start(self) -> None:
        """Record the run, and start its warm workers if its jobs run here."""
        self._has_started = True
        self._write("started")
        entries = (
            each for suite in self._plan.study.suites.values() for each in suite.methods.items()
        )
        if not self._workflow.deployment_settings.deployment_method:
            for name in {name for name, entry in entries if "conda" in entry}:
                print(
                    f"Warning: The `conda` of the method {name} needs "
                    "--software-deployment-method conda. It runs in the present environment.",
                    file=sys.stderr,
                )
        if self._workflow.local_exec:
            start_workers(self._workflow)

    def succeed(self) -> str:
        """Record the outcome, and return the closing message."""
        self._write("finished")
        settings = self._workflow.dag_settings
        if settings.forceall and set(settings.targets) <= {"all"}:
            self._record.adopt()
        return self._adviser.after_success()

    def fail(self) -> None:
        """Record the outcome, and give advice on exit, after Snakemake's last lines."""
        self._write("failed")
        settings = self._workflow.dag_settings
        is_forced = bool(settings.forceall or settings.forcerun or settings.forcetargets)
        advice = self._adviser.after_failure(settings.targets, is_forced)
        atexit.register(print, f"\n{advice}", file=sys.stderr)

    def _write(self, outcome: str) -> None:
        if not self._workflow.touch:  # which runs no job
            targets = self._workflow.dag_settings.targets
            self._record.write(outcome, targets, source_files(self._plan), own_code(self._plan))

    def _explain_unknown_targets(self) -> None:
        """Add a hint to Snakemake's refusal. It alone decides whether a target exists."""
        settings, rules = self._workflow.dag_settings, self._workflow.rules
        for target in () if self._has_started or settings is None else settings.targets:
            is_rule = any(rule.name == target for rule in rules)
            if not is_rule and not is_made(self._workflow, target) and not os.path.exists(target):
                print(self._adviser.no_such_target(target), file=sys.stderr)


@contextmanager
def refusing() -> Iterator[None]:
    """End Snakemake with one message, and no traceback, if the config cannot be run."""
    try:
        yield
    except WilnetError as error:
        print(f"wilnet: {error}", file=sys.stderr)
        raise SystemExit(2) from None


def is_made(workflow: Any, path: str) -> bool:
    """Return whether any rule of a workflow makes a file."""
    return any(rule.is_producer(os.path.normpath(path)) for rule in workflow.rules)


def start_workers(workflow: Any) -> None:
    """Start the pool, unless a job would escape its benchmark, container or environment in it."""
    is_deployed = workflow.deployment_settings.deployment_method
    if not is_deployed and not any(rule.benchmark for rule in workflow.rules):
        from wilnet.study.runtime import pool

        pool.start()
