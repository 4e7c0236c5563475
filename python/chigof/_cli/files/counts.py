"""A table of labels, observed counts and perhaps expected ones."""

import re
from array import array
from collections.abc import Sequence

from ..._errors import GofError, TotalsWarning, warn
from ..._text import names
from ..typed import odd_total
from .body import Body
from .numbers import Numbers
from .reading import Reading, ReadOptions, as_spans
from .roles import assign_roles, runs_across
from .table import Table, read_table, transposed
from .text import open_blocks
from .totals import check_for_sum, remove, totals_among

_JOINT = " / "


def read_counts(
    path: str, options: ReadOptions
) -> tuple[Reading, dict[str, float] | Sequence[float], Sequence[float] | None, Sequence[int]]:
    """The observed counts, by label if there are labels; the expected ones; and each class's line."""

    def is_wanted(name: str) -> bool:
        if options.column is None:
            return names.is_a(name, names.OBSERVED)
        return names.is_asked_for(name, options.column)

    reading = Reading("counts", options)
    try:
        with open_blocks(path, reading) as blocks:
            table = read_table(blocks, reading, is_wanted)
            if runs_across(table):
                table = transposed(table, is_wanted)
            assign_roles(table)
            _require_counts(table)
            labels, columns, lines = _read_columns(table)
        _check(table, columns)
        observed = _by_label(table, labels, columns[0], lines) if labels else columns[0]
    except GofError as error:
        raise GofError(reading.worded(str(error))) from None
    return reading, observed, columns[1] if len(columns) > 1 else None, lines


def _read_columns(table: Table) -> tuple[list[str], list["array[float]"], "array[int]"]:
    roles, numbers, lines = table.reading.roles, Numbers(table, whole_column=0), array("I")
    places = [*roles["observed"], *roles["expected"]]
    labels: list[str] = []
    columns = [array("d") for _ in places]
    faults: dict[tuple[int, int], str] = {}
    body = Body(table, [*places, *roles["label"]])
    for block_lines, cells in body:
        first = len(lines)
        lines.extend(block_lines)
        for place, (values, unread) in enumerate(numbers.read(block_lines, cells[: len(places)])):
            columns[place].extend(values)
            if len(faults) < 1000:
                faults |= {(first + at, place): cells[place][at] for at in unread}
        parts = [list(map(str.strip, each)) for each in cells[len(places) :]]
        labels += (
            parts[0]
            if len(parts) == 1
            else [_JOINT.join(filter(None, each)) for each in zip(*parts, strict=True)]
        )

    body.marks.find_at_ends(body.last_rows)
    counted = [fault for fault in sorted(faults) if not fault[1]]
    totals = [] if counted else totals_among(table.reading, body.marks, lines, columns[0])
    # A row of totals may have no expected count.
    if faults := {fault: text for fault, text in sorted(faults.items()) if fault[0] not in totals}:
        (at, place), text = next(iter(faults.items()))
        unread = sorted({lines[at] for at, _ in faults})
        way_out = f"mend it, or if it is no class, use --drop {as_spans(unread)}"
        raise GofError(
            f"line {lines[at]}: the {'expected' if place else 'observed'} count is {text.strip()!r:.40}, "
            f"not a number; {way_out}"
        )
    remove(totals, lines, *columns, *filter(None, [labels]))
    check_for_sum(table.reading, lines, *columns)
    return labels, columns, lines


def _require_counts(table: Table) -> None:
    """Refuses a column of words, which tally would read."""
    reading, (column,) = table.reading, table.reading.roles["observed"]
    texts = table.texts(column)
    if not table.is_numeric(column) and not reading.is_across and len(set(texts)) < len(texts):
        raise GofError(
            f"{reading.shown(column)} holds no counts; to count raw categories, "
            f"use chigof tally {reading.as_flag('--column', column)}"
        )


def _check(table: Table, columns: list["array[float]"]) -> None:
    """Says if the counts look like raw values, or the expected shares like too few."""
    reading, observed = table.reading, columns[0]
    is_bare = (
        all(map(table.is_index, reading.roles["label"])) and len(columns) == 1 and reading.weights is None
    )
    is_named = names.is_a(table.name(reading.roles["observed"][0]), names.OBSERVED)
    if (
        is_bare
        and not is_named
        and len(observed) > 12
        and 2 * len(set(observed[:1000])) <= len(observed[:1000])
    ):
        reading.note_guess(
            f"each of the {len(observed)} rows is the count of a class, not a raw value", "chigof tally"
        )
    for column in reading.roles["expected"]:
        are_percentages = all(text.endswith("%") for text in table.texts(column))
        in_hundreds = (
            not are_percentages
            and bool(re.search("%|perc|pct", table.name(column).lower()))
            and sum(columns[1]) > 2
        )
        shares = [share / 100 for share in columns[1]] if in_hundreds else columns[1]
        # Below 0.95, gof itself warns.
        if sum(columns[1]) >= 0.95 - 1e-12 and (message := odd_total(shares, are_percentages or in_hundreds)):
            warn(TotalsWarning, message)


def _by_label(
    table: Table, labels: list[str], observed: Sequence[float], lines: Sequence[int]
) -> dict[str, float]:
    counts = dict(zip(labels, observed, strict=True))
    if len(counts) == len(labels):
        return counts
    first_seen: dict[str, int] = {}
    at = next(at for at, label in enumerate(labels) if first_seen.setdefault(label, at) != at)
    reading, ways_out = table.reading, []
    roles, used = reading.roles, [column for columns in reading.roles.values() for column in columns]
    if not roles["expected"] and not reading.is_across:
        flags = (
            reading.as_flag("--column", roles["label"][0]),
            reading.as_flag("--frequency", *roles["observed"]),
        )
        ways_out.append(
            f"to add up the counts by {reading.shown(roles['label'][0])}, use chigof tally {' '.join(flags)}"
        )
    # A column that the first lines leave unchanged, such as a year, may tell the classes apart further down.
    if spare := [
        column for column in table.filled if column not in used and lines[at] > table.preview[-1][0]
    ]:
        ways_out.insert(
            0,
            "if each row is a class, use --label "
            + ",".join(str(each + 1) for each in sorted(roles["label"] + spare)),
        )
    way_out = "; ".join(ways_out) or f"add up their counts, or leave one out with --drop {lines[at]}"
    raise GofError(
        f"line {lines[at]}: the label {labels[at]!r:.40} is on line {lines[first_seen[labels[at]]]} too; "
        + way_out
    )
