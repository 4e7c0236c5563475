"""What was read, left out and guessed. The terminal's note, --summary, --json and the warnings show it."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from ..quoting import quoted
from .plan import Guess, Plan

MAX_NAMED = 5
_DELIMITER_NAMES = {"\t": "tabs", " ": "spaces", ",": "commas", ";": "semicolons", "|": "bars", ":": "colons"}
_ROLES = {
    "counts": ("observed", "expected", "label"),
    "tally": ("label", "frequency"),
    "fit": ("values", "frequency"),
}

# The message for each kind of guess. {column} and {other} name columns, and {column_flag}, {other_flag}
# and {columns_flag} select them in a flag.
_GUESSES = {
    # Text and numbers
    "encoding": "line {line} is not UTF-8, so it is read as Windows-1252 (otherwise use --encoding)",
    "decimal commas": "the file is read as one column with decimal commas (for two, use --delimiter ,)",
    "colons": "the lines are not split at their colons (for value: count pairs, use --delimiter :)",
    "thousands": (
        "the {mark} in {text!r} on line {line} is read as a thousands separator "
        "(otherwise use --decimal {mark})"
    ),
    "decimal comma": "{text!r} on line {line} is read with a decimal comma (otherwise use --decimal point)",
    # The header
    "header": "line {line} is taken as the header (if it is data, use --no-header)",
    "no header": "line {line} is taken as data (if it is the header, use --header)",
    "title": "line {line} has a number, but is skipped as a title (if it is data, use --keep {lines})",
    "header as label": "the column name {text!r} is also a label (if there is no header, use --no-header)",
    "repeated header": (
        "the header is repeated, and counted as data (to skip the repeats, use --drop {lines}; "
        "if there is no header, use --no-header)"
    ),
    "second header": "line {line} is taken as data (if it is a second header, use --drop {lines})",
    # Orientation
    "across": "each row is taken as a list of counts (if each row is a class, use --down)",
    "down": "each row is taken as a class (if each row is a list of counts, use --across)",
    "uniq": (
        "the counts are taken to come first, as in the output of uniq -c "
        "(otherwise use --delimiter space --column 2)"
    ),
    # Columns
    "by order": "the columns are identified by their order (to name them, use --column and --expected)",
    "expected": "{column} is taken as the expected values (otherwise use --expected equal)",
    "unused expected": "{column} is not used (if it holds the expected values, use --expected {column_flag})",
    "labels": "{column} is taken as the labels (if it holds expected values, use --expected {column_flag})",
    "several classes": "the columns are not summed (if each column is a class, use --column {columns_flag})",
    "frequency": "{other} is taken as the frequencies of {column} (otherwise use --frequency none)",
    "counts by period": (
        "{other} is taken as the frequencies of {column} (if it holds the values, use --column {other_flag})"
    ),
    "unused frequency": "{column} is not used (if it holds frequencies, use --frequency {column_flag})",
    "unused classes": (
        "the classes in {column} are not used "
        "(for a frequency table, use --column {column_flag} --frequency {other_flag})"
    ),
    "fractional frequency": (
        "{column} is taken as counts, though line {line} has a fraction "
        "(if it holds the values, use --column {column_flag})"
    ),
    "row numbers": "{column} is taken as row numbers (to test it, use --column {column_flag})",
    "tested row numbers": "{column} is tested, though it looks like row numbers (otherwise use --column)",
    "pooled row names": "the first column is tested too (if it names the rows, use --label 1)",
    "pooled offsets": "the offsets that start the lines are counted too (use --bytes on the original file)",
    "total column": (
        "the column {text!r} is named as a total, but is tested too "
        "(to leave it out, use --column {columns_flag} in place of the present selection)"
    ),
    # Rows
    "footnote": "the text from line {line} on is taken as a footnote (if it is data, use --keep {lines})",
    "comment": "line {line} is left out as a {reason} (if it is data, use --keep {lines})",
    "total": "line {line}{more} is the total of other rows (if it is data, use --keep {lines})",
    "summary": "line {line}{more} is a summary of other rows (if it is data, use --keep {lines})",
    "false total": (
        "line {line}{more} is named a total ({text!r:.40}) but is not the sum of other rows, "
        "so it is counted (to leave it out, use --drop {lines})"
    ),
    "unnamed total": (
        "line {line} equals the sum of the other rows, but is counted (if it is a total, use --drop {line})"
    ),
    "leading totals": (
        "the first rows are counted, though {text!r} marks them and not the later rows "
        "(if they are totals, use --drop {lines})"
    ),
    "missing number": "{what} without a value are left out: {count}, the first on line {line}",
    "missing label": (
        "{what} without a value are left out: {count}, the first on line {line} "
        '(if NA or the like is a category, use --missing "")'
    ),
    "unreadable": "line {line} is left out for its {text!r:.40}; correct it, or confirm with --drop {lines}",
    "idle flag": "{flag} {text} matches nothing in the file (it takes line numbers from 1{or_words})",
    # Labels
    "raw values": "each of the {count} rows is taken as a class's count (for raw values, use chigof tally)",
    "distinct labels": (
        "each row is taken as one observation, though no label repeats (for counts, use chigof counts)"
    ),
    "several values": "each line is taken as one label (if it holds several values, use --all)",
    "several columns": (
        "each line is taken as one label (if the file has several columns, use --column {name}, "
        "or the name of another)"
    ),
    "spellings": "{text!r:.40} and {twin!r:.40} are two classes (if they are one, correct the spelling)",
    "sorted labels": (
        "--expected follows the sorted labels, {labels:.80} (otherwise use --expected label=weight,...)"
    ),
}


class LeftOut(NamedTuple):
    """The lines that were left out for one reason."""

    number: int
    first: list[int]
    last: int
    # "line", or "column" in a table that runs across.
    unit: str

    def as_flag(self) -> str:
        """A value for --keep that covers all of the lines."""
        return as_spans(self.first) if self.number == len(self.first) else f"{self.first[0]}-{self.last}"


class Report:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.row_count = 0
        self.left_out: dict[str, LeftOut] = {}
        self.warnings: list[str] = []
        # The line of each count or value that is tested, for messages that name a position.
        self.lines: Sequence[int] = ()

    def adopt(self, plan: Plan) -> None:
        self.plan = plan
        self.warn(*plan.guesses)

    def leave_out(self, reason: str, lines: Sequence[int]) -> None:
        """Every line that is not data, the header or blank must be recorded here."""
        if not lines:
            return
        unit = "column" if self.plan.is_across else "line"
        before = self.left_out.get(reason, LeftOut(0, [], 0, unit))
        first = sorted([*before.first, *lines[:MAX_NAMED]])[:MAX_NAMED]
        self.left_out[reason] = LeftOut(before.number + len(lines), first, max(before.last, lines[-1]), unit)

    def warn(self, *guesses: Guess) -> None:
        preview = self.plan.preview
        for kind, given in guesses:
            facts = dict(given)
            for key in {"column", "other"} & given.keys():
                facts[key] = preview.shown(given[key])
                facts[f"{key}_flag"] = quoted(preview.selector([given[key]]))
            if "columns" in given:
                facts["columns_flag"] = quoted(preview.selector(given["columns"]))
            facts["more"] = f" (like {given['count'] - 1} more)" if given.get("count", 1) > 1 else ""
            self.warnings.append(self.in_file_terms(_GUESSES[kind].format_map(facts)))

    def in_file_terms(self, message: str) -> str:
        """A table that runs across is read transposed, so its lines are the file's columns."""
        if not self.plan.is_across:
            return message
        swaps = {"line": "column", "column": "row", "--keep": "--across --keep", "--drop": "--across --drop"}
        return re.sub(r"(?<![\w-])(line|column|--keep|--drop)(?= \d)", lambda word: swaps[word[1]], message)

    def __str__(self) -> str:
        plan = self.plan
        parts = ["counts along a row"] if plan.is_across else []
        parts.append(f"header on line {plan.header_line}" if plan.header_line else "no header")
        if plan.file_delimiter in _DELIMITER_NAMES:
            parts.append(f"split at {_DELIMITER_NAMES[plan.file_delimiter]}")
        parts += self._describe_roles()
        if unused := self._unused_columns():
            parts.append(f"{self._describe_columns(unused)} not used")
        return ", ".join([self.in_file_terms(", ".join(parts)), *self._describe_left_out()])

    def note(self) -> str:
        """What a person at a terminal is told after every read."""
        unit = "column" if self.plan.is_across else "row"
        return f"read {self.row_count:,} {unit}{'' if self.row_count == 1 else 's'}: {self}"

    def warning(self) -> str:
        shown = self.warnings[:MAX_NAMED]
        if len(self.warnings) > MAX_NAMED:
            shown.append(f"and {len(self.warnings) - MAX_NAMED} more")
        return "; ".join(shown)

    def warning_in_context(self) -> str:
        return f"read as: {self}. {self.warning()}"

    def to_dict(self) -> dict[str, Any]:
        plan, columns = self.plan, {}
        for role in _ROLES[plan.job]:
            named = [*map(plan.preview.name_or_number, getattr(plan.roles, role))]
            if named or plan.job != "tally":
                columns[role] = named if len(named) > 1 else next(iter(named), None)
        left_out = {why: {"count": each.number, "first": each.first} for why, each in self.left_out.items()}
        return {
            "columns": columns,
            "reading": {
                "orientation": "across" if plan.is_across else "down",
                "delimiter": plan.file_delimiter,
                "header": plan.header_line,
                "left_out": left_out,
                "guesses": self.warnings,
                "rows": self.row_count,
                "unused": [*map(plan.preview.name_or_number, self._unused_columns())],
            },
        }

    def _describe_roles(self) -> list[str]:
        plan = self.plan
        parts = [
            f"{role} from {self._describe_columns(columns)}"
            for role in _ROLES[plan.job]
            if (columns := getattr(plan.roles, role))
        ]
        if plan.options.all:
            parts = ["every cell a value"]
        if plan.job != "fit" and not plan.roles.expected:
            parts.append("equal proportions expected" if plan.weights is None else "expected from --expected")
        return parts

    def _describe_columns(self, columns: Sequence[int]) -> str:
        shown = [*map(self.plan.preview.shown, columns[:MAX_NAMED])]
        if len(columns) > MAX_NAMED:
            shown.append(f"{len(columns) - MAX_NAMED} more")
        return " and ".join(shown)

    def _describe_left_out(self) -> list[str]:
        parts = []
        for reason, (number, first, _, unit) in self.left_out.items():
            more = f" and {number - 1} more" if number > 1 else ""
            parts.append(f"{unit} {first[0]}{more} left out ({reason})")
        return parts

    def _unused_columns(self) -> Sequence[int]:
        if self.plan.options.all:
            return self.plan.excluded
        used = {column for columns in self.plan.roles for column in columns}
        return [column for column in self.plan.preview.columns if column not in used]


def as_spans(lines: Sequence[int], count: int = 0) -> str:
    """Ascending line numbers as --keep and --drop take them, such as 1-3,62. Long lists are cut short.

    `count` is the number of all lines, if `lines` holds only the first of them.
    """
    runs = [[line for _, line in run] for _, run in groupby(enumerate(lines), lambda pair: pair[1] - pair[0])]
    shown = runs[:MAX_NAMED]
    spans = ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in shown)
    more = max(count, len(lines)) - sum(map(len, shown))
    return f"{spans} (and {more} more)" if more else spans


def span_as_text(span: range) -> str:
    return str(span.start) if span.stop == span.start + 1 else f"{span.start}-{span.stop - 1}"
