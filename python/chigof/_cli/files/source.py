"""Opens a file, plans how to read it, and hands its text to the row reader."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, pairwise, zip_longest

from ..._errors import GofError
from ..._text.numerals import is_number
from ..quoting import quoted
from .cells import declared_delimiter, has_number, lines_of, parse_rows
from .detect import detect_orientation, detect_roles, detect_table, typed_lists_as_rows
from .plan import Plan, guess
from .report import Report, span_as_text
from .rows import RowReader
from .splitting import comment_or_rule, data_rows
from .text import open_text

_LINES_EXAMINED = 200
# If the lines are very long, fewer are examined.
_CHARACTERS_EXAMINED = 1 << 22


@contextmanager
def open_rows(path: str, request: Plan) -> Iterator[RowReader]:
    """`request` is a plan that holds only the job and the flags."""
    report = Report(request)
    try:
        with open_text(path, request.options.encoding, report.warn) as text:
            plan, body = _start_table(text, request, report)
            is_across, guesses = detect_orientation(plan)
            plan = plan.with_guesses(*guesses)
            if is_across:
                report.adopt(plan)
                plan, body = _transpose(body, plan, report)
            report.adopt(detect_roles(plan))
            yield RowReader(body, report)
    except GofError as error:
        raise GofError(report.in_file_terms(str(error))) from None


def _drops_columns(plan: Plan) -> bool:
    return bool(plan.options.across) and plan.job == "counts"


def _start_table(text: Iterator[str], request: Plan, report: Report) -> tuple[Plan, Iterator[str]]:
    """The plan without roles, and the text from line 1 on, in which the lines above the data are blank."""
    if request.options.drop and not _drops_columns(request):
        text = _without_dropped(text, request, report)
    head, rest = _split_head(text)
    if not rest and len(head) < _LINES_EXAMINED and not request.is_across:
        head, request = typed_lists_as_rows(head, request)
    if head and (declared := declared_delimiter(head[0])):
        options = request.options
        request = replace(request, options=options._replace(delimiter=options.delimiter or declared))
        if not options.keeps(1):
            report.leave_out("delimiter", [1])
            head[0] = "\n"
    plan = detect_table(head, request)
    return plan, chain(["".join(_without_titles(head, plan, report)) + rest], text)


def _split_head(text: Iterator[str]) -> tuple[list[str], str]:
    """The first lines, not counting blank ones, and the rest of the block in which they end."""
    head, filled, size = list[str](), 0, 0
    for block in text:
        lines = iter(lines_of(block))
        for line in lines:
            head.append(line)
            filled, size = filled + bool(line.strip()), size + len(line)
            if filled >= _LINES_EXAMINED or (size > _CHARACTERS_EXAMINED and filled > 2):
                return head, "".join(lines)
    return head, ""


def _without_titles(head: list[str], plan: Plan, report: Report) -> list[str]:
    """Blanks the header and the other lines above the data, so that later lines keep their numbers."""
    lines, first_data_line = head.copy(), plan.preview.rows[0].line
    rows = parse_rows(head[: first_data_line - 1], plan.delimiter)
    for (line, cells), (next_line, _) in pairwise([*rows, (first_data_line, [])]):
        if line != plan.header_line:
            if plan.options.keeps(line):
                continue
            report.leave_out(comment_or_rule(cells, plan) or "title", [line])
        # A quoted cell can span several lines.
        lines[line - 1 : next_line - 1] = ["\n"] * (next_line - line)
    return lines


def _without_dropped(text: Iterator[str], plan: Plan, report: Report) -> Iterator[str]:
    """Blanks the lines that --drop names, so that the others keep their numbers."""
    unmatched, lines_before = dict.fromkeys(plan.options.drop), 0
    for block in text:
        lines, dropped = lines_of(block), set[int]()
        for item in plan.options.drop:
            if matches := _lines_matching(item, lines, lines_before):
                unmatched.pop(item, None)
                dropped.update(line for line in matches if not plan.options.keeps(line))
        report.leave_out("--drop", sorted(dropped))
        for line in dropped:
            lines[line - lines_before - 1] = "\n"
        lines_before += len(lines)
        yield "".join(lines)
    for item in unmatched:
        value = quoted(item) if isinstance(item, str) else span_as_text(item)
        report.warn(guess("idle flag", flag="--drop", text=value, or_words=", or a whole cell"))


def _lines_matching(item: range | str, lines: list[str], lines_before: int) -> list[int]:
    first = lines_before + 1
    if isinstance(item, range):
        overlap = range(max(item.start, first), min(item.stop, first + len(lines)))
        return [line for line in overlap if lines[line - first].strip()]
    has_cell = re.compile(rf'(^|[,;\t|"])[ *]*{re.escape(item)}[ *]*([,;\t|"]|$)').search
    return [line for line, text in enumerate(lines, first) if item in text and has_cell(text)]


def _transpose(body: Iterator[str], plan: Plan, report: Report) -> tuple[Plan, Iterator[str]]:
    """Writes each column as a line. The result is then read like any other table."""
    numbered = data_rows("".join(body), 0, report)
    while len(numbered) > 1 and not (has_number(numbered[-1].cells) or plan.options.keeps(numbered[-1].line)):
        report.leave_out("footnote", [numbered.pop().line])
    header, rows = plan.preview.header, [row.cells for row in numbered]
    text, delimiter = io.StringIO(), ";" if plan.delimiter == ";" else "\t"
    columns = zip_longest(*filter(None, [header, *rows]), fillvalue="")
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(columns)

    # Without a header, the first of several rows may hold labels.
    count_rows = rows if header or len(rows) == 1 else rows[1:]
    options = plan.options._replace(
        across=None,
        header=not any(is_number(cells[0]) for cells in count_rows),
        delimiter=delimiter,
        drop=plan.options.drop if _drops_columns(plan) else (),
    )
    request = Plan(plan.job, options, plan.is_discrete, is_across=True)
    report.adopt(request)
    transposed, body = _start_table(iter([text.getvalue()]), request, report)
    return replace(transposed, file_delimiter=plan.file_delimiter), body
