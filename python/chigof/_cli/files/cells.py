"""Lines as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..._errors import GofError
from ..._foreign.classes import is_number_or_class
from ..._text.numerals import is_number

MAX_LINE_BYTES = 64 << 20
# These stand in for the delimiter of a file with one column, and of the output of `uniq -c`.
NO_DELIMITER, COUNT_FIRST = "\x1f", "count first"
_RULE = re.compile(r"[-=_:+|~ \t,;─-╿]*[-=_─═]{2}[-=_:+|~ \t,;─-╿]*")
_DELIMITER_LINE = re.compile(r'"?sep=([^"\n])"?\s*', re.IGNORECASE)


class Row(NamedTuple):
    # A quoted cell can span several lines. This is the first.
    line: int
    # Empty cells at the end are left out.
    cells: list[str]


def cell(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def declared_delimiter(first_line: str) -> str | None:
    """The delimiter that a first line such as Excel's "sep=;" declares."""
    found = _DELIMITER_LINE.fullmatch(first_line)
    return found[1] if found else None


def is_rule(cells: list[str], delimiter: str, job: str) -> bool:
    """Whether the row is a line drawn under a header or around a table."""
    if cells[0].startswith("```"):
        return True
    if cells[0][:1] not in "-=_:+|~─═┌├└╞" or len(text := "".join(cells)) >= 2000:
        return False
    # Among categories, -- may be a genotype and == an answer.
    is_markdown = delimiter == "|" and len(cells) > 1
    is_long = job != "tally" or is_markdown or any(re.search("[-=_─═]{3}", each) for each in cells)
    return is_long and bool(_RULE.fullmatch(text))


def is_comment(cells: list[str], delimiter: str) -> bool:
    if not cells[0].startswith("#"):
        return False
    if delimiter == " ":
        return not cells[0].strip("#")
    is_marked = cells[0].lstrip("#").startswith(" ") or (len(cells) == 1 and not cells[0].strip("#"))
    return is_marked and not any(map(is_number, cells[1:]))


def is_mostly_values(cells: list[str]) -> bool:
    """Whether over half of the cells are numbers or classes, as in a row of data and unlike in a title."""
    filled = list(filter(None, cells[:100]))
    return 2 * sum(map(is_number_or_class, filled)) > len(filled)


def has_number(cells: Iterable[str]) -> bool:
    return any(map(is_number, cells))


def parse_rows(
    lines: Iterable[str], delimiter: str, lines_before: int = 0, strict: bool = False
) -> Iterator[Row]:
    """The rows that are not blank. Without `strict`, an unclosed quote takes in all later rows."""
    if delimiter == COUNT_FIRST:
        numbered = enumerate(map(str.strip, lines), lines_before + 1)
        yield from (Row(line, text.split(None, 1)) for line, text in numbered if text)
        return
    if delimiter == "|":
        lines = map(_without_markdown, lines)
    csv.field_size_limit(MAX_LINE_BYTES + 1)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = lines_before + 1
    try:
        for row in reader:
            cells = list(map(str.strip, row))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells)
            line = lines_before + reader.line_num + 1
    except csv.Error as error:
        raise GofError(f"line {line} is not valid CSV ({error}); check its quotes") from None


def _without_markdown(line: str) -> str:
    """Removes the bar that opens a Markdown row, and the marks of bold type."""
    line = re.sub(r"^\s*\|(?=.*\|\s*$)", "", line)
    return re.sub(r"\*\*([^*|]+)\*\*(?=\s*\|)", r"\1", line)


def lines_of(text: str) -> list[str]:
    """Unlike splitlines, this breaks only at line feeds."""
    return [line + "\n" for line in text.split("\n")[:-1]]


def usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)
