"""Other libraries' containers, turned into what the extension reads: buffers and iterables."""

import sys
from collections.abc import Mapping, Set
from typing import Any


def numpy() -> Any:
    try:
        import numpy
    except ImportError:
        message = "array results need NumPy: run `pip install numpy`, or pass one value or one test at a time"
        raise ImportError(message, name="numpy") from None
    return numpy


def new_array(shape: list[int]) -> Any:
    return numpy().empty(shape)


def is_array(container: object) -> bool:
    return hasattr(container, "__array__") and not isinstance(container, type)


def is_masked_array(container: object) -> bool:
    masked = sys.modules.get("numpy.ma")
    return masked is not None and isinstance(container, masked.MaskedArray)


def unwrap(container: Any, name: str) -> tuple[object, object]:
    """The data, and its mask if it has one. Arrays of real numbers are not copied."""
    if not is_array(container):
        if isinstance(container, Mapping | Set):
            kind = type(container).__name__
            raise TypeError(f"{name} is a {kind}; real numbers are needed, in order, as in a list or array")
        if callable(getattr(container, "cdf", None)):
            raise TypeError(
                f"{name} is {container!r:.60}, but numbers are needed; to test values or a frequency table "
                "against a distribution, use fit_test"
            )
        return container, None
    if is_masked_array(container):
        if container.ndim == 0:
            return container[()], None
        data = container.filled(0) if container.dtype.kind == "O" else container.data
        return _readable(data, name), container.mask if container.mask.ndim else None
    try:
        np = numpy()
    except ImportError:
        return container, None
    return _readable(np.asarray(_without_nulls(container)), name), None


def _without_nulls(series: Any) -> object:
    """The numeric types that NumPy lacks become floats, and their nulls NaN."""
    library = type(series).__module__.partition(".")[0]
    dtype: Any = getattr(series, "dtype", None)
    if library == "pandas" and hasattr(dtype, "na_value") and dtype.kind in "biuf":
        return series.to_numpy(dtype=float, na_value=float("nan"))
    if library == "polars" and str(dtype).startswith(("Boolean", "Decimal", "Int128", "UInt128")):
        return series.cast(float)
    return series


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
