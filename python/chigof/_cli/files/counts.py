"""A table of labels, observed counts and perhaps expected ones."""

import re
from array import array
from collections.abc import Callable, Sequence

from ..._errors import GofError, TotalsWarning, warn
from ..numerals import odd_total
from . import names
from .body import Body
from .lines import Lines
from .numbers import Numbers
from .reading import Reading, Wishes
from .roles import assign_roles, runs_across
from .table import Table, read_table, transposed
from .text import open_blocks
from .totals import check_for_sum, find_totals, remove

_MAY_BE_TOTAL = re.compile("total|sum|all", re.IGNORECASE)
_JOINT = " / "


def read_counts(
    path: str, wishes: Wishes
) -> tuple[Reading, dict[str, float] | Sequence[float], Sequence[float] | None, Callable[[int], int | None]]:
    """The observed counts, by label if there are labels; the expected ones; and each class's line."""

    def is_wanted(name: str) -> bool:
        if wishes.column is None:
            return names.is_a(name, names.OBSERVED)
        return names.is_asked_for(name, wishes.column)

    reading = Reading(wishes)
    try:
        with open_blocks(path, reading) as blocks:
            table = read_table(blocks, reading, "counts", is_wanted)
            if runs_across(table):
                table = transposed(table, is_wanted)
            assign_roles(table)
            labels, columns, lines = _read_columns(table)
        _check(table, columns)
        observed = _by_label(labels, columns[0], lines) if labels else columns[0]
    except GofError as error:
        raise GofError(reading.worded(str(error))) from None
    return reading, observed, columns[1] if len(columns) > 1 else None, lines.get


def _read_columns(table: Table) -> tuple[list[str], list["array[float]"], Lines]:
    roles, numbers, lines = table.reading.roles, Numbers(table, whole_column=0), Lines()
    places = [*roles["observed"], *roles["expected"]]
    labels: list[str] = []
    columns = [array("d") for _ in places]
    faults: dict[tuple[int, int], str] = {}
    suspects: dict[int, str] = {}
    body = Body(table, [*places, *roles["label"]])
    for block_lines, cells in body:
        first = len(lines)
        lines.extend(block_lines)
        for place, (values, unread) in enumerate(numbers.read(block_lines, cells[: len(places)])):
            columns[place].extend(values)
            if len(faults) < 1000:
                faults |= {(first + at, place): cells[place][at] for at in unread}
        parts = [list(map(str.strip, each)) for each in cells[len(places) :]]
        own = (
            parts[0]
            if len(parts) == 1
            else [_JOINT.join(filter(None, each)) for each in zip(*parts, strict=True)]
        )
        labels += own
        if _MAY_BE_TOTAL.search("\n".join(own)):
            suspects |= {first + at: "total" for at, label in enumerate(own) if _is_total(label)}

    # A total may be named in a column that is not read, or not at all.
    for at, (line, cells_of_row) in [
        (0, table.preview[0]),
        *((len(lines) - 1, row) for row in body.last_rows[-1:]),
    ]:
        if len(lines) and lines[at] == line and any(map(_is_total, cells_of_row)):
            suspects[at] = "total"
        elif labels and not labels[at]:
            suspects[at] = "blank"
    counted = [fault for fault in sorted(faults) if not fault[1]]
    totals = [] if counted else find_totals(table.reading, columns[0], lines, suspects)
    # A row of totals may have no expected count.
    for at, place in [fault for fault in sorted(faults) if fault[0] not in totals][:1]:
        what, text = "expected" if place else "observed", faults[at, place].strip()
        raise GofError(
            f"line {lines[at]}: the {what} count is {text!r:.40}, not a number; "
            f"mend it, or use --drop {lines[at]}"
        )
    remove(totals, lines, *columns, *filter(None, [labels]))
    check_for_sum(table.reading, lines, *columns)
    return labels, columns, lines


def _is_total(label: str) -> bool:
    return _MAY_BE_TOTAL.search(label) is not None and any(
        names.is_a(part, names.TOTAL) for part in label.split(_JOINT)
    )


def _check(table: Table, columns: list["array[float]"]) -> None:
    """Says if the counts look like raw values, or the expected shares like too few."""
    reading, observed = table.reading, columns[0]
    is_plain = (
        all(map(table.is_index, reading.roles["label"])) and len(columns) == 1 and reading.weights is None
    )
    is_named = names.is_a(table.name(reading.roles["observed"][0]), names.OBSERVED)
    if (
        is_plain
        and not is_named
        and len(observed) > 12
        and 2 * len(set(observed[:1000])) <= len(observed[:1000])
    ):
        reading.doubt(
            f"each of the {len(observed)} rows is the count of a class, not a raw value", "chigof tally"
        )
    for column in reading.roles["expected"]:
        are_percentages = all(text.endswith("%") for text in table.texts(column))
        in_hundreds = (
            not are_percentages
            and bool(re.search("%|perc|pct", table.name(column).lower()))
            and sum(columns[1]) > 2
        )
        if message := odd_total(
            [share / 100 for share in columns[1]] if in_hundreds else columns[1],
            are_percentages or in_hundreds,
        ):
            warn(TotalsWarning, message)


def _by_label(labels: list[str], observed: Sequence[float], lines: Lines) -> dict[str, float]:
    counts = dict(zip(labels, observed, strict=True))
    if len(counts) == len(labels):
        return counts
    first_seen: dict[str, int] = {}
    at = next(at for at, label in enumerate(labels) if first_seen.setdefault(label, at) != at)
    raise GofError(
        f"line {lines[at]}: the label {labels[at]!r:.40} is on line {lines[first_seen[labels[at]]]} too; "
        "add them up, name all label columns with --label, or count raw rows with chigof tally"
    )
