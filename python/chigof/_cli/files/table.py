"""A file's first rows, by which its columns are told apart, and the text that is left to read."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice, pairwise, zip_longest

from ..._errors import GofError
from ..._text import names
from ..._text.numerals import is_number, to_number
from ..typed import split_list
from .layout import MOST_COLUMNS, find_layout
from .reading import Reading, as_spans
from .rows import COUNT_FIRST, NONE, Row, cell, is_comment, is_rule, lines_of, parse_rows, usual_width

_LINES_EXAMINED = 200
# Of very long lines, fewer are examined.
_CHARACTERS_EXAMINED = 1 << 22


@dataclass
class Table:
    reading: Reading
    delimiter: str
    width: int
    # The first rows of data.
    preview: list[Row]
    # The text from line 1 on. The header, and all that was left out above the data, are blank there.
    blocks: Iterator[str]

    @cached_property
    def columns(self) -> list[int]:
        """Those that hold anything."""
        places = range(min(self.width, MOST_COLUMNS))
        return [column for column in places if any(cell(cells, column) for _, cells in self.preview)]

    @cached_property
    def filled(self) -> set[int]:
        """The columns that one word fills. If that is "Total" or "ALL", it marks no row."""
        rows = [cells for _, cells in self.preview if len(cells) == self.width]
        return {
            column for column in self.columns[:50] if len({cells[column] for cells in rows}) == 1 < len(rows)
        }

    @cached_property
    def _full_rows(self) -> list[list[str]]:
        """The first rows, without totals and short rows such as footnotes."""
        rows = [
            cells for _, cells in self.preview if 0 in self.filled or not names.is_a(cells[0], names.TOTAL)
        ]
        return [cells for cells in rows if len(cells) > 1 or self.width == 1 or is_number(cells[0])]

    def name(self, column: int) -> str:
        return cell(self.reading.header, column)

    def texts(self, column: int) -> list[str]:
        return [cell(cells, column) for cells in self._full_rows]

    def numbers(self, column: int) -> list[float]:
        return [value for value in map(to_number, self.texts(column)) if value is not None]

    def is_numeric(self, column: int) -> bool:
        filled = [text for text in self.texts(column) if text.lower() not in names.MISSING]
        return 2 * len(self.numbers(column)) > len(filled)

    def is_whole(self, column: int) -> bool:
        return all(map(float.is_integer, self.numbers(column)))

    def could_count(self, column: int) -> bool:
        """Whether it mostly holds whole numbers from 0 up, which do more than number the rows."""
        numbers = self.numbers(column)
        is_counts = 2 * sum(number >= 0 and number.is_integer() for number in numbers) > len(numbers)
        return self.is_numeric(column) and is_counts and not self.is_index(column)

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

    def find(self, requested: str) -> int | None:
        """The column of that name, or else of that number."""
        header = self.reading.header
        found = [at for at, name in enumerate(header) if name == requested]
        if not (found or (requested.isdecimal() and len(header) > MOST_COLUMNS)):
            found = [at for at, name in enumerate(header) if names.is_same(name, requested)]
        if len(found) > 1:
            raise GofError(
                f"{len(found)} columns are named {requested!r}; "
                f"give the number of one, such as {found[0] + 1}"
            )
        is_number_of_one = requested.isdecimal() and len(requested) < 10 and 1 <= int(requested) <= self.width
        return found[0] if found else int(requested) - 1 if is_number_of_one else None

    def named_in(self, requested: str) -> list[int]:
        """The columns of a list such as a,b, unless one has just that name."""
        whole = self.find(requested)
        return [self.named(each.strip()) for each in requested.split(",")] if whole is None else [whole]

    def named(self, requested: str) -> int:
        if (column := self.find(requested)) is None:
            raise GofError(f"no column is named {requested!r}; {self.describe()}")
        return column

    def require_values(self, number: int) -> None:
        self.reading.note_missing()
        if not number:
            raise GofError(f"the column has no values, from line {self.preview[0][0]} on")

    def describe(self) -> str:
        if self.reading.header:
            return f"the header has {', '.join(map(repr, self.reading.header[:100])):.200}"
        return f"the file has no header, so its columns go by the numbers 1 to {self.width}"


def read_table(blocks: Iterator[str], reading: Reading, is_wanted: Callable[[str], bool]) -> Table:
    if reading.options.drop and not (reading.options.across and reading.job == "counts"):
        blocks = _without_dropped(blocks, reading)
    head, rest = _head(blocks)
    if not rest and len(head) < _LINES_EXAMINED and not reading.is_across:
        head = _with_lists_as_rows(head, reading)
    delimiter, rows, start, has_header = find_layout(head, reading, is_wanted)
    if not (preview := rows[start:]):
        is_row_of_values = reading.job == "tally" and any(map(is_number, rows[-1][1][0][:99].split()))
        way_out = "; if its one line holds the values, use --all" * is_row_of_values
        raise GofError(f"the file has no rows of data{way_out}")
    header = rows[start - 1][1] if has_header else []
    width = usual_width(preview)
    if header and width == len(header) + 1 and _has_row_names(preview, delimiter):
        header = ["", *header]
    elif (
        len(header) < width and not any(map(is_wanted, header[:MOST_COLUMNS])) and not reading.options.header
    ):
        # That was a title.
        header, has_header = [], False
    reading.header, reading.header_line = header, rows[start - 1][0] if has_header else None
    is_split = len(header) > 1 or width > 1
    reading.delimiter = (
        " " if delimiter == COUNT_FIRST else delimiter if is_split and delimiter != NONE else None
    )

    # Only a title that is like a row of data leaves any doubt.
    like_data = [
        line
        for line, cells in rows[: start - has_header]
        if len(cells) == width and is_number(cells[-1]) and not reading.options.keeps(line)
    ]
    if like_data:
        reading.note_guess(
            f"line {like_data[0]} has a number, but is skipped with all above the header",
            f"--keep {as_spans(like_data)}",
        )
    text = "".join(_without_titles(head, preview[0][0], delimiter, reading)) + rest
    return Table(reading, delimiter, len(header) or width, preview, chain([text], blocks))


def _without_titles(head: list[str], first_data: int, delimiter: str, reading: Reading) -> list[str]:
    """The header and the other lines above the data become blank, so that the rest keep their numbers."""
    lines, rows = head.copy(), list(parse_rows(head[: first_data - 1], delimiter))
    for (line, cells), (next_line, _) in pairwise([*rows, (first_data, [])]):
        reason = _comment_or_rule(cells, delimiter, reading) or "title"
        if line == reading.header_line or reading.leave_out(reason, [line]):
            # A quoted cell may run over several lines.
            lines[line - 1 : next_line - 1] = ["\n"] * (next_line - line)
    return lines


def _head(blocks: Iterator[str]) -> tuple[list[str], str]:
    """The first lines, of which blank ones do not count, and what remains of their last block."""
    head, filled, size = list[str](), 0, 0
    for block in blocks:
        lines = iter(lines_of(block))
        for line in lines:
            head.append(line)
            filled, size = filled + bool(line.strip()), size + len(line)
            if filled >= _LINES_EXAMINED or (size > _CHARACTERS_EXAMINED and filled > 2):
                return head, "".join(lines)
    return head, ""


def _with_lists_as_rows(head: list[str], reading: Reading) -> list[str]:
    """If the whole file is a list or two as they are typed, such as {13,10,6}, each becomes a row."""
    text = "".join(head)
    if text.lstrip()[:1] in ("{", "[", "("):
        found = list(islice(re.finditer(r"[{\[(][^{\[(]*", text), 3))
    else:
        # Elsewhere, only ratios and spaced thousands would be read otherwise as a row.
        found = list(islice(re.finditer(r"\S.*", text), 3))
        if not re.search(r"\d:\d|\d,\d{3},? \d", text[:1000]) or re.search(r'[\t|";]', text):
            return head
    if (
        len(found) > (2 if reading.job == "counts" else 1)
        or reading.options.delimiter
        or reading.options.column
    ):
        return head
    rows, is_table = ["\n"] * len(head), reading.job == "counts"
    for each, role in zip(found, ("observed", "expected"), strict=False):
        items, line = split_list(each[0]), text.count("\n", 0, each.start())
        if len(items) < 2 or rows[line] != "\n" or not all(map(is_number, items[:MOST_COLUMNS])):
            return head
        rows[line] = "\t".join([role, *items] if is_table else items) + "\n"
    reading.options = reading.options._replace(
        delimiter="\t", header=False, across=is_table, all=not is_table
    )
    return rows


def _without_dropped(blocks: Iterator[str], reading: Reading) -> Iterator[str]:
    """Those lines become blank, so that the others keep their numbers."""
    spans = [each for each in reading.options.drop if isinstance(each, range)]
    words = "|".join(re.escape(each) for each in reading.options.drop if isinstance(each, str))
    has_word = re.compile(rf'(^|[,;\t|"])[ *]*({words})[ *]*([,;\t|"]|$)' if words else "(?!)").search
    done = 0
    for block in blocks:
        lines = lines_of(block)
        for at, text in enumerate(lines):
            is_meant = any(done + at + 1 in span for span in spans) or has_word(text)
            if is_meant and text.strip() and reading.leave_out("--drop", [done + at + 1]):
                lines[at] = "\n"
        done += len(lines)
        yield "".join(lines)


def _has_row_names(preview: list[Row], delimiter: str) -> bool:
    """With commas, an extra cell is more often a thousands separator, so the names must count up."""
    firsts = [cells[0] for _, cells in preview]
    counts_up = firsts in ([*map(str, range(start, start + len(firsts)))] for start in (0, 1))
    return counts_up or (delimiter in " \t" and len(set(firsts)) == len(firsts))


def data_rows(table: Table, text: str, lines_before: int) -> list[Row]:
    """The rows of a block of text, without its comments and rules."""
    reading, rows = table.reading, []
    for line, cells in parse_rows(lines_of(text), table.delimiter, lines_before, strict=True):
        reason = _comment_or_rule(cells, table.delimiter, reading)
        if not (reason and reading.leave_out(reason, [line])):
            rows.append((line, cells))
    return rows


def _comment_or_rule(cells: list[str], delimiter: str, reading: Reading) -> str:
    if is_comment(cells, delimiter):
        return "comment"
    return "rule" if is_rule(cells, delimiter, reading.job) else ""


def transposed(table: Table, is_wanted: Callable[[str], bool]) -> Table:
    """The table with each column as a line, which is then read as any other."""
    reading, numbered = table.reading, data_rows(table, "".join(table.blocks), 0)
    while len(numbered) > 1 and not any(map(is_number, numbered[-1][1])):
        if not reading.leave_out("footnote", [numbered[-1][0]]):
            break
        numbered.pop()
    rows = [cells for _, cells in numbered]
    text, delimiter = io.StringIO(), ";" if table.delimiter == ";" else "\t"
    columns = zip_longest(*filter(None, [reading.header, *rows]), fillvalue="")
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(columns)

    was_told, file_delimiter = reading.options.across, reading.delimiter
    has_names = not any(is_number(cells[0]) for cells in rows[bool(not reading.header and len(rows) > 1) :])
    drop = reading.options.drop if was_told and reading.job == "counts" else ()
    reading.options = reading.options._replace(across=None, header=has_names, delimiter=delimiter, drop=drop)
    reading.is_across = True
    table = read_table(iter([text.getvalue()]), reading, is_wanted)
    reading.delimiter = file_delimiter
    return table
