"""The input of fit: raw values or classes, and perhaps their frequencies."""

from array import array
from collections.abc import Sequence
from math import isnan

from .plan import Plan, ReadOptions, guess
from .report import Report
from .source import open_rows


def read_values(
    path: str, options: ReadOptions, is_discrete: bool
) -> tuple[Report, Sequence[float | str], Sequence[float] | None]:
    """The values, with any classes as text, and their frequencies if the file has them."""
    lines, values, frequencies, classes = array("I"), array("d"), array("d"), list[str]()
    with open_rows(path, Plan("fit", options, is_discrete)) as rows:
        for block in rows:
            lines.extend(block.lines)
            values.extend(block.numbers[0])
            for counts in block.numbers[1:]:
                frequencies.extend(counts)
            classes += [_with_decimal_points(block.texts[0][at], options) for at in block.nan_positions(0)]

    report = rows.report
    report.lines = lines
    if not classes:
        return report, values, frequencies or None
    if options.frequency is None:
        fractions = (line for line, count in zip(lines, frequencies, strict=False) if count % 1)
        if line := next(fractions, None):
            report.warn(guess("fractional frequency", column=rows.plan.roles.frequency[0], line=line))
    next_class = iter(classes).__next__
    return report, [next_class() if isnan(value) else value for value in values], frequencies or None


def _with_decimal_points(padded: str, options: ReadOptions) -> str:
    """The library reads the 1.000 of a class as one, so --decimal comma must be applied first."""
    text = padded.strip()
    return text.replace(".", "").replace(",", ".") if options.decimal == "comma" else text
