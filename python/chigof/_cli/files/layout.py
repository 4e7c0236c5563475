"""Which delimiter a file has, and where its header is."""

import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ..._errors import GofError
from ..._foreign.classes import is_class, is_number_or_class, shared_words
from ..._text import names
from ..._text.numerals import is_number, to_number
from .reading import Reading
from .rows import (
    COUNT_FIRST,
    NONE,
    Row,
    cell,
    is_comment,
    is_mostly_values,
    is_rule,
    parse_rows,
    usual_width,
)

# Delimiters, likeliest first. A comma or a space comes late, since it may be part of a number.
_DELIMITERS = ["\t", ";", "|", ",", " "]
# Of a wider table, only so many columns are looked at to tell what they hold.
MOST_COLUMNS = 1000
_WITHHELD = r"[<>≤≥]=? ?[\d.,]+|\*+|\.\.+"
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "none": NONE}


class Layout(NamedTuple):
    delimiter: str
    # The rows from the top of the file, and the place among them of the first row of data.
    rows: list[Row]
    start: int
    has_header: bool


def find_layout(head: list[str], reading: Reading, is_wanted: Callable[[str], bool]) -> Layout:
    """The header is the row that names a wanted column; failing that, the shape of the rows tells."""
    requested, job = reading.options.header, reading.job
    delimiters = _delimiters(head, reading)
    if job == "counts" and len(delimiters) > 1 and not requested and _is_from_uniq(head):
        return Layout(COUNT_FIRST, list(parse_rows(head, COUNT_FIRST)), 0, False)
    readings = {delimiter: _try_rows(head, delimiter, reading) for delimiter in delimiters}
    if not any(readings.values()):
        raise GofError("the file is empty")
    if reading.options.all:
        return _of_all_cells(readings, reading)
    is_raw_categories = job == "tally" and reading.options.frequency is None
    layout = _by_name(readings, is_wanted, job != "tally") if requested is not False else None
    if layout is not None:
        return layout
    layout = _by_repeats(readings, reading) if is_raw_categories else _by_numbers(readings, reading)
    if requested is None or requested == layout.has_header:
        return layout
    return layout._replace(start=layout.start + (1 if requested else -1), has_header=requested)


def _delimiters(head: list[str], reading: Reading) -> list[str]:
    requested = reading.options.delimiter
    if head and (declared := re.fullmatch(r'"?sep=([^"\n])"?\s*', head[0], re.IGNORECASE)):
        requested = requested or declared[1]
        if reading.leave_out("delimiter", [1]):
            head[0] = "\n"
    if requested is None:
        return _DELIMITERS
    if len(delimiter := _NAMED_DELIMITERS.get(requested, requested)) != 1 or delimiter in '"\r\n':
        raise GofError(f"--delimiter is {requested!r}; it must be one character, or tab, space or none")
    return [delimiter]


def _is_from_uniq(head: list[str]) -> bool:
    """Each line is a count, padded to 7 or 4 places, and a label. Unpadded, the label must be words."""
    found = [re.fullmatch(r"( *\d+)(?: (\S.*?)?)?\s*", line[:400]) for line in head if line.strip()]
    pairs = [(each[1], each[2] or "") for each in found if each]
    if len(pairs) < max(len(found), 2) or not any(label for _, label in pairs):
        return False
    if pairs[0][0].startswith(" ") and {len(count) for count, _ in pairs} in ({7}, {4}):
        return not all(is_number(label.split(" ")[-1]) and " " in label for _, label in pairs)
    return not any(re.search(r"[\d\t;|,]", label) for _, label in pairs)


def _try_rows(head: list[str], delimiter: str, reading: Reading) -> list[Row]:
    """Without rules, and without comments but one that could name the columns."""
    try:
        rows = [row for row in parse_rows(head, delimiter) if not is_rule(row[1], delimiter, reading.job)]
    except GofError:
        return []
    uncommented = [row for row in rows if not is_comment(row[1], delimiter)]
    if (
        uncommented
        and (above := [row for row in rows if row[0] < uncommented[0][0]])
        and any(map(is_number, uncommented[0][1]))
    ):
        line, cells = above[-1]
        cells = cells[1:] if delimiter == " " else [cells[0].lstrip("# "), *cells[1:]]
        if len(cells) == usual_width(uncommented) and not any(map(is_number, cells)):
            return [(line, cells), *uncommented]
    return uncommented


def _by_name(
    readings: dict[str, list[Row]], is_wanted: Callable[[str], bool], over_numbers: bool
) -> Layout | None:
    sure, doubtful = [], []
    has_columns = any(
        usual_width(rows) > 1 and not _cuts_decimals(rows) for mark, rows in readings.items() if mark != " "
    )
    for delimiter, rows in readings.items():
        for at, ((_, header), (_, below)) in enumerate(pairwise([*rows, (0, [])])):
            # R writes no name over its row names.
            shift = int(
                len(below) == len(header) + 1 == usual_width(rows[at + 1 :])
                and (len(header) > 1 or delimiter == " ")
            )
            columns = [column + shift for column, name in enumerate(header[:MOST_COLUMNS]) if is_wanted(name)]
            if not columns or (delimiter == " " and usual_width(rows[at:]) != len(header) + shift):
                continue
            # A title or a label may use the name too, but has no number under it.
            is_over_data = any(is_number(cell(below, column)) for column in columns)
            if over_numbers and is_over_data and len(below) <= len(header) + shift:
                sure.append(Layout(delimiter, rows, at + 1, True))
                break
            if not (over_numbers and any(map(is_number, header))) and (len(header) > 1 or not has_columns):
                doubtful.append(Layout(delimiter, rows, at + 1, True))

    def merit(layout: Layout) -> tuple[bool, int]:
        width = len(layout.rows[layout.start - 1][1])
        return width > 1 and layout.delimiter != " ", width

    # A last row is a footnote, unless it is the only one.
    doubtful = [each for each in doubtful if each.start < len(each.rows) or each.start == 1]
    return max(sure or doubtful, key=merit, default=None)


def _by_numbers(readings: dict[str, list[Row]], reading: Reading) -> Layout:
    # Where the delimiter is right, most rows have a number in a cell of its own.
    scores = {mark: sum(any(map(is_number, cells)) for _, cells in rows) for mark, rows in readings.items()}
    is_value: Callable[[str], bool] = is_number
    if reading.job == "fit" and _is_one_column_of_classes(readings):
        shared = shared_words(cells[0] for _, cells in readings["\t"])
        scores, is_value = {"\t": 1}, partial(is_number_or_class, shared=shared)
    best = max(scores.values())
    if not best:
        raise GofError(
            "the file has no numbers in its first lines; to count raw categories, use chigof tally"
        )
    plausible = [mark for mark, score in scores.items() if 2 * score > best]
    delimiter = next((mark for mark in plausible if usual_width(readings[mark]) > 1), plausible[0])
    wants_columns = (
        reading.job != "fit" or reading.options.frequency or (reading.options.column or "").isdecimal()
    )
    if delimiter == "," != plausible[0] and not wants_columns and _cuts_decimals(readings[","]):
        delimiter = plausible[0]
        if reading.options.decimal is None:
            reading.note_guess("the file is one column with decimal commas", "--delimiter ,")
    rows = readings[delimiter]
    start = next(at for at, (_, cells) in enumerate(rows) if any(map(is_value, cells)))
    while start and _is_odd_data(rows, start - 1, reading.job):
        start -= 1
    if reading.options.header is None and _has_numbers_for_names(rows[start:]):
        if not rows[start][1][0]:
            return Layout(delimiter, rows, start + 1, True)
        if not start:
            reading.note_guess(
                f"line {rows[start][0]} is taken as data, though it looks like a header", "--header"
            )
    if start and reading.options.header is None and _may_be_spoilt_data(rows, start - 1):
        reading.note_guess(f"line {rows[start - 1][0]} is taken as the header", "--no-header")
    return Layout(delimiter, rows, start, start > 0)


def _is_odd_data(rows: list[Row], at: int, job: str) -> bool:
    """Whether a row without numbers, above the data, is data too: its count is missing or withheld."""
    cells, below = rows[at][1], rows[at + 1][1]
    if at and all(text.lower() in names.MISSING for text in cells):
        return True
    shared, pairs = (
        shared_words(row[0] for _, row in rows[at:]),
        list(zip(cells[:MOST_COLUMNS], below, strict=False)),
    )
    # For `counts` a class is only a label, and says nothing about its row.
    if job == "fit" and is_class(cells[0], shared) and is_class(below[0], shared):
        return True
    # A header may name classes such as <5, but then it names several.
    has_withheld = any(re.fullmatch(_WITHHELD, text) and is_number(under) for text, under in pairs)
    return has_withheld and len(cells) == len(below) and sum(is_class(text) for text, _ in pairs) <= 1


def _may_be_spoilt_data(rows: list[Row], at: int) -> bool:
    """Whether a row without numbers, above one with them, has something else than names in their place."""
    header, below = rows[at][1], rows[at + 1][1]
    has_row_above = at > 0 and len(rows[at - 1][1]) == len(below)
    if len(header) != len(below):
        return has_row_above and len(header) == len(below) - 1 > 0
    return any(
        re.match(r"[-+.]?\d|#\w+[/!?]|[-+]?inf(inity)?$", name, re.IGNORECASE)
        or (name and name.lower() in names.MISSING)
        or (has_row_above and (any(map(is_number, name.split())) or names.is_a(above, names.COUNT)))
        for name, under, above in zip(header[:MOST_COLUMNS], below, rows[at - 1][1] + header, strict=False)
        if is_number(under)
    )


def _is_one_column_of_classes(readings: dict[str, list[Row]]) -> bool:
    """Such a file has no numbers, or only where a wrong delimiter cuts a class such as 10 - 19 apart."""
    lines = [cells for _, cells in readings.get("\t", [])[1:]]
    shared = shared_words(cells[0] for cells in lines)
    is_value = partial(is_number_or_class, shared=shared)
    if not (all(len(cells) == 1 for cells in lines) and any(is_class(cells[0], shared) for cells in lines)):
        return False
    # 10-19,8 is a class and its count, and no class that ends at 19.8.
    for rows in readings.values():
        if 2 * sum(len(cells) > 1 and all(map(is_value, cells)) for _, cells in rows) > len(lines):
            return False
    return 2 * sum(is_value(cells[0]) for cells in lines) > len(lines)


def _has_numbers_for_names(rows: list[Row]) -> bool:
    """Whether the first row's numbers are years, or the 0, 1, 2 that pandas names columns."""
    first = rows[0][1]
    numbers = [text for text in first[:MOST_COLUMNS] if is_number(text)]
    if not numbers:
        return False
    if len(rows) < 3:
        return not first[0] and len(rows) == 2 and is_number(rows[1][1][-1]) and bool(rows[1][1][0])
    if all(re.fullmatch(r"(19|20)\d\d", text) for text in numbers):
        return not first[0] or not any(1500 < (to_number(cells[-1]) or 0) < 2500 for _, cells in rows[1:])
    is_default = numbers == [*map(str, range(len(numbers)))]
    return is_default and (len(first) > 1 or all(cells != first for _, cells in rows[1:]))


def _cuts_decimals(rows: list[Row]) -> bool:
    """Whether the commas may all be those of numbers such as 1,5."""
    return all(len(cells) == 1 or is_number(",".join(cells)) for _, cells in rows)


def _of_all_cells(readings: dict[str, list[Row]], reading: Reading) -> Layout:
    """Where every cell is a value, the delimiter is the one that leaves most of them whole."""

    def is_value(text: str) -> bool:
        return " " not in text and is_number_or_class(text)

    def merit(mark: str) -> tuple[bool, float]:
        cells = [text for _, row in readings[mark][-20:] for text in row[:100]]
        splits = any(len(row) > 1 for _, row in readings[mark][-20:])
        return splits, sum(map(is_value, cells)) / len(cells) if reading.job == "fit" else 0

    delimiter = max(filter(readings.get, readings), key=merit)
    rows, has_header = readings[delimiter], reading.options.header
    if reading.job == "fit" and has_header is not False:
        start = next((at for at, (_, row) in enumerate(rows) if is_mostly_values(row)), 0)
        has_header = has_header or (
            start > 0 and not (reading.options.label or "1").replace(",", "").isdecimal()
        )
        return Layout(delimiter, rows, max(start, bool(has_header)), bool(has_header))
    if has_header is None:
        # A first cell that occurs again further down is a category, not a column's name.
        later = Counter(text for _, row in rows[1:] for text in row)
        has_header = 2 * len(later) < later.total() and not any(map(later.get, rows[0][1]))
        if has_header and (any(map(is_number, rows[0][1])) or not all(map(is_number, later))):
            reading.note_guess(f"line {rows[0][0]} is taken as the header", "--no-header")
    return Layout(delimiter, rows, int(has_header), has_header)


def _by_repeats(readings: dict[str, list[Row]], reading: Reading) -> Layout:
    """Among categories, a header shows by occurring once."""
    split = [
        mark
        for mark, rows in readings.items()
        if (mark != " " or len(readings) == 1) and usual_width(rows) > 1
    ]
    if not split and (reading.options.column or "1").isdecimal() and int(reading.options.column or 1) > 1:
        split = [mark for mark in readings if mark == " "]
    # With one column, a delimiter that never occurs leaves the cells whole.
    delimiter = next(iter(split), None) or min(
        readings, key=lambda mark: sum(len(cells) for _, cells in readings[mark]) or 1e9
    )
    rows = readings[delimiter]
    width = usual_width(rows)
    if (
        width == 2
        and len(rows[0][1]) == 1
        and all(is_number(",".join(cells)) for _, cells in rows[1:])
        and "\t" in readings
    ):
        delimiter, rows, width = "\t", readings["\t"], 1
    start = next(at for at, (_, cells) in enumerate(rows) if len(cells) >= width)
    # A title stands alone above a blank line, or above a uncommented name.
    for at in range(min(4, len(rows) - 2) if width == 1 else 0):
        if not _is_alone(rows, at):
            break
        if rows[at + 1][0] > rows[at][0] + 1 < rows[at + 2][0] == rows[at + 1][0] + 1 or _is_surely_header(
            rows, at + 1
        ):
            start = at + 1
    if reading.options.header is not None:
        return Layout(delimiter, rows, start + reading.options.header, reading.options.header)
    has_header = _is_alone(rows, start) and not any(map(is_number, rows[start][1]))
    if _is_alone(rows, start) and not _is_surely_header(rows, start):
        taken, flag = ("the header", "--no-header") if has_header else ("data", "--header")
        if has_header or _has_numbers_for_names(rows[start:]) or not all(map(is_number, rows[start][1])):
            reading.note_guess(f"line {rows[start][0]} is taken as {taken}", flag)
    return Layout(delimiter, rows, start + has_header, has_header)


def _is_alone(rows: list[Row], at: int) -> bool:
    """Whether no cell of that row comes again further down its column."""
    return not any(
        text and text == cell(cells, column)
        for _, cells in rows[at + 1 :]
        for column, text in enumerate(rows[at][1][:50])
    )


def _is_surely_header(rows: list[Row], at: int) -> bool:
    # Further rows of headings may follow it.
    header, below = rows[at][1], rows[at + 1 : at + 7][-3:]
    if not below or any(map(is_number, header)) or not _is_alone(rows, at):
        return False
    over_numbers = any(
        all(is_number(cell(cells, column)) for _, cells in below) for column in range(len(header))
    )
    return over_numbers or any(names.is_a(name, names.HEADING) for name in header)
