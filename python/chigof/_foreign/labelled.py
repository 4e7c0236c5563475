"""The one reader of labelled counts: mappings, Series, and two-column frames from any library."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from numbers import Number
from typing import Any, NamedTuple

from .._errors import ReadingWarning, warn
from .._text import names
from .libraries import DASK, Columns, in_native_byte_order, library_of

_OR_EACH_ROW = "; to test each row as a table of counts, use chisquare(..., axis=1)"


class Labelled(NamedTuple):
    # A sequence, or a pandas Index, which is listed only if that is needed.
    labels: Any
    counts: Any
    # The pandas Series that they came from, whose index may be no more than row numbers.
    series: Any = None
    # Whether the data chose their order, by frequency or by first appearance. Few tests need to know.
    has_accidental_order: Callable[[], bool] = lambda: False
    # Whether they were counted from raw values, so that a value that never occurred has no label.
    was_counted: bool = False


def read_labelled(container: Any, name: str) -> Labelled | None:
    """The labels and the counts; None if the container has no labels."""
    if is_dask_counts(container):
        series = container.compute()
        return Labelled(series.index, series, series, lambda: not series.index.is_monotonic_increasing, True)
    if is_series(container):
        index = in_native_byte_order(container.index)
        was_counted = is_value_counts(container) or is_group_sizes(container)
        return Labelled(index, container, container, lambda: _is_by_frequency(container), was_counted)
    if (table := read_table(container, name)) is not None or not hasattr(container, "keys"):
        return table
    if getattr(container, "ndim", 1) != 1:
        raise TypeError(f"{name} is a {type(container).__name__}; pick one of its columns{_OR_EACH_ROW}")
    return Labelled(list(container.keys()), container)


def read_table(container: Any, name: str) -> Labelled | None:
    """Like read_labelled, but only for a mapping or a frame. A Series could also be raw values."""
    if isinstance(container, Mapping):
        # One snapshot keeps each label with its count, even if another thread changes the mapping.
        rows = list(container.items())
        return _table([label for label, _ in rows], [n for _, n in rows], isinstance(container, Counter))
    columns = library_of(container).two_columns(container)
    # A single row of two numbers is a list of two.
    if columns is None or (len(columns[0][1]) == 1 and all(_is_numeric(each) for _, each in columns)):
        return None
    place = _place_of_counts(columns)
    if place is None:
        raise TypeError(
            f"{name} has the columns {columns[0][0]!r} and {columns[1][0]!r}, which are not clearly labels "
            'and counts; pick one of its columns, or name the second "count" if the first holds labels'
            + _OR_EACH_ROW
        )
    (_, labels), (title, counts) = columns[1 - place], columns[place]
    return _table(labels, counts, names.is_a(title, names.COUNTED))


def _table(labels: Sequence[Any], counts: Sequence[Any], was_counted: bool) -> Labelled:
    return Labelled(labels, counts, None, lambda: was_counted and not _is_sorted(list(labels)), was_counted)


def is_series(candidate: object) -> bool:
    """Whether it is one of pandas's, or acts like one."""
    return hasattr(candidate, "iloc") and getattr(candidate, "ndim", None) == 1


def has_default_index(series: Any) -> bool:
    index = series.index
    return type(index).__name__ == "RangeIndex" and (index.start, index.step, index.name) == (0, 1, None)


def is_value_counts(series: Any) -> bool:
    """Whether a Series has the name that value_counts() gives, from pandas 2.0 on."""
    return isinstance(series.name, str) and series.name in ("count", "proportion")


def is_group_sizes(series: Any) -> bool:
    """Whether a Series looks like groupby().size(): integers with no name of their own, by a key."""
    keys = series.index.names
    return series.dtype.kind in "iu" and None not in keys and (series.name is None or series.name in keys)


def is_dask_counts(candidate: Any) -> bool:
    """Whether it is a Dask Series of counts by label. A column's index is only its row numbers."""
    sketch: Any = getattr(candidate, "_meta", None) if library_of(candidate) is DASK else None
    if not is_series(sketch):
        return False
    # Dask names each collection for the step that makes it.
    step = str(getattr(candidate, "_name", ""))
    is_by_label = sketch.index.name is not None or sketch.index.dtype.kind not in "iu"
    return bool(re.match("value-?counts|size", step)) or (is_value_counts(sketch) and is_by_label)


def _is_by_frequency(series: Any) -> bool:
    if not is_value_counts(series):
        return False
    counts, labels = in_native_byte_order(series), in_native_byte_order(series.index)
    is_sorted_by_count = counts.is_monotonic_decreasing or counts.is_monotonic_increasing
    return is_sorted_by_count and not labels.is_monotonic_increasing


def _is_sorted(labels: list[Any]) -> bool:
    try:
        return labels == sorted(labels)
    except TypeError:
        return False


def _is_numeric(values: Sequence[Any]) -> bool:
    kinds = set(map(type, values)) - {type(None)}
    return bool not in kinds and all(issubclass(kind, Number) for kind in kinds)


def _place_of_counts(columns: Columns) -> int | None:
    """The position of the only numeric column, or of the one that is named as counts."""
    numeric = [at for at, (_, values) in enumerate(columns) if _is_numeric(values)]
    if len(numeric) < 2:
        return next(iter(numeric), None)
    place = _place_by_name(columns)
    if place is None:
        return None
    labels, counts = columns[1 - place][0], columns[place][0]
    # A name that value_counts() gives is decisive, unless the other column has the same name.
    is_counted = names.is_a(columns[1][0], names.COUNTED)
    if names.is_a(labels, names.EXPECTED) and (not is_counted or names.folded(labels) == "expected"):
        warn(
            ReadingWarning,
            f"the column {labels!r} is taken as the labels of {counts!r}; "
            "if it holds expected counts, pass the two columns separately",
        )
    return place


def _place_by_name(columns: Columns) -> int | None:
    (first, _), (second, _) = columns
    if names.is_a(second, names.COUNTED[:1]):
        return 1
    is_second_a_count = names.is_a(second, names.COUNT)
    if names.is_a(first, names.COUNTED[:1]):
        if not is_second_a_count:
            return 0
        # Sizes are often the labels of a frequency table.
        return 1 if names.folded(first) == "size" else _place_by_values(columns)
    if names.is_a(first, names.OBSERVED[:1]) or names.is_a(first, names.EXPECTED[:1]):
        return None
    return 1 if is_second_a_count or names.is_a(second, names.COUNTED) else None


def _place_by_values(columns: Columns) -> int:
    """The place of the counts, when both columns are named like counts, as in Count and Frequency."""
    (_, first), (_, second) = columns
    are_second_counts = all(value is not None and value % 1 == 0 for value in second)
    if not are_second_counts or None in first or len(set(first)) < len(first):
        return 0
    # The values of a frequency table lie closer together than their counts do.
    if len(set(second)) < len(second) or _span(first) <= _span(second):
        return 1
    place = 1 if _is_sorted(first) else 0
    labels, counts = columns[1 - place][0], columns[place][0]
    warn(
        ReadingWarning,
        f"both columns are named like counts, and {labels!r} is taken as the labels of {counts!r}; "
        f"if {labels!r} holds the counts, pass a dict of them by label",
    )
    return place


def _span(values: Sequence[float]) -> float:
    return max(values, default=0) - min(values, default=0)
