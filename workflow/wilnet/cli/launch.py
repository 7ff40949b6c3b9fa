"""`wilnet run` and `wilnet init`."""

import argparse
import io
import os
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import platformdirs

from wilnet.errors import WilnetError
from wilnet.study.locations import workflow_root
from wilnet.study.runtime import invocation
from wilnet.system.files import write_bytes
from wilnet.system.resource_limits import usable_cores

_EDITABLE = ("config.yaml", "profiles/*/config.yaml", "resources/example/*.*")


def run(arguments: list[str]) -> int:
    """Become Snakemake, so that signals and the exit status are its own."""
    if sys.platform == "win32":
        raise WilnetError(
            "The study needs a Unix shell. On Windows, run it inside WSL (`wsl --install`). "
            "The other commands work here as they are."
        )
    _check_cache()
    invocation.remember(arguments)
    # Cluster jobs and plug-ins look for `snakemake` and `python` on the path.
    os.environ["PATH"] = os.pathsep.join(
        [str(Path(sys.executable).parent), os.environ.get("PATH", "")]
    )
    command = [sys.executable, "-P", "-m", "snakemake", *snakemake_arguments(arguments)]
    os.execv(sys.executable, command)


def _check_cache() -> None:
    """Snakemake gives a traceback if it cannot write to the user's cache."""
    cache = Path(platformdirs.user_cache_dir("snakemake"))
    try:
        cache.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache).close()
    except OSError as error:
        raise WilnetError(
            f"Snakemake cannot write its cache in {cache}: {error.strerror}. Set XDG_CACHE_HOME "
            "to a folder that you can write to."
        ) from None


def snakemake_arguments(arguments: list[str]) -> list[str]:
    root = workflow_root()
    arguments = [
        part
        for word in arguments
        for part in (word.split("=", 1) if word.startswith("--configfile") else [word])
    ]
    own = [f"--snakefile={root / 'Snakefile'}"]
    if arguments[:1] == ["demo"]:
        preset, arguments = str(root / "resources/presets/demo.yaml"), arguments[1:]
        given = [i for i, word in enumerate(arguments) if word in ("--configfile", "--configfiles")]
        if given:  # a second --configfile would replace the first
            arguments.insert(given[-1] + 1, preset)
        else:
            own.append(f"--configfile={preset}")
    if settings := _parsed(own + arguments):
        _check_config(settings)
        if _leaves_cores_open(settings):
            own.append(f"--cores={usable_cores()}")
    return own + arguments


def _parsed(arguments: list[str]) -> argparse.Namespace | None:
    from snakemake.cli import parse_args

    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            _, settings = parse_args(arguments)
    except (Exception, SystemExit):  # Snakemake is about to say the same
        return None
    return settings


def _check_config(settings: argparse.Namespace) -> None:
    """Catch a target that a config option took for its value, which gives Snakemake a traceback."""
    remedy = "If it is a target, put it before"
    for entry in settings.config or ():
        if "=" not in entry:
            raise WilnetError(f"{entry!r} is no name=value pair. {remedy} --config.")
    for file in settings.configfile or ():
        if not Path(file).exists():
            raise WilnetError(f"There is no config file {file}. {remedy} --configfile.")


def _leaves_cores_open(settings: argparse.Namespace) -> bool:
    """Whether this is a local run whose size no argument, profile or variable has set."""
    return settings.cores is None and settings.jobs is None and settings.executor in (None, "local")


def init() -> None:
    """Copy the editable files here, and keep any that exist."""
    root = workflow_root()
    files = {Path("Snakefile"): root / "resources/presets/Snakefile"}
    for pattern in _EDITABLE:
        files |= {path.relative_to(root): path for path in sorted(root.glob(pattern))}
    missing = [path for path in files if not path.exists()]
    if not missing:
        raise WilnetError("This folder has all the files already. Delete one to get it afresh.")
    for path, original in files.items():
        if path in missing:
            write_bytes(path, original.read_bytes())
        print(f"{'Wrote' if path in missing else 'Kept '} {path}", file=sys.stderr)
    print(
        "Next, try the small study, which needs no download: wilnet run demo\n"
        "Then edit config.yaml if you like, and run the full one: snakemake --cores 8",
        file=sys.stderr,
    )
