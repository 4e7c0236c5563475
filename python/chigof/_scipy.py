"""The result of SciPy's chisquare and power_divergence. The two functions are in the extension."""

from typing import Any, NamedTuple

# Stored pickles look for the functions here.
from ._core import chisquare as chisquare
from ._core import power_divergence as power_divergence

new_tuple = tuple.__new__


class DivergenceResult(NamedTuple):
    """Floats for one test, arrays for several."""

    statistic: Any
    pvalue: Any
