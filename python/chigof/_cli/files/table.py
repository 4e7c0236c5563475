"""A file's first rows, by which its columns are told apart, and the text that is left to read."""

import csv
import io
from collections.abc import Callable, Iterator
from itertools import chain, pairwise, zip_longest
from typing import NamedTuple

from ..._errors import GofError
from ..numerals import guess, is_number
from . import names
from .layout import find_layout
from .reading import Reading
from .rows import COUNT_FIRST, NONE, Row, cell, is_comment, is_rule, lines_of, parse_rows, usual_width

_LINES_EXAMINED = 200


class Table(NamedTuple):
    reading: Reading
    delimiter: str
    width: int
    # The first rows of data; `blocks` starts with them too.
    preview: list[Row]
    blocks: Iterator[str]

    @property
    def columns(self) -> list[int]:
        """Those that hold anything."""
        return [
            column for column in range(self.width) if any(cell(cells, column) for _, cells in self.preview)
        ]

    def name(self, column: int) -> str:
        return cell(self.reading.header, column)

    def texts(self, column: int) -> list[str]:
        """Its first cells, without totals and short rows such as footnotes."""
        rows = [cells for _, cells in self.preview if not names.is_a(cells[0], names.TOTAL)]
        return [
            cell(cells, column) for cells in rows if len(cells) > 1 or self.width == 1 or is_number(cells[0])
        ]

    def numbers(self, column: int) -> list[float]:
        return [value for value in map(guess, self.texts(column)) if value is not None]

    def is_numeric(self, column: int) -> bool:
        filled = [text for text in self.texts(column) if text.lower() not in names.MISSING]
        return 2 * len(self.numbers(column)) > len(filled)

    def is_whole(self, column: int) -> bool:
        return all(map(float.is_integer, self.numbers(column)))

    def counts_up(self, column: int) -> bool:
        """Whether it is 0, 1, 2 or 1, 2, 3."""
        numbers = self.numbers(column)
        return len(numbers) > 1 and numbers[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(numbers))

    def is_index(self, column: int) -> bool:
        """Whether it only numbers the rows, as pandas, R and databases do."""
        numbers = self.numbers(column)
        is_named_so = bool(self.reading.header) and names.is_a(self.name(column), names.INDEX)
        is_key = self.is_numeric(column) and len(set(numbers)) == len(numbers) and self.is_whole(column)
        return is_named_so and is_key and (column == 0 or names.folded(self.name(column)) != "")

    def find(self, wish: str) -> int | None:
        """The column of that name, or else of that number."""
        header = self.reading.header
        found = [at for at, name in enumerate(header) if name == wish]
        found = found or [at for at, name in enumerate(header) if names.is_same(name, wish)]
        if len(found) > 1:
            raise GofError(
                f"{len(found)} columns are named {wish!r}; give the number of one, such as {found[0] + 1}"
            )
        is_number_of_one = wish.isdecimal() and len(wish) < 10 and 1 <= int(wish) <= self.width
        return found[0] if found else int(wish) - 1 if is_number_of_one else None

    def named(self, wish: str) -> int:
        if (column := self.find(wish)) is None:
            raise GofError(f"no column is named {wish!r}; {self.describe()}")
        return column

    def describe(self) -> str:
        if self.reading.header:
            return f"the header has {', '.join(map(repr, self.reading.header)):.200}"
        return f"the file has no header, so its columns go by the numbers 1 to {self.width}"


def read_table(blocks: Iterator[str], reading: Reading, job: str, is_wanted: Callable[[str], bool]) -> Table:
    if reading.wishes.drop and not reading.wishes.across:
        blocks = _without_dropped(blocks, reading)
    head, rest = _head(blocks)
    delimiter, rows, start, has_header = find_layout(head, reading, job, is_wanted)
    if not (preview := rows[start:]):
        raise GofError("the file has no rows of data")
    header = rows[start - 1][1] if has_header else []
    width = usual_width(preview)
    if header and width == len(header) + 1 and _has_row_names(preview, delimiter):
        header = ["", *header]
    elif len(header) < width and not any(map(is_wanted, header)) and not reading.wishes.header:
        # That was a title.
        header, has_header = [], False
    reading.header, reading.header_line = header, rows[start - 1][0] if has_header else None
    is_split = len(header) > 1 or width > 1
    reading.delimiter = (
        " " if delimiter == COUNT_FIRST else delimiter if is_split and delimiter != NONE else None
    )

    titles = rows[: start - has_header]
    reading.leave_out("title", [line for line, _ in titles])
    if numeric := [line for line, cells in titles if any(map(is_number, cells))]:
        reading.doubt(
            f"line {numeric[0]} has a number, but is skipped with all above the header", "--no-header"
        )
    elif titles and (not has_header or len(header) == 1) and not any(map(is_wanted, header)):
        reading.doubt(f"line {titles[0][0]} is skipped as a title", f"--drop {titles[0][0]} to say so")
    body = chain(["".join(head[preview[0][0] - 1 :]) + rest], blocks)
    return Table(reading, delimiter, len(header) or width, preview, body)


def _head(blocks: Iterator[str]) -> tuple[list[str], str]:
    """The first lines, and what remains of their blocks."""
    text = ""
    for block in blocks:
        text += block
        if text.lstrip().count("\n") >= _LINES_EXAMINED:
            break
    count = text.count("\n", 0, len(text) - len(text.lstrip())) + _LINES_EXAMINED
    *lines, rest = text.split("\n", count)
    return [line + "\n" for line in lines], rest


def _without_dropped(blocks: Iterator[str], reading: Reading) -> Iterator[str]:
    """Those lines become blank, so that the others keep their numbers."""
    done = 0
    for block in blocks:
        count = block.count("\n")
        dropped = sorted(
            {
                line
                for span in reading.wishes.drop
                for line in range(max(span.start, done + 1), min(span.stop, done + count + 1))
            }
        )
        if dropped:
            lines = lines_of(block)
            for line in dropped:
                lines[line - done - 1] = "\n"
            block = "".join(lines)
            reading.leave_out("--drop", dropped)
        done += count
        yield block


def _has_row_names(preview: list[Row], delimiter: str) -> bool:
    """With commas, an extra cell is more often a thousands separator, so the names must count up."""
    firsts = [cells[0] for _, cells in preview]
    counts_up = firsts in ([*map(str, range(start, start + len(firsts)))] for start in (0, 1))
    return counts_up or (delimiter in " \t" and len(set(firsts)) == len(firsts))


def transposed(table: Table, is_wanted: Callable[[str], bool]) -> Table:
    """The table with each column as a line, which is then read as any other."""
    reading, lines = table.reading, lines_of("".join(table.blocks))
    rows = [cells for _, cells in parse_rows(lines, table.delimiter, table.preview[0][0] - 1, strict=True)]
    rows = [cells for cells in rows if not is_rule(cells) and not is_comment(cells, table.delimiter)]
    while len(rows) > 1 and not any(map(is_number, rows[-1])):
        rows.pop()
    text, delimiter = io.StringIO(), ";" if table.delimiter == ";" else "\t"
    columns = zip_longest(*filter(None, [reading.header, *rows]), fillvalue="")
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(columns)

    was_told, file_delimiter = reading.wishes.across, reading.delimiter
    has_names = not any(is_number(cells[0]) for cells in rows[bool(not reading.header and len(rows) > 1) :])
    drop = reading.wishes.drop if was_told else ()
    reading.wishes = reading.wishes._replace(across=None, header=has_names, delimiter=delimiter, drop=drop)
    reading.is_across, reading.left_out = True, {}
    table = read_table(iter([text.getvalue()]), reading, "counts", is_wanted)
    reading.delimiter = file_delimiter
    return table
