"""Rows that sum up the others."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import isclose, isfinite
from typing import Any, NamedTuple

from ..._text import names
from ..quoting import quoted
from .reading import Reading, as_spans
from .rows import Row, cell
from .table import Table

_MAY_BE_TOTAL = re.compile("total|sum|all", re.IGNORECASE)


class Marks:
    """The rows that something marks as no data: for each line, the text of that cell.

    In a table of counts, a word such as Total may mark any row. Among raw values only the first and
    the last ones are looked at.
    """

    def __init__(self, table: Table) -> None:
        roles, self._table = table.reading.roles, table
        has_counts = roles.get("observed") or roles.get("frequency")
        may_hold_words = [
            each
            for each in table.columns[:50]
            if each in roles.get("label", ()) or not table.is_numeric(each)
        ]
        self.columns = may_hold_words if has_counts else []
        self.by_line: dict[int, str] = {}
        self._filled = {column: table.texts(column)[0] for column in self.columns if column in table.filled}

    def find(self, lines: Sequence[int], columns: list[list[str]]) -> None:
        for column, cells in zip(self.columns, columns, strict=True):
            if (word := self._filled.get(column)) is not None:
                if names.kind_of_total(word) and {*map(str.strip, cells)} - {word, ""}:
                    del self._filled[column]
                    self._table.reading.note_guess(
                        f"the first rows are data, though {word!r} marks them and not later ones",
                        f"--drop {quoted(word)}",
                    )
            elif _MAY_BE_TOTAL.search("\n".join(cells)):
                words = {
                    text for text in set(cells) if _MAY_BE_TOTAL.search(text) and names.kind_of_total(text)
                }
                self.by_line |= {
                    line: text.strip() for line, text in zip(lines, cells, strict=True) if text in words
                }

    def find_at_ends(self, last_rows: list[Row]) -> None:
        """The first row and a run of last ones may also be unnamed, or for `fit` a mean or the like."""
        table, roles = self._table, self._table.reading.roles
        numbers = [column for role, columns in roles.items() for column in columns if role != "label"]
        usual = [cells for _, cells in table.preview[1 : max(len(table.preview) - len(last_rows), 4)]]

        def mark(cells: list[str]) -> str | None:
            if roles.get("label") and not any(cell(cells, column) for column in roles["label"]):
                return next(filter(names.kind_of_total, cells), "")
            for column, text in enumerate(cells[:50]):
                is_new = column not in numbers and all(cell(other, column) != text for other in usual)
                is_summary = "values" in roles and (names.is_a(text, names.SUMMARY) or not (column or text))
                if column not in table.filled and is_new and (is_summary or names.kind_of_total(text)):
                    return text
            return None

        for rows in (table.preview[:1], last_rows[::-1]):
            for line, cells in rows:
                if (text := mark(cells)) is None:
                    break
                self.by_line.setdefault(line, text)


class Suspect(NamedTuple):
    line: int
    mark: str
    value: float
    # The sum of the rows above it.
    above: float


def find_totals(
    reading: Reading, suspects: list[Suspect], whole: float, rows: int, sure: int = 0
) -> set[int]:
    """The lines of the `suspects` that are no data, among so many `rows` whose values add up to `whole`.

    A mean or the like is none, nor is the line that is `sure`. Any other must be the sum of the rest, or of
    the rows since the last one; or together they must repeat the rest, as the margins of a table in long
    form do.
    """
    rest = whole - sum(each.value for each in suspects)
    named = [each.value for each in suspects if names.kind_of_total(each.mark)]
    repeats = sum(named) / rest if rest > 0 and isfinite(whole) else 0
    are_margins = len(named) > 1 and repeats > 0.5 and isclose(repeats, round(repeats), rel_tol=1e-3)
    found, doubtful, kept, start = set(), [], [], 0.0
    for line, mark, value, above in suspects if isfinite(whole) else []:
        kind = names.kind_of_total(mark) or ("summary" if mark else "blank")
        sums, start = [rest, above - start] if kind in ("total", "all") else [rest], above + value
        is_sum = rows > 2 and any(
            isclose(value, each, rel_tol=1e-9 if kind == "blank" else 1e-3) for each in sums
        )
        is_sum = is_sum or (are_margins and kind != "blank")
        if is_sum or kind == "summary" or line == sure:
            found.add(line)
            reading.leave_out("summary" if kind == "summary" else "total", [line])
            doubtful += [line] * (kind != "total" or not is_sum)
        elif kind != "blank":
            kept.append((line, mark))
    if doubtful:
        what = "a summary" if "summary" in reading.left_out else "the total"
        reading.note_guess(
            f"line {doubtful[0]}{_more(doubtful)} is {what} of other rows", f"--keep {as_spans(doubtful)}"
        )
    if kept:
        (line, mark), lines = kept[0], [line for line, _ in kept]
        flag = as_spans(lines) if len(kept) <= 5 or "," in mark or reading.is_across else quoted(mark)
        reading.note_guess(
            f"line {line}{_more(lines)} is named a total ({mark!r:.40}) "
            "but is not the sum of the others, so it is data",
            f"--drop {flag}",
        )
    return found


def _more(lines: list[int]) -> str:
    return f", like {len(lines) - 1} more," * (len(lines) > 1)


def totals_among(reading: Reading, marks: Marks, lines: Sequence[int], values: Sequence[float]) -> list[int]:
    """The positions of the rows that are no data."""
    marked = [line for line in sorted(marks.by_line) if not reading.options.keeps(line)]
    places = [at for line in marked if (at := bisect_left(lines, line)) < len(lines) and lines[at] == line]
    sums = accumulate(sum(values[start:end]) for start, end in pairwise([0, *places]))
    suspects = [
        Suspect(lines[at], marks.by_line[lines[at]], values[at], above)
        for at, above in zip(places, sums, strict=True)
    ]
    found = find_totals(reading, suspects, sum(values), len(values))
    return [at for at in places if lines[at] in found]


def check_for_sum(
    reading: Reading, lines: Sequence[int], values: Sequence[float], *others: Sequence[float]
) -> None:
    """Says if a row that was kept is the sum of the rest, in the `others` columns too."""
    if len(values) < 3 or not isclose(2 * (largest := max(values)), sum(values), rel_tol=1e-6):
        return
    at = values.index(largest)
    is_sum = min(values) >= 0 and all(isclose(2 * other[at], sum(other), rel_tol=0.01) for other in others)
    if is_sum and sum(map(bool, values[:1000])) > 2 and not reading.options.keeps(lines[at]):
        reading.note_guess(
            f"line {lines[at]} equals the sum of the others, but is kept as data", f"--drop {lines[at]}"
        )


def remove(positions: list[int], *columns: Any) -> None:
    """`positions` must rise."""
    for column in columns:
        for at in reversed(positions):
            del column[at]
