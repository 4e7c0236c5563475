"""Counts with labels: dicts, Counters and pandas Series."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import islice
from math import nan
from typing import Any

from .._errors import GofError, ReadingWarning, warn
from .tables import is_named_counts

_LABELS_NAMED = 5


def is_missing(label: object) -> bool:
    """Whether it is a NaN or pandas's NA, which equal nothing, not even themselves."""
    return type(label).__name__ == "NAType" or bool(label != label)


def pair(first: Any, second: Any, are_samples: bool) -> tuple[tuple[Hashable, ...], object, object]:
    """The labels, and both sides' counts in their order. One side at least has labels.

    Unless both are samples, the second is the expected side, and must have every label that was observed.
    """
    names = ("first", "second") if are_samples else ("observed", "expected")
    (seen, observed), (wanted, expected) = _split(first, names[0]), _split(second, names[1])
    if seen is None or wanted is None:
        if wanted is None and second is not None:
            expected = _check_order(first, names[0], second)
        elif seen is None:
            observed = _check_order(second, names[1], first)
        return seen or wanted or (), observed, expected

    counts, weights = _by_label(seen, observed, names[0]), _by_label(wanted, expected, names[1])
    if not are_samples and (strays := [label for label in counts if label not in weights]):
        named = ", ".join(map(repr, strays[:_LABELS_NAMED]))
        more = f" and {len(strays) - _LABELS_NAMED} more" if len(strays) > _LABELS_NAMED else ""
        raise GofError(
            f"ERR:DIM MISMATCH: observed has labels that expected lacks: {named}{more}; "
            "give them expected counts, or remove them"
        )
    labels = tuple(counts | weights)
    return labels, [counts.get(label, 0) for label in labels], [weights.get(label, 0) for label in labels]


def _check_order(labelled: Any, name: str, plain: Any) -> object:
    """Warns if an order that nobody chose decides the pairs. Returns `plain`, which may have been read."""
    if not _has_accidental_order(labelled) or not isinstance(plain, Iterable):
        return plain
    plain = list(plain) if isinstance(plain, Iterator) else plain
    if len(set(map(repr, plain))) > 1:
        order = ", ".join(map(repr, islice(labelled.keys(), _LABELS_NAMED))) + ", ..." * (
            len(labelled) > _LABELS_NAMED
        )
        warn(
            ReadingWarning,
            f"{name} is paired with a list by position, but its order ({order}) came from the data; "
            "give the other side as a dict by label, or put this one in order first",
        )
    return plain


def _has_accidental_order(labelled: Any) -> bool:
    """Whether it is in order of frequency or of first appearance, and that is not the labels' own."""
    if isinstance(labelled, Counter):
        try:
            return list(labelled) != sorted(labelled)
        except TypeError:
            return True
    return (
        is_named_counts(labelled)
        and not labelled.index.is_monotonic_increasing
        and (labelled.is_monotonic_decreasing or labelled.is_monotonic_increasing)
    )


def _split(side: Any, name: str) -> tuple[tuple[Hashable, ...] | None, Any]:
    if not hasattr(side, "keys"):
        return None, side
    if getattr(side, "ndim", 1) != 1:
        raise TypeError(f"{name} is a {type(side).__name__}; pick one of its columns")
    return tuple(side.keys()), list(side.values()) if isinstance(side, Mapping) else side


def _by_label(labels: tuple[Hashable, ...], counts: Any, name: str) -> dict[Hashable, object]:
    # As one object, missing labels find each other.
    keys = [nan if is_missing(label) else label for label in labels]
    by_label = dict(zip(keys, counts, strict=True))
    if len(by_label) < len(keys):
        twice = Counter(keys).most_common(1)[0][0]
        words = "ERR:DOMAIN: " if name in ("observed", "expected") else ""
        raise GofError(f"{words}{name} has the label {twice!r} more than once; add up its counts first")
    return by_label
