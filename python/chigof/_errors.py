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


class GofWarning(UserWarning):
    """The base of chigof's warnings: there is a result, but it may mislead.

    >>> import chigof, warnings
    >>> with warnings.catch_warnings(action="ignore", category=chigof.GofWarning):
    ...     chigof.gof([2, 1, 3]).df
    2
    """

    __module__ = "chigof"


class LowCountWarning(GofWarning):
    """Expected counts are too low for the asymptotic p-value."""


class DroppedWarning(GofWarning):
    """Classes, values or rows were left out."""


class FractionalCountWarning(GofWarning):
    """An observed count is not whole."""


class TotalsWarning(GofWarning):
    """The observed and expected totals differ."""


class NoFreedomWarning(GofWarning):
    """No degree of freedom is left, so there is no p-value."""


class ReadingWarning(GofWarning):
    """A file could have been read in another way."""


def warn(category: type[GofWarning], message: str) -> None:
    """Warns at the first line outside chigof."""
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__name__")).startswith("chigof."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
