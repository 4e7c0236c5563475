"""The cells of the wanted columns, a block at a time. A plain block is split in Rust."""

import re
from collections.abc import Iterator, Sequence

from ... import _core
from ..._errors import GofError
from ..numerals import is_number
from .lines import without
from .rows import COUNT_FIRST, Row, cell, is_comment, is_rule, lines_of, parse_rows
from .table import Table

# Each row's line, and for each column its cells, which may be padded.
Block = tuple[Sequence[int], list[list[str]]]
_NOTE = re.compile(
    r"[*†‡#]+(\s|[^\W\d]+ )|\(\d+ rows?\)|(sources?|notes?|data|nb|name|dtype)\s*:|\[\d+\] |n ?= ?\d",
    re.IGNORECASE,
)
_ROWS_AT_END = 12
# A quote that stays open over so many blocks is a stray one.
_MOST_JOINED = 16


class Body:
    def __init__(self, table: Table, columns: list[int], has_numbers: bool = True) -> None:
        self._table, self._columns, self._has_numbers = table, columns, has_numbers
        self.last_rows: list[Row] = []
        """Whole, once all blocks are read, since totals show in other columns."""

    def __iter__(self) -> Iterator[Block]:
        done = self._table.preview[0][0] - 1
        for text, is_last in _whole_records(self._table.blocks):
            count = text.count("\n")
            plain = None if is_last else self._split(text, range(done + 1, done + count + 1))
            yield plain or self._parse(text, done, is_last)
            done += count

    def _split(self, text: str, lines: Sequence[int]) -> Block | None:
        delimiter = self._table.delimiter
        if delimiter == COUNT_FIRST or not delimiter.isascii():
            return None
        if (plain := _core.plain_cells(text, ord(delimiter), self._table.width, self._columns)) is None:
            return None
        blanks, columns = plain
        return without(lines, blanks), columns

    def _parse(self, text: str, done: int, is_last: bool) -> Block:
        table, rows = self._table, []
        for row in parse_rows(lines_of(text), table.delimiter, done, strict=True):
            if is_comment(row[1], table.delimiter) and not table.reading.wishes.keeps(row[0]):
                table.reading.leave_out("comment", [row[0]])
            elif not is_rule(row[1]):
                rows.append(row)
        if is_last:
            self._cut_footnotes(rows)
            self.last_rows = rows[-_ROWS_AT_END:]
        for line, cells in rows:
            if len(cells) > table.width:
                raise GofError(
                    f"line {line} has {len(cells)} cells, but the table has {table.width} columns; "
                    f"quote any cell that holds {table.delimiter!r}, or use --delimiter or --drop {line}"
                )
        return [line for line, _ in rows], [
            [cell(cells, column) for _, cells in rows] for column in self._columns
        ]

    def _cut_footnotes(self, rows: list[Row]) -> None:
        """From the first row that is plainly a note, among those at the end that are no data."""
        start, reading = len(rows), self._table.reading
        for at in range(len(rows) - 1, max(len(rows) - 100, 0), -1):
            line, cells = rows[at]
            if reading.wishes.keeps(line) or self._is_data(cells):
                break
            words = " ".join(cells) if self._table.delimiter == " " else cells[0]
            is_apart = line > rows[at - 1][0] + 1 and (at < 2 or rows[at - 1][0] == rows[at - 2][0] + 1)
            is_prose = words.count(" ") >= 2 and (self._has_numbers or self._table.width > 1)
            if _NOTE.match(words) or is_prose or (is_apart and (self._has_numbers or " " in words)):
                start = at
        if notes := [line for line, _ in rows[start:]]:
            reading.leave_out("footnote", notes)
            reading.doubt(f"the text from line {notes[0]} on is taken as a footnote", f"--keep {notes[-1]}")
            del rows[start:]

    def _is_data(self, cells: list[str]) -> bool:
        if _NOTE.match(" ".join(cells)) and (self._table.delimiter == " " or not any(map(is_number, cells))):
            return False
        if self._has_numbers:
            return any(map(is_number, cells)) and (
                self._table.delimiter != " " or len(cells) <= self._table.width + 1
            )
        return len(cells) == self._table.width > 1 or any(
            cells == other for _, other in self._table.preview[:-_ROWS_AT_END]
        )


def _whole_records(blocks: Iterator[str]) -> Iterator[tuple[str, bool]]:
    """Blocks that end outside quotes, and whether each is the last. That one is not short."""
    ready, parts, quotes = "", [], 0
    for block in blocks:
        parts.append(block)
        quotes += block.count('"')
        if (quotes % 2 == 0 and len(block) > 8192) or len(parts) == _MOST_JOINED:
            if ready:
                yield ready, False
            ready, parts, quotes = "".join(parts), [], 0
    yield ready + "".join(parts), True
