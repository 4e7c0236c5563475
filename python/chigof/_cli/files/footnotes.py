"""The text below a table."""

import re
from collections.abc import Sequence

from .cells import Row, cell, has_number, is_mostly_values
from .marks import ROWS_AT_END
from .plan import Plan, guess
from .report import Report

_NOTE = re.compile(
    r"[*†‡#]+(\s|[^\W\d]+ )|\(\d+ rows?\)|(sources?|notes?|data|nb|name|dtype)\s*:|\[\d+\] |n ?= ?\d",
    re.IGNORECASE,
)
_MAX_FOOTNOTE_ROWS = 100


def without_footnotes(rows: list[Row], report: Report) -> list[Row]:
    """Among the last rows that are not data, the footnotes start at the first that is surely a note."""
    plan, start = report.plan, len(rows)
    for position in range(len(rows) - 1, max(len(rows) - _MAX_FOOTNOTE_ROWS, 0), -1):
        if plan.options.keeps(rows[position].line) or _is_data(rows[position].cells, plan):
            break
        if _is_surely_note(rows, position, plan):
            start = position
    footnotes = rows[start:]
    report.leave_out("footnote", [row.line for row in footnotes])
    if any(_could_change_result(row.cells, plan) for row in footnotes):
        report.warn(guess("footnote", line=footnotes[0].line, lines=report.left_out["footnote"].as_flag()))
    return rows[:start]


def _is_data(cells: list[str], plan: Plan) -> bool:
    is_spaced, width = plan.delimiter == " ", plan.preview.width
    if _NOTE.match(" ".join(cells)) and (is_spaced or not has_number(cells)):
        return False
    if plan.options.all:
        return not plan.has_numbers or is_mostly_values(cells) or plan.is_value(cells[0])
    if plan.has_numbers:
        return any(map(plan.is_value, cells)) and (not is_spaced or len(cells) <= width + 1)
    return len(cells) == width > 1 or any(cells == row.cells for row in plan.preview.rows[:-ROWS_AT_END])


def _is_surely_note(rows: Sequence[Row], position: int, plan: Plan) -> bool:
    cells = rows[position].cells
    text = " ".join(cells) if plan.delimiter == " " else cells[0]
    is_prose = text.count(" ") >= 2 and (plan.has_numbers or plan.preview.width > 1)
    is_set_apart = _follows_blank_line(rows, position) and not _follows_blank_line(rows, position - 1)
    return bool(_NOTE.match(text)) or is_prose or (is_set_apart and (plan.has_numbers or " " in text))


def _follows_blank_line(rows: Sequence[Row], position: int) -> bool:
    return position > 0 and rows[position].line > rows[position - 1].line + 1


def _could_change_result(cells: list[str], plan: Plan) -> bool:
    """Whether the footnote has something that the job could have tested."""
    columns = range(len(cells)) if plan.options.all else plan.roles.frequency or plan.tested_columns
    tested = [cell(cells, column) for column in columns]
    if _NOTE.match(" ".join(cells)):
        return has_number(tested)
    return any(re.search(r"\d", text) for text in tested) if plan.has_numbers else any(tested)
