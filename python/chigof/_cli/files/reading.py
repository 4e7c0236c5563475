"""One reading of a file, and the words for it."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

_MOST_NAMED = 5
_DELIMITER_NAMES = {"\t": "tabs", " ": "spaces", ",": "commas", ";": "semicolons", "|": "bars"}


class Wishes(NamedTuple):
    """What the flags settle, so that it is not guessed."""

    column: str | None = None
    expected: str | None = None
    label: str | None = None
    frequency: str | None = None
    header: bool | None = None
    across: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    missing: str | None = None
    keep: Sequence[range] = ()
    drop: Sequence[range] = ()

    def keeps(self, line: int) -> bool:
        return any(line in span for span in self.keep)


class Reading:
    def __init__(self, wishes: Wishes) -> None:
        self.wishes = wishes
        self.is_across = False
        self.delimiter: str | None = None
        self.header_line: int | None = None
        self.header: list[str] = []
        # For each role, the positions of its columns.
        self.roles: dict[str, list[int]] = {}
        # The text of --expected, unless that named a column.
        self.weights: str | None = None
        # For each reason, how many lines were left out, and the first few.
        self.left_out: dict[str, tuple[int, list[int]]] = {}
        self.doubts: list[str] = []

    def doubt(self, guess: str, flag: str) -> None:
        """Records a guess, with the flag that overrides it, in the words that fit the table as it is now."""
        self.doubts.append(self.worded(f"{guess} (else use {flag})"))

    def leave_out(self, reason: str, lines: Sequence[int]) -> None:
        if lines:
            count, first = self.left_out.get(reason, (0, []))
            self.left_out[reason] = count + len(lines), [*first, *lines[:_MOST_NAMED]][:_MOST_NAMED]

    def missing(self, usual: set[str]) -> set[str]:
        """The cells that stand for no value, in lower case."""
        wish = self.wishes.missing
        return usual if wish is None else {"", *(text.strip().lower() for text in wish.split(","))}

    def note_missing(self) -> None:
        if "no value" in self.left_out:
            count, first = self.left_out["no value"]
            self.doubt(
                f"rows without a value are left out: {count}, the first on line {first[0]}", "--missing"
            )

    def name(self, column: int) -> str | int:
        """Its name, or else its number from 1."""
        return self.header[column] if column < len(self.header) and self.header[column] else column + 1

    def shown(self, column: int) -> str:
        name = self.name(column)
        return f"{name!r:.60}" if isinstance(name, str) else f"column {name}"

    def as_flag(self, flag: str, column: int) -> str:
        name = str(self.name(column))
        return f"{flag} {name if re.fullmatch(r'[A-Za-z0-9_.]+', name) else repr(name)}"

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
            if columns
        ]
        if "values" not in self.roles and not self.roles.get("expected"):
            parts.append("equal shares expected" if self.weights is None else "expected from --expected")
        for reason, (count, first) in self.left_out.items():
            parts.append(f"line {first[0]}{f' and {count - 1} more' * (count > 1)} left out ({reason})")
        return self.worded(", ".join(parts))

    def with_doubts(self) -> str:
        return f"read as: {self}. {'; '.join(self.doubts)}"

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
                    reason: {"count": count, "first": first}
                    for reason, (count, first) in self.left_out.items()
                },
                "guesses": self.doubts,
            },
        }
