"""The classes of a frequency table, as people write them: "10-19", "[10, 20)", "5 or more", (5, inf)."""

import re
from collections.abc import Iterable
from math import inf
from typing import Any, NamedTuple

from .. import _core
from .._errors import GofError


class Limits(NamedTuple):
    low: float
    high: float
    includes_low: bool = True
    includes_high: bool = True


_SIGNS = str.maketrans(
    {"≤": "<=", "⩽": "<=", "≦": "<=", "≥": ">=", "⩾": ">=", "≧": ">=", "∞": "inf", "~": "-"}
    | dict.fromkeys("−–—‒‐‑", "-")
    | dict.fromkeys("$€£¥₹", "")
)
_DIGITS = r"(?:{whole}(?:\.\d+)?|(?<!\.)\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?\b"
# A hyphen is a minus sign at the start, or after another sign or a word.
_MINUS = r"(?:(?:^|(?<=[-<>=(\[\],;])|(?<=[-<>=(\[\],;a-z] ))[-+])?"
_GROUPED = r"[1-9]\d{0,2}(?:[, ]\d{3}(?!\d))+"
_NUMBER = re.compile(rf"{_MINUS}(?:{_DIGITS.format(whole=rf'(?:{_GROUPED}|[0-9]+(?:,[0-9]+)?)')})")
# Between brackets, a comma may part the two limits.
_BARE_NUMBER = re.compile(rf"{_MINUS}(?:{_DIGITS.format(whole='[0-9]+')})")
# Words that do the work of a sign. "_" stands for "or less", which has none.
_PHRASES = {
    r"(?:or|and|&) (?:more|over|above|up|upwards?|greater|higher|older|longer)$|plus$": "+",
    r"(?:or|and|&) (?:less|fewer|under|below|lower|younger|shorter)$": "_",
    r"^at least|^no less than|=>": ">=",
    r"^at most|^up to|^no more than|=<": "<=",
    r"(?:less|fewer) than|under|below|up to": "<",
    r"(?:more|greater) than|over|above": ">",
    r"^between|^from": "",
    r"to|through|and|but|\.\.\.?": "-",
}
# With # for a number and x for a variable: whether the lower and the upper limit belong to the class.
# None marks a side that has no limit.
_FORMS: dict[str, tuple[bool | None, bool | None]] = {
    form: sides
    for forms, sides in {
        "#-# [#,#] #<=x<=# >=#-#": (True, True),
        "#-<# #<# [#,#) [#,#[ #<=x<# >=#-<#": (True, False),
        ">#-# >#-<=# >#<# (#,#] ]#,#] #<x<=#": (False, True),
        "(#,#) ]#,#[ #<x<# >#-<#": (False, False),
        "#+ >=# x>=# #<=x": (True, None),
        "># x># #<x": (False, None),
        "#_ <=# x<=#": (None, True),
        "<# x<#": (None, False),
    }.items()
    for form in forms.split()
}
_UNIT = re.compile(r"(?<=[#+]) ?([^\W\d_]+\.?|%|°[cf]?)(?! ?[<>])")
# These look like units, but change the number.
_MULTIPLIERS = {"k", "thousand", "million", "billion", "bn", "mn"}


def read_text(text: str) -> tuple[Limits, set[str]] | None:
    """The limits that `text` gives, and the units that it names; None if it is no class or number."""
    if len(text) > 200 or not re.search(r"\d", text):
        return None
    text = " ".join(text.translate(_SIGNS).lower().split())
    pattern = _BARE_NUMBER if text[:1] in "([]" and ", " not in text and ";" not in text else _NUMBER
    numbers = [_number(found) for found in pattern.findall(text)]
    form = pattern.sub("#", text).replace(";", ",")
    for phrase, sign in _PHRASES.items():
        form = re.sub(rf"(?<![a-z])(?:{phrase})(?![a-z])", sign, form)
    units = {unit.rstrip(".").removesuffix("s") or "s" for unit in _UNIT.findall(form)}
    form = re.sub(r"[^\W\d_]+", "x", _UNIT.sub("", form)).replace(" ", "")
    if units & _MULTIPLIERS or form.count("#") != len(numbers):
        return None
    if form == "#":
        return Limits(numbers[0], numbers[0]), units
    if form not in _FORMS:
        return None
    has_low, has_high = _FORMS[form]
    low, high = -inf if has_low is None else numbers[0], inf if has_high is None else numbers[-1]
    return Limits(low, high, bool(has_low), bool(has_high)), units


def _number(text: str) -> float:
    """A comma parts thousands if three digits follow it, and else it marks the decimals."""
    is_grouped = re.match(rf"[-+]?{_GROUPED}", text) or "." in text
    return float(re.sub("[, ]", "", text) if is_grouped else text.replace(",", "."))


def is_interval(label: object) -> bool:
    """Whether it is one of pandas's."""
    return hasattr(label, "closed_left") and hasattr(label, "left")


def is_class(label: object) -> bool:
    """Whether it names more than one value."""
    if isinstance(label, str):
        return (found := read_text(label)) is not None and found[0].low != found[0].high
    return is_interval(label)


def are_classes(labels: list[Any], is_named_counts: bool) -> bool:
    """Whether distinct labels beside whole numbers make a frequency table, and not labelled raw values."""
    # Seasons such as 2019-2020 label raw values, unless the numbers' name says that they are counts.
    if not is_named_counts and any(re.match(r"(19|20)\d\d\D+\d", str(label)) for label in labels):
        return False
    texts = [read_text(label) for label in labels if isinstance(label, str)]
    return all(text and text[0].low <= text[0].high for text in texts) and any(map(is_class, labels))


def read_classes(labels: Iterable[Any], name: str) -> list[Limits]:
    """The limits of each label: text, a pair, an interval, or a number."""
    classes, first_with_unit = [], dict[str, str]()
    for label in labels:
        if isinstance(label, str) and (found := read_text(label)):
            classes.append(found[0])
            first_with_unit = dict.fromkeys(found[1], label) | first_with_unit
        elif is_interval(label):
            limits = (_core.number(limit, f"a limit of {label}") for limit in (label.left, label.right))
            classes.append(Limits(next(limits), next(limits), label.closed_left, label.closed_right))
        elif isinstance(label, Limits):
            classes.append(label)
        elif isinstance(label, str) or (hasattr(label, "__len__") and len(label) != 2):
            raise GofError(
                f"{name} has {label!r:.60}, which is no number and no class; "
                'write classes as "10-19", "[10, 20)", "<5" or "5+"'
            )
        elif hasattr(label, "__len__"):
            low, high = (
                end if limit is None else _core.number(limit, f"a limit of {label!r:.60}")
                for limit, end in zip(label, (-inf, inf), strict=True)
            )
            classes.append(Limits(low, high))
        else:
            value = _core.number(label, f"a value of {name}")
            classes.append(Limits(value, value))
    if len(first_with_unit) > 1:
        (one, label), (other, other_label), *_ = first_with_unit.items()
        raise GofError(
            f"{name} has {one} in {label!r:.60} and {other} in {other_label!r:.60}; give all in one unit"
        )
    return classes
