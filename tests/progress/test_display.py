"""The progress of commands and Python calls. The tests move the clock themselves."""

import io
import logging
import os
import pty
import subprocess
import sys
import termios
import threading
import warnings
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import partial

import networkx
import pytest

import wilnet
from tests.real_data import ROOT
from tests.screen import Terminal, seen
from wilnet.cli import main
from wilnet.cli.printing import tell
from wilnet.errors import warn
from wilnet.progress import display as progress
from wilnet.progress import stages
from wilnet.progress.display import showing_progress

CLUB, KNOWN = networkx.karate_club_graph(), {0: "a", 1: "a", 32: "b", 33: "b"}
VALUES = {node: float(node) for node in range(0, 34, 2)}
EXAMPLE = ROOT / "resources/example"
EDGES, LABELS = str(EXAMPLE / "edges.csv"), ["--labels", str(EXAMPLE / "known.csv")]
PLAN = ["Reading", "Predicting"]
Cell = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})


@pytest.fixture
def wait(monkeypatch):
    """Let so many seconds pass. The display's own thread never wakes."""
    now = [0.0]
    monkeypatch.setattr(progress, "monotonic", lambda: now[0])
    monkeypatch.setattr("wilnet_progress.TICK", 3600)

    def let_pass(seconds):
        now[0] += seconds
        for follower in stages.LISTENERS:
            follower.display.tick()

    return let_pass


@pytest.fixture
def slow_stages(wait, monkeypatch):
    """Every stage takes ten seconds."""
    begin = progress._Follower.stage
    monkeypatch.setattr(progress._Follower, "stage", lambda *both: (begin(*both), wait(10)))


def shown_by(call, stream=Terminal):
    with redirect_stderr(stream()) as screen:
        call()
    return screen.written if stream is Terminal else screen.getvalue()


def test_the_bar_comes_after_two_seconds_with_stage_and_time_and_goes_at_the_end(wait):
    with redirect_stderr(Terminal()) as screen, showing_progress(None, PLAN):
        wait(1.9)
        assert screen.written == ""
        wait(0.1)
        assert screen.lines == [f"00:02 |{'':16}| 1/2 Reading"]
        stages.stage("Predicting")
        stages.step("trees")
        stages.advance(0.5)
        wait(70)
        assert screen.lines == [f"01:12 |{'█' * 12:16}| 2/2 Predicting: trees"]
    assert screen.lines == [""]


def test_the_clock_ticks_although_the_work_says_nothing(monkeypatch):
    ticks = threading.Semaphore(0)
    monkeypatch.setattr("wilnet_progress.TICK", 0.001)
    monkeypatch.setattr("wilnet_progress.Display.tick", lambda _: ticks.release())
    with showing_progress(True, PLAN):
        assert all(ticks.acquire(timeout=600) for _ in range(3))


@pytest.mark.parametrize("columns", [13, 30, 41, 200])
def test_the_bar_fits_the_window_and_holds_no_control_character(wait, monkeypatch, columns):
    monkeypatch.setattr("wilnet_progress.Bar._columns", lambda _: columns)
    with redirect_stderr(Terminal()) as screen, showing_progress(None, PLAN):
        stages.step("{bar}\x1b[2J\n" + "x" * 300)
        wait(3)
        (line,) = screen.lines
    assert (len(line), line[:7], "1/2" in line) == (columns, "00:03 |", True)
    assert "\x1b" not in line


def test_wilnets_own_output_stays_whole_and_no_stream_is_replaced(wait, monkeypatch, caplog):
    screen = Terminal()
    handler = logging.StreamHandler(screen)
    monkeypatch.setattr(logging.getLogger(), "handlers", [handler])
    with redirect_stderr(screen), redirect_stdout(screen), showing_progress(None, PLAN):
        assert sys.stderr is sys.stdout is handler.stream is screen
        with warnings.catch_warnings(action="always"), caplog.at_level(logging.INFO, "wilnet"):
            warnings.showwarning = lambda message, *_: print(message, file=sys.stderr)
            for say in (
                lambda: tell("told"),
                lambda: warn("warned"),
                lambda: stages.stage("Predicting"),
                lambda: stages.step(stages.COMPILING),
                lambda: stages.step(stages.COMPILING),
            ):
                wait(3)
                say()
        wait(3)
        assert screen.lines[-1].endswith("Predicting")
    assert screen.lines == ["told", "warned", "Predicting", f"{stages.COMPILING}.", ""]


def test_a_prompt_has_the_terminal_until_the_next_stage(wait):
    with redirect_stderr(Terminal()) as screen, showing_progress(None, PLAN):
        wait(3)
        progress.hide_progress()
        wait(3)
        assert screen.lines == [""]
        stages.stage("Predicting")
        wait(3)
        assert screen.lines[0].endswith("Predicting")


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_a_failure_leaves_nothing_behind(wait, error):
    def fail(graph, known):
        wait(3)
        raise error

    threads = threading.enumerate()
    with redirect_stderr(Terminal()) as screen:
        with pytest.raises((error, wilnet.WilnetError)):
            wilnet.predict(CLUB, KNOWN, fail)
        assert sys.stderr is screen
    assert ("Predicting" in screen.written, screen.lines) == (True, [""])
    assert (set(threading.enumerate()) - set(threads), stages.LISTENERS) == (set(), [])


def test_a_closed_stream_stops_no_work(wait):
    with redirect_stderr(Terminal()) as screen, showing_progress(None, PLAN):
        wait(3)
        screen.close()
        wait(3)
    assert not stages.LISTENERS


CALLS = {
    "Predicting": lambda **more: wilnet.predict(CLUB, KNOWN, "link", **more),
    "Estimating": lambda **more: wilnet.estimate(CLUB, VALUES, **more),
    "Ranking": lambda **more: wilnet.rank(CLUB, [0, 1, 2], **more),
    "Testing wil, 1 of 1": lambda **more: wilnet.compare(CLUB, KNOWN, "wil", **more),
    "Choosing": lambda **more: wilnet.suggest(CLUB, count=2, **more),
    "2/2 Predicting": lambda **more: wilnet.NodeClassifier(CLUB, "wil", **more).fit(
        [*KNOWN], [*KNOWN.values()]
    ),
    "2/2 Estimating": lambda **more: wilnet.NodeRegressor(CLUB, **more).fit(
        [*VALUES], [*VALUES.values()]
    ),
}


@pytest.mark.parametrize(("stage", "call"), CALLS.items())
def test_every_function_has_the_option(slow_stages, stage, call):
    assert stage in shown_by(call)
    assert shown_by(lambda: call(progress=False)) == shown_by(call, io.StringIO) == ""
    assert stage in shown_by(lambda: call(progress=True), io.StringIO)
    with pytest.raises(wilnet.WilnetError, match="progress must be True or False"):
        call(progress="no")


@pytest.mark.parametrize(
    ("stage", "uses"),
    [
        ("Predicting", "class_shares expected_accuracy doubt reasons novelty explain(2) top('a')"),
        ("Predicting", "summary() recall_curve('a') score({2:'a'}) to_frame()"),
        ("Estimating", "expected_error doubt top() recall_curve()"),
        ("Ranking", "reasons summary()"),
        ("Testing wil, 1 of 1", "summary()"),
    ],
)
def test_a_result_shows_its_later_work_as_its_call_did(slow_stages, tmp_path, stage, uses):
    for option, stream in ((True, io.StringIO), (False, Terminal)):
        names = {"result": CALLS[stage](progress=option), "wilnet": wilnet, "path": tmp_path}
        for use in [*(f"result.{u}" for u in uses.split()), "wilnet.save(result, path / 'a.csv')"]:
            assert ("00:10 |" in shown_by(partial(eval, use, names), stream)) == option, use


def test_a_notebook_has_a_bar(slow_stages):
    assert "Predicting" in shown_by(CALLS["Predicting"], Cell)


def test_a_notebook_gets_no_line_twice_and_no_bar_above_its_prints(wait):
    screen = Cell()
    with redirect_stderr(screen), redirect_stdout(screen), showing_progress(None, PLAN):
        wait(2)
        wait(0.2)
        tell("out")
    assert (screen.getvalue().count("Reading"), seen(screen.getvalue())) == (1, ["out", ""])


def test_a_method_that_declares_progress_receives_it(slow_stages):
    def mine(graph, known, progress):
        wilnet.predict(CLUB, KNOWN, "wil")  # the outer call decides for this one too
        return wilnet.Fit(known.indicator, {"got": progress})

    assert wilnet.predict(CLUB, KNOWN, mine, progress="text").params["got"] == "text"
    assert shown_by(lambda: wilnet.predict(CLUB, KNOWN, mine, progress=False)) == ""


def test_the_stages_are_logged_at_the_users_level(caplog):
    wilnet.predict(CLUB, KNOWN, "wil", progress=True)
    assert not caplog.records
    with caplog.at_level(logging.INFO, "wilnet"):
        wilnet.predict(CLUB, KNOWN, "wil", progress=False)
    assert caplog.messages == PLAN


@pytest.mark.parametrize(
    ("words", "last"),
    [
        (["predict", EDGES, *LABELS, "-m", "wil"], "4/4 Estimating the accuracy"),
        (["predict", EDGES, *LABELS, "-m", "wil", "--no-validation", "--novelty"], "4/4 Writing"),
        (["estimate", EDGES, "--values", str(EXAMPLE / "citations.csv")], "3/3 Writing"),
        (["rank", EDGES, "--members", str(EXAMPLE / "members.txt")], "3/3 Writing"),
        (["compare", EDGES, *LABELS, "-m", "wil"], "3/3 Writing"),
        (["suggest", EDGES], "3/3 Writing"),
        (["inspect", EDGES], "2/2 Counting"),
        (["score", "saved.csv", "--truth", "truth.csv"], "2/2 Scoring"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_every_command_has_a_bar_that_leaves_no_trace(slow_stages, write, monkeypatch, words, last):
    write("saved.csv", "node,label,status,confidence,a,b\n1,a,known,1,1,0\n2,b,predicted,1,0,1\n")
    monkeypatch.chdir(write("truth.csv", "node,label\n2,b\n").parent)
    monkeypatch.setattr("time.perf_counter", lambda: 0.0)  # `compare` prints times
    usual, quiet = Terminal(), Terminal()
    for screen, more in ((usual, []), (quiet, ["--quiet"])):
        with redirect_stderr(screen), redirect_stdout(screen):
            assert main([*words, *more]) == 0
    assert last in usual.written
    assert "\r" not in quiet.written
    assert [line for line in usual.lines if stages.COMPILING not in line] == quiet.lines


def test_a_log_gets_plain_lines(wait):
    with redirect_stderr(io.StringIO()) as log, showing_progress(None, PLAN, or_lines=True):
        wait(4)
        stages.stage("Predicting")
        for seconds, step in ((1, "trees"), (29, "ridge"), (1, "")):
            wait(seconds)
            stages.step(step)
    assert log.getvalue() == "Predicting (5 s)...\nPredicting: ridge (35 s)...\n"


@pytest.mark.parametrize("flags", [[], ["-q"]])
def test_a_command_writes_those_lines_unless_it_is_quiet(slow_stages, flags):
    log = shown_by(lambda: main(["inspect", EDGES, *flags]), io.StringIO)
    assert log == ("" if flags else "Reading (10 s)...\nCounting (20 s)...\n")


@pytest.mark.parametrize("size", [(24, 40), (0, 0)])
def test_on_a_real_terminal(size):
    program = (
        "import sys; from wilnet.progress import display as progress, stages\n"
        "progress.Bar.delay = 1e9\n"
        "with progress.showing_progress(None, ['Reading' + 'g' * 99]):\n"
        "    assert 'tqdm' not in sys.modules\n"
        "    progress.Bar.delay = 0; stages.LISTENERS[0].display.tick()\n"
        "    with stages.making_way(): print('Done.')\n"
        "import multiprocessing; multiprocessing.set_start_method('spawn')"
    )
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, size)
    subprocess.run([sys.executable, "-c", program], stdout=terminal, stderr=terminal, check=True)
    os.close(terminal)
    written = b""
    with open(screen, "rb", buffering=0) as stream, suppress(OSError):  # Linux ends it so
        while chunk := stream.read(4096):
            written += chunk
    text = written.decode()
    assert ("Reading" in text, seen(text)) == (True, ["Done.", ""])
    assert max(map(len, text.split("\r"))) < (size[1] or 80)
