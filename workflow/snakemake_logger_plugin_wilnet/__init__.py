"""A Snakemake logger plug-in that keeps the terminal to progress and errors.

The log file keeps everything. This imports nothing from wilnet, because Snakemake loads it before
a Snakefile has said which copy of wilnet to use.
"""

import logging
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

_SECONDS_BETWEEN_LINES = 10
_LOG_LINES = 30
_FAILURES = (LogEvent.JOB_ERROR, LogEvent.GROUP_ERROR)
_INTERRUPTED = "Terminating processes on user request"
_UNFINISHED = "At least one job did not complete"


class LogHandler(LogHandlerBase):  # type: ignore[misc]
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self._is_running = self._is_interrupted = False
        self._last_line = time.monotonic()
        self._explained: set[str] = set()

    @property
    def writes_to_stream(self) -> bool:
        """Where detail is asked for, Snakemake's own view takes over."""
        settings = self.common_settings
        return not (settings.dryrun or settings.verbose or settings.printshellcmds)

    def filter(self, record: logging.LogRecord) -> bool:
        """`emit` follows the run by every record, and applies Snakemake's filter itself."""
        return True

    def emit(self, record: logging.LogRecord) -> None:
        if self.common_settings.dryrun:
            return
        is_wanted = bool(super().filter(record))
        # `--quiet rules` would hide why a job failed, and then say "Look above".
        is_needed = vars(record).get("event") in _FAILURES and not self._is_silent
        text = self._text(record)
        # Where Snakemake's own view has taken over, that shows what is wanted.
        is_shown = self.writes_to_stream if is_wanted else is_needed
        if text and is_shown:
            print(text, file=sys.stdout if self.common_settings.stdout else sys.stderr, flush=True)

    @property
    def _is_silent(self) -> bool:
        return any(str(each) == "all" for each in self.common_settings.quiet or ())

    def _text(self, record: logging.LogRecord) -> str | None:
        fields = vars(record)
        event = fields.get("event")
        if str(record.msg).startswith(_INTERRUPTED):
            self._is_interrupted = is_shown = True
        elif self._is_interrupted and (event in _FAILURES or _UNFINISHED in str(record.msg)):
            is_shown = False  # the interrupt ended these jobs, so their tracebacks show no fault
        elif event == LogEvent.RUN_INFO:
            self._is_running = is_shown = True
        elif event == LogEvent.PROGRESS:
            self._is_running = fields["done"] < fields["total"]
            is_shown = not self._is_running or self._is_due()
        elif event == LogEvent.JOB_ERROR and fields["log"] and not fields["aux"]:
            return self._failure(fields)  # `aux` is a cluster's account, worth showing whole
        elif record.levelno > logging.INFO:
            # A failed command comes twice: as this exception, and as the job's error.
            is_shown = not (self._is_running and fields.get("exception") == "RuleException")
        else:
            is_shown = not self._is_running
        return self.format(record) if is_shown else None

    def _is_due(self) -> bool:
        if time.monotonic() - self._last_line < _SECONDS_BETWEEN_LINES:
            return False
        self._last_line = time.monotonic()
        return True

    def _failure(self, fields: dict[str, Any]) -> str:
        """One broken method fails hundreds of jobs alike, so only its first log is shown."""
        rule, log = fields["rule_name"], Path(str(fields["log"][0]))
        culprit = f"method {log.parent.name}" if rule == "evaluate" else f"{rule} {log.stem}"
        lines = [f"Error in {culprit}; its log is {log}"]
        if culprit not in self._explained:
            # A retry may already have removed or emptied the log; a later failure then shows it.
            with suppress(OSError):
                lines += log.read_text(errors="replace").splitlines()[-_LOG_LINES:]
            if len(lines) > 1:
                self._explained.add(culprit)
        return "\n    ".join(lines)
