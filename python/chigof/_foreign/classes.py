"""The classes of a frequency table, as people write them: "10-19", "[10, 20)", "5 or more", (5, inf)."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

from .. import _core
from .._errors import GofError
from .._text.numerals import grouped, is_number, to_number


class Limits(NamedTuple):
    low: float
    high: float
    includes_low: bool = True
    includes_high: bool = True


_SIGNS = str.maketrans(
    {"≤": "<=", "⩽": "<=", "≦": "<=", "≥": ">=", "⩾": ">=", "≧": ">=", "∞": "inf", "_": " "}
    | dict.fromkeys("−–—‒‐‑~～〜", "-")
    | dict.fromkeys("$€£¥₹", "")
)
_DIGITS = r"(?:{whole}(?:\.\d+)?|(?<!\.)\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?\b"
# A hyphen is a minus sign at the start, or after another sign or a word.
_MINUS = r"(?:(?:^|(?<=[-<>=(\[\],;])|(?<=[-<>=(\[\],;a-z] ))[-+])?"
_WHOLE = f"(?:{grouped(', ')}|[0-9]+(?:,[0-9]+)?)"
_NUMBER = rf"{_MINUS}(?:{_DIGITS.format(whole=_WHOLE)})"
# Between brackets, a comma may separate the two limits.
_BARE_NUMBER = rf"{_MINUS}(?:{_DIGITS.format(whole='[0-9]+')})"
# Phrases and the signs that they stand for. "or less" has no sign, so "_" is used.
_PHRASES = {
    r"(?:or|and|&) (?:more|over|above|up|upwards?|greater|higher|older|longer)$|plus$": "+",
    r"(?:or|and|&) (?:less|fewer|under|below|lower|younger|shorter)$": "_",
    r"^at least|^no less than|ge|=>": ">=",
    r"^at most|^up to|^no more than|=<": "<=",
    r"(?:less|fewer) than|under|below|up to|lt": "<",
    r"(?:more|greater) than|over|above": ">",
    r"^between|^from": "",
    r"to|through|and|but|\.\.\.?": "-",
}
# As in "3 (and over)".
_PHRASE_IN_BRACKETS = re.compile(
    r"[(\[] ?((?:or|and|&) [a-z]+|plus|\+|at (?:least|most)|[a-z]+ than|under|over|below|above) ?[)\]]"
)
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
_WORD = r"[^\W\d_]+\.?"
_UNIT = rf"(?<=[#+]) ?({_WORD}|%|°[cf]?)(?! ?[<>])"
# These look like units, but change the number.
_MULTIPLIERS = {"k", "thousand", "million", "billion", "bn", "mn"}
# As in 2019-2020, or Week 1-2.
_PERIOD = r"([a-z]+ ?)?(19|20)\d\d\D+\d|(week|day|month|hour|round|run|plot|site|room|batch|page)s? ?\d"
# Words that most classes of a table have, each with its place: "before", "between" or "after" the numbers.
Shared = Collection[tuple[str, str]]


def read_text(text: str, shared: Shared = ()) -> tuple[Limits, set[str]] | None:
    """The limits and the units that `text` gives, or None if it is neither a class nor a number."""
    if len(text) > 200 or not re.search(r"\d", text):
        return None
    numbers, form = _numbers_and_form(text)
    return _read_form(numbers, form) or (_read_form(numbers, _without(shared, form)) if shared else None)


def _numbers_and_form(text: str) -> tuple[list[float | None], str]:
    """Its numbers, and the text with # in the place of each."""
    text = _PHRASE_IN_BRACKETS.sub(r" \1 ", text.translate(_SIGNS).lower())
    text = " ".join(text.split())
    pattern = _BARE_NUMBER if text[:1] in "([]" and ", " not in text and ";" not in text else _NUMBER
    numbers = [float(found) if "inf" in found else to_number(found) for found in re.findall(pattern, text)]
    return numbers, re.sub(pattern, "#", text).replace(";", ",")


def _read_form(found: list[float | None], form: str) -> tuple[Limits, set[str]] | None:
    for phrase, sign in _PHRASES.items():
        form = re.sub(rf"(?<![a-z])(?:{phrase})(?![a-z])", sign, form)
    units = {unit.rstrip(".").removesuffix("s") or "s" for unit in re.findall(_UNIT, form)}
    form = re.sub(r"[^\W\d_]+", "x", re.sub(_UNIT, "", form)).replace(" ", "")
    numbers = [number for number in found if number is not None]
    if units & _MULTIPLIERS or form.count("#") != len(numbers):
        return None
    if form == "#":
        return Limits(numbers[0], numbers[0]), units
    if form not in _FORMS:
        return None
    has_low, has_high = _FORMS[form]
    low, high = -inf if has_low is None else numbers[0], inf if has_high is None else numbers[-1]
    return Limits(low, high, bool(has_low), bool(has_high)), units


def _place(word: re.Match[str]) -> tuple[str, str]:
    before, after = word.string[: word.start()], word.string[word.end() :]
    return word[0], "before" if "#" not in before else "between" if "#" in after else "after"


def _without(shared: Shared, form: str) -> str:
    """A shared word right after a number stays, as its unit. Alone between two numbers, it means "to"."""

    def kept(word: re.Match[str]) -> str:
        return (
            word[0]
            if _place(word) not in shared or word.string[: word.start()].rstrip().endswith("#")
            else ""
        )

    form = " ".join(re.sub(r"\( *\)", "", re.sub(_WORD, kept, form)).split()).lstrip(": ")
    return re.sub(
        rf"# ?({_WORD}) ?#", lambda both: "#-#" if (both[1], "between") in shared else both[0], form
    )


def shared_words(labels: Iterable[Any]) -> Shared:
    """The words that are the name or the unit of these classes, in whatever language."""
    texts = list({label for label in labels if isinstance(label, str) and re.search(r"\d", label[:200])})
    forms = (_numbers_and_form(text[:200])[1] for text in texts)
    seen = Counter(each for form in forms for each in set(map(_place, re.finditer(_WORD, form))))
    signs = {*re.findall("[a-z]+", " ".join(_PHRASES)), *_MULTIPLIERS}
    shared = {each for each, count in seen.items() if count > max(len(texts) / 2, 1) and each[0] not in signs}
    return shared if shared and _become_classes(texts, shared) else ()


def _become_classes(texts: list[str], shared: Shared) -> bool:
    """Some must be ranges, and these must not overlap. "Week 1" and "5 Jan 2020" are not classes."""
    classes = [found[0] for text in texts if (found := read_text(text, shared))]
    return any(each.low < each.high for each in classes) and are_apart(classes)


def are_apart(classes: list[Limits]) -> bool:
    """Whether each has its limits in order, and no two overlap."""
    in_order = all(each.low <= each.high for each in classes)
    return in_order and all(one.high <= other.low for one, other in pairwise(sorted(set(classes))))


def is_interval(label: object) -> bool:
    """Whether it is one of pandas's."""
    return hasattr(label, "closed_left") and hasattr(label, "left")


def is_class(label: object, shared: Shared = ()) -> bool:
    """Whether it names more than one value."""
    if isinstance(label, str):
        found = read_text(label, shared)
        # ($1,200) is a negative amount.
        return found is not None and found[0].low != found[0].high and not is_number(label)
    return is_interval(label)


def is_number_or_class(text: str, shared: Shared = ()) -> bool:
    return is_number(text) or is_class(text, shared)


def are_classes(labels: list[Any], is_named_counts: bool) -> bool:
    """Whether distinct labels beside integers make a frequency table, and not labelled raw values.

    The majority decides. A label that does not fit is then an error, and does not change the decision.
    """
    # Seasons and runs label raw values, unless the column of numbers is named as counts.
    if not is_named_counts and any(re.match(_PERIOD, str(label).lower()) for label in labels):
        return False
    shared = shared_words(labels)
    texts = [read_text(label, shared) for label in labels if isinstance(label, str)]
    odd = sum(not text or text[0].low > text[0].high for text in texts)
    return 2 * odd < len(labels) and any(is_class(label, shared) for label in labels)


def read_classes(labels: list[Any], name: str) -> list[Limits]:
    """The limits of each label: text, a pair, an interval, or a number."""
    classes, first_with_unit = [], dict[str, str]()
    shared = shared_words(labels)
    for label in labels:
        if isinstance(label, str) and (found := read_text(label, shared)):
            classes.append(found[0])
            first_with_unit = dict.fromkeys(found[1], label) | first_with_unit
        elif is_interval(label):
            limits = (_core.number(limit, f"a limit of {label}") for limit in (label.left, label.right))
            classes.append(Limits(next(limits), next(limits), label.closed_left, label.closed_right))
        elif isinstance(label, Limits):
            classes.append(label)
        elif isinstance(label, str) or (hasattr(label, "__len__") and len(label) != 2):
            raise GofError(
                f"{name} has {label!r:.60}, which is neither a number nor a class; "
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
