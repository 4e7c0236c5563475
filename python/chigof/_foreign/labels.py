"""Single labels, whichever library made them."""

from collections.abc import Hashable
from typing import Any

from .libraries import library_of


def is_missing(label: object) -> bool:
    """Whether it is a NaN or pandas's NA, which equal nothing, not even themselves."""
    return type(label).__name__ == "NAType" or bool(label != label)


def plain(label: Any) -> Any:
    """Python's own value for a scalar of NumPy or Arrow. NumPy's times stay, since theirs may be an int."""
    library = library_of(label)
    if library == "numpy" and label.dtype.kind in "biufUS":
        return label.item()
    # Arrow's lists and structs stay too, as Python's are no labels.
    if library == "pyarrow" and isinstance(value := label.as_py(), Hashable):
        return value
    return label
