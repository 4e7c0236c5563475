"""The header and the first rows of data, and what they show about each column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from ..._errors import GofError
from ..._text import names
from ..._text.numerals import is_number, read, to_number
from .cells import Row, cell

# Positions of columns, from 0.
Columns = tuple[int, ...]
# In a wider table, detection examines only the first columns.
MAX_COLUMNS = 1000


@dataclass(frozen=True)
class Preview:
    header: Sequence[str] = ()
    rows: Sequence[Row] = ()
    width: int = 0

    @cached_property
    def columns(self) -> list[int]:
        """The columns that are not empty."""
        positions = range(min(self.width, MAX_COLUMNS))
        return [column for column in positions if any(cell(row.cells, column) for row in self.rows)]

    @cached_property
    def constant_columns(self) -> dict[int, str]:
        """The columns that hold one word throughout. If the word is "Total" or "ALL", it marks no row."""
        rows = [row.cells for row in self.rows if len(row.cells) == self.width]
        return {
            column: rows[0][column]
            for column in self.columns[:50]
            if len(rows) > 1 and len({cells[column] for cells in rows}) == 1
        }

    @cached_property
    def _data_rows(self) -> list[list[str]]:
        """The rows that determine a column's type. Totals and footnotes do not."""
        rows = [row.cells for row in self.rows]
        if 0 not in self.constant_columns:
            rows = [cells for cells in rows if not names.kind_of_total(cells[0])] or rows
        return [cells for cells in rows if len(cells) > 1 or self.width == 1 or is_number(cells[0])]

    def name(self, column: int) -> str:
        return cell(self.header, column)

    def name_or_number(self, column: int) -> str | int:
        return self.name(column) or column + 1

    def shown(self, column: int) -> str:
        """The column as a message names it."""
        return f"{self.name(column)!r:.60}" if self.name(column) else f"column {column + 1}"

    def is_named(self, column: int, patterns: list[str]) -> bool:
        return names.is_a(self.name(column), patterns)

    def texts(self, column: int) -> list[str]:
        return [cell(cells, column) for cells in self._data_rows]

    def numbers(self, column: int) -> list[float]:
        return [value for value in map(to_number, self.texts(column)) if value is not None]

    def counts(self, column: int) -> list[float]:
        """The numbers of a column of counts, where the point of 1.234 may mark thousands."""
        by_comma = [value for text in self.texts(column) if (value := read(text, "comma")) is not None]
        numbers = self.numbers(column)
        is_grouped = len(by_comma) == len(numbers) and all(map(float.is_integer, by_comma))
        return by_comma if is_grouped else numbers

    def is_numeric(self, column: int) -> bool:
        filled = [text for text in self.texts(column) if text.lower() not in names.MISSING]
        return 2 * len(self.numbers(column)) > len(filled)

    def is_integer(self, column: int) -> bool:
        return all(map(float.is_integer, self.numbers(column)))

    def is_sorted(self, column: int) -> bool:
        numbers = self.numbers(column)
        return numbers in (sorted(numbers), sorted(numbers, reverse=True))

    def could_count(self, column: int) -> bool:
        """Whether the column mostly holds integers from 0 up, and does more than number the rows."""
        numbers = self.counts(column) if self.is_named(column, names.COUNT) else self.numbers(column)
        is_counts = 2 * sum(number >= 0 and number.is_integer() for number in numbers) > len(numbers)
        return self.is_numeric(column) and is_counts and not self.is_index(column)

    def counts_up(self, column: int) -> bool:
        """Whether the column is 0, 1, 2, ... or 1, 2, 3, ..."""
        numbers = self.numbers(column)
        return len(numbers) > 1 and numbers[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(numbers))

    def is_index(self, column: int) -> bool:
        """Whether the column only numbers the rows, as pandas, R and databases do."""
        if not (self.header and self.is_named(column, names.INDEX)):
            return False
        numbers = self.numbers(column)
        is_key = self.is_numeric(column) and len(set(numbers)) == len(numbers) and self.is_integer(column)
        return is_key and (column == 0 or names.folded(self.name(column)) != "")

    def find(self, requested: str) -> int | None:
        """The column with that name, or else with that number."""
        found = [column for column, name in enumerate(self.header) if name == requested]
        if not (found or (requested.isdecimal() and len(self.header) > MAX_COLUMNS)):
            found = [column for column, name in enumerate(self.header) if names.is_same(name, requested)]
        if len(found) > 1:
            raise GofError(
                f"{len(found)} columns are named {requested!r}; "
                f"give the number of one, such as {found[0] + 1}"
            )
        if found:
            return found[0]
        is_position = requested.isdecimal() and len(requested) < 10 and 1 <= int(requested) <= self.width
        return int(requested) - 1 if is_position else None

    def require(self, requested: str) -> int:
        if (column := self.find(requested)) is None:
            raise GofError(f"no column is named {requested!r}; {self.describe()}")
        return column

    def select(self, requested: str) -> Columns:
        """The columns of a list such as red,green or 2-4, unless one column has exactly that name."""
        if (column := self.find(requested)) is not None:
            return (column,)
        columns = [column for item in requested.split(",") for column in self._select_item(item.strip())]
        return tuple(dict.fromkeys(columns))

    def _select_item(self, item: str) -> Sequence[int]:
        span = re.fullmatch(r"(\d{1,9}) ?- ?(\d{1,9})", item)
        if span and self.find(item) is None and 1 <= int(span[1]) <= int(span[2]) <= self.width:
            return range(int(span[1]) - 1, int(span[2]))
        return [self.require(item)]

    def selector(self, columns: Sequence[int]) -> str:
        """The shortest clear value of --column that selects these columns."""
        by_name = ",".join(str(self.name_or_number(column)) for column in columns)
        if len(columns) == 1:
            return by_name
        headings = [self.name(column) for column in columns]
        are_plain = all(name and "," not in name and self.header.count(name) == 1 for name in headings)
        if are_plain and len(by_name) <= 60:
            return by_name
        if list(columns) == [*range(columns[0], columns[-1] + 1)]:
            return f"{columns[0] + 1}-{columns[-1] + 1}"
        return ",".join(str(column + 1) for column in columns)

    def describe(self) -> str:
        if self.header:
            return f"the header has {', '.join(map(repr, self.header[:100])):.200}"
        return f"the file has no header, so its columns are numbered 1 to {self.width}"
