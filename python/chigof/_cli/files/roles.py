"""Which way a table of counts runs, and what each of its columns is for."""

import re

from ..._errors import GofError
from ..._text import names
from ..._text.numerals import is_number, to_number
from .rows import COUNT_FIRST
from .table import Table


def runs_across(table: Table) -> bool:
    reading = table.reading
    if reading.options.across is not None or table.delimiter == COUNT_FIRST:
        return bool(reading.options.across)
    rows = [cells for _, cells in table.preview if any(map(is_number, cells))]
    if not 1 <= len(rows) <= 5 or table.width < 2 + (not is_number(rows[0][0])):
        return False
    is_role = [
        names.is_a(cells[0], names.OBSERVED[:2]) or names.is_a(cells[0], names.EXPECTED[:1]) for cells in rows
    ]
    has_observed = any(names.is_a(name, names.OBSERVED[:2]) for name in reading.header[1:100])
    if has_observed or (
        len(rows) > 1 and any(names.is_a(name, names.OBSERVED) for name in reading.header[:100])
    ):
        return False
    if len(rows) == 1 or any(is_role):
        return sum(map(is_number, rows[0][:100])) > 1 and not any(
            names.is_a(name, names.EXPECTED[:1]) for name in reading.header[:100] if len(name) > 1
        )
    firsts = [to_number(cells[0]) for cells in rows]
    if len(rows) > 2 or table.width < 3:
        return False
    if firsts[0] is None or firsts[1] is None:
        # Two named rows of many numbers, or labels over counts.
        is_across = table.width > 3 and all(is_number(text) for cells in rows for text in cells[1:100])
    else:
        one, other = (sum(to_number(text) or 0 for text in cells) for cells in rows)
        is_across = table.width > 3 or firsts[0] >= firsts[1] or one == other
    if is_across:
        reading.note_guess("each row is taken as a list of counts", "--down")
    elif not reading.header:
        reading.note_guess("each row is taken as a class", "--across")
    return is_across


def assign_roles(table: Table) -> None:
    reading, options = table.reading, table.reading.options
    if table.delimiter == COUNT_FIRST and options.column is None:
        options = options._replace(column="1", label=options.label or "2")
        if table.is_numeric(1):
            reading.note_guess("the counts come first, as from uniq -c", "--delimiter space --column 2")
    expected = _requested_expected(table)
    labels = None if options.label is None else table.named_in(options.label)
    free = [column for column in table.columns if column != expected and column not in (labels or [])]
    numeric = [column for column in free if table.is_numeric(column) and not table.is_index(column)]

    observed = (
        table.named(options.column) if options.column is not None else _by_name(table, free, names.OBSERVED)
    )
    may_expect = expected is None and options.expected is None
    if may_expect:
        expected = _by_name(table, [column for column in free if column != observed], names.EXPECTED)
    numeric = [column for column in numeric if column != expected]
    if observed is None:
        observed, second = _by_position(table, free, numeric, may_expect and expected is None)
        expected = second if expected is None else expected
    if may_expect and expected is None and options.column is None:
        expected = _likely_expected(table, [column for column in numeric if column != observed], observed)

    others = [column for column in free if column not in (observed, expected)]
    labels = _labels(table, others, observed) if labels is None else labels
    reading.roles = {
        "observed": [observed],
        "expected": [] if expected is None else [expected],
        "label": labels,
    }
    for column in [column for column in numeric if column in others and column not in labels][:3]:
        own = ", the sample's own shares," if _is_own_share(table, column, observed) else ""
        if may_expect or not own:
            reading.note_guess(
                f"{reading.shown(column)}{own} is not used", reading.as_flag("--expected", column)
            )


def _requested_expected(table: Table) -> int | None:
    """The column that --expected names. Anything else is a list, pairs, or equal shares."""
    if (requested := table.reading.options.expected) is None or (column := table.find(requested)) is not None:
        return None if requested is None else column
    if requested != "equal":
        if not re.search(r"=|^[^a-zA-Z]*\d", requested):
            return table.named(requested)
        table.reading.weights = requested
    return None


def _by_name(table: Table, columns: list[int], tiers: list[str]) -> int | None:
    ranks = {column: names.rank(table.name(column), tiers) for column in columns[:1000]}
    for tier in range(len(tiers)):
        found = [column for column, rank in ranks.items() if rank == tier]
        # A short name such as n or p may be anything, unless it stands over numbers.
        found = [
            column
            for column in found
            if table.is_numeric(column) or (not tier and len(table.name(column)) > 2)
        ]
        if tiers is names.OBSERVED:
            found = [column for column in found if not names.is_a(table.name(column), names.EXPECTED[:1])]
        if len(found) > 1:
            rivals = " and ".join(map(table.reading.shown, found[:5]))
            flag = "--column" if tiers is names.OBSERVED else "--expected"
            raise GofError(f"the columns {rivals} compete; choose one with {flag}")
        if found:
            return found[0]
    return None


def _by_position(
    table: Table, free: list[int], numeric: list[int], may_expect: bool
) -> tuple[int, int | None]:
    """The order is label, observed, expected."""
    reading, all_numeric = table.reading, numeric
    is_other = [names.PERHAPS_EXPECTED, names.SHARES]
    numeric = [
        column for column in numeric if not any(names.is_a(table.name(column), each) for each in is_other)
    ] or numeric
    if not numeric:
        raise GofError(
            f"no column holds counts, and {table.describe()}; to count raw categories, use chigof tally"
        )
    has_words = any(not table.is_numeric(column) for column in free)
    is_label = len(numeric) > 1 and (
        (table.counts_up(numeric[0]) and (not has_words or numeric[0] == 0))
        or (not has_words and (len(numeric) == 3 or (bool(reading.header) and not reading.is_across)))
    )
    counts = numeric[is_label:]
    is_unclear = len(counts) == 2 and not (has_words or is_label or reading.is_across)
    if len(counts) > 2 or is_unclear:
        raw = "" if reading.header or has_words else ", or for raw values use chigof tally --all"
        raise GofError(
            f"line {table.preview[0][0]}: it is unclear which column holds what, as {table.describe()}; "
            f"say so with --column and --expected{raw}"
        )
    if len(all_numeric) > 1:
        reading.note_guess("the columns are told apart by their order", "--column and --expected")
    has_second = (
        may_expect
        and len(counts) == 2
        and not (
            reading.header and _is_own_share(table, counts[1], counts[0]) and not table.is_whole(counts[1])
        )
    )
    return counts[0], counts[1] if has_second else None


def _likely_expected(table: Table, columns: list[int], observed: int) -> int | None:
    for tiers in (names.PERHAPS_EXPECTED, names.SHARES):
        for column in columns:
            if names.is_a(table.name(column), tiers) and not (
                tiers is names.SHARES and _is_own_share(table, column, observed)
            ):
                table.reading.note_guess(
                    f"{table.reading.shown(column)} is taken as expected", "--expected equal"
                )
                return column
    return None


def _is_own_share(table: Table, column: int, observed: int) -> bool:
    """Whether it is the counts over their total, as far as its digits go, and they go to 1% at least."""
    texts, shares, counts = table.texts(column), table.numbers(column), table.numbers(observed)
    if len(shares) != len(counts) or not (sum(counts) > 0 and sum(shares) > 0):
        return False
    places = max(len(re.sub(r"^[^.,]*[.,]?|\D", "", text)) + 2 * text.endswith("%") for text in texts)
    step = 10.0 ** -min(places, 12)
    # Rounded shares need not add up to their whole.
    whole = next((each for each in (1, 100) if abs(sum(shares) - each) <= len(shares) * step), sum(shares))
    slack = step if step <= 0.0101 * whole else 1e-9 * whole
    return any(
        all(
            abs(share - count * scale / sum(counts)) <= slack
            for share, count in zip(shares, counts, strict=True)
        )
        for scale in (whole, sum(shares))
    )


def _labels(table: Table, others: list[int], observed: int) -> list[int]:
    """One column if that tells the classes apart, and else as many as do."""
    named = [column for column in others if names.is_a(table.name(column), names.LABEL)]
    words = [column for column in others if not table.is_numeric(column)]
    before = [column for column in reversed(others) if column < observed]
    candidates = list(dict.fromkeys([*named, *words, *before]))
    for count in range(1, len(candidates) + 1):
        rows = list(zip(*map(table.texts, candidates[:count]), strict=True))
        if len(set(rows)) == len(rows):
            break
    else:
        count = 1
    labels = sorted(candidates[:count])
    if len(labels) == 1 and labels[0] not in (*named, *words) and not table.is_index(labels[0]):
        numbers = table.numbers(labels[0])
        if not table.is_whole(labels[0]) and numbers != sorted(numbers):
            table.reading.note_guess(
                f"{table.reading.shown(labels[0])} is taken as labels",
                table.reading.as_flag("--expected", labels[0]),
            )
    return labels
