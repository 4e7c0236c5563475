"""A sample as raw values or as a frequency table, and the Series that are a table without saying so."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sized
from itertools import pairwise
from typing import Any, TypeVar

from .. import _core
from .._errors import GofError, ReadingWarning, warn
from .columns import as_array
from .labelled import (
    has_default_index,
    is_dask_counts,
    is_group_sizes,
    is_series,
    is_value_counts,
    read_table,
)

_Result = TypeVar("_Result")
# A filtered column named "count" can look like value_counts().sort_index(), but is seldom so short.
_LONGEST_UNNAMED = 50
_ARRAYS = ("ndarray", "MaskedArray")


def with_sample(
    sample: Any, frequency: Any, name: str, call: Callable[..., _Result], *options: object
) -> _Result:
    """Reads raw values or a frequency table, and returns `call(values, frequencies, in_classes, *options)`.

    With `in_classes`, the values are the rows that the extension takes for classes.
    """
    values, counts = (sample, frequency) if is_plain(sample) else _values_and_counts(sample, frequency, name)
    try:
        return call(values, counts, False, *options)
    except (TypeError, GofError):
        # Numbers are the rule, so they are not searched for classes first.
        if not _has_classes(values, is_table=counts is not None):
            raise
    from .classes import Limits, read_classes

    if counts is None:
        tally = Counter(values)
        values, counts = list(tally), list(tally.values())
    labels, counts = list(values), _core.floats(counts, "frequency")
    if len(labels) != len(counts):
        raise GofError(f"{name} has {len(labels)} values, frequency has {len(counts)}")
    classes = read_classes(labels, name)
    if all(each.low == each.high for each in classes):
        return call([each.low for each in classes], counts, False, *options)
    names = (f"{each[:2]}" if isinstance(each, Limits) else f"{each!r:.60}" for each in labels)
    rows = [(*limits, count, text) for limits, count, text in zip(classes, counts, names, strict=True)]
    return call(rows, None, True, *options)


def _values_and_counts(sample: Any, frequency: Any, name: str) -> tuple[Any, Any]:
    if (array := as_array(sample)) is not None:
        return array, frequency
    if frequency is not None:
        if isinstance(sample, Mapping):
            raise GofError(f"{name} is a mapping of values to frequencies, so leave frequency out")
        return list(sample) if isinstance(sample, Iterator) else sample, frequency
    if (table := read_table(sample, name)) is not None:
        return table.labels, table.counts
    if _is_histogram(sample):
        from .classes import Limits

        counts, edges = sample[0], _core.floats(sample[1], "edges")
        # As in NumPy, a bin holds its lower edge, and the last one both.
        return [Limits(low, high, True, high == edges[-1]) for low, high in pairwise(edges)], counts
    if is_series(sample) and _counts_classes(sample):
        return list(sample.index), sample
    check_raw(sample, name, "pass its .to_dict(), or its .index with frequency=")
    return sample, None


def is_plain(sample: Any) -> bool:
    """Whether it is surely raw values. Most samples are, and a small test must not pay to learn more."""
    kind = type(sample)
    return len(sample) != 2 if kind is list or kind is tuple else kind.__name__ in _ARRAYS


def _is_histogram(sample: object) -> bool:
    """Whether it is the counts and the edges from np.histogram."""
    return (
        isinstance(sample, tuple | list)
        and len(sample) == 2
        and all(isinstance(each, Sized) and getattr(each, "ndim", 1) == 1 for each in sample)
        and not isinstance(sample[0], str)
        and len(sample[1]) == len(sample[0]) + 1
    )


def _counts_classes(series: Any) -> bool:
    """Whether its index holds classes, and its values count them, as from pd.cut(x).value_counts()."""
    if not len(series) or series.index.dtype.kind != "O" or len(series) > 10_000:
        return False
    if not (is_value_counts(series) or (series.dtype.kind in "iu" and series.index.is_unique)):
        return False
    from .classes import are_classes

    return are_classes(series.index.tolist(), is_value_counts(series))


def _has_classes(values: Any, is_table: bool) -> bool:
    """In a table any text is taken for a class, and so is a pair. Raw values must have a real class."""
    kind = getattr(getattr(values, "dtype", None), "kind", "O")
    if isinstance(values, str | bytes) or not isinstance(values, Sized):
        return False
    if kind in "biuf":
        return is_table and getattr(values, "shape", ())[1:] == (2,)
    from .classes import is_class, is_interval

    items: Any = values
    if is_table:
        return any(isinstance(each, str | tuple | list) or is_interval(each) for each in items)
    return any(map(is_class, {each for each in items if isinstance(each, str) or is_interval(each)}))


def check_raw(sample: Any, name: str, way_out: str, of_numbers: bool = True) -> None:
    """Warns of counts by label in place of raw values, unless they must be numbers and the labels are not."""
    if is_dask_counts(sample):
        way_out, raw = f"compute it, and {way_out}", ".compute().to_numpy()"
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
            f"values; for a frequency table, {way_out}; if they are raw, pass its {raw}",
        )


def _is_counted(series: Any) -> bool:
    if not (is_value_counts(series) or is_group_sizes(series)) or has_default_index(series):
        return False
    return bool(series.index.is_unique) and (
        None not in series.index.names or len(series) <= _LONGEST_UNNAMED or series.is_monotonic_decreasing
    )


def _has_numeric_index(series: Any) -> bool:
    # DataFrame.value_counts() gives a MultiIndex, even for one column.
    index = series.index.get_level_values(0)
    return bool(series.index.nlevels == 1 and getattr(index, "categories", index).dtype.kind in "biuf")
