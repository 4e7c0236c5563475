"""Finds the delimiter and the header of raw categories: categories repeat, and a header does not."""

from math import inf

from ...._text import names
from ...._text.numerals import is_number
from ..cells import Row, cell, has_number, usual_width
from ..plan import Guesses, Plan, guess
from .layout import Layout, Splits, has_numbers_for_names, highest_column_number

_MAX_TITLE_ROWS = 4


def layout_by_repeats(splits: Splits, plan: Plan) -> Layout:
    delimiter = _choose_delimiter(splits, plan)
    rows, width = splits[delimiter], usual_width(splits[delimiter])
    if "\t" in splits and _is_one_column_with_decimal_commas(rows):
        delimiter, rows, width = "\t", splits["\t"], 1
    start = _count_titles(rows, width)
    has_header, guesses = plan.options.header, Guesses()
    if has_header is None:
        has_header, guesses = _detect_header(rows, start)
    return Layout(delimiter, rows, start + has_header, has_header, guesses)


def _choose_delimiter(splits: Splits, plan: Plan) -> str:
    for delimiter, rows in splits.items():
        # A space is more often part of a category.
        if usual_width(rows) > 1 and (delimiter != " " or len(splits) == 1):
            return delimiter
    if " " in splits and highest_column_number(plan.options.column) > 1:
        return " "
    # With one column, a delimiter that never occurs leaves the cells whole.
    return min(splits, key=lambda delimiter: sum(len(row.cells) for row in splits[delimiter]) or inf)


def _is_one_column_with_decimal_commas(rows: list[Row]) -> bool:
    is_cut_in_two = usual_width(rows) == 2 and len(rows[0].cells) == 1
    return is_cut_in_two and all(is_number(",".join(row.cells)) for row in rows[1:])


def _count_titles(rows: list[Row], width: int) -> int:
    """In a single column, a title is a unique row above a blank line or above a clear header."""
    if width > 1:
        return next(position for position, row in enumerate(rows) if len(row.cells) >= width)
    titles = 0
    for position in range(min(_MAX_TITLE_ROWS, len(rows) - 2)):
        if not _is_unique(rows, position):
            break
        is_set_apart = _is_above_blank_line(rows, position) and not _is_above_blank_line(rows, position + 1)
        if is_set_apart or _is_surely_header(rows, position + 1):
            titles = position + 1
    return titles


def _is_above_blank_line(rows: list[Row], position: int) -> bool:
    return rows[position + 1].line > rows[position].line + 1


def _detect_header(rows: list[Row], position: int) -> tuple[bool, Guesses]:
    line, cells = rows[position]
    if not _is_unique(rows, position):
        return False, ()
    if not has_number(cells):
        return True, () if _is_surely_header(rows, position) else (guess("header", line=line),)
    may_be_header = has_numbers_for_names(rows[position:]) or not all(map(is_number, cells))
    return False, (guess("no header", line=line),) if may_be_header else ()


def _is_unique(rows: list[Row], position: int) -> bool:
    """Whether no cell of the row occurs again further down its column."""
    return not any(
        text and text == cell(later.cells, column)
        for later in rows[position + 1 :]
        for column, text in enumerate(rows[position].cells[:50])
    )


def _is_surely_header(rows: list[Row], position: int) -> bool:
    # Further rows of headings may come directly below it.
    header, below = rows[position].cells, rows[position + 1 : position + 7][-3:]
    if not below or has_number(header) or not _is_unique(rows, position):
        return False
    is_over_numbers = any(
        all(is_number(cell(row.cells, column)) for row in below) for column in range(len(header))
    )
    return is_over_numbers or any(names.is_a(name, names.HEADING) for name in header)
