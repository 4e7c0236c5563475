"""The counts of one chunk of a Tally's values."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from operator import add
from typing import Any

from .. import _core
from .._errors import GofError
from .._foreign import containers
from .._foreign.labels import is_missing
from .stored import checked_count

# Values of an iterator or array that become Python objects at one time.
_PIECE = 1 << 16


def count_between(values: Any, edges: list[float]) -> list[int]:
    if not isinstance(values, Iterator | range):
        return list(map(int, _core.tally_count(values, edges)))
    counts, stream = [0] * (len(edges) + 1), iter(values)
    while piece := list(islice(stream, _PIECE)):
        try:
            counts = list(map(add, counts, count_between(piece, edges)))
        except (GofError, TypeError) as error:
            if done := sum(counts):
                raise type(error)(f"after the first {done} values, {error}") from None
            raise
    return counts


def count_labels(values: Any) -> Mapping[Any, int]:
    if isinstance(values, str | bytes) or not (isinstance(values, Iterable) or hasattr(values, "__len__")):
        raise TypeError(f"values is {values!r:.60}; it must be a list or array of labels")
    if getattr(values, "ndim", 1) != 1:
        raise GofError(
            f"values has {values.ndim} dimensions; it must have one, so flatten it or pick a column"
        )
    counts: Counter[Any] = Counter()
    if isinstance(values, Mapping):
        counts.update({label: checked_count(n, f"values[{label!r}]") for label, n in values.items()})
    else:
        try:
            counts.update(_plain_labels(values))
        except TypeError as error:
            if "unhashable" not in str(error):
                raise
            raise TypeError(f"values[{counts.total()}] cannot be a label: {error}") from None
    if any(map(is_missing, counts)):
        raise GofError("values holds NaN; remove or mask missing values first")
    return counts


def _plain_labels(values: Any) -> Any:
    """An array's items as Python's own numbers and strings, which also count faster."""
    if not hasattr(values, "flat"):
        return iter(values)
    array = values.compressed() if containers.is_masked_array(values) else values
    if array.dtype.kind in "mM":
        return iter(array)
    return chain.from_iterable(array[at : at + _PIECE].tolist() for at in range(0, len(array), _PIECE))
