"""Check the declared requirements against the package index. It takes some minutes.

wheels   pip's resolver finds wheels for macOS (both kinds) and Windows
lowest   the tests pass with each dependency at its lower bound; other arguments go to pytest
newest   likewise with the newest that this Python can have, of the test tools too
"""

import re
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
# What the tests import or run, beside wilnet's own requirements.
TOOLS = ("hatchling", "hypothesis", "igraph", "odfpy", "polars", "pytest", "pytest-xdist",
         "selenium", "xlwt")  # fmt: skip


def declared(extra: str | None = None) -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    return project["optional-dependencies"][extra] if extra else project["dependencies"]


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
    extras = declared("text") + declared("cells")
    bounds = [line.replace(">=", "==") for line in [*declared(), *extras]]
    pins = pinned("requirements-dev.txt")
    tools = [pin for pin in pins if pin.partition("==")[0] in TOOLS]
    # Old libraries warn about each other's newer versions.
    run_tests(environment(folder, *bounds, *tools), "-W", "ignore::DeprecationWarning")


def newest(folder: Path) -> None:
    """The optional libraries get wheels for a new Python late; until then their tests wait."""
    python, left_out = environment(folder, *declared(), *TOOLS), []
    for libraries, sign in (
        (declared("text"), r"(?m)^from .* import .*SentenceModel"),
        # With the requirements named again, pip keeps their versions rather than anndata's.
        ([*declared(), *declared("cells")], r"(?m)^(import|from) (anndata|h5py)"),
    ):
        try:
            pip("install", "--only-binary=:all:", *libraries, python=python)
        except subprocess.CalledProcessError:
            tests = sorted(ROOT.glob("tests/*/test_*.py"))
            files = [str(f.relative_to(ROOT)) for f in tests if re.search(sign, f.read_text())]
            print(f"Left out, as this Python lacks wheels: {', '.join(files)}", flush=True)
            left_out += files
    run_tests(python, *(f"--ignore={file}" for file in left_out))


def environment(folder: Path, *requirements: str) -> Path:
    """Return the Python of a new environment that has these requirements and the checkout."""
    python = folder / "bin/python"
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    pip("install", *requirements, python=python)
    pip("install", "--no-deps", "--editable", ROOT, python=python)
    return python


def run_tests(python: Path, *options: str) -> None:
    pytest = ["-m", "pytest", *options, *sys.argv[2:]]
    sys.exit(subprocess.run([python, *pytest], cwd=ROOT, check=False).returncode)


if __name__ == "__main__":
    checks = {"wheels": wheels, "lowest": lowest, "newest": newest}
    if sys.argv[1:2] not in [[name] for name in checks]:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory(prefix="wilnet-") as temporary:
        checks[sys.argv[1]](Path(temporary))
