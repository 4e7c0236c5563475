"""Which library an object comes from. None of them is imported to find out."""

import sys
from functools import cache
from typing import Any


def numpy() -> Any:
    try:
        import numpy
    except ImportError:
        message = "array results need NumPy: run `pip install numpy`, or pass one value or one test at a time"
        raise ImportError(message, name="numpy") from None
    return numpy


def library_of(container: object) -> str:
    return _package_of(type(container).__module__)


@cache
def _package_of(module: str) -> str:
    # In 2024, Dask's frames had a package of their own.
    return module.partition(".")[0].removesuffix("_expr")


def is_array(container: object) -> bool:
    return hasattr(container, "__array__") and not isinstance(container, type)


def is_masked_array(container: object) -> bool:
    masked = sys.modules.get("numpy.ma")
    return masked is not None and isinstance(container, masked.MaskedArray)
