"""SciPy's chisquare and power_divergence."""

from collections.abc import Sequence
from typing import Any, NamedTuple, SupportsIndex

from . import _core
from ._types import NanPolicy, Nested, Statistic

_Axis = SupportsIndex | Sequence[SupportsIndex] | None
# A named tuple's own constructor would take a tenth of a small call.
_new_tuple = tuple.__new__


class DivergenceResult(NamedTuple):
    """Floats for one test, arrays for several."""

    statistic: Any
    pvalue: Any


def chisquare(
    f_obs: Nested,
    f_exp: Nested | None = None,
    ddof: Nested = 0,
    axis: _Axis = 0,
    *,
    sum_check: bool = True,
    nan_policy: NanPolicy = "propagate",
    keepdims: bool = False,
) -> DivergenceResult:
    """Pearson's test as in scipy.stats, for one table or many: (statistic, pvalue).

    f_obs, f_exp  observed and expected counts, which broadcast. No f_exp means equal shares.
    ddof        df = cells - 1 - ddof. It broadcasts with the statistic.
    axis        where each test's cells lie; None makes one test of all cells.
    sum_check   whether totals that differ are refused. To scale f_exp, use gof.
    nan_policy  "propagate", "omit" or "raise". Masked cells are always left out.
    keepdims    whether the tested axes stay in the results, with length 1.

    >>> from chigof import chisquare
    >>> statistic, pvalue = chisquare([16, 18, 16, 14, 12, 12], [16, 16, 16, 16, 16, 8])
    >>> statistic, round(pvalue, 6)
    (3.5, 0.623388)
    """
    results = _core.power_divergence(f_obs, f_exp, ddof, axis, None, nan_policy, sum_check, keepdims)
    return _new_tuple(DivergenceResult, results)


def power_divergence(
    f_obs: Nested,
    f_exp: Nested | None = None,
    ddof: Nested = 0,
    axis: _Axis = 0,
    lambda_: Statistic | None = None,
    *,
    nan_policy: NanPolicy = "propagate",
    keepdims: bool = False,
) -> DivergenceResult:
    """The Cressie-Read tests as in scipy.stats. The other arguments are those of chisquare.

    lambda_  a number, or "pearson" (1, the default), "log-likelihood" (0), "freeman-tukey" (-1/2),
             "mod-log-likelihood" (-1), "neyman" (-2) or "cressie-read" (2/3).

    >>> from chigof import power_divergence
    >>> round(power_divergence([16, 18, 16, 14, 12, 12], lambda_="log-likelihood").statistic, 6)
    2.006573
    """
    results = _core.power_divergence(f_obs, f_exp, ddof, axis, lambda_, nan_policy, True, keepdims)
    return _new_tuple(DivergenceResult, results)
