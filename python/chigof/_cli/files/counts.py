"""The input of counts: a table of labels, observed counts and perhaps expected ones."""

import re
from array import array
from collections.abc import Sequence

from ..._errors import GofError
from ..._text import names
from ..quoting import quoted
from ..typed import check_probabilities
from .block import Block
from .plan import Plan, ReadOptions, guess
from .report import Report
from .rows import RowReader
from .source import open_rows

Observed = dict[str, float] | Sequence[float]


def read_counts(path: str, options: ReadOptions) -> tuple[Report, Observed, Sequence[float] | None]:
    """The observed counts, by label if there are labels, and the expected values."""
    with open_rows(path, Plan("counts", options)) as rows:
        report, plan = rows.report, rows.plan
        if plan.is_pooled:
            return report, _sum_each_column(rows), None
        report.lines, labels, (observed, *expected) = _collect(rows)
        if expected:
            _check_expected(expected[0], plan)
        elif _look_like_raw_values(observed, plan):
            report.warn(guess("raw values", count=len(observed)))
        by_label = _by_label(labels, observed, report) if labels else observed
        return report, by_label, expected[0] if expected else None


def _sum_each_column(rows: RowReader) -> dict[str, float]:
    sums = dict.fromkeys(rows.plan.tested_names, 0.0)
    if len(sums) < len(rows.plan.tested_columns):
        raise GofError("two of the selected columns have the same name; rename one of them")
    for block in rows:
        block.require_nonnegative("observed count")
        for name, count in zip(block.labels[0], block.numbers[0], strict=True):
            sums[name] += count
    return sums


def _collect(rows: RowReader) -> tuple[Sequence[int], list[str], Sequence[Sequence[float]]]:
    """The lines, the labels and the columns of numbers, in the order of the file."""
    lines, labels, is_in_order = array("I"), list[str](), True
    columns = [array("d") for _ in range(1 + len(rows.plan.roles.expected))]
    for block in rows:
        if lines and block.lines[0] < lines[-1]:
            is_in_order = False
        lines.extend(block.lines)
        labels += _joined_labels(block)
        for column, numbers in zip(columns, block.numbers, strict=True):
            column.extend(numbers)
    if is_in_order:
        return lines, labels, columns
    order = sorted(range(len(lines)), key=lines.__getitem__)
    labels = [labels[at] for at in order] if labels else []
    return sorted(lines), labels, [[column[at] for at in order] for column in columns]


def _joined_labels(block: Block) -> list[str]:
    parts = [list(map(str.strip, cells)) for cells in block.labels]
    if len(parts) == 1:
        return parts[0]
    return [" / ".join(filter(None, row)) for row in zip(*parts, strict=True)]


def _look_like_raw_values(observed: Sequence[float], plan: Plan) -> bool:
    preview, first = plan.preview, observed[:1000]
    is_bare = plan.weights is None and all(map(preview.is_index, plan.roles.label))
    is_named = preview.is_named(plan.roles.observed[0], names.OBSERVED)
    return is_bare and not is_named and len(first) > 12 and 2 * len(set(first)) <= len(first)


def _check_expected(expected: Sequence[float], plan: Plan) -> None:
    (column,) = plan.roles.expected
    if all(text.endswith("%") for text in plan.preview.texts(column)):
        check_probabilities(expected, are_percentages=True)
    elif re.search("%|perc|pct", plan.preview.name(column).lower()) and sum(expected) > 2:
        check_probabilities(expected, are_percentages=True, whole=100)
    else:
        check_probabilities(expected, are_percentages=False)


def _by_label(labels: list[str], observed: Sequence[float], report: Report) -> dict[str, float]:
    counts = dict(zip(labels, observed, strict=True))
    if len(counts) == len(labels):
        return counts
    first_lines: dict[str, int] = {}
    line, label = next(
        (line, label)
        for line, label in zip(report.lines, labels, strict=True)
        if first_lines.setdefault(label, line) != line
    )
    raise GofError(
        f"line {line}: the label {label!r:.40} is on line {first_lines[label]} too; "
        + _advice_on_repeat(line, report.plan)
    )


def _advice_on_repeat(line: int, plan: Plan) -> str:
    preview, roles, hints = plan.preview, plan.roles, []
    # A column that is constant in the first lines, such as a year, may separate the classes further down.
    spare = preview.constant_columns.keys() - set(plan.wanted_columns)
    if spare and line > preview.rows[-1].line:
        columns = ",".join(str(column + 1) for column in sorted({*roles.label, *spare}))
        hints.append(f"if each row is a class, use --label {columns}")
    if not roles.expected and not plan.is_across:
        hints.append(
            f"to add up the counts by {preview.shown(roles.label[0])}, use chigof tally "
            f"--column {quoted(preview.selector(roles.label[:1]))} "
            f"--frequency {quoted(preview.selector(roles.observed))}"
        )
    return "; ".join(hints) or f"add up their counts, or leave one out with --drop {line}"
