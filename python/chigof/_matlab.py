"""MATLAB's chi2gof."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from . import _core, _models
from ._distributions import Normal
from ._errors import DroppedWarning, GofError, LowCountWarning, NoFreedomWarning, TotalsWarning, warn
from ._types import HasCdf, Numbers

_DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(["nbins", "ctrs", "edges", "cdf", "expected", "nparams", "frequency"]),
    "emin": 5,
    "alpha": 0.05,
}


class Stats(NamedTuple):
    """The statistic, its degrees of freedom, and the bins after pooling."""

    chi2stat: float
    df: int
    edges: list[float]
    O: list[float]  # noqa: E741 (MATLAB's name)
    E: list[float]


def chi2gof(
    x: Numbers,
    *pairs: object,
    nbins: int | None = None,
    ctrs: Numbers | None = None,
    edges: Numbers | None = None,
    cdf: HasCdf | Callable[..., Any] | Sequence[Any] | None = None,
    expected: Numbers | None = None,
    nparams: int | None = None,
    emin: float = 5,
    frequency: Numbers | None = None,
    alpha: float = 0.05,
    **spellings: object,
) -> tuple[int, float, Stats]:
    """MATLAB's test of a sample: (h, p, stats), where h is 1 if the test rejects at level alpha.

    nbins, ctrs, edges   the bins, by number (10), centres or edges; give one at most.
    cdf        a distribution, a function of x, or (function, *parameters).
               The default is a normal fitted to x.
    expected   the count that each bin expects, in place of cdf. It is not rescaled.
    nparams    how many parameters were estimated from x.
    emin       end bins are pooled until they expect this many.
    frequency  how often each value of x occurs. Pairs with NaN are left out.

    Options may be in any letter case, as keywords (NBins=8) or as pairs ("Alpha", 0.01).

    >>> from chigof import Poisson, chi2gof
    >>> values, counts = [0, 1, 2, 3, 4, 5], [6, 16, 10, 12, 4, 2]
    >>> h, p, stats = chi2gof(values, ctrs=values, frequency=counts, cdf=Poisson.fit(values, counts))
    >>> h, stats.df, stats.O
    (0, 3, [6.0, 16.0, 10.0, 12.0, 6.0])
    """
    keywords = {
        **{"nbins": nbins, "ctrs": ctrs, "edges": edges, "cdf": cdf, "expected": expected},
        **{"nparams": nparams, "emin": emin, "frequency": frequency, "alpha": alpha},
    }
    options = _gather(keywords, pairs, spellings)
    level, least = _core.significance(options["alpha"]), _core.least_count(options["emin"], "emin")

    sample = _core.Sample(x, "x", options["frequency"], drop_nan=True)
    given = None if options["expected"] is None else _core.floats(options["expected"], "expected")
    bin_edges, observed = _count(sample, options, default_bins=len(given) if given else 10)
    total = _core.total(observed, "observed")
    if given is None:
        model, estimated = _hypothesis(options["cdf"], sample)
        wanted = _core.expected_counts(model, bin_edges[1:-1], False, total)
    else:
        _check_expected(given, len(observed), total)
        wanted, estimated = given, 0
    if options["nparams"] is not None:
        estimated = _core.whole(options["nparams"], "nparams", 0)

    bin_edges, observed, wanted = _core.pool_ends(bin_edges, observed, wanted, least)
    result = _core.compare(observed, wanted, max(len(observed) - 1 - estimated, 0))
    if low := result._expecting_below(least):
        message = f"after pooling, {low} of {len(observed)} bins still expect less than emin={least:g}"
        warn(LowCountWarning, f"{message}; the p-value may be inaccurate")
    if result.df == 0:
        message = f"no degrees of freedom are left by {len(observed)} bins and nparams={estimated}"
        warn(NoFreedomWarning, f"{message}: p is NaN, and h = 0 does not mean a fit; use more data")
    stats = Stats(result.statistic, result.df, bin_edges, observed, wanted)
    return int(result.rejects(level)), result.pvalue, stats


def _gather(
    keywords: dict[str, Any], pairs: tuple[object, ...], spellings: dict[str, object]
) -> dict[str, Any]:
    """All options under their lower-case names."""
    if len(pairs) % 2:
        raise GofError("options after x must come in pairs of a name and a value, such as 'NBins', 8")
    given = {name: value for name, value in keywords.items() if value is not _DEFAULTS[name]}
    for name, value in [*zip(pairs[::2], pairs[1::2], strict=True), *spellings.items()]:
        if not isinstance(name, str):
            raise TypeError(f"an option's name must be a string, such as 'NBins', not {name!r:.60}")
        if name.lower() not in _DEFAULTS:
            raise GofError(f"unknown option {name!r}; the options are {', '.join(_DEFAULTS)}")
        if name.lower() in given:
            raise GofError(f"the option {name.lower()} is given twice")
        given[name.lower()] = value
    for rivals in (["nbins", "ctrs", "edges"], ["cdf", "expected"]):
        clash = [name for name in rivals if given.get(name) is not None]
        if len(clash) > 1:
            raise GofError(f"{' and '.join(clash)} cannot be given together; choose one")
    return _DEFAULTS | given


def _count(
    sample: _core.Sample, options: dict[str, Any], default_bins: int
) -> tuple[list[float], list[float]]:
    """The edges of the bins, and the count in each."""
    if options["edges"] is not None:
        return _count_within(sample, _core.rising(options["edges"], "edges"))
    if options["ctrs"] is not None:
        edges = _core.centred_edges(options["ctrs"], sample.range)
    else:
        bins = default_bins if options["nbins"] is None else _core.whole(options["nbins"], "nbins", 1)
        edges = _core.equal_edges(sample.range, bins)
    return edges, sample.count_between(edges[1:-1], False)


def _count_within(sample: _core.Sample, edges: list[float]) -> tuple[list[float], list[float]]:
    if len(edges) < 2:
        raise GofError(f"edges has {len(edges)} values; a bin needs 2")
    counts, outside = sample.count_within(edges)
    bounds = f"the edges {edges[0]:g} to {edges[-1]:g}"
    if not any(counts):
        raise GofError(f"all {sample.total:.15g} values of x lie outside {bounds}; widen them")
    if outside:
        message = f"{outside:.15g} values outside {bounds} were dropped"
        warn(DroppedWarning, f"{message}; to keep them, start the edges at -inf and end them at inf")
    return edges, counts


def _hypothesis(cdf: Any, sample: _core.Sample) -> tuple[_models.Model, int]:
    """The model, and the default of nparams."""
    if cdf is None or _models.is_distribution(cdf):
        return _models.resolve(Normal if cdf is None else cdf, "cdf", sample)[1:]
    function, *parameters = cdf if isinstance(cdf, tuple | list) and cdf else [cdf]
    if not callable(function):
        raise TypeError(
            f"cdf is {cdf!r:.60}; it must be a distribution, a function, or (function, *parameters)"
        )
    return _models.from_cdf(lambda x: function(x, *parameters)), len(parameters)


def _check_expected(expected: list[float], bins: int, total: float) -> None:
    wanted = _core.total(expected, "expected")
    if len(expected) != bins:
        raise GofError(f"expected has {len(expected)} counts, but there are {bins} bins")
    if abs(wanted - total) >= 0.05 * total:
        message = f"expected sums to {wanted:g}, but the bins hold {total:g}"
        warn(TotalsWarning, f"{message}; chi2gof does not rescale it, so give counts")
