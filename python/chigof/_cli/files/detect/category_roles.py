"""The columns of tally: the categories, and perhaps their frequencies."""

from dataclasses import replace

from ...._errors import GofError
from ...._text import names
from ...._text.numerals import is_number
from ...quoting import quoted
from ..cells import has_number
from ..plan import Guess, Plan, Roles, guess
from ..preview import Columns, Preview


def with_category_roles(plan: Plan) -> Plan:
    preview, options = plan.preview, plan.options
    frequency = () if options.frequency is None else (preview.require(options.frequency),)
    if options.all:
        labels: Columns = (0,)
    else:
        labels = (
            _only_column(preview, frequency) if options.column is None else preview.select(options.column)
        )
    weights = None if options.expected == "equal" else options.expected
    plan = replace(plan, roles=Roles(label=labels, frequency=frequency), weights=weights)
    if frequency or options.all:
        return plan
    if counts := unused_counts(preview, labels):
        return plan.with_guesses(guess("unused frequency", column=counts[0]))
    if preview.width == 1 and (doubt := _several_values_in_a_line(preview)):
        # If whole lines are misread, other guesses, such as that of the header, would only distract.
        return replace(plan, guesses=(doubt,))
    return plan


def unused_counts(preview: Preview, tested: Columns) -> list[int]:
    """The other columns that are named like counts, and hold them."""
    others = [column for column in preview.columns[:50] if column not in tested]
    return [
        column for column in others if preview.is_named(column, names.COUNT) and preview.could_count(column)
    ]


def _only_column(preview: Preview, frequency: Columns) -> Columns:
    columns = [column for column in preview.columns if column not in frequency]
    if len(columns) > 1:
        columns = [
            column for column in columns if not (preview.is_index(column) or preview.counts_up(column))
        ]
    if len(columns) == 1:
        return (columns[0],)
    hint = "" if frequency else _hint_for_several(preview, columns)
    raise GofError(
        f"the file has {preview.width} columns, and {preview.describe()}; name one with --column{hint}"
    )


def _hint_for_several(preview: Preview, columns: list[int]) -> str:
    numeric = list(filter(preview.is_numeric, columns))
    are_alike = len(numeric) in (0, len(columns))
    hint = ", or take every cell with --all" if are_alike else ", and any counts with --frequency"
    # Columns of the same kind of value share some of their values.
    alike = [
        column
        for column in columns[:50]
        if any(
            not set(preview.texts(column)).isdisjoint(preview.texts(other))
            for other in columns[:5]
            if other != column
        )
    ]
    if 1 < len(alike) < len(preview.columns):
        hint += f", or pool several, as in --column {quoted(preview.selector(alike))}"
    return hint


def _several_values_in_a_line(preview: Preview) -> Guess | None:
    lines = list(dict.fromkeys(" ".join(text.split()) for text in preview.texts(0)))[:20]
    if sum(map(_is_several_values, lines)) < max(len(lines) - 1, 1):
        return None
    titles = preview.name(0).split()
    has_names = len(titles) == len(lines[0].split()) and not has_number(titles)
    if has_names and titles[0] not in " ".join(lines).split():
        return guess("several columns", name=quoted(titles[0]))
    return guess("several values")


def _is_several_values(line: str) -> bool:
    parts = line[:200].split()
    return len(parts) > 2 and all(len(part) <= 2 or is_number(part) for part in parts[:-1])
