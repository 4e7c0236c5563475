"""Which delimiter a file has, and where its header is."""

from collections.abc import Callable
from itertools import pairwise

from .._errors import GofError, ReadingWarning, warn
from .numerals import is_number
from .rows import Row, cell, folded, parse_rows, usual_width

# The delimiter, the header, and the first rows of data.
Layout = tuple[str, list[str], list[Row]]


def find_layout(
    head: list[str], delimiters: str, is_wanted: Callable[[str], bool], has_whole_numbers: bool
) -> Layout:
    """The header is the row that names a wanted column; failing that, the one above the first number."""
    readings = {delimiter: _try_rows(head, delimiter) for delimiter in delimiters}
    return _by_name(readings, is_wanted) or _by_shape(readings, has_whole_numbers)


def _try_rows(head: list[str], delimiter: str) -> list[Row]:
    try:
        return list(parse_rows(head, delimiter))
    except GofError:
        return []


def _by_name(readings: dict[str, list[Row]], is_wanted: Callable[[str], bool]) -> Layout | None:
    doubtful = []
    has_columns = any(
        usual_width(rows) > 1 and not _cuts_decimals(rows) for mark, rows in readings.items() if mark != " "
    )
    for delimiter, rows in readings.items():
        for at, ((_, names), (_, below)) in enumerate(pairwise([*rows, (0, [])])):
            columns = [column for column, name in enumerate(names) if is_wanted(folded(name))]
            if not columns or (delimiter == " " and usual_width(rows[at:]) != len(names)):
                continue
            # A title or a label may use the name too, but has no number under it.
            if any(is_number(cell(below, column)) for column in columns) and len(below) <= len(names):
                return _below_titles(delimiter, rows, at)
            if not any(map(is_number, names)) and (len(names) > 1 or not has_columns):
                doubtful.append((delimiter, rows, at))
    widest = max(doubtful, key=lambda each: len(each[1][each[2]][1]), default=None)
    return None if widest is None else _below_titles(*widest)


def _below_titles(delimiter: str, rows: list[Row], at: int) -> Layout:
    if numeric := [line for line, cells in rows[:at] if any(map(is_number, cells))]:
        warn(
            ReadingWarning,
            f"line {numeric[0]} has a number, but all above the header on line {rows[at][0]} is skipped",
        )
    return delimiter, rows[at][1], rows[at + 1 :]


def _by_shape(readings: dict[str, list[Row]], has_whole_numbers: bool) -> Layout:
    # Where the delimiter is right, most rows have a number in a cell of its own.
    scores = {mark: sum(any(map(is_number, cells)) for _, cells in rows) for mark, rows in readings.items()}
    best = max(scores.values())
    if not best:
        raise GofError(
            "the file has no numbers in its first lines" if any(readings.values()) else "the file is empty"
        )
    plausible = [mark for mark, score in scores.items() if 2 * score > best]
    delimiter = next((mark for mark in plausible if usual_width(readings[mark]) > 1), plausible[0])
    if delimiter == "," and not has_whole_numbers and _cuts_decimals(readings[","]):
        delimiter = plausible[0]
        warn(
            ReadingWarning,
            "the file is read as one column with decimal commas; if it has two, give them a header",
        )

    rows = readings[delimiter]
    start = next(at for at, (_, cells) in enumerate(rows) if any(map(is_number, cells)))
    if not start:
        return delimiter, [], rows
    line, header = rows[start - 1]
    title = ", and all above it as a title" if start > 1 else ""
    warn(ReadingWarning, f"line {line} is taken as the header{title}")
    return delimiter, header, rows[start:]


def _cuts_decimals(rows: list[Row]) -> bool:
    """Whether the commas may all be those of numbers such as 1,5."""
    return all(len(cells) == 1 or is_number(",".join(cells)) for _, cells in rows)
