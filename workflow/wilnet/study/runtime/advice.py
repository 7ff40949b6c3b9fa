"""What a run says at its end: where the results are, its warnings, and what to do after a failure.

It goes by the study's own files, and not by what Snakemake has logged.
"""

import os
import shlex
import time
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from wilnet.errors import WilnetError, count_of
from wilnet.study.config.study import read_study
from wilnet.study.planning import targets
from wilnet.study.planning.plan import Plan
from wilnet.study.runtime.dispatch import ERROR, WARNING
from wilnet.system.files import write_text

_PLACES = {
    "Figures": "figures/",
    "Tables": "tables/",
    "Predictions": "predictions/",
    "Benchmark": "benchmark/",
    "Report": "report.html",
}
_MOST_WARNINGS = 5


class Adviser:
    """The advice for one run.

    `command` is what the user typed, and `overrides` what its config files and `--config` gave.
    """

    def __init__(self, plan: Plan, command: str, overrides: Mapping[str, Any]) -> None:
        self._plan, self._command, self._overrides = plan, command, overrides
        self._started = time.time()

    def after_success(self) -> str:
        """Return the warnings of this run's jobs, and the places of the results."""
        paths = {title: f"{self._plan.results}/{place}" for title, place in _PLACES.items()}
        places = [f"{title}: {path}" for title, path in paths.items() if Path(path).exists()]
        return "\n".join([*self._warnings(), *places])

    def after_failure(self, asked: Collection[str], is_forced: bool = False) -> str:
        """Return what to do after a run of these targets has failed, or has been interrupted."""
        failed = {log.stem for log, text in self._logs("fetch") if text.startswith(ERROR)}
        missing = [name for name in self._plan.downloads if name in failed]
        if missing:
            return self._after_downloads(missing, asked)
        note = " Leave out the option that forces jobs, or they run again." if is_forced else ""
        return (
            f"The run did not finish. Finished jobs are kept.{note} To resume:\n  {self._command}"
        )

    def no_such_target(self, asked: str) -> str:
        """Return a hint for a target that no rule makes."""
        if asked == "demo":
            hint = " For the small study, put it first: `wilnet run demo`."
        else:
            close = targets.nearest(self._plan, asked)
            hint = f" The nearest is {close!r}." if close else ""
        return (
            f"wilnet: There is no target {asked!r}.{hint}\n"
            "`wilnet targets` lists them all, and takes the same config as a run."
        )

    def _warnings(self) -> list[str]:
        logs: dict[str, list[Path]] = {}
        for log, text in self._logs(""):
            for line in dict.fromkeys(text.splitlines()):
                if line.startswith(WARNING):
                    logs.setdefault(line, []).append(log)
        lines = [
            f"{line} ({count_of(len(where), 'job')}; see {where[0]})"
            for line, where in logs.items()
        ]
        if more := lines[_MOST_WARNINGS:]:
            lines[_MOST_WARNINGS:] = [f"The logs have {count_of(len(more), 'further warning')}."]
        return lines

    def _logs(self, rule: str) -> Iterator[tuple[Path, str]]:
        """Yield the logs that this run has written anything to, with their text."""
        for log in sorted(Path(self._plan.results, "logs", rule).rglob("*.log")):
            status = log.stat()
            if status.st_size and status.st_mtime >= self._started:
                yield log, log.read_text(errors="replace")

    def _after_downloads(self, missing: list[str], asked: Collection[str]) -> str:
        plan = self._plan
        networks = plan.study.networks.items()
        lost = [name for name, each in networks if {*each.published_files.values()} & {*missing}]
        built = targets.counted(plan, filter(os.path.exists, targets.result_files(plan)))
        lines = [
            f"Could not get {', '.join(missing)}.",
            f"Built so far, in {plan.results}/: {', '.join(built) or 'no figure or table'}.",
            "To use these data, put the files in resources/downloads/ and run again.",
        ]
        without = {"without": [*(plan.config.get("without") or ()), *lost]}
        if self._can_build(asked, plan.config | without):
            # A second --configfile replaces the first, so this one has all that the first gave.
            path = Path(plan.results, f"without_{lost[0]}.yaml").absolute()
            write_text(path, yaml.safe_dump({**self._overrides, **without}, sort_keys=False))
            goal = "the rest" if asked and "all" not in asked else "the report"
            lines.append(f"To build {goal} without {', '.join(lost)}:")
            lines.append(f"  {self._command} --configfile {shlex.quote(str(path))}")
        return "\n".join(lines)

    def _can_build(self, asked: Collection[str], config: Mapping[str, Any]) -> bool:
        """Return whether a smaller study still has all the targets that were asked for."""
        try:
            smaller = Plan(read_study(config, self._plan.study.base))
        except WilnetError:
            return False
        named = [name for name, files in targets.named_targets(smaller).items() if files]
        return {*map(os.path.normpath, asked)} <= {*named, "verify", *targets.result_files(smaller)}
