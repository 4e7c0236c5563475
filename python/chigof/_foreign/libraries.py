"""One adapter for each library whose objects chigof reads. None is imported to find out which."""

import re
import sys
from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from math import nan
from typing import Any, cast

from .._text import names

# A frame's columns: the name and the values of each.
Columns = list[tuple[str, list[Any]]]
Counts = Iterable[tuple[Any, int]]


def numpy() -> Any:
    try:
        import numpy
    except ImportError:
        message = "array results need NumPy: run `pip install numpy`, or pass one value or one test at a time"
        raise ImportError(message, name="numpy") from None
    return numpy


class Library:
    """The default adapter, for Python's own objects and for any library that has no adapter."""

    # Whether None in a column marks a gap. In a list it is a label like any other.
    has_nulls = False

    def holds_numbers(self, column: Any) -> bool:
        """Whether the container's type guarantees numbers, so that its items need not be checked."""
        return getattr(getattr(column, "dtype", None), "kind", "O") in "biuf" or hasattr(column, "typecode")

    def to_numpy(self, column: Any) -> Any:
        """An array, in which nulls are NaN and the numeric types that NumPy lacks are floats."""
        return numpy().asarray(column)

    def value_counts(self, column: Any) -> Counts | None:
        """Each label and its count, in order of appearance, if the library can count them itself."""
        return None

    def two_columns(self, frame: Any) -> Columns | None:
        """The columns of a frame, or of an array of records, if it has just two."""
        return None

    def is_count_column(self, column: Any) -> bool:
        """Whether it was cut from the frame that value_counts() or a group-by gives, without its labels."""
        return False

    def builtin(self, label: Any) -> Any:
        """Python's own value for one of the library's scalars."""
        return label


class NumPy(Library):
    def builtin(self, label: Any) -> Any:
        # Keep times as they are, because item() may turn them into ints. A label may also not be a scalar.
        return label.item() if isinstance(label, numpy().generic) and label.dtype.kind in "biufUS" else label


class Frames(Library):
    """A library of data frames."""

    has_nulls = True

    def to_numpy(self, column: Any) -> Any:
        array = super().to_numpy(column)
        if array.dtype.kind == "O":
            return numpy().frompyfunc(lambda item: nan if item is None else item, 1, 1)(array)
        return array


class Pandas(Frames):
    def to_numpy(self, column: Any) -> Any:
        dtype: Any = getattr(column, "dtype", None)
        if hasattr(dtype, "na_value") and dtype.kind in "biuf":
            return column.to_numpy(dtype=float, na_value=nan)
        return super().to_numpy(column)

    def value_counts(self, column: Any) -> Counts | None:
        # pandas would merge None with NaN.
        if column.dtype == object:
            return None
        column = in_native_byte_order(column)
        counts = column.value_counts(dropna=False, sort=False)
        if hasattr(column.dtype, "categories"):
            counts = counts.reindex(column.unique())
        return zip(counts.index, counts.tolist(), strict=True)

    def two_columns(self, frame: Any) -> Columns | None:
        if not hasattr(type(frame), "columns") or len(frame.columns) != 2:
            return None
        return [(str(name), column.tolist()) for name, column in frame.items()]


def in_native_byte_order(column: Any) -> Any:
    """pandas cannot count or compare the values of a Series or an Index in the other byte order."""
    is_swapped = isinstance(column.dtype, numpy().dtype) and not column.dtype.isnative
    return column.astype(column.dtype.newbyteorder()) if is_swapped else column


class Polars(Frames):
    def holds_numbers(self, column: Any) -> bool:
        return str(getattr(column, "dtype", "")).startswith(("Int", "UInt", "Float"))

    def to_numpy(self, column: Any) -> Any:
        if str(getattr(column, "dtype", "")).startswith(("Boolean", "Decimal", "Int128", "UInt128")):
            column = column.cast(float)
        return super().to_numpy(column)

    def value_counts(self, column: Any) -> Counts | None:
        if str(column.dtype) == "Object":
            return None
        counts = column.alias("label").to_frame().group_by("label", maintain_order=True).len()
        rows: Counts = counts.rows()
        return rows

    def two_columns(self, frame: Any) -> Columns | None:
        if not hasattr(type(frame), "columns"):
            is_records = str(getattr(frame, "dtype", "")).startswith("Struct")
            return self.two_columns(frame.struct.unnest()) if is_records else None
        # A lazy frame warns if it is asked for its columns.
        titles = frame.collect_schema() if hasattr(type(frame), "collect_schema") else frame.columns
        if len(titles) != 2:
            return None
        frame = frame.collect() if hasattr(type(frame), "collect") else frame
        return [(column.name, column.to_list()) for column in frame.get_columns()]

    def is_count_column(self, column: Any) -> bool:
        # Polars counts in unsigned integers, where it reads a user's own counts as signed ones.
        kind, name = str(getattr(column, "dtype", "")), getattr(column, "name", "")
        return name == "proportion" or (kind.startswith("UInt") and names.is_a(name, names.COUNTED))


class Arrow(Frames):
    def holds_numbers(self, column: Any) -> bool:
        return str(getattr(column, "type", "")).startswith(("int", "uint", "float", "double"))

    def to_numpy(self, column: Any) -> Any:
        if hasattr(getattr(column, "type", None), "index_type"):
            column = column.cast(column.type.value_type)
        return super().to_numpy(column)

    def value_counts(self, column: Any) -> Counts | None:
        # Arrow counts a null in a column of views as an empty string.
        if str(column.type) in ("string_view", "binary_view"):
            column = column.cast(f"large_{column.type}".removesuffix("_view"))
        counts = column.value_counts()
        return zip(counts.field("values").to_pylist(), counts.field("counts").to_pylist(), strict=True)

    def two_columns(self, frame: Any) -> Columns | None:
        if hasattr(type(frame), "columns"):
            titles, columns = frame.schema.names, frame.columns
        elif str(getattr(frame, "type", "")).startswith("struct"):
            titles, columns = [field.name for field in frame.type], frame.flatten()
        else:
            return None
        return [(titles[at], columns[at].to_pylist()) for at in (0, 1)] if len(titles) == 2 else None

    def is_count_column(self, column: Any) -> bool:
        return bool(re.fullmatch(r"count_all|.*_count", getattr(column, "_name", None) or ""))

    def builtin(self, label: Any) -> Any:
        # Keep lists and structs as they are, because Python's are not hashable. A label may also not be a
        # scalar.
        value = label.as_py() if hasattr(label, "as_py") else label
        return value if isinstance(value, Hashable) else label


class Dask(Library):
    def two_columns(self, frame: Any) -> Columns | None:
        has_two = hasattr(type(frame), "columns") and len(frame.columns) == 2
        return PANDAS.two_columns(frame.compute()) if has_two else None

    def partitions(self, collection: Any) -> Iterator[Any]:
        # A bag has no partitions to index.
        parts = collection.partitions if hasattr(collection, "partitions") else collection.to_delayed()
        return (part.compute() for part in parts)


OTHER, NUMPY, PANDAS, DASK = Library(), NumPy(), Pandas(), Dask()
# In 2024, Dask's frames had a package of their own.
_BY_PACKAGE = {
    "numpy": NUMPY,
    "pandas": PANDAS,
    "polars": Polars(),
    "pyarrow": Arrow(),
    "dask": DASK,
    "dask_expr": DASK,
}


def library_of(thing: object) -> Library:
    return _library_of_class(cast(Hashable, type(thing)))


@lru_cache(maxsize=256)
def _library_of_class(kind: type) -> Library:
    """A subclass of a frame or a column is read like its base class.

    Other packages' subclasses of NumPy's array, such as quantities with units, are converted first.
    """
    own, *inherited = (_BY_PACKAGE.get(str(base.__module__).partition(".")[0]) for base in kind.__mro__)
    return own or next((library for library in inherited if library not in (None, NUMPY)), None) or OTHER


def builtin(label: Any) -> Any:
    """Python's own value for a label, whichever library made it."""
    return library_of(label).builtin(label)


def is_missing(label: object) -> bool:
    """Whether it is a NaN or pandas's NA, which equal nothing, not even themselves."""
    return type(label).__name__ == "NAType" or bool(label != label)


def is_array(container: object) -> bool:
    return hasattr(container, "__array__") and not isinstance(container, type)


def is_masked_array(container: object) -> bool:
    masked = sys.modules.get("numpy.ma")
    return masked is not None and isinstance(container, masked.MaskedArray)
