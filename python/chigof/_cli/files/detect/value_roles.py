"""The columns of fit: the values or classes, and perhaps their frequencies."""

from dataclasses import replace

from ...._errors import GofError
from ...._foreign.classes import are_classes, shared_words
from ...._text import names
from ...quoting import quoted
from ..plan import Guess, Guesses, Plan, Roles, guess
from ..preview import Columns, Preview
from .category_roles import unused_counts


def with_value_roles(plan: Plan) -> Plan:
    preview, options = plan.preview, plan.options
    if options.all:
        is_numbered = (
            not options.label and len(preview.rows) > 3 and preview.width > 1 and preview.counts_up(0)
        )
        return _with_roles(plan, (0,), (), *([guess("pooled row names")] if is_numbered else []))
    frequency = _requested_frequency(plan)
    if options.column is not None:
        plan = _with_roles(plan, preview.select(options.column), frequency or ())
    else:
        plan = _with_classes(plan, frequency)
        if plan.roles.values:
            return plan
        plan = _with_values(plan, frequency)
    return _with_frequency(plan) if frequency is None else plan


def _with_roles(plan: Plan, values: Columns, frequency: Columns, *guesses: Guess) -> Plan:
    return replace(plan, roles=Roles(values=values, frequency=frequency)).with_guesses(*guesses)


def _requested_frequency(plan: Plan) -> Columns | None:
    """None leaves the decision to detection."""
    requested = plan.options.frequency
    if requested is None:
        return None
    is_declined = requested == "none" and plan.preview.find(requested) is None
    return () if is_declined else (plan.preview.require(requested),)


def _with_classes(plan: Plan, frequency: Columns | None) -> Plan:
    """A column of classes such as 10-19 holds the values, if the table has one."""
    preview = plan.preview
    columns = [column for column in preview.columns[:50] if not preview.is_index(column)]
    for column in columns:
        counts = _count_columns(preview, [other for other in columns if other != column])
        labels = _filled_cells(preview, column)
        is_counted = bool(frequency) or any(preview.is_named(other, names.OBSERVED) for other in counts)
        if column in (frequency or ()) or not are_classes(labels, is_counted):
            continue
        if frequency is not None or len(columns) == 1:
            return _with_roles(plan, (column,), frequency or ())
        plan = _with_table_of_classes(plan, column, counts)
        if plan.roles.values:
            break
    return plan


def _with_table_of_classes(plan: Plan, column: int, counts: list[int]) -> Plan:
    preview, labels = plan.preview, _filled_cells(plan.preview, column)
    # Counts for "Week 1-2" are more often what a discrete model describes than the weeks' frequencies.
    are_periods = plan.is_discrete and any(place == "before" for _, place in shared_words(labels))
    if counts and 4 * len(set(labels)) > 3 * len(labels) and not are_periods:
        if len(counts) > 1:
            raise GofError(
                f"{preview.describe()}; give --column {quoted(preview.selector([column]))}, "
                "and name its counts with --frequency"
            )
        return _with_roles(plan, (column,), (counts[0],))
    if counts and (are_periods or preview.is_named(counts[0], names.COUNT)):
        return plan.with_guesses(guess("unused classes", column=column, other=counts[0]))
    return plan


def _filled_cells(preview: Preview, column: int) -> list[str]:
    return [text for text in preview.texts(column) if text.lower() not in names.MISSING]


def _count_columns(preview: Preview, columns: list[int]) -> list[int]:
    """The likeliest columns of counts, by their names and their numbers."""
    possible = list(filter(preview.could_count, columns))
    named = [
        column for column in columns if preview.is_named(column, names.COUNT) and preview.is_numeric(column)
    ]
    return [column for column in possible if preview.is_named(column, names.OBSERVED)] or named or possible


def _with_values(plan: Plan, frequency: Columns | None) -> Plan:
    """The values are the only numeric column that is not an index or a column of counts."""
    preview, counts = plan.preview, frequency or ()
    others = [column for column in preview.columns if column not in counts]
    numeric = _measured_columns(preview, others)
    if len(numeric) == 1:
        is_doubtful = len(others) > 1 and preview.counts_up(numeric[0]) and not counts
        guesses = [guess("tested row numbers", column=numeric[0])] if is_doubtful else []
        return _with_roles(plan, (numeric[0],), counts, *guesses)
    if len(numeric) == 2 and _are_numbered_measurements(preview, *numeric):
        return _with_roles(plan, (numeric[1],), counts, guess("row numbers", column=numeric[0]))
    if (column := _values_of_frequency_table(plan, numeric, frequency)) is None:
        raise GofError(_message_for_several(preview, numeric, numeric == others, counts))
    return _with_roles(plan, (column,), counts)


def _measured_columns(preview: Preview, columns: list[int]) -> list[int]:
    numeric = list(filter(preview.is_numeric, columns))
    if len(columns) > 1:
        numeric = [column for column in numeric if not preview.is_index(column)]
    if not numeric:
        raise GofError(f"no column holds measurements, and {preview.describe()}; name one with --column")
    return numeric


def _are_numbered_measurements(preview: Preview, first: int, second: int) -> bool:
    is_counts = preview.is_named(second, names.COUNT) and preview.could_count(second)
    return preview.counts_up(first) and not preview.is_integer(second) and not is_counts


def _values_of_frequency_table(plan: Plan, numeric: list[int], frequency: Columns | None) -> int | None:
    """The one numeric column that is left, apart from the counts and what is derived from them."""
    preview = plan.preview
    plain = [column for column in numeric if not preview.is_named(column, names.DERIVED)]
    if frequency is None:
        # The counts may come first, as in the output of a database.
        plain = [
            column for column in plain[:50] if {*plain} - {column} == {*_frequency_column(preview, column)}
        ]
    return plain[0] if len(plain) == 1 else None


def _message_for_several(
    preview: Preview, numeric: list[int], is_every_column: bool, frequency: Columns | None
) -> str:
    hint = "name one with --column"
    if not frequency:
        if len(numeric) == 2 or any(preview.is_named(column, names.FREQUENCY) for column in numeric):
            hint += ", and any frequencies with --frequency"
        alike = numeric[1:] if len(numeric) > 2 and preview.counts_up(numeric[0]) else numeric
        hint += f", or pool several, as in --column {quoted(preview.selector(alike))}"
        if is_every_column and len(numeric) > 2 and not preview.header:
            hint = f"if every cell is a value, use --all; otherwise {hint}"
        elif is_every_column:
            hint += ", or take every cell with --all"
    return f"several columns hold measurements, and {preview.describe()}; {hint}"


def _with_frequency(plan: Plan) -> Plan:
    """Distinct values beside a column that is named like a count are a frequency table."""
    preview, values = plan.preview, plan.roles.values
    if len(values) == 1 and (frequency := _frequency_column(preview, values[0])):
        return _with_roles(plan, values, frequency, *_doubts_about_table(plan, values[0], frequency[0]))
    possible = unused_counts(preview, values)
    if not possible and len(values) == 1 and _are_distinct(preview, values[0]):
        possible = [each for each in preview.columns[:50] if _may_count(preview, each, values[0])]
    if possible and not any(preview.is_named(column, names.COUNT) for column in values):
        return plan.with_guesses(guess("unused frequency", column=possible[0]))
    return plan


def _frequency_column(preview: Preview, values: int) -> Columns:
    """The column with the most count-like name, if it has no rival and the values are distinct."""
    ranks = {
        column: rank
        for column in preview.columns[:50]
        if (rank := names.rank(preview.name(column), names.FREQUENCY)) is not None
        and (column == values or preview.could_count(column))
        and not preview.is_named(column, names.DERIVED)
    }
    best = [column for column, rank in ranks.items() if rank == min(ranks.values())]
    if len(best) != 1 or best == [values] or not _are_distinct(preview, values):
        return ()
    # A vaguer name, such as "cell count", also heads raw data, which is seldom sorted.
    return (best[0],) if preview.is_named(best[0], names.COUNT) or preview.is_sorted(values) else ()


def _are_distinct(preview: Preview, column: int) -> bool:
    cells = preview.numbers(column) or preview.texts(column)
    return len(set(cells)) == len(cells)


def _doubts_about_table(plan: Plan, values: int, frequency: int) -> Guesses:
    preview = plan.preview
    if plan.options.column is None and preview.is_named(values, names.PERIOD):
        return (guess("counts by period", column=values, other=frequency),)
    is_ordered = preview.is_sorted(values) or preview.is_sorted(frequency)
    if not preview.is_numeric(values) or (is_ordered and preview.is_named(frequency, names.COUNT)):
        return ()
    return (guess("frequency", column=values, other=frequency),)


def _may_count(preview: Preview, column: int, values: int) -> bool:
    """Whether a column without a telling name could still hold the frequencies of distinct values."""
    is_varied = not preview.counts_up(column) and len(set(preview.texts(column))) > 1
    is_likely = preview.is_named(column, names.OBSERVED) or (preview.is_sorted(values) and is_varied)
    return column != values and is_likely and preview.could_count(column)
