"""A run of rows, stored by column."""

from array import array
from collections import Counter
from collections.abc import MutableSequence, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count
from math import isnan
from typing import Any

from ..._errors import GofError


@dataclass
class Block:
    lines: Sequence[int]
    # The cells of the label columns, which may be padded with spaces.
    labels: list[list[str]]
    # The cells of the number columns, and their values. A cell that is not a number has the value NaN.
    texts: list[list[str]]
    numbers: list["array[float]"]

    @cached_property
    def label_counts(self) -> Counter[str]:
        """How often each cell occurs in the first label column."""
        return Counter(self.labels[0])

    @cached_property
    def sums(self) -> list[float]:
        return list(map(sum, self.numbers))

    def nan_positions(self, column: int) -> list[int]:
        if not isnan(self.sums[column]):
            return []
        return list(compress(count(), map(isnan, self.numbers[column])))

    def require_nonnegative(self, meaning: str) -> None:
        """For counts that are added up, where the sum would hide a negative one."""
        counts = self.numbers[0]
        if (lowest := min(counts)) < 0:
            line = self.lines[counts.index(lowest)]
            raise GofError(f"line {line}: the {meaning} {lowest:g} is negative; correct it")

    def take(self, positions: Sequence[int]) -> "Block":
        return Block(
            [self.lines[at] for at in positions],
            [[cells[at] for at in positions] for cells in self.labels],
            [[cells[at] for at in positions] for cells in self.texts],
            [array("d", [values[at] for at in positions]) for values in self.numbers],
        )

    def without(self, positions: Sequence[int]) -> "Block":
        """Removes the rows at these ascending positions. The result takes over this block's columns."""
        if not positions:
            return self
        lines = list(self.lines)
        columns: list[MutableSequence[Any]] = [lines, *self.labels, *self.texts, *self.numbers]
        for column in columns:
            for at in reversed(positions):
                del column[at]
        return Block(lines, self.labels, self.texts, self.numbers)
