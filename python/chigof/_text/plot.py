"""A result as a picture."""

from contextlib import suppress
from functools import partial
from importlib import import_module
from math import ceil, inf, isfinite
from typing import Any, NamedTuple

from .. import _core
from .._foreign import libraries
from .._foreign.models import Foreign
from .._types import How
from .summary import class_names, headline

_MOST_BARS = 40
# Up to this many classes are all named; of more, only a few.
_MOST_NAMES, _FEW_NAMES = 20, 8
_LONGEST_NAME = 24
_BLUE, _RED = "#7ba6d0", "#c8402f"


class _Histogram(NamedTuple):
    """Bars whose areas are the classes' shares of the sample, and the model's density at each x."""

    edges: Any
    heights: Any
    x: Any
    curve: Any


def plot(result: _core.Result, how: How) -> Any:
    try:
        from matplotlib import pyplot
    except ImportError:
        message = "a plot needs matplotlib: run `pip install matplotlib`, or install chigof's plot extra"
        raise ImportError(message, name="matplotlib") from None
    _make_room(pyplot)
    figure: Any
    figure, (counts, density) = pyplot.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    if histogram := _histogram(result):
        _draw_histogram(counts, histogram)
    else:
        _draw_counts(counts, result, class_names(result, how))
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


def _draw_counts(axes: Any, result: _core.Result, names: list[str]) -> None:
    names = [name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…" for name in names]
    places = range(len(names))
    if len(names) <= _MOST_BARS:
        axes.bar(places, result.observed, color=_BLUE, label="observed")
        starts, ends = ([place + side for place in places] for side in (-0.45, 0.45))
        axes.hlines(result.expected, starts, ends, color="black", label="expected")
    else:
        bounds = [place - 0.5 for place in range(len(names) + 1)]
        axes.stairs(result.observed, bounds, fill=True, color=_BLUE, label="observed")
        axes.stairs(result.expected, bounds, baseline=None, color="black", label="expected")

    step = 1 if len(names) <= _MOST_NAMES else ceil(len(names) / _FEW_NAMES)
    shown = names[::step]
    crowded = len(shown) * (max(map(len, shown)) + 1) > 50
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axes.set_xticks(places[::step], shown, parse_math=False, usetex=False, **slant)
    axes.set(xlabel="class", ylabel="count", title="Observed and expected")
    axes.margins(y=0.2)
    axes.legend(loc="upper right", ncols=2, frameon=False)


def _histogram(result: _core.Result) -> _Histogram | None:
    """None unless the classes are intervals of a continuous model that can be drawn."""
    if result.edges is None or result.distribution is None:
        return None
    np = libraries.numpy()

    def mean_densities(bounds: Any) -> Any:
        return np.diff(_core.floats(model.evaluate("cdf", bounds.tolist()), "cdf")) / np.diff(bounds)

    # Someone else's cdf may fail beyond the data. Bars for the classes need nothing of it.
    with suppress(Exception), np.errstate(all="ignore"):
        if not (model := Foreign(result.distribution)).is_discrete:
            edges = np.array(_drawn_edges(result, model))
            # For a closed class this is its share over its width. An open one gets the part in view.
            heights = mean_densities(edges) * result.observed / result.expected
            x = np.linspace(edges[0], edges[-1], 401)
            if np.isfinite(x).all():
                heights[~np.isfinite(heights)] = 0
                return _Histogram(edges, heights, (x[:-1] + x[1:]) / 2, mean_densities(x))
    return None


def _draw_histogram(axes: Any, histogram: _Histogram) -> None:
    edges, heights, x, curve = histogram
    if len(heights) <= _MOST_BARS:
        widths = edges[1:] - edges[:-1]
        axes.bar(edges[:-1], heights, widths, align="edge", color=_BLUE, ec="white", label="observed")
    else:
        axes.stairs(heights, edges, fill=True, color=_BLUE, label="observed")
    axes.plot(x, curve, color="black", label="expected")
    axes.set(xlabel="value", ylabel="density", title="Observed and expected")
    axes.margins(y=0.2)
    axes.set_ylim(bottom=0)
    axes.legend(loc="upper right", ncols=2, frameon=False)


def _drawn_edges(result: _core.Result, model: Foreign) -> list[float]:
    """The edges, with the two open classes cut off where the model has little left."""
    cuts, expected = (result.edges or [])[1:-1], result.expected
    if model.has_ppf:
        below, above = (count / sum(expected) / 100 for count in (expected[0], expected[-1]))
        low, high = _core.floats(model.evaluate("ppf", [below, 1 - above]), "ppf")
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
    axes.plot(x, _core.pdf(x, df), color="black")
    if is_near:
        tail = np.linspace(max(statistic, x[0]), right, 300)
        axes.fill_between(tail, _core.pdf(tail, df), color=_RED, alpha=0.45, linewidth=0)
        axes.axvline(statistic, color=_RED)
    else:
        axes.text(0.98, 0.1, f"{statistic:.6g} →", color=_RED, ha="right", transform=axes.transAxes)
    # With one degree of freedom the density has a pole at 0.
    axes.set(xlim=(left, right), ylim=(0, 1 if df == 1 else None), xlabel="statistic", ylabel="density")
