import os
import shutil
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from tests.real_data import find_data
from tests.workflow.installing import install
from wilnet import methods
from wilnet.cli import main

# Tests run studies in other folders, which would else miss the data and try to download them.
if os.environ.get("WILNET_DATA_DIR"):
    os.environ["WILNET_DATA_DIR"] = os.path.abspath(os.environ["WILNET_DATA_DIR"])

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("WILNET_EXAMPLES", 40)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_file():
    def find(name):
        if path := find_data(name):
            return path
        reason = f"{name} is absent: set WILNET_DATA_DIR (see tests/real_data.py)"
        return pytest.fail(reason) if os.environ.get("WILNET_REQUIRE_DATA") else pytest.skip(reason)

    return find


def _need(is_there, name):
    if not is_there:
        (pytest.fail if os.environ.get("WILNET_REQUIRE_DATA") else pytest.skip)(f"it needs {name}")


@pytest.fixture
def pytorch():
    _need(methods.has_pytorch(), "PyTorch Geometric: pip install '.[gcn]'")


@pytest.fixture
def rscript():
    _need(shutil.which("Rscript"), "Rscript")


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """The `wilnet` command of an installed wheel."""
    return install("wheel", tmp_path_factory.mktemp("wheel"))[0]


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch):
    # Lines of progress appear only on a slow machine.
    monkeypatch.setattr("wilnet.progress.display.Lines.delay", float("inf"))

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run
