"""OpenTURNS's test of a raw sample, with the classes chosen for the user."""

from typing import SupportsIndex

from . import _core
from ._foreign import models
from ._foreign.tables import with_frequency
from ._types import HasCdf, Numbers, Sample


def fit_test(
    sample: Sample,
    distribution: HasCdf | type[HasCdf],
    *,
    nparams: SupportsIndex | None = None,
    min_expected: float = 5,
    classes: SupportsIndex | None = None,
    frequency: Numbers | None = None,
    edges: Numbers | None = None,
    resolution: float | None = None,
) -> _core.Result:
    """Tests a sample against a distribution. The result shows the classes in `edges`.

    sample        raw values, or a dict or Counter of values and their frequencies.
    distribution  one of chigof's, or any object with a cdf (and a pmf, if it is discrete).
                  A class, such as Poisson, is fitted to the sample first.
    nparams       how many parameters were estimated; by default the distribution's own number.
    min_expected  the least count that a class is to expect.
    classes       for a continuous distribution, the number of equally likely classes; by default
                  the smaller of ceil(2 * n**0.4) and floor(n / min_expected).
    frequency     how often each value of the sample occurs.
    edges         your own boundaries. The end classes are open, and a value on one goes below.
    resolution    the unit that the values were rounded to, or 0 for none; by default it is found.

    >>> from chigof import Poisson, fit_test
    >>> result = fit_test({0: 109, 1: 65, 2: 22, 3: 3, 4: 1}, Poisson)
    >>> round(result.statistic, 4), result.df, round(result.pvalue, 4)
    (0.0628, 1, 0.8021)
    """
    hypothesis = models.resolve(distribution, "distribution")
    values, counts = with_frequency(sample, frequency, "sample")
    return _core.fit_test(
        values, "sample", counts, hypothesis, nparams, min_expected, classes, edges, resolution
    )
