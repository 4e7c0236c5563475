"""Lines as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ..._errors import GofError
from ..._foreign.classes import is_number_or_class
from ..._text.numerals import is_number
from .text import LONGEST_LINE

# Its first line's number, and its cells without the empty ones at the end.
Row = tuple[int, list[str]]
# In place of a delimiter: a file of one column, and the output of `uniq -c`.
NONE, COUNT_FIRST = "\x1f", "count first"
_RULE = re.compile(r"[-=_:+|~ \t,;─-╿]*[-=_─═]{2}[-=_:+|~ \t,;─-╿]*")


def cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def is_rule(cells: list[str], delimiter: str, job: str) -> bool:
    """Whether it is a line drawn under a header, or around a table."""
    if cells[0].startswith("```"):
        return True
    if cells[0][:1] not in "-=_:+|~─═┌├└╞" or len(text := "".join(cells)) >= 2000:
        return False
    # Among categories, -- may be a genotype and == an answer.
    is_markdown = delimiter == "|" and len(cells) > 1
    is_long = job != "tally" or is_markdown or any(re.search("[-=_─═]{3}", each) for each in cells)
    return is_long and bool(_RULE.fullmatch(text))


def is_mostly_values(cells: list[str]) -> bool:
    """Whether over half of its cells are numbers or classes, as in a row of data and unlike in a title."""
    filled = list(filter(None, cells[:100]))
    return 2 * sum(map(is_number_or_class, filled)) > len(filled)


def is_comment(cells: list[str], delimiter: str) -> bool:
    if not cells[0].startswith("#"):
        return False
    if delimiter == " ":
        return not cells[0].strip("#")
    is_marked = cells[0].lstrip("#").startswith(" ") or (len(cells) == 1 and not cells[0].strip("#"))
    return is_marked and not any(map(is_number, cells[1:]))


def parse_rows(lines: Iterable[str], delimiter: str, done: int = 0, strict: bool = False) -> Iterator[Row]:
    """The rows that are not blank. Without `strict`, an unclosed quote swallows the rows after it."""
    if delimiter == COUNT_FIRST:
        yield from (
            (line, text.strip().split(None, 1)) for line, text in enumerate(lines, done + 1) if text.strip()
        )
        return
    if delimiter == "|":
        # The bar that opens a Markdown row starts no column.
        lines = (re.sub(r"^\s*\|(?=.*\|\s*$)", "", text) for text in lines)
        # Nor is bold type part of a cell.
        lines = (re.sub(r"\*\*([^*|]+)\*\*(?=\s*\|)", r"\1", text) for text in lines)
    csv.field_size_limit(LONGEST_LINE + 1)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = done + 1
    try:
        for row in reader:
            cells = [text.strip() for text in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield line, cells
            line = done + reader.line_num + 1
    except csv.Error as error:
        raise GofError(f"line {line} is not valid CSV ({error}); check its quotes") from None


def lines_of(block: str) -> list[str]:
    """Unlike splitlines, this breaks at line feeds alone."""
    return [line + "\n" for line in block.split("\n")[:-1]]


def usual_width(rows: list[Row]) -> int:
    widths = Counter(len(cells) for _, cells in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)
