"""Install a copy of the checkout, from a wheel or from a git URL."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from tests.real_data import ROOT
from tests.workflow.project import PATIENCE, Project


def call(*command, cwd):
    done = subprocess.run(
        command, cwd=cwd, capture_output=True, text=True, timeout=PATIENCE, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def checkout(path):
    Project.create(path)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, path)
    return path


def install(kind, folder):
    """A new environment that borrows this one's libraries, but not its wilnet."""
    source = checkout(folder / "source")
    call(sys.executable, "-m", "venv", "--without-pip", "env", cwd=folder)
    python = folder / "env/bin/python"
    packages = Path(sysconfig.get_path("purelib", vars={"base": folder / "env"}))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib") + "\n")
    pip = (
        python,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--ignore-installed",
    )
    commit = None
    if kind == "wheel":
        call(sys.executable, "-m", "hatchling", "build", "--target", "wheel", cwd=source)
        call(*pip, *source.glob("dist/*.whl"), cwd=folder)
    else:
        identity = ("-c", "user.name=wilnet tests", "-c", "user.email=tests@example.invalid")
        for arguments in (
            ["init"],
            ["add", "."],
            [*identity, "commit", "--no-gpg-sign", "-m", "Copy"],
        ):
            call("git", *arguments, cwd=source)
        commit = call("git", "rev-parse", "HEAD", cwd=source).stdout.strip()
        call(*pip, f"git+{source.as_uri()}", cwd=folder)
    shutil.rmtree(source)
    assert (
        str(packages)
        in call(python, "-c", "import wilnet; print(wilnet.__file__)", cwd=folder).stdout
    )
    return folder / "env/bin/wilnet", commit
