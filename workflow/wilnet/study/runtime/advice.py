"""What to do next, after a wrong target, an interrupt or a failed download."""

import atexit
import logging
import os
import re
import sys
from collections.abc import Collection
from pathlib import Path
from types import TracebackType

import yaml

from wilnet.errors import WilnetError
from wilnet.study.config.schema import Config
from wilnet.study.planning import benchmark, targets
from wilnet.study.planning.plan import Plan
from wilnet.study.runtime.invocation import CONFIG, CONFIG_FILE, Invocation
from wilnet.support.files import write_text

_STOPPING = ("Terminating processes on user request", "Will exit after finishing")
_FORCING = {"--forceall", "-F", "--forcerun", "-R", "--force", "-f"}


class Adviser(logging.Filter):
    """Follows a run by its log records.

    Snakemake alone decides whether a target exists, so no valid one can be refused here.
    """

    def __init__(self, plan: Plan, command: Invocation) -> None:
        super().__init__()
        self._plan, self._command = plan, command
        self._is_stopped = False
        self._failed_logs: set[str] = set()

    def follow(self, logger: logging.Logger) -> None:
        """Start to read the log, and answer an interrupt that comes before the first job."""
        logger.addFilter(self)
        usual = sys.excepthook

        def answer(
            kind: type[BaseException], error: BaseException, trace: TracebackType | None
        ) -> None:
            if isinstance(error, KeyboardInterrupt):
                print(f"\n{self._how_to_resume()}", file=sys.stderr)
            else:
                usual(kind, error, trace)

        sys.excepthook = answer

    def filter(self, record: logging.LogRecord) -> bool:
        fields = vars(record)
        if fields.get("exception") == "MissingRuleException":
            if asked := re.search(r"No rule to produce (.+) \(if you use", record.getMessage()):
                record.msg, record.args = self._no_such_target(asked[1]), ()
        elif fields.get("event") == "job_error":
            self._failed_logs.update(map(str, fields.get("log") or ()))
        elif str(record.msg).startswith(_STOPPING):
            self._is_stopped = True
        return True

    def close(self, asked: Collection[str]) -> None:
        """Give the advice for a failed run on exit, so that it follows Snakemake's last lines."""
        if text := self.after_failure(asked):
            atexit.register(print, f"\n{text}", file=sys.stderr)

    def after_failure(self, asked: Collection[str]) -> str | None:
        """Return the advice for a run of these targets that did not finish."""
        if self._is_stopped:
            return self._how_to_resume()
        results = self._plan.results
        missing = [
            name
            for name in self._plan.sources
            if f"{results}/logs/fetch/{name}.log" in self._failed_logs
            and not Path(f"{results}/data/raw/{name}").exists()  # a retry may have got it
        ]
        return self._after_downloads(missing, asked) if missing else None

    def _no_such_target(self, asked: str) -> str:
        if asked == "demo":
            hint = " For the small study, put it first: `wilnet run demo`."
        else:
            close = targets.nearest(self._plan, asked)
            hint = f" The nearest is {close!r}." if close else ""
        return (
            f"wilnet: There is no target {asked!r}.{hint}\n"
            f"To list them all: {self._command.to_list_targets()}"
        )

    def _how_to_resume(self) -> str:
        text = f"Interrupted. Finished jobs are kept. To resume:\n  {self._command}"
        for option in sorted(_FORCING.intersection(self._command.arguments)):
            text += f"\nLeave out {option}, or finished jobs run again."
        return text

    def _after_downloads(self, missing: list[str], asked: Collection[str]) -> str:
        plan = self._plan
        raw = {f"{plan.results}/data/raw/{name}" for name in missing}
        lost = [name for name in plan.datasets if raw & {*plan.input_files("datasets", name)}]
        built = targets.counted(plan, filter(os.path.exists, targets.result_files(plan)))
        lines = [
            f"Could not get {', '.join(missing)}.",
            f"Built so far, in {plan.results}/: {', '.join(built) or 'no figure or table'}.",
            "To use these data, put the files in resources/downloads/ and run again.",
        ]
        if command := self._command_without(lost, missing, asked):
            goal = "the rest" if asked and "all" not in asked else "the report"
            lines.append(f"To build {goal} without {', '.join(lost)}:\n  {command}")
        return "\n".join(lines)

    def _command_without(
        self, lost: list[str], missing: list[str], asked: Collection[str]
    ) -> Invocation | None:
        """Return the user's command without these data sets, if anything is left to build."""
        plan = self._plan
        own = [name for name in lost if name in plan.config["datasets"]]
        tasks = [name.removeprefix(benchmark.PREFIX) for name in lost if name not in own]
        changes: Config = {"datasets": dict.fromkeys(own)} if own else {}
        if tasks:
            changes["benchmark"] = {"tasks": dict.fromkeys(tasks)}
        # A selection may name only what exists, so it is the selection that must change.
        selected = (plan.config.get("select") or {}).get("experiments") if own else None
        if selected:
            kept = [name for name in selected if name not in own]
            changes = {"select": {"experiments": kept}}
        try:
            smaller = Plan(_changed(plan.whole_config, changes))
        except WilnetError:
            return None
        gone = _gone(plan, smaller, missing, asked)
        if asked and gone == set(asked):
            return None
        command = self._command.without(gone)
        if selected:
            return command.adding(CONFIG, f"select={{experiments: [{', '.join(kept)}]}}")
        if not tasks and not smaller.config["datasets"]:
            return command.adding(CONFIG, "datasets=")
        given = [word for word in command.arguments if re.search(r"\b(datasets|benchmark)=", word)]
        if any(name in word for name in (*own, *tasks) for word in given):
            return None  # the user's --config would put back what a file removes
        # Snakemake reads a null inside a --config value as text, so that cannot remove one entry.
        path = Path(plan.results, f"without_{lost[0]}.yaml")
        write_text(path, yaml.safe_dump(changes))
        return command.adding(CONFIG_FILE, str(path.resolve() if _moves(command) else path))


def _changed(config: Config, changes: Config) -> Config:
    return config | {
        key: _changed(config[key], value) if isinstance(value, dict) else value
        for key, value in changes.items()
    }


def _moves(command: Invocation) -> bool:
    """Tell whether the run works in another folder than the user's shell."""
    return any(word.partition("=")[0] in ("--directory", "-d") for word in command.arguments)


def _gone(plan: Plan, smaller: Plan, missing: list[str], asked: Collection[str]) -> set[str]:
    """Return the targets asked for that the smaller study does not have."""
    files = {*targets.result_files(plan)} - {*targets.result_files(smaller)}
    if not smaller.benchmark:
        files |= {benchmark.TARGET, *plan.benchmark_files()}
    names = {*missing, *(plan.all_experiments.keys() - smaller.all_experiments.keys())}
    names |= {f"{name}.npz" for name in plan.datasets.keys() - smaller.datasets.keys()}

    def is_gone(target: str) -> bool:
        inside = Path(os.path.relpath(target, plan.results)).parts
        return os.path.normpath(target) in files or (inside[0] != ".." and bool(names & {*inside}))

    return set(filter(is_gone, asked))
