"""Errors and warnings."""

import sys
import warnings


class GofError(ValueError):
    """An argument has a wrong value. The message names it, and the way out.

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

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", chigof.GofWarning)
    ...     chigof.gof([2, 1, 3]).df
    2
    """

    __module__ = "chigof"


class LowCountWarning(GofWarning):
    """Expected counts are too low for the asymptotic p-value, or draws too few for Monte Carlo.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", chigof.LowCountWarning)
    ...     chigof.gof([2, 1, 3]).df
    2
    """


class DroppedWarning(GofWarning):
    """Classes, values or rows were left out.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", chigof.DroppedWarning)
    ...     chigof.gof([20, 0, 30], [1, 0, 1]).df
    1
    """


class FractionalCountWarning(GofWarning):
    """An observed count or a frequency is not whole.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", chigof.FractionalCountWarning)
    ...     chigof.gof([60.5, 39.5]).df
    1
    """


class TotalsWarning(GofWarning):
    """The observed and expected totals differ.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", chigof.TotalsWarning)
    ...     chigof.gof([60, 60], [50, 50], rescale=False).df
    1
    """


class NoFreedomWarning(GofWarning):
    """No degree of freedom is left, so there is no p-value.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", chigof.NoFreedomWarning)
    ...     chigof.chi2gof(range(20))[1]
    nan
    """


class RoundingWarning(GofWarning):
    """Tied, rounded or discrete values sway the test.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", chigof.RoundingWarning)
    ...     chigof.fit_test([1, 2, 3, 4, 5, 6] * 100, chigof.Uniform(1, 6)).df
    5
    """


class ReadingWarning(GofWarning):
    """An argument or a file has a second reading, which may be the one that was meant.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", chigof.ReadingWarning)
    ...     chigof.Tally([0, 50, 100]).add(range(100)).test().df
    3
    """


for _category in GofWarning.__subclasses__():
    _category.__module__ = "chigof"


def warn(category: type[GofWarning], message: str) -> None:
    """Warns at the first line outside chigof."""
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__name__")).startswith("chigof."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_by_name(category: str, message: str) -> None:
    """Issues one of the core's warnings, whose category is a class's name without "Warning"."""
    warn(globals().get(f"{category}Warning", GofWarning), message)
