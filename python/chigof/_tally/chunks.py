"""The counts of one chunk of a Tally's values."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from threading import RLock
from typing import Any

from .. import _core
from .._errors import GofError, ReadingWarning, warn
from .._foreign.categories import counted
from .._foreign.containers import is_array, is_masked_array, library_of, numpy
from .._foreign.labelled import Labelled, read_table
from .._foreign.labels import is_missing, plain
from .._foreign.tables import check_raw
from .stored import checked_count

# Values of an iterator that become Python objects at one time.
_PIECE = 1 << 16
# An array up to this long is quickest to count as a list.
_SHORT = 1000
_ADDING = RLock()
_DATA_LIBRARIES = ("dask", "numpy", "pandas", "polars", "pyarrow")


def _pieces(values: Any) -> Iterator[Any]:
    """What would not fit in memory comes a part at a time."""
    if library_of(values) == "dask":
        # A bag has no partitions to index.
        parts = values.partitions if hasattr(values, "partitions") else values.to_delayed()
        return (part.compute() for part in parts)
    if isinstance(values, Iterator | range):
        stream = iter(values)
        return iter(lambda: list(islice(stream, _PIECE)), [])
    return iter([values])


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


def add_chunk(counter: _core.Counter, values: Any, edges: list[float] | None) -> None:
    """Adds all of the values, or on an error none."""
    if edges is not None:
        add_counts(counter, _count_between(values, edges))
        return
    is_short_array = type(values).__name__ == "ndarray" and values.ndim == 1 and len(values) <= _SHORT
    if is_short_array and values.dtype.kind in "bUS" and counter.add_plain(values.tolist()):
        return
    if not (type(values) in (dict, Counter) and counter.add_labelled(values, True)):
        add_counts(counter, _count_labels(values))


def add_counts(counter: _core.Counter, counts: dict[Any, int]) -> None:
    # To compare two labels may run Python code, and another thread could then add to the same count.
    with _ADDING:
        counter.add_labelled(counts, False)


def _count_between(values: Any, edges: list[float]) -> dict[int, int]:
    chunk = _core.Counter(edges)
    if (table := _read_counts(values)) is not None:
        chunk.add_between(table.labels, table.counts)
        return chunk.to_dict()
    check_raw(values, "values", "pass its .to_dict()")
    for piece in _pieces(values):
        try:
            chunk.add_between(piece, None)
        except (GofError, TypeError) as error:
            if done := sum(chunk.to_dict().values()):
                raise type(error)(f"after the first {done} values, {error}") from None
            raise
    return chunk.to_dict()


def _count_labels(values: Any) -> dict[Any, int]:
    counts: Counter[Any] = Counter()
    if (table := _read_counts(values)) is not None:
        for label, count in zip(table.labels, table.counts, strict=True):
            counts[plain(label)] += count
    else:
        values = _as_one_column(values)
        check_raw(values, "values", "pass its .to_dict()", of_numbers=False)
        for piece in _pieces(values) if library_of(values) == "dask" else [values]:
            counts.update(counted(piece))
    if not _core.are_plain(counts) and any(map(is_missing, counts)):
        raise GofError("values holds NaN or a null; remove or mask missing values first")
    # In a list or a dict, None is a label like any other. In a column it marks a gap.
    if None in counts and library_of(values) in ("pandas", "polars", "pyarrow"):
        warn(
            ReadingWarning,
            f"values holds {counts[None]} nulls, which are counted under the label None; "
            "if they are missing values, drop them first",
        )
    return counts


def _as_one_column(values: Any) -> Any:
    if is_array(values) and library_of(values) not in _DATA_LIBRARIES and not is_masked_array(values):
        # The items of a tensor are tensors, and no two of them are the same label.
        with suppress(ImportError, TypeError, ValueError):
            values = numpy().asarray(values.detach().cpu() if hasattr(values, "detach") else values)
    if isinstance(values, str) or not (isinstance(values, Iterable) or hasattr(values, "__len__")):
        raise TypeError(f"values is {values!r:.60}; it must be a list or array of labels")
    if (dimensions := getattr(values, "ndim", len(getattr(values, "shape", [0])))) != 1:
        raise GofError(
            f"values has {dimensions} dimensions; it must have one, so flatten it or pick a column"
        )
    return values
