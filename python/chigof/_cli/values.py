"""A column of raw values."""

from array import array
from collections.abc import Sequence

from .._errors import DroppedWarning, GofError, warn
from .numerals import Numerals
from .rows import cell, folded
from .table import MISSING, Table, is_total, read_table
from .text import open_lines


def read_values(path: str, name: str | None, decimal: str | None) -> tuple[Sequence[float], Sequence[int]]:
    """The values, and the line of each."""
    with open_lines(path) as text:
        table = read_table(text, lambda each: name is not None and each == folded(name))
        column = _only_numeric_column(table) if name is None else table.named(name)
        numerals, lines, missing = Numerals(decimal, table.delimiter), array("q"), array("q")
        for row in table.rows:
            line, cells = row
            if numerals.add(value := cell(cells, column), line):
                lines.append(line)
            elif value.lower() in MISSING:
                missing.append(line)
            else:
                raise GofError(f"line {line}: the value {value!r:.40} is not a number")

    if not lines:
        raise GofError(f"the column has no values, from line {missing[0]} on")
    if missing:
        warn(
            DroppedWarning,
            f"rows without a value are left out: {len(missing)}, the first on line {missing[0]}",
        )
    values = numerals.values()
    if lines[-1] == row[0] and is_total(row, memoryview(values)[:-1], values[-1]):
        del values[-1], lines[-1]
    return values, lines


def _only_numeric_column(table: Table) -> int:
    numeric = [column for column in range(table.width) if table.is_numeric(column)]
    if len(numeric) != 1:
        raise GofError(f"{len(numeric)} columns hold numbers, and {table.describe()}; name one with --column")
    return numeric[0]
