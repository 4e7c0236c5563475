"""Reads a sample as raw values or as a frequency table, including a Series that is implicitly a table."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sized
from itertools import pairwise
from math import isinf
from typing import Any, NamedTuple, TypeVar

from .. import _core
from .._errors import GofError, ReadingWarning, warn
from .classes import Limits, are_apart, are_classes, is_class, is_interval, read_classes, shared_words
from .labelled import (
    has_default_index,
    is_dask_counts,
    is_group_sizes,
    is_series,
    is_value_counts,
    read_table,
)
from .libraries import in_native_byte_order, library_of

# A filtered column named "count" can look like value_counts().sort_index(), but is seldom so short.
_LONGEST_UNNAMED = 50
_T = TypeVar("_T")


class ReadSample(NamedTuple):
    """A sample as the extension takes it. `name` stands for it in messages."""

    name: str
    values: Any
    frequency: Any = None
    # Whether each value is a class: its limits, its count and its name.
    in_classes: bool = False
    # Whether NumPy or pandas made the classes, and nobody typed them.
    is_histogram: bool = False


def with_sample(
    run: Callable[[ReadSample], _T], sample: Any, frequency: Any, name: str, is_discrete: bool
) -> _T:
    """Calls `run` on raw values, a frequency table or classes, for a model that `is_discrete` or not."""
    classes = _classes_in_index(sample, name, is_discrete) if frequency is None else None
    if classes is None:
        return run(_read_sample(*_values_and_counts(sample, frequency, name), name))
    raw, table = ReadSample(name, sample), _read_sample(list(sample.index), sample, name)
    if not is_discrete or is_value_counts(sample):
        return run(table)

    # A discrete model may describe counts per second or per plot, whose index also holds classes.
    # Those classes are never open. Either way, the other interpretation is tried if the first fails.
    has_open_class = any(isinf(each.low) or isinf(each.high) for each in classes)
    used, other = (table, raw) if has_open_class else (raw, table)
    try:
        result = run(used)
    except GofError as error:
        try:
            used, result = other, run(other)
        except GofError:
            raise error from None
    if used is raw:
        warn(
            ReadingWarning,
            f"{name} is taken as raw values, but its index could be classes; for a frequency table, "
            "pass its .to_dict(); if they are raw, pass its .to_numpy()",
        )
    elif not has_open_class:
        warn(
            ReadingWarning,
            f"{name} is taken as a frequency table, because its numbers cannot be tested as raw values; "
            "to confirm this, pass its .to_dict()",
        )
    return result


def _read_sample(values: Any, counts: Any, name: str) -> ReadSample:
    if not _has_classes(values, counts):
        return ReadSample(name, values, counts)
    if counts is None:
        tally = Counter(values)
        values, counts = list(tally), list(tally.values())
    labels, counts = list(values), _core.floats(counts, "frequency")
    if len(labels) != len(counts):
        raise GofError(f"{name} has {len(labels)} values, frequency has {len(counts)}")
    classes = read_classes(labels, name)
    if all(each.low == each.high for each in classes):
        return ReadSample(name, [each.low for each in classes], counts)
    names = (f"{each[:2]}" if isinstance(each, Limits) else f"{each!r:.60}" for each in labels)
    rows = [(*limits, count, text) for limits, count, text in zip(classes, counts, names, strict=True)]
    is_histogram = all(isinstance(label, Limits) or is_interval(label) for label in labels)
    return ReadSample(name, rows, in_classes=True, is_histogram=is_histogram)


def _values_and_counts(sample: Any, frequency: Any, name: str) -> tuple[Any, Any]:
    if frequency is not None:
        if isinstance(sample, Mapping):
            raise GofError(f"{name} is a mapping of values to frequencies, so leave frequency out")
        return list(sample) if isinstance(sample, Iterator) else sample, frequency
    if (table := read_table(sample, name)) is not None:
        return table.labels, table.counts
    if _is_histogram(sample):
        counts, edges = sample[0], _core.floats(sample[1], "edges")
        # As in NumPy, a bin holds its lower edge, and the last one both.
        return [Limits(low, high, True, high == edges[-1]) for low, high in pairwise(edges)], counts
    check_raw(sample, name, "pass its .to_dict(), or its .index with frequency=")
    return sample, None


def _is_histogram(sample: object) -> bool:
    """Whether it is the counts and the edges from np.histogram."""
    return (
        isinstance(sample, tuple | list)
        and len(sample) == 2
        and all(isinstance(each, Sized) and getattr(each, "ndim", 1) == 1 for each in sample)
        and not isinstance(sample[0], str)
        and len(sample[1]) == len(sample[0]) + 1
    )


def _classes_in_index(series: Any, name: str, is_discrete: bool) -> list[Limits] | None:
    """The classes of a Series whose values may be their counts, as from pd.cut(x).value_counts()."""
    if not (is_series(series) and 0 < len(series) <= 10_000 and series.index.dtype.kind == "O"):
        return None
    was_counted, labels = is_value_counts(series), series.index.tolist()
    may_be_counts = was_counted or (series.dtype.kind in "iu" and series.index.is_unique)
    if not (may_be_counts and are_classes(labels, was_counted)):
        return None
    try:
        classes = read_classes(labels, "its index")
        if not are_apart(classes):
            raise GofError("its index has classes that overlap, or a missing one; correct or drop those")
    except TypeError:
        # Spans of time have no numbers for limits.
        return None
    except GofError as error:
        if was_counted or not is_discrete:
            warn(ReadingWarning, f"the numbers in {name} are taken as raw values, since {error}")
        return None
    return classes


def _has_classes(values: Any, counts: Any) -> bool:
    """In a table, any text or pair is taken as a class. Among raw values, some text must name a range."""
    if isinstance(values, str | bytes | bytearray | memoryview | range) or not isinstance(values, Sized):
        return False
    items: Any = values
    may_have_pairs = _may_have_pairs(items, counts)
    if library_of(items).holds_numbers(items):
        return may_have_pairs and getattr(items, "shape", ())[1:] == (2,)
    if set(map(type, items)) <= {int, float}:
        return False
    texts = {each for each in items if isinstance(each, str) or is_interval(each)}
    if counts is None:
        shared = shared_words(texts)
        return any(is_class(text, shared) for text in texts)
    return bool(texts) or (may_have_pairs and any(map(_is_pair, items)))


def _may_have_pairs(values: Sized, counts: Any) -> bool:
    """One row of values has a count for each value, but one pair of limits has a single count."""
    return counts is not None and (len(values) > 1 or not isinstance(counts, Sized) or len(counts) == 1)


def _is_pair(label: object) -> bool:
    return isinstance(label, tuple | list) and len(label) != 1


def check_raw(sample: Any, name: str, hint: str, of_numbers: bool = True) -> None:
    """Warns of counts by label in place of raw values, unless they must be numbers and the labels are not."""
    if is_dask_counts(sample):
        hint, raw = f"compute it, and {hint}", ".compute().to_numpy()"
        is_table = not of_numbers or _has_numeric_index(sample._meta)
    else:
        raw = ".to_numpy()"
        is_table = (
            is_series(sample) and _is_counted(sample) and (not of_numbers or _has_numeric_index(sample))
        )
    if is_table:
        warn(
            ReadingWarning,
            f"{name} looks like the result of value_counts() or a group-by, but its counts are taken as raw "
            f"values; for a frequency table, {hint}; if they are raw, pass its {raw}",
        )


def _is_counted(series: Any) -> bool:
    if not (is_value_counts(series) or is_group_sizes(series)) or has_default_index(series):
        return False
    counts, labels = in_native_byte_order(series), in_native_byte_order(series.index)
    return bool(labels.is_unique) and (
        None not in labels.names or len(counts) <= _LONGEST_UNNAMED or counts.is_monotonic_decreasing
    )


def _has_numeric_index(series: Any) -> bool:
    # DataFrame.value_counts() gives a MultiIndex, even for one column.
    index = series.index.get_level_values(0)
    return bool(series.index.nlevels == 1 and getattr(index, "categories", index).dtype.kind in "biuf")
