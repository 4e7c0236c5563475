"""The first step of the row reader: from text to the cells that a job needs, one block at a time.

Comments, rules and footnotes are left out here, and the rows that may be totals are marked.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ... import _core
from ..._errors import GofError
from .advice import advice_on_width
from .cells import COUNT_FIRST, Row, cell, is_comment, is_rule, lines_of, parse_rows
from .footnotes import without_footnotes
from .marks import Candidates, Mark, Marker, candidates_in
from .plan import Plan
from .report import Report

# A quote that is still open after this many blocks is a stray one.
_MAX_JOINED_BLOCKS = 16
# The last block is at least this long, if the file is.
_ENDING_CHARACTERS = 8192


class Cells(NamedTuple):
    """The tested cells come first, then those of `Plan.other_columns`. They may be padded with spaces.

    If several columns are pooled, each tested cell has an entry of its own, so lines repeat.
    """

    lines: Sequence[int]
    columns: list[list[str]]
    # By line.
    marks: dict[int, Mark]
    last_line: int


class _Split(NamedTuple):
    lines: Sequence[int]
    columns: list[list[str]]
    candidates: Candidates


def split_blocks(text: Iterator[str], report: Report) -> Iterator[Cells]:
    plan, marker, lines_before = report.plan, Marker(report), 0
    for block, is_last in _complete_records(text):
        last_line, rows = lines_before + block.count("\n"), list[Row]()
        # Footnotes and closing rows show only in whole rows, so the last block is always parsed in full.
        simple = None if is_last else _split_simple(block, range(lines_before + 1, last_line + 1), plan)
        if simple and not marker.needs_whole_rows(simple.candidates):
            lines, columns, candidates = simple
        else:
            rows = data_rows(block, lines_before, report)
            if is_last:
                rows = without_footnotes(rows, report)
            lines, columns, candidates = _split_rows(rows, plan)
        marks = marker.mark(candidates, lines, rows, is_last)
        if plan.is_pooled:
            lines, columns = _pool_all(rows, plan) if plan.options.all else _pool(lines, columns, plan)
        yield Cells(lines, columns, marks, last_line)
        lines_before = last_line


def _complete_records(text: Iterator[str]) -> Iterator[tuple[str, bool]]:
    """Blocks that end outside quotes, each with whether it is the last."""
    ready, parts, quotes = "", [], 0
    for block in text:
        parts.append(block)
        # Searching is much faster than counting, and most blocks have no quote.
        quotes += block.count('"') if '"' in block else 0
        if (quotes % 2 == 0 and len(block) > _ENDING_CHARACTERS) or len(parts) == _MAX_JOINED_BLOCKS:
            if ready:
                yield ready, False
            ready, parts, quotes = "".join(parts), [], 0
    ending = ready + "".join(parts)
    # The last block is parsed slowly, so it should be only long enough to hold any footnotes.
    cut = ending.rfind("\n", 0, max(len(ending) - _ENDING_CHARACTERS, 0)) + 1
    if cut > _ENDING_CHARACTERS and ending.count('"', 0, cut) % 2 == 0:
        yield ending[:cut], False
        ending = ending[cut:]
    yield ending, True


def _split_simple(block: str, lines: range, plan: Plan) -> _Split | None:
    """The fast path, in Rust, for a block in which every line is blank or a full row."""
    if plan.delimiter == COUNT_FIRST or not plan.delimiter.isascii() or plan.options.all:
        return None
    split = _core.split_simple_csv(
        block, lines.start, ord(plan.delimiter), plan.preview.width, plan.wanted_columns
    )
    if split is None:
        return None
    blank_lines, columns, candidates = split
    return _Split(sorted(set(lines).difference(blank_lines)) if blank_lines else lines, columns, candidates)


def _split_rows(rows: list[Row], plan: Plan) -> _Split:
    return _Split([row.line for row in rows], _columns_of(rows, plan), candidates_in(rows))


def data_rows(block: str, lines_before: int, report: Report) -> list[Row]:
    """The rows of a block of text, without its comments and rules."""
    plan, rows = report.plan, []
    for row in parse_rows(lines_of(block), plan.delimiter, lines_before, strict=True):
        if (reason := comment_or_rule(row.cells, plan)) and not plan.options.keeps(row.line):
            report.leave_out(reason, [row.line])
        else:
            rows.append(row)
    return rows


def comment_or_rule(cells: list[str], plan: Plan) -> str | None:
    if is_comment(cells, plan.delimiter):
        return "comment"
    return "rule" if is_rule(cells, plan.delimiter, plan.job) else None


def _columns_of(rows: list[Row], plan: Plan) -> list[list[str]]:
    if plan.options.all:
        return []
    width = plan.preview.width
    for line, cells in rows:
        if len(cells) > width:
            raise GofError(
                f"line {line} has {len(cells)} cells, but the table has {width} columns; "
                + advice_on_width(line, cells, plan)
            )
    return [[cell(cells, column) for _, cells in rows] for column in plan.wanted_columns]


def _pool_all(rows: list[Row], plan: Plan) -> tuple[list[int], list[list[str]]]:
    filled = [
        (line, text)
        for line, cells in rows
        for column, text in enumerate(cells)
        if text and column not in plan.excluded
    ]
    return [line for line, _ in filled], [[text for _, text in filled]]


def _pool(lines: Sequence[int], columns: list[list[str]], plan: Plan) -> tuple[list[int], list[list[str]]]:
    """Gives each tested cell that is not empty its own entry. For counts, its label is the column's name."""
    tested, others = columns[: len(plan.tested_columns)], columns[len(plan.tested_columns) :]
    filled = [
        (row, position)
        for row, texts in enumerate(zip(*tested, strict=True))
        for position, text in enumerate(texts)
        if text.strip()
    ]
    pooled = [[tested[position][row] for row, position in filled]]
    pooled += [[texts[row] for row, _ in filled] for texts in others]
    if plan.job == "counts":
        labels = plan.tested_names
        pooled.append([labels[position] for _, position in filled])
    return [lines[row] for row, _ in filled], pooled
