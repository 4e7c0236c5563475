"""Columns of cells as numbers. All of a file's numbers share one decimal mark."""

from array import array
from collections.abc import Sequence
from contextlib import suppress
from itertools import compress, count
from math import isfinite, isinf, isnan, nan

from ..._errors import GofError
from ..._text.numerals import is_number, read
from .table import Table

# The values, and the places of the cells that are no numbers. Those hold NaN.
Column = tuple["array[float]", list[int]]
_BARE = str.maketrans("", "", "0123456789.eE+- ")
# The usual gaps stand in as a number too large to be read.
_GAPS = dict.fromkeys(["", "NA", "NaN", "nan"], "1e999")


class Numbers:
    def __init__(self, table: Table, whole_column: int | None) -> None:
        """`whole_column` is the place, among those that are read, of a column of counts."""
        self._reading, self._whole_column = table.reading, whole_column
        self._usual = "comma" if table.delimiter == ";" else "point"
        self._decimal = table.reading.options.decimal
        self._reason = f"--decimal is {self._decimal}"

    def read(self, lines: Sequence[int], columns: list[list[str]]) -> list[Column]:
        if self._decimal is None and any(mark in "".join(cells) for cells in columns for mark in ".,"):
            self._settle(lines, columns)
        return [self._column(lines, cells) for cells in columns]

    def _column(self, lines: Sequence[int], cells: list[str]) -> Column:
        # Of bare digits with a decimal point, float() makes just what `read` does, many times as fast.
        bare = list(map(_GAPS.get, cells, cells))
        if self._decimal != "comma" and not "".join(bare).translate(_BARE):
            with suppress(ValueError):
                values = array("d", map(float, bare))
                unread = [] if isfinite(sum(values)) else list(compress(count(), map(isinf, values)))
                for at in unread:
                    values[at] = nan
                return values, unread
        values = array("d", map(self._one, cells, lines))
        return values, list(compress(count(), map(isnan, values)))

    def _one(self, cell: str, line: int) -> float:
        value = read(cell := cell.strip(), self._decimal or self._usual)
        if value is None and is_number(cell):
            raise GofError(f"line {line}: {cell!r} has the other decimal mark, but {self._reason}")
        return nan if value is None else value

    def _settle(self, lines: Sequence[int], columns: list[list[str]]) -> None:
        """By the first cell that only one mark reads. A cell such as 1,234 has two readings."""
        open_cells: dict[str, tuple[int, str, int]] = {}
        for line, cells in zip(lines, zip(*columns, strict=True), strict=True):
            for place, cell in enumerate(map(str.strip, cells)):
                if "." not in cell and "," not in cell:
                    continue
                by_point, by_comma = read(cell, "point"), read(cell, "comma")
                if (by_point is None) != (by_comma is None):
                    self._decimal = "comma" if by_point is None else "point"
                    self._reason = f"line {line} has {cell!r}; use one mark throughout"
                    return
                if by_point != by_comma:
                    open_cells.setdefault("comma" if "," in cell else "point", (line, cell, place))
        if open_cells:
            self._decimal = self._by_convention(open_cells, columns)
            self._reason = "the lines above were read otherwise; say which with --decimal"

    def _by_convention(self, open_cells: dict[str, tuple[int, str, int]], columns: list[list[str]]) -> str:
        """Counts are whole. Else semicolons go with decimal commas, and other delimiters with points."""
        for mark, (line, cell, place) in open_cells.items():
            other = "point" if mark == "comma" else "comma"
            has_bare = any(text.strip().isdecimal() for text in columns[place])
            if place == self._whole_column and (mark != self._usual or has_bare):
                self._reading.note_guess(
                    f"the {mark} of {cell!r} on line {line} marks thousands", f"--decimal {mark}"
                )
                return other
            if mark != self._usual:
                raise GofError(
                    f"line {line}: {cell!r} is ambiguous, as its {mark} may mark decimals or thousands; "
                    "say which mark is decimal with --decimal point or --decimal comma"
                )
        if self._usual == "comma":
            line, cell, _ = open_cells[self._usual]
            self._reading.note_guess(f"{cell!r} on line {line} has a decimal comma", "--decimal point")
        return self._usual
