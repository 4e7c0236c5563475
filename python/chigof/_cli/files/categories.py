"""The input of tally: raw categories. Memory grows with their number, and not with that of the rows."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile

from ..._text.numerals import to_number
from .cells import cell, has_number
from .plan import Guess, Plan, ReadOptions, guess
from .report import Report, as_spans
from .rows import RowReader
from .source import open_rows

_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*[mK]")
_DECORATION = re.compile(r"</?\w+>|\*\*|`|\s|[.,;:!]$")


def read_categories(path: str, options: ReadOptions) -> tuple[Report, dict[str, float]]:
    """The count of each label, in numerical order if all are numbers, and otherwise alphabetical."""
    with open_rows(path, Plan("tally", options)) as rows:
        counts = _count(rows)
    report, plan = rows.report, rows.plan
    if plan.options.all:
        report.warn(*_row_names_among_labels(counts, plan))
    else:
        report.warn(*_header_among_labels(counts, plan), *_second_header(counts, plan))
        report.warn(*_comments_among_data(rows), *_no_repeats(counts, plan))
    report.warn(*_two_spellings(counts))

    values = {label: to_number(label) for label in counts}
    order = sorted(counts, key=None if None in values.values() else lambda label: (values[label], label))
    return report, {label: counts[label] for label in order}


def _count(rows: RowReader) -> dict[str, float]:
    by_cell: dict[str, float] = defaultdict(int)
    for block in rows:
        if block.numbers:
            block.require_nonnegative("frequency")
            for text, frequency in zip(block.labels[0], block.numbers[0], strict=True):
                by_cell[text] += frequency
        else:
            for text, count in block.label_counts.items():
                by_cell[text] += count
    by_label: dict[str, float] = defaultdict(int)
    for text, total in by_cell.items():
        by_label[_label(text)] += total
    return dict(by_label)


def _label(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(_COLOUR_CODE.sub("", text).split()))


def _row_names_among_labels(counts: dict[str, float], plan: Plan) -> Iterator[Guess]:
    starts = [row.cells[0] for row in plan.preview.rows]
    if len(starts) > 2 and all(counts.get(text) == 1 for text in starts):
        are_offsets = all(re.fullmatch(r"0[\da-f]{5,}:?", text) for text in starts)
        yield guess("pooled offsets" if are_offsets else "pooled row names")


def _header_among_labels(counts: dict[str, float], plan: Plan) -> Iterator[Guess]:
    preview = plan.preview
    name = preview.name(plan.tested_columns[0])
    if preview.header and name in counts and plan.options.header is None:
        repeats = [row.line for row in preview.rows if row.cells == preview.header]
        yield (
            guess("repeated header", lines=as_spans(repeats))
            if repeats
            else guess("header as label", text=name)
        )


def _second_header(counts: dict[str, float], plan: Plan) -> Iterator[Guess]:
    """The export of a survey has further rows of headings, whose words occur nowhere else."""
    preview, column = plan.preview, plan.tested_columns[0]
    unique = list(takewhile(lambda row: counts.get(_label(cell(row.cells, column))) == 1, preview.rows[:4]))
    if not (preview.header and preview.width > 1 and 0 < len(unique) < 4) or plan.options.keeps(
        unique[0].line
    ):
        return
    numeric = list(filter(preview.is_numeric, preview.columns[:50]))
    are_others_common = sum(count < 5 for count in counts.values()) == len(unique) < len(counts)
    lines = [line for line, cells in unique if not has_number(cell(cells, other) for other in numeric)]
    if lines and (are_others_common or numeric):
        yield guess("second header", line=lines[0], lines=as_spans(lines))


def _comments_among_data(rows: RowReader) -> Iterator[Guess]:
    """In a single column, what looks like a comment or a rule may be one of the categories."""
    preview = rows.plan.preview
    for reason in ("comment", "rule") if preview.width == 1 else ():
        if left_out := rows.report.left_out.get(reason):
            lines = [*left_out.first, left_out.last]
            if inner := [line for line in lines if preview.rows[0].line < line < rows.last_data_line]:
                yield guess("comment", line=inner[0], reason=reason, lines=left_out.as_flag())


def _no_repeats(counts: dict[str, float], plan: Plan) -> Iterator[Guess]:
    is_explained = any(
        each.kind in ("unused frequency", "several values", "several columns") for each in plan.guesses
    )
    if not plan.has_counts and not is_explained and max(counts.values()) == 1:
        yield guess("distinct labels")


def _two_spellings(counts: dict[str, float]) -> Iterator[Guess]:
    seen: dict[object, str] = {}
    for label in counts:
        value, bare = to_number(label), _DECORATION.sub("", unicodedata.normalize("NFKC", label).casefold())
        if (twin := seen.setdefault(bare if value is None else value, label)) != label:
            yield guess("spellings", text=twin, twin=label)
            return
