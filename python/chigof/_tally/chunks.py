"""The counts of one chunk of a Tally's values."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from operator import add
from typing import Any

from .. import _core
from .._errors import GofError
from .._foreign.categories import counted
from .._foreign.containers import library_of
from .._foreign.labels import is_missing
from .._foreign.tables import check_raw
from .stored import checked_count

# Values of an iterator that become Python objects at one time.
_PIECE = 1 << 16


def _pieces(values: Any) -> Iterator[Any]:
    """What would not fit in memory comes a part at a time."""
    if library_of(values) == "dask":
        return (part.compute() for part in values.partitions)
    if isinstance(values, Iterator | range):
        stream = iter(values)
        return iter(lambda: list(islice(stream, _PIECE)), [])
    return iter([values])


def _require_one_dimension(values: Any) -> None:
    if (dimensions := getattr(values, "ndim", len(getattr(values, "shape", [0])))) != 1:
        raise GofError(
            f"values has {dimensions} dimensions; it must have one, so flatten it or pick a column"
        )


def count_between(values: Any, edges: list[float]) -> list[int]:
    check_raw(values, "values", "use fit_test with edges=")
    counts = [0] * (len(edges) + 1)
    for piece in _pieces(values):
        try:
            counts = list(map(add, counts, map(int, _core.tally_count(piece, edges))))
        except (GofError, TypeError) as error:
            if done := sum(counts):
                raise type(error)(f"after the first {done} values, {error}") from None
            raise
    return counts


def count_labels(values: Any) -> Mapping[Any, int]:
    if isinstance(values, str | bytes) or not (isinstance(values, Iterable) or hasattr(values, "__len__")):
        raise TypeError(f"values is {values!r:.60}; it must be a list or array of labels")
    _require_one_dimension(values)
    check_raw(values, "values", "pass its .to_dict()", of_numbers=False)
    counts: Counter[Any] = Counter()
    if isinstance(values, Mapping):
        counts.update({label: checked_count(n, f"values[{label!r}]") for label, n in values.items()})
    else:
        for piece in _pieces(values) if library_of(values) == "dask" else [values]:
            counts.update(counted(piece))
    if any(map(is_missing, counts)):
        raise GofError("values holds NaN or a null; remove or mask missing values first")
    return counts
