"""A raw column of categories, counted in memory that follows their number alone."""

import re
import unicodedata
from collections import Counter

from ..._errors import GofError
from ..numerals import guess
from . import names
from .body import Body
from .reading import Reading, Wishes
from .rows import cell
from .table import Table, read_table
from .text import open_blocks

# "None" and "-" are often real answers.
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "<na>"}
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*[mK]")
_DECORATION = re.compile(r"</?\w+>|\*\*|`|\s|[.,;:!]$")


def read_categories(path: str, wishes: Wishes) -> tuple[Reading, dict[str, int]]:
    """The count of each label, in the order of their numbers or else of the alphabet."""
    reading = Reading(wishes)
    reading.weights = None if wishes.expected == "equal" else wishes.expected
    counts: Counter[str] = Counter()
    with open_blocks(path, reading) as blocks:
        table = read_table(blocks, reading, "tally", lambda name: names.is_asked_for(name, wishes.column))
        column = _only_column(table) if wishes.column is None else table.named(wishes.column)
        reading.roles = {"label": [column]}
        body, missing = Body(table, [column], has_numbers=False), reading.missing(_MISSING)
        for lines, (cells,) in body:
            found = Counter(cells)
            if gaps := {text for text in found if text.strip().lower() in missing}:
                reading.leave_out(
                    "no value", [line for line, text in zip(lines, cells, strict=True) if text in gaps]
                )
            for text in found.keys() - gaps:
                counts[_label(text)] += found[text]

    for line, last in body.last_rows[-1:]:
        is_total = names.is_a(last[0], names.TOTAL) and all(
            row[0] != last[0] for _, row in table.preview[:-1]
        )
        if is_total and not wishes.keeps(line) and counts[_label(cell(last, column))]:
            counts[_label(cell(last, column))] -= 1
            reading.leave_out("total", [line])
            reading.doubt(f"line {line} is a total", f"--keep {line}")
    counts = +counts
    reading.note_missing()
    if not counts:
        raise GofError(f"the column has no values, from line {table.preview[0][0]} on")
    _check(table, column, counts)
    values = {label: guess(label) for label in counts}
    order = (
        sorted(counts)
        if None in values.values()
        else sorted(counts, key=lambda label: (values[label], label))
    )
    return reading, {label: counts[label] for label in order}


def _label(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(_COLOUR_CODE.sub("", text).split()))


def _only_column(table: Table) -> int:
    columns = table.columns
    if len(columns) > 1:
        columns = [column for column in columns if not (table.is_index(column) or table.counts_up(column))]
    if len(columns) != 1:
        raise GofError(
            f"the file has {len(table.columns)} columns, and {table.describe()}; name one with --column"
        )
    return columns[0]


def _check(table: Table, column: int, counts: Counter[str]) -> None:
    """Says what suggests that the labels are not the classes that were meant."""
    reading = table.reading
    if reading.header and table.name(column) in counts and reading.wishes.header is None:
        reading.doubt(f"the name {table.name(column)!r} is among the labels too", "--no-header, or --drop")
    if max(counts.values()) == 1:
        reading.doubt("each row is one observation, though no label repeats", "chigof counts")
    seen: dict[object, str] = {}
    for label in counts:
        value, bare = guess(label), _DECORATION.sub("", unicodedata.normalize("NFKC", label).casefold())
        if (twin := seen.setdefault(bare if value is None else value, label)) != label:
            reading.doubt(f"{twin!r:.40} and {label!r:.40} are two classes", "one spelling in the file")
            break
