"""The chi-square commands of the TI-83/84, and its way of showing numbers.

>>> from chigof import ti
>>> ti.display(ti.chi2cdf(0, 5, 15))
'.0078735887'
"""

from ._core import chi2cdf, chi2pdf, display, gof_test

__all__ = ["chi2cdf", "chi2pdf", "display", "gof_test"]
