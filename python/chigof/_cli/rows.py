"""Lines as rows of cells."""

import csv
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator

from .._errors import GofError

# Its first line's number, and its cells without the empty ones at the end.
Row = tuple[int, list[str]]


def cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def folded(name: str) -> str:
    """A name without what people vary: letter case, spacing and the form of accents."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def parse_rows(
    lines: Iterable[str], delimiter: str, done: int = 0, width: int | None = None
) -> Iterator[Row]:
    # Without strict, an unclosed quote would swallow the rows after it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=width is not None)
    line = done + 1
    try:
        for row in reader:
            cells = [text.strip() for text in row]
            while cells and not cells[-1]:
                cells.pop()
            if width is not None and len(cells) > width:
                raise GofError(
                    f"line {line} has {len(cells)} cells, but the table has {width} columns; "
                    f"quote any cell that holds {delimiter!r}"
                )
            if cells:
                yield line, cells
            line = done + reader.line_num + 1
    except csv.Error as error:
        raise GofError(f"line {line} is not valid CSV ({error}); check its quotes") from None


def usual_width(rows: list[Row]) -> int:
    widths = Counter(len(cells) for _, cells in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)
