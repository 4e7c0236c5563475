"""The order in which `min_expected` merges labelled classes, and the labels of the merged classes."""

from collections.abc import Hashable, Sequence
from itertools import islice
from numbers import Real
from typing import Any

from .classes import read_text
from .labelled import Labelled
from .libraries import builtin, is_missing


def natural_order(side: Labelled) -> list[int] | None:
    """The positions of the labels in sorted order, if the data chose their present order; else None.

    Merging in an order that depends on the counts would hide the very differences that are tested.
    """
    if not side.has_accidental_order():
        return None
    if hasattr(side.labels, "categories"):
        positions: list[int] = side.labels.argsort().tolist()
        return positions
    keys = [_sort_key(builtin(label)) for label in side.labels]
    try:
        return sorted(range(len(keys)), key=keys.__getitem__)
    except TypeError:
        return sorted(range(len(keys)), key=lambda at: repr(keys[at]))


def _sort_key(label: Any) -> tuple[Any, ...]:
    """Numbers and classes such as "5+" come first, by value. Missing labels come last."""
    if label is None or is_missing(label):
        return (2,)
    if isinstance(label, str) and (found := read_text(label)):
        return 0, found[0].low, found[0].high, label
    return (0, label, label, "") if isinstance(label, Real) else (1, type(label).__name__, label)


def merged_labels(
    labels: Sequence[Hashable] | None, positions: list[int], sizes: list[int]
) -> list[Hashable]:
    """For each group of classes, its one label or the tuple of its labels.

    The groups have these `sizes`, and `positions` lists the classes of all groups in turn. Classes
    without labels are numbered from 1, as in a summary.
    """
    members = (position + 1 if labels is None else labels[position] for position in positions)
    return [next(members) if size == 1 else tuple(islice(members, size)) for size in sizes]
