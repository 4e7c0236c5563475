"""The candidate delimiters of a file, and the rows that each of them gives."""

import re
from typing import NamedTuple

from ...._errors import GofError
from ...._foreign.classes import is_class
from ...._text.numerals import is_number, to_number
from ..cells import NO_DELIMITER, Row, has_number, is_comment, is_rule, parse_rows, usual_width
from ..plan import Guesses, Plan
from ..preview import MAX_COLUMNS

# The likeliest come first. A comma or a space comes late, because it may be part of a number.
_DELIMITERS = ["\t", ";", "|", ",", " "]
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "none": NO_DELIMITER}
# The first rows of the file, as each candidate delimiter splits them.
Splits = dict[str, list[Row]]


class Layout(NamedTuple):
    delimiter: str
    # The rows from the top of the file, and the position of the first row of data among them.
    rows: list[Row]
    start: int
    has_header: bool
    guesses: Guesses = ()


def split_each_way(head: list[str], plan: Plan) -> Splits:
    requested = plan.options.delimiter
    if requested is None:
        delimiters = [":"] if _needs_colons(head, plan) else _DELIMITERS
    else:
        delimiters = [_NAMED_DELIMITERS.get(requested, requested)]
        if len(delimiters[0]) != 1 or delimiters[0] in '"\r\n':
            raise GofError(f"--delimiter is {requested!r}; it must be one character, or tab, space or none")
    return {delimiter: _rows_at(delimiter, head, plan) for delimiter in delimiters}


def _rows_at(delimiter: str, head: list[str], plan: Plan) -> list[Row]:
    """Rules are left out, and so are comments, except one that could name the columns."""
    try:
        rows = [row for row in parse_rows(head, delimiter) if not is_rule(row.cells, delimiter, plan.job)]
    except GofError:
        return []
    data = [row for row in rows if not is_comment(row.cells, delimiter)]
    if not data or rows[0] is data[0] or not has_number(data[0].cells):
        return data
    line, cells = rows[rows.index(data[0]) - 1]
    headings = cells[1:] if delimiter == " " else [cells[0].lstrip("# "), *cells[1:]]
    is_header = len(headings) == usual_width(data) and not has_number(headings)
    return [Row(line, headings), *data] if is_header else data


def is_from_uniq(head: list[str]) -> bool:
    """Each line is a count, padded to 7 or 4 places, and a label. Without padding, labels must be words."""
    found = [re.fullmatch(r"( *\d+)(?: (\S.*?)?)?\s*", line[:400]) for line in head if line.strip()]
    pairs = [(each[1], each[2] or "") for each in found if each]
    labels = [label for _, label in pairs]
    if len(pairs) < max(len(found), 2) or not any(labels):
        return False
    if pairs[0][0].startswith(" ") and {len(count) for count, _ in pairs} in ({7}, {4}):
        return not all(" " in label and is_number(label.split(" ")[-1]) for label in labels)
    return not re.search(r"[\d\t;|,]", "".join(labels))


def labels_before_colons(head: list[str]) -> list[str]:
    """The labels, if most lines have the form "label: count". A time such as 12:30 does not."""
    lines = [line.strip()[:400] for line in head if line.strip()]
    found = [re.fullmatch(r'([^:\t;|"]+?) *(?::(?<!\d:)|: ) *([^:]+)', line) for line in lines]
    labels = [each[1] for each in found if each and is_number(each[2])]
    return labels if len(labels) > max(1, 0.7 * len(lines)) else []


def _needs_colons(head: list[str], plan: Plan) -> bool:
    """Spaces already split "red: 22", but not "dark red: 22", "red:22" or "10-19: 22"."""
    options = plan.options
    # A third column exists only if the lines are split at spaces.
    names_third_column = (
        max(map(highest_column_number, (options.column, options.frequency, options.label))) > 2
    )
    if options.all or names_third_column or not (labels := labels_before_colons(head)):
        return False
    text, has_classes = "".join(head), any(map(is_class, labels))
    if plan.job == "fit":
        return has_classes or (" : " in text and all(map(is_number, labels)))
    are_uneven = len({len(label.split()) for label in labels}) > 1
    has_counts = plan.job == "counts" or options.frequency is not None
    return has_counts and (has_classes or are_uneven or ": " not in text)


def has_numbers_for_names(rows: list[Row]) -> bool:
    """Whether the numbers in the first row are years, or the 0, 1, 2 that pandas names columns."""
    first, later = rows[0].cells, [row.cells for row in rows[1:]]
    numbers = list(filter(is_number, first[:MAX_COLUMNS]))
    if not numbers or not later:
        return False
    if len(later) == 1:
        return not first[0] and bool(later[0][0]) and is_number(later[0][-1])
    if all(re.fullmatch(r"(19|20)\d\d", text) for text in numbers):
        return not first[0] or not any(1500 < (to_number(cells[-1]) or 0) < 2500 for cells in later)
    return numbers == [*map(str, range(len(numbers)))] and (len(first) > 1 or first not in later)


def cuts_decimals(rows: list[Row]) -> bool:
    """Whether every comma could belong to a number such as 1,5."""
    return all(len(cells) == 1 or is_number(",".join(cells)) for _, cells in rows)


def highest_column_number(requested: str | None) -> int:
    """For --column 2 or --column 2-4. It is 0 if the columns are named."""
    if not re.fullmatch(r"\d{1,9}( ?[-,] ?\d{1,9})*", requested or ""):
        return 0
    return max(map(int, re.findall(r"\d+", requested or "")))


def are_serial_numbers(texts: list[str]) -> bool:
    """Whether the texts are 0, 1, 2, ... or 1, 2, 3, ..."""
    return texts in ([*map(str, range(first, first + len(texts)))] for first in (0, 1))


def numbers_the_columns(cells: list[str]) -> bool:
    numbers = list(filter(is_number, cells[:MAX_COLUMNS]))
    return len(numbers) > 1 and are_serial_numbers(numbers)
