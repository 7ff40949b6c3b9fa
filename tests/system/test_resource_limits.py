"""A control group's limits are found however its folder is named."""

import os

import pytest

from wilnet.system import resource_limits


@pytest.mark.parametrize("listed", ["cpu,cpuacct", "cpuacct,cpu", "memory,cpuacct,cpu"])
@pytest.mark.parametrize("folder", ["cpu,cpuacct", "cpuacct,cpu", "cpu"])
def test_controllers_in_any_order(monkeypatch, tmp_path, write, listed, folder):
    for mount, quota in ((folder, "250"), ("cpuset", "100")):
        (tmp_path / mount / "job").mkdir(parents=True)
        write(f"{mount}/job/cpu.cfs_quota_us", quota)
        write(f"{mount}/job/cpu.cfs_period_us", "100")
    membership = write("cgroup", f"5:cpuset:/job\n4:{listed}:/job\n0::/\n")
    monkeypatch.setattr(resource_limits, "MEMBERSHIP", membership)
    monkeypatch.setattr(resource_limits, "HIERARCHY", tmp_path)
    monkeypatch.setattr(resource_limits, "_quotas", resource_limits._quotas.__wrapped__)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.delenv("SLURM_CPUS_ON_NODE", raising=False)
    assert resource_limits.usable_cores() == 3
