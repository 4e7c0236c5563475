"""The name of each class of a result, for its table, its summary and its plot."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import count, filterfalse, islice, pairwise
from math import inf, isclose

from .. import _core
from .._distributions import Binomial, Geometric, NegativeBinomial, Poisson
from .._types import How

_MAX_LABELS_SHOWN = 6


def class_names(result: _core.Result, how: How) -> list[str]:
    """Each class by its label, else by its limits, else by its position in the input from 1."""
    if (labels := result.labels) is not None:
        return [text if text.isprintable() else repr(text) for text in map(_label_in_text, labels)]
    if (edges := result.edges) is None:
        kept = filterfalse(set(how["dropped"]).__contains__, count())
        return [str(position + 1) for position in islice(kept, len(result.observed))]
    model, closed_left = result.distribution, how["closed_left"]
    is_of_integers = isinstance(model, Poisson | Binomial | Geometric | NegativeBinomial)
    if is_of_integers and not closed_left and all(edge.is_integer() for edge in edges[1:-1]):
        support = 1 if isinstance(model, Geometric) else 0, getattr(model, "trials", inf)
        return [_integers(low + 1, high, support) for low, high in pairwise(edges)]
    limits = ["-inf", *_cuts_in_text(result, edges[1:-1], closed_left), "inf"]
    return [_interval(low, high, closed_left) for low, high in pairwise(limits)]


def _label_in_text(label: object) -> str:
    """A merged class's label is the tuple of its labels."""
    if not isinstance(label, tuple):
        return str(label)
    parts = [f"({_label_in_text(part)})" if isinstance(part, tuple) else str(part) for part in label]
    return ", ".join(parts if len(parts) <= _MAX_LABELS_SHOWN else [*parts[:2], "...", parts[-1]])


def _integers(first: float, last: float, support: tuple[float, float]) -> str:
    if first == -inf and last > support[0]:
        return f"<= {last:.0f}"
    if last == inf and first < support[1]:
        return f">= {first:.0f}"
    first, last = max(first, support[0]), min(last, support[1])
    return f"{first:.0f}" if first >= last else f"{first:.0f} to {last:.0f}"


def _cuts_in_text(result: _core.Result, cuts: list[float], closed_left: bool) -> list[str]:
    """With enough digits that counting the data by the printed limits gives the printed counts."""
    # Limits that someone typed, or that lie between rounded values, need only their own digits.
    typed = [f"{cut + 0.0:.11g}" for cut in cuts]
    is_exact = all(isclose(float(text), cut, rel_tol=1e-14) for text, cut in zip(typed, cuts, strict=True))
    if is_exact and len(set(typed)) == len(cuts):
        return typed

    decimals = [Decimal(repr(cut)) for cut in cuts]
    width = min((high - low for low, high in pairwise(decimals)), default=abs(decimals[0]))
    # The usual distance between two different values of the sample.
    spacing = Decimal(result.resolution) if result.resolution else width / Decimal(max(*result.observed, 1))
    last_place = (min(spacing, width) / 100).adjusted()
    return [_cut_in_text(cut, last_place, closed_left) for cut in decimals]


def _cut_in_text(cut: Decimal, last_place: int, closed_left: bool) -> str:
    """Rounding towards the closed side passes no value that has this many decimals, or fewer."""
    # The first rounding removes floating-point noise.
    steps = cut.scaleb(6 - last_place).to_integral_value().scaleb(-6)
    rounded = steps.to_integral_value(ROUND_CEILING if closed_left else ROUND_FLOOR).scaleb(last_place)
    return repr(float(rounded) + 0.0).removesuffix(".0")


def _interval(low: str, high: str, closed_left: bool) -> str:
    opening = "[" if closed_left and low != "-inf" else "("
    closing = "]" if not closed_left and high != "inf" else ")"
    return f"{opening}{low}, {high}{closing}"
