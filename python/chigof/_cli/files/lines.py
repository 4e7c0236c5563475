"""Where each row of data stood in its file."""

from array import array
from bisect import bisect_right
from collections.abc import Sequence


class Lines:
    """The line of each row. A block without gaps costs no memory."""

    def __init__(self) -> None:
        self._starts, self._blocks = [0], list[Sequence[int]]()

    def extend(self, lines: Sequence[int]) -> None:
        self._starts.append(self._starts[-1] + len(lines))
        self._blocks.append(lines if isinstance(lines, range) else array("q", lines))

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
    if not places:
        return lines
    kept = array("q", lines)
    for place in reversed(places):
        del kept[place]
    return kept
