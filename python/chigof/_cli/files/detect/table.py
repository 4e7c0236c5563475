"""The delimiter, the header and the first rows of data."""

from collections.abc import Sequence
from dataclasses import replace

from ...._errors import GofError
from ...._text.numerals import is_number
from ..cells import COUNT_FIRST, NO_DELIMITER, Row, has_number, parse_rows, usual_width
from ..plan import Guesses, Plan, guess
from ..preview import MAX_COLUMNS, Preview
from ..report import as_spans
from .by_name import is_wanted, layout_by_name
from .by_numbers import layout_by_numbers
from .by_repeats import layout_by_repeats
from .layout import Layout, are_serial_numbers, is_from_uniq, labels_before_colons, split_each_way
from .pooling import layout_of_grid


def detect_table(head: list[str], request: Plan) -> Plan:
    layout = _find_layout(head, request)
    rows = layout.rows[layout.start :]
    if not rows:
        is_row_of_values = request.job == "tally" and has_number(layout.rows[-1].cells[0][:99].split())
        hint = "; if its one line holds the values, use --all" if is_row_of_values else ""
        raise GofError(f"the file has no rows of data{hint}")
    header = _header_of(layout, request)
    preview = Preview(
        header.cells if header else [], rows, len(header.cells) if header else usual_width(rows)
    )
    titles = layout.rows[: layout.start - bool(header)]
    return replace(
        request,
        delimiter=layout.delimiter,
        file_delimiter=_as_reported(layout.delimiter, preview),
        header_line=header.line if header else None,
        preview=preview,
        guesses=(
            *layout.guesses,
            *_titles_like_data(titles, usual_width(rows), request),
            *_colons_left_whole(head, layout.delimiter, request),
        ),
    )


def _find_layout(head: list[str], plan: Plan) -> Layout:
    """The header is the row that names a wanted column. Failing that, the shape of the rows shows it."""
    options = plan.options
    if plan.job == "counts" and options.delimiter is None and not options.header and is_from_uniq(head):
        return Layout(COUNT_FIRST, list(parse_rows(head, COUNT_FIRST)), 0, has_header=False)
    splits = split_each_way(head, plan)
    if not any(splits.values()):
        raise GofError("the file is empty")
    if options.all:
        return layout_of_grid(splits, plan)
    if options.header is not False and (layout := layout_by_name(splits, plan)):
        return layout
    if plan.job == "tally" and options.frequency is None:
        return layout_by_repeats(splits, plan)
    return layout_by_numbers(splits, plan)


def _header_of(layout: Layout, plan: Plan) -> Row | None:
    if not layout.has_header:
        return None
    (line, names), rows = layout.rows[layout.start - 1], layout.rows[layout.start :]
    width = usual_width(rows)
    if width == len(names) + 1 and _has_row_names(rows, layout.delimiter):
        return Row(line, ["", *names])
    is_title = len(names) < width and not any(is_wanted(name, plan) for name in names[:MAX_COLUMNS])
    return None if is_title and not plan.options.header else Row(line, names)


def _has_row_names(rows: Sequence[Row], delimiter: str) -> bool:
    """With commas, an extra cell more often comes from a thousands separator, so the names must count up."""
    firsts = [row.cells[0] for row in rows]
    return are_serial_numbers(firsts) or (delimiter in " \t" and len(set(firsts)) == len(firsts))


def _as_reported(delimiter: str, preview: Preview) -> str | None:
    if delimiter == COUNT_FIRST:
        return " "
    is_split = preview.width > 1 or usual_width(preview.rows) > 1
    return delimiter if is_split and delimiter != NO_DELIMITER else None


def _titles_like_data(titles: Sequence[Row], width: int, plan: Plan) -> Guesses:
    lines = [
        line
        for line, cells in titles
        if len(cells) == width and is_number(cells[-1]) and not plan.options.keeps(line)
    ]
    return (guess("title", line=lines[0], lines=as_spans(lines)),) if lines else ()


def _colons_left_whole(head: list[str], delimiter: str, plan: Plan) -> Guesses:
    """In "0: 109", the 0 may be a value beside its count, or only the number of the row."""
    labels = (
        labels_before_colons(head)
        if plan.job == "fit" and delimiter == " " and not plan.options.delimiter
        else []
    )
    return (guess("colons"),) if labels and all(map(is_number, labels)) else ()
