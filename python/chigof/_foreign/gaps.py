"""Counted integers with gaps. A value that never occurred has no class, so the test cannot miss it."""

from collections.abc import Iterable
from itertools import filterfalse, islice
from typing import Any

from .._errors import ReadingWarning, warn
from .libraries import builtin

_MAX_NAMED = 5


def warn_of_gaps(labels: Iterable[Any], call: str) -> None:
    """Warns if the labels are integers with gaps, and the missing values are fewer than the labels.

    `call` is the call that includes them, with {expected} for the weights and {low} and {high} for the range.
    """
    values = set()
    for label in labels:
        # DataFrame.value_counts() of one column gives tuples of one.
        value = builtin(label[0] if isinstance(label, tuple) and len(label) == 1 else label)
        if not (isinstance(value, int) or (isinstance(value, float) and value.is_integer())):
            return
        values.add(int(value))
    low, high = min(values, default=0), max(values, default=0)
    missing = high - low + 1 - len(values)
    if not 0 < missing < len(values):
        return
    named = ", ".join(map(str, islice(filterfalse(values.__contains__, range(low, high)), _MAX_NAMED)))
    if missing > _MAX_NAMED:
        named += f" and {missing - _MAX_NAMED} more"
    call = call.format(expected=f"dict.fromkeys(range({low}, {high + 1}), 1)", low=low, high=high)
    warn(
        ReadingWarning,
        f"values that never occurred are not tested: {named}; "
        f"if every integer from {low} to {high} is possible, use {call}",
    )
