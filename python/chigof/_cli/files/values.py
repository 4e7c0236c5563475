"""A column of raw values, and perhaps one of their frequencies."""

from array import array
from collections.abc import Callable, Sequence
from math import isnan

from ..._errors import GofError
from . import names
from .body import Body
from .lines import Lines, without
from .numbers import Numbers
from .reading import Reading, Wishes
from .rows import Row, cell
from .table import Table, read_table
from .text import open_blocks
from .totals import check_for_sum, find_totals, remove


def read_values(
    path: str, wishes: Wishes
) -> tuple[Reading, Sequence[float], Sequence[float] | None, Callable[[int], int | None]]:
    """The values, their frequencies if they have any, and the line of each."""
    reading = Reading(wishes)
    with open_blocks(path, reading) as blocks:
        table = read_table(
            blocks, reading, "fit", lambda name: names.is_asked_for(name, wishes.column, wishes.frequency)
        )
        frequency = [] if wishes.frequency is None else [table.named(wishes.frequency)]
        column = _only_column(table, frequency) if wishes.column is None else table.named(wishes.column)
        if frequency == [column]:
            raise GofError("--column and --frequency name the same column")
        reading.roles = {"values": [column], "frequency": frequency}
        if not frequency:
            _check_for_frequencies(table, column)
        body = Body(table, [column, *frequency])
        columns, lines = _read_columns(table, body)

    reading.note_missing()
    if not len(lines):
        raise GofError(f"the column has no values, from line {table.preview[0][0]} on")
    remove(find_totals(reading, columns[-1], lines, _suspects(table, body.last_rows, lines)), lines, *columns)
    check_for_sum(reading, lines, columns[-1])
    return reading, columns[0], columns[1] if frequency else None, lines.get


def _only_column(table: Table, frequency: list[int]) -> int:
    others = [column for column in table.columns if column not in frequency]
    numeric = [
        column
        for column in others
        if table.is_numeric(column) and (len(others) == 1 or not table.is_index(column))
    ]
    if len(numeric) == 2 and table.counts_up(numeric[0]) and not table.is_whole(numeric[1]):
        index = numeric.pop(0)
        table.reading.doubt(
            f"{table.reading.shown(index)} only numbers the rows", table.reading.as_flag("--column", index)
        )
    if len(numeric) != 1:
        way_out = "name one with --column" + ", and any frequencies with --frequency" * (
            len(numeric) == 2 and not frequency
        )
        raise GofError(f"{len(numeric)} columns hold measurements, and {table.describe()}; {way_out}")
    if len(others) > 1 and table.counts_up(numeric[0]) and not frequency:
        table.reading.doubt(
            f"{table.reading.shown(numeric[0])} is tested, though it only counts up", "--column"
        )
    return numeric[0]


def _check_for_frequencies(table: Table, column: int) -> None:
    """Distinct values beside whole numbers may be a frequency table."""
    values, reading = table.numbers(column), table.reading
    is_sorted = values in (sorted(values), sorted(values, reverse=True))
    for other in table.columns[:50] if len(set(values)) == len(values) else []:
        counts = table.numbers(other)
        could_count = table.is_numeric(other) and all(n >= 0 and n.is_integer() for n in counts)
        is_likely = names.is_a(table.name(other), names.OBSERVED) or (
            is_sorted and not table.counts_up(other)
        )
        if other != column and could_count and is_likely and not table.is_index(other):
            reading.doubt(f"{reading.shown(other)} is not used", reading.as_flag("--frequency", other))
            return


def _read_columns(table: Table, body: Body) -> tuple[list["array[float]"], Lines]:
    reading, has_frequency = table.reading, bool(table.reading.roles["frequency"])
    numbers, lines = Numbers(table, whole_column=1 if has_frequency else None), Lines()
    columns, missing = [array("d") for _ in range(1 + has_frequency)], reading.missing(names.MISSING)
    for block_lines, cells in body:
        if reading.wishes.missing is not None:
            cells = [["" if text.strip().lower() in missing else text for text in each] for each in cells]
        block, unread = zip(*numbers.read(block_lines, cells), strict=True)
        if gaps := sorted(set().union(*unread)):
            for at in gaps:
                text = next(each[at] for each, values in zip(cells, block, strict=True) if isnan(values[at]))
                _leave_out(reading, block_lines[at], text.strip(), missing)
            block_lines = without(block_lines, gaps)
            remove(gaps[::-1], *block)
        lines.extend(block_lines)
        for column, values in zip(columns, block, strict=True):
            column.extend(values)
    return columns, lines


def _leave_out(reading: Reading, line: int, text: str, missing: set[str]) -> None:
    if text.lower() in missing:
        reading.leave_out("no value", [line])
    elif names.is_a(text, names.TOTAL) and reading.roles["frequency"]:
        reading.leave_out("total", [line])
    else:
        raise GofError(
            f"line {line}: the value {text!r:.40} is not a number; mend it, or use --missing or --drop {line}"
        )


def _suspects(table: Table, last_rows: list[Row], lines: Lines) -> dict[int, str]:
    """The first row and the last ones, as far as their other cells call them totals or the like."""
    read = [column for columns in table.reading.roles.values() for column in columns]
    usual = [cells for _, cells in table.preview[1 : max(len(table.preview) - len(last_rows), 4)]]

    def kind(cells: list[str]) -> str | None:
        for column, text in enumerate(cells[:50]):
            if column not in read and all(cell(other, column) != text for other in usual):
                if names.is_a(text, names.TOTAL) or names.is_a(text, names.SUMMARY):
                    return "total" if names.is_a(text, names.TOTAL) else "summary"
                if not column and not text:
                    return "blank"
        return None

    positions = {lines[at]: at for at in (0, *range(max(len(lines) - len(last_rows), 0), len(lines)))}
    suspects = {}
    for rows in (table.preview[:1], last_rows[::-1]):
        for line, cells in rows:
            if (found := kind(cells)) is None:
                break
            if line in positions:
                suspects[positions[line]] = found
    return suspects
