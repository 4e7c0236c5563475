"""Where each row of data stood in its file."""

from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Any


class Lines:
    """The line of each row. A plain block costs memory only for its gaps."""

    def __init__(self) -> None:
        self._starts, self._blocks = [0], list[Sequence[int]]()

    def extend(self, lines: Sequence[int]) -> None:
        self._starts.append(self._starts[-1] + len(lines))
        self._blocks.append(_compact(lines))

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, position: int) -> int:
        block = bisect_right(self._starts, position) - 1
        return self._blocks[block][position - self._starts[block]]

    def get(self, position: int) -> int | None:
        return self[position] if position < len(self) else None

    def __delitem__(self, position: int) -> None:
        block = bisect_right(self._starts, position) - 1
        lines = array("q", self._blocks[block])
        del lines[position - self._starts[block]]
        self._blocks[block] = lines
        self._starts[block + 1 :] = [start - 1 for start in self._starts[block + 1 :]]


def without(lines: Sequence[int], places: list[int]) -> Sequence[int]:
    """`places` must rise."""
    return _Gapped(lines, places) if places else lines


def _compact(lines: Sequence[int]) -> Sequence[int]:
    return array("q", lines) if isinstance(lines, list) else lines


class _Gapped(Sequence[int]):
    """Lines less some of them, at a cost that follows the number left out."""

    def __init__(self, lines: Sequence[int], places: list[int]) -> None:
        self._lines = _compact(lines)
        self._kept_before = array("q", (place - earlier for earlier, place in enumerate(places)))

    def __len__(self) -> int:
        return len(self._lines) - len(self._kept_before)

    def __getitem__(self, position: Any) -> Any:
        position = range(len(self))[position]
        return self._lines[position + bisect_right(self._kept_before, position)]

    def __iter__(self) -> Iterator[int]:
        is_kept = bytearray([1]) * len(self._lines)
        for earlier, kept in enumerate(self._kept_before):
            is_kept[kept + earlier] = 0
        return compress(self._lines, is_kept)
