"""Which tests a plain `scripts/test` runs. It passes `--quick`; pytest alone leaves none out."""

import os
import shutil
from collections import Counter

import pytest

SLOW_FIXTURES = {"real_file", "chromium", "pytorch"}  # a test that needs one of these is slow too
# Tests in these places are slow unless they are marked `quick`. Others must be marked `slow`.
SLOW_PLACES = ("tests/cluster/", "tests/docs/", "tests/release/", "tests/workflow/")
LEFT_OUT = pytest.StashKey[dict[str, int]]()


def quick_only(values, *quick):
    """Return the values as a test's parameters, all marked `slow` but those that are named."""
    assert set(quick) <= set(values)
    return [
        each if each in quick else pytest.param(each, marks=pytest.mark.slow) for each in values
    ]


def slow_for(values, *slow):
    """Return the values as a test's parameters, with those that are named marked `slow`."""
    return quick_only(values, *set(values) - set(slow))


def pytest_addoption(parser):
    for flag, meaning in {
        "--quick": "leave out the slow tests, unless another argument chooses the tests",
        "--all": "run every test: also --install, and --slurm where this machine allows it",
        "--slurm": "also test on a real SLURM; needs root",
        "--install": "also test a fresh installation",
    }.items():
        parser.addoption(flag, action="store_true", help=meaning)


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left to `scripts/test --all`")
    config.addinivalue_line("markers", "quick: run by a plain `scripts/test`, wherever it is")
    if config.option.all:
        config.option.install = True
        config.option.slurm |= can_host_slurm()


def can_host_slurm():
    """Tell whether this is root on Debian, with no SLURM of the machine's own."""
    has_its_own = os.path.exists(os.environ.get("SLURM_CONF") or "/etc/slurm/slurm.conf")
    is_client = bool(shutil.which("sbatch")) and not shutil.which("slurmctld")
    return bool(shutil.which("apt-get")) and os.geteuid() == 0 and not (has_its_own or is_client)


def are_tests_chosen(config):
    """Tell whether the arguments choose tests: by path, `-k`, `-m` or their last failure."""
    option = config.option
    is_named = config.args_source == config.ArgsSource.ARGS or option.keyword or option.markexpr
    return bool(is_named or config.getoption("lf", False))


def is_quick_run(config):
    option = config.option
    return option.quick and not (
        option.all or option.slurm or option.install or are_tests_chosen(config)
    )


def is_quick(item):
    is_placed = not item.nodeid.startswith(SLOW_PLACES) or item.get_closest_marker("quick")
    is_slow = item.get_closest_marker("slow") or SLOW_FIXTURES & {*item.fixturenames}
    return bool(is_placed) and not is_slow


def pytest_collection_modifyitems(config, items):
    if not is_quick_run(config):
        return
    slow = [item for item in items if not is_quick(item)]
    items[:] = filter(is_quick, items)
    config.hook.pytest_deselected(items=slow)
    counts = dict(Counter("/".join(item.nodeid.split("/")[:2]) for item in slow))
    config.stash[LEFT_OUT] = getattr(config, "workeroutput", {})["left_out"] = counts


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    """With pytest-xdist, only the workers collect."""
    if counts := getattr(node, "workeroutput", {}).get("left_out"):
        node.config.stash[LEFT_OUT] = counts


def pytest_terminal_summary(terminalreporter, config):
    if counts := config.stash.get(LEFT_OUT, None):
        places = ", ".join(f"{count} in {place}" for place, count in counts.items())
        terminalreporter.write_line(f"Left out the slow tests: {places}.")
        terminalreporter.write_line("To run them too: scripts/test --all")
