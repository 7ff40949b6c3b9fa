"""Check the declared requirements against the package index. It takes some minutes.

wheels   pip's resolver finds wheels for macOS (both kinds) and Windows
lowest   the tests pass with each dependency at its lower bound; other arguments go to pytest
newest   likewise with the newest that this Python can have
"""

import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterable
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parent.parent
# pip's platform tag, and the markers that hold there.
PLATFORMS = {
    "macosx_14_0_arm64": {"sys_platform": "darwin", "platform_machine": "arm64"},
    "macosx_14_0_x86_64": {"sys_platform": "darwin", "platform_machine": "x86_64"},
    "win_amd64": {"sys_platform": "win32", "platform_machine": "AMD64"},
}
SOURCE_ONLY = "connection-pool"  # Snakemake needs it; it is pure Python


def declared() -> list[str]:
    return tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]


def pinned(file: str = "requirements.txt") -> list[str]:
    return [line for line in (ROOT / "envs" / file).read_text().splitlines() if "==" in line]


def for_platform(lines: Iterable[str], markers: dict[str, str]) -> list[str]:
    """pip's --platform chooses wheels, but reads markers as this machine would."""
    return [
        f"{each.name}{each.specifier}"
        for each in map(Requirement, lines)
        if each.marker is None or each.marker.evaluate(markers)
    ]


def pip(*arguments: str | Path, python: str | Path = sys.executable) -> None:
    subprocess.run([python, "-m", "pip", "--quiet", *arguments], check=True)


def wheels(folder: Path) -> None:
    pip("wheel", "--no-deps", f"--wheel-dir={folder}", SOURCE_ONLY)
    resolve = ("install", "--dry-run", "--ignore-installed", "--only-binary=:all:")
    places = (f"--target={folder / 'unused'}", f"--find-links={folder}")
    for platform, markers in PLATFORMS.items():
        for name, lines in (("declared", declared()), ("pinned", pinned())):
            pip(*resolve, *places, f"--platform={platform}", *for_platform(lines, markers))
            print(f"{platform}: the {name} requirements resolve to wheels.")


def lowest(folder: Path) -> None:
    # Old libraries warn about each other's newer versions.
    bounds = [line.replace(">=", "==") for line in declared()]
    run_tests(folder, bounds, "-W", "ignore::DeprecationWarning")


def newest(folder: Path) -> None:
    run_tests(folder, declared())


def run_tests(folder: Path, requirements: list[str], *options: str) -> None:
    python = folder / "bin/python"
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    tools = [line for line in pinned("requirements-dev.txt") if "stubs" not in line]
    pip("install", *requirements, *tools, python=python)
    pip("install", "--no-deps", "--editable", ROOT, python=python)
    pytest = ["-m", "pytest", *options, *sys.argv[2:]]
    sys.exit(subprocess.run([python, *pytest], cwd=ROOT, check=False).returncode)


if __name__ == "__main__":
    checks = {"wheels": wheels, "lowest": lowest, "newest": newest}
    if sys.argv[1:2] not in [[name] for name in checks]:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory(prefix="wilnet-") as temporary:
        checks[sys.argv[1]](Path(temporary))
