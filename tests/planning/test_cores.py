import builtins
import os

import pytest

from fmssim.planning.cores import available_cores

V1 = "cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 12),
        ({"cpu.max": "max 100000"}, 12),
        ({"cpu.max": "300000 100000"}, 3),
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu.max": "4000000 100000"}, 12),
        (dict(zip(V1, ["-1", "100000"], strict=True)), 12),
        (dict(zip(V1, ["250000", "100000"], strict=True)), 3),
    ],
)
def test_a_containers_cpu_quota_limits_the_cores(files, cores, tmp_path, monkeypatch):
    """Imitates a host with 16 cores, 12 of them allowed, and its cgroup files."""
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text + "\n")

    def redirected(function):
        def call(path, *args, **options):
            if str(path).startswith("/sys/fs/cgroup/"):
                path = tmp_path / str(path).removeprefix("/sys/fs/cgroup/")
            return function(path, *args, **options)

        return call

    monkeypatch.delenv("LOKY_MAX_CPU_COUNT", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 16)
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(range(12)), raising=False)
    monkeypatch.setattr(os.path, "exists", redirected(os.path.exists))
    monkeypatch.setattr(builtins, "open", redirected(open))
    assert available_cores() == cores
