"""Counts with labels: dicts, Counters and pandas Series."""

from collections import Counter
from collections.abc import Hashable, Mapping
from math import nan
from typing import Any

from .._errors import GofError

_LABELS_NAMED = 5


def is_missing(label: object) -> bool:
    """Whether it is a NaN or pandas's NA, which equal nothing, not even themselves."""
    return type(label).__name__ == "NAType" or bool(label != label)


def pair(observed: Any, expected: Any) -> tuple[tuple[Hashable, ...], object, object]:
    """The labels, and both sides' counts in their order. One side at least has labels."""
    seen, observed = _split(observed, "observed")
    wanted, expected = _split(expected, "expected")
    if seen is None or wanted is None:
        return seen or wanted or (), observed, expected

    counts, weights = _by_label(seen, observed, "observed"), _by_label(wanted, expected, "expected")
    if strays := [label for label in counts if label not in weights]:
        named = ", ".join(map(repr, strays[:_LABELS_NAMED]))
        more = f" and {len(strays) - _LABELS_NAMED} more" if len(strays) > _LABELS_NAMED else ""
        raise GofError(
            f"ERR:DIM MISMATCH: observed has labels that expected lacks: {named}{more}; "
            "give them expected counts, or remove them"
        )
    labels = tuple(counts | weights)
    return labels, [counts.get(label, 0) for label in labels], [weights[label] for label in labels]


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
        raise GofError(f"ERR:DOMAIN: {name} has the label {twice!r} more than once; add up its counts first")
    return by_label
