"""Columns of cells as numbers. All numbers in a file share one decimal mark."""

from array import array
from collections.abc import Sequence
from math import isfinite, isinf, nan
from typing import NamedTuple

from ..._errors import GofError
from ..._text.numerals import is_number, read
from .plan import Guesses, guess
from .report import Report

_PLAIN_CHARACTERS = str.maketrans("", "", "0123456789.eE+- NAna")
_GAPS = {"": "nan", "NA": "nan"}


class _DecimalMark(NamedTuple):
    name: str
    # For the error about a cell that has the other mark.
    evidence: str
    guesses: Guesses = ()


class _AmbiguousCell(NamedTuple):
    """A cell such as 1,234."""

    line: int
    text: str
    column: int


class NumberParser:
    """The first lines may hold only integers, so the mark comes from the first block that shows one."""

    def __init__(self, report: Report) -> None:
        plan = report.plan
        self._report = report
        self._usual_mark = "comma" if plan.delimiter == ";" else "point"
        # Its position among the number columns.
        self._count_column = (1 if plan.job == "fit" else 0) if plan.has_counts else None
        self._reads_brackets = plan.job == "fit" and not plan.has_classes
        requested = plan.options.decimal
        self._mark = _DecimalMark(requested, f"--decimal is {requested}") if requested else None

    def parse(self, lines: Sequence[int], columns: list[list[str]]) -> list["array[float]"]:
        """A cell that is not a number becomes NaN."""
        joined = ["".join(cells) for cells in columns]
        if self._mark is None and any("." in text or "," in text for text in joined):
            self._mark = _find_mark(lines, columns, self._usual_mark, self._count_column)
            self._report.warn(*(self._mark.guesses if self._mark else ()))
        return [self._parse_column(lines, cells, text) for cells, text in zip(columns, joined, strict=True)]

    def _parse_column(self, lines: Sequence[int], cells: list[str], joined: str) -> "array[float]":
        is_comma = self._mark is not None and self._mark.name == "comma"
        if not is_comma and (values := _parse_plain(cells, joined)) is not None:
            return values
        return array("d", map(self._parse_cell, cells, lines))

    def _parse_cell(self, padded: str, line: int) -> float:
        text, mark = padded.strip(), self._mark.name if self._mark else self._usual_mark
        if (value := read(text, mark)) is not None:
            return value
        if self._mark and is_number(text):
            raise GofError(f"line {line}: {text!r} has the other decimal mark, but {self._mark.evidence}")
        # Accountants write -5.26 as (5.26). Elsewhere brackets mean other things, so `read` leaves them.
        if self._reads_brackets and text.startswith("(") and text.endswith(")"):
            value = read(f"-{text[1:-1]}", mark)
        return nan if value is None else value


def _parse_plain(cells: list[str], joined: str) -> "array[float] | None":
    """For plain digits with a decimal point, float() gives the same value as `read`, many times faster."""
    if joined.translate(_PLAIN_CHARACTERS):
        return None
    try:
        values = list(
            map(float, cells if "NA" not in joined and all(cells) else map(_GAPS.get, cells, cells))
        )
    except ValueError:
        return None
    has_overflow = not isfinite(sum(values)) and any(map(isinf, values))
    return None if has_overflow else array("d", values)


def _find_mark(
    lines: Sequence[int], columns: list[list[str]], usual: str, count_column: int | None
) -> _DecimalMark | None:
    """The first cell that only one mark can read decides."""
    ambiguous: dict[str, _AmbiguousCell] = {}
    for line, cells in zip(lines, zip(*columns, strict=True), strict=True):
        for column, text in enumerate(map(str.strip, cells)):
            if "." not in text and "," not in text:
                continue
            by_point, by_comma = read(text, "point"), read(text, "comma")
            if (by_point is None) != (by_comma is None):
                evidence = f"line {line} has {text!r}; use one mark throughout"
                return _DecimalMark("comma" if by_point is None else "point", evidence)
            if by_point != by_comma:
                ambiguous.setdefault("comma" if "," in text else "point", _AmbiguousCell(line, text, column))
    return _mark_by_convention(ambiguous, columns, usual, count_column) if ambiguous else None


def _mark_by_convention(
    ambiguous: dict[str, _AmbiguousCell], columns: list[list[str]], usual: str, count_column: int | None
) -> _DecimalMark:
    """Counts are integers. Otherwise semicolons go with decimal commas, and other delimiters with points."""
    evidence = "the lines above were read with the first; choose one with --decimal"
    for mark, (line, text, column) in ambiguous.items():
        has_bare_integer = any(each.strip().isdecimal() for each in columns[column])
        if column == count_column and (mark != usual or has_bare_integer):
            thousands = guess("thousands", mark=mark, text=text, line=line)
            return _DecimalMark("point" if mark == "comma" else "comma", evidence, (thousands,))
        if mark != usual:
            raise GofError(
                f"line {line}: {text!r} is ambiguous, because its {mark} may mark decimals or thousands; "
                "name the decimal mark with --decimal point or --decimal comma"
            )
    if usual == "comma":
        line, text, _ = ambiguous[usual]
        return _DecimalMark(usual, evidence, (guess("decimal comma", text=text, line=line),))
    return _DecimalMark(usual, evidence)
