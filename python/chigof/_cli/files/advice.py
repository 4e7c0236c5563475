"""What to suggest when a row does not fit the plan."""

import re
from typing import NamedTuple

from ..._text.numerals import is_number
from ..quoting import quoted
from .cells import cell
from .plan import Plan
from .report import as_spans


class BadCell(NamedTuple):
    line: int
    text: str
    # Its position among the number columns.
    column: int


def advice_on_width(line: int, cells: list[str], plan: Plan) -> str:
    """For a row with too many cells."""
    if plan.has_numbers and (above := _advice_above_data(line, plan)):
        return above
    if plan.has_numbers and not any(map(plan.is_value, cells)):
        return f"if it is not data, use --drop {line}"
    if plan.preview.width == 1 and (plan.job == "tally" or is_number(plan.delimiter.join(cells))):
        return "if each line is one value, use --delimiter none"
    if plan.job != "counts" and all(map(is_number, cells)):
        return "if every cell is a value, use --all"
    return f"quote any cell that contains {plan.delimiter!r}, or name the delimiter with --delimiter"


def message_for_bad_cells(bad_cells: list[BadCell], missing_cells: set[str], plan: Plan) -> str:
    """Names the first cell that is not a number, and one flag that deals with all of them."""
    line, text, column = bad_cells[0]
    meanings = {
        "counts": ["observed count", "expected count"],
        "tally": ["frequency"],
        "fit": ["value", "frequency"],
    }
    advice = _advice_on_layout(line, text, plan) if plan.job == "fit" else None
    if advice is None:
        advice = f"correct it, or {_advice_on_skipping(bad_cells, missing_cells, plan)}"
    return f"line {line}: the {meanings[plan.job][column]} {text!r:.40} is not a number; {advice}"


def _advice_on_layout(line: int, text: str, plan: Plan) -> str | None:
    preview = plan.preview
    if plan.options.all and preview.width > 1 and not preview.is_numeric(0) and text in preview.texts(0):
        return "if column 1 names the rows, use --label 1"
    if above := _advice_above_data(line, plan):
        return above
    if len(text.split()) > 1 and all(map(is_number, text.split())):
        return "if every cell is a value, use --all"
    return None


def _advice_on_skipping(bad_cells: list[BadCell], missing_cells: set[str], plan: Plan) -> str:
    words = {each.text for each in bad_cells if not re.search(r"[\d,]", each.text)} - {""}
    if plan.job == "fit" and bad_cells[0].text in words:
        # --missing replaces the usual words, so it must also name those of them that occur.
        listed = ",".join(sorted(words | missing_cells - {""})[:20])
        return f"if it stands for a missing value, use --missing={quoted(listed)}"
    return f"to skip the line, use --drop {as_spans(sorted({each.line for each in bad_cells}))}"


def _advice_above_data(line: int, plan: Plan) -> str | None:
    """For a line that comes before the first row with a value in the tested column."""
    rows = plan.preview.rows
    for first, cells in rows:
        if len(cells) <= plan.preview.width and plan.is_value(cell(cells, plan.tested_columns[0])):
            above = as_spans(range(rows[0].line, first))
            return f"if it is above the data, use --drop {above}" if line < first else None
    return None
