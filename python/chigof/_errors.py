"""Errors and warnings."""

import sys
import warnings


class GofError(ValueError):
    """An argument has a wrong value. The message names it, and suggests a correction.

    >>> import chigof
    >>> chigof.gof([10, 20, 30], [1, 1])
    Traceback (most recent call last):
    chigof.GofError: ERR:DIM MISMATCH: observed has 3 counts, expected has 2
    """

    __module__ = "chigof"
    ifail: int = 0
    """NAG's code for an error from chigof.nag; else 0."""


class GofWarning(UserWarning):
    """The base of chigof's warnings: there is a result, but it may mislead.

    Each subclass's example shows a call that warns, its message, and the corrected call.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", chigof.GofWarning)
    ...     result = chigof.gof([2, 1, 3])
    >>> result.df, caught[0].category.__name__
    (2, 'LowCountWarning')
    """

    __module__ = "chigof"


class LowCountWarning(GofWarning):
    """Counts, classes or draws are too few for the p-value to be trusted.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():  # doctest: +NORMALIZE_WHITESPACE
    ...     warnings.simplefilter("error")
    ...     chigof.gof([2, 1, 3])
    Traceback (most recent call last):
    chigof.LowCountWarning: low expected counts (3 of 3 classes below 5, 0 below 1) make the asymptotic
    p-value unreliable; use gof(..., method="exact")
    >>> round(chigof.gof([2, 1, 3], method="exact").pvalue, 4)
    0.8765
    """


class DroppedWarning(GofWarning):
    """Classes or values were left out.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():  # doctest: +NORMALIZE_WHITESPACE
    ...     warnings.simplefilter("error")
    ...     chigof.gof([20, 0, 30], [1, 0, 1])
    Traceback (most recent call last):
    chigof.DroppedWarning: dropped 1 of the classes, at [1], because they are 0 in both lists; df is
    lowered by 1
    >>> chigof.gof([20, 30], [1, 1]).df
    1
    """


class FractionalCountWarning(GofWarning):
    """An observed count or a frequency is not a whole number.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():  # doctest: +NORMALIZE_WHITESPACE
    ...     warnings.simplefilter("error")
    ...     chigof.gof([60.5, 39.5])
    Traceback (most recent call last):
    chigof.FractionalCountWarning: observed[0] is 60.5, a fractional count; the test needs counts, not
    proportions or percentages
    >>> chigof.gof([121, 79]).statistic  # the counts behind those percentages
    8.82
    """


class TotalsWarning(GofWarning):
    """The observed and expected totals differ.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():  # doctest: +NORMALIZE_WHITESPACE
    ...     warnings.simplefilter("error")
    ...     chigof.gof([60, 60], [50, 50], rescale=False)
    Traceback (most recent call last):
    chigof.TotalsWarning: the totals differ: observed sums to 120 and expected to 100; if the sample size
    was not fixed in advance, pass ddof=-1; otherwise leave out rescale=False
    >>> chigof.gof([60, 60], [50, 50], rescale=False, ddof=-1).df
    2
    """


class NoFreedomWarning(GofWarning):
    """No degree of freedom is left, so there is no p-value.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():  # doctest: +NORMALIZE_WHITESPACE
    ...     warnings.simplefilter("error")
    ...     chigof.chi2gof(range(20))
    Traceback (most recent call last):
    chigof.NoFreedomWarning: no degrees of freedom are left by 2 bins and nparams=2: p is NaN, and h = 0
    does not mean a fit; collect more data, or if x holds counts and not raw values, use gof(x)
    >>> chigof.chi2gof(range(100))[2].df
    7
    """


class RoundingWarning(GofWarning):
    """Tied, rounded or discrete values bias the test.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():  # doctest: +NORMALIZE_WHITESPACE
    ...     warnings.simplefilter("error")
    ...     chigof.fit_test([1, 2, 3, 4, 5, 6] * 100, chigof.Uniform(1, 6))
    Traceback (most recent call last):
    chigof.RoundingWarning: the test rejects the values as they are; if you know that they are equally
    likely outcomes, such as a die's, then p = 1: use Discrete(values); otherwise the rejection stands
    >>> chigof.fit_test([1, 2, 3, 4, 5, 6] * 100, chigof.Discrete(range(1, 7))).pvalue
    1.0
    """


class ReadingWarning(GofWarning):
    """An argument or a file has a second interpretation, which may be the intended one.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():  # doctest: +NORMALIZE_WHITESPACE
    ...     warnings.simplefilter("error")
    ...     chigof.Tally([0, 50, 100]).add(range(100)).test()
    Traceback (most recent call last):
    chigof.ReadingWarning: the equal proportions include the two open end classes, and no value fell in 2
    of them; if the outer edges are the limits of the data, leave them out of the Tally, or give those
    classes the weight 0
    >>> chigof.Tally([50]).add(range(100)).test().pvalue
    1.0
    """


for _category in GofWarning.__subclasses__():
    _category.__module__ = "chigof"


def warn(category: type[GofWarning], message: str, facts: dict[str, object] | None = None) -> None:
    """Warns at the first line outside chigof. The command builds its own message from the `facts`."""
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__name__")).startswith("chigof."):
        frame, level = frame.f_back, level + 1
    warning = category(message)
    vars(warning).update({"_facts": facts} if facts else {})
    warnings.warn(warning, stacklevel=level)


def warn_by_name(category: str, message: str, facts: dict[str, object]) -> None:
    """Issues one of the core's warnings, whose category is a class's name."""
    warn(globals()[category], message, facts)
