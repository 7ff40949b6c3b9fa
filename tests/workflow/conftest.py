import os

import pytest
from filelock import FileLock

from tests.workflow.project import Project, tiny_config


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A tiny study, run to its end, in a folder with an awkward name."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base  # one for all processes
    project = Project(base / "my study's folder")
    with FileLock(base / "built.lock"):
        if not project.path.exists():
            Project.create(project.path, tiny_config()).run(cores=2)
    return project


@pytest.fixture
def project(built, tmp_path):
    """A copy of that study, to change."""
    return built.copy(tmp_path / "a copy")


@pytest.fixture
def fresh(tmp_path):
    return Project.create(tmp_path / "fresh", tiny_config())
