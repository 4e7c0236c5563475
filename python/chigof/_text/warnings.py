"""The core's warnings in words. Each comes as a name and its numbers."""

from collections.abc import Callable

from .. import _errors as kinds

_EXACT = 'method="exact" or method="monte-carlo"'


def _empty_classes(df: float, dropped: float, *first: float) -> str:
    shown = str(list(map(int, first))) + " and on" * (dropped > len(first))
    return (
        f"dropped {dropped:.0f} of the classes, at {shown}, "
        f"for being 0 in both lists; df is lowered to {df:.0f}"
    )


def _low_counts(classes: float, below_five: float, below_one: float, exact_serves: float) -> str:
    way_out = f"use {_EXACT}, or merge classes" if exact_serves else "merge classes, or use more data"
    return (
        f"low expected counts ({below_five:.0f} of {classes:.0f} classes below 5, {below_one:.0f} below 1) "
        f"make the asymptotic p-value unreliable; {way_out}"
    )


def _low_for_statistic(least: float, exact_serves: float) -> str:
    return (
        f"expected counts as low as {least:.3g} make the asymptotic p-value of this statistic unreliable: "
        f"it rejects too often; use Pearson's statistic{f', or {_EXACT}' if exact_serves else ''}"
    )


def _listed(edges: tuple[float, ...]) -> str:
    shown = [f"{edge:.12g}" for edge in edges]
    return f"[{', '.join(shown if len(shown) <= 40 else [*shown[:4], '...', shown[-1]])}]"


def _edges_ignore_grid(unit: float, *edges: float) -> str:
    return (
        f"x is rounded to {unit:g}, and bins that ignore this make a true hypothesis look false; "
        f"use fit_test, or edges midway between the rounded values: edges={_listed(edges)}"
    )


def _edges_on_values(*edges: float) -> str:
    return (
        "a value on an edge is counted in the bin above but expected in the one below, which sways a test of "
        f"a discrete distribution; use fit_test, or edges between its values: edges={_listed(edges)}"
    )


def _outside_support(count: float, low: float, high: float) -> str:
    return (
        f"the class from {low:g} to {high:g} holds {count:.15g} of the values, but lies outside the support "
        "or too far out, so the statistic is infinite; if they lie on the edge where the support ends, "
        "leave that edge out"
    )


_WORDS: dict[str, tuple[type[kinds.GofWarning], str | Callable[..., str]]] = {
    "EmptyClasses": (kinds.DroppedWarning, _empty_classes),
    "OutsideEdges": (
        kinds.DroppedWarning,
        "{0:.15g} values outside the edges {1:g} to {2:g} were dropped; "
        "to keep them, start the edges at -inf and end them at inf",
    ),
    "FractionalCount": (
        kinds.FractionalCountWarning,
        "observed[{0:.0f}] is {1!r}, a fractional count; "
        "the test needs counts, not proportions or percentages",
    ),
    "FractionalFrequencies": (
        kinds.FractionalCountWarning,
        "the frequencies are not whole, and their sum of {0:.6g} is taken as the size of the sample; "
        "give counts, not shares or percentages",
    ),
    "LowCounts": (kinds.LowCountWarning, _low_counts),
    "LowForStatistic": (kinds.LowCountWarning, _low_for_statistic),
    "FewDraws": (
        kinds.LowCountWarning,
        "with draws={0:.0f}, p cannot be as low as 0.05; use 999 draws or more",
    ),
    "LowClassCounts": (
        kinds.LowCountWarning,
        "low expected counts ({1:.0f} of {0:.0f} classes below 5) make the p-value unreliable; "
        "use fewer classes or more data",
    ),
    "LowAfterPooling": (
        kinds.LowCountWarning,
        "after pooling, {1:.0f} of {0:.0f} bins still expect less than emin={2:g}; "
        "the p-value may be inaccurate",
    ),
    "LowFrequencies": (
        kinds.LowCountWarning,
        "ifail = 10: {1:.0f} of {0:.0f} expected frequencies are below 1, "
        "so p may be inaccurate; merge classes",
    ),
    "Totals": (
        kinds.TotalsWarning,
        "the totals differ: observed sums to {0!r} and expected to {1!r}; "
        "gof_test scales nothing, but gof does",
    ),
    "BinTotals": (
        kinds.TotalsWarning,
        "expected sums to {1:g}, but the bins hold {0:g}; chi2gof does not rescale it, so give counts",
    ),
    "NoFreedom": (
        kinds.NoFreedomWarning,
        "no degrees of freedom are left by {0:.0f} bins and nparams={1:.0f}: p is NaN, "
        "and h = 0 does not mean a fit; use more data",
    ),
    "FreeTotals": (
        kinds.TotalsWarning,
        "the totals differ: observed sums to {0:.15g} and expected to {1:.15g}; "
        "if the total was free to vary, pass ddof=-1, and if not, leave out rescale=False",
    ),
    "HeavyTies": (
        kinds.RoundingWarning,
        "the value {0:.12g} occurs {1:.15g} times, and the ties fit no even grid, "
        "so they count against any continuous distribution; if the values were rounded, "
        "give the unit as resolution=, "
        "or pass resolution=0 to take them as exact",
    ),
    "CoarseGrid": (
        kinds.RoundingWarning,
        "the values are rounded to {0:g}, which leaves too few classes for a test, "
        "so they are taken as exact and their ties count against the fit; "
        "use a discrete distribution, or finer or more data",
    ),
    "OffGrid": (
        kinds.RoundingWarning,
        "{1:.0%} of the values are not on a grid of resolution={0:g}; "
        "give the unit they were rounded to, or leave resolution out",
    ),
    "BiasedFit": (
        kinds.RoundingWarning,
        "the values are rounded to {0:g}, which at this size biases parameters estimated from them enough to "
        "sway the test; let fit_test fit them, as in fit_test(x, Normal)",
    ),
    "FullEnds": (
        kinds.RoundingWarning,
        "rounding to {2:g} gives the ends of the support, {0:g} and {1:g}, half a share each, but the sample "
        "has more there; for equally likely outcomes, such as a die's, use Discrete(values)",
    ),
    "ShortEnds": (
        kinds.RoundingWarning,
        "the fitted Uniform gives the outermost rounded values, {0:g} and {1:g}, a full share each, but the "
        "sample has less there; if the true ends lie closer in, give them, as in Uniform({0:g}, {1:g})",
    ),
    "EdgesIgnoreGrid": (kinds.RoundingWarning, _edges_ignore_grid),
    "EdgesOnValues": (kinds.RoundingWarning, _edges_on_values),
    "OutsideSupport": (kinds.ReadingWarning, _outside_support),
    "EmptyEnds": (
        kinds.ReadingWarning,
        "equal shares include the two open end classes, and nothing fell in {0:.0f} of them; if the outer "
        "edges bound the data, leave them out of the Tally, or give those classes the weight 0",
    ),
}


def issue(name: str, numbers: list[float]) -> None:
    category, words = _WORDS[name]
    kinds.warn(category, words.format(*numbers) if isinstance(words, str) else words(*numbers))
