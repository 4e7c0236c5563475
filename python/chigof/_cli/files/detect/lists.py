"""A file that holds only a list or two as they are typed, such as {13,10,6}."""

import re
from dataclasses import replace
from itertools import islice

from ...._text.numerals import is_number
from ...typed import split_list
from ..plan import Plan
from ..preview import MAX_COLUMNS


def typed_lists_as_rows(lines: list[str], plan: Plan) -> tuple[list[str], Plan]:
    """Rewrites each list as a row of a table. Any other file is returned as it is."""
    text, is_table = "".join(lines), plan.job == "counts"
    lists = _find_lists(text)
    if not 0 < len(lists) <= (2 if is_table else 1) or plan.options.delimiter or plan.options.column:
        return lines, plan
    rows = ["\n"] * len(lines)
    for found, role in zip(lists, ("observed", "expected"), strict=False):
        items, line = split_list(found[0]), text.count("\n", 0, found.start())
        if len(items) < 2 or rows[line] != "\n" or not all(map(is_number, items[:MAX_COLUMNS])):
            return lines, plan
        rows[line] = "\t".join([role, *items] if is_table else items) + "\n"
    options = plan.options._replace(delimiter="\t", header=False)
    return rows, replace(
        plan, options=options._replace(across=True) if is_table else options._replace(all=True)
    )


def _find_lists(text: str) -> list[re.Match[str]]:
    if text.lstrip()[:1] in ("{", "[", "("):
        return list(islice(re.finditer(r"[{\[(][^{\[(]*", text), 3))
    # Without brackets, only ratios and thousands separators would be misread as an ordinary row.
    if re.search(r"\d:\d|\d,\d{3},? \d", text[:1000]) and not re.search(r'[\t|";]', text):
        return list(islice(re.finditer(r"\S.*", text), 3))
    return []
