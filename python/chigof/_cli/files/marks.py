"""Finds the rows that look like totals. totals.py then checks their numbers."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from math import nan
from typing import Literal, NamedTuple

from ..._text import names
from ..._text.numerals import to_number
from ..quoting import quoted
from .cells import Row, cell
from .plan import Plan, guess
from .report import Report

ROWS_AT_END = 12
# The cells that may name a total, by column and text, each with its lines.
Candidates = dict[tuple[int, str], list[int]]
# A quick filter. split_simple_csv in csv.rs has its own.
_MAY_NAME_TOTAL = re.compile("total|sum|all", re.IGNORECASE)
_kind_of_total = lru_cache(maxsize=1024)(names.kind_of_total)


class Mark(NamedTuple):
    # "all" can also be the name of a class. "summary" is a mean or the like. "unnamed" has no label.
    kind: Literal["total", "all", "summary", "unnamed"]
    text: str
    # The last row of a tally is not a category if it is named as a total, whatever its number.
    is_closing: bool = False
    # Among raw categories, the number that the row states in any of its columns.
    number: float = nan


def candidates_in(rows: list[Row]) -> Candidates:
    candidates: Candidates = defaultdict(list)
    for line, cells in rows:
        if _MAY_NAME_TOTAL.search(" ".join(cells)):
            for column, text in enumerate(cells):
                candidates[column, text].append(line)
    return candidates


class Marker:
    def __init__(self, report: Report) -> None:
        self._report, self._plan = report, report.plan
        # A word such as "ALL" that fills its column marks no row.
        constant = self._plan.preview.constant_columns
        self._filler = {column: text for column, text in constant.items() if _kind_of_total(text)}

    def needs_whole_rows(self, candidates: Candidates) -> bool:
        """Among raw categories, a "Total" in the tested column has its number in another column."""
        plan = self._plan
        tested = (text for column, text in candidates if column in plan.tested_columns)
        return not plan.has_numbers and any(names.is_a(text, names.PLAIN_TOTAL) for text in tested)

    def mark(
        self, candidates: Candidates, lines: Sequence[int], rows: list[Row], is_last: bool
    ) -> dict[int, Mark]:
        """The marks among `lines`, by line. `rows` is empty if the block was split by the fast path."""
        plan, last_rows = self._plan, rows if is_last else []
        self._check_filler(candidates, len(lines), rows)
        marks = (
            _marks_at_ends(lines, last_rows, plan) | self._named(candidates) | _closing_mark(last_rows, plan)
        )
        if marks and not plan.has_numbers:
            marks |= {line: _with_number(marks[line], cells) for line, cells in rows if line in marks}
        return {line: mark for line, mark in marks.items() if not plan.options.keeps(line)}

    def _named(self, candidates: Candidates) -> dict[int, Mark]:
        marks: dict[int, Mark] = {}
        for (column, padded), lines in sorted(candidates.items()):
            kind = _kind_of_total(text := padded.strip())
            # Among raw values, "All" is more often an answer than a total.
            if kind and self._filler.get(column) != text and (kind == "total" or self._plan.has_counts):
                marks.update(dict.fromkeys(lines, Mark(kind, text)))
        return marks

    def _check_filler(self, candidates: Candidates, row_count: int, rows: list[Row]) -> None:
        """If the word stops filling its column, the first rows may have been totals after all."""
        for column, word in list(self._filler.items()):
            if rows:
                is_constant = all(cell(row.cells, column) in (word, "") for row in rows)
            else:
                filled = (
                    lines for key, lines in candidates.items() if (key[0], key[1].strip()) == (column, word)
                )
                is_constant = sum(map(len, filled)) == row_count
            if not is_constant:
                del self._filler[column]
                self._report.warn(guess("leading totals", text=word, lines=quoted(word)))


def _with_number(mark: Mark, cells: list[str]) -> Mark:
    """Only a plain "Total" gets its number. Beside "Total loss", a row index could pass for a row count."""
    numbers = [number for number in map(to_number, cells) if number is not None]
    return mark._replace(number=numbers[-1]) if numbers and names.is_a(mark.text, names.PLAIN_TOTAL) else mark


def _marks_at_ends(lines: Sequence[int], last_rows: list[Row], plan: Plan) -> dict[int, Mark]:
    """The first row and a run of last rows can also be unnamed totals, or for fit a mean or the like."""
    is_unlabelled_grid = plan.options.all and not plan.options.label
    if is_unlabelled_grid or (not plan.has_counts and (plan.job == "tally" or plan.has_classes)):
        return {}
    first_rows = [row for row in plan.preview.rows[:1] if lines and lines[0] <= row.line]
    marks = {}
    for rows in (first_rows, last_rows[: -ROWS_AT_END - 1 : -1]):
        for row in rows:
            if (mark := _mark_at_end(row.cells, plan)) is None:
                break
            marks[row.line] = mark
    return marks


def _mark_at_end(cells: list[str], plan: Plan) -> Mark | None:
    roles = plan.roles
    if roles.label and not any(cell(cells, column) for column in roles.label):
        return Mark("unnamed", "")
    for column, text in enumerate(cells[:50]):
        if _holds_numbers(column, plan) or not _is_unusual(text, column, plan):
            continue
        if kind := _kind_of_total(text):
            return Mark(kind, text)
        if plan.job == "fit" and names.is_a(text, names.SUMMARY):
            return Mark("summary", text)
        if plan.job == "fit" and column == 0 and not text:
            return Mark("unnamed", "")
    return None


def _holds_numbers(column: int, plan: Plan) -> bool:
    if plan.options.all:
        return column not in plan.excluded
    roles = plan.roles
    return column in (*roles.observed, *roles.expected, *roles.values, *roles.frequency)


def _is_unusual(text: str, column: int, plan: Plan) -> bool:
    """Whether the rows in the middle of the preview lack this cell, in a column that is not constant."""
    rows = plan.preview.rows
    middle = rows[1 : max(len(rows) - ROWS_AT_END, 4)]
    is_new = all(cell(row.cells, column) != text for row in middle)
    return is_new and column not in plan.preview.constant_columns


def _closing_mark(last_rows: list[Row], plan: Plan) -> dict[int, Mark]:
    if plan.job != "tally" or plan.options.all or not last_rows:
        return {}
    line, (text, *_) = last_rows[-1]
    is_new = all(row.cells[0] != text for row in plan.preview.rows if row.line != line)
    # "East Total" closes only its group, so it must add up like any other subtotal.
    kind = _kind_of_total(text) if names.is_a(text, names.TOTAL) else None
    return {line: Mark(kind, text, is_closing=True)} if kind and is_new else {}
