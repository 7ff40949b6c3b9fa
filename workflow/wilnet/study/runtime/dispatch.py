"""Run one job from its command line: `JOB --option VALUE ... [--log FILE]`.

The options are the keywords of `run` in wilnet/study/jobs/JOB.py. A `list` takes several words,
text and whole numbers are taken as they are, and anything else is YAML.
"""

import argparse
import importlib
import inspect
import os
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

import yaml

from wilnet.errors import WilnetError, WilnetWarning
from wilnet.system.files import DamagedFileError

ERROR, WARNING = "Error: ", "Warning: "  # how the lines for the user start, in a job's log
_from_yaml = partial(yaml.load, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def main(arguments: Sequence[str]) -> int:
    """Run the job, and return its exit status."""
    try:
        run, parser = _job(arguments[0])
        keywords = vars(parser.parse_args(arguments[1:]))
        with _reporting(keywords.pop("log")):
            run(**keywords)
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0


@contextmanager
def _reporting(log: str | None) -> Iterator[None]:
    """Send a job's output to its log, and end a failure with a message there and status 1."""
    with ExitStack() as stack:
        if log:
            stack.enter_context(_written_to(Path(log)))
        stack.enter_context(warnings.catch_warnings())  # a worker shows each job's warnings afresh
        warnings.showwarning = partial(_show_warning, warnings.showwarning)
        try:
            yield
            return
        except DamagedFileError as error:
            error.path.unlink(missing_ok=True)
            print(f"{ERROR}{error} It has been removed: run again to rebuild it.", file=sys.stderr)
        except WilnetError as error:
            print(f"{ERROR}{error}", file=sys.stderr)
        except SystemExit as stop:
            call = f"sys.exit({'' if stop.code is None else repr(stop.code)})"
            print(f"{ERROR}Your code called {call}. It must return a result.", file=sys.stderr)
        except Exception:
            traceback.print_exc()
    raise SystemExit(1)


@cache
def _job(name: str) -> tuple[Callable[..., None], argparse.ArgumentParser]:
    module = importlib.import_module(f"wilnet.study.jobs.{name}")
    parser = argparse.ArgumentParser(name, description=module.__doc__, epilog=module.run.__doc__)
    for parameter in inspect.signature(module.run).parameters.values():
        kind, flag = parameter.annotation, f"--{parameter.name.replace('_', '-')}"
        if kind == list[str]:
            parser.add_argument(flag, nargs="*", default=[], metavar="FILE")
        else:
            parser.add_argument(
                flag, type=kind if kind in (str, int) else _from_yaml, required=True
            )
    parser.add_argument("--log", metavar="FILE", help="write messages here, not to the terminal")
    return module.run, parser


@contextmanager
def _written_to(log: Path) -> Iterator[None]:
    """Redirect the descriptors, so that compiled code and other programs write there too."""
    log.parent.mkdir(parents=True, exist_ok=True)
    usual = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    with log.open("wb") as file:
        for descriptor in usual:
            os.dup2(file.fileno(), descriptor)
    try:
        yield
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
        for descriptor, copy in usual.items():
            os.dup2(copy, descriptor)
            os.close(copy)


def _show_warning(usual: Any, message: Any, category: type[Warning], *where: Any) -> None:
    if issubclass(category, WilnetWarning):
        print(f"{WARNING}{message}", file=sys.stderr)
    else:
        usual(message, category, *where)
