"""A result in words."""

from collections.abc import Iterator
from itertools import count, filterfalse, islice, pairwise
from math import fsum, inf

from .. import _core
from .._distributions import Binomial, Geometric, NegativeBinomial, Poisson
from .._types import How

# Statistics, their terms and residuals are of order 1 by chance, so one below this is as good as 0.
_NOISE = 1e-4
_STATISTICS = {power: name for name, power in _core.STATISTICS}


def summary(result: _core.Result, how: How, alpha: float) -> str:
    observed, residuals = result.observed, [_rounded(value, _NOISE) for value in result.residuals]
    counts = [f"{count:.15g}" if count.is_integer() else _rounded(count) for count in observed]
    columns = [
        ["class", *class_names(result, how)],
        ["observed", *counts],
        ["expected", *map(_rounded, result.expected)],
        ["contribution", *(_rounded(value, _NOISE) for value in result.contributions)],
        ["residual", *residuals],
    ]
    layout = "%-{}s  %{}s  %{}s  %{}s  %{}s".format(*[max(map(len, column)) for column in columns])
    lines = [layout % row for row in zip(*columns, strict=True)]
    total = f"{fsum(observed):.15g}"
    if "second_total" in how:
        total += f" and {how['second_total']:.15g}"
    effect = result.effect_size if residuals.count("0") < len(residuals) else 0
    lines += ["", *_remarks(result, how), f"total = {total}, effect size w = {effect:.3g}"]
    return "\n".join([*lines, headline(result, how), decision(result, alpha)])


def _remarks(result: _core.Result, how: How) -> Iterator[str]:
    if result.distribution is not None:
        way = {"down": " down", "up": " up"}.get(how.get("rounding", ""), "")
        rounding = f", rounded{way} to a resolution of {result.resolution:g}" if result.resolution else ""
        yield f"Tested against {result.distribution!r:.200}{rounding}."
    if how["only_seen"]:
        yield "Only the labels seen were counted: one that never occurred has no class."
    if "second_total" in how:
        yield "The first sample is shown against the pooled shares; contributions are those of both."


def _rounded(value: float, noise: float = 0) -> str:
    if 0.1 <= abs(value) < 1e12:
        return f"{value:.3f}".rstrip("0").removesuffix(".")
    return "0" if abs(value) < noise else f"{value:.3g}"


def headline(result: _core.Result, how: How) -> str:
    power = how["lambda"]
    statistic = "chi-square" if power == 1 else f"{_STATISTICS.get(power, f'lambda={power:g}')} statistic"
    if how.get("smooth_contributions"):
        statistic = "smooth statistic"
    method = "" if how["method"] == "asymptotic" else f" ({how['method']})"
    pvalue = "p < 1e-300" if result.pvalue == 0 and result.statistic < inf else f"p = {result.pvalue:.4g}"
    value = 0 if abs(result.statistic) < _NOISE else result.statistic
    return f"{statistic} = {value:.6g}, df = {result.df}, {pvalue}{method}"


def decision(result: _core.Result, alpha: float) -> str:
    if result.rejects(alpha):
        return f"Reject the hypothesis at alpha = {alpha:g}: the counts differ from those expected."
    return f"Do not reject the hypothesis at alpha = {alpha:g}: the differences could be chance."


def class_names(result: _core.Result, how: How) -> list[str]:
    """Each class by its label, else by its bounds, else by its place in the input from 1."""
    if (labels := result.labels) is not None:
        return [text if text.isprintable() else repr(text) for text in map(str, labels)]
    if (edges := result.edges) is None:
        kept = filterfalse(set(how["dropped"]).__contains__, count())
        return [str(position + 1) for position in islice(kept, len(result.observed))]
    is_whole = isinstance(result.distribution, Poisson | Binomial | Geometric | NegativeBinomial)
    if is_whole and not how["closed_left"] and all(edge.is_integer() for edge in edges[1:-1]):
        return [_whole_numbers(low + 1, high) for low, high in pairwise(edges)]
    # As few digits as tell the edges apart.
    digits = next((n for n in range(4, 17) if len({f"{edge:.{n}g}" for edge in edges}) == len(edges)), 17)
    return [_interval(low, high, digits, how["closed_left"]) for low, high in pairwise(edges)]


def _whole_numbers(first: float, last: float) -> str:
    if first == -inf:
        return f"<= {last:.0f}"
    if last == inf:
        return f">= {first:.0f}"
    return f"{first:.0f}" if first == last else f"{first:.0f} to {last:.0f}"


def _interval(low: float, high: float, digits: int, closed_left: bool) -> str:
    opening = "[" if closed_left and low > -inf else "("
    closing = "]" if not closed_left and high < inf else ")"
    return f"{opening}{low:.{digits}g}, {high:.{digits}g}{closing}"
