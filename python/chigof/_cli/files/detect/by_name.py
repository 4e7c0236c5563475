"""Finds the header by the name of a column that the job wants."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from ...._text import names
from ...._text.numerals import is_number
from ..cells import Row, cell, has_number, usual_width
from ..plan import Job, Plan
from ..preview import MAX_COLUMNS
from .layout import Layout, Splits, cuts_decimals


def is_wanted(name: str, plan: Plan) -> bool:
    column, frequency = plan.options.column, plan.options.frequency
    if plan.job == "counts" and column is None:
        return names.is_a(name, names.OBSERVED)
    return any(names.is_same(name, each) for each in _requested_names(column, frequency, plan.job))


@lru_cache(maxsize=1)
def _requested_names(column: str | None, frequency: str | None, job: Job) -> frozenset[str]:
    requested = [column, *(column or "").split(","), None if job == "counts" else frequency]
    # A number in a flag is the position of a column, and not its name.
    return frozenset(each for each in requested if each and not is_number(each.strip()))


def layout_by_name(splits: Splits, plan: Plan) -> Layout | None:
    has_columns = any(
        usual_width(rows) > 1 and not cuts_decimals(rows)
        for delimiter, rows in splits.items()
        if delimiter != " "
    )
    certain, possible = [], []
    for delimiter, rows in splits.items():
        for position, is_over_numbers in _rows_with_wanted_name(rows, delimiter, plan):
            layout = Layout(delimiter, rows, position + 1, has_header=True)
            if is_over_numbers and plan.job != "tally":
                certain.append(layout)
                break
            if _could_be_header(rows, position, has_columns, plan):
                possible.append(layout)
    return max(certain or possible, key=_merit, default=None)


def _rows_with_wanted_name(rows: list[Row], delimiter: str, plan: Plan) -> Iterator[tuple[int, bool]]:
    """Each position, and whether a number is below the name. A title or a label can use the name too."""
    for position, (header, below) in enumerate(pairwise([*(row.cells for row in rows), []])):
        wanted = [column for column, name in enumerate(header[:MAX_COLUMNS]) if is_wanted(name, plan)]
        if not wanted:
            continue
        # R writes no name above its row names.
        is_one_short = len(below) == len(header) + 1 == usual_width(rows[position + 1 :])
        shift = int(is_one_short and (len(header) > 1 or delimiter == " "))
        width = len(header) + shift
        if delimiter != " " or usual_width(rows[position:]) == width:
            yield position, len(below) <= width and has_number(cell(below, each + shift) for each in wanted)


def _could_be_header(rows: list[Row], position: int, has_columns: bool, plan: Plan) -> bool:
    cells = rows[position].cells
    is_footnote = 0 < position == len(rows) - 1
    is_data = plan.job != "tally" and has_number(cells)
    return not is_footnote and not is_data and (len(cells) > 1 or not has_columns)


def _merit(layout: Layout) -> tuple[bool, int]:
    width = len(layout.rows[layout.start - 1].cells)
    return width > 1 and layout.delimiter != " ", width
