"""Other libraries' containers, turned into what the extension reads: buffers and iterables."""

from collections.abc import Mapping, Set
from typing import Any

from .libraries import DASK, is_array, is_masked_array, library_of, numpy


def unwrap(container: Any, name: str) -> tuple[object, object]:
    """The data, and its mask if it has one. Arrays of real numbers are not copied."""
    if not is_array(container):
        _check_iterable(container, name)
        return container, None
    if library_of(container) is DASK:
        container = container.compute()
    if is_masked_array(container):
        if container.ndim == 0:
            return container[()], None
        data = container.filled(0) if container.dtype.kind == "O" else container.data
        return _readable(data, name), container.mask if container.mask.ndim else None
    try:
        numpy()
    except ImportError:
        return container, None
    return _readable(library_of(container).to_numpy(container), name), None


def as_rows(container: object, name: str) -> object:
    """Something that iterates over the first axis, as a list does."""
    data, mask = unwrap(container, name)
    return data if mask is None else numpy().ma.array(data, mask=mask)


def _check_iterable(container: object, name: str) -> None:
    if isinstance(container, Mapping | Set):
        kind = type(container).__name__
        raise TypeError(f"{name} is a {kind}; real numbers are needed, in order, as in a list or array")
    if callable(getattr(container, "cdf", None)):
        raise TypeError(
            f"{name} is {container!r:.60}, but numbers are needed; to test values or a frequency table "
            "against a distribution, use fit_test"
        )


def _readable(array: Any, name: str) -> object:
    kind = array.dtype.kind
    if array.ndim == 0:
        return array[()]
    if kind == "O":
        return array.tolist()
    if kind not in "biuf":
        first = f"{name}{[0] * array.ndim} is {array.flat[0]!r}" if array.size else name
        raise TypeError(f"{first}: the array holds {array.dtype}, but real numbers are needed")
    return array.astype(float) if array.itemsize > 8 else array
