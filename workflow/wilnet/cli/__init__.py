"""The `wilnet` command."""

import atexit
import gc
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence

from wilnet.cli.arguments import parse
from wilnet.cli.printing import checked_printing, tell
from wilnet.errors import WilnetError
from wilnet.notices import COMMAND, spelt_for
from wilnet.progress.display import PLANS, showing_progress
from wilnet.system.threads import thread_count


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:  # called with arguments, it is a guest in another program
        _settle_in()
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    try:
        with warnings.catch_warnings(), spelt_for(COMMAND):
            warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}")
            return _dispatch(arguments)
    except WilnetError as error:
        print(f"wilnet: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("wilnet: Out of memory. Try --method wil, or a larger machine.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as after `| head`
        return 0


def _settle_in() -> None:
    # Searching the libraries' objects for garbage, as they load and on exit, slows a short run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # BLAS and pyarrow size their pools from this as they load, and see no quota themselves.
    if sys.argv[1:2] != ["run"]:
        os.environ["OMP_NUM_THREADS"] = str(thread_count())


def _dispatch(arguments: list[str]) -> int:
    # Each command imports only what it needs.
    if arguments[:1] == ["run"] and arguments[1:] not in (["-h"], ["--help"]):
        from wilnet.cli.launch import run

        return run(arguments[1:])
    if arguments[:1] == ["targets"] and not {"-h", "--help"} & set(arguments):
        from wilnet.cli.targets import show

        with checked_printing():
            return show(arguments[1:])
    with checked_printing():  # for --help and --version
        parsed = parse(arguments)
    if parsed.command == "datasets":
        from wilnet.cli.datasets import show as show_datasets

        return show_datasets()
    if parsed.command == "init":
        from wilnet.cli.launch import init

        init()
        return 0
    with showing_progress(False if parsed.quiet else None, _plan(parsed), or_lines=True):
        from wilnet.cli import analyse, score

        commands = {"inspect": analyse.inspect, "suggest": analyse.suggest, "score": score.run}
        commands.get(parsed.command, analyse.run)(parsed)
    for message in getattr(parsed, "repeats", ()):  # last, so that an error stays one line
        print(f"Warning: {message}", file=sys.stderr)
    return 0


def _plan(parsed: Namespace) -> list[str]:
    """Return the stages that a command will go through."""
    given = vars(parsed)
    further = {
        "Explaining": any(map(given.get, ("doubt", "novelty", "reasons"))),
        "Writing": "output" in given,
        "Drawing": given.get("plot"),
        "Writing the report": given.get("report"),
        "Estimating the accuracy": parsed.command == "predict" and not parsed.no_validation,
        "Scoring": given.get("truth") and parsed.command != "score",
    }
    return [*PLANS[parsed.command], *filter(further.get, further)]
