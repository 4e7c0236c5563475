"""Counts one chunk of a Tally's values. The Tally is updated afterwards, so an error adds nothing."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, islice, takewhile
from typing import Any

from .. import _core
from .._core import Histogram
from .._errors import GofError, ReadingWarning, warn
from .._foreign.labelled import read_table
from .._foreign.libraries import (
    DASK,
    NUMPY,
    OTHER,
    builtin,
    is_array,
    is_masked_array,
    is_missing,
    library_of,
    numpy,
)
from .._foreign.tables import check_raw
from .store import Counts, Store, as_dict
from .stored import checked_count

# Values of an iterator or an array that become Python objects at one time.
_PIECE = 1 << 14


def count_chunk(values: Any, edges: list[float] | None) -> Counts:
    """Counts by class, or by label in order of appearance."""
    if isinstance(values, range | Iterator):
        stream = iter(values)
        return _of_pieces(iter(lambda: list(islice(stream, _PIECE)), []), edges)
    # A Dask frame may be too large to look at.
    if library_of(values) is not DASK and (rows := _read_rows(values)) is not None:
        return _merged(rows) if edges is None else _rows_between(rows, edges)
    if edges is None:
        values = _as_one_column(values)
    check_raw(values, "values", "pass its .to_dict()", of_numbers=edges is not None)
    if library_of(values) is DASK:
        return _of_pieces(DASK.partitions(values), edges)
    return _of_column(values, edges)


def _of_pieces(pieces: Iterable[Any], edges: list[float] | None) -> Counts:
    """Counts data that may not fit in memory, one piece at a time. Ctrl-C is handled between pieces."""
    store = Store()
    for piece in pieces:
        try:
            store.add(_of_column(piece, edges))
        except (GofError, TypeError) as error:
            if done := sum(as_dict(store.snapshot()).values()):
                raise type(error)(f"after the first {done} values, {error}") from None
            raise
    return store.snapshot()


def _read_rows(values: Any) -> list[tuple[Any, int]] | None:
    """Labels with their counts, if that is what the values are."""
    table = read_table(values, "values")
    if table is None:
        return None
    rows = zip(table.labels, table.counts, strict=True)
    counts = [n if type(n) is int and n >= 0 else checked_count(n, f"values[{label!r}]") for label, n in rows]
    if not isinstance(values, Mapping) and len(set(table.labels)) < len(counts):
        raise GofError("values has two columns, but its labels repeat; pick a column of raw values")
    return list(zip(table.labels, counts, strict=True))


def _rows_between(rows: list[tuple[Any, int]], edges: list[float]) -> dict[int, int]:
    """The counts may be too large for a float, so Python adds them."""
    values = [value for value, _ in rows]
    # Validates the values, with the same error messages as for raw values.
    Histogram.between(values, edges)
    classes = (bisect_right(edges, value) for value in _core.floats(values, "values"))
    return _merged(zip(classes, (count for _, count in rows), strict=True))


def _of_column(values: Any, edges: list[float] | None) -> Counts:
    if edges is not None:
        return Histogram.between(values, edges)
    counts = _merged(_value_counts(values.compressed() if is_masked_array(values) else values))
    if None in counts and library_of(values).has_nulls:
        warn(
            ReadingWarning,
            f"values holds {counts[None]} nulls, which are counted under the label None; "
            "if they are missing values, drop them first",
        )
    return counts


def _merged(rows: Iterable[tuple[Any, int]]) -> dict[Any, int]:
    """The counts by Python's own value for each label."""
    counts: dict[Any, int] = {}
    for label, count in rows:
        if type(label) not in (str, int) and is_missing(label := builtin(label)):
            raise GofError("values holds NaN or a null, which cannot be a label; remove or mask it first")
        counts[label] = counts.get(label, 0) + count
    return counts


def _value_counts(values: Any) -> Iterable[tuple[Any, int]]:
    """Each label and its count, in order of appearance."""
    # A library may be unable to count a type. If the items are not valid labels, the code below says so.
    with suppress(TypeError, NotImplementedError, AttributeError):
        if (rows := library_of(values).value_counts(values)) is not None:
            return rows
    items, histogram = iter(values), Histogram.of_labels(values)
    # Python's values for NumPy's times may be ints.
    if library_of(values) is NUMPY and values.dtype.kind not in "mM":
        items = chain.from_iterable(values[at : at + _PIECE].tolist() for at in range(0, len(values), _PIECE))
    if histogram is not None:
        # Only the order of the labels is still needed, and the first few items usually show it.
        unseen = histogram.to_dict()
        return [(item, unseen.pop(item)) for item in takewhile(lambda _: unseen, items) if item in unseen]
    counts: Counter[Any] = Counter()
    try:
        counts.update(items)
    except TypeError as error:
        if "unhashable" not in str(error):
            raise
        raise TypeError(f"values[{counts.total()}] cannot be a label: {error}") from None
    return counts.items()


def _as_one_column(values: Any) -> Any:
    if is_array(values) and library_of(values) is OTHER and not is_masked_array(values):
        # The items of a tensor are tensors, and no two of them are the same label.
        with suppress(ImportError, TypeError, ValueError):
            values = numpy().asarray(values.detach().cpu() if hasattr(values, "detach") else values)
    if isinstance(values, str) or not (isinstance(values, Iterable) or hasattr(values, "__len__")):
        raise TypeError(f"values is {values!r:.60}; it must be a list or array of labels")
    shape = getattr(values, "shape", None)
    if (dimensions := getattr(values, "ndim", 1) if shape is None else len(shape)) != 1:
        raise GofError(
            f"values has {dimensions} dimensions; it must have one, so flatten it or pick a column"
        )
    return values
