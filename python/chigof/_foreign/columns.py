"""Columns of plain numbers or text in pandas, Polars and Arrow, read without an object for each value."""

import sys
from collections.abc import Iterator, Sequence
from typing import Any

from .libraries import library_of

_INTEGERS = {f"{kind}{bits}" for kind in ("Int", "UInt") for bits in (8, 16, 32, 64)}
# Polars's and Arrow's names for the types that NumPy can view in place.
_NUMBERS = {*_INTEGERS, "Float16", "Float32", "Float64", *map(str.lower, _INTEGERS), "float", "double"}
_TEXT = {"String", "string", "large_string"}
_LISTING = {"polars": "to_list", "pyarrow": "to_pylist"}


def _type_without_nulls(column: Any) -> str:
    """The name of its type, if it is a column of Polars or Arrow that has no nulls."""
    library = library_of(column)
    if library == "polars" and type(column).__name__ == "Series":
        return "" if column.null_count() else str(column.dtype)
    if library == "pyarrow" and getattr(column, "null_count", None) == 0:
        return str(getattr(column, "type", ""))
    return ""


def as_array(column: Any) -> Any:
    """A NumPy array, if it is a column of Polars or Arrow with nothing but plain numbers. Else None."""
    return column.to_numpy() if _type_without_nulls(column) in _NUMBERS and sys.modules.get("numpy") else None


def is_text(column: object) -> bool:
    """Whether it is a column of Polars or Arrow with nothing but strings."""
    return _type_without_nulls(column) in _TEXT


def listed(column: Any) -> list[Any]:
    """Python's own values."""
    values: list[Any] = getattr(column, _LISTING.get(library_of(column), "tolist"))()
    return values


class Unlisted(Sequence[Any]):
    """A column of numbers or of text. To list it takes longer than a test, so that waits until needed."""

    def __init__(self, column: Any, are_numbers: bool) -> None:
        self.column, self.are_numbers = column, are_numbers

    def __len__(self) -> int:
        return len(self.column)

    def __getitem__(self, position: Any) -> Any:
        return list(self)[position]

    def __iter__(self) -> Iterator[Any]:
        # pandas lists its strings one by one, but converts them to NumPy all at once.
        return iter(listed(self.column.to_numpy() if library_of(self.column) == "pandas" else self.column))


def snapshot(column: Any) -> Sequence[Any]:
    """The values of a column or an index, which later changes to it leave as they are."""
    if not len(column):
        return []
    if library_of(column) == "pandas":
        if str(column.dtype) == "str":
            return Unlisted(column.array.copy(), False)
        is_plain = library_of(column.dtype) == "numpy" and column.dtype.kind in "iuf"
        array = column.to_numpy() if is_plain else None
    elif (array := as_array(column)) is None and is_text(column):
        return Unlisted(column, False)
    # Polars and Arrow may share the memory of an array that the caller can still write to.
    return listed(column) if array is None else Unlisted(array.copy(), True)
