"""A column of raw values or classes, and perhaps one of their frequencies."""

import re
from array import array
from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import isnan

from ..._errors import GofError, ReadingWarning, warn
from ..._foreign.classes import are_classes, is_class, read_text, shared_words
from ..._text import names
from ..._text.numerals import is_number
from ..quoting import quoted
from .body import Body, without
from .numbers import Numbers
from .reading import Reading, ReadOptions, as_spans
from .table import Table, read_table, transposed
from .text import open_blocks
from .totals import check_for_sum, remove, totals_among


def read_values(
    path: str, options: ReadOptions, is_discrete: bool
) -> tuple[Reading, Sequence[float | str], Sequence[float] | None, Sequence[int]]:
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
        column, frequency = (0, []) if reading.options.all else _choose_columns(table, is_discrete)
        reading.roles = {"values": [column], "frequency": frequency}
        body = Body(table, [column, *frequency])
        columns, classes, lines = _read_columns(table, body)

    table.require_values(len(lines))
    texts = [next(classes) if isnan(value) else "" for value in columns[0]] if classes else []
    if not reading.options.all and (frequency or not classes):
        body.marks.find_at_ends(body.last_rows)
        remove(totals_among(reading, body.marks, lines, columns[-1]), lines, *columns, *filter(None, [texts]))
        check_for_sum(reading, lines, columns[-1])
    elif (
        reading.options.all
        and not body.row_names
        and len(table.preview) > 3
        and table.width > 1
        and table.counts_up(0)
    ):
        reading.note_guess("column 1 is tested too, though it only counts up", "--label 1")
    if (
        classes
        and frequency
        and not options.frequency
        and (odd := [line for line, count in zip(lines, columns[1], strict=True) if count % 1])
    ):
        reading.note_guess(
            f"{reading.shown(frequency[0])} holds counts, though that on line {odd[0]} is not whole",
            reading.as_flag("--column", frequency[0]),
        )
    values = [text or value for text, value in zip(texts, columns[0], strict=True)] if texts else columns[0]
    return reading, values, columns[1] if frequency else None, lines


def _may_run_across(table: Table) -> bool:
    """Whether it could be a row of values or classes above a row of frequencies."""
    return len(table.preview) <= 3 < table.width


def _looks_sideways(table: Table) -> bool:
    rows = [cells for _, cells in table.preview]
    is_pair = len(rows) + bool(table.reading.header) == 2 or names.is_a(rows[-1][0], names.OBSERVED)
    return (
        _may_run_across(table)
        and is_pair
        and not table.reading.is_across
        and sum(map(is_number, rows[-1])) > 2
    )


def _choose_columns(table: Table, is_discrete: bool) -> tuple[int, list[int]]:
    """The column of the values, and that of their frequencies if there is one."""
    options = table.reading.options
    frequency = [] if options.frequency is None else [table.named(options.frequency)]
    if options.column is not None:
        column = table.named(options.column)
    elif _looks_sideways(table):
        raise GofError(
            "for values above their frequencies, use --across; if every cell is a value, use --all"
        )
    elif classes := _columns_of_classes(table, frequency, is_discrete):
        return classes[0], classes[1:]
    else:
        column = _only_column(table, frequency)
    if not frequency:
        _check_for_frequencies(table, column)
    return column, frequency


def _columns_of_classes(table: Table, frequency: list[int], is_discrete: bool) -> list[int]:
    """A column of classes, if the table has one; and beside distinct classes, that of their counts."""
    reading, others = table.reading, [column for column in table.columns[:50] if not table.is_index(column)]
    for column in [column for column in others if column not in frequency]:
        labels = [text for text in table.texts(column) if text.lower() not in names.MISSING]
        numeric = [other for other in others if other != column and table.is_numeric(other)]
        named = [other for other in numeric if names.is_a(table.name(other), names.COUNT)]
        counts = list(filter(table.could_count, numeric))
        counts = (
            [other for other in counts if names.is_a(table.name(other), names.OBSERVED)] or named or counts
        )
        if not are_classes(
            labels, bool(frequency) or any(names.is_a(table.name(other), names.OBSERVED) for other in counts)
        ):
            continue
        if frequency or len(others) == 1:
            return [column, *frequency]
        flag = reading.as_flag("--column", column)
        # Counts for "Week 1-2" are more often what a discrete model describes than their frequencies.
        are_periods = is_discrete and any(place == "before" for _, place in shared_words(labels))
        if counts and 4 * len(set(labels)) > 3 * len(labels) and not are_periods:
            if len(counts) > 1:
                raise GofError(f"{table.describe()}; give {flag}, and name its counts with --frequency")
            return [column, *counts]
        if counts and (named or are_periods):
            reading.note_guess(
                f"the classes in {reading.shown(column)} are not used",
                f"{flag} {reading.as_flag('--frequency', counts[0])}",
            )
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


def _read_columns(
    table: Table, body: Body
) -> tuple[list["array[float]"], Iterator[str] | None, "array[int]"]:
    """The values and any frequencies. A class is NaN there, and its text comes in the second result."""
    reading, has_frequency = table.reading, bool(table.reading.roles["frequency"])
    numbers, lines, classes = Numbers(table, whole_column=1 if has_frequency else None), array("I"), []
    columns, missing = [array("d") for _ in range(1 + has_frequency)], reading.missing(names.MISSING)
    # Beside classes, a number may have their unit too, and % is then no more than that.
    has_classes = any(is_class(text, body.shared) for text in table.texts(reading.roles["values"][0]))
    read_class = lru_cache(maxsize=1024)(
        lambda text: read_text(text, body.shared) if has_classes else is_class(text) and "%" not in text
    )
    odd: list[tuple[int, str]] = []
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
        readable = [["" if "%" in text else text for text in cells[0]], *cells[1:]] if has_classes else cells
        block, unread = zip(*numbers.read(block_lines, readable), strict=True)
        gaps, faults = [], []
        for at in sorted(set().union(*unread)):
            line, texts = (
                block_lines[at],
                [each[at].strip() for each, values in zip(cells, block, strict=True) if isnan(values[at])],
            )
            has_class = isnan(block[0][at]) and bool(read_class(texts[0]))
            # A table of classes can do without a row such as Unknown, or a first one that has no count.
            is_spare = (
                has_classes
                and has_frequency
                and (line == table.preview[0][0] if has_class else not any(map(str.isdigit, cells[0][at])))
            )
            if has_class and len(texts) == 1:
                classes.append(_with_points(texts[0], reading))
            elif (reason := _reason_to_skip(texts[has_class], missing, has_frequency)) and reading.leave_out(
                reason, [line]
            ):
                gaps.append(at)
            elif is_spare and reading.leave_out("unreadable", [line]):
                gaps.append(at)
                odd.append((line, texts[has_class]))
            else:
                faults.append((line, texts[has_class]))
        if faults:
            seen = {text.strip() for each in cells for text in each if text.strip().lower() in missing}
            raise GofError(_words_for_faults(faults, seen, table, body))
        if gaps:
            block_lines = without(block_lines, gaps)
            remove(gaps, *block)
        lines.extend(block_lines)
        for column, values in zip(columns, block, strict=True):
            column.extend(values)
    if odd:
        spans = as_spans([line for line, _ in odd])
        reading.guesses.append(
            f"line {odd[0][0]} is left out for its {odd[0][1]!r:.40}; mend it, or confirm with --drop {spans}"
        )
    return columns, iter(classes) if classes else None, lines


def _with_points(text: str, reading: Reading) -> str:
    """The library reads the 1.000 of a class as one, so --decimal comma must be applied first."""
    return text.replace(".", "").replace(",", ".") if reading.options.decimal == "comma" else text


def _reason_to_skip(text: str, missing: set[str], has_frequency: bool) -> str:
    if text.lower() in missing:
        return "no value"
    return "total" if has_frequency and names.is_a(text, names.TOTAL) else ""


def _words_for_faults(
    faults: list[tuple[int, str]], usual_missing: set[str], table: Table, body: Body
) -> str:
    """Names the first cell that is no number, and one flag that deals with all those seen."""
    line, text = faults[0]
    if table.reading.options.all and not table.is_numeric(0) and text in table.texts(0) and table.width > 1:
        way_out = "if column 1 names the rows, use --label 1"
    elif above := body.lines_above_data(line):
        way_out = f"if it is above the data, use --drop {above}"
    elif len(text.split()) > 1 and all(map(is_number, text.split())):
        way_out = "if every cell is a value, use --all"
    elif re.search(r"[\d,]", text) or not text:
        way_out = f"mend it, or to do without that row, use --drop {as_spans([line for line, _ in faults])}"
    else:
        # --missing takes the place of the usual words, so those that occur are named too.
        words = sorted({each for _, each in faults if not re.search(r"[\d,]", each)} | usual_missing - {""})
        way_out = f"mend it, or if it stands for no value, use --missing={quoted(','.join(words[:20]))}"
    return f"line {line}: the value {text!r:.40} is not a number; {way_out}"
