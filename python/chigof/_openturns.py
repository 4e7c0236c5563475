"""fit_test: the test of a raw sample, with classes that are chosen automatically, as in OpenTURNS."""

from collections.abc import Callable, Mapping, Sized
from functools import partial
from typing import Any, Literal, SupportsIndex

from . import _core
from ._errors import ReadingWarning, warn
from ._foreign import models
from ._foreign.tables import with_sample
from ._types import HasCdf, Numbers, Sample


def fit_test(
    sample: Sample,
    distribution: HasCdf | type[HasCdf] | Callable[[Any], Any],
    *,
    nparams: SupportsIndex | None = None,
    min_expected: float = 5,
    classes: SupportsIndex | None = None,
    frequency: Numbers | None = None,
    edges: Numbers | None = None,
    resolution: float | None = None,
    rounding: Literal["nearest", "down", "up"] = "nearest",
    statistic: Literal["pearson", "smooth"] = "pearson",
) -> _core.Result:
    """Tests a sample against a distribution. The result shows the classes in `edges`.

    sample        raw values; a dict or Counter of values and their frequencies; or the pair from
                  np.histogram. A value may be a class: "10-19", "[10, 20)", "<5", "5+", (5, inf).
    distribution  one of chigof's, any object with a cdf (and a pmf, if it is discrete), or a
                  function that is a continuous cdf. A class, such as Poisson, is fitted first.
    nparams       how many parameters were estimated; by default the distribution's own number.
    min_expected  the minimum expected count of a class.
    classes       for a continuous distribution, the number of equally likely classes; by default
                  the smaller of ceil(2 * n**0.4) and floor(n / min_expected).
    frequency     how often each value of the sample occurs.
    edges         your own boundaries. The end classes are open, and a value on one goes below.
    resolution    the unit that the values were rounded to, or 0 for none; by default it is detected.
    rounding      "nearest", "down" (ages, durations, a converter's counts) or "up".
    statistic     "pearson", or "smooth": Neyman's, which is stronger against skew and heavy tails.

    >>> from chigof import Poisson, fit_test
    >>> result = fit_test({0: 109, 1: 65, 2: 22, 3: 3, 4: 1}, Poisson)
    >>> round(result.statistic, 4), result.df, round(result.pvalue, 4)
    (0.0628, 1, 0.8021)
    """
    tested = models.resolve(distribution, "distribution")
    if edges is not None and frequency is None:
        _warn_of_counts_as_values(sample, edges)
    test = partial(
        _core.fit_test,
        tested=tested,
        nparams=nparams,
        min_expected=min_expected,
        classes=classes,
        edges=edges,
        resolution=resolution,
        rounding=rounding,
        statistic=statistic,
    )
    return with_sample(test, sample, frequency, "sample", tested.is_discrete)


def _warn_of_counts_as_values(sample: object, edges: object) -> None:
    """Warns if the sample has about one value for each class, as the counts of a histogram would."""
    if isinstance(sample, Mapping) or not (isinstance(sample, Sized) and isinstance(edges, Sized)):
        return
    if len(sample) > 2 and abs(len(edges) - len(sample)) == 1:
        warn(
            ReadingWarning,
            "sample has one number for each class, but they are taken as raw values; for the counts of a "
            "histogram, pass (counts, edges) as the sample, with the two outer edges too",
        )
