"""The core's warnings in words. Each comes as a name and its numbers."""

from collections.abc import Callable

from .. import _errors as kinds


def _empty_classes(df: float, dropped: float, *first: float) -> str:
    shown = str(list(map(int, first))) + " and on" * (dropped > len(first))
    return (
        f"dropped {dropped:.0f} of the classes, at {shown}, "
        f"for being 0 in both lists; df is lowered to {df:.0f}"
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
    "LowCounts": (
        kinds.LowCountWarning,
        "low expected counts ({1:.0f} of {0:.0f} classes below 5, {2:.0f} below 1) make the asymptotic "
        'p-value unreliable; use method="exact" or method="monte-carlo", or merge classes',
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
}


def issue(name: str, numbers: list[float]) -> None:
    category, words = _WORDS[name]
    kinds.warn(category, words.format(*numbers) if isinstance(words, str) else words(*numbers))
