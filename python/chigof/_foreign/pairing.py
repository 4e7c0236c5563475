"""Two sets of counts in one order of classes: by label if both have labels, and otherwise by position."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from math import nan
from numbers import Real
from typing import Any

from .._errors import GofError, ReadingWarning, warn
from .gaps import warn_of_gaps
from .labelled import Labelled, has_default_index, is_value_counts, read_labelled
from .libraries import DASK, builtin, in_native_byte_order, is_missing, library_of
from .merging import natural_order

_LABELS_NAMED = 5
# The labels, if either side has them, and the counts of both sides.
_Paired = tuple[Sequence[Hashable] | None, object, object]


def pair(first: Any, second: Any, are_samples: bool, will_merge: bool) -> tuple[Any, ...]:
    """The labels, the counts of both sides, and the order for merging if the test `will_merge`.

    Unless both are samples, the second is the expected side, and must have each label observed.
    """
    names = ("first", "second") if are_samples else ("observed", "expected")
    one = read_labelled(first, names[0])
    if second is None:
        if one is None:
            return None, first, None, None
        if one.was_counted:
            warn_of_gaps(one.labels, "gof(counts, {expected})")
        return _frozen(one.labels), one.counts, None, natural_order(one) if will_merge else None
    other = read_labelled(second, names[1])
    if one is None or other is None:
        return *_by_position([first, second], [one, other], names), None
    labels, observed, expected = _by_label_or_position([first, second], one, other, names, are_samples)
    return labels, observed, expected, _expected_order(labels, one, other) if will_merge else None


def _expected_order(labels: Any, observed: Labelled, expected: Labelled) -> list[int] | None:
    """The positions of the paired `labels`, in the natural order of the expected side."""
    position_of = {label: position for position, label in enumerate(labels)}
    own = _normalised_labels(expected, observed)
    # Labels that repeat or differ were paired by position.
    if len(position_of) < len(labels) or position_of.keys() != set(own):
        return None
    return [position_of[own[at]] for at in natural_order(expected) or range(len(own))]


def _by_label_or_position(
    sides: list[Any], one: Labelled, other: Labelled, names: tuple[str, str], are_samples: bool
) -> _Paired:
    try:
        return _by_label(one, other, names, are_samples)
    except GofError as error:
        # For compatibility, a Dask Series is also accepted as a plain list.
        if DASK not in map(library_of, sides) or len(one.labels) != len(other.labels):
            raise
        warn(ReadingWarning, f"the counts are paired by position, as their labels differ ({error})")
        return _frozen(one.labels), one.counts, other.counts


def _frozen(labels: Any) -> Sequence[Hashable]:
    if type(labels).__name__ == "RangeIndex":
        return range(labels.start, labels.stop, labels.step)
    return labels if type(labels) is list else list(labels.tolist())


def _by_position(sides: list[Any], read: list[Labelled | None], names: tuple[str, str]) -> _Paired:
    """Pairs by position, and warns if one side's order came from the data."""
    counts = [side if each is None else each.counts for side, each in zip(sides, read, strict=True)]
    for at in (0, 1):
        order = _accidental_order(sides[at], read[at], sides[1 - at])
        if order and isinstance(counts[1 - at], Iterable):
            # An iterator can be read only once.
            if isinstance(counts[1 - at], Iterator):
                counts[1 - at] = list(counts[1 - at])
            if len(set(map(repr, counts[1 - at]))) > 1:
                warn(ReadingWarning, f"{names[at]} is paired with the other side by position, but {order}")
                break
    labelled = read[0] or read[1]
    return None if labelled is None else _frozen(labelled.labels), counts[0], counts[1]


def _accidental_order(side: Any, labelled: Labelled | None, other: Any) -> str:
    """If the data chose the order of this side, a message that says so and what to do. Otherwise empty."""
    if labelled is not None and labelled.has_accidental_order():
        order = ", ".join(map(repr, labelled.labels[:_LABELS_NAMED]))
        return (
            f"its order ({order}{', ...' * (len(labelled.labels) > _LABELS_NAMED)}) came from the data; "
            "give the other side as a dict by label, or put this one in order first"
        )
    if labelled is None:
        # A named column beside it is taken to come from the same frame.
        library = library_of(side)
        is_same_frame = library_of(other) is library and bool(getattr(other, "name", None))
        is_cut_off = library.is_count_column(side) and (
            library_of(other).is_count_column(other) or not is_same_frame
        )
    else:
        is_cut_off = labelled.series is not None and _is_reset_value_counts(labelled.series, other)
    if not is_cut_off:
        return ""
    return (
        "it is a column of counts without its labels, in an order that came from the data; "
        "pass the whole frame, and the other side as a dict by label"
    )


def _is_reset_value_counts(series: Any, shares: Any) -> bool:
    """Whether it is pandas's count column in order of frequency, beside weights in another order."""
    is_count_column = is_value_counts(series) and has_default_index(series)
    if not (is_count_column and in_native_byte_order(series).is_monotonic_decreasing):
        return False
    try:
        return not isinstance(shares, Iterator) and list(shares) != sorted(shares, reverse=True)
    except TypeError:
        return False


def _by_label(one: Labelled, other: Labelled, names: tuple[str, str], are_samples: bool) -> _Paired:
    if _are_columns_of_one_frame(one, other, are_samples):
        return _frozen(one.labels), one.counts, other.counts
    counts, weights = _as_dict(one, other, names[0]), _as_dict(other, one, names[1])
    index_hint = "" if counts.keys() == weights.keys() else _row_numbers_as_labels(one, other, names)
    for label in _unused_categories(counts, weights, are_samples):
        counts.pop(label, None)
        weights.pop(label, None)

    if are_samples:
        _check_labels_of_samples(counts, weights, index_hint)
    else:
        _require_expected_counts(counts, weights, index_hint)
    if index_hint:
        warn(ReadingWarning, f"a label that one side lacks is given the count 0 there, but {index_hint}")
    labels = tuple(counts | weights)
    return labels, [counts.get(label, 0) for label in labels], [weights.get(label, 0) for label in labels]


def _are_columns_of_one_frame(one: Labelled, other: Labelled, are_samples: bool) -> bool:
    """Such columns go together row by row, whatever the frame's index is."""
    if one.series is None or other.series is None:
        return False
    needs_no_labels = not one.labels.is_unique or (has_default_index(one.series) and not are_samples)
    return bool(needs_no_labels and one.labels.equals(other.labels))


def _unused_categories(counts: Mapping[Any, Any], weights: Mapping[Any, Any], are_samples: bool) -> list[Any]:
    """A category that has no observations and no expected count is not a class."""
    if not are_samples:
        return [label for label in counts.keys() - weights.keys() if _is_zero(counts[label])]
    labels = counts.keys() | weights.keys()
    return [label for label in labels if _is_zero(counts.get(label, 0)) and _is_zero(weights.get(label, 0))]


def _check_labels_of_samples(first: Mapping[Any, Any], second: Mapping[Any, Any], index_hint: str) -> None:
    if hint := _type_hint(first, second):
        warn(ReadingWarning, f"labels that look alike count as two classes: {hint}")
    elif first and second and not index_hint and first.keys().isdisjoint(second):
        warn(
            ReadingWarning,
            f"first and second have no label in common, such as {next(iter(first))!r:.40} and "
            f"{next(iter(second))!r:.40}; give both the same labels, or pass two lists in one order",
        )


def _require_expected_counts(counts: Mapping[Any, Any], weights: Mapping[Any, Any], index_hint: str) -> None:
    if counts.keys() <= weights.keys():
        return
    unmatched = [label for label in counts if label not in weights]
    named = ", ".join(map(repr, unmatched[:_LABELS_NAMED]))
    more = f" and {len(unmatched) - _LABELS_NAMED} more" if len(unmatched) > _LABELS_NAMED else ""
    hint = index_hint or _type_hint(counts, weights) or "give them expected counts, or remove them"
    raise GofError(f"ERR:DIM MISMATCH: observed has labels that expected lacks: {named}{more}; {hint}")


def _row_numbers_as_labels(one: Labelled, other: Labelled, names: tuple[str, str]) -> str:
    """A hint about a default index that was taken as labels and does not match the other side."""
    for side, name in zip((one, other), names, strict=True):
        if side.series is not None and has_default_index(side.series):
            return (
                f"{name} has a default index of length {len(side.labels)}, whose row numbers from 0 are "
                "taken as its labels; give it the real labels as its index, or pass two lists in one order"
            )
    return ""


def _is_zero(count: object) -> bool:
    return isinstance(count, Real) and count == 0


def _type_hint(one: Mapping[Any, object], other: Mapping[Any, object]) -> str:
    """A hint about two labels that look alike, such as "1" and 1. It is empty if there are none."""

    def looks(label: object) -> str:
        return str(label).removesuffix(".0")

    unmatched = {looks(label): label for label in other.keys() - one.keys()}
    for label in one if unmatched else ():
        if label not in other and (twin := unmatched.get(looks(label), label)) is not label:
            return (
                f"{label!r} is of type {type(label).__name__} and {twin!r} of type {type(twin).__name__}, "
                "so convert one side's labels"
            )
    return ""


def _normalised_labels(side: Labelled, other: Labelled) -> list[Hashable]:
    labels: list[Any] = list(_frozen(side.labels))
    if _are_wrapped(labels) and not _are_wrapped(other.labels):
        labels = [label for (label,) in labels]
    # NaN does not equal itself, so every missing label becomes one object, which a dict finds by identity.
    return [nan if is_missing(label) else builtin(label) for label in labels]


def _as_dict(side: Labelled, other: Labelled, name: str) -> dict[Hashable, object]:
    labels = _normalised_labels(side, other)
    by_label = dict(zip(labels, side.counts if side.series is None else side.series.tolist(), strict=True))
    if len(by_label) < len(labels):
        twice = Counter(labels).most_common(1)[0][0]
        # Only gof and ti use the calculator's ERR: prefixes.
        prefix = "ERR:DOMAIN: " if name in ("observed", "expected") else ""
        raise GofError(f"{prefix}{name} has the label {twice!r} more than once; add up its counts first")
    return by_label


def _are_wrapped(labels: Sequence[object]) -> bool:
    """Whether each is a tuple of one, as from DataFrame.value_counts() of a single column."""
    return all(isinstance(label, tuple) and len(label) == 1 for label in labels)
