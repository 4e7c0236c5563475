"""A result as a table, as a text summary and as HTML."""

from collections.abc import Iterable, Iterator
from html import escape
from math import fsum, inf, isclose
from typing import Any

from .. import _core
from .._distributions import Distribution
from .._types import How
from .class_names import class_names

# Statistics, their terms and residuals are of order 1 by chance, so a value below this is shown as 0.
_NOISE = 1e-4
_STATISTICS = {power: name for name, power in _core.STATISTICS}
# Of more classes than this, a notebook shows only the first and the last.
_MAX_ROWS = 60


def table(result: _core.Result, how: How) -> dict[str, list[Any]]:
    return {
        "class": class_names(result, how),
        "observed": result.observed,
        **({"second": _second_counts(result, how["second_total"])} if "second_total" in how else {}),
        "expected": result.expected,
        "contribution": result.contributions,
        "residual": result.residuals,
        "adjusted_residual": result.adjusted_residuals,
    }


def _second_counts(result: _core.Result, total: float) -> list[float]:
    """Recovers the second sample's counts from the first sample's observed and expected counts."""
    widening = 1 + total / fsum(result.observed)
    pairs = (
        (expected * widening, first) for first, expected in zip(result.observed, result.expected, strict=True)
    )
    return [
        float(whole) if isclose(both, first + (whole := round(both - first)), rel_tol=1e-13) else both - first
        for both, first in pairs
    ]


def _in_text(name: str, column: list[Any]) -> list[str]:
    if name == "class":
        return column
    if name in ("observed", "second"):
        return [f"{count:.15g}" if count.is_integer() else _rounded(count) for count in column]
    return [_rounded(value, 0 if name == "expected" else _NOISE) for value in column]


def summary(result: _core.Result, how: How, alpha: float) -> str:
    columns = [
        [name, *_in_text(name, column)]
        for name, column in table(result, how).items()
        if name != "adjusted_residual"
    ]
    first, *others = (max(map(len, column)) for column in columns)
    layout = "  ".join([f"%-{first}s", *(f"%{width}s" for width in others)])
    lines = [layout % row for row in zip(*columns, strict=True)]
    return "\n".join(
        [*lines, "", *_remarks(result, how, alpha), headline(result, how), decision(result, alpha)]
    )


def html(result: _core.Result, how: How) -> str:
    def row(cells: Iterable[str], tag: str) -> str:
        return "<tr>{}</tr>".format("".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells))

    def shown(name: str, column: list[Any]) -> list[str]:
        if len(column) <= _MAX_ROWS:
            return _in_text(name, column)
        return [*_in_text(name, column[:10]), "…", *_in_text(name, column[-10:])]

    columns = {name: shown(name, column) for name, column in table(result, how).items()}
    rows = "".join(row(cells, "td") for cells in zip(*columns.values(), strict=True))
    remarks = "<br>".join(map(escape, [*_remarks(result, how, 0.05), headline(result, how)]))
    # These classes keep a notebook from reading dollar signs in labels as mathematics.
    body = f"<table><thead>{row(columns, 'th')}</thead><tbody>{rows}</tbody></table><p>{remarks}</p>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def _remarks(result: _core.Result, how: How, alpha: float) -> Iterator[str]:
    if result.distribution is not None:
        way = {"down": " down", "up": " up"}.get(how.get("rounding", ""), "")
        rounding = f", rounded{way} to a resolution of {result.resolution:g}" if result.resolution else ""
        yield f"Tested against {_distribution_in_text(result.distribution):.200}{rounding}."
    if how["only_seen"]:
        yield "Only the labels seen were counted: one that never occurred has no class."
    if "second_total" in how:
        yield "The first sample is shown against the pooled proportions; contributions are those of both."
    total = f"{fsum(result.observed):.15g}" + (
        f" and {how['second_total']:.15g}" if "second_total" in how else ""
    )
    effect = result.effect_size if any(not abs(each) < _NOISE for each in result.residuals) else 0
    yield f"total = {total}, effect size w = {effect:.3g}"
    # An exact or simulated p-value does not come from the distribution that gives the critical value.
    if how["method"] in ("asymptotic", "calculator"):
        yield f"critical value = {result.critical_value(alpha):.6g} at alpha = {alpha:g}"


def _distribution_in_text(distribution: object) -> str:
    if not (isinstance(distribution, Distribution) and distribution.nparams):
        return repr(distribution)
    parameters = (
        f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value!r}"
        for name, value in distribution._parameters().items()
    )
    return f"{type(distribution).__name__}({', '.join(parameters)})"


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
