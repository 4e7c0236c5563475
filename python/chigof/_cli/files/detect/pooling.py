"""Files in which several cells of a row are tested: --all, and --column with several columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import isclose

from ...._errors import GofError
from ...._foreign.classes import is_number_or_class
from ...._text import names
from ...._text.numerals import is_number, to_number
from ..cells import Row, cell, has_number, is_mostly_values, usual_width
from ..plan import Guesses, Plan, guess
from ..preview import MAX_COLUMNS, Preview
from .layout import Layout, Splits, has_numbers_for_names, numbers_the_columns


def layout_of_grid(splits: Splits, plan: Plan) -> Layout:
    """For --all. The delimiter is the one that splits the rows, and leaves most cells as whole values."""

    def merit(delimiter: str) -> tuple[bool, float]:
        rows = [row.cells[:100] for row in splits[delimiter][-20:]]
        are_values = [" " not in text and is_number_or_class(text) for cells in rows for text in cells]
        return any(len(cells) > 1 for cells in rows), plan.job == "fit" and sum(are_values) / len(are_values)

    delimiter = max(filter(splits.get, splits), key=merit)
    rows, requested = splits[delimiter], plan.options.header
    if plan.job == "fit" and requested is not False:
        return _grid_of_values(delimiter, rows, plan)
    if requested is not None:
        return Layout(delimiter, rows, int(requested), requested)
    start, guesses = _start_of_categories(rows)
    return Layout(delimiter, rows, start, start > 0, guesses)


def _grid_of_values(delimiter: str, rows: list[Row], plan: Plan) -> Layout:
    start = next((position for position, row in enumerate(rows) if is_mostly_values(row.cells)), 0)
    if plan.options.header:
        return Layout(delimiter, rows, max(start, 1), has_header=True)
    if start == 0:
        is_doubtful = _looks_like_names(rows)
        return Layout(
            delimiter, rows, 0, False, (guess("no header", line=rows[0].line),) if is_doubtful else ()
        )
    # Only a row that has a column to name is a header. Any other is a title.
    above = rows[start - 1].cells
    has_total = len(above) == usual_width(rows[start:]) > 1 and any(map(_is_total_name, above[:MAX_COLUMNS]))
    is_label_named = not (plan.options.label or "1").replace(",", "").isdecimal()
    return Layout(delimiter, rows, start, has_total or is_label_named)


def _start_of_categories(rows: list[Row]) -> tuple[int, Guesses]:
    """A cell that occurs again further down is a category, and not the name of a column."""
    line, first = rows[0]
    later = Counter(text for row in rows[1:] for text in row.cells)
    if titles := _count_rows_of_words(rows):
        return titles, ()
    if any(map(later.get, first)):
        return 0, (guess("no header", line=line),) if any(map(_is_total_name, first[:MAX_COLUMNS])) else ()
    if 2 * len(later) < later.total():
        return 1, (guess("header", line=line),)
    return 0, (guess("no header", line=line),) if not has_number(first) or _looks_like_names(rows) else ()


def _count_rows_of_words(rows: list[Row]) -> int:
    """The number of title and header rows, if only numbers come below them and their words never repeat."""
    start = next((position for position, row in enumerate(rows[:5]) if all(map(is_number, row.cells))), 0)
    words = [text for row in rows[:start] for text in row.cells if not is_number(text)]
    are_numbers = all(is_number(text) for row in rows[start:] for text in row.cells[:100])
    is_header = start > 0 and not has_number(rows[start - 1].cells) and len(rows) > 2 * start
    return start if are_numbers and is_header and len(set(words)) > len(words) / 2 else 0


def _looks_like_names(rows: list[Row]) -> bool:
    """Whether the first row is years, or numbers the columns above values that are not integers."""
    first = [text for text in rows[0].cells[:MAX_COLUMNS] if text]
    if len(first) < 2 or len(rows) < 3:
        return False
    later = {text for row in rows[1:] for text in row.cells[:MAX_COLUMNS]}
    return (numbers_the_columns(first) or has_numbers_for_names(rows)) and later.isdisjoint(first)


def _is_total_name(name: str) -> bool:
    return names.kind_of_total(name) == "total"


def with_pooling_checked(plan: Plan) -> Plan:
    """Leaves out the columns that --all must not take, and warns of a pooled column named as a total."""
    if set(plan.roles.frequency) & set(plan.tested_columns):
        raise GofError("--column and --frequency name the same column")
    if not plan.options.all:
        return _with_totals_checked(plan, plan.tested_columns)
    row_names = plan.preview.select(plan.options.label) if plan.options.label else ()
    pooled = [column for column in plan.preview.columns if column not in row_names]
    return _with_totals_checked(replace(plan, excluded=row_names), pooled)


def _with_totals_checked(plan: Plan, pooled: Sequence[int]) -> Plan:
    preview = plan.preview
    named = [column for column in pooled if _is_total_name(preview.name(column))]
    others = [column for column in pooled if column not in named]
    if not (named and others):
        return plan
    if plan.options.all and all(_is_row_sum(preview, column, others) for column in named):
        return replace(plan, excluded=(*plan.excluded, *named))
    return plan.with_guesses(guess("total column", text=preview.name(named[0]), columns=others))


def _is_row_sum(preview: Preview, column: int, others: list[int]) -> bool:
    rows = [row.cells for row in preview.rows if is_number(cell(row.cells, column))]
    return bool(rows) and all(
        isclose(_number_in(cells, column), sum(_number_in(cells, other) for other in others), rel_tol=1e-3)
        for cells in rows
    )


def _number_in(cells: list[str], column: int) -> float:
    return to_number(cell(cells, column)) or 0
