"""The chi-square distribution, for any real df > 0. Arguments are numbers, or arrays that broadcast.

>>> from chigof import chi2
>>> round(chi2.sf(3.84, 1), 4), round(chi2.isf(0.05, 1), 2)
(0.05, 3.84)
"""

from ._core import cdf, interval, isf, logcdf, logpdf, logsf, pdf, ppf, sf

__all__ = ["cdf", "interval", "isf", "logcdf", "logpdf", "logsf", "pdf", "ppf", "sf"]
