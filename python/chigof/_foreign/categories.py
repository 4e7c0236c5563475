"""How often each label occurs in a container. One that can count its own does, without a Python loop."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain
from math import nan
from typing import Any

from .. import _core
from .columns import as_array
from .labels import plain
from .libraries import is_masked_array, library_of, numpy

# Values of an array that become Python objects at one time.
_PIECE = 1 << 16


def counted(values: Any) -> dict[Any, int]:
    """The labels are Python's own values, and a null of Polars or Arrow is None."""
    values = as_array_of_labels(values)
    library = library_of(values)
    if library == "numpy":
        return _of_array(values)
    if library not in _OWN_COUNTS or str(getattr(values, "dtype", "")) == "Object":
        return _of_items(values)
    try:
        rows = [row for row in _OWN_COUNTS[library](values) if row[1]]
        counts = dict(rows)
        return counts if len(counts) == len(rows) and _core.are_plain(counts) else by_plain_label(rows)
    except (TypeError, NotImplementedError, AttributeError):
        # The library cannot count this type. If the items are no valid labels, the general path says so.
        return _of_items(values)


def by_plain_label(rows: Iterable[tuple[Any, int]]) -> dict[Any, int]:
    """The counts by Python's own value for each label."""
    counts: dict[Any, int] = {}
    for label, count in rows:
        key = plain(label)
        counts[key] = counts.get(key, 0) + count
    return counts


def as_array_of_labels(values: Any) -> Any:
    """A NumPy array with the same labels, if that is cheap to get; else the values themselves."""
    if is_masked_array(values):
        return values.compressed()
    if library_of(values) == "pandas":
        dtype: Any = getattr(values, "dtype", None)
        return values.to_numpy() if library_of(dtype) == "numpy" and dtype.kind in "biuf" else values
    return values if (array := as_array(values)) is None else array


def _of_items(items: Iterable[Any]) -> dict[Any, int]:
    counts: Counter[Any] = Counter()
    try:
        counts.update(iter(items))
    except TypeError as error:
        if "unhashable" not in str(error):
            raise
        raise TypeError(f"values[{counts.total()}] cannot be a label: {error}") from None
    if _core.are_plain(counts) or not {"numpy", "pyarrow"} & {
        kind.__module__.partition(".")[0] for kind in set(map(type, counts))
    }:
        return counts
    return by_plain_label(counts.items())


def _of_array(array: Any) -> dict[Any, int]:
    kind = array.dtype.kind
    if kind in "biuf" and (counter := _core.Counter(None)).add_plain(array):
        return counter.to_dict()
    if kind in "mM":
        return _of_items(array)
    pieces = (array[at : at + _PIECE] for at in range(0, len(array), _PIECE))
    if kind not in "biuf":
        return _of_items(chain.from_iterable(piece.tolist() for piece in pieces))
    counts: Counter[Any] = Counter()
    for piece in pieces:
        labels, numbers = numpy().unique(piece, return_counts=True)
        counts.update(dict(zip(labels.tolist(), numbers.tolist(), strict=True)))
    return counts


def _of_pandas(series: Any) -> Iterable[tuple[Any, int]]:
    if hasattr(series.dtype, "categories"):
        categorical = getattr(series, "array", series)
        labels = [*categorical.categories, nan]
        return [(labels[code], count) for code, count in _of_array(categorical.codes).items()]
    if series.dtype == object:
        # pandas's value_counts() would merge None with NaN.
        return _of_array(series.to_numpy()).items()
    counts = series.value_counts(dropna=False, sort=False)
    return zip(counts.index, counts.tolist(), strict=True)


def _of_polars(series: Any) -> Iterable[tuple[Any, int]]:
    rows: list[tuple[Any, int]] = series.alias("label").value_counts().rows()
    return rows


def _of_arrow(array: Any) -> Iterable[tuple[Any, int]]:
    counts = array.value_counts()
    return zip(counts.field("values").to_pylist(), counts.field("counts").to_pylist(), strict=True)


_OWN_COUNTS = {"pandas": _of_pandas, "polars": _of_polars, "pyarrow": _of_arrow}
