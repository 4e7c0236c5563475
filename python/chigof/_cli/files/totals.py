"""Decides which marked rows are totals, by their numbers.

A total can close the rows above it or head those below it, so the marked rows are held back until the
file ends. Those that turn out to be data are then released.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import filterfalse
from math import isclose, isfinite, isnan, nan
from typing import NamedTuple

from ..._text import names
from ..._text.numerals import to_number
from ..quoting import quoted
from .block import Block
from .marks import Mark
from .plan import Plan, guess
from .report import MAX_NAMED, Report, as_spans

# A total may span the rows of this many subtotals.
_MAX_NESTED = 32
# Among raw values, a word that marks more rows than this is a category. The limit bounds the memory.
_MAX_RAW_SUSPECTS = 50_000
_to_number = lru_cache(maxsize=1024)(to_number)


class _Sums(NamedTuple):
    """What a total may state: the sum of a column, or in a tally of raw values the number of rows."""

    value: float = 0.0
    rows: int = 0


class _Suspect(NamedTuple):
    line: int
    mark: Mark
    # Its own number, or NaN.
    value: float
    # Of all unmarked rows above it.
    above: _Sums
    # Whether it lacks a value that every row of data has.
    is_empty: bool


class Totals:
    def __init__(self, report: Report) -> None:
        plan = report.plan
        self._report, self._plan = report, plan
        # The number column that a total adds up: the observed counts, the frequencies or the values.
        self._summed = 0 if plan.job == "counts" else -1
        self._has_numeric_labels = not plan.has_numbers and plan.preview.is_numeric(plan.tested_columns[0])
        self._unmarked = _Sums()
        self._suspects: list[_Suspect] = []
        self._held: list[Block] = []
        # The rows that are named as totals but are counted: their number, and the first few.
        self._false_count = 0
        self._false_totals: list[tuple[int, str]] = []

    def hold_back(self, block: Block, marks: dict[int, Mark]) -> Block:
        """The block without the rows that may be totals."""
        held: list[int] = []
        start = 0
        for line, mark in sorted(marks.items()):
            row = range(bisect_left(block.lines, line), bisect_right(block.lines, line))
            if not row:
                continue
            value, is_empty = self._value_of(block, row, mark), self._is_empty(block, row, mark)
            is_checkable = is_empty or mark.is_closing or not isnan(value)
            if is_checkable and (self._plan.has_counts or len(self._suspects) < _MAX_RAW_SUSPECTS):
                self._add_unmarked(block, start, row.start)
                self._suspects.append(_Suspect(line, mark, value, self._unmarked, is_empty))
                held += row
                start = row.stop
            else:
                self._note_false_total(line, mark)
        self._add_unmarked(block, start, len(block.lines))
        if held:
            self._held.append(block.take(held))
        return block.without(held)

    def release(self) -> Iterator[Block]:
        """Reports the totals, and returns the held rows that are data."""
        sums, left_out, doubtful = self._lines_that_add_up(), set(), list[_Suspect]()
        for suspect in self._suspects:
            line, mark = suspect.line, suspect.mark
            if not (line in sums or suspect.is_empty or mark.is_closing or mark.kind == "summary"):
                self._note_false_total(line, mark)
                continue
            left_out.add(line)
            self._report.leave_out("summary" if mark.kind == "summary" else "total", [line])
            if not (suspect.is_empty or (line in sums and mark.kind in ("total", "summary"))):
                doubtful.append(suspect)
        self._warn(doubtful)
        for block in self._held:
            yield block.take([at for at, line in enumerate(block.lines) if line not in left_out])

    def _add_unmarked(self, block: Block, start: int, end: int) -> None:
        is_whole_block = end - start == len(block.lines)
        if block.numbers:
            value = block.sums[self._summed] if is_whole_block else nan
            if isnan(value):
                value = _sum_without_nan(block.numbers[self._summed][start:end])
        elif self._has_numeric_labels:
            counts = block.label_counts if is_whole_block else Counter(block.labels[0][start:end])
            value = sum((_to_number(text.strip()) or 0) * count for text, count in counts.items())
        else:
            value = 0
        self._unmarked = _Sums(self._unmarked.value + value, self._unmarked.rows + end - start)

    def _value_of(self, block: Block, row: range, mark: Mark) -> float:
        if block.numbers:
            numbers = [block.numbers[self._summed][at] for at in row]
        else:
            found = (_to_number(block.labels[0][at].strip()) for at in row)
            numbers = [number for number in found if number is not None]
        return mark.number if all(map(isnan, numbers)) else _sum_without_nan(numbers)

    def _is_empty(self, block: Block, row: range, mark: Mark) -> bool:
        if mark.kind == "unnamed":
            return False
        if self._plan.job == "tally":
            return all(block.labels[0][at].strip().lower() in self._plan.missing for at in row)
        empty = {mark.text.lower(), *self._plan.missing, ""}
        required = block.texts[:1] if self._plan.job == "counts" else block.texts
        return any(all(cells[at].strip().lower() in empty for at in row) for cells in required)

    def _lines_that_add_up(self) -> set[int]:
        suspects, whole = self._suspects, self._unmarked
        if not isfinite(whole.value) or whole.rows + len(suspects) <= 2:
            return set()
        found = [each for each in suspects if _is_mean(each, whole)]
        if self._plan.has_counts:
            found += _margins(suspects, whole.value)
        found += _subtotals(suspects, [each.above.value for each in suspects], whole.value)
        if not self._plan.has_numbers:
            found += _subtotals(suspects, [each.above.rows for each in suspects], whole.rows)
        return {each.line for each in found}

    def _note_false_total(self, line: int, mark: Mark) -> None:
        if mark.kind in ("total", "all"):
            self._false_count += 1
            self._false_totals = sorted([*self._false_totals, (line, mark.text)])[:MAX_NAMED]

    def _warn(self, doubtful: list[_Suspect]) -> None:
        if doubtful:
            kind = "summary" if any(each.mark.kind == "summary" for each in doubtful) else "total"
            lines = [each.line for each in doubtful]
            self._report.warn(guess(kind, line=lines[0], count=len(lines), lines=as_spans(lines)))
        if count := self._false_count:
            line, text = self._false_totals[0]
            if count > MAX_NAMED and _can_drop_by_name(text, self._plan):
                flag = quoted(text)
            else:
                flag = as_spans([line for line, _ in self._false_totals], count)
            self._report.warn(guess("false total", line=line, count=count, text=text, lines=flag))


def _can_drop_by_name(text: str, plan: Plan) -> bool:
    """--drop is applied before detection, so it knows only the usual delimiters."""
    has_usual_delimiter = plan.file_delimiter in (None, ",", ";", "\t", "|")
    return has_usual_delimiter and not plan.is_across and text[0].isalpha() and "," not in text


def _sum_without_nan(values: Iterable[float]) -> float:
    return sum(filterfalse(isnan, values))


def _subtotals(suspects: list[_Suspect], above: Sequence[float], whole: float) -> list[_Suspect]:
    """`above` has the sum of the unmarked rows above each suspect, and `whole` the sum of them all."""
    found = _closing_sums(suspects, above, whole)
    if len(suspects) > 1:
        # Subtotals can also head their rows. Read from the end, they close them.
        found += _closing_sums(suspects[::-1], [whole - each for each in reversed(above)], whole)
    return found


def _closing_sums(suspects: list[_Suspect], above: Sequence[float], whole: float) -> list[_Suspect]:
    """The suspects that equal the sum of all rows, or of the rows since an earlier total."""
    uses, last_use, found = Counter(each.mark.text for each in suspects), dict[str, float](), []
    for position, suspect in enumerate(suspects):
        text = suspect.mark.text
        # A name that occurs once, such as "East Total", may span several subtotals.
        reach = _MAX_NESTED if uses[text] == 1 else 1
        starts = [0, last_use.get(text, 0), *above[max(position - reach, 0) : position]]
        if _is_sum(suspect, whole, [above[position] - start for start in starts]):
            found.append(suspect)
        last_use[text] = above[position]
    return _without_chance_matches(found, suspects)


def _is_sum(suspect: _Suspect, whole: float, partial_sums: list[float]) -> bool:
    if suspect.mark.kind == "unnamed":
        return isclose(suspect.value, whole, rel_tol=1e-9)
    sums = [] if suspect.mark.kind == "summary" else [whole, *partial_sums]
    return any(isclose(suspect.value, each, rel_tol=1e-3) for each in sums)


def _without_chance_matches(found: list[_Suspect], suspects: list[_Suspect]) -> list[_Suspect]:
    """A category such as "Total loss" equals a sum now and then. A total does so in most of its rows."""
    matches = Counter(each.mark.text for each in found if each.value)
    uses = Counter(each.mark.text for each in suspects if each.value and not each.is_empty)
    return [each for each in found if 2 * matches[each.mark.text] >= max(uses[each.mark.text], 1)]


def _is_mean(suspect: _Suspect, whole: _Sums) -> bool:
    is_named_mean = suspect.mark.kind == "summary" and names.is_a(suspect.mark.text, names.MEAN)
    return is_named_mean and isclose(suspect.value * whole.rows, whole.value, rel_tol=0.01)


def _margins(suspects: list[_Suspect], unmarked: float) -> list[_Suspect]:
    """The margins of a table in long form together repeat the other rows, once for each key."""
    named = [each for each in suspects if each.mark.kind in ("total", "all")]
    repeats = _sum_without_nan(each.value for each in named) / unmarked if unmarked > 0 else 0
    are_margins = len(named) > 1 and 0.5 < repeats < 1000 and isclose(repeats, round(repeats), rel_tol=1e-3)
    return named if are_margins else []


class UnnamedTotal:
    """Watches for a row that is counted although it equals the sum of the others."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._columns = [0, 1][: 1 + len(report.plan.roles.expected)] if report.plan.job == "counts" else [-1]
        self._sums = [0.0] * len(self._columns)
        self._largest_row, self._line = [0.0], 0
        self._first_values: list[float] = []

    def add(self, block: Block) -> None:
        if not (block.numbers and block.lines):
            return
        values = block.numbers[self._columns[0]]
        self._sums = [total + block.sums[at] for total, at in zip(self._sums, self._columns, strict=True)]
        self._first_values += values[: 1000 - len(self._first_values)]
        if (largest := max(values)) > self._largest_row[0]:
            at = values.index(largest)
            self._largest_row, self._line = (
                [block.numbers[each][at] for each in self._columns],
                block.lines[at],
            )

    def check(self) -> None:
        plan, values = self._report.plan, self._first_values
        if plan.is_pooled or sum(map(bool, values)) <= 2 or min(values) < 0 or plan.options.keeps(self._line):
            return
        # Expected counts are often rounded.
        pairs = zip(self._largest_row, self._sums, (1e-6, 0.01), strict=False)
        if self._line and all(isclose(2 * own, total, rel_tol=tolerance) for own, total, tolerance in pairs):
            self._report.warn(guess("unnamed total", line=self._line))
