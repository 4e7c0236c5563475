"""Frequency tables, and the pandas Series that are one without saying so."""

from collections.abc import Mapping
from typing import Any

from .._errors import GofError, ReadingWarning, warn

# A filtered column named "count" can look like value_counts().sort_index(), but is seldom so short.
_LONGEST_UNNAMED = 50


def with_frequency(sample: Any, frequency: object, name: str) -> tuple[object, object]:
    """The values and their frequencies, which a mapping holds both of."""
    if isinstance(sample, Mapping):
        if frequency is not None:
            raise GofError(f"{name} is a mapping of values to frequencies, so leave frequency out")
        return list(sample), list(sample.values())
    if frequency is None:
        check_raw(sample, name, "pass its .to_dict(), or its .index with frequency=")
    return sample, frequency


def check_raw(sample: Any, name: str, way_out: str, of_numbers: bool = True) -> None:
    """Warns of value_counts() in place of raw values, unless they must be numbers and its labels are not."""
    if is_named_counts(sample) and _has_counted_index(sample, of_numbers):
        message = f"{name} looks like the result of value_counts(), but its counts are taken as raw values"
        warn(
            ReadingWarning,
            f"{message}; for a frequency table, {way_out}; if they are raw, pass its .to_numpy()",
        )


def is_series(candidate: object) -> bool:
    return hasattr(candidate, "iloc") and getattr(candidate, "ndim", None) == 1


def is_named_counts(candidate: Any) -> bool:
    return (
        is_series(candidate) and isinstance(candidate.name, str) and candidate.name in ("count", "proportion")
    )


def has_default_index(series: Any) -> bool:
    index = series.index
    return type(index).__name__ == "RangeIndex" and (index.start, index.step, index.name) == (0, 1, None)


def _has_counted_index(series: Any, of_numbers: bool) -> bool:
    index = series.index
    if has_default_index(series) or (
        of_numbers and getattr(index, "categories", index).dtype.kind not in "biuf"
    ):
        return False
    return bool(index.is_unique) and (
        index.name is not None or len(series) <= _LONGEST_UNNAMED or series.is_monotonic_decreasing
    )
