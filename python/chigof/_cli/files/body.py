"""The cells of the wanted columns, a block at a time. A simple block is split in Rust."""

import re
from collections.abc import Iterator, Sequence
from functools import partial

from ... import _core
from ..._errors import GofError
from ..._foreign.classes import is_number_or_class, shared_words
from ..._text.numerals import is_number
from .reading import as_spans
from .rows import COUNT_FIRST, Row, cell, is_mostly_values
from .table import Table, data_rows
from .totals import Marks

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
    def __init__(self, table: Table, columns: list[int]) -> None:
        """With --all, every cell comes in one column, whichever `columns` are named."""
        self._table, reading = table, table.reading
        if reading.roles.get("frequency") == columns[:1]:
            raise GofError("--column and --frequency name the same column")
        self._has_numbers = reading.job != "tally" or reading.options.frequency is not None
        self.shared = shared_words(table.texts(columns[0])) if reading.job == "fit" else ()
        self._is_value = (
            partial(is_number_or_class, shared=self.shared) if reading.job == "fit" else is_number
        )
        self.row_names = (
            table.named_in(reading.options.label) if reading.options.all and reading.options.label else []
        )
        self.marks = Marks(table)
        self._columns = [*columns, *self.marks.columns]
        self.last_rows: list[Row] = []
        """Whole, once all blocks are read, since totals show in other columns."""

    def __iter__(self) -> Iterator[Block]:
        done, wanted = 0, len(self._columns) - len(self.marks.columns)
        for text, is_last in _whole_records(self._table.blocks):
            count = text.count("\n")
            simple = None if is_last else self._split(text, range(done + 1, done + count + 1))
            lines, columns = simple or self._parse(text, done, is_last)
            self.marks.find(lines, columns[wanted:])
            yield lines, columns[:wanted]
            done += count

    def _split(self, text: str, lines: Sequence[int]) -> Block | None:
        delimiter = self._table.delimiter
        if delimiter == COUNT_FIRST or not delimiter.isascii() or self._table.reading.options.all:
            return None
        if (split := _core.split_simple_csv(text, ord(delimiter), self._table.width, self._columns)) is None:
            return None
        blanks, columns = split
        return without(lines, blanks), columns

    def _parse(self, text: str, done: int, is_last: bool) -> Block:
        table = self._table
        rows = data_rows(table, text, done)
        if is_last:
            self._cut_footnotes(rows)
            self.last_rows = rows[-_ROWS_AT_END:]
        if table.reading.options.all:
            values = [
                (line, text)
                for line, cells in rows
                for at, text in enumerate(cells)
                if text and at not in self.row_names
            ]
            return [line for line, _ in values], [[text for _, text in values]]
        for line, cells in rows:
            if len(cells) > table.width:
                raise GofError(
                    f"line {line} has {len(cells)} cells, but the table has {table.width} columns; "
                    + self._advice_on_width(line, cells)
                )
        return [line for line, _ in rows], [
            [cell(cells, column) for _, cells in rows] for column in self._columns
        ]

    def lines_above_data(self, line: int) -> str:
        """If that line comes before the first row with a value where one is wanted, all such lines."""
        table = self._table
        for first, cells in table.preview:
            if len(cells) <= table.width and self._is_value(cell(cells, self._columns[0])):
                return as_spans(range(table.preview[0][0], first)) if line < first else ""
        return ""

    def _advice_on_width(self, line: int, cells: list[str]) -> str:
        table, job = self._table, self._table.reading.job
        if self._has_numbers and (above := self.lines_above_data(line)):
            return f"if it is above the data, use --drop {above}"
        if self._has_numbers and not any(map(self._is_value, cells)):
            return f"if it is no data, use --drop {line}"
        if table.width == 1 and (job == "tally" or is_number(table.delimiter.join(cells))):
            return "if each line is one value, use --delimiter none"
        if job != "counts" and all(map(is_number, cells)):
            return "if every cell is a value, use --all"
        return f"quote any cell that holds {table.delimiter!r}, or name the delimiter with --delimiter"

    def _cut_footnotes(self, rows: list[Row]) -> None:
        """From the first row that is surely a note, among those at the end that are no data."""
        start, reading = len(rows), self._table.reading
        for at in range(len(rows) - 1, max(len(rows) - 100, 0), -1):
            line, cells = rows[at]
            if reading.options.keeps(line) or self._is_data(cells):
                break
            words = " ".join(cells) if self._table.delimiter == " " else cells[0]
            is_apart = line > rows[at - 1][0] + 1 and (at < 2 or rows[at - 1][0] == rows[at - 2][0] + 1)
            is_prose = words.count(" ") >= 2 and (self._has_numbers or self._table.width > 1)
            if _NOTE.match(words) or is_prose or (is_apart and (self._has_numbers or " " in words)):
                start = at
        if notes := [line for line, _ in rows[start:]]:
            reading.leave_out("footnote", notes)
            reading.note_guess(
                f"the text from line {notes[0]} on is taken as a footnote", reading.keep_flag("footnote")
            )
            del rows[start:]

    def _is_data(self, cells: list[str]) -> bool:
        if _NOTE.match(" ".join(cells)) and (self._table.delimiter == " " or not any(map(is_number, cells))):
            return False
        if self._table.reading.options.all:
            return not self._has_numbers or is_mostly_values(cells) or self._is_value(cells[0])
        if self._has_numbers:
            return any(map(self._is_value, cells)) and (
                self._table.delimiter != " " or len(cells) <= self._table.width + 1
            )
        return len(cells) == self._table.width > 1 or any(
            cells == other for _, other in self._table.preview[:-_ROWS_AT_END]
        )


def without(lines: Sequence[int], places: list[int]) -> Sequence[int]:
    left_out = set(places)
    return [line for at, line in enumerate(lines) if at not in left_out] if places else lines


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
