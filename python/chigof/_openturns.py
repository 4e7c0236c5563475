"""OpenTURNS's test of a raw sample, with the classes chosen for the user."""

from . import _core
from ._foreign import models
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
    hypothesis = models.resolve(distribution, "distribution")
    return _core.fit_test(sample, "sample", None, hypothesis, nparams, min_expected, classes)
