"""One reading of a file, and the words for it."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from ..quoting import quoted

_MOST_NAMED = 5
_DELIMITER_NAMES = {"\t": "tabs", " ": "spaces", ",": "commas", ";": "semicolons", "|": "bars"}


class ReadOptions(NamedTuple):
    """What the flags settle, so that it is not guessed."""

    column: str | None = None
    expected: str | None = None
    label: str | None = None
    frequency: str | None = None
    header: bool | None = None
    across: bool | None = None
    all: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    missing: str | None = None
    keep: Sequence[range] = ()
    # Line numbers, and the text of cells whose lines are meant.
    drop: Sequence[range | str] = ()

    def keeps(self, line: int) -> bool:
        return any(line in span for span in self.keep)


class LeftOut(NamedTuple):
    """The lines that were left out for one reason."""

    number: int
    first: list[int]
    last: int
    # In a table that runs across, they may be columns.
    unit: str


class Reading:
    def __init__(self, job: str, options: ReadOptions) -> None:
        self.job, self.options = job, options
        self.is_across = False
        self.delimiter: str | None = None
        self.header_line: int | None = None
        self.header: list[str] = []
        # For each role, the positions of its columns.
        self.roles: dict[str, list[int]] = {}
        # The text of --expected, unless that named a column.
        self.weights: str | None = None
        self.left_out: dict[str, LeftOut] = {}
        self.guesses: list[str] = []
        # The line of each count or value that is tested.
        self.lines: Sequence[int] = ()

    def note_guess(self, guess: str, flag: str) -> None:
        """Records a guess, with the flag that overrides it, in the words that fit the table as it is now."""
        self.guesses.append(self.worded(f"{guess} (else use {flag})"))

    def leave_out(self, reason: str, lines: Sequence[int]) -> bool:
        """Records lines that are no data, except those that --keep names. Tells whether any were left out.

        Nothing but the header and blank lines may be skipped without this.
        """
        if self.options.keep:
            lines = [line for line in lines if not self.options.keeps(line)]
        if lines:
            unit = "column" if self.is_across else "line"
            before = self.left_out.get(reason, LeftOut(0, [], 0, unit))
            first = sorted([*before.first, *lines[:_MOST_NAMED]])[:_MOST_NAMED]
            self.left_out[reason] = LeftOut(
                before.number + len(lines), first, max(before.last, lines[-1]), unit
            )
        return bool(lines)

    def keep_flag(self, reason: str) -> str:
        """The flag that brings back all the lines that were left out for that reason."""
        number, first, last, _ = self.left_out[reason]
        return f"--keep {as_spans(first) if number == len(first) else f'{first[0]}-{last}'}"

    def missing(self, usual: set[str]) -> set[str]:
        """The cells that stand for no value, in lower case."""
        requested = self.options.missing
        return usual if requested is None else {"", *(text.strip().lower() for text in requested.split(","))}

    def note_missing(self) -> None:
        if "no value" in self.left_out:
            number, first, *_ = self.left_out["no value"]
            # Only a category can be a word such as NA. For a number, there is nothing to bring back.
            words = f"rows without a value are left out: {number}, the first on line {first[0]}"
            if self.job == "tally":
                self.note_guess(words, '--missing ""')
            else:
                self.guesses.append(words)

    def name(self, column: int) -> str | int:
        """Its name, or else its number from 1."""
        return self.header[column] if column < len(self.header) and self.header[column] else column + 1

    def shown(self, column: int) -> str:
        name = self.name(column)
        return f"{name!r:.60}" if isinstance(name, str) else f"column {name}"

    def as_flag(self, flag: str, column: int) -> str:
        return f"{flag} {quoted(str(self.name(column)))}"

    def worded(self, text: str) -> str:
        """A table that runs across is read transposed, so its lines are the file's columns."""
        if not self.is_across:
            return text
        swaps = {"line": "column", "column": "row", "--keep": "--across --keep", "--drop": "--across --drop"}
        return re.sub(r"(?<![\w-])(line|column|--keep|--drop)(?= \d)", lambda found: swaps[found[1]], text)

    def __str__(self) -> str:
        parts = ["counts along a row"] if self.is_across else []
        parts += [f"header on line {self.header_line}" if self.header_line else "no header"]
        if self.delimiter in _DELIMITER_NAMES:
            parts.append(f"split at {_DELIMITER_NAMES[self.delimiter]}")
        parts += [
            f"{role} from {' and '.join(map(self.shown, columns))}"
            for role, columns in self.roles.items()
            if columns and not self.options.all
        ]
        parts += ["every cell a value"] if self.options.all else []
        if "values" not in self.roles and not self.roles.get("expected"):
            parts.append("equal shares expected" if self.weights is None else "expected from --expected")
        left_out = [
            f"{unit} {first[0]}{f' and {number - 1} more' * (number > 1)} left out ({reason})"
            for reason, (number, first, _, unit) in self.left_out.items()
        ]
        return ", ".join([self.worded(", ".join(parts)), *left_out])

    def with_guesses(self) -> str:
        more = [f"and {len(self.guesses) - _MOST_NAMED} more"] * (len(self.guesses) > _MOST_NAMED)
        return f"read as: {self}. {'; '.join([*self.guesses[:_MOST_NAMED], *more])}"

    def record(self) -> dict[str, Any]:
        names = {role: [*map(self.name, columns)] for role, columns in self.roles.items()}
        return {
            "columns": {
                role: each if len(each) > 1 else next(iter(each), None) for role, each in names.items()
            },
            "reading": {
                "orientation": "across" if self.is_across else "down",
                "delimiter": self.delimiter,
                "header": self.header_line,
                "left_out": {
                    reason: {"count": each.number, "first": each.first}
                    for reason, each in self.left_out.items()
                },
                "guesses": self.guesses,
            },
        }


def as_spans(lines: Sequence[int]) -> str:
    """Rising line numbers as --keep and --drop take them: 1-3,62. Of many, only the first few."""
    runs = [[line for _, line in run] for _, run in groupby(enumerate(lines), lambda at: at[1] - at[0])]
    spans = ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs[:_MOST_NAMED])
    more = sum(map(len, runs[_MOST_NAMED:]))
    return f"{spans} (and {more} more)" if more else spans
