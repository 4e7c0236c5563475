"""Whether a table runs down its columns, or across its rows."""

from ...._errors import GofError, ReadingWarning, warn
from ...._text import names
from ...._text.numerals import is_number, to_number
from ..cells import COUNT_FIRST, has_number
from ..plan import Guesses, Plan, guess
from ..preview import Preview
from .count_roles import offer_to_sum


def detect_orientation(plan: Plan) -> tuple[bool, Guesses]:
    """Whether the table runs across."""
    if plan.job == "fit":
        return _values_run_across(plan), ()
    if plan.job == "tally" or plan.delimiter == COUNT_FIRST:
        return plan.job == "counts" and bool(plan.options.across), ()
    if plan.options.across is not None:
        return plan.options.across, ()
    column = plan.options.column
    if column is not None and _selects_several(plan.preview, column):
        return False, ()
    return _counts_run_across(plan.preview)


def _selects_several(preview: Preview, requested: str) -> bool:
    try:
        return len(preview.select(requested)) > 1
    except GofError:
        # The name may be that of a row.
        return False


def _values_run_across(plan: Plan) -> bool:
    """For fit, a table runs across only with --across: a row of values above a row of frequencies."""
    preview, options = plan.preview, plan.options
    has_the_shape = len(preview.rows) <= 3 < preview.width
    if options.across and has_the_shape:
        return True
    if options.across is not None:
        warn(ReadingWarning, "--across and --down are for a table of two or three rows, and are ignored")
    last = preview.rows[-1].cells
    is_pair = len(preview.rows) + bool(preview.header) == 2 or names.is_a(last[0], names.OBSERVED)
    if has_the_shape and is_pair and sum(map(is_number, last)) > 2 and not (options.all or options.column):
        raise GofError(
            "for values above their frequencies, use --across; if every cell is a value, use --all"
        )
    return False


def _counts_run_across(preview: Preview) -> tuple[bool, Guesses]:
    rows = [row.cells for row in preview.rows if has_number(row.cells)]
    if not 1 <= len(rows) <= 5 or preview.width < (2 if is_number(rows[0][0]) else 3):
        return False, ()
    if _header_names_observed(preview, len(rows)):
        return False, ()
    if len(rows) == 1 or any(_names_a_role(cells[0]) for cells in rows):
        has_expected = any(
            names.is_a(name, names.EXPECTED[:1]) for name in preview.header[:100] if len(name) > 1
        )
        return sum(map(is_number, rows[0][:100])) > 1 and not has_expected, ()
    if len(rows) > 2 or preview.width < 3:
        return False, ()
    return _guess_for_two_rows(rows, preview)


def _header_names_observed(preview: Preview, row_count: int) -> bool:
    """A single row under a name such as "n" or "Total" may still be a row of counts."""
    if row_count > 1:
        return any(names.is_a(name, names.OBSERVED) for name in preview.header[:100])
    return any(names.is_a(name, names.OBSERVED[:2]) for name in preview.header[1:100])


def _names_a_role(text: str) -> bool:
    return names.is_a(text, names.OBSERVED[:2]) or names.is_a(text, names.EXPECTED[:1])


def _guess_for_two_rows(rows: list[list[str]], preview: Preview) -> tuple[bool, Guesses]:
    first, second = (to_number(cells[0]) for cells in rows)
    if first is None or second is None:
        # Either two named rows of many numbers, or labels beside counts.
        is_across = preview.width > 3 and all(is_number(text) for cells in rows for text in cells[1:100])
    else:
        sums = {sum(to_number(text) or 0 for text in cells) for cells in rows}
        is_across = preview.width > 3 or first >= second or len(sums) == 1
    if is_across:
        return True, (guess("across"), *offer_to_sum(preview, preview.columns))
    return False, () if preview.header else (guess("down"),)
