"""The columns of a table of counts: observed, expected and labels."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ...._errors import GofError
from ...._text import names
from ...quoting import quoted
from ..cells import COUNT_FIRST
from ..plan import Guesses, Plan, Roles, guess
from ..preview import MAX_COLUMNS, Columns, Preview


def with_count_roles(plan: Plan) -> Plan:
    if plan.delimiter == COUNT_FIRST and plan.options.column is None:
        options = plan.options._replace(column="1", label=plan.options.label or "2")
        guesses = [guess("uniq")] if plan.preview.is_numeric(1) else []
        plan = replace(plan, options=options).with_guesses(*guesses)
    plan = _with_requested_roles(plan)
    if len(plan.roles.observed) > 1:
        if plan.roles.expected:
            raise GofError("with several columns of counts, give --expected as a list, as in 3:1:1")
        return replace(plan, roles=Roles(observed=plan.roles.observed))
    plan = _with_labels(_with_guessed_expected(_with_observed(_with_named_roles(plan))))
    _require_counts(plan)
    return plan.with_guesses(*_unused_columns(plan))


def _with_requested_roles(plan: Plan) -> Plan:
    preview, options = plan.preview, plan.options
    expected, weights = Columns(), None
    if options.expected is not None and (column := preview.find(options.expected)) is not None:
        expected = (column,)
    elif re.search(r"=|^[^a-zA-Z]*\d", options.expected or ""):
        weights = options.expected
    elif options.expected not in (None, "equal"):
        expected = (preview.require(options.expected or ""),)
    roles = Roles(
        observed=() if options.column is None else preview.select(options.column),
        expected=expected,
        label=() if options.label is None else preview.select(options.label),
    )
    return replace(plan, roles=roles, weights=weights)


def _free_columns(plan: Plan) -> list[int]:
    used = {column for columns in plan.roles for column in columns}
    return [column for column in plan.preview.columns if column not in used]


def _free_numeric_columns(plan: Plan) -> list[int]:
    preview = plan.preview
    return [
        column
        for column in _free_columns(plan)
        if preview.is_numeric(column) and not preview.is_index(column)
    ]


def _with_role(plan: Plan, **columns: Columns) -> Plan:
    return replace(plan, roles=plan.roles._replace(**columns))


def _needs_expected(plan: Plan) -> bool:
    return plan.options.expected is None and not plan.roles.expected


def _with_named_roles(plan: Plan) -> Plan:
    preview = plan.preview
    if not plan.roles.observed:
        # "Expected count" also ends like the name of observed counts.
        free = [column for column in _free_columns(plan) if not preview.is_named(column, names.EXPECTED[:1])]
        plan = _with_role(plan, observed=_best_named(preview, free, names.OBSERVED, "--column"))
    if _needs_expected(plan):
        plan = _with_role(
            plan, expected=_best_named(preview, _free_columns(plan), names.EXPECTED, "--expected")
        )
    return plan


def _best_named(preview: Preview, columns: Sequence[int], patterns: list[str], flag: str) -> Columns:
    ranks = {column: names.rank(preview.name(column), patterns) for column in columns[:MAX_COLUMNS]}
    for rank in range(len(patterns)):
        # A short name such as n or p may mean anything, unless it is above numbers.
        found = [
            column
            for column in ranks
            if ranks[column] == rank
            and (preview.is_numeric(column) or (rank == 0 and len(preview.name(column)) > 2))
        ]
        if len(found) > 1:
            rivals = " and ".join(map(preview.shown, found[:5]))
            offer = _offer_of_classes(preview, found) if flag == "--column" else ""
            raise GofError(f"the columns {rivals} have equally fitting names; choose one with {flag}{offer}")
        if found:
            return (found[0],)
    return ()


def _offer_of_classes(preview: Preview, columns: Sequence[int]) -> str:
    return f"; if each column is a class, use --column {quoted(preview.selector(columns))}"


def _with_observed(plan: Plan) -> Plan:
    """Without a name or a flag, the order is label, observed, expected."""
    if plan.roles.observed:
        return plan
    preview, numeric = plan.preview, _free_numeric_columns(plan)
    observed, *rest = counts = _count_candidates(plan, numeric)
    if len(numeric) > 1:
        plan = plan.with_guesses(guess("by order"), *offer_to_sum(preview, counts))
    if rest and _needs_expected(plan):
        is_derived = (
            preview.header and not preview.is_integer(rest[0]) and _is_own_share(preview, rest[0], observed)
        )
        plan = _with_role(plan, expected=() if is_derived else (rest[0],))
    return _with_role(plan, observed=(observed,))


def _count_candidates(plan: Plan, numeric: list[int]) -> list[int]:
    """The observed column, and perhaps the expected one."""
    preview, other_names = plan.preview, [*names.PERHAPS_EXPECTED, *names.PROPORTIONS]
    numeric = [column for column in numeric if not preview.is_named(column, other_names)] or numeric
    if not numeric:
        raise GofError(
            f"no column holds counts, and {preview.describe()}; to count raw categories, use chigof tally"
        )
    has_words = not all(map(preview.is_numeric, [*_free_columns(plan), *_detected_expected(plan)]))
    has_numeric_labels = _starts_with_labels(plan, numeric, has_words)
    counts = numeric[1:] if has_numeric_labels else numeric
    if len(counts) > (2 if has_words or has_numeric_labels or plan.is_across else 1):
        raw = "" if preview.header or has_words else "; for raw values, use chigof tally --all"
        raise GofError(
            f"line {preview.rows[0].line}: it is unclear which column holds what, as {preview.describe()}; "
            f"name them with --column and --expected{raw}{_offer_of_classes(preview, counts)}"
        )
    return counts


def _detected_expected(plan: Plan) -> Columns:
    return plan.roles.expected if plan.options.expected is None else ()


def _starts_with_labels(plan: Plan, numeric: list[int], has_words: bool) -> bool:
    if len(numeric) == 1:
        return False
    if has_words:
        return numeric[0] == 0 and plan.preview.counts_up(0)
    has_header = bool(plan.preview.header) and not plan.is_across
    return plan.preview.counts_up(numeric[0]) or len(numeric) == 3 or has_header


def offer_to_sum(preview: Preview, columns: Sequence[int]) -> Guesses:
    """Several named columns of counts may be the classes of a table with one row for each batch."""
    classes = [column for column in columns if preview.could_count(column) and not preview.counts_up(column)]
    return (guess("several classes", columns=classes),) if preview.header and len(classes) > 1 else ()


def _with_guessed_expected(plan: Plan) -> Plan:
    if not _needs_expected(plan) or plan.options.column is not None:
        return plan
    preview, numeric = plan.preview, _free_numeric_columns(plan)
    candidates = [column for column in numeric if preview.is_named(column, names.PERHAPS_EXPECTED)]
    candidates += [
        column
        for column in numeric
        if preview.is_named(column, names.PROPORTIONS)
        and not _is_own_share(preview, column, *plan.roles.observed)
    ]
    if not candidates:
        return plan
    return _with_role(plan, expected=(candidates[0],)).with_guesses(guess("expected", column=candidates[0]))


def _is_own_share(preview: Preview, column: int, observed: int) -> bool:
    """Whether the column is the counts divided by their total, to its last digit and at least to 1%."""
    shares, counts = preview.numbers(column), preview.counts(observed)
    if len(shares) != len(counts) or not (sum(counts) > 0 and sum(shares) > 0):
        return False
    step = 10.0 ** -min(max(map(_decimal_places, preview.texts(column))), 12)
    # Rounded proportions need not add up to exactly 1 or 100.
    whole = next((each for each in (1, 100) if abs(sum(shares) - each) <= len(shares) * step), sum(shares))
    tolerance = step if step <= 0.0101 * whole else 1e-9 * whole
    scales = [whole / sum(counts), sum(shares) / sum(counts)]
    return any(
        all(abs(share - count * scale) <= tolerance for share, count in zip(shares, counts, strict=True))
        for scale in scales
    )


def _decimal_places(text: str) -> int:
    return len(re.sub(r"^[^.,]*[.,]?|\D", "", text)) + (2 if text.endswith("%") else 0)


def _with_labels(plan: Plan) -> Plan:
    if plan.options.label is not None:
        return plan
    preview, free = plan.preview, _free_columns(plan)
    named = [column for column in free if preview.is_named(column, names.LABEL)]
    words = [column for column in free if not preview.is_numeric(column)]
    before = [column for column in reversed(free) if column < plan.roles.observed[0]]
    labels = _fewest_distinct(preview, list(dict.fromkeys([*named, *words, *before])))
    if len(labels) == 1 and labels[0] not in (*named, *words) and _could_be_weights(preview, labels[0]):
        plan = plan.with_guesses(guess("labels", column=labels[0]))
    return _with_role(plan, label=labels)


def _fewest_distinct(preview: Preview, candidates: list[int]) -> Columns:
    """The first candidates that together tell the rows apart, or else only the first."""
    for count in range(1, len(candidates) + 1):
        rows = list(zip(*map(preview.texts, candidates[:count]), strict=True))
        if len(set(rows)) == len(rows):
            return tuple(sorted(candidates[:count]))
    return tuple(candidates[:1])


def _could_be_weights(preview: Preview, column: int) -> bool:
    numbers = preview.numbers(column)
    return not preview.is_integer(column) and numbers != sorted(numbers)


def _require_counts(plan: Plan) -> None:
    """A column of repeated words is input for tally."""
    preview, (column,) = plan.preview, plan.roles.observed
    texts = preview.texts(column)
    if not preview.is_numeric(column) and not plan.is_across and len(set(texts)) < len(texts):
        raise GofError(
            f"{preview.shown(column)} holds no counts; to count raw categories, "
            f"use chigof tally --column {quoted(preview.selector([column]))}"
        )


def _unused_columns(plan: Plan) -> Guesses:
    """The sample's own percentages cannot be the hypothesis, so they need no warning."""
    preview, (observed,) = plan.preview, plan.roles.observed
    unused = [
        column for column in _free_numeric_columns(plan)[:50] if not _is_own_share(preview, column, observed)
    ]
    guesses = tuple(guess("unused expected", column=column) for column in unused[:3])
    if plan.options.column is None and names.kind_of_total(preview.name(observed)):
        return offer_to_sum(preview, unused) + guesses
    return guesses
