"""MATLAB's chi2gof."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, NoReturn, SupportsIndex, cast

from . import _core
from ._errors import GofError
from ._foreign import models
from ._foreign.tables import check_raw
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
    nbins: SupportsIndex | None = None,
    ctrs: Numbers | None = None,
    edges: Numbers | None = None,
    cdf: HasCdf | Callable[..., Any] | Sequence[Any] | None = None,
    expected: Numbers | None = None,
    nparams: SupportsIndex | None = None,
    emin: float = 5,
    frequency: Numbers | None = None,
    alpha: float = 0.05,
    **spellings: object,
) -> tuple[int, float, Stats]:
    """MATLAB's test of a sample: (h, p, stats), where h is 1 if the test rejects at level alpha.

    nbins, ctrs, edges   the bins, by number (10), centres or edges; give one at most.
    cdf        a distribution, a function of x, (function, *parameters), or (Normal, 50, 5).
               The parameters in a tuple count as estimated, as in MATLAB.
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
    if pairs or spellings:
        values = [nbins, ctrs, edges, cdf, expected, nparams, frequency, emin, alpha]
        return chi2gof(x, **_gather(dict(zip(_DEFAULTS, values, strict=True)), pairs, spellings))
    if (nbins is not None) + (ctrs is not None) + (edges is not None) > 1:
        _raise_conflict(nbins=nbins, ctrs=ctrs, edges=edges)
    if cdf is not None and expected is not None:
        _raise_conflict(cdf=cdf, expected=expected)
    if frequency is None:
        check_raw(x, "x", "pass its index as x, and itself as frequency=")
    if _is_family_with_parameters(cdf):
        family, *parameters = cast(Sequence[Any], cdf)
        cdf, nparams = family(*parameters), len(parameters) if nparams is None else nparams
    hypothesis = None if cdf is None else _hypothesis(cdf)
    h, p, stats = _core.chi2gof(x, nbins, ctrs, edges, hypothesis, expected, nparams, emin, frequency, alpha)
    return h, p, Stats(*stats)


def _gather(
    keywords: dict[str, Any], pairs: tuple[object, ...], spellings: dict[str, object]
) -> dict[str, Any]:
    """The options that were given, under their lower-case names."""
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
    return given


def _raise_conflict(**options: object) -> NoReturn:
    clash = [name for name, value in options.items() if value is not None]
    raise GofError(f"{' and '.join(clash)} cannot be given together; choose one")


def _is_family_with_parameters(cdf: object) -> bool:
    first = cdf[0] if isinstance(cdf, tuple | list) and len(cdf) > 1 else None
    return isinstance(first, type) and models.is_distribution(first)


def _hypothesis(cdf: Any) -> models.Tested:
    if models.is_distribution(cdf):
        return models.resolve(cdf, "cdf")
    function, *parameters = cdf if isinstance(cdf, tuple | list) and cdf else [cdf]
    if not callable(function):
        raise TypeError(
            f"cdf is {cdf!r:.60}; it must be a distribution, a function, or (function, *parameters)"
        )
    return models.from_cdf(function, parameters)
