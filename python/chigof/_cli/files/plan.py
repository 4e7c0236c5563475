"""How a file is to be read. Detection makes the plan, and nothing changes it afterwards."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from ..._foreign.classes import Shared, is_class, is_number_or_class, shared_words
from ..._text import names
from ..._text.numerals import is_number
from .cells import NO_DELIMITER
from .preview import Columns, Preview

Job = Literal["counts", "tally", "fit"]
# Among categories, "None" and "-" are often real answers.
_MISSING_CATEGORIES = names.MISSING - {"none", "-", ".", "?"}


class ReadOptions(NamedTuple):
    """The flags. Each replaces one decision of the detection."""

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
    # Line numbers, and words that stand for the lines with such a cell.
    drop: Sequence[range | str] = ()

    def keeps(self, line: int) -> bool:
        return any(line in span for span in self.keep)


class Guess(NamedTuple):
    """A choice that could change the result. report.py has a message for each kind."""

    kind: str
    facts: Mapping[str, Any]


Guesses = tuple[Guess, ...]


def guess(kind: str, **facts: object) -> Guess:
    return Guess(kind, facts)


class Roles(NamedTuple):
    """The columns of each role. For tally, `label` holds the categories."""

    observed: Columns = ()
    expected: Columns = ()
    label: Columns = ()
    values: Columns = ()
    frequency: Columns = ()


@dataclass(frozen=True)
class Plan:
    job: Job
    options: ReadOptions
    # Whether the distribution of fit is discrete.
    is_discrete: bool = False
    delimiter: str = NO_DELIMITER
    # The delimiter as the user knows it. A transposed table is split at another.
    file_delimiter: str | None = None
    header_line: int | None = None
    preview: Preview = field(default_factory=Preview)
    # A table that runs across has been transposed, so its lines are the file's columns.
    is_across: bool = False
    roles: Roles = field(default_factory=Roles)
    # The columns that --all does not take: row names and totals.
    excluded: Columns = ()
    # The text of --expected, unless that names a column.
    weights: str | None = None
    guesses: Guesses = ()

    def with_guesses(self, *guesses: Guess) -> "Plan":
        return replace(self, guesses=(*self.guesses, *guesses))

    @property
    def tested_columns(self) -> Columns:
        return self.roles.observed or self.roles.values or self.roles.label

    @property
    def tested_names(self) -> list[str]:
        return [str(self.preview.name_or_number(column)) for column in self.tested_columns]

    @property
    def other_columns(self) -> Columns:
        """The columns that the job needs beside the tested ones."""
        return (*self.roles.expected, *self.roles.label) if self.job == "counts" else self.roles.frequency

    @property
    def wanted_columns(self) -> Columns:
        return (*self.tested_columns, *self.other_columns)

    @property
    def is_pooled(self) -> bool:
        """Whether a row holds several tested cells."""
        return bool(self.options.all) or len(self.tested_columns) > 1

    @property
    def has_counts(self) -> bool:
        """Whether each row has a count, and so is not a single observation."""
        return bool(self.roles.observed or self.roles.frequency)

    @property
    def has_numbers(self) -> bool:
        return self.job != "tally" or self.has_counts

    @cached_property
    def missing(self) -> set[str]:
        """The cells that stand for a missing value, in lower case. Every class needs its count."""
        if self.job == "counts":
            return names.MISSING if self.is_pooled else set()
        if self.options.missing is not None:
            return {"", *(text.strip().lower() for text in self.options.missing.split(","))}
        return _MISSING_CATEGORIES if self.job == "tally" else names.MISSING

    @cached_property
    def class_words(self) -> Shared:
        """The words that the classes of fit share, such as their unit."""
        return shared_words(self._first_values)

    @cached_property
    def has_classes(self) -> bool:
        return any(is_class(text, self.class_words) for text in self._first_values)

    @property
    def _first_values(self) -> list[str]:
        return self.preview.texts(self.roles.values[0]) if self.roles.values else []

    def is_value(self, text: str) -> bool:
        """Whether the cell is a number, or for fit a class."""
        return is_number_or_class(text, self.class_words) if self.job == "fit" else is_number(text)
