"""A column of raw values or classes, and perhaps one of their frequencies."""

import re
import shlex
from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from math import isnan

from ..._errors import GofError, ReadingWarning, warn
from ..._foreign.classes import are_classes, is_class
from ..numerals import is_number
from . import names
from .body import Body
from .lines import Lines, without
from .numbers import Numbers
from .reading import Reading, ReadOptions
from .rows import Row, cell
from .table import Table, read_table, transposed
from .text import open_blocks
from .totals import check_for_sum, find_totals, remove


def read_values(
    path: str, options: ReadOptions
) -> tuple[Reading, Sequence[float | str], Sequence[float] | None, Callable[[int], int | None]]:
    """The values, with any classes as text; their frequencies if they have any; and the line of each."""

    def is_wanted(name: str) -> bool:
        return names.is_asked_for(name, options.column, options.frequency)

    reading = Reading("fit", options)
    with open_blocks(path, reading) as blocks:
        table = read_table(blocks, reading, is_wanted)
        if options.across and _may_run_across(table):
            table = transposed(table, is_wanted)
        elif options.across is not None:
            warn(ReadingWarning, "--across and --down are for a table of two or three rows, and are ignored")
        column, frequency = (0, []) if reading.options.all else _choose_columns(table)
        reading.roles = {"values": [column], "frequency": frequency}
        body = Body(table, [column, *frequency])
        columns, classes, lines = _read_columns(table, body)

    reading.note_missing()
    if not len(lines):
        raise GofError(f"the column has no values, from line {table.preview[0][0]} on")
    if not reading.options.all and (frequency or not classes):
        suspects = _suspects(table, body.last_rows, lines)
        remove(find_totals(reading, columns[-1], lines, suspects), lines, *columns)
        check_for_sum(reading, lines, columns[-1])
    values: Sequence[float | str] = columns[0]
    if classes:
        values = [next(classes) if isnan(value) else value for value in columns[0]]
    return reading, values, columns[1] if frequency else None, lines.get


def _may_run_across(table: Table) -> bool:
    """Whether it could be a row of values or classes above a row of frequencies."""
    return len(table.preview) <= 3 < table.width


def _choose_columns(table: Table) -> tuple[int, list[int]]:
    """The column of the values, and that of their frequencies if there is one."""
    options = table.reading.options
    frequency = [] if options.frequency is None else [table.named(options.frequency)]
    if options.column is not None:
        column = table.named(options.column)
    elif classes := _columns_of_classes(table, frequency):
        return classes[0], classes[1:]
    else:
        column = _only_column(table, frequency)
    if frequency == [column]:
        raise GofError("--column and --frequency name the same column")
    if not frequency:
        _check_for_frequencies(table, column)
    return column, frequency


def _columns_of_classes(table: Table, frequency: list[int]) -> list[int]:
    """A column of classes, if the table has one; and beside distinct classes, that of their counts."""
    others = [column for column in table.columns[:50] if not table.is_index(column)]
    for column in [column for column in others if column not in frequency]:
        labels = [text for text in table.texts(column) if text.lower() not in names.MISSING]
        counts = [other for other in others if other != column and table.could_count(other)]
        named = [other for other in counts if names.is_a(table.name(other), names.OBSERVED)]
        if not are_classes(labels, bool(frequency or named)):
            continue
        if frequency or len(others) == 1:
            return [column, *frequency]
        if len(set(labels)) == len(labels) and counts:
            if len(named or counts) > 1:
                flag = table.reading.as_flag("--column", column)
                raise GofError(f"{table.describe()}; give {flag}, and name its counts with --frequency")
            return [column, *(named or counts)]
    return []


def _only_column(table: Table, frequency: list[int]) -> int:
    others = [column for column in table.columns if column not in frequency]
    numeric = [
        column
        for column in others
        if table.is_numeric(column) and (len(others) == 1 or not table.is_index(column))
    ]
    if len(numeric) == 2 and table.counts_up(numeric[0]) and not table.is_whole(numeric[1]):
        index = numeric.pop(0)
        table.reading.note_guess(
            f"{table.reading.shown(index)} only numbers the rows", table.reading.as_flag("--column", index)
        )
    if len(numeric) != 1:
        way_out = "name one with --column"
        if len(numeric) == 2 and not frequency:
            way_out += ", and any frequencies with --frequency"
        if len(numeric) == len(others) > 1 and not frequency:
            is_grid = len(numeric) > 2 and not table.reading.header
            way_out = (
                f"if every cell is a value, use --all; else {way_out}" if is_grid else f"{way_out}, or --all"
            )
        if _may_run_across(table) and len(table.preview) + bool(table.reading.header) == 2:
            way_out = f"for values above their frequencies, use --across; else {way_out}"
        raise GofError(
            f"{'several' if numeric else 'no'} columns hold measurements, and {table.describe()}; {way_out}"
        )
    if len(others) > 1 and table.counts_up(numeric[0]) and not frequency:
        table.reading.note_guess(
            f"{table.reading.shown(numeric[0])} is tested, though it only counts up", "--column"
        )
    return numeric[0]


def _check_for_frequencies(table: Table, column: int) -> None:
    """Distinct values beside whole numbers may be a frequency table."""
    values, texts, reading = table.numbers(column), table.texts(column), table.reading
    is_sorted = values in (sorted(values), sorted(values, reverse=True))
    for other in (
        table.columns[:50]
        if len(set(values)) == len(values) and (values or len(set(texts)) == len(texts))
        else []
    ):
        is_likely = names.is_a(table.name(other), names.OBSERVED) or (
            is_sorted and not table.counts_up(other) and len(set(table.texts(other))) > 1
        )
        if other != column and is_likely and table.could_count(other):
            reading.note_guess(f"{reading.shown(other)} is not used", reading.as_flag("--frequency", other))
            return


def _read_columns(table: Table, body: Body) -> tuple[list["array[float]"], Iterator[str] | None, Lines]:
    """The values and any frequencies. A class is NaN there, and its text comes in the second result."""
    reading, has_frequency = table.reading, bool(table.reading.roles["frequency"])
    numbers, lines, classes = Numbers(table, whole_column=1 if has_frequency else None), Lines(), []
    columns, missing = [array("d") for _ in range(1 + has_frequency)], reading.missing(names.MISSING)
    read_class = lru_cache(maxsize=1024)(is_class)
    for block_lines, cells in body:
        if reading.options.missing is not None:
            is_data = list(map(reading.options.keeps, block_lines))
            cells = [
                [
                    text if kept or text.strip().lower() not in missing else ""
                    for text, kept in zip(each, is_data, strict=True)
                ]
                for each in cells
            ]
        block, unread = zip(*numbers.read(block_lines, cells), strict=True)
        gaps, faults = [], []
        for at in sorted(set().union(*unread)):
            line, texts = (
                block_lines[at],
                [each[at].strip() for each, values in zip(cells, block, strict=True) if isnan(values[at])],
            )
            has_class = isnan(block[0][at]) and read_class(texts[0])
            if has_class and len(texts) == 1:
                classes.append(_with_points(texts[0], reading))
            elif (reason := _reason_to_skip(texts[has_class], missing, has_frequency)) and reading.leave_out(
                reason, [line]
            ):
                gaps.append(at)
            else:
                faults.append((line, texts[has_class]))
        if faults:
            seen = {text.strip() for each in cells for text in each if text.strip().lower() in missing}
            raise GofError(_words_for_faults(faults, seen, body))
        if gaps:
            block_lines = without(block_lines, gaps)
            remove(gaps[::-1], *block)
        lines.extend(block_lines)
        for column, values in zip(columns, block, strict=True):
            column.extend(values)
    return columns, iter(classes) if classes else None, lines


def _with_points(text: str, reading: Reading) -> str:
    """The library reads the 1.000 of a class as one, so --decimal comma must be applied first."""
    return text.replace(".", "").replace(",", ".") if reading.options.decimal == "comma" else text


def _reason_to_skip(text: str, missing: set[str], has_frequency: bool) -> str:
    if text.lower() in missing:
        return "no value"
    return "total" if has_frequency and names.is_a(text, names.TOTAL) else ""


def _words_for_faults(faults: list[tuple[int, str]], usual_missing: set[str], body: Body) -> str:
    """Names the first cell that is no number, and one flag that deals with all those seen."""
    line, text = faults[0]
    if above := body.lines_above_data(line):
        way_out = f"if it is above the data, use --drop {above}"
    elif len(text.split()) > 1 and all(map(is_number, text.split())):
        way_out = "if every cell is a value, use --all"
    elif re.search(r"[\d,]", text) or not text:
        way_out = "mend it"
    else:
        # --missing takes the place of the usual words, so those that occur are named too.
        words = sorted({each for _, each in faults if not re.search(r"[\d,]", each)} | usual_missing - {""})
        way_out = f"mend it, or if it stands for no value, use --missing={shlex.quote(','.join(words[:20]))}"
    return f"line {line}: the value {text!r:.40} is not a number; {way_out}"


def _suspects(table: Table, last_rows: list[Row], lines: Lines) -> dict[int, str]:
    """The first row and the last ones, as far as their other cells call them totals or the like."""
    read = [column for columns in table.reading.roles.values() for column in columns]
    usual = [cells for _, cells in table.preview[1 : max(len(table.preview) - len(last_rows), 4)]]

    def kind(cells: list[str]) -> str | None:
        for column, text in enumerate(cells[:50]):
            if column not in read and all(cell(other, column) != text for other in usual):
                if names.is_a(text, names.TOTAL) or names.is_a(text, names.SUMMARY):
                    return names.kind_of_total(text) or "summary"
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
