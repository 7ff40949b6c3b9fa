"""wilnet keeps to the threads and memory that it is given, and leaves the process as it was."""

import gc
import os
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import wilnet
from wilnet.methods.auto import settings
from wilnet.system import resource_limits, threads
from wilnet.system.threads import in_threads, one_blas_thread


def blas_threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


def test_overlapping_calls_give_blas_its_threads_back():
    with one_blas_thread():
        pass  # it loads SciPy's BLAS too
    with threadpool_limits(2, "blas"):
        first, second = one_blas_thread(), one_blas_thread()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert blas_threads() == {1}
        second.__exit__(None, None, None)
        assert blas_threads() == {2}


@pytest.mark.parametrize("has_own_limit", [False, True])
def test_so_do_calls_in_two_threads_of_which_the_first_ends_first(has_own_limit):
    with one_blas_thread():
        pass
    usual = threadpool_limits(2, "blas")
    with threadpool_limits(2, "blas"):
        pass  # leaving it lets other threads set a limit
    first, second = one_blas_thread(), one_blas_thread()
    own_limit = threadpool_limits(2, "blas") if has_own_limit else nullcontext()
    with own_limit, ThreadPoolExecutor(1) as other:
        first.__enter__()
        other.submit(second.__enter__).result()
        first.__exit__(None, None, None)
        during = other.submit(blas_threads).result()
        other.submit(second.__exit__, None, None, None).result()
        after = blas_threads()
    with usual:
        assert (during, after) == ({1}, {2})


@pytest.mark.parametrize("budget", [1, 2, 4])
def test_nested_work_shares_one_budget(monkeypatch, budget):
    monkeypatch.setattr(threads, "usable_cores", lambda: 64)
    monkeypatch.setenv("OMP_NUM_THREADS", str(budget))
    running, counts = set(), []

    def square(number):
        running.add(threading.get_ident())
        counts.append(len(running))
        time.sleep(0.005)
        running.remove(threading.get_ident())
        return number**2

    found = in_threads(lambda row: in_threads(square, range(row, row + 4)), range(6))
    assert found == [[number**2 for number in range(row, row + 4)] for row in range(6)]
    assert min(budget, 2) <= max(counts) <= budget


def test_an_error_in_any_thread_reaches_the_caller_and_frees_the_budget():
    for failing in range(4):
        with pytest.raises(ZeroDivisionError):
            in_threads(lambda number, zero=failing: 1 / (number - zero), range(4))
    assert threads._SHARED.helpers == 0


@pytest.mark.slow
@pytest.mark.parametrize("task", ["predict", "estimate"])
def test_trees_in_threads_leave_the_warning_filters_alone(monkeypatch, recwarn, task):
    monkeypatch.setattr(settings, "BOOSTING_LABELS", 50)
    monkeypatch.setattr(settings, "BOOSTING_ROUNDS", 3)
    monkeypatch.setattr(threads, "usable_cores", lambda: 4)
    monkeypatch.setenv("OMP_NUM_THREADS", "4")
    sample = wilnet.pdcbm(300, (0.5, 0.5), mean_degree=8, out_in_ratio=0.3, seed=0)
    features = np.random.default_rng(0).standard_normal((300, 10))
    truth = sample.classes if task == "predict" else sample.classes + features[:, 0]
    arguments = sample.adjacency, {node: truth[node] for node in range(0, 300, 4)}
    getattr(wilnet, task)(*arguments, features=features)  # imports add filters of their own
    before, interval = list(warnings.filters), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        getattr(wilnet, task)(*arguments, features=features)
    finally:
        sys.setswitchinterval(interval)
    assert warnings.filters == before
    assert not [each for each in recwarn if "sklearn" in each.filename]


V1 = "4:memory:/slurm/job_7/step_0\n2:cpu,cpuacct:/slurm/job_7/step_0\n0::/\n"


@pytest.mark.parametrize(
    ("membership", "files", "cores", "memory"),
    [
        ("0::/\n", {"cpu.max": "150000 100000", "memory.max": "1000"}, 2, 1000),
        (
            "0::/job_7/step_0\n",
            {"job_7/memory.max": "1000", "job_7/step_0/memory.max": "max"}
            | {"job_7/cpu.max": "300000 100000", "job_7/step_0/cpu.max": "max 100000"},
            3,
            1000,
        ),
        (
            V1,
            {"memory/slurm/job_7/memory.limit_in_bytes": "1000"}
            | {"cpu,cpuacct/cpu.cfs_quota_us": "-1", "cpu,cpuacct/cpu.cfs_period_us": "100"}
            | {f"cpu,cpuacct/slurm/cpu.cfs_{name}_us": "100" for name in ("quota", "period")},
            1,
            1000,
        ),
        # In a container, its own group is mounted at the root.
        (V1, {"memory/memory.limit_in_bytes": "1000"}, 64, 1000),
        (None, {}, 64, None),
    ],
)
def test_the_limits_of_a_container_or_a_job(
    monkeypatch, tmp_path, membership, files, cores, memory
):
    for name, text in (files | {"cgroup": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        if text:
            (tmp_path / name).write_text(text)
    monkeypatch.setattr(resource_limits, "MEMBERSHIP", tmp_path / "cgroup")
    monkeypatch.setattr(resource_limits, "HIERARCHY", tmp_path)
    monkeypatch.setattr(resource_limits, "_quotas", resource_limits._quotas.__wrapped__)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.delenv("SLURM_CPUS_ON_NODE", raising=False)
    assert resource_limits.usable_cores() == cores
    assert (
        resource_limits.usable_memory() == memory
        if memory
        else resource_limits.usable_memory() > 10**8
    )
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "2")
    assert resource_limits.usable_cores() == min(cores, 2)


def test_the_command_called_from_python_changes_no_setting(cli):
    before = gc.get_threshold(), dict(os.environ)
    cli("inspect", "missing.csv")
    assert (gc.get_threshold(), dict(os.environ)) == before
