"""A table of labels, observed counts and perhaps expected ones."""

import re
from collections.abc import Sequence

from .._errors import GofError
from .numerals import Numerals
from .rows import Row, cell, folded
from .table import Table, is_total, read_table
from .text import open_lines

_KIND = r"(counts?|freq|frequency|frequencies|values?|number)"
_OBSERVED = re.compile(rf"(observed|obs|actual)\.?( {_KIND})?( ?\(.*\))?|counts?|freq|frequency|frequencies")
_EXPECTED = re.compile(r"(expected|exp)\b.*|e|p|probs?|probabilit(y|ies)|ratios?")
_LABEL = re.compile(r"labels?|class|category|name")


def read_counts(
    path: str, column: str | None, decimal: str | None
) -> tuple[dict[str, float] | Sequence[float], Sequence[float] | None, list[int]]:
    """The observed counts, by label if there are labels; the expected ones; and each class's line."""
    with open_lines(path) as text:
        table = read_table(
            text, _is_observed if column is None else folded(column).__eq__, has_whole_numbers=True
        )
        label_column, count_columns = _columns(table, column)
        rows = list(table.rows)

    numerals = Numerals(decimal, table.delimiter)

    def keep(row: Row, places: list[int]) -> None:
        line, cells = row
        for place in places:
            if not numerals.add(cell(cells, place), line):
                what = "observed" if place == count_columns[0] else "expected"
                raise GofError(f"line {line}: the {what} count is {cell(cells, place)!r:.40}, not a number")

    for row in rows[:-1]:
        keep(row, count_columns)
    # A row of totals may have no expected count.
    keep(rows[-1], count_columns[:1])
    step = len(count_columns)
    *others, last = numerals.values()[::step]
    if is_total(rows[-1], others, last):
        rows.pop()
    else:
        keep(rows[-1], count_columns[1:])

    numbers, lines = numerals.values()[: step * len(rows)], [line for line, _ in rows]
    observed, expected = numbers[::step], numbers[1::2] if step == 2 else None
    if label_column is None:
        return observed, expected, lines

    first_seen: dict[str, int] = {}
    for line, cells in rows:
        label = cell(cells, label_column)
        if first_seen.setdefault(label, line) != line:
            raise GofError(
                f"line {line}: the label {label!r:.40} is on line {first_seen[label]} too; add them up"
            )
    return dict(zip(first_seen, observed, strict=True)), expected, lines


def _is_observed(name: str) -> bool:
    return _OBSERVED.fullmatch(name) is not None


def _columns(table: Table, name: str | None) -> tuple[int | None, list[int]]:
    """The column of labels; and that of the observed counts, then that of the expected ones."""
    observed = table.find(_is_observed) if name is None else table.named(name)
    expected = table.find(lambda each: bool(_EXPECTED.fullmatch(each)) and each != folded(name or ""))
    others = [
        column
        for column in range(table.width)
        if column not in (observed, expected) and any(cell(cells, column) for _, cells in table.preview)
    ]
    if observed is None:
        return _by_position(table, others, expected)

    numeric = [column for column in others if table.is_numeric(column)]
    named = [column for column in others if _LABEL.fullmatch(folded(table.header[column]))]
    before = [column for column in reversed(numeric) if column < observed]
    label = next(iter([*named, *(column for column in others if column not in numeric), *before]), None)
    unread = [column for column in numeric if column > observed and column != label]
    if expected is None and unread and name is None:
        raise GofError(
            f"the column {table.header[unread[0]]!r} may hold expected counts; "
            f"name it 'expected', or use --column {table.header[observed]!r} to test against equal shares"
        )
    return label, [observed] if expected is None else [observed, expected]


def _by_position(table: Table, columns: list[int], expected: int | None) -> tuple[int | None, list[int]]:
    last = [] if expected is None else [expected]
    if len(columns) == 1:
        return None, columns + last
    could_be_counts = len(columns) == 2 and not table.header and table.is_numeric(columns[0])
    if could_be_counts or not 2 <= len(columns) <= 3 - len(last):
        raise GofError(
            f"line {table.preview[0][0]}: it is unclear which column holds what, as {table.describe()}; "
            "name the columns label, observed and expected"
        )
    return columns[0], columns[1:] + last
