"""The labels of classes that `min_expected` merges."""

from collections.abc import Hashable, Sequence
from itertools import islice


def merged_labels(
    labels: Sequence[Hashable] | None, positions: list[int], sizes: list[int]
) -> list[Hashable]:
    """For each group of classes, its one label or the tuple of its labels.

    The groups have these `sizes`, and `positions` lists the classes of all groups in turn. Classes
    without labels are numbered from 1, as in a summary.
    """
    members = (position + 1 if labels is None else labels[position] for position in positions)
    return [next(members) if size == 1 else tuple(islice(members, size)) for size in sizes]
