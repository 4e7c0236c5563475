"""The counts of one chunk of a Tally's values."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, islice
from threading import RLock
from typing import Any

from .. import _core
from .._errors import GofError, ReadingWarning, warn
from .._foreign.categories import as_array_of_labels, by_plain_label, counted
from .._foreign.columns import as_array, is_text, listed
from .._foreign.labelled import Labelled, read_table
from .._foreign.labels import is_missing
from .._foreign.libraries import is_array, is_masked_array, library_of, numpy
from .._foreign.tables import check_raw
from .stored import checked_count

# Values of an iterator that become Python objects at one time.
_PIECE = 1 << 16
# A shorter iterator is added as one list.
_SHORT_STREAM = 1 << 13
# Text up to this long is quickest to count as a list: in NumPy, and in a library that can count.
_SHORT_ARRAY, _SHORT_COLUMN = 1000, 300
_STREAMS = (range, Iterator)
# To compare two labels may run Python code, and another thread could then add to the same count.
_ADDING = RLock()
_DATA_LIBRARIES = ("dask", "numpy", "pandas", "polars", "pyarrow")


def _partitions(collection: Any) -> Iterator[Any]:
    # A Dask bag has no partitions to index.
    parts = collection.partitions if hasattr(collection, "partitions") else collection.to_delayed()
    return (part.compute() for part in parts)


def _pieces(stream: Iterator[Any]) -> Iterator[list[Any]]:
    return iter(lambda: list(islice(stream, _PIECE)), [])


def _read_counts(values: Any) -> Labelled | None:
    """Labelled counts, if that is what the values are. A Dask frame may be too large to look at."""
    table = None if library_of(values) == "dask" else read_table(values, "values")
    if table is None:
        return None
    rows = zip(table.labels, table.counts, strict=True)
    counts = [n if type(n) is int and n >= 0 else checked_count(n, f"values[{label!r}]") for label, n in rows]
    if not isinstance(values, Mapping) and len(set(table.labels)) < len(counts):
        raise GofError("values has two columns, but its labels repeat; pick a column of raw values")
    return table._replace(counts=counts)


def add_chunk(counter: _core.Counter, values: Any, has_edges: bool) -> None:
    """Adds all of the values, or on an error none."""
    if type(values) in (dict, Counter) and not has_edges and counter.add_labelled(values, True):
        return
    if (array := as_array(values)) is not None and counter.add_plain(array):
        return
    if isinstance(values, _STREAMS):
        _add_stream(counter, iter(values), has_edges)
    elif has_edges:
        _add_between(counter, values)
    elif (simpler := _simplified(values)) is values or not counter.add_plain(simpler):
        _add_labels(counter, simpler)


def _add_stream(counter: _core.Counter, stream: Iterator[Any], has_edges: bool) -> None:
    first = list(islice(stream, _SHORT_STREAM))
    if len(first) == _SHORT_STREAM:
        _add_pieces(counter, _pieces(chain(first, stream)), has_edges)
    elif not counter.add_plain(first):
        _add_labels(counter, first)


def _add_pieces(counter: _core.Counter, pieces: Iterable[Any], has_edges: bool) -> None:
    """What may not fit in memory comes a part at a time. Ctrl-C is heard between the parts."""
    chunk = counter.emptied()
    for piece in pieces:
        try:
            if has_edges:
                chunk.add_between(piece, None)
            elif not chunk.add_plain(piece):
                _add_labels(chunk, piece)
        except (GofError, TypeError) as error:
            if done := sum(chunk.values()):
                raise type(error)(f"after the first {done} values, {error}") from None
            raise
    with _ADDING:
        counter.merge(chunk)


def _simplified(values: Any) -> Any:
    """The same labels as a list or a plain array, where the extension would count that faster."""
    if is_masked_array(values):
        return values.compressed() if values.ndim == 1 else values
    if type(values).__name__ == "ndarray" and values.ndim == 1 and values.dtype.kind in "US":
        return values.tolist() if len(values) <= _SHORT_ARRAY else values
    if is_text(values):
        return listed(values) if len(values) <= _SHORT_COLUMN else values
    return values


def _add_labels(counter: _core.Counter, values: Any) -> None:
    if (table := _read_counts(values)) is not None:
        counts = by_plain_label(zip(table.labels, table.counts, strict=True))
    else:
        values = _as_one_column(values)
        check_raw(values, "values", "pass its .to_dict()", of_numbers=False)
        if (array := as_array_of_labels(values)) is not values and counter.add_plain(array):
            return
        counts = _count_column(values)
    _check_missing(counts, library_of(values))
    with _ADDING:
        counter.add_labelled(counts, False)


def _add_between(counter: _core.Counter, values: Any) -> None:
    if (table := _read_counts(values)) is not None:
        # The counts may be huge, and only a merge adds them with no limit on the total.
        chunk = counter.emptied()
        chunk.add_between(table.labels, table.counts)
        counter.merge(chunk)
        return
    check_raw(values, "values", "pass its .to_dict()")
    if library_of(values) == "dask":
        _add_pieces(counter, _partitions(values), True)
    else:
        counter.add_between(values, None)


def _count_column(values: Any) -> dict[Any, int]:
    if library_of(values) != "dask":
        return counted(values)
    counts: Counter[Any] = Counter()
    for piece in _partitions(values):
        counts.update(counted(piece))
    return counts


def _check_missing(counts: dict[Any, int], library: str) -> None:
    if not _core.are_plain(counts) and any(map(is_missing, counts)):
        raise GofError("values holds NaN or a null; remove or mask missing values first")
    # In a list or a dict, None is a label like any other. In a column it marks a gap.
    if None in counts and library in ("pandas", "polars", "pyarrow"):
        warn(
            ReadingWarning,
            f"values holds {counts[None]} nulls, which are counted under the label None; "
            "if they are missing values, drop them first",
        )


def _as_one_column(values: Any) -> Any:
    if is_array(values) and library_of(values) not in _DATA_LIBRARIES and not is_masked_array(values):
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
