"""Finds the delimiter and the header of a table of numbers: the data starts where the numbers do."""

import re
from collections.abc import Callable
from functools import partial

from ...._errors import GofError
from ...._foreign.classes import is_class, is_number_or_class, shared_words
from ...._text import names
from ...._text.numerals import is_number
from ..cells import Row, has_number, usual_width
from ..plan import Guesses, Plan, guess
from ..preview import MAX_COLUMNS
from .layout import (
    Layout,
    Splits,
    cuts_decimals,
    has_numbers_for_names,
    highest_column_number,
    numbers_the_columns,
)

_WITHHELD = re.compile(r"[<>≤≥]=? ?[\d.,]+|\*+|\.\.+")
_DAMAGED_NUMBER = re.compile(r"\(?[-+.]?\d|#\w+[/!?]|[-+]?inf(inity)?$", re.IGNORECASE)


def layout_by_numbers(splits: Splits, plan: Plan) -> Layout:
    is_value: Callable[[str], bool] = is_number
    if plan.job == "fit" and _is_one_column_of_classes(splits):
        delimiter, guesses = "\t", Guesses()
        is_value = partial(is_number_or_class, shared=shared_words(row.cells[0] for row in splits["\t"]))
    else:
        delimiter, guesses = _choose_delimiter(splits, plan)
    rows = splits[delimiter]
    start = next(position for position, row in enumerate(rows) if any(map(is_value, row.cells)))
    while start and _is_data_without_number(rows, start - 1, plan):
        start -= 1

    requested = plan.options.header
    if requested is None:
        start, header_guesses = _place_header(rows, start, plan)
        return Layout(delimiter, rows, start, start > 0, guesses + header_guesses)
    if requested != (start > 0):
        start += 1 if requested else -1
    return Layout(delimiter, rows, start, requested, guesses)


def _choose_delimiter(splits: Splits, plan: Plan) -> tuple[str, Guesses]:
    """With the right delimiter, most rows have a number in a cell of its own."""
    scores = {delimiter: sum(has_number(row.cells) for row in rows) for delimiter, rows in splits.items()}
    if not (best := max(scores.values())):
        raise GofError(
            "the file has no numbers in its first lines; to count raw categories, use chigof tally"
        )
    plausible = [delimiter for delimiter, score in scores.items() if 2 * score > best]
    chosen = next((delimiter for delimiter in plausible if usual_width(splits[delimiter]) > 1), plausible[0])
    if chosen == "," != plausible[0] and _may_have_one_column(plan) and cuts_decimals(splits[","]):
        return plausible[0], () if plan.options.decimal else (guess("decimal commas"),)
    return chosen, ()


def _may_have_one_column(plan: Plan) -> bool:
    options = plan.options
    return plan.job == "fit" and not options.frequency and not highest_column_number(options.column)


def _place_header(rows: list[Row], start: int, plan: Plan) -> tuple[int, Guesses]:
    """The first row of data, given the first row with numbers. The row above it is the header."""
    has_numeric_names = has_numbers_for_names(rows[start:])
    if _selects_several_by_number(plan) and (has_numeric_names or numbers_the_columns(rows[start].cells)):
        return start + 1, (guess("header", line=rows[start].line),)
    if has_numeric_names:
        if not rows[start].cells[0]:
            return start + 1, ()
        if start == 0:
            return start, (guess("no header", line=rows[0].line),)
    if start and _may_be_damaged_data(rows, start - 1):
        return start, (guess("header", line=rows[start - 1].line),)
    return start, ()


def _selects_several_by_number(plan: Plan) -> bool:
    """Columns that are classes, such as years or the faces of a die, often have numbers as names."""
    requested = plan.options.column or ""
    return highest_column_number(requested) > 0 and not requested.isdecimal()


def _is_data_without_number(rows: list[Row], position: int, plan: Plan) -> bool:
    """Whether a row above the first number is data too, whose count is missing or withheld."""
    cells, below = rows[position].cells, rows[position + 1].cells
    if position and all(text.lower() in names.MISSING for text in cells):
        return True
    # For counts, a class is only a label, and says nothing about its row.
    if plan.job == "fit":
        shared = shared_words(row.cells[0] for row in rows[position:])
        if is_class(cells[0], shared) and is_class(below[0], shared):
            return True
    pairs = zip(cells[:MAX_COLUMNS], below, strict=False)
    has_withheld = any(_WITHHELD.fullmatch(text) and is_number(under) for text, under in pairs)
    # A header may name classes such as <5, but then it names several.
    return has_withheld and len(cells) == len(below) and sum(map(is_class, cells[:MAX_COLUMNS])) <= 1


def _may_be_damaged_data(rows: list[Row], position: int) -> bool:
    """Whether the supposed header has something other than a name above a number."""
    header, below = rows[position].cells, rows[position + 1].cells
    above = rows[position - 1].cells if position and len(rows[position - 1].cells) == len(below) else None
    if len(header) != len(below):
        return above is not None and len(header) == len(below) - 1 > 0
    return any(
        _is_unlikely_name(name, above[column] if above else None)
        for column, name in enumerate(header[:MAX_COLUMNS])
        if is_number(below[column])
    )


def _is_unlikely_name(name: str, cell_above: str | None) -> bool:
    if _DAMAGED_NUMBER.match(name) or (name and name.lower() in names.MISSING):
        return True
    return cell_above is not None and (has_number(name.split()) or names.is_a(cell_above, names.COUNT))


def _is_one_column_of_classes(splits: Splits) -> bool:
    """Such a file has numbers only where a wrong delimiter cuts a class such as 10 - 19 apart."""
    rows = splits.get("\t", [])[1:]
    if any(len(row.cells) > 1 for row in rows):
        return False
    texts = [row.cells[0] for row in rows]
    shared = shared_words(texts)
    is_value = partial(is_number_or_class, shared=shared)
    if not any(is_class(text, shared) for text in texts):
        return False
    # 10-19,8 is a class and its count, and not a class that ends at 19.8.
    for split in splits.values():
        if 2 * sum(len(cells) > 1 and all(map(is_value, cells)) for _, cells in split) > len(texts):
            return False
    return 2 * sum(map(is_value, texts)) > len(texts)
