"""The logger plug-in, given records as Snakemake makes them."""

import io
import logging
import threading
from contextlib import redirect_stderr

import pytest
from snakemake.logging import DefaultFilter
from snakemake.settings.enums import Quietness
from snakemake.settings.types import OutputSettings
from snakemake_interface_logger_plugins.common import LogEvent

import snakemake_logger_plugin_wilnet as plugin
from snakemake_logger_plugin_wilnet import LogHandler
from snakemake_logger_plugin_wilnet.workload import Workload
from tests.screen import Terminal


@pytest.mark.parametrize("is_emptied", [False, True])
def test_the_cause_is_shown_once_although_a_retry_cleared_the_log(tmp_path, capsys, is_emptied):
    handler = LogHandler(OutputSettings(), None)
    log = tmp_path / "lost.log"
    failure = logging.makeLogRecord(
        {"event": LogEvent.JOB_ERROR, "jobid": 1, "rule_name": "fetch", "log": [log], "aux": {}}
    )
    if is_emptied:
        log.touch()
    handler.emit(failure)
    log.write_text("No such file\n")
    handler.emit(failure)
    handler.emit(failure)
    shown = capsys.readouterr().err
    assert (shown.count("Error in fetch lost"), shown.count("No such file")) == (3, 1)


@pytest.mark.parametrize("printshellcmds", [False, True])
@pytest.mark.parametrize(("quiet", "is_shown"), [("rules", True), ("all", False)])
def test_only_total_quiet_hides_a_failure(write, capsys, printshellcmds, quiet, is_shown):
    quietness = {Quietness.parse_choice(quiet)}
    handler = LogHandler(OutputSettings(quiet=quietness, printshellcmds=printshellcmds), None)
    handler.addFilter(DefaultFilter(quietness, False, False, False, printshellcmds))
    log = write("lost.log", "No such file\n")
    fields = {
        "event": LogEvent.JOB_ERROR,
        "jobid": 1,
        "rule_name": "fetch",
        "log": [log],
        "aux": {},
    }
    handler.handle(logging.makeLogRecord(fields))
    assert ("No such file" in capsys.readouterr().err) == is_shown


class Run:
    """A handler that is told of a run of ten jobs, on a clock that the test moves."""

    def __init__(self, monkeypatch, **settings):
        self.now = self.done = 0
        monkeypatch.setattr(plugin, "monotonic", lambda: self.now)
        monkeypatch.setattr("wilnet_progress.TICK", 3600)
        self.handler = LogHandler(OutputSettings(**settings), None)
        self.handler.addFilter(DefaultFilter(settings.get("quiet"), False, False, False, False))
        self.say("Started", event=LogEvent.WORKFLOW_STARTED)

    def say(self, text=None, level=logging.INFO, **fields):
        self.handler.handle(logging.makeLogRecord({"msg": text, "levelno": level} | fields))

    def wait(self, seconds):
        self.now += seconds
        if self.handler._bar:
            self.handler._bar.tick()

    def plan(self):
        self.say("Job stats", event=LogEvent.RUN_INFO, stats={"evaluate": 10, "total": 10})

    def start(self, output=("scores",)):
        files = {"log": ["log"], "output": output, "shellcmd": "true"}
        self.say(event=LogEvent.JOB_INFO, jobid=self.done, rule_name="evaluate", **files)

    def finish(self):
        self.say(event=LogEvent.JOB_FINISHED, job_id=self.done)
        self.done += 1
        self.say(f"{self.done} of 10 done", event=LogEvent.PROGRESS, done=self.done, total=10)

    def work(self, count):
        for _ in range(count):
            self.start()
            self.wait(6)
            self.finish()


def test_the_bar_gives_the_time_left_and_makes_way_for_messages(monkeypatch):
    threads = set(threading.enumerate())
    with redirect_stderr(Terminal()) as screen:
        run = Run(monkeypatch)
        run.wait(3)
        assert screen.lines[-1] == f"00:03 |{'':16}| Planning"
        run.plan()
        run.work(5)
        run.say("Careful", logging.WARNING)
        run.start()
        run.wait(0)
        assert screen.lines[-1] == f"00:33, 00:30 left |{'█' * 8:16}| 5/10 jobs: evaluate"
        run.start(output=())  # such a job prints its answer
        run.wait(6)
        assert screen.lines[-1] == ""
        run.work(5)
    assert screen.lines[-4:] == ["Job stats", "Careful", "10 of 10 done", ""]
    assert set(threading.enumerate()) <= threads


@pytest.mark.parametrize("is_interrupted", [False, True])
def test_an_unfinished_run_leaves_no_bar(monkeypatch, is_interrupted):
    with redirect_stderr(Terminal()) as screen:
        run = Run(monkeypatch)
        run.plan()
        run.work(2)
        run.say("Terminating processes on user request") if is_interrupted else run.handler.close()
        run.wait(1)
    assert "1/10 jobs" in screen.written
    assert (screen.lines[-1], "jobs" in "".join(screen.lines)) == ("", False)


@pytest.mark.parametrize("settings", [{"quiet": {Quietness.PROGRESS}}, {"dryrun": True}])
def test_a_quiet_or_dry_run_has_no_bar(monkeypatch, settings):
    with redirect_stderr(Terminal()) as screen:
        run = Run(monkeypatch, **settings)
        run.plan()
        run.work(3)
    assert "\r" not in screen.written


def test_a_log_gets_a_line_every_ten_seconds(monkeypatch):
    with redirect_stderr(io.StringIO()) as log:
        run = Run(monkeypatch)
        run.plan()
        run.work(5)
    assert log.getvalue().splitlines()[-2:] == [
        "Running: 2 of 10 done, about 00:48 left...",
        "Running: 4 of 10 done, about 00:36 left...",
    ]


@pytest.mark.parametrize("cores", [1, 4])
def test_the_time_left_allows_for_the_costly_jobs_at_the_end(cores):
    jobs = [("evaluate", 1)] * 400 + [("figure", 20)] * 40
    work, now, end = Workload({"evaluate": 400, "figure": 40}, 0), 0, 1200 / cores
    for first in range(0, len(jobs) - 2 * cores, cores):
        rule, seconds = jobs[first]
        for job in range(first, first + cores):
            work.start(job, rule, now)
        now += seconds
        for job in range(first, first + cores):
            work.finish(job, now)
        expected = None if work.done < 30 else pytest.approx(end - now, rel=0.3)
        assert work.seconds_left(now) == expected
