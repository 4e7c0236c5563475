"""Rows that sum up the others."""

from collections.abc import Sequence
from math import fsum, isclose, isfinite
from typing import Any

from .lines import Lines
from .reading import Reading


def find_totals(
    reading: Reading, values: Sequence[float], lines: Lines, suspects: dict[int, str]
) -> list[int]:
    """The positions, falling, of the `suspects` that are no data.

    A suspect is a "total" by its name; "all" by a name that a class could have too; a "blank"
    without a name; or a "summary" such as a mean. Only a total is left out without a doubt.
    """
    suspects = {at: kind for at, kind in sorted(suspects.items()) if not reading.options.keeps(lines[at])}
    whole = sum(values)
    if not isfinite(whole):
        return []
    rest, found, start = whole - sum(values[at] for at in suspects), [], 0
    for at, kind in suspects.items():
        is_named = kind in ("total", "all")
        line, tolerance = lines[at], 1e-3 if is_named else 1e-9
        # A subtotal is the sum since the last one.
        sums = [rest, fsum(values[start:at])] if is_named and 1 < at - start < 100_000 else [rest]
        is_sum = len(values) > 2 and any(isclose(values[at], each, rel_tol=tolerance) for each in sums)
        if is_sum or kind == "summary":
            what = "a summary" if kind == "summary" else "the total"
            found.append(at)
            reading.leave_out(what.split()[1], [line])
            if kind != "total" and len(found) <= 3:
                reading.note_guess(f"line {line} is {what} of other rows", f"--keep {line}")
        elif is_named:
            reading.note_guess(
                f"line {line} is named a total but is not the sum of the others, so it is data",
                f"--drop {line}",
            )
        start = at + 1
    return found[::-1]


def check_for_sum(reading: Reading, lines: Lines, values: Sequence[float], *others: Sequence[float]) -> None:
    """Says if a row that was kept is the sum of the rest, in the `others` columns too."""
    if len(values) < 3 or not isclose(2 * (largest := max(values)), sum(values), rel_tol=1e-6):
        return
    at = values.index(largest)
    is_sum = min(values) >= 0 and all(isclose(2 * other[at], sum(other), rel_tol=0.01) for other in others)
    if is_sum and sum(map(bool, values[:1000])) > 2 and not reading.options.keeps(lines[at]):
        reading.note_guess(
            f"line {lines[at]} equals the sum of the others, but is kept as data", f"--drop {lines[at]}"
        )


def remove(positions: list[int], *columns: Any) -> None:
    for column in columns:
        for at in positions:
            del column[at]
