"""A Snakemake logger plug-in that keeps the terminal to progress and errors.

The log file keeps everything. This imports nothing from wilnet, because Snakemake loads it before
a Snakefile has said which copy of wilnet to use.
"""

import logging
import sys
from contextlib import nullcontext, suppress
from pathlib import Path
from threading import Lock
from time import monotonic
from typing import Any, TextIO

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_wilnet.workload import Workload
from wilnet_progress import Bar, Status, clock_time

_SECONDS_BETWEEN_LINES = 10
_LOG_LINES = 30
_FAILURES = (LogEvent.JOB_ERROR, LogEvent.GROUP_ERROR)
_INTERRUPTED = "Terminating processes on user request"
_UNFINISHED = "At least one job did not complete"


class LogHandler(LogHandlerBase):  # type: ignore[misc]
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self._is_running = self._is_interrupted = False
        self._started = self._last_line = monotonic()
        self._explained: set[str] = set()
        self._bar: Bar | None = None
        self._workload: Workload | None = None
        self._printing: set[int] = set()  # jobs that may write to the terminal themselves
        self._state_lock = Lock()  # the bar's thread reads those two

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
        is_needed = vars(record).get("event") in _FAILURES and not self._is_quiet("all")
        self._follow(vars(record))
        text = self._text(record)
        # Where Snakemake's own view has taken over, that shows what is wanted.
        is_shown = self.writes_to_stream if is_wanted else is_needed
        if text and is_shown:
            if self._is_interrupted or (self._workload and not self._is_running):
                self._close_bar()
            with self._bar.cleared() if self._bar else nullcontext():
                print(text, file=self._stream, flush=True)

    def close(self) -> None:
        self._close_bar()
        super().close()

    def _close_bar(self) -> None:
        if self._bar:
            self._bar.close()
            self._bar = None

    @property
    def _stream(self) -> TextIO:
        return sys.stdout if self.common_settings.stdout else sys.stderr

    def _is_quiet(self, *kinds: str) -> bool:
        return any(str(each) in kinds for each in self.common_settings.quiet or ())

    def _follow(self, fields: dict[str, Any]) -> None:
        event, now = fields.get("event"), monotonic()
        if event == LogEvent.WORKFLOW_STARTED and not self._bar:
            is_wanted = self.writes_to_stream and not self._is_quiet("all", "progress")
            if is_wanted and self._stream.isatty():
                self._bar = Bar(self._stream, self._status)
        with self._state_lock:
            if event == LogEvent.RUN_INFO:
                self._workload = Workload(fields["stats"], now)
            elif self._workload and event == LogEvent.JOB_INFO:
                self._workload.start(fields["jobid"], fields["rule_name"], now)
                if fields["shellcmd"] and not (fields["log"] and fields["output"]):
                    self._printing.add(fields["jobid"])
            elif self._workload and event == LogEvent.JOB_FINISHED:
                self._workload.finish(fields["job_id"], now)
                self._printing.discard(fields["job_id"])
            elif self._workload and event in _FAILURES:
                for each in fields.get("job_error_info", [fields]):
                    self._workload.fail(each["jobid"])
                    self._printing.discard(each["jobid"])
        if self._bar and self._printing:
            with self._bar.cleared():
                pass

    def _status(self) -> Status | None:
        with self._state_lock:
            now, work = monotonic(), self._workload
            if work is None:
                return Status(now - self._started, "Planning")
            if self._printing:
                return None
            text = f"{work.done:,}/{work.total:,} jobs: {work.stage}".removesuffix(": ")
            share = work.done / max(work.total, 1)
            return Status(now - self._started, text, share, work.seconds_left(now))

    def _text(self, record: logging.LogRecord) -> str | None:
        fields = vars(record)
        event = fields.get("event")
        if fields.get("is_closing"):  # with `--until`, the count of jobs never reaches its total
            self._is_running, is_shown = False, True
        elif str(record.msg).startswith(_INTERRUPTED):
            self._is_interrupted = is_shown = True
        elif self._is_interrupted and (event in _FAILURES or _UNFINISHED in str(record.msg)):
            is_shown = False  # the interrupt ended these jobs, so their tracebacks show no fault
        elif event == LogEvent.RUN_INFO:
            self._is_running = is_shown = True
        elif event == LogEvent.PROGRESS:
            self._is_running = fields["done"] < fields["total"]
            if self._is_running:
                return self._line(record) if not self._bar and self._is_due() else None
            is_shown = True
        elif event == LogEvent.JOB_ERROR and fields["log"] and not fields["aux"]:
            return self._failure(fields)  # `aux` is a cluster's account, worth showing whole
        elif record.levelno > logging.INFO:
            # A failed command comes twice: as this exception, and as the job's error.
            is_shown = not (self._is_running and fields.get("exception") == "RuleException")
        else:
            is_shown = not self._is_running
        return self.format(record) if is_shown else None

    def _line(self, record: logging.LogRecord) -> str:
        """Return what a file or a pipe gets in place of the bar."""
        left = self._workload.seconds_left(monotonic()) if self._workload else None
        outlook = "" if left is None else f", about {clock_time(left)} left"
        return f"Running: {self.format(record)}{outlook}..."

    def _is_due(self) -> bool:
        if monotonic() - self._last_line < _SECONDS_BETWEEN_LINES:
            return False
        self._last_line = monotonic()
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
