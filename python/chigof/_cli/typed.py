"""Lists, weights and distributions as they are typed."""

import os
import re
from collections.abc import Sequence
from typing import Any

from .._distributions import FAMILIES, Binomial, Discrete
from .._errors import GofError, ReadingWarning, TotalsWarning, warn
from .._text.numerals import read, to_number
from .quoting import quoted

FAMILY_NAMES: dict[str, Any] = {family.__name__.lower(): family for family in FAMILIES}
_MAX_OUTCOMES = 10_000_000
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


def gather_lists(words: list[str]) -> list[str]:
    """Puts together what the shell took apart: 13 10 6, and 13, 10, 6."""
    if len(words) > 1 and all(
        "," not in word and read(word.strip("{[()]} "), "point") is not None for word in words
    ):
        return [" ".join(words)]
    lists: list[str] = []
    for word in words:
        if lists and (lists[-1].endswith((",", ";", ":")) or word.startswith((",", ";", ":"))):
            if "," in lists[-1][:-1].split(" ")[-1] and "," in word[:-1]:
                warn(
                    ReadingWarning, f"the comma at the end of {lists[-1]!r} joins it to {word!r} as one list"
                )
            lists[-1] += f" {word}"
        else:
            lists.append(word)
    return lists


def parse_list(text: str, name: str) -> list[float]:
    """A list as it is typed on the calculator, whose closing brace is optional, in Python, or as a ratio."""
    items = split_list(text)
    values = []
    for position, item in enumerate(items):
        if (value := to_number(item)) is None:
            is_file = text == "-" or os.path.exists(text) or re.search(r"\.[a-zA-Z]{3,4}$", text)
            hint = (
                f"for a file, use: chigof counts {quoted(text)}"
                if is_file
                else "write a list as 13,10,6 or 9:3:3:1"
            )
            raise GofError(f"{name}[{position}] is {item!r:.40}, not a number; {hint}")
        values.append(value)
    if grouped := next(filter(_GROUPED.fullmatch, items), None):
        warn(
            ReadingWarning,
            f"the comma in {grouped} is read as a thousands separator; "
            "if it separates two numbers, use one separator throughout",
        )
    elif len(items) > 1 and (cut := re.search(r"\d+,0\d\d\b", text)):
        warn(ReadingWarning, f"{cut[0]} is read as two numbers; write thousands without a comma")
    if name == "expected":
        check_probabilities(values, _are_percentages(items))
    return values


def split_list(text: str) -> list[str]:
    inner = re.sub(r" ?/ ?", "/", " ".join(text.split())).replace(" %", "%")
    inner = inner.lstrip("{[(").rstrip("}])").strip().rstrip(",;")
    if not inner:
        return []
    for separator in ";:":
        if separator in inner:
            return [item.strip() for item in inner.split(separator)]
    # If spaces separate the numbers, a comma without a space may be a thousands separator.
    spaced = re.split(",? ", inner)
    if (
        len(spaced) > 1
        and all(_GROUPED.fullmatch(item) or "," not in item for item in spaced)
        and all(spaced)
    ):
        return spaced
    return re.split(" ?, ?| ", inner)


def check_probabilities(weights: Sequence[float], are_percentages: bool, whole: float = 1) -> None:
    """Warns of percentages or probabilities that miss their whole by more than rounding explains."""
    total = sum(weights) / whole
    are_probabilities = are_percentages or (0.8 < total < 1.2 and max(weights) < 1)
    is_rounding = abs(total - 1) <= min(0.005 * len(weights), 0.02) + 1e-9
    # Below 0.95, gof itself warns.
    if are_probabilities and not is_rounding and sum(weights) >= 0.95 - 1e-12:
        shown = f"{100 * total:.6g}%" if are_percentages else f"{total:.6g}"
        warn(
            TotalsWarning,
            f"the expected proportions add up to {shown}, and are rescaled; is a class missing?",
        )


def _are_percentages(items: Sequence[str]) -> bool:
    return all(item.endswith("%") for item in items)


def parse_weights(text: str) -> list[float] | dict[str, float]:
    """A list, or label=weight pairs."""
    if "=" not in text:
        return parse_list(text, "expected")
    weights: dict[str, float] = {}
    # A label may hold commas, and signs such as >=.
    pairs = list(re.finditer(r"\s*(.+?)\s*=\s*([-+\d./% eE]+?)\s*(?:[,;]|$)", text))
    for pair in pairs:
        if (weight := read(pair[2], "point")) is None or pair[1] in weights:
            raise GofError(f"--expected has {pair[0].strip()!r}; give each label once, as in a=3,b=1")
        weights[pair[1]] = weight
    if sum(len(pair[0]) for pair in pairs) != len(text):
        raise GofError(f"--expected is {text!r:.60}; write pairs as a=3,b=1")
    check_probabilities(list(weights.values()), _are_percentages([pair[2] for pair in pairs]))
    return weights


def parse_family(text: str, trials: int | None) -> Any:
    """A class to fit, as normal; or a distribution, as normal(170,7) or normal(mean=170,sd=7)."""
    name, has_parameters, inner = text.strip().removesuffix(")").partition("(")
    family = FAMILY_NAMES.get(re.sub("[-_ ]", "", name.lower()))
    if family is None:
        raise GofError(f"unknown family {name!r}; it must be one of {', '.join(FAMILY_NAMES)}")
    if (family is Binomial and not has_parameters) != (trials is not None):
        raise GofError("to fit binomial, give --trials; no other distribution takes that flag")
    if family is Discrete:
        if not inner:
            raise GofError('discrete needs its values, as in "discrete(1,2,5)" or "discrete(1..6)"')
        return Discrete(_parse_outcomes(inner))
    if not has_parameters:
        return family
    names, parameters = family.__match_args__, {}
    for position, item in enumerate(re.split("[,;]", inner)):
        key, _, value = item.rpartition("=")
        parameters[key.strip() or [*names, ""][min(position, len(names))]] = read(value.strip(), "point")
    if set(parameters) != set(names) or None in parameters.values() or position >= len(names):
        raise GofError(f"{text!r} must give numbers as in {name}({','.join(names)})")
    return family(**parameters)


def _parse_outcomes(text: str) -> Sequence[float]:
    """A list, or a range of integers such as 0..255."""
    if not (ends := re.fullmatch(r" *(-?\d{1,15}) *\.\.\.? *(-?\d{1,15}) *", text)):
        return parse_list(text, "values")
    low, high = int(ends[1]), int(ends[2])
    if not 0 < high - low < _MAX_OUTCOMES:
        raise GofError(
            f"the range {low}..{high} must be ascending, and have at most {_MAX_OUTCOMES:,} values"
        )
    return range(low, high + 1)


def parse_lines(text: str) -> list[range | str]:
    """Line numbers, as 5 or 1-3,62; and words, which stand for the lines that have such a cell."""
    items: list[range | str] = []
    for item in map(str.strip, text.split(",")):
        if span := re.fullmatch(r"(\d+)(?:-(\d+))?", item):
            items.append(range(int(span[1]), int(span[2] or span[1]) + 1))
        elif item[:1].isalpha():
            items.append(item)
        else:
            raise GofError(f"{text!r} must be line numbers, as in 5 or 1-3,62")
    return items
