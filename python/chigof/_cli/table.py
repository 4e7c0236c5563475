"""A delimited file's header and rows, found under any title and between blank rows."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from math import isclose
from typing import NamedTuple

from .._errors import DroppedWarning, GofError, ReadingWarning, warn
from .layout import find_layout
from .numerals import is_number
from .rows import Row, cell, folded, parse_rows, usual_width

# In order of trust: a comma or a space may be part of a number.
_DELIMITERS = "\t;|, "
_LINES_EXAMINED = 200
_TOTALS = {"total", "totals", "grand total", "sum"}
MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", ".", "?"}


class Table(NamedTuple):
    delimiter: str
    # Empty if the file has none.
    header: list[str]
    # The first rows, to tell the columns apart by; `rows` gives them too.
    preview: list[Row]
    rows: Iterator[Row]

    @property
    def width(self) -> int:
        return len(self.header) or usual_width(self.preview)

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


def read_table(
    lines: Iterator[str], is_wanted: Callable[[str], bool], has_whole_numbers: bool = False
) -> Table:
    head: list[str] = []
    for line in lines:
        head.append(line)
        if line.strip():
            break
    head += islice(lines, _LINES_EXAMINED)
    delimiters = _DELIMITERS
    if head and (declared := re.fullmatch(r'"?sep=([^"\n])"?\s*', head[0], re.IGNORECASE)):
        delimiters, head[0] = declared[1], ""

    delimiter, header, preview = find_layout(head, delimiters, is_wanted, has_whole_numbers)
    if not preview:
        raise GofError("the file has no rows of data")
    skipped = preview[0][0] - 1
    table = Table(delimiter, header, preview, iter(()))
    return table._replace(rows=parse_rows(chain(head[skipped:], lines), delimiter, skipped, table.width))


def is_total(row: Row, values: Iterable[float], last: float) -> bool:
    """Whether the last row sums up the others, which is then said."""
    line, cells = row
    if not any(folded(text).rstrip(":") in _TOTALS for text in cells):
        return False
    if is_sum := isclose(sum(values), last, rel_tol=1e-3):
        warn(DroppedWarning, f"line {line} is the total of the rows above it, and is left out")
    else:
        warn(
            ReadingWarning, f"line {line} is named a total but is not the sum above it, so it counts as data"
        )
    return is_sum
