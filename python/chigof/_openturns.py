"""OpenTURNS's test of a raw sample, with the classes chosen for the user."""

from math import ceil, inf

from . import _core, _models
from ._errors import GofError, LowCountWarning, warn
from ._types import HasCdf, Numbers


def fit_test(
    sample: Numbers,
    distribution: HasCdf | type[HasCdf],
    *,
    nparams: int | None = None,
    min_expected: float = 5,
    classes: int | None = None,
) -> _core.Result:
    """Tests a raw sample against a distribution. The result shows the classes in `edges`.

    distribution  one of chigof's, or any object with cdf and ppf (and pmf, if it is discrete).
                  A class, such as Poisson, is fitted to the sample first.
    nparams       how many parameters were estimated; by default the distribution's own number.
    min_expected  the least count that a class is to expect.
    classes       for a continuous distribution, the number of equally likely classes; by default
                  the smaller of ceil(2 * n**0.4) and floor(n / min_expected).

    >>> from chigof import Exponential, fit_test
    >>> result = fit_test(range(100, 3700, 100), Exponential, classes=6)
    >>> round(result.statistic, 4), result.df, round(result.pvalue, 7)
    (12.6667, 4, 0.0130248)
    """
    return judge_sample(_core.Sample(sample, "sample"), distribution, nparams, min_expected, classes)


def judge_sample(
    sample: _core.Sample,
    distribution: object,
    nparams: int | None = None,
    min_expected: float = 5,
    classes: int | None = None,
) -> _core.Result:
    least = _core.least_count(min_expected, "min_expected")
    distribution, model, estimated = _models.resolve(distribution, "distribution", sample)
    if nparams is not None:
        estimated = _core.whole(nparams, "nparams", 0)
    sample.require_support(model)
    size = sample.total
    if not model.is_discrete:
        count = _default_classes(size, least) if classes is None else _core.whole(classes, "classes", 2)
        cuts = _core.equiprobable_cuts(model, count)
    elif classes is None:
        cuts = _core.accumulated_cuts(model, least / size)
    else:
        raise GofError("classes is for continuous distributions; for a discrete one, set min_expected")
    observed, expected = sample.count_between(cuts, False), _core.expected_counts(model, cuts, False, size)
    return judge_classes(observed, expected, estimated)._between([-inf, *cuts, inf], False, distribution)


def _default_classes(size: float, least: float) -> int:
    by_size: int = ceil(2 * size**0.4)
    return by_size if by_size * least <= size else int(size / least)


def judge_classes(observed: list[float], expected: list[float], estimated: int) -> _core.Result:
    """Pearson's test of a sample's class counts, with `estimated` parameters."""
    classes = len(observed)
    if classes - 1 <= estimated:
        raise GofError(
            f"too few classes to leave a degree of freedom: there are {classes}, and nparams={estimated} "
            f"needs {estimated + 2}; use a larger sample, more classes or a lower min_expected"
        )
    result = _core.compare(observed, expected, classes - 1 - estimated)
    if result._has_low_counts:
        message = f"low expected counts ({result._expecting_below(5)} of {classes} classes below 5)"
        warn(LowCountWarning, f"{message} make the p-value unreliable; use fewer classes or more data")
    return result
