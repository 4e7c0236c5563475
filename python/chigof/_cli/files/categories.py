"""A raw column of categories, counted in memory that follows their number alone."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import islice, takewhile
from typing import Any

from ..._errors import GofError
from ..._text import names
from ..._text.numerals import is_number, to_number
from ..quoting import quoted
from .body import Body
from .numbers import Numbers
from .reading import Reading, ReadOptions, as_spans
from .rows import cell
from .table import Table, read_table
from .text import open_blocks
from .totals import Suspect, find_totals

# "None" and "-" are often real answers.
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "<na>"}
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*[mK]")
_DECORATION = re.compile(r"</?\w+>|\*\*|`|\s|[.,;:!]$")


def read_categories(path: str, options: ReadOptions) -> tuple[Reading, dict[str, float]]:
    """The count of each label, in the order of their numbers or else of the alphabet."""
    reading = Reading("tally", options)
    reading.weights = None if options.expected == "equal" else options.expected
    with open_blocks(path, reading) as blocks:
        table = read_table(
            blocks, reading, lambda name: names.is_asked_for(name, options.column, options.frequency)
        )
        frequency = [] if options.frequency is None else [table.named(options.frequency)]
        column = _only_column(table, frequency) if options.column is None else table.named(options.column)
        reading.roles = {"label": [column], **({"frequency": frequency} if frequency else {})}
        body = Body(table, [column, *frequency])
        counts = _count(table, body)

    table.require_values(len(counts))
    _check_lines(table, body, column, counts)
    _check_labels(table, column, counts)
    values = {label: to_number(label) for label in counts}
    order = (
        sorted(counts)
        if None in values.values()
        else sorted(counts, key=lambda label: (values[label], label))
    )
    return reading, {label: counts[label] for label in order}


def _count(table: Table, body: Body) -> dict[str, float]:
    reading, counts = table.reading, dict[str, float]()
    missing, numbers = reading.missing(_MISSING), Numbers(table, whole_column=0)
    # The rows that may be totals, with their labels; and the sum and the number of all rows.
    suspects, whole, rows = dict[Suspect, str](), 0.0, 0
    for lines, (cells, *frequencies) in body:
        weights = _read_frequencies(numbers, lines, frequencies[0]) if frequencies else None
        found: Any = Counter(cells)
        if weights is not None:
            found = dict.fromkeys(found, 0.0)
            for line, text, weight in zip(lines, cells, weights, strict=True):
                if line in body.marks.by_line and not reading.options.keeps(line):
                    suspects[Suspect(line, body.marks.by_line[line], weight, whole)] = text
                found[text] += weight
                whole, rows = whole + weight, rows + 1
        if gaps := {text for text in found if text.strip().lower() in missing}:
            places = [at for at, text in enumerate(cells) if text in gaps]
            reading.leave_out("no value", [lines[at] for at in places])
            for text in gaps:
                del found[text]
            for at in (
                [at for at in places if reading.options.keeps(lines[at])] if reading.options.keep else []
            ):
                found[cells[at]] = found.get(cells[at], 0) + (1 if weights is None else weights[at])
        for text, count in found.items():
            counts[_label(text)] = counts.get(_label(text), 0) + count
    # A last row that is named a total is no category, whatever it adds up to. A raw one counted as 1.
    line, last = body.last_rows[-1] if body.last_rows and not reading.options.all else (0, [""])
    is_new = all(row[0] != last[0] for at, row in table.preview if at != line)
    closing = line if is_new and names.kind_of_total(last[0]) and not reading.options.keeps(line) else 0
    if closing and not reading.options.frequency:
        suspects[Suspect(line, last[0], 1, 0)], whole = (
            cell(last, reading.roles["label"][0]),
            sum(counts.values()),
        )
    totals = find_totals(reading, list(suspects), whole, rows, closing)
    for suspect, label in (
        (suspect, _label(text)) for suspect, text in suspects.items() if suspect.line in totals
    ):
        if label in counts:
            counts[label] -= suspect.value
            if abs(counts[label]) <= 1e-9 * suspect.value:
                del counts[label]
    return counts


def _read_frequencies(numbers: Numbers, lines: Sequence[int], cells: list[str]) -> Sequence[float]:
    ((weights, unread),) = numbers.read(lines, [cells])
    for at in unread[:1] or [at for at, weight in enumerate(weights) if weight < 0][:1]:
        raise GofError(f"line {lines[at]}: the frequency {cells[at].strip()!r:.40} is no count; mend it")
    return weights


def _label(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(_COLOUR_CODE.sub("", text).split()))


def _only_column(table: Table, frequency: list[int]) -> int:
    columns = [column for column in table.columns if column not in frequency]
    if table.reading.options.all:
        return 0
    if len(columns) > 1:
        columns = [column for column in columns if not (table.is_index(column) or table.counts_up(column))]
    if len(columns) != 1:
        way_out = "name one with --column"
        if not frequency and len({table.is_numeric(column) for column in columns}) > 1:
            way_out += ", and any counts with --frequency"
        elif not frequency:
            way_out += ", or take every cell with --all"
        raise GofError(f"the file has {table.width} columns, and {table.describe()}; {way_out}")
    return columns[0]


def _check_lines(table: Table, body: Body, column: int, counts: dict[str, float]) -> None:
    """Says what suggests that a line was wrongly taken for data, or wrongly left out."""
    reading = table.reading
    if reading.options.all:
        return
    if reading.header and table.name(column) in counts and reading.options.header is None:
        repeats = [line for line, cells in table.preview if cells == reading.header]
        reading.note_guess(
            f"the name {table.name(column)!r} is among the labels too",
            f"--drop {as_spans(repeats)} for a repeated header, or --no-header" if repeats else "--no-header",
        )
    # A survey's export has further rows of headings, each with words of its own.
    rare = list(takewhile(lambda row: counts.get(_label(cell(row[1], column))) == 1, table.preview[:4]))
    if reading.header and table.width > 1 and 0 < len(rare) < 4 and not reading.options.keeps(rare[0][0]):
        numeric = [other for other in table.columns[:50] if table.is_numeric(other)]
        is_all_else_common = sum(count < 5 for count in counts.values()) == len(rare) < len(counts)
        rare = [row for row in rare if is_all_else_common or numeric]
        if lines := [
            line for line, cells in rare if not any(is_number(cell(cells, other)) for other in numeric)
        ]:
            reading.note_guess(
                f"line {lines[0]} is data, though it looks like a second header", f"--drop {as_spans(lines)}"
            )
    # In a single column, a comment or a rule among the data may be one of the categories.
    for reason in sorted({"comment", "rule"} & reading.left_out.keys()) if table.width == 1 else []:
        _, first, last, _ = reading.left_out[reason]
        end = body.last_rows[-1][0] if body.last_rows else last
        if among_data := [line for line in [*first, last] if table.preview[0][0] < line < end]:
            reading.note_guess(f"line {among_data[0]} is left out as a {reason}", reading.keep_flag(reason))


def _check_labels(table: Table, column: int, counts: dict[str, float]) -> None:
    """Says what suggests that the labels are not the classes that were meant."""
    reading, first_labels = table.reading, list(islice(counts, 20))
    if reading.options.all:
        starts = [cells[0] for _, cells in table.preview]
        if len(starts) > 2 and all(counts.get(text) == 1 for text in starts):
            are_offsets = all(re.fullmatch(r"0[\da-f]{5,}:?", text) for text in starts)
            what, flag = ("offsets", "--bytes on the file itself") if are_offsets else ("names", "--label 1")
            reading.note_guess(f"the {what} that start the lines are counted too", flag)
    elif not reading.options.frequency:
        named = [
            each
            for each in table.columns[:50]
            if names.is_a(table.name(each), names.COUNT) and each != column
        ]
        if counted := list(filter(table.could_count, named)):
            reading.note_guess(
                f"{reading.shown(counted[0])} is not used", reading.as_flag("--frequency", counted[0])
            )
        elif table.width == 1 and sum(map(_is_several_values, first_labels)) >= max(len(first_labels) - 1, 1):
            # If whole lines were misread, the other guesses, such as the header, would only distract.
            reading.guesses.clear()
            titles = table.name(column).split()
            is_table = (
                len(titles) == len(first_labels[0].split())
                and not any(map(is_number, titles))
                and titles[0] not in " ".join(first_labels).split()
            )
            flag = f"--column {quoted(titles[0])}, or another of its names" if is_table else "--all"
            reading.note_guess("each line is one label, though it looks like several values", flag)
        elif max(counts.values()) == 1:
            reading.note_guess("each row is one observation, though no label repeats", "chigof counts")
    seen: dict[object, str] = {}
    for label in counts:
        value, bare = to_number(label), _DECORATION.sub("", unicodedata.normalize("NFKC", label).casefold())
        if (twin := seen.setdefault(bare if value is None else value, label)) != label:
            reading.note_guess(f"{twin!r:.40} and {label!r:.40} are two classes", "one spelling in the file")
            break


def _is_several_values(label: str) -> bool:
    parts = label[:200].split()
    return len(parts) > 2 and all(len(part) <= 2 or is_number(part) for part in parts[:-1])
