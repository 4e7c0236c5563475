"""A result as a picture."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from itertools import pairwise
from math import ceil, fsum, inf, isfinite
from textwrap import fill
from typing import Any, NamedTuple

from .. import _core
from .._distributions import FAMILIES
from .._foreign import libraries
from .._foreign.models import Foreign, from_cdf, is_distribution
from .._types import How
from .summary import headline, table

_MAX_BARS = 60
# In inches, at the size of the labels: the width of a letter, and the height of a line.
_LETTER, _LINE = 0.085, 0.19
# The width and the height of each of the two panels, unless labels need more room.
_WIDTH, _HEIGHT = 5, 3.8
_BLUE, _ORANGE, _RED = "#7ba6d0", "#e8b071", "#c8402f"


class _ModelError(Exception):
    """A user's distribution raised an exception, as it may outside the range of the data."""


class _Histogram(NamedTuple):
    """Bars whose areas are the classes' proportions of the sample, and the model's density at each x."""

    edges: Any
    heights: Any
    x: Any
    curve: Any


def plot(result: _core.Result, how: How, axes: Any) -> Any:
    histogram, columns = _histogram(result), table(result, how)
    columns["class"] = names = [fill(name, 150) if len(name) > 150 else name for name in columns["class"]]

    def draw(axes: Any, is_sideways: bool) -> Any:
        if histogram:
            _draw_histogram(axes, histogram)
        else:
            _draw_counts(axes, columns, is_sideways)
        axes.set_title("Observed and expected")
        return axes

    if axes is not None:
        if not hasattr(axes, "bar"):
            raise TypeError(f"ax is {axes!r:.60}; it must be one Axes of matplotlib")
        return draw(axes, _needs_rows(names, _inches(axes)[0]))
    try:
        from matplotlib import pyplot
    except ImportError:
        message = "a plot needs matplotlib: run `pip install matplotlib`, or install chigof's plot extra"
        raise ImportError(message, name="matplotlib") from None
    _make_room(pyplot)
    size, is_sideways = (2 * _WIDTH, _HEIGHT), not histogram and _needs_rows(names, 0.85 * _WIDTH)
    if is_sideways:
        longest = min(max(map(len, names)), 150)
        size = 2 * _WIDTH + int(longest * _LETTER), max(_HEIGHT, 1.2 + len(names) * _LINE * 1.2)
    figure: Any
    figure, (counts, density) = pyplot.subplots(1, 2, figsize=size, layout="constrained")
    draw(counts, is_sideways)
    _draw_density(density, result)
    density.set_title(headline(result, how), wrap=True)
    figure._is_from_chigof = True
    if "inline" in pyplot.get_backend():
        figure._ipython_display_ = partial(_show_once, figure)
    return figure


def _make_room(pyplot: Any) -> None:
    """Closes one of chigof's figures where pyplot would warn of one more. It can still be saved."""
    numbers = pyplot.get_fignums()
    if 1 <= pyplot.rcParams["figure.max_open_warning"] <= len(numbers):
        own = (figure for figure in map(pyplot.figure, numbers) if hasattr(figure, "_is_from_chigof"))
        if (oldest := next(own, None)) is not None:
            pyplot.close(oldest)


def _show_once(figure: Any) -> None:
    """A notebook shows a cell's value, and then all open figures, so this one closes."""
    del figure._ipython_display_
    import_module("matplotlib.pyplot").close(figure)
    import_module("IPython.display").display(figure)


def _line_colour(axes: Any) -> Any:
    """The colour of the axis labels, which every style keeps visible against its background."""
    return axes.xaxis.label.get_color()


def _inches(axes: Any) -> tuple[float, float]:
    return axes.bbox.width / axes.figure.dpi, axes.bbox.height / axes.figure.dpi


def _letters_per_class(names: list[str]) -> float:
    """The space that neighbouring names need, in letters. A long name can use that of short neighbours."""
    return max((len(one) + len(other)) / 2 for one, other in pairwise(["", *names]))


def _room(names: list[str]) -> float:
    """The inches that the names take side by side."""
    return len(names) * (_letters_per_class(names) + 0.5) * _LETTER


def _needs_rows(names: list[str], width: float) -> bool:
    """Whether the names do not fit side by side, but are few enough to stand beside horizontal bars."""
    return _letters_per_class(names) > 4 and len(names) <= _MAX_BARS and _room(names) > width


def _draw_counts(axes: Any, columns: dict[str, list[Any]], is_sideways: bool) -> None:
    np, names = libraries.numpy(), columns["class"]
    samples = [("observed", columns["observed"], _BLUE)]
    if "second" in columns:
        samples = [("first", columns["observed"], _BLUE), ("second", columns["second"], _ORANGE)]
    width, bounds = 0.8 / len(samples), np.arange(len(names) + 1) - 0.5
    for at, (label, counts, colour) in enumerate(samples):
        # Both samples expect the same proportions of their own totals.
        expected = np.multiply(columns["expected"], fsum(counts) / fsum(columns["observed"]))
        line = {"color": _line_colour(axes), "label": "expected" if at == len(samples) - 1 else None}
        if len(names) > _MAX_BARS:
            axes.stairs(counts, bounds, fill=True, color=colour, alpha=1 / len(samples), label=label)
            axes.stairs(expected, bounds, baseline=None, **line)
        else:
            places = bounds[:-1] + 0.1 + width * (at + 0.5)
            (axes.barh if is_sideways else axes.bar)(places, counts, width, color=colour, label=label)
            (axes.vlines if is_sideways else axes.hlines)(
                expected, places - 0.55 * width, places + 0.55 * width, **line
            )

    as_text = {"parse_math": False, "usetex": False}
    if is_sideways:
        axes.set_yticks(range(len(names)), names, **as_text)
        axes.set(xlabel="count", ylim=(len(names) - 0.4, -0.6 - max(0.12 * len(names), 0.5)))
    else:
        step = ceil(_room(names) / _inches(axes)[0])
        axes.set_xticks(range(0, len(names), step), names[::step], **as_text)
        axes.set(xlabel="class", ylabel="count")
        axes.margins(x=0.02, y=0.2)
    # Counts come before their expectation.
    entries = sorted(
        zip(*axes.get_legend_handles_labels(), strict=True), key=lambda entry: entry[1] == "expected"
    )
    axes.legend(*zip(*entries, strict=True), loc="upper right", ncols=3, frameon=False)


def _histogram(result: _core.Result) -> _Histogram | None:
    """None unless the classes are intervals of a continuous model that can be drawn."""
    np, distribution = libraries.numpy(), result.distribution
    if result.edges is None or distribution is None:
        return None

    def ask(question: Callable[[], Any]) -> Any:
        try:
            return question()
        except Exception as error:
            raise error if type(distribution) in FAMILIES else _ModelError from None

    def values(name: str, points: list[float]) -> list[float]:
        answer: list[float] = ask(lambda: _core.floats(model.evaluate(name, points), name))
        return answer

    try:
        model = ask(
            lambda: (
                Foreign(distribution) if is_distribution(distribution) else from_cdf(distribution, []).model
            )
        )
        if model.is_discrete:
            return None
        with np.errstate(all="ignore"):
            edges = np.array(_drawn_edges(result, partial(values, "ppf") if model.has_ppf else None))
            x = np.linspace(edges[0], edges[-1], 401)
            if not np.isfinite(x).all():
                return None
            per_class, curve = (
                np.diff(values("cdf", bounds.tolist())) / np.diff(bounds) for bounds in (edges, x)
            )
            # For a closed class, this is its proportion divided by its width. An open class gets its visible
            # part.
            heights = per_class * result.observed / result.expected
    except _ModelError:
        # Bars for the classes need nothing of the model.
        return None
    return _Histogram(edges, np.where(np.isfinite(heights), heights, 0), (x[:-1] + x[1:]) / 2, curve)


def _draw_histogram(axes: Any, histogram: _Histogram) -> None:
    edges, heights, x, curve = histogram
    if len(heights) <= _MAX_BARS:
        widths = edges[1:] - edges[:-1]
        axes.bar(
            edges[:-1], heights, widths, align="edge", color=_BLUE, ec=axes.get_facecolor(), label="observed"
        )
    else:
        axes.stairs(heights, edges, fill=True, color=_BLUE, label="observed")
    axes.plot(x, curve, color=_line_colour(axes), label="expected")
    axes.set(xlabel="value", ylabel="density")
    axes.margins(y=0.2)
    axes.set_ylim(bottom=0)
    axes.legend(loc="upper right", ncols=2, frameon=False)


def _drawn_edges(result: _core.Result, ppf: Callable[[list[float]], list[float]] | None) -> list[float]:
    """The edges, with the two open classes cut off where the model has little left."""
    cuts, expected = (result.edges or [])[1:-1], result.expected
    if ppf:
        below, above = (count / sum(expected) / 100 for count in (expected[0], expected[-1]))
        low, high = ppf([below, 1 - above])
    else:
        # A cdf that is written for positive data may fail at 0 and below.
        low, high = cuts[0] / 100 if cuts[0] > 0 else -inf, inf
    # A heavy tail must not squeeze the rest of the picture.
    reach = (cuts[-1] - cuts[0]) / 2 or (inf if isfinite(high - low) else abs(cuts[0]) or 1)
    return [max(low, cuts[0] - reach), *cuts, min(high, cuts[-1] + reach)]


def _draw_density(axes: Any, result: _core.Result) -> None:
    np, df, statistic = libraries.numpy(), result.df, result.statistic
    left, right = (0.0 if df < 30 else _core.ppf(1e-5, df)), _core.isf(1e-3, df)
    # A statistic far out would squeeze the curve into a line, so an arrow stands for it.
    is_near = isfinite(statistic) and statistic < right + 2 * (right - left)
    if is_near:
        left, right = min(left, statistic), max(right, statistic + 0.05 * (right - left))
    x = np.linspace(left, right, 500)[1:]
    axes.plot(x, _core.pdf(x, df), color=_line_colour(axes))
    if is_near:
        tail = np.linspace(max(statistic, x[0]), right, 300)
        axes.fill_between(tail, _core.pdf(tail, df), color=_RED, alpha=0.45, linewidth=0)
        axes.axvline(statistic, color=_RED)
    else:
        axes.text(0.98, 0.1, f"{statistic:.6g} →", color=_RED, ha="right", transform=axes.transAxes)
    # With one degree of freedom the density has a pole at 0.
    axes.set(xlim=(left, right), ylim=(0, 1 if df == 1 else None), xlabel="statistic", ylabel="density")
