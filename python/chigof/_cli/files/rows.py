"""The row reader: the one loop over a file's rows, for all three jobs.

Every line is data, the header or blank, or it is left out for a reason that the report records.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import isnan

from ..._errors import GofError
from ..._foreign.classes import is_class, read_text
from .advice import BadCell, message_for_bad_cells
from .block import Block
from .numbers import NumberParser
from .plan import guess
from .report import Report, as_spans, span_as_text
from .splitting import Cells, split_blocks
from .totals import Totals, UnnamedTotal


class RowReader:
    """Yields blocks of data. A last block may hold earlier rows, which looked like totals but are not."""

    def __init__(self, text: Iterator[str], report: Report) -> None:
        self.report, self.plan = report, report.plan
        self.last_data_line = 0
        self._text, self._last_line = text, 0
        self._numbers = NumberParser(report)
        self._unreadable: list[BadCell] = []
        self._has_missing_label = False
        self._is_class = lru_cache(maxsize=1024)(self._read_as_class)

    def __iter__(self) -> Iterator[Block]:
        unnamed_total = UnnamedTotal(self.report)
        for block in self._without_totals():
            data = self._without_bad_numbers(self._without_missing_labels(block))
            if data.lines:
                self.report.row_count += len(set(data.lines) if self.plan.is_pooled else data.lines)
                self.last_data_line = max(self.last_data_line, data.lines[-1])
                unnamed_total.add(data)
                yield data
        unnamed_total.check()
        self._finish()

    def _without_totals(self) -> Iterator[Block]:
        totals = Totals(self.report)
        for cells in split_blocks(self._text, self.report):
            self._last_line = cells.last_line
            yield totals.hold_back(self._parse(cells), cells.marks)
        yield from totals.release()

    def _parse(self, cells: Cells) -> Block:
        plan, columns = self.plan, cells.columns
        if plan.job == "tally":
            labels, texts = columns[:1], columns[1:]
        else:
            number_count = 1 + len(plan.roles.expected) + len(plan.roles.frequency)
            texts, labels = columns[:number_count], columns[number_count:]
        if plan.job == "fit" and plan.options.missing is not None:
            # A code such as -99 must not be read as a number.
            texts = [[*map(self._blank_if_missing, each, cells.lines)] for each in texts]
        numerals = texts
        if plan.has_classes:
            # Beside classes such as 90-99%, the sign in 100% is a unit, and does not divide by 100.
            numerals = [["" if "%" in text else text for text in texts[0]], *texts[1:]]
        return Block(cells.lines, labels, texts, self._numbers.parse(cells.lines, numerals))

    def _blank_if_missing(self, text: str, line: int) -> str:
        return "" if self._is_missing(text, line) else text

    def _is_missing(self, text: str, line: int) -> bool:
        return text.strip().lower() in self.plan.missing and not self.plan.options.keeps(line)

    def _without_missing_labels(self, block: Block) -> Block:
        if self.plan.job != "tally":
            return block
        gaps = {text for text in block.label_counts if text.strip().lower() in self.plan.missing}
        if not gaps:
            return block
        positions = [
            at
            for at, text in enumerate(block.labels[0])
            if text in gaps and self._is_missing(text, block.lines[at])
        ]
        self._has_missing_label |= bool(positions)
        self.report.leave_out("no value", [block.lines[at] for at in positions])
        return block.without(positions)

    def _without_bad_numbers(self, block: Block) -> Block:
        """Afterwards, a NaN among the numbers stands for a class such as 10-19."""
        positions = sorted({at for column in range(len(block.numbers)) for at in block.nan_positions(column)})
        missing, unreadable, invalid = [], [], []
        for at in positions:
            if (bad := self._first_bad_cell(block, at)) is None:
                continue
            if self._is_missing(bad.text, bad.line):
                missing.append(at)
            elif self._is_dispensable(bad):
                unreadable.append(at)
                self._unreadable.append(bad)
            else:
                invalid.append(bad)
        if invalid:
            missing_cells = {block.texts[0][at].strip() for at in missing}
            missing_cells = {text for text in missing_cells if text.lower() in self.plan.missing}
            raise GofError(message_for_bad_cells(invalid, missing_cells, self.plan))
        self.report.leave_out("no value", [block.lines[at] for at in missing])
        self.report.leave_out("unreadable", [block.lines[at] for at in unreadable])
        return block.without(sorted(missing + unreadable))

    def _first_bad_cell(self, block: Block, at: int) -> BadCell | None:
        for column, values in enumerate(block.numbers):
            text = block.texts[column][at].strip()
            if isnan(values[at]) and not (column == 0 and self._is_class(text)):
                return BadCell(block.lines[at], text, column)
        return None

    def _read_as_class(self, text: str) -> bool:
        if self.plan.has_classes:
            return read_text(text, self.plan.class_words) is not None
        return self.plan.job == "fit" and is_class(text) and "%" not in text

    def _is_dispensable(self, bad: BadCell) -> bool:
        """A table of classes can do without a row such as Unknown, or a first row that has no count."""
        plan = self.plan
        if not (plan.has_classes and plan.has_counts) or plan.options.keeps(bad.line):
            return False
        if bad.column == 0:
            return not any(map(str.isdigit, bad.text))
        return bad.line == plan.preview.rows[0].line

    def _finish(self) -> None:
        report, plan = self.report, self.plan
        if self._unreadable:
            line, text, _ = self._unreadable[0]
            lines = as_spans(sorted(each.line for each in self._unreadable))
            report.warn(guess("unreadable", line=line, text=text, lines=lines))
        if missing := report.left_out.get("no value"):
            kind = "missing label" if self._has_missing_label else "missing number"
            what = "cells" if plan.is_pooled else "rows"
            report.warn(guess(kind, what=what, count=missing.number, line=missing.first[0]))
        for span in plan.options.keep:
            if not range(max(span.start, 1), min(span.stop, self._last_line + 1)):
                report.warn(guess("idle flag", flag="--keep", text=span_as_text(span), or_words=""))
        if not report.row_count and plan.job != "counts":
            raise GofError(f"the column has no values, from line {plan.preview.rows[0].line} on")
