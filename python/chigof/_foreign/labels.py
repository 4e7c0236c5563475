"""Counts with labels: dicts, Counters and pandas Series."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import islice
from math import nan
from numbers import Real
from typing import Any

from .._errors import GofError, ReadingWarning, warn
from .containers import library_of
from .tables import has_default_index, is_named_counts, is_series

_LABELS_NAMED = 5


def is_missing(label: object) -> bool:
    """Whether it is a NaN or pandas's NA, which equal nothing, not even themselves."""
    return type(label).__name__ == "NAType" or bool(label != label)


def plain(label: Any) -> Any:
    """Python's own value for a scalar of NumPy or Arrow. NumPy's times stay, since theirs may be an int."""
    library = library_of(label)
    if library == "numpy" and label.dtype.kind in "biufUS":
        return label.item()
    return label.as_py() if library == "pyarrow" else label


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

    if is_series(first) and is_series(second):
        # Two columns of one frame go together row by row, whatever its index.
        if not first.index.is_unique and first.index.equals(second.index):
            return seen, observed, expected
        if has_default_index(first) and has_default_index(second) and len(first) != len(second):
            raise GofError(
                f"{_framed('DIM MISMATCH', names[0])} has length {len(first)} and {names[1]} {len(second)}; "
                "a default index holds no labels, so give both the same length, or pass dicts"
            )
    counts, weights = _by_label(seen, observed, names[0]), _by_label(wanted, expected, names[1])
    # An unused category is no class.
    unused = {label for label, count in counts.items() if _is_zero(count) and label not in weights}
    if are_samples:
        unused = {
            label
            for label in counts | weights
            if _is_zero(counts.get(label, 0)) and _is_zero(weights.get(label, 0))
        }
    counts, weights = (
        {label: side[label] for label in side if label not in unused} for side in (counts, weights)
    )
    if are_samples:
        if hint := _type_hint(counts, weights):
            warn(ReadingWarning, f"labels that look alike count as two classes: {hint}")
    elif strays := [label for label in counts if label not in weights]:
        named = ", ".join(map(repr, strays[:_LABELS_NAMED]))
        more = f" and {len(strays) - _LABELS_NAMED} more" if len(strays) > _LABELS_NAMED else ""
        way_out = _type_hint(counts, weights) or "give them expected counts, or remove them"
        raise GofError(f"ERR:DIM MISMATCH: observed has labels that expected lacks: {named}{more}; {way_out}")
    labels = tuple(counts | weights)
    return labels, [counts.get(label, 0) for label in labels], [weights.get(label, 0) for label in labels]


def _is_zero(count: object) -> bool:
    return isinstance(count, Real) and count == 0


def _framed(words: str, name: str) -> str:
    """Only gof and ti speak the calculator's words."""
    return f"ERR:{words}: {name}" if name in ("observed", "expected") else name


def _type_hint(one: Mapping[Any, object], other: Mapping[Any, object]) -> str:
    """Words for two labels that look alike, such as "1" and 1; else nothing."""

    def looks(label: object) -> str:
        return str(label).removesuffix(".0")

    unmatched = {looks(label): label for label in other if label not in one}
    for label in one:
        if label not in other and (twin := unmatched.get(looks(label), label)) is not label:
            return (
                f"{label!r} is of type {type(label).__name__} and {twin!r} of type {type(twin).__name__}, "
                "so convert one side's labels"
            )
    return ""


def _check_order(labelled: Any, name: str, listed: Any) -> object:
    """Warns if an order that nobody chose decides the pairs. Returns `listed`, which may have been read."""
    if not _has_accidental_order(labelled) or not isinstance(listed, Iterable):
        return listed
    listed = list(listed) if isinstance(listed, Iterator) else listed
    if len(set(map(repr, listed))) > 1:
        order = ", ".join(map(repr, islice(labelled.keys(), _LABELS_NAMED))) + ", ..." * (
            len(labelled) > _LABELS_NAMED
        )
        warn(
            ReadingWarning,
            f"{name} is paired with a list by position, but its order ({order}) came from the data; "
            "give the other side as a dict by label, or put this one in order first",
        )
    return listed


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
    keys = [nan if is_missing(label) else plain(label) for label in labels]
    by_label = dict(zip(keys, counts, strict=True))
    if len(by_label) < len(keys):
        twice = Counter(keys).most_common(1)[0][0]
        raise GofError(
            f"{_framed('DOMAIN', name)} has the label {twice!r} more than once; add up its counts first"
        )
    return by_label
