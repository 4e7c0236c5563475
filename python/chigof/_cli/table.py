"""A delimited file's header and rows, found under any title and between blank rows."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, pairwise
from math import fsum, isclose
from typing import NamedTuple

from .._errors import DroppedWarning, GofError, ReadingWarning, warn
from .numerals import is_number

# In order of trust: a comma or a space may be part of a number.
_DELIMITERS = "\t;|, "
_LINES_EXAMINED = 200
_TOTALS = {"total", "totals", "grand total", "sum"}
MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", ".", "?"}

# Its first line's number, and its cells without the empty ones at the end.
Row = tuple[int, list[str]]
# The delimiter, the header, and the index of the first row of data.
_Layout = tuple[str, list[str], int]


class Table(NamedTuple):
    delimiter: str
    # Empty if the file has none.
    header: list[str]
    # The first rows, to tell the columns apart by; `rows` gives them too.
    preview: list[Row]
    rows: Iterator[Row]

    @property
    def width(self) -> int:
        return len(self.header) or _usual_width(self.preview)

    def is_numeric(self, column: int) -> bool:
        filled = [text for _, cells in self.preview if (text := cell(cells, column)).lower() not in MISSING]
        return 2 * sum(map(is_number, filled)) > len(filled)

    def find(self, is_wanted: Callable[[str], bool]) -> int | None:
        found = [column for column, name in enumerate(self.header) if is_wanted(folded(name))]
        if len(found) > 1:
            raise GofError(
                f"the columns {' and '.join(repr(self.header[at]) for at in found)} compete; rename one"
            )
        return found[0] if found else None

    def named(self, name: str) -> int:
        column = self.header.index(name) if self.header.count(name) == 1 else self.find(folded(name).__eq__)
        if column is None:
            raise GofError(f"no column is named {name!r}; {self.describe()}")
        return column

    def describe(self) -> str:
        return (
            f"the header has {', '.join(map(repr, self.header)):.200}"
            if self.header
            else "the file has no header"
        )


def cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def folded(name: str) -> str:
    """A name without what people vary: letter case, spacing and the form of accents."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def read_table(
    lines: Iterator[str], is_wanted: Callable[[str], bool], has_whole_numbers: bool = False
) -> Table:
    """The header is the row that names a wanted column; failing that, the one above the first number."""
    head: list[str] = []
    for line in lines:
        head.append(line)
        if line.strip():
            break
    head += islice(lines, _LINES_EXAMINED)
    delimiters = _DELIMITERS
    if head and (declared := re.fullmatch(r'"?sep=(.)"?\s*', head[0], re.IGNORECASE)):
        delimiters, head[0] = declared[1], ""

    readings = {delimiter: _try_rows(head, delimiter) for delimiter in delimiters}
    delimiter, header, start = _by_name(readings, is_wanted) or _by_shape(readings, has_whole_numbers)
    preview = readings[delimiter][start:]
    if not preview:
        raise GofError("the file has no rows of data")
    skipped = preview[0][0] - 1
    table = Table(delimiter, header, preview, iter(()))
    return table._replace(rows=_rows(chain(head[skipped:], lines), delimiter, skipped, table.width))


def _rows(lines: Iterable[str], delimiter: str, done: int = 0, width: int | None = None) -> Iterator[Row]:
    # Without strict, an unclosed quote would swallow the rows after it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=width is not None)
    line = done + 1
    try:
        for row in reader:
            cells = [text.strip() for text in row]
            while cells and not cells[-1]:
                cells.pop()
            if width is not None and len(cells) > width:
                raise GofError(
                    f"line {line} has {len(cells)} cells, but the table has {width} columns; "
                    f"quote any cell that holds {delimiter!r}"
                )
            if cells:
                yield line, cells
            line = done + reader.line_num + 1
    except csv.Error as error:
        raise GofError(f"line {line} is not valid CSV ({error}); check its quotes") from None


def _try_rows(head: list[str], delimiter: str) -> list[Row]:
    try:
        return list(_rows(head, delimiter))
    except GofError:
        return []


def _by_name(readings: dict[str, list[Row]], is_wanted: Callable[[str], bool]) -> _Layout | None:
    doubtful = []
    for delimiter, rows in readings.items():
        for at, ((_, names), (_, below)) in enumerate(pairwise([*rows, (0, [])])):
            columns = [column for column, name in enumerate(names) if is_wanted(folded(name))]
            if not columns or (delimiter == " " and _usual_width(rows[at:]) != len(names)):
                continue
            # A title or a label may use the name too, but has no number under it.
            if any(is_number(cell(below, column)) for column in columns) and len(below) <= len(names):
                return _below_titles(delimiter, rows, at)
            if not any(map(is_number, names)):
                doubtful.append((delimiter, rows, at))
    widest = max(doubtful, key=lambda each: len(each[1][each[2]][1]), default=None)
    return None if widest is None else _below_titles(*widest)


def _below_titles(delimiter: str, rows: list[Row], at: int) -> _Layout:
    if numeric := [line for line, cells in rows[:at] if any(map(is_number, cells))]:
        warn(
            ReadingWarning,
            f"line {numeric[0]} has a number, but all above the header on line {rows[at][0]} is skipped",
        )
    return delimiter, rows[at][1], at + 1


def _by_shape(readings: dict[str, list[Row]], has_whole_numbers: bool) -> _Layout:
    # Where the delimiter is right, most rows have a number in a cell of its own.
    scores = {mark: sum(any(map(is_number, cells)) for _, cells in rows) for mark, rows in readings.items()}
    best = max(scores.values())
    if not best:
        raise GofError(
            "the file has no numbers in its first lines" if any(readings.values()) else "the file is empty"
        )
    plausible = [mark for mark, score in scores.items() if 2 * score > best]
    delimiter = next((mark for mark in plausible if _usual_width(readings[mark]) > 1), plausible[0])
    if delimiter == "," and not has_whole_numbers and _cuts_decimals(readings[","]):
        delimiter = plausible[0]
        warn(
            ReadingWarning,
            "the file is read as one column with decimal commas; if it has two, give them a header",
        )

    rows = readings[delimiter]
    start = next(at for at, (_, cells) in enumerate(rows) if any(map(is_number, cells)))
    if not start:
        return delimiter, [], 0
    line, header = rows[start - 1]
    title = ", and all above it as a title" if start > 1 else ""
    warn(ReadingWarning, f"line {line} is taken as the header{title}")
    return delimiter, header, start


def _cuts_decimals(rows: list[Row]) -> bool:
    """Whether the commas may all be those of numbers such as 1,5."""
    return all(len(cells) == 1 or is_number(",".join(cells)) for _, cells in rows)


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(cells) for _, cells in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def is_total(row: Row, values: Iterable[float], last: float) -> bool:
    """Whether the last row sums up the others, which is then said."""
    line, cells = row
    is_named = any(folded(text).rstrip(":") in _TOTALS for text in cells)
    if found := is_named and isclose(fsum(values), last, rel_tol=1e-3):
        warn(DroppedWarning, f"line {line} is the total of the rows above it, and is left out")
    return found
